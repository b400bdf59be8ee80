//! Matches rules against arguments, with three results: yes, no and maybe.

mod ruling;

use std::cell::OnceCell;

use smallvec::SmallVec;

pub use self::ruling::{Hit, Ruling, rule_on_command, rule_on_write};
use super::argument::{Argument, Form};
use super::look::{Loss, Spared, View};
use super::outline::{Outline, OutputKind, Shape};
use super::policy::{Effect, Logic, Matcher, Operand, Pattern, Rules};
use crate::base::{Charset, base_name, normalize_path, split_once};
use crate::pattern::Pattern as Glob;
use crate::pattern::{LetterCase, Syntax, has_group};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Truth {
    No,
    Maybe,
    Yes,
}

impl Truth {
    fn of(holds: bool) -> Truth {
        if holds { Truth::Yes } else { Truth::No }
    }

    fn not(self) -> Truth {
        [Truth::Yes, Truth::Maybe, Truth::No][self as usize]
    }
}

/// What relative paths and `~` stand for, where that is known.
#[derive(Clone, Copy, Default)]
pub struct Places<'a> {
    pub cwd: Option<&'a [u8]>,
    pub home: Option<&'a [u8]>,
    /// The text of standard input.
    pub input: Option<&'a [u8]>,
}

impl Places<'_> {
    pub fn resolve(&self, path: &[u8]) -> Option<Vec<u8>> {
        Some(normalize_path(if path.starts_with(b"/") { b"" } else { self.cwd? }, path))
    }

    /// Resolves a path that a policy names. Most are already as simple as they can be.
    fn resolve_written<'p>(&self, path: &'p str) -> Option<std::borrow::Cow<'p, [u8]>> {
        match path.as_bytes() {
            [b'~'] => self.resolve(self.home?).map(Into::into),
            [b'~', b'/', rest @ ..] => Some(normalize_path(self.home?, rest).into()),
            plain @ [b'/', .., last] if *last != b'/' && !plain.windows(2).any(|it| matches!(it, b"/." | b"//")) => {
                Some(plain.into())
            }
            other => self.resolve(other).map(Into::into),
        }
    }
}

/// Whether something holds, with the effects of the branches that were taken on the way.
#[derive(Clone)]
struct Match<'p> {
    truth: Truth,
    effects: Vec<(Truth, &'p Effect)>,
    /// The word that decided.
    word: Option<usize>,
}

impl<'p> Match<'p> {
    fn new(truth: Truth) -> Self {
        Match { truth, effects: Vec::new(), word: None }
    }

    fn and(mut self, other: Match<'p>) -> Self {
        self.truth = self.truth.min(other.truth);
        self.effects.extend(other.effects);
        self.effects.iter_mut().for_each(|effect| effect.0 = effect.0.min(self.truth));
        self.effects.retain(|effect| effect.0 != Truth::No);
        // A repeated operand would otherwise repeat its effect for each word.
        self.effects.dedup_by(|left, right| left.0 == right.0 && std::ptr::eq(left.1, right.1));
        Match { word: other.word.or(self.word), ..self }
    }

    fn or(mut self, other: Match<'p>) -> Self {
        if other.truth > self.truth {
            (self.truth, self.word) = (other.truth, other.word);
        }
        for effect in other.effects {
            if !self.effects.iter().any(|known| known.0 == effect.0 && std::ptr::eq(known.1, effect.1)) {
                self.effects.push(effect);
            }
        }
        self
    }
}

impl<T> Logic<T> {
    fn evaluate<'p>(&'p self, test: &impl Fn(&'p T) -> Match<'p>) -> Match<'p> {
        match self {
            Logic::Test(leaf) => test(leaf),
            Logic::Defined(inner) => inner.evaluate(test),
            Logic::Effect(effect) => Match { effects: vec![(Truth::Yes, effect)], ..Match::new(Truth::Yes) },
            Logic::Not(inner) => Match::new(inner.evaluate(test).truth.not()),
            Logic::All(parts) => parts.iter().fold(Match::new(Truth::Yes), |so_far, part| {
                if so_far.truth == Truth::No { so_far } else { so_far.and(part.evaluate(test)) }
            }),
            Logic::Any(parts) => parts.iter().fold(Match::new(Truth::No), |so_far, part| {
                if so_far.truth == Truth::Yes { so_far } else { so_far.or(part.evaluate(test)) }
            }),
            Logic::Branches(branches) => {
                let (mut result, mut is_reached) = (Match::new(Truth::No), Truth::Yes);
                for (condition, consequence) in branches {
                    let holds = condition.as_ref().map_or(Match::new(Truth::Yes), |it| it.evaluate(test));
                    let next = is_reached.min(holds.truth.not());
                    result = result.or(Match::new(std::mem::replace(&mut is_reached, next))
                        .and(holds)
                        .and(consequence.evaluate(test)));
                }
                result
            }
        }
    }
}

