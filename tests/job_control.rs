//! Job control on a real pseudo-terminal.
#![cfg(feature = "editor")]

mod support;

use nix::sys::signal::Signal;
use nix::sys::termios::LocalFlags;
use support::terminal::*;
use support::{Sandbox, assert_contains};

/// Prints the process group of the `sh` that runs it, and the terminal's.
const GROUPS: &str = "sh -c 'cut -d\" \" -f5,8 /proc/$$/stat >&2'";

/// From `[1] 1234`.
fn started_pid(text: &str) -> String {
    text.split_whitespace().nth(1).unwrap().into()
}

#[test]
fn a_foreground_job_has_its_own_group_and_the_terminal() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let output = terminal.run(&format!("{GROUPS} | {GROUPS}"));
    let groups: Vec<&str> = output.split_whitespace().collect();
    assert_eq!(groups, [groups[0]; 4]);
    assert_ne!(groups[0], terminal.pid().to_string());
    assert_eq!(terminal.foreground_group(), terminal.pid());
}

#[test]
fn a_pipeline_keeps_the_terminal_when_its_first_stage_ends_early() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let output = terminal.run(&format!("for i in {{1..100}}; do : | : | {GROUPS}; done"));
    assert_eq!(
        output.lines().filter(|line| line.split_once(' ').is_some_and(|(own, owner)| own == owner)).count(),
        100
    );
}

#[test]
fn the_previous_owner_gets_the_terminal_back_on_exit_and_on_exec() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("sh");
    command
        .env("TERM", "xterm")
        .args(["-c", "for round in 1 2; do $SH; echo back; read -r line; echo \"got $line\"; done"]);
    let mut terminal = Terminal::start(command);
    for leave in ["exit", "exec true"] {
        terminal.prompt();
        assert_ne!(terminal.foreground_group(), terminal.pid());
        terminal.enter(leave);
        terminal.expect("back");
        terminal.send("text\n");
        terminal.expect("got text");
    }
}

#[test]
fn a_shell_started_in_the_background_waits_to_be_foregrounded() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let inner = started_pid(&terminal.run("INNER=yes $SH &"));
    terminal.expect_state(&inner, 'T');
    assert_eq!(terminal.foreground_group(), terminal.pid());
    terminal.run("fg");
    assert_eq!(terminal.run("echo $INNER $$"), format!("yes {inner}"));
}

#[test]
fn ctrl_z_stops_a_pipeline_or_a_subshell_as_one_job() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    assert_contains(&terminal.run_and_press(&format!("{SLEEPER} | cat | cat"), CTRL_Z), "[1] + Stopped");
    assert_eq!(terminal.run("echo $?"), "148");
    terminal.run_and_press("(echo started; while :; do :; done)", CTRL_Z);
    let listed = format!(
        "[1] - Stopped                 {SLEEPER} | cat | cat\n[2] + Stopped                 ( echo started; while :; do :; done )"
    );
    assert_eq!(terminal.run("jobs"), listed);
    let others = session_members(terminal.pid()).into_iter().filter(|&pid| pid != terminal.pid());
    assert_eq!(others.filter_map(|pid| state_of(&pid.to_string())).collect::<String>(), "TTTT");
}

#[test]
fn ctrl_z_stops_a_subshell_that_is_busy_starting_programs() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    for _ in 0..40 {
        let output = terminal.run_and_press("(/bin/echo started; while :; do /bin/true; done)", CTRL_Z);
        assert_contains(&output, "Stopped");
        terminal.run("kill -KILL %+; wait");
    }
}

#[test]
fn ctrl_z_ends_a_loop_and_keeps_its_job() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run_and_press(&format!("while :; do {SLEEPER}; done"), CTRL_Z);
    assert_eq!(terminal.run("jobs | wc -l"), "1");
}

