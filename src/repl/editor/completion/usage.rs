//! A builtin's options, read from the usage in its row of the table.

pub struct UsageOption {
    pub letter: u8,
    /// What the usage calls its argument.
    pub argument: Option<&'static str>,
}

pub fn options(usage: &'static str) -> Vec<UsageOption> {
    let (mut options, mut words) = (Vec::<UsageOption>::new(), usage.split(' ').peekable());
    while let Some(word) = words.next() {
        // `-signal` stands for any signal, and `+n | -n` for any number.
        let is_placeholder = word == "-signal]" || word == "-n]" && usage.contains("+n | -n");
        let takes_argument = |next: &&str| !word.ends_with(']') && next.starts_with(char::is_alphabetic);
        let argument = words.peek().copied().filter(takes_argument).map(|it| it.trim_end_matches([']', '.']));
        let groups = word.trim_matches(['[', ']']).split('|').filter_map(|group| group.strip_prefix('-'));
        for letter in groups.flat_map(str::bytes).filter(|it| it.is_ascii_alphabetic() && !is_placeholder) {
            if options.iter().all(|it| it.letter != letter) {
                options.push(UsageOption { letter, argument });
            }
        }
    }
    options
}

#[test]
fn every_option_of_every_builtin_has_a_description() {
    for builtin in crate::base::builtin::BUILTINS {
        for UsageOption { letter, .. } in options(builtin.usage) {
            let description = super::descriptions::builtin_option(builtin.name, letter);
            assert!(description.is_some(), "{} -{}", builtin.name, letter as char);
        }
    }
}
