//! Times mxsh beside its peers: `cargo bench [-- workloads bash growth guard terminal keys picker embedding host]`.
//!
//! `MXSH_BENCH_SHELL` names another build to time, such as a static one. `MXSH_BENCH_EARLIER` names one whose first
//! prompt is timed beside it.

#[path = "../../tests/support/mod.rs"]
mod support;

mod beside_bash;

use std::io::{Read, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use mxsh::{Planner, Policy, Shell, Stream};
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use support::Sandbox;
use support::terminal::Terminal;
use support::this_process::{children, descriptors, heap_bytes, resident_kilobytes};

const PEERS: [&str; 3] = ["dash", "ksh", "bash"];

struct Bench {
    sandbox: Sandbox,
    mxsh: String,
}

fn timed<T>(action: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    std::hint::black_box(action());
    start.elapsed()
}

/// The median time of each contender in milliseconds. They take turns, so that all share the same noise.
fn medians(contenders: usize, rounds: usize, mut sample: impl FnMut(usize) -> Duration) -> Vec<f64> {
    let mut samples = vec![Vec::new(); contenders];
    for _ in 0..rounds {
        samples.iter_mut().enumerate().for_each(|(which, all)| all.push(sample(which)));
    }
    samples.iter_mut().map(|all| all.select_nth_unstable(rounds / 2).1.as_secs_f64() * 1000.0).collect()
}

fn print_row(name: &str, cells: impl IntoIterator<Item = f64>) {
    println!("{name:<34}{}", cells.into_iter().map(|cell| format!("{cell:>10.3}")).collect::<String>());
}

fn print_heading(name: &str, columns: &[&str]) {
    println!("\n{name:<34}{}", columns.iter().map(|column| format!("{column:>10}")).collect::<String>());
}

impl Bench {
    fn command(&self, shell: &str) -> Command {
        let mut command = Command::new(if shell.contains('/') { shell.into() } else { format!("/bin/{shell}") });
        command.current_dir(self.sandbox.home()).stdin(Stdio::null()).env_clear();
        command.envs([("PATH", "/usr/bin:/bin"), ("LC_ALL", "C.UTF-8")]);
        command
    }

    fn run(&self, shell: &str, arguments: &[&str]) -> (Duration, Vec<u8>) {
        let (mut command, start) = (self.command(shell), Instant::now());
        let output = command.args(arguments).output().unwrap_or_else(|error| panic!("{shell}: {error}"));
        assert!(output.status.success(), "{shell} {arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
        (start.elapsed(), output.stdout)
    }

    /// A peer that lacks what the script uses gets no figure.
    fn compare(&self, name: &str, arguments: &[&str], rounds: usize) {
        let (shells, wanted) = ([&PEERS[..], &[&self.mxsh]].concat(), self.run("bash", arguments).1);
        let is_able = |shell: &&str| {
            let output = self.command(shell).args(arguments).output().unwrap();
            output.status.success() && output.stdout == wanted
        };
        let able: Vec<&str> = shells.iter().copied().filter(is_able).collect();
        assert_eq!(able.last(), shells.last(), "mxsh's output on {name}");
        let times = medians(able.len(), rounds, |which| self.run(able[which], arguments).0);
        let cells = shells.iter().map(|shell| able.iter().position(|it| it == shell).map_or(f64::NAN, |at| times[at]));
        let cells: Vec<f64> = cells.collect();
        print_row(name, cells.iter().copied().chain([cells[0].min(cells[1]).min(cells[2]) / cells[3]]));
    }

    fn workloads(&self) {
        print_heading("ms", &["dash", "ksh", "bash", "mxsh", "speed-up"]);
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/workloads");
        let mut scripts: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        scripts.sort();
        let portable = scripts.iter().filter(|path| path.extension().is_some_and(|it| it == "sh"));
        let all: String = portable.map(|path| std::fs::read_to_string(path).unwrap()).collect();
        self.sandbox.write("large.sh", all.repeat(500));
        self.compare("start", &["-c", ":"], 1001);
        self.compare("parse", &["-n", "large.sh"], 21);
        for script in &scripts {
            self.compare(script.file_stem().unwrap().to_str().unwrap(), &[script.to_str().unwrap()], 5);
        }
    }

    fn growth(&self) {
        print_heading("ms", &["n=10^4", "n=10^5", "ratio"]);
        for (name, script) in include_str!("../growth.txt").lines().filter_map(|line| line.split_once('\t')) {
            let sample =
                |which: usize| self.run(&self.mxsh, &["-c", &format!("n={}; {script}", [10_000, 100_000][which])]).0;
            let times = medians(2, 5, sample);
            print_row(name, [times[0], times[1], times[1] / times[0]]);
        }
    }

    fn guard(&self) {
        print_heading("guard", &["µs"]);
        let mut shell =
            Shell::builder().env_clear().env("HOME", "/home/me").policy(Policy::built_in()).build().unwrap();
        for line in ["ls -l", "git commit -am fix && git push", "rm -rf \"$HOME/build\"/*", "grep -r a . | sort >list"]
        {
            print_row(line, [medians(1, 5001, |_| timed(|| Planner::new(&mut shell).prepare(line)))[0] * 1000.0]);
        }
        let ways: [&[&str]; 3] = [&["-c", ":"], &["-o", "guard", "-c", ":"], &["--explain", "-c", "git status"]];
        let times = medians(ways.len(), 501, |which| self.run(&self.mxsh, ways[which]).0);
        ways.iter().zip(times).for_each(|(way, time)| print_row(&format!("mxsh {}", way.join(" ")), [time * 1000.0]));
    }

    /// The time to the first prompt, and the slowest echo of ten keys.
    fn session(&self, shell: &str, history: &str) -> [Duration; 2] {
        // The clock starts in the child, so that setting up the terminal is not counted.
        let mut command = self.sandbox.command("dash");
        command.args(["-c", "stty echo; echo waiting; read go; exec \"$0\" --norc", shell]);
        command.envs([("TERM", "xterm"), ("HISTFILE", history), ("HISTSIZE", "100000"), ("HISTFILESIZE", "100000")]);
        let mut terminal = Terminal::start(command);
        terminal.expect("waiting");
        let start = Instant::now();
        terminal.send("\n");
        terminal.wait_until("the prompt", |it| it.screen().trim_end().ends_with(['$', '#']).then_some(()));
        let prompt = start.elapsed();
        let mut press = |key: char| {
            let column = terminal.emulator.screen().cursor_position().1;
            timed(|| {
                terminal.send(key.to_string());
                terminal.wait_until("the echo", |it| (it.emulator.screen().cursor_position().1 > column).then_some(()))
            })
        };
        [prompt, "git stashx".chars().map(&mut press).max().unwrap()]
    }

    fn terminal(&self) {
        let earlier = std::env::var("MXSH_BENCH_EARLIER").ok();
        let shells: Vec<&str> = ["/bin/bash", &self.mxsh].into_iter().chain(earlier.as_deref()).collect();
        print_heading("ms", &["bash", "mxsh", "earlier"][..shells.len()]);
        self.sandbox.write(
            "long",
            (0..100_000).map(|n| format!("git commit -m 'change {n}' src/f{n}.rs\n")).collect::<String>(),
        );
        for (name, history, measure) in [
            ("first prompt", "none", 0),
            ("first prompt, 100,000 entries", "long", 0),
            ("slowest key, 100,000 entries", "long", 1),
        ] {
            print_row(name, medians(shells.len(), 21, |which| self.session(shells[which], history)[measure]));
        }
    }

    /// A shell at its prompt, in a window that holds the longest line.
    fn at_prompt(&self, shell: &str) -> Terminal {
        let mut command = self.sandbox.command(shell);
        command.envs([("TERM", "xterm"), ("PS1", "P> "), ("HISTFILE", "none")]);
        match shell {
            "fish" => command.args(["-C", "set fish_greeting; function fish_prompt; echo 'P> '; end"]),
            _ => command.arg("--norc"),
        };
        let mut terminal = Terminal::start(command);
        // readline shows nothing on a terminal that does not echo.
        terminal.expect_row("P>");
        if shell == "bash" {
            terminal.send("stty echo; echo is''-on\r");
            terminal.expect("is-on");
            terminal.expect("P> ");
        }
        terminal.resize(80, 120);
        terminal
    }

    fn keys(&self) {
        let shells = ["fish", "bash", &self.mxsh];
        let words = |length: usize| format!("echo {}", "word ".repeat(length / 5))[..length - 1].to_owned() + "Z";
        // Waits without the screen model, which would take longer than the shells do.
        let time_to_echo = |terminal: &mut Terminal, keys: &str| {
            let mut master = std::fs::File::from(terminal.master.try_clone().unwrap());
            let (mut typist, last, mut buffer) =
                (master.try_clone().unwrap(), keys.as_bytes()[keys.len() - 1], [0; 8192]);
            let mut await_echo = |bytes: &mut usize| loop {
                poll(&mut [PollFd::new(master.as_fd(), PollFlags::POLLIN)], PollTimeout::NONE).unwrap();
                let length = master.read(&mut buffer).unwrap_or(0);
                *bytes += length;
                if buffer[..length].contains(&last) {
                    break;
                }
            };
            let mut bytes = 0;
            let time = timed(|| {
                if keys.len() == 1 {
                    typist.write_all(keys.as_bytes()).unwrap();
                    return await_echo(&mut bytes);
                }
                std::thread::scope(|scope| {
                    scope.spawn(|| typist.write_all(keys.as_bytes()).unwrap());
                    await_echo(&mut bytes);
                })
            });
            // fish colours the line a moment later.
            while poll(&mut [PollFd::new(master.as_fd(), PollFlags::POLLIN)], 50_u8) == Ok(1) {
                bytes += master.read(&mut buffer).unwrap_or(0);
            }
            (time, bytes)
        };
        print_heading("ms", &["fish", "bash", "mxsh"]);
        for length in [10, 1900] {
            let mut terminals = shells.map(|shell| self.at_prompt(shell));
            terminals.iter_mut().for_each(|terminal| _ = time_to_echo(terminal, &words(length)));
            // Each key is new to the line, and ends no escape sequence.
            let (mut keys, mut most_bytes) = (shells.map(|_| "EFILNOQRSTUVWXY".chars()), [0; 3]);
            let times = medians(3, 15, |which| {
                let (time, bytes) = time_to_echo(&mut terminals[which], &keys[which].next().unwrap().to_string());
                most_bytes[which] = most_bytes[which].max(bytes);
                time
            });
            print_row(&format!("a key after {length} characters"), times);
            print_row("  most bytes for one", most_bytes.map(|bytes| bytes as f64));
        }
        let burst = |which: usize| time_to_echo(&mut self.at_prompt(shells[1 + which]), &words(8192)).0;
        // fish takes many seconds.
        print_heading("ms", &["bash", "mxsh"]);
        print_row("8 KB of unmarked input", medians(2, 5, burst));
    }

    /// The slowest key of each query, from the Ctrl-R that opens the picker to a Backspace.
    fn picker(&self) {
        print_heading("picker, 100,000 entries, ms", &["open", "slowest"]);
        let commands = (0..100_000).map(|n| format!("git commit -m 'change {n}' src/f{n}.rs\n"));
        self.sandbox.write("picked", commands.collect::<String>());
        let mut command = self.sandbox.command(&self.mxsh);
        command.arg("--norc").envs([("TERM", "xterm"), ("HISTFILE", "picked"), ("PS1", "P> ")]);
        let mut terminal = Terminal::at_prompt(command);
        for query in ["change 123", "gtcmsrf99", "rs commit 777", "commit zz"] {
            let typed = (0..=query.len()).map(|end| (if end == 0 { "\x12" } else { &query[end - 1..end] }, end));
            let keys: Vec<(&str, usize)> = typed.chain([("\x7f", query.len() - 1)]).collect();
            let times = medians(keys.len(), 11, |which| {
                let (key, end) = keys[which];
                let time = timed(|| {
                    terminal.send(key);
                    terminal.expect_on_screen(&format!("`{}': ", &query[..end]));
                });
                if which == keys.len() - 1 {
                    terminal.send("\x07");
                    terminal.expect_row("P>");
                }
                time
            });
            print_row(query, [times[0], times[1..].iter().copied().fold(0.0, f64::max)]);
        }
    }

    fn embedding(&self) {
        const SCRIPT: &str = "greet() { echo \"hello $1\"; }; for name in a b c; do x=$(greet $name); done; echo $x";
        let new_shell = || Shell::builder().stdout(Stream::Capture).build().unwrap();
        let mut kept = new_shell();
        let times = medians(4, 501, |which| match which {
            0 => timed(new_shell),
            1 => timed(|| assert_eq!(kept.run(SCRIPT).stdout, b"hello c\n")),
            2 => timed(|| new_shell().run(SCRIPT)),
            _ => self.run("dash", &["-c", SCRIPT]).0,
        });
        print_heading("embedding", &["µs"]);
        let names = ["a new shell", "a script of builtins", "both", "dash -c, the same script"];
        names.iter().zip(times).for_each(|(name, time)| print_row(name, [time * 1000.0]));
    }

    fn host(&self) {
        const SCRIPTS: usize = 100_000;
        print_heading("a host with eight threads", &["heap KB", "RSS KB", "seconds"]);
        let (open, start) = (descriptors(), Instant::now());
        let right = support::busy_host::run(SCRIPTS, |number| {
            if number % (SCRIPTS / 5) == SCRIPTS / 5 - 100 {
                let cells = [(heap_bytes() >> 10) as f64, resident_kilobytes() as f64, start.elapsed().as_secs_f64()];
                print_row(&format!("after {number} scripts"), cells);
            }
        });
        assert_eq!((right, descriptors(), children()), (SCRIPTS, open, vec![]));
        println!("every output was right, and no descriptor or process is left");
    }
}

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let mxsh = std::env::var("MXSH_BENCH_SHELL").unwrap_or(support::MXSH.into());
    let bench = Bench { sandbox: Sandbox::new(), mxsh: std::path::absolute(mxsh).unwrap().to_str().unwrap().into() };
    let parts = [
        ("workloads", Bench::workloads as fn(&Bench)),
        ("bash", Bench::beside_bash),
        ("growth", Bench::growth),
        ("guard", Bench::guard),
        ("terminal", Bench::terminal),
        ("picker", Bench::picker),
        ("keys", Bench::keys),
        ("embedding", Bench::embedding),
        ("host", Bench::host),
    ];
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|it| it == name) {
            part(&bench);
        }
    }
}
