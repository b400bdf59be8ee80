//! Seeded random programs that end, and whose output POSIX or common practice decides.

use fastrand::Rng;

const PRELUDE: &str = "a='one two' b= c='x*y:z' n=3; unset u; set -- p 'q r' ''\n\
    show() { printf '<%s>' \"$#\" \"$@\"; echo; }\nf() { show \"$@\"; return 2; }\n: >x1; : >x2\n";

pub fn program(seed: u64) -> String {
    let mut generator = Generator { random: Rng::with_seed(seed), loops: 0, counters: 0 };
    let lines: Vec<String> = (0..4).map(|_| generator.list(3) + "\necho \"status $?\"\n").collect();
    PRELUDE.to_owned() + &lines.concat()
}

const BASH_PRELUDE: &str =
    "shopt -s extglob\nl=(x 'y z' '' [5]=w); declare -A m=([k]='v w'); declare -i i=2; declare -u up; declare -n r=a\n";

/// The same, with bash's features mixed in.
#[allow(dead_code)]
pub fn bash_program(seed: u64) -> String {
    let mut generator = Generator { random: Rng::with_seed(seed), loops: 0, counters: 0 };
    let lines: Vec<String> = (0..6).map(|_| generator.bash_command(2) + "\necho \"status $?\"\n").collect();
    [PRELUDE, BASH_PRELUDE, &lines.concat(), "declare -p l i up r; show \"${m[k]}\" \"${#m[@]}\"\n"].concat()
}

struct Generator {
    random: Rng,
    loops: u32,
    counters: u32,
}

