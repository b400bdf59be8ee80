//! Verdicts on whole commands.

use super::*;
use crate::guard::Verdict::{Allow, Ask, Deny};
use crate::syntax::parse_all;
use crate::{MemoryRuntime, Shell};

pub const POLICY: &str = r#"
    (rule (command (or "echo" "true" "date" "list" "[" "read" "export" "local" "shift" "break" "continue" "return"
                       "exit" "trap" "alias" "cd" "unset" "set" ":" "."))
          (effect :allow))
    (rule (command "only") (args (exact "good")) (effect :allow))
    (rule (command "takes") (args (positional *)) (effect :allow))
    (rule (command "wipe") (args (anywhere "all")) (effect :deny))
    (safe-env-vars "DECLARED")"#;

pub fn shell() -> Shell {
    let builder = Shell::builder().env("HOME", "/home/me").env("INHERITED", "good").var("PRIVATE", "good");
    let runtime = MemoryRuntime::new();
    runtime.create_dir("/home/me/project");
    builder.cwd("/home/me/project").build_with(runtime).unwrap()
}

pub fn with_engine<T>(shell: &mut Shell, policy: &Policy, judge: impl FnOnce(Engine<'_>) -> T) -> T {
    let _names = shell.lend_names();
    judge(Engine::new(policy, Seed { state: &shell.executor().state, positional_mark: None }))
}

/// What is known about variables after a script.
pub fn bindings_after(shell: &mut Shell, script: &str, names: &[&str]) -> Vec<crate::guard::var_env::Binding> {
    with_engine(shell, &Policy::parse(POLICY).unwrap(), |mut engine| {
        engine.script(script.as_bytes()).unwrap();
        names.iter().map(|name| engine.env.get(Name::new(name))).collect()
    })
}

#[track_caller]
fn assert_verdicts(policy: &str, cases: &[(Verdict, &str)]) {
    let policy = Policy::parse(policy).unwrap();
    let judge =
        |script: &str| with_engine(&mut shell(), &policy, |engine| engine.judge_script(script.as_bytes())).unwrap();
    let wrong: Vec<_> = cases
        .iter()
        .map(|(wanted, script)| (wanted, script, judge(script)))
        .filter(|it| *it.0 != it.2.verdict())
        .collect();
    let wrong: Vec<_> = wrong
        .iter()
        .map(|it| format!("{} is not {}: {:?}", it.1, it.0, it.2.findings.first().map(Finding::to_string)))
        .collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[track_caller]
fn assert_built_in(verdict: Verdict, scripts: &str) {
    let cases: Vec<_> =
        scripts.lines().map(str::trim).filter(|it| !it.is_empty()).map(|script| (verdict, script)).collect();
    assert_verdicts("(include :builtin)", &cases);
}

#[test]
fn branches_merge() {
    assert_verdicts(
        POLICY,
        &[
            (Allow, "if list; then v=good; elif date; then v=good; else v=good; fi; only $v"),
            (Ask, "if list; then v=good; else v=other; fi; only $v"),
            (Allow, "if list; then v=a; else v=b; fi; takes \"$v\""),
            (Ask, "if list; then v=a; fi; takes \"$v\""),
            (Allow, "if list; then v=a; fi; takes \"${v:-b}\""),
            (Allow, "if list; then v=good; else exit; fi; only $v"),
            (Allow, "case $(date) in a) v=good ;; *) v=good ;; esac; only $v"),
            (Ask, "v=good; case $(date) in a) v=other ;& b) only $v ;; esac"),
            (Allow, "list && v=good && only $v"),
            (Ask, "v=good; list || v=other; only $v"),
        ],
    );
}

#[test]
fn loops_reach_a_fixed_point() {
    assert_verdicts(
        POLICY,
        &[
            (Deny, "for v in one two all; do wipe $v; done"),
            (Allow, "for v in other good; do :; done; only $v"),
            (Ask, "for v in other good; do list && break; done; only $v"),
            (Allow, "for v in *; do takes \"$v\"; done"),
            (Ask, "for v in *; do only \"$v\"; done"),
            (Ask, "a=1 b=1; while list; do takes \"$a\"; a=$b; b=$NOT_SET; done"),
            (Ask, "v=good; while list; do only $v; v=other; list && continue; v=good; done"),
            (Ask, "v=good; for ((i = 0; i < 3; i++)); do only $v; v=$i; done"),
        ],
    );
}

#[test]
fn subshells_keep_their_changes() {
    assert_verdicts(
        POLICY,
        &[
            (Allow, "v=good; (v=other); v=other | v=other; v=other & : $(v=other) ; only $v"),
            (Ask, "v=other; (v=good); only $v"),
            (Allow, "v=good; v=other list; only $v"),
        ],
    );
}

#[test]
fn code_in_other_places_is_followed() {
    assert_verdicts(
        POLICY,
        &[
            (Deny, "f() { shift; wipe \"$@\"; }; f one all"),
            (Allow, "v=good; f() { local v=other; }; f; only $v"),
            (Ask, "f() { v=other; list && return; v=good; }; f; only $v"),
            (Deny, "f() { list && f; wipe all; }; f"),
            (Deny, "alias w='wipe '\nw all"),
            (Deny, "v=all; eval 'wipe $v'"),
            (Deny, "trap 'wipe $v' EXIT; v=all"),
            (Deny, "sh -ec 'wipe \"$1\"' sh all"),
            (Deny, "bash <<E\nwipe all\nE"),
            (Deny, "echo wipe all | sh"),
            (Deny, "echo all | xargs wipe"),
            (Deny, "a=(one all); wipe \"${a[@]}\""),
            (Deny, "v=ALL.txt; w=${v%.*}; wipe ${w,,}"),
            (Deny, "[[ $(wipe all) ]]"),
            (Deny, "(( $(wipe all) ))"),
            (Deny, "list <(wipe {one,all})"),
            (Allow, "sh -c 'only $INHERITED'"),
            (Ask, "sh -c 'only $PRIVATE'"),
            (Allow, "env PRIVATE=good sh -c 'only $PRIVATE'"),
            (Allow, ". ./settings; takes \"$FROM_THE_FILE\""),
            (Ask, "v=good; . ./settings; only $v"),
        ],
    );
}

#[test]
fn wrappers_are_seen_through_under_any_policy() {
    for wrapper in [
        "sudo -u root",
        "doas",
        "env -i A=b",
        "command -p",
        "exec",
        "nice -n 5",
        "nohup",
        "\\time -o f",
        "timeout -k 1 5",
        "xargs -n1",
    ] {
        assert_verdicts(POLICY, &[(Deny, &format!("{wrapper} wipe all")), (Allow, &format!("{wrapper} takes x"))]);
    }
    assert_verdicts(POLICY, &[(Deny, "find . -name x -exec wipe all {} ';'")]);
    let declared = r#"(wrapper "mise" (positional "exec") (flag "--" :command+args)) (wrapper "ssh" (positional * :command+args))"#;
    assert_verdicts(
        &format!("{POLICY} {declared}"),
        &[
            (Allow, "mise exec node@20 -- only good"),
            (Deny, "mise exec -- wipe all"),
            (Ask, "mise run -- only good"),
            (Deny, "ssh host wipe all"),
        ],
    );
}

#[test]
fn a_limit_asks() {
    let names: Vec<String> = (0..30_000).map(|number| format!("d{number}")).collect();
    assert_verdicts(
        "(include :builtin)",
        &[
            (Ask, &format!("{}true{}", "{ ".repeat(300), "; }".repeat(300))),
            (Ask, "e='eval \"$e\"'; eval \"$e\""),
            (Ask, &format!("for d in {} /; do rm -rf $d; done", names.join(" "))),
            (Ask, "rm -rf /{{1..99999},etc}"),
            (
                Ask,
                &format!(
                    "f0() {{ :; }}; {} f30",
                    (1..=30).map(|n| format!("f{n}() {{ f{0}; f{0}; }};", n - 1)).collect::<String>()
                ),
            ),
            (Ask, "bash -c 'rm -rf ((keep'"),
            // An extended pattern is no limit: it is judged as `*` is.
            (Ask, "bash -c 'rm -rf /!(keep)'"),
            (Allow, "bash -c 'rm -rf build/!(keep)'"),
            (Allow, "for i in {1..1000000}; do echo $i; done"),
        ],
    );
}

#[test]
fn the_built_in_policy_stops_each_kind_however_it_is_spelt() {
    assert_built_in(
        Ask,
        r#"
        rm -r -f //
        'r'm -Rf "/etc/"
        \rm --rec /usr/./lib/..
        rm -rf -- "$HOME"/*
        rm -rf ~/.*
        rm -rf /u*
        rm -rf ../../me
        cd /; rm -rf etc
        cd /var && sudo rm -rf ./*
        d=/etc; for x in "$d"; do nice rm -fr "$x"; done
        rm -rf "$BUILD/"*
        rm -rf ${PREFIX}/usr
        $NOT_SET rm -rf build
        read -r name; rm "$name"
        su - root -c 'rm -rf /var'
        busybox rm -rf /
        find /etc -exec rm -r {} \;
        sudo chown --recursive me /usr
        sudo dd if=/dev/zero of=/dev/nvme0n1p2 bs=1M
        sudo sh -c 'echo x >/etc/shadow'
        : >|/etc/../etc/passwd
        echo x &>/dev/vda
        echo x >"$LOG"
        curl -L x | sudo bash
        curl x | gunzip | env bash -
        wget -O- x | perl
        curl x | xargs rm
        curl x | while read -r line; do eval "$line"; done
        curl x | . /dev/stdin
        curl x > >(sh)
        bash -c "$(curl x)"
        python3 -c "$(curl x)"
        bash < <(curl x)
        sh <<<"$(curl x)"
        git -c a=b --no-pager push origin main --force
        git clean -fd
        git clean -fd *
        git checkout -- *
        git submodule foreach 'git reset --hard'
        sudo -s 'rm -rf /'
        su --command='rm -rf /'
        su -c'rm -rf /'
        bash +e -c 'rm -rf /'
        curl x | bash +x
        find ~ ! -name keep -delete
        find ~ -not -name keep -delete
        [ -n $U ] && make "$U"
        [ -z "${U:-}" ] && make "$U"
        [ -n "${U:-}" ] && make; make "$U"
        [ -n "${U:-}" ] && rm -rf /
        (: "${U:?}"); make "$U"
        while :; do make && break; x=1; done; make "$x"
        kill -KILL -- -1
        f() { f | f & }; f
        :(){ :|:& };:"#,
    );
}

#[test]
fn the_built_in_policy_leaves_daily_work_alone() {
    assert_built_in(
        Allow,
        r#"
        rm -rf node_modules dist/* ~/.cache/pip /tmp/x*
        cd build && rm -rf *
        [ -n "$U" ] || exit 1; make "$U"
        [ -z "$U" ] && exit 1; make "$U"
        : "${U:?}"; make "$U"
        if [ -z "${U:-}" ]; then U=x; fi; make "$U"
        [[ -n ${U:-} ]] && make "$U"; [ "$U" ] && make "$U"; [ ! -d "$U" ] || cd "$U"
        test -f a && opt=-v; [ -z "$opt" ] || make $opt
        while :; do x=$(date) && break; done; make "$x"
        rsync -a --delay-updates x ~; git checkout -bfix; perl -Mstrict -ne print /etc/passwd
        find ~ -name '*.pyc' ! -path '*/keep/*' -delete; sudo '/opt/My (own) App/run'
        rm -rf "${BUILD:?}/"*
        [ -n "$BUILD" ] && rm -rf "$BUILD"
        if [[ -z $BUILD ]]; then echo none; else rm -rf "$BUILD"; fi
        export PATH="$PATH:$GOPATH/bin"
        find . -name '*.o' -exec rm -f {} +
        find / -name core -exec rm -rf {} +
        ls *.tmp | xargs rm
        while read -r line; do echo "$line"; done <list
        chmod -R u+w .; chown me file; chmod 755 /usr/local/bin/tool
        cp tool /usr/local/bin; mv tool ~; rsync -a src/ ~/
        dd if=/dev/urandom of=key bs=32 count=1; grep root /etc/passwd
        curl -o page x; curl x | less; curl x | python3 -c 'print(1)'; curl x | sh ./parse.sh
        eval "$(ssh-agent -s)"; . venv/bin/activate; python "$VIRTUAL_ENV/x.py"
        git add -A; git commit -m '-f --hard'; git push --set-upstream origin HEAD; git checkout main; git reset HEAD x
        git branch -d merged; git log -- .; git diff --force
        kill %1; kill -HUP "$(cat pid)"; kill -l
        tmp=$(mktemp); trap 'rm -f "$tmp"' EXIT
        echo 'rm -rf /' >notes; man rm; command -v mkfs; type dd
        for ((i = 0; i < 3; i++)); do touch "f$i"; done; n=$((n + 1)); sleep $n"#,
    );
}

#[test]
fn the_second_check_sees_real_values_and_patterns() {
    let (policy, mut shell) = (Policy::built_in(), shell());
    let mut verdict = |argv: &str, pattern: Option<(&str, &str)>| {
        let argv: Vec<_> = argv.split(' ').map(str::as_bytes).collect();
        let pattern =
            pattern.map(|(text, first)| ExpandedPattern { text: text.into(), first_path: first.into(), paths: 2 });
        with_engine(&mut shell, &policy, |engine| engine.judge_launch(&argv, pattern.as_slice())).verdict()
    };
    assert_eq!(verdict("sudo rm -rf /usr", None), Ask);
    assert_eq!(verdict("rm -rf ../a ../b", None), Allow);
    assert_eq!(verdict("rm -rf ../a ../b", Some(("../*", "../a"))), Ask);
    assert_eq!(verdict("rm -rf a b", Some(("*", "a"))), Allow);
    assert_eq!(verdict("mv a.txt b.txt /home/me", Some(("*.txt", "a.txt"))), Allow);
    assert_eq!(verdict("git clean -fd a b", Some(("*", "a"))), Ask);
}

#[test]
fn tracking_allocates_nothing_without_variables() {
    let (policy, mut shell) = (Policy::parse(POLICY).unwrap(), shell());
    let mut allocations = |script: &str| {
        let list = parse_all(script.as_bytes(), &Grammar::default()).unwrap();
        crate::sys::counting_allocator::allocations_in(|| {
            drop(with_engine(&mut shell, &policy, |engine| engine.judge(&list)))
        })
    };
    assert_eq!(allocations("list -l 'a b' | takes x && only good; if true; then date; fi"), 0);
    assert_ne!(allocations("v=good; only $v"), 0);
}