/// One text to match.
struct Subject<'a> {
    text: &'a [u8],
    form: Form,
    places: Places<'a>,
    resolved: OnceCell<Option<Vec<u8>>>,
    outline: Option<&'a Outline>,
}

impl<'a> Subject<'a> {
    fn new(text: &'a [u8], form: Form, places: Places<'a>) -> Self {
        Subject { text, form, places, resolved: OnceCell::new(), outline: None }
    }

    /// An Unsafe value is no more to be relied on than an Opaque one.
    fn of(argument: &'a Argument, places: Places<'a>) -> Self {
        match argument.origin {
            Some(_) => Subject::new(&argument.text, argument.form.max(Form::Opaque), places),
            None => {
                Subject { outline: argument.outline.as_ref(), ..Subject::new(&argument.text, argument.form, places) }
            }
        }
    }

    fn matches<'p>(&self, pattern: &'p Logic<Pattern>) -> Match<'p> {
        pattern.evaluate(&|leaf| Match::new(self.test(leaf)))
    }

    /// Only a loop or a search that goes through a whole folder gives a yes: it is `folder/*` written another way.
    fn test_shape(&self, shape: &Shape, pattern: &Pattern) -> Truth {
        let path = || shape.resolved(self.places.cwd);
        let may_be_letters = || shape.may_start_with(&Shape::short_option());
        let is_possible = match pattern {
            Pattern::Text(text) => match text.as_bytes() {
                [b'-', letter] if *letter != b'-' => may_be_letters(),
                long @ [b'-', b'-', ..] if shape.may_start_with(&Shape::fixed(&[long, b"="].concat())) => true,
                option @ [b'-', ..] => shape.overlaps(&Shape::fixed(option)),
                text => shape.strip_prefix(b"./").iter().chain([shape]).any(|it| it.overlaps(&Shape::fixed(text))),
            },
            Pattern::Regex(regex) => {
                shape.may_match(regex.as_str()) || may_be_letters() && Shape::short_option().may_match(regex.as_str())
            }
            Pattern::Path(theirs) => {
                self.places.resolve_written(theirs).is_none_or(|it| path().overlaps(&Shape::fixed(&it)))
            }
            Pattern::Glob(theirs) => {
                self.places.resolve_written(theirs).is_none_or(|it| path().overlaps(&Shape::glob(&it)))
            }
            Pattern::EverythingIn(folder) => match path().folder_of_everything() {
                Some(parent) => return Subject::new(&parent, Form::Exact, self.places).matches(folder).truth,
                None => path().may_be_all_of_a_folder(),
            },
            Pattern::After(prefix, rest) => match shape.strip_prefix(prefix.as_bytes()) {
                Some(tail) => rest.evaluate(&|leaf| Match::new(self.test_shape(&tail, leaf))).truth != Truth::No,
                None => shape.may_start_with(&Shape::fixed(prefix.as_bytes())),
            },
            _ => true,
        };
        Truth::of(is_possible).min(Truth::Maybe)
    }

    fn test(&self, pattern: &Pattern) -> Truth {
        let resolved = || self.resolved.get_or_init(|| self.places.resolve(self.text)).as_deref();
        let if_resolved = |truth: Option<Truth>| truth.unwrap_or(Truth::Maybe);
        match (pattern, self.form) {
            (Pattern::Anything, _) => Truth::Yes,
            (Pattern::DestructiveSql(dialect), Form::Exact | Form::Pattern) => {
                Truth::of(super::sql::is_destructive(self.text, *dialect))
            }
            // The verb is seldom in an expansion, unless the whole statement is.
            (Pattern::DestructiveSql(dialect), _) => {
                let is_unwritten = matches!(self.text, [b'$' | b'`' | b'(' | b'{', ..]);
                Truth::of(is_unwritten || super::sql::is_destructive(self.text, *dialect)).min(Truth::Maybe)
            }

            (_, Form::Opaque | Form::OpaqueFields) => self.outline.map_or(Truth::Maybe, |outline| {
                outline.shapes().iter().map(|shape| self.test_shape(shape, pattern)).max().unwrap_or(Truth::Maybe)
            }),
            (Pattern::Text(text), _) if text.as_bytes() == self.text => Truth::Yes,
            (Pattern::Text(_), Form::Exact) | (Pattern::EverythingIn(_), Form::Exact) => Truth::No,
            // A file that is named like a flag shows at the second check.
            (Pattern::Text(text), Form::Pattern) if text.starts_with('-') && !self.text.starts_with(b"-") => Truth::No,
            (Pattern::Text(text), Form::Pattern) => {
                // `find .` writes a name as `./name`.
                let spellings = [self.text, self.text.strip_prefix(b"./").unwrap_or(self.text)];
                Truth::of(spellings.iter().any(|it| may_name_the_same(it, text.as_bytes()))).min(Truth::Maybe)
            }
            (Pattern::AfterHome(rest), form) => if_resolved(self.places.home.map(|home| {
                let text = [home, rest.as_bytes()].concat();
                let may_expand_to_it = form == Form::Pattern && may_name_the_same(self.text, &text);
                Truth::of(text == self.text).max(Truth::of(may_expand_to_it).min(Truth::Maybe))
            })),
            (Pattern::Regex(regex), form) => {
                let truth = Truth::of(regex.is_match(&String::from_utf8_lossy(self.text)));
                if form == Form::Exact {
                    truth
                } else {
                    truth.min(Truth::Maybe).max(self.test_shape(&Shape::matches_of(self.text), pattern))
                }
            }
            (Pattern::Path(_) | Pattern::Glob(_), _) if self.text.is_empty() => Truth::No,
            (Pattern::Path(_) | Pattern::Glob(_), _) if self.places.cwd.is_none() && self.text.starts_with(b"-") => {
                Truth::No
            }
            (Pattern::Path(path), form) => {
                if_resolved(resolved().zip(self.places.resolve_written(path)).map(|(ours, theirs)| {
                    // A pattern that takes in the path does to it whatever it does.
                    Truth::of(*ours == *theirs || form == Form::Pattern && may_name_the_same(ours, &theirs))
                }))
            }
            (Pattern::Glob(glob), form) => {
                if_resolved(resolved().zip(self.places.resolve_written(glob)).map(|(ours, theirs)| {
                    match may_name_the_same(&theirs, ours) {
                        false if form == Form::Pattern && may_name_the_same(ours, &theirs) => Truth::Maybe,
                        holds => Truth::of(holds),
                    }
                }))
            }
            (Pattern::EverythingIn(folder), _) => if_resolved(resolved().map(|path| {
                let name = base_name(path);
                let is_everything = matches!(name, b"*" | b"**" | b".*" | b"*.*" | b".??*" | b".[!.]*" | b".[^.]*")
                    || name.starts_with(b"!(")
                    || has_group(name) && Glob::with_rules(name, WITH_GROUPS).matches(b"any name at all");
                let parent = &path[..(path.len() - name.len() - 1).max(1)];
                let form = if crate::pattern::has_wildcard(parent) { Form::Pattern } else { Form::Exact };
                if is_everything { Subject::new(parent, form, self.places).matches(folder).truth } else { Truth::No }
            })),
            (Pattern::After(prefix, rest), form) => match self.text.strip_prefix(prefix.as_bytes()) {
                Some(text) => Subject::new(text, form, self.places).matches(rest).truth,
                None => Truth::No,
            },
        }
    }
}