impl Generator {
    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.random.usize(..choices.len())].into()
    }

    fn several(&mut self, most: usize, separator: &str, mut one: impl FnMut(&mut Self) -> String) -> String {
        (0..self.random.usize(1..=most)).map(|_| one(self)).collect::<Vec<_>>().join(separator)
    }

    fn list(&mut self, depth: u32) -> String {
        let separator = self.pick(&["; ", "\n", " && ", " || "]);
        self.several(2, &separator, |generator| generator.pick(&["", "", "", "", "! "]) + &generator.command(depth))
    }

    /// `break` across a function or a subshell is unspecified.
    fn isolated(&mut self, depth: u32) -> String {
        let loops = std::mem::take(&mut self.loops);
        let list = self.list(depth);
        self.loops = loops;
        list
    }

    fn loop_body(&mut self, depth: u32) -> String {
        self.loops += 1;
        let body = self.list(depth);
        self.loops -= 1;
        body
    }

    fn command(&mut self, depth: u32) -> String {
        let Some(inner) = depth.checked_sub(1).filter(|_| self.random.bool()) else { return self.simple(depth) };
        self.counters += 1;
        let id = self.counters;
        match self.random.u32(..12) {
            0 => format!("{{ {}; }}", self.list(inner)),
            1 => format!("( {} )", self.isolated(inner)),
            2 => format!("if {}; then {}; else {}; fi", self.list(inner), self.list(inner), self.list(inner)),
            3 => format!("for v in {}; do {}; done", self.words(inner), self.loop_body(inner)),
            4 => format!("{{ k{id}=0; while [ $((k{id} += 1)) -le 2 ]; do {}; done; }}", self.loop_body(inner)),
            5 => {
                let arms =
                    self.several(3, " ", |it| format!("({} | {}) {} ;;", it.pattern(), it.word(0), it.list(inner)));
                format!("case {} in {arms} esac", self.word(inner))
            }
            6 => format!("{{ g{id}() {{ {}; }}; g{id} {}; }}", self.isolated(inner), self.words(inner)),
            7 => format!("{{ {}; }} | {{ while read -r b c; do show \"$b\" \"$c\"; done; }}", self.isolated(inner)),
            8 => format!("( set -e; {}; echo survived )", self.isolated(inner)),
            9 => format!("{{ {{ {}; }} >out{id}; read -r a <out{id}; show \"$a\"; }}", self.list(inner)),
            10 => format!("( trap 'echo \"trap $?\"' EXIT; {} )", self.isolated(inner)),
            _ => format!("{{ read a b <<END\n{}\nEND\nshow \"$a\" \"$b\"; }}", self.quoted_text(0)),
        }
    }

    fn simple(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.u32(..14) {
            0 | 1 => format!("{}={}", self.pick(&["a", "b", "c"]), self.word(inner)),
            2 => {
                self.pick(&["true", "false", ":", "unset b", "set -f", "set +f", "unset IFS", "eval 'show $a \"$*\"'"])
            }
            3 => format!("IFS={}", self.pick(&[":", "' :'", "''", "x", "' '"])),
            4 => format!("set -- {}", self.words(inner)),
            5 => format!("[ \"{}\" {} \"{}\" ]", self.quoted_text(inner), self.pick(&["=", "!="]), self.quoted_text(0)),
            6 if self.loops > 0 => self.pick(&["break", "continue", "break 2"]),
            7 => format!("a={} f \"$a\"", self.word(0)),
            8 => format!(
                "printf '{}\\n' \"$(({}))\"",
                self.pick(&["%5d", "%-4x|", "%+.3d", "%#o", "%.1s"]),
                self.arithmetic(3)
            ),
            _ => format!("show {}", self.words(inner)),
        }
    }

    fn words(&mut self, depth: u32) -> String {
        self.several(3, " ", |generator| generator.word(depth))
    }

    fn word(&mut self, depth: u32) -> String {
        self.several(2, "", |it| match it.random.u32(..7) {
            0 => it.pick(&["x", "a:b", "-", "x*", "x?", "x[12]", "\\*", "\\ ", "/", "%"]),
            1 => it.pick(&["''", "'a b'", "'*'", "'$a'", "\"\""]),
            2 | 3 => format!("\"{}\"", it.quoted_text(depth)),
            _ => it.expansion(depth),
        })
    }

    fn quoted_text(&mut self, depth: u32) -> String {
        self.several(2, "", |it| {
            if it.random.bool() { it.pick(&[" ", ":", "*", "\\$", "\\\\", "\\q", "."]) } else { it.expansion(depth) }
        })
    }

    fn pattern(&mut self) -> String {
        self.several(3, "", |it| {
            it.pick(&["*", "?", "x", "o", "[a-p]", "[!o]", "'*'", "\\?", "${c}", "\"$c\"", ":", "[[:alpha:]]"])
        })
    }

    fn expansion(&mut self, depth: u32) -> String {
        let name = self.pick(&["a", "b", "c", "u", "1", "2", "3"]);
        let inner = depth.saturating_sub(1);
        match self.random.u32(..if depth == 0 { 7 } else { 10 }) {
            0 | 1 => format!("${{{name}}}"),
            2 => self.pick(&["$@", "$*", "$#", "${#a}"]),
            3 | 4 => format!("${{{name}{}{}}}", self.pick(&["#", "##", "%", "%%"]), self.pattern()),
            5 => format!("$(({}))", self.arithmetic(2)),
            6 => format!(
                "${{{name}{}{}}}",
                self.pick(&["-", ":-", "+", ":+"]),
                self.pick(&["", "d e", "\"d e\"", "$a", "\"$@\""])
            ),
            7 => format!("${{{name}{}{}}}", self.pick(&["-", ":-", "+", ":+"]), self.expansion(inner)),
            8 => format!("${{b:={}}}", self.expansion(0)),
            _ => format!("$( {} )", self.isolated(inner)),
        }
    }

    fn arithmetic(&mut self, depth: u32) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return self.pick(&["0", "1", "7", "010", "0x1f", "n", "$n", "u", "$#"]);
        };
        match self.random.u32(..8) {
            0 => format!("{} {}", self.pick(&["-", "!", "~", "+"]), self.arithmetic(inner)),
            1 => format!("({})", self.arithmetic(inner)),
            2 => format!("{} ? {} : {}", self.arithmetic(inner), self.arithmetic(inner), self.arithmetic(inner)),
            3 => format!("(n {} {})", self.pick(&["=", "+=", "-=", "^=", "&="]), self.arithmetic(0)),
            4 => format!("({} {} 3)", self.arithmetic(inner), self.pick(&["/", "%", "<<", ">>"])),
            _ => {
                let operator = self.pick(&["+", "-", "*", "<", "<=", ">", "==", "!=", "&", "|", "^", "&&", "||"]);
                format!("{} {operator} {}", self.arithmetic(inner), self.arithmetic(inner))
            }
        }
    }
}

