//! A host at its worst for a shell that forks: eight threads of shells, a shared logger and a busy allocator.

use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use mxsh::{Call, RunOptions, Shell, Stream};

static LOG: Mutex<Vec<String>> = Mutex::new(Vec::new());

fn log(line: String) {
    let mut log = LOG.lock().unwrap();
    log.truncate(100);
    log.insert(0, line);
}

fn new_shell() -> Shell {
    let note = |call: &mut Call<'_>| {
        let word = call.args()[1].display().to_string();
        log(word.clone());
        writeln!(call.stdout(), "{word}").is_err().into()
    };
    Shell::builder().stdin(Stream::Null).stdout(Stream::Capture).builtin("note", note).build().unwrap()
}

/// Each prints `$tag`, and uses a name that no other script does.
fn script(number: usize) -> String {
    let work = [
        "echo $(note $tag)",
        "f() { echo $1; }; f $tag",
        "note $tag | { read word; echo $word; }",
        "a=($tag); echo ${a[0]}",
        "trap : USR1; (cd /; note $tag); : & wait",
        "[[ $tag =~ .+ ]] && echo $BASH_REMATCH",
        "echo $tag | cat",
    ];
    format!("v{number}=1; unset v{number}; {}", work[number % work.len()])
}

/// Runs `scripts` scripts, and counts those with the right output. `progress` hears the number of each.
pub fn run(scripts: usize, progress: impl Fn(usize) + Sync) -> usize {
    let (next, right, is_done) = (AtomicUsize::new(0), AtomicUsize::new(0), AtomicBool::new(false));
    let work = |keeps_shell: bool| {
        let mut shell = new_shell();
        for number in std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&number| number < scripts) {
            if !keeps_shell {
                shell = new_shell();
            }
            let outcome = shell.run_with(script(number), RunOptions::new().var("tag", number.to_string())).unwrap();
            right.fetch_add((outcome.stdout == format!("{number}\n").as_bytes()).into(), Relaxed);
            progress(number);
        }
    };
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Relaxed) {
                (0..200).for_each(|_| log("x".repeat(fastrand::usize(..4000))));
                std::thread::yield_now();
            }
        });
        let workers: Vec<_> = (0..8).map(|thread| scope.spawn(move || work(thread % 2 == 0))).collect();
        let results: Vec<_> = workers.into_iter().map(|worker| worker.join()).collect();
        is_done.store(true, Relaxed);
        results.into_iter().for_each(Result::unwrap);
    });
    right.into_inner()
}