const WITH_GROUPS: crate::pattern::Rules =
    crate::pattern::Rules { charset: Charset::Utf8, syntax: Syntax::Extended, case: LetterCase::Exact };

/// Whether pathname expansion of `pattern` could give `path`.
fn may_name_the_same(pattern: &[u8], path: &[u8]) -> bool {
    let components = |text| <[u8]>::split(text, |&byte| byte == b'/');
    components(pattern).count() == components(path).count()
        && components(pattern).zip(components(path)).all(|(pattern, name)| {
            let is_hidden = name.starts_with(b".") && !pattern.starts_with(b".") && !has_group(pattern);
            pattern == name
                || crate::pattern::has_wildcard(pattern)
                    && !is_hidden
                    && Glob::with_rules(pattern, WITH_GROUPS).matches(name)
        })
}

pub fn holds(pattern: &Logic<Pattern>, argument: &Argument, places: Places<'_>) -> Truth {
    Subject::of(argument, places).matches(pattern).truth
}

/// Whether a pattern names a command, with its folder or without.
pub fn names(pattern: &Logic<Pattern>, command: &[u8]) -> bool {
    let is = |name| Subject::new(name, Form::Exact, Places::default()).matches(pattern).truth == Truth::Yes;
    is(command) || command.contains(&b'/') && is(base_name(command))
}