#[test]
fn every_form_of_job_id_works() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("sleep 601 & tail -f /dev/null & sleep 603 &");
    for (id, number) in [("%1", 1), ("%%", 3), ("%+", 3), ("%", 3), ("%-", 2), ("%tail", 2), ("%?601", 1)] {
        assert!(terminal.run(&format!("jobs {id}")).starts_with(&format!("[{number}]")), "{id}");
    }
    assert_contains(&terminal.run("jobs %sleep"), "%sleep: matches more than one job");
    assert_contains(&terminal.run("fg %7"), "%7: no such job");
    assert_eq!(terminal.run("kill %?601; wait %?601; echo $?"), "143");
    assert!(terminal.run("kill -STOP %tail; wait %tail; echo $?").starts_with("147\n[2] + Stopped (SIGSTOP)"));
    assert_eq!(terminal.run("bg %tail"), "[2] tail -f /dev/null");
    terminal.enter("fg %-");
    terminal.expect("sleep 603\r\n");
    terminal.wait_until("the job's turn", |terminal| (terminal.foreground_group() != terminal.pid()).then_some(()));
    terminal.send(CTRL_C);
    terminal.prompt();
    assert_eq!(terminal.run("jobs"), "[2] + Running                 tail -f /dev/null");
}

#[test]
fn changes_are_reported_before_the_next_prompt_and_only_once() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let pid = started_pid(&terminal.run("mkfifo go; (read x <go; exit 3) &"));
    sandbox.write("go", "\n");
    terminal.expect_state(&pid, 'Z');
    assert_eq!(terminal.run(""), "[1] + Done(3)                 ( read x <go; exit 3 )");
    assert_eq!(terminal.run("jobs; wait $!; echo $?"), "3");
}

#[test]
fn a_background_reader_stops_and_can_be_resumed() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    assert_contains(&terminal.run("sed 's/^/got /; q' & wait"), "Stopped (SIGTTIN)");
    terminal.enter("fg");
    terminal.send("text\n");
    assert_contains(&terminal.prompt(), "got text");
}

#[test]
fn ctrl_z_inside_a_substitution_does_not_hang() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    for inside in ["sh -c 'echo started >&2; head -n 1'", "echo started >&2; head -n 1 | cat"] {
        let output = terminal.run_and_press(&format!("echo \"got $({inside})\""), &format!("{CTRL_Z}text\n"));
        assert_contains(&output, "got text");
    }
}

#[test]
fn one_ctrl_c_abandons_the_whole_line() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    for line in [
        &format!("for i in 1 2 3; do {SLEEPER}; done"),
        "echo started; while :; do :; done",
        "echo started; while :; do continue; done",
        &format!("touch \"$({SLEEPER} >&2)marker\""),
        "echo started; x=$(while :; do :; done)",
        "echo started; read x",
        r"printf -v x %999s; r='(.*)(.*)(.*)(.*)(.*)\1\2\3\4\5x'; echo started; [[ $x =~ $r ]]",
        "sleep 600 & echo started; wait",
        "mkfifo pipe; echo started; : <pipe",
    ] {
        terminal.run_and_press(&format!("{line}; touch marker"), CTRL_C);
        assert_eq!(terminal.run("echo $?"), "130", "{line}");
        assert!(!sandbox.has("marker"), "{line}");
    }
}

#[test]
fn ctrl_c_is_not_lost_just_before_a_call_that_blocks() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("mkfifo pipe; long=$(printf %1000000s x)");
    // Expanding the word takes long enough for the key to come in the middle of it.
    terminal.run_and_press("echo started; : \"${long//?/y}\" <pipe; touch marker", CTRL_C);
    assert_eq!(terminal.run("echo $?"), "130");
    assert!(!sandbox.has("marker"));
}

#[test]
fn ctrl_c_is_not_lost_while_a_trace_cannot_be_written() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("mkfifo pipe; exec 3<>pipe; long=$(printf %200000s x)");
    let reader = "{ head -c 1 <&3 >/dev/null; echo started; } &";
    terminal.run_and_press(&format!("({reader}); {{ set -x; : \"$long\"; }} 2>&3; touch marker"), CTRL_C);
    assert_contains(&terminal.run("echo $?"), "130");
    assert!(!sandbox.has("marker"));
}

#[test]
fn one_ctrl_c_ends_a_loop_of_very_short_programs() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    for _ in 0..60 {
        terminal.run_and_press("i=0; while :; do /bin/true; [ $((i += 1)) = 3 ] && /bin/echo started; done", CTRL_C);
        assert_eq!(terminal.run("echo $?"), "130");
    }
}