impl Generator {
    fn bash_command(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match self.random.u32(..if depth == 0 { 9 } else { 15 }) {
            0 => format!(
                "{}{}{}",
                self.pick(&["l[1]", "l[n]", "l[-1]", "m[k]", "m[$c]", "up", "r", "l"]),
                self.pick(&["=", "+="]),
                self.bash_word()
            ),
            1 => format!("l{}({} {})", self.pick(&["=", "+="]), self.bash_word(), self.bash_word()),
            2 => format!("i{}'{}'", self.pick(&["=", "+="]), self.pick(&["n * 2", "i + 1", "010", "2 ** 3", "16#f"])),
            3 => self.pick(&[
                "unset 'l[1]'",
                "unset 'm[k]'",
                "unset r",
                "declare -n r=c",
                "declare +i i",
                "shopt -s lastpipe",
                "shopt -s nocasematch",
            ]),
            4 => format!("[[ {} {} {} ]]", self.bash_word(), self.pick(&["==", "!="]), self.bash_pattern()),
            5 => format!("(( {} ))", self.arithmetic(2)),
            6..9 => format!("show {} {}", self.bash_word(), self.bash_word()),
            9 => format!("select v in p {}; do {}; done <<<2", self.bash_word(), self.bash_command(inner)),
            10 => {
                format!("( trap 'echo \"trap $?\"' {}; {}; : )", self.pick(&["ERR", "EXIT"]), self.bash_command(inner))
            }
            11 => format!(
                "h() {{ local {}; {}; }}; h",
                self.pick(&["a", "-a l", "-i i=7", "-n r=b"]),
                self.bash_command(inner)
            ),
            12 => format!("for ((j{depth} = 0; j{depth} < 2; j{depth}++)); do {}; done", self.bash_command(inner)),
            13 => format!("echo {} | read -r b; show \"$b\"", self.bash_word()),
            _ => format!("exec {{fd}}<<<{}; read -ru $fd b; exec {{fd}}<&-; show \"$b\"", self.bash_word()),
        }
    }

    fn bash_pattern(&mut self) -> String {
        self.several(2, "", |it| it.pick(&["*", "?", "o", "@(x|one)", "+([a-p])", "?(y)", "*(w| )", "'*'"]))
    }

    fn bash_word(&mut self) -> String {
        let name = self.pick(&["a", "c", "r", "up", "i", "l", "l[1]", "l[@]", "l[*]", "m[k]", "@"]);
        let expansion = match self.random.u32(..6) {
            0 => self.pick(&["${#l[@]}", "${!l[@]}", "${!r}", "${#m[k]}", "${m[k]@a}"]),
            1 => format!("${{{name}{}}}", self.pick(&["^", "^^", ",,", "@Q", "@U", ":1", ":1:2", ":-d", ":+e"])),
            2 => format!("${{{name}{}{}}}", self.pick(&["#", "##", "%", "%%"]), self.bash_pattern()),
            3 => format!(
                "${{{name}{}{}/{}}}",
                self.pick(&["/", "//", "/#", "/%"]),
                self.bash_pattern(),
                self.pick(&["", "-", "=&="])
            ),
            _ => format!("${{{name}}}"),
        };
        if self.random.bool() { format!("\"{expansion}\"") } else { expansion }
    }
}