/// Listed among the options of a command that takes a signal as `-NAME`.
const ANY_SIGNAL: &str = "SIGNAL";

/// The options of a command that take a value.
#[derive(Default)]
pub struct ValuedOptions<'p>(SmallVec<[&'p str; 24]>);

impl<'p> ValuedOptions<'p> {
    pub fn of(rules: &'p Rules, command: &[u8], built_in: &'p str) -> Self {
        let declared =
            rules.valued_options.about(command).filter(|entry| names(&entry.0, command)).flat_map(|entry| &entry.1);
        ValuedOptions(declared.map(String::as_str).chain(built_in.split_ascii_whitespace()).collect())
    }

    pub fn listed(options: &'p [String]) -> Self {
        ValuedOptions(options.iter().map(String::as_str).collect())
    }

    /// The word that holds the value of option `name`, if `words[at]` gives that option, and where in it the value starts.
    pub fn value_of(&self, name: &str, words: &[Argument], at: usize) -> Option<(usize, usize)> {
        let flag = &words[at].text[..];
        let end = match (name.as_bytes(), flag.strip_prefix(name.as_bytes())) {
            (_, Some([])) => flag.len(),
            ([_, _, _, ..], Some([b'=', ..])) => return Some((at, name.len() + 1)),
            ([b'-', letter], _) if words[at].is_flag() => 2 + self.letters(flag).iter().position(|it| it == letter)?,
            _ => return None,
        };
        if end < flag.len() { Some((at, end)) } else { (at + 1 < words.len()).then_some((at + 1, 0)) }
    }

    fn contains(&self, option: &[u8]) -> bool {
        self.0.iter().any(|listed| listed.as_bytes() == option)
    }

    /// The option letters of a flag such as `-rf`, up to and with one that takes a value.
    pub fn letters<'t>(&self, flag: &'t [u8]) -> &'t [u8] {
        // `-USR1` is the name of a signal.
        let is_signal = self.contains(ANY_SIGNAL.as_bytes())
            && (flag[1..].iter().all(|it| !it.is_ascii_lowercase()) || flag.last().is_some_and(u8::is_ascii_digit));
        let is_whole = flag.len() > 2 && (is_signal || self.contains(flag) || flag[1..].iter().all(u8::is_ascii_digit));
        let letters = if flag.starts_with(b"--") || is_whole { &flag[..0] } else { &flag[1..] };
        let end = letters.iter().position(|&letter| self.contains(&[b'-', letter])).map_or(letters.len(), |at| at + 1);
        &letters[..end]
    }

    /// Whether the next argument is this flag's value.
    pub fn takes_next(&self, flag: &[u8]) -> bool {
        let letters = self.letters(flag);
        self.contains(flag) || letters.len() + 1 == flag.len() && self.contains(&[b'-', flag[flag.len() - 1]])
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Part {
    Flag,
    /// The value of a flag, or `--`.
    Other,
    Operand,
}

/// A command's arguments, told apart.
struct CommandLine<'a> {
    /// With the command's name first.
    words: &'a [Argument],
    parts: SmallVec<[Part; 16]>,
    options: ValuedOptions<'a>,
    view: View<'a>,
    places: Places<'a>,
}

