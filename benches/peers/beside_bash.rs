//! What bash's users wait for: completion, test suites and large arrays.

use std::time::Duration;

use crate::support::terminal::Terminal;
use crate::{Bench, medians, print_heading, print_row, timed};

const BASH_COMPLETION: &str = "/usr/share/bash-completion/bash_completion";
const GIT_COMPLETION: &str = "/usr/share/bash-completion/completions/git";

impl Bench {
    pub fn beside_bash(&self) {
        // bats starts `bash` by name, many times over.
        let folders = [("real", "/bin/bash"), ("ours", &self.mxsh)].map(|(name, shell)| {
            let folder = self.sandbox.home().join(name);
            std::fs::create_dir(&folder).unwrap();
            std::os::unix::fs::symlink(shell, folder.join("bash")).unwrap();
            folder.to_str().unwrap().to_owned()
        });
        let shells = folders.clone().map(|folder| folder + "/bash");
        let row = |name: &str, cells: Vec<f64>| print_row(name, [cells[0], cells[1], cells[0] / cells[1]]);

        print_heading("ms", &["bash", "mxsh", "speed-up"]);
        let sourcing = format!(". {BASH_COMPLETION} && . {GIT_COMPLETION} && complete -p git >/dev/null");
        let script = format!("start=${{EPOCHREALTIME/.}}; {sourcing} && printf %d $((${{EPOCHREALTIME/.}} - start))");
        let by_own_clock = |which: usize| {
            let microseconds = String::from_utf8(self.run(&shells[which], &["-c", &script]).1).unwrap();
            Duration::from_micros(microseconds.parse().unwrap())
        };
        row("sourcing completions", medians(2, 101, by_own_clock));
        row(
            "  with the shell's start and exit",
            medians(2, 101, |which| self.run(&shells[which], &["-c", &sourcing]).0),
        );
        self.sandbox.write("rc", format!("PS1='P> '; . {BASH_COMPLETION}"));
        row("first Tab after `git che`", medians(2, 21, |which| self.first_tab(&shells[which])));
        self.sandbox.write("suite.bats", (0..200).map(bats_test).collect::<String>());
        row("200 bats tests", medians(2, 3, |which| self.bats(&folders[which])));

        print_heading("peak MB, a million entries", &["bash", "mxsh", "ratio"]);
        for (name, fill) in [
            ("array", "-a all; for ((i = 0; i < n; i++)); do all[i]=value$i; done"),
            ("associative array", "-A all; for ((i = 0; i < n; i++)); do all[key$i]=value$i; done"),
        ] {
            let script =
                format!("n=1000000; declare {fill}; ((${{#all[@]}} == n)) && grep VmHWM /proc/$$/status; exit");
            let peak = |shell: &String| {
                let line = String::from_utf8(self.run(shell, &["-c", &script]).1).unwrap();
                line.split_whitespace().nth(1).unwrap().parse::<f64>().unwrap() / 1024.0
            };
            row(name, shells.iter().map(peak).collect());
        }
    }

    /// From the key until the subcommands are listed.
    fn first_tab(&self, shell: &str) -> Duration {
        let mut command = self.sandbox.command("dash");
        command.args(["-c", "stty echo; exec \"$0\" --rcfile rc", shell]);
        self.sandbox.write("inputrc", "set show-all-if-ambiguous on\n");
        command.envs([("TERM", "xterm"), ("INPUTRC", "inputrc"), ("HISTFILE", "none")]);
        let mut terminal = Terminal::start(command);
        terminal.expect("P> ");
        terminal.send("git che");
        terminal.expect_row("P> git che");
        timed(|| {
            terminal.send("\t");
            terminal.expect("rry-pick")
        })
    }

    fn bats(&self, folder_of_bash: &str) -> Duration {
        let mut command = self.command("/usr/bin/bats");
        command.arg("suite.bats").env("PATH", format!("{folder_of_bash}:/usr/bin:/bin"));
        timed(|| {
            let report = String::from_utf8(command.output().unwrap().stdout).unwrap();
            assert_eq!(report.lines().filter(|line| line.starts_with("ok ")).count(), 200, "{report}");
        })
    }
}

fn bats_test(number: usize) -> String {
    let body = match number % 3 {
        0 => format!("[ $(({number} + 1)) -gt {number} ]"),
        1 => format!("run echo word {number}\n  [ \"$status\" -eq 0 ]\n  [[ $output == *{number} ]]"),
        _ => format!("path=/a/b/{number}.txt\n  [ \"${{path##*/}}\" = {number}.txt ]"),
    };
    format!("@test \"number {number}\" {{\n  {body}\n}}\n")
}