#[test]
fn a_program_that_handles_ctrl_c_does_not_end_the_line() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let line = "sh -c 'trap \"exit 0\" INT; echo started; while :; do sleep 0.01; done'; echo carried on";
    assert_contains(&terminal.run_and_press(line, CTRL_C), "carried on");
}

#[test]
fn modes_are_restored_after_a_kill_or_a_stop_and_given_back_on_fg() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let modes = terminal.run("stty -g");
    terminal.run("sh -c 'stty raw tostop; kill -KILL $$'");
    assert_eq!(terminal.run("stty -g"), modes);
    terminal.run("sh -c 'stty tostop; kill -STOP $$; echo started; read x'");
    assert_eq!(terminal.run("stty -g"), modes);
    terminal.enter("fg");
    terminal.expect("started\r\n");
    assert!(terminal.local_modes().contains(LocalFlags::TOSTOP));
    terminal.send("\n");
    terminal.prompt();
    assert_eq!(terminal.run("stty -g"), modes);
}

#[test]
fn a_change_by_stty_lasts() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("stty tostop erase '^H'");
    terminal.run("sh -c 'kill -KILL $$'");
    assert!(terminal.local_modes().contains(LocalFlags::TOSTOP));
    assert_contains(&terminal.run("stty"), "erase = ^H");
}

#[test]
fn a_leftover_nonblocking_flag_is_cleared() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let flags = terminal.run("grep flags /proc/self/fdinfo/0");
    assert_ne!(terminal.run("dd iflag=nonblock count=0 2>/dev/null; grep flags /proc/self/fdinfo/0"), flags);
    assert_eq!(terminal.run("grep flags /proc/self/fdinfo/0"), flags);
}

#[test]
fn the_first_exit_with_stopped_jobs_warns() {
    for leave in ["exit\r", CTRL_D] {
        let sandbox = Sandbox::new();
        let mut terminal = sandbox.terminal();
        terminal.run_and_press(SLEEPER, CTRL_Z);
        let job = terminal.run("jobs -p");
        for _ in 0..2 {
            terminal.run(":");
            terminal.send(leave);
            assert_contains(&terminal.prompt(), "There are stopped jobs");
        }
        terminal.send(leave);
        terminal.exit_status();
        terminal.expect_state(&job, 'Z');
    }
}

#[test]
fn a_hangup_reaches_jobs_runs_the_exit_trap_and_spares_nohup() {
    for busy_with in [None, Some(SLEEPER), Some("echo started; read x")] {
        let sandbox = Sandbox::new();
        let mut terminal = sandbox.terminal();
        let plain = started_pid(&terminal.run("trap 'kill -HUP $$; echo ran >trap' EXIT; sleep 600 &"));
        terminal.run("mkfifo up; nohup sh -c 'echo >up; exec sleep 600' >/dev/null 2>&1 & read x <up");
        let spared = terminal.run("echo $!");
        if let Some(line) = busy_with {
            terminal.enter(line);
            terminal.expect("started");
        }
        terminal.signal(Signal::SIGHUP);
        assert_eq!(terminal.exit_status(), 129);
        assert_eq!(sandbox.read("trap"), "ran\n");
        terminal.expect_state(&plain, 'Z');
        terminal.expect_state(&spared, 'S');
    }
}

#[test]
fn no_private_descriptor_reaches_a_child_or_collides_with_the_users() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    assert_eq!(terminal.run("ls /proc/self/fd | xargs"), "0 1 2 3");
    terminal.run("for n in {3..30}; do eval \"exec $n>file$n\"; done");
    terminal.run("for n in {3..30}; do echo $n >&$n; /bin/echo $n >>/dev/fd/$n; done");
    (3..=30).for_each(|number| assert_eq!(sandbox.read(&format!("file{number}")), format!("{number}\n{number}\n")));
    terminal.run("for n in {3..30}; do eval \"exec $n>&-\"; done");
    assert_eq!(terminal.run("ls /proc/self/fd | xargs"), "0 1 2 3");
    assert_contains(&terminal.run_and_press(SLEEPER, CTRL_Z), "Stopped");
}