impl<'a> CommandLine<'a> {
    fn new(rules: &'a Rules, words: &'a [Argument], places: Places<'a>, view: View<'a>) -> Self {
        let takes_signal = matches!(base_name(&words[0].text), b"kill" | b"pkill" | b"killall" | b"skill" | b"fuser");
        let options = ValuedOptions::of(rules, &words[0].text, if takes_signal { ANY_SIGNAL } else { "" });
        let (mut is_value, mut has_flags) = (true, true);
        let part = |word: &Argument| match (std::mem::take(&mut is_value), &word.text[..]) {
            (true, _) => Part::Other,
            (false, b"--") if std::mem::take(&mut has_flags) => Part::Other,
            (false, flag) if has_flags && word.is_flag() => {
                is_value = options.takes_next(flag);
                Part::Flag
            }
            _ => Part::Operand,
        };
        CommandLine { words, parts: words.iter().map(part).collect(), options, view, places }
    }

    /// `--version 1.2` names a version, and a builtin such as `kill` acts on what comes before `--help`.
    fn only_asks_for_help(&self) -> bool {
        let asks = |at: usize| match self.words[at].known() {
            Some(b"--help") => true,
            Some(b"--version") => self.parts.get(at + 1).is_none_or(|&next| next == Part::Flag),
            _ => false,
        };
        (1..self.words.len()).any(|at| self.parts[at] == Part::Flag && asks(at)) && self.words[0].builtin_id().is_none()
    }

    fn word<'p>(&self, at: usize, pattern: &'p Logic<Pattern>) -> Match<'p> {
        Match { word: Some(at), ..Subject::of(&self.words[at], self.places).matches(pattern) }
    }

    fn test<'p>(&self, matcher: &'p Matcher) -> Match<'p> {
        match matcher {
            Matcher::Positional(operands) => self.sequence(operands, false),
            Matcher::Exact(operands) => self.sequence(operands, true),
            Matcher::WorkingDirectory(pattern) => match self.places.cwd {
                Some(cwd) => Subject::new(cwd, Form::Exact, self.places).matches(pattern),
                None => Match::new(Truth::Maybe),
            },
            Matcher::StandardInput(pattern) => match self.places.input {
                Some(text) => Subject::new(text, Form::Exact, self.places).matches(pattern),
                None => Match::new(Truth::No),
            },
            Matcher::OptionValue(names, pattern) => {
                let flags = (1..self.words.len()).filter(|&at| self.words[at].is_flag());
                let values = flags
                    .flat_map(|at| names.iter().filter_map(move |name| self.options.value_of(name, self.words, at)));
                values.fold(Match::new(Truth::No), |so_far, (at, start)| {
                    let value = Argument { text: self.words[at].text[start..].into(), ..self.words[at].clone() };
                    so_far.or(Match { word: Some(at), ..Subject::of(&value, self.places).matches(pattern) })
                })
            }
            Matcher::LosesWork(spared) => Match::new(match self.loss(Some(spared)) {
                Loss::Work(_) | Loss::TooSlow => Truth::Yes,
                Loss::Unseen | Loss::NotYetKnown => Truth::Maybe,
                Loss::Nothing => Truth::No,
            }),
            Matcher::MayLoseWork => Match::new(match self.loss(None) {
                Loss::Work(_) | Loss::TooSlow | Loss::Unseen => Truth::Yes,
                Loss::NotYetKnown => Truth::Maybe,
                Loss::Nothing => Truth::No,
            }),
            Matcher::KnownAnywhere(pattern) => {
                Match::new(Truth::of((1..self.words.len()).any(|at| self.anywhere(at, pattern).truth == Truth::Yes)))
            }
            Matcher::Anywhere(pattern) => {
                (1..self.words.len()).fold(Match::new(Truth::No), |so_far, at| so_far.or(self.anywhere(at, pattern)))
            }
        }
    }

    fn operands(&self) -> Vec<&'a Argument> {
        self.words.iter().zip(&self.parts).filter(|(_, part)| **part == Part::Operand).map(|(word, _)| word).collect()
    }

    fn loss(&self, spared: Option<&Logic<Pattern>>) -> Loss {
        let test = |path: &[u8]| {
            spared.is_some_and(|it| Subject::new(path, Form::Exact, Places::default()).matches(it).truth == Truth::Yes)
        };
        let spared = Spared { identity: spared.map_or(0, |it| std::ptr::from_ref(it).addr()), test: &test };
        match self.view {
            View::Never => Loss::Unseen,
            View::Later => Loss::NotYetKnown,
            View::Now(sight) => sight.loss(self.words, &self.operands(), self.places.cwd, spared),
        }
    }

    /// `-rf` also counts as `-r` and as `-f`, and `--name=value` as `--name`.
    fn anywhere<'p>(&self, at: usize, pattern: &'p Logic<Pattern>) -> Match<'p> {
        let whole = self.word(at, pattern);
        let Some(flag) = self.words[at].known().filter(|flag| self.parts[at] == Part::Flag && flag.len() > 2) else {
            return whole;
        };
        let piece =
            |text: &[u8]| Match { word: Some(at), ..Subject::new(text, Form::Exact, self.places).matches(pattern) };
        let name = split_once(flag, b'=').filter(|_| flag.starts_with(b"--")).map(|(name, _)| piece(name));
        self.options.letters(flag).iter().map(|&letter| piece(&[b'-', letter])).chain(name).fold(whole, Match::or)
    }

    /// Runs the operands through the patterns, keeping the best way to have reached each one.
    fn sequence<'p>(&self, patterns: &'p [Operand], must_use_all: bool) -> Match<'p> {
        let no = || Match::new(Truth::No);
        let nowhere = || SmallVec::<[Match<'p>; 5]>::from_elem(no(), patterns.len() + 1);
        let reach = |state: &mut Match<'p>, by: Match<'p>| *state = std::mem::replace(state, no()).or(by);
        let skip_optional = |states: &mut [Match<'p>]| {
            for at in (0..patterns.len()).filter(|&at| patterns[at].is_optional) {
                let skipping = states[at].clone();
                reach(&mut states[at + 1], skipping);
            }
        };
        let mut states = nowhere();
        states[0] = Match::new(Truth::Yes);
        skip_optional(&mut states);
        for word in (0..self.words.len()).filter(|&at| self.parts[at] == Part::Operand) {
            let mut next = nowhere();
            for (at, state) in states.iter().enumerate().filter(|(_, state)| state.truth != Truth::No) {
                // It may turn out to be no operand, or several.
                if self.words[word].form == Form::OpaqueFields {
                    let mut so_far = state.clone().and(Match::new(Truth::Maybe));
                    reach(&mut next[at], so_far.clone());
                    for (later, operand) in patterns.iter().enumerate().skip(at) {
                        if !operand.is_optional {
                            so_far = so_far.and(Match::new(self.word(word, &operand.pattern).truth));
                        }
                        reach(&mut next[later + 1], so_far.clone());
                        if operand.repeats {
                            reach(&mut next[later], so_far.clone());
                        }
                    }
                }
                let Some(operand) = patterns.get(at) else {
                    reach(&mut next[at], if must_use_all { no() } else { state.clone() });
                    continue;
                };
                let taken = state.clone().and(self.word(word, &operand.pattern));
                reach(&mut next[at], if operand.repeats { taken.clone() } else { no() });
                reach(&mut next[at + 1], taken);
            }
            skip_optional(&mut next);
            states = next;
        }
        states.swap_remove(patterns.len())
    }
}

pub fn operands_of<'a>(rules: &'a Rules, words: &'a [Argument]) -> Vec<&'a Argument> {
    CommandLine::new(rules, words, Places::default(), View::Never).operands()
}

/// What the policy says that a command prints, and the command's operands.
pub fn declared_output<'w>(
    rules: &Rules,
    words: &'w [Argument],
    places: Places<'_>,
    view: View<'_>,
) -> Option<(OutputKind, Vec<&'w Argument>)> {
    let command = words[0].known().filter(|it| super::wrappers::is_standard(it))?;
    let mut declared = rules.outputs.iter().filter(|it| names(&it.command, command)).peekable();
    declared.peek()?;
    let line = CommandLine::new(rules, words, places, view);
    let output = declared
        .find(|it| it.arguments.iter().all(|it| it.evaluate(&|matcher| line.test(matcher)).truth == Truth::Yes))?;
    Some((output.kind, words.iter().zip(&line.parts).filter(|it| *it.1 == Part::Operand).map(|it| it.0).collect()))
}

#[cfg(test)]
mod tests;