#[test]
fn ps2_continues_a_command_and_history_recalls_all_of_it() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("PS2='more> '");
    terminal.run("for i in 1 2");
    terminal.expect_row("more>");
    assert_eq!(terminal.run("do echo $i; done"), "1\n2");
    assert_eq!(terminal.run(UP), "1\n2");
}

#[test]
fn errors_return_to_the_prompt_with_their_status() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    for (line, status) in [("fi", "2"), ("/", "126"), ("no-such-command", "127"), ("sh -c 'kill -9 $$'", "137")] {
        assert_ne!(terminal.run(line), "");
        assert_eq!(terminal.run("echo $?"), status);
    }
}

#[test]
fn jobs_shows_each_extended_form() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let text = "{ a=(x [2]=y); [[ ${a[0]^^} =~ ^X ]] && ((i++)); cat <(sleep 600) {a,b} <<<${i/1/2} &>log; }";
    terminal.run(&format!("{text} &"));
    assert!(terminal.run("jobs").replace('\n', "").ends_with(text));
}

#[test]
fn disown_keeps_a_job_from_the_hangup_and_suspend_stops_the_shell() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("$SH");
    assert_contains(&terminal.run("suspend"), "Stopped");
    terminal.run("fg");
    let job = started_pid(&terminal.run("sleep 600 & disown"));
    terminal.run("kill -HUP $$");
    terminal.expect_state(&job, 'S');
}

#[test]
fn a_thousand_cycles_leave_no_zombie_descriptor_or_lost_job() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let descriptors = terminal.run("ls /proc/$$/fd");
    sandbox.write("cycle", "kill -STOP $$; kill -STOP $$; kill -STOP $$; exec sleep 600");
    // A stop ends the line, so each cycle is three lines.
    terminal.run("second() { s=$?; bg; wait %1; s+=$?; fg; } >/dev/null 2>&1");
    let end = "s+=$?; kill -KILL %1; while wait %1; [ $? = 147 ]; do :; done; [ $s = 147147147 ] && n=$((n + 1))";
    terminal.run(&format!("third() {{ {end}; }} >/dev/null 2>&1"));
    for _ in 0..1000 {
        ["sh cycle", "second", "third"].into_iter().for_each(|line| drop(terminal.run(line)));
    }
    assert_eq!(terminal.run("echo $n; jobs"), "1000");
    assert_eq!(terminal.run("ls /proc/$$/fd"), descriptors);
    assert_eq!(session_members(terminal.pid()), [terminal.pid()]);
}

#[test]
fn jobs_can_be_stopped_though_the_shell_was_started_with_stop_signals_ignored() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("sh");
    command.args(["-c", "trap '' TTIN TTOU TSTP; exec $SH"]).env("TERM", "xterm");
    let mut terminal = Terminal::at_prompt(command);
    assert_contains(&terminal.run("cat & wait %1; jobs"), "Stopped");
}

#[test]
fn ctrl_z_drops_the_rest_of_the_line_and_says_so() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let lines = [
        "@; touch ran",
        "@ || touch ran",
        "if @; then :; else touch ran; fi",
        "f() { @; touch ran; }; f",
        "eval \"$s; touch ran\"",
    ];
    sandbox.write("sleeper", SLEEPER);
    terminal.run("s=$(cat sleeper)");
    for line in lines {
        let output = terminal.run_and_press(&line.replace('@', SLEEPER), CTRL_Z);
        assert_contains(&output, "Stopped");
        assert_contains(&output, "the rest of the command line was not run");
        assert_eq!(terminal.run("echo $?"), "148");
        assert!(!sandbox.has("ran"), "{line}");
    }
    let alone = terminal.run_and_press(&format!("true; true && {SLEEPER}"), CTRL_Z);
    assert!(alone.contains("Stopped") && !alone.contains("not run"), "{alone}");
}

#[test]
fn one_stopped_stage_stops_the_whole_job() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    assert_contains(&terminal.run("sleep 1000 | sh -c 'kill -TSTP $$'"), "[1] + Stopped");
    let first = terminal.run("jobs -p");
    terminal.expect_state(&first, 'T');
    assert_eq!(terminal.foreground_group(), terminal.pid());
}
