//! S-expressions to rules. Anything that is not understood is an error.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use super::built_in::{Deferred, File, PACKS};
use super::reader::{self, Fault, Form, Kind};
use super::table::Key;
use super::*;
use crate::sys::describe_io;

const MOST_FILES: usize = 64;

type ReadFile<'a> = &'a mut dyn FnMut(&Path) -> std::io::Result<Vec<u8>>;

pub(super) fn from_bytes(bytes: &[u8], read_file: ReadFile<'_>) -> Result<Rules, PolicyError> {
    let mut compiler = Compiler::new(read_file);
    compiler.source(Path::new("policy"), bytes).map(|default| Rules { default, ..compiler.rules })
}

pub(super) fn from_file(path: &Path, read_file: ReadFile<'_>) -> Result<Rules, PolicyError> {
    let mut compiler = Compiler::new(read_file);
    let bytes = compiler.read(path).map_err(|cause| PolicyError { file: name_of(path), position: None, cause })?;
    compiler.source(path, &bytes).map(|default| Rules { default, ..compiler.rules })
}

fn no_file(_: &Path) -> std::io::Result<Vec<u8>> {
    Err(std::io::ErrorKind::NotFound.into())
}

/// Rules that hold one form of the built-in policy.
pub(super) fn deferred(form: &Deferred) -> Result<Rules, Fault> {
    let read_file = &mut no_file;
    let mut compiler = Compiler { deferred: Some(form.clone()), ..Compiler::new(read_file) };
    form.read()?.iter().try_for_each(|read| compiler.declaration(read, &form.file.name()))?;
    Ok(compiler.rules)
}

/// `text` is a pattern within `form`.
pub(super) fn deferred_pattern(form: &Deferred, text: &str) -> Result<Logic<Pattern>, Fault> {
    let read_file = &mut no_file;
    let compiler = Compiler { deferred: Some(form.clone()), ..Compiler::new(read_file) };
    compiler.pattern(reader::read(text)?.first().ok_or((reader::Position::START, "expected a pattern".into()))?)
}

/// Compiles all of a built-in file as if a user had written it, which finds its faults and its checks.
pub(super) fn in_full(file: &File) -> Result<Rules, PolicyError> {
    let read_file = &mut no_file;
    let mut compiler = Compiler::new(read_file);
    compiler.source(Path::new(&file.name()), file.text.as_bytes()).map(|_| compiler.rules)
}

fn name_of(path: &Path) -> String {
    show(path.as_os_str().as_encoded_bytes()).to_string()
}

impl Form {
    fn fault<T>(&self, cause: impl Into<String>) -> Result<T, Fault> {
        Err((self.at, cause.into()))
    }

    fn symbol(&self) -> Option<&str> {
        if let Kind::Symbol(symbol) = &self.kind { Some(symbol) } else { None }
    }

    fn text(&self) -> Result<String, Fault> {
        if let Kind::Text(text) = &self.kind {
            Ok(text.clone())
        } else {
            self.fault("expected a string in double quotes")
        }
    }

    /// The name and the rest of `(name …)`.
    fn call(&self) -> Option<(&str, &[Form])> {
        let Kind::List(items) = &self.kind else { return None };
        Some((items.first()?.symbol()?, &items[1..]))
    }

    fn verdict(&self) -> Result<Verdict, Fault> {
        match self.symbol() {
            Some(":allow") => Ok(Verdict::Allow),
            Some(":ask") => Ok(Verdict::Ask),
            Some(":deny") => Ok(Verdict::Deny),
            _ => self.fault("expected :allow, :ask or :deny"),
        }
    }

    /// The error for a form that is none of `known`, or is one of them with the wrong parts.
    fn not_one_of<T>(&self, what: &str, known: &str) -> Result<T, Fault> {
        let Some(name) = self.call().map(|call| call.0).or(self.symbol()) else {
            return self.fault(format!("expected {what}"));
        };
        let nearest = known.split(' ').map(|it| (strsim::osa_distance(name, it), it)).min().filter(|it| it.0 <= 2);
        self.fault(match nearest {
            Some((0, _)) => format!("`{name}` has the wrong number or kind of parts; see `man mxsh-policy`"),
            Some((_, nearest)) => format!("`{name}` is not {what}; did you mean `{nearest}`?"),
            None => format!("`{name}` is not {what}; expected one of: {known}"),
        })
    }
}

fn texts(forms: &[Form]) -> Result<Vec<String>, Fault> {
    forms.iter().map(Form::text).collect()
}

fn packs(names: &[Form]) -> Result<Vec<(&'static str, &'static str)>, Fault> {
    let named = |form: &Form| {
        let name = form.text()?;
        PACKS.iter().find(|pack| pack.0 == name).copied().ok_or_else(|| {
            let known: Vec<_> = PACKS.iter().map(|pack| pack.0).collect();
            (form.at, format!("`{name}` is not a pack; the packs are: {}", known.join(" ")))
        })
    };
    names.iter().map(named).collect()
}

fn effect(form: &Form) -> Result<Effect, Fault> {
    match form.call() {
        Some(("effect", [verdict])) => Ok(Effect { verdict: verdict.verdict()?, reason: "A rule says so".into() }),
        Some(("effect", [verdict, reason])) => Ok(Effect { verdict: verdict.verdict()?, reason: reason.text()? }),
        _ => form.not_one_of("an effect", "effect"),
    }
}

/// Whether every way in which a form can hold comes with an effect.
fn always_has_effect(form: &Form) -> bool {
    match form.call() {
        Some(("cond" | "if" | "when" | "unless", _)) => true,
        Some(("or" | "anywhere", parts)) => parts.iter().all(always_has_effect),
        Some(("args" | "and" | "positional" | "exact" | "+", parts)) => parts.iter().any(always_has_effect),
        _ => false,
    }
}

/// Otherwise any Opaque word might be `--dry-run`, and a rule that needs a yes would never get one.
fn forbid_only_known_words(matcher: &mut Logic<Matcher>) {
    match matcher {
        Logic::All(parts) | Logic::Any(parts) => parts.iter_mut().for_each(forbid_only_known_words),
        Logic::Not(inner) => {
            if let Logic::Test(Matcher::Anywhere(pattern)) = &mut **inner {
                **inner = Logic::Test(Matcher::KnownAnywhere(std::mem::replace(pattern, Logic::Any(Vec::new()))));
            }
        }
        _ => {}
    }
}

struct Compiler<'a> {
    rules: Rules,
    definitions: BTreeMap<String, Arc<Logic<Pattern>>>,
    is_defining: bool,
    /// The built-in form that is being compiled.
    deferred: Option<Deferred>,
    read_file: ReadFile<'a>,
}

impl<'a> Compiler<'a> {
    fn new(read_file: ReadFile<'a>) -> Self {
        Compiler {
            rules: Rules::default(),
            definitions: BTreeMap::new(),
            is_defining: false,
            deferred: None,
            read_file,
        }
    }

    fn read(&mut self, path: &Path) -> Result<Vec<u8>, String> {
        let absolute = std::path::absolute(path).unwrap_or(path.into());
        if self.rules.files.len() == MOST_FILES {
            return Err(format!("more than {MOST_FILES} files are included; does one include itself?"));
        }
        let bytes = (self.read_file)(path).map_err(|error| describe_io(&error))?;
        self.rules.files.push((absolute, bytes.clone()));
        Ok(bytes)
    }

    /// Gives the default that the file sets. Its own counts before that of a file that it includes.
    fn source(&mut self, path: &Path, bytes: &[u8]) -> Result<Option<Verdict>, PolicyError> {
        let file = name_of(path);
        let located = |(at, cause): Fault| PolicyError { file: file.clone(), position: Some(at), cause };
        let (mut own, mut included) = (None, None);
        for form in &reader::decode(bytes).and_then(|text| reader::read(&text)).map_err(located)? {
            match form.call() {
                Some(("default", [_])) if own.is_some() => {
                    return form.fault("the default is set twice").map_err(located);
                }
                Some(("default", [verdict])) => own = Some(verdict.verdict().map_err(located)?),
                Some(("include", [which])) if let Some(("pack", names @ [_, ..])) = which.call() => {
                    self.include_packs(names, &[]).map_err(located)?;
                }
                Some(("include", [which, rest @ ..])) if which.symbol() == Some(":builtin") => {
                    let mut left_out = Vec::new();
                    for part in rest {
                        let Some(("without", names @ [_, ..])) = part.call() else {
                            return part.not_one_of("a list of packs to leave out", "without").map_err(located);
                        };
                        left_out.extend(packs(names).map_err(located)?.iter().map(|pack| pack.0));
                    }
                    included = self.include_built_in(File::basics(), &left_out).map_err(located)?.or(included);
                }
                Some(("include", [which])) => {
                    let written = which
                        .text()
                        .or_else(|_| which.fault("expected :builtin, (pack NAME) or a path"))
                        .map_err(located)?;
                    let in_home = written.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
                    let other = in_home.unwrap_or_else(|| path.with_file_name(&written));
                    let bytes =
                        self.read(&other).map_err(|cause| located((which.at, format!("{written}: {cause}"))))?;
                    included = self.source(&other, &bytes)?.or(included);
                }
                _ => self.declaration(form, &file).map_err(located)?,
            }
        }
        Ok(own.or(included))
    }

    fn include_packs(&mut self, names: &[Form], left_out: &[&str]) -> Result<(), Fault> {
        for (name, text) in packs(names)?.into_iter().filter(|pack| !left_out.contains(&pack.0)) {
            self.include_built_in(File::new(Some(name), text), left_out)?;
        }
        Ok(())
    }

    /// Gives the default that the file sets. A second inclusion adds nothing.
    fn include_built_in(&mut self, file: Arc<File>, left_out: &[&str]) -> Result<Option<Verdict>, Fault> {
        if self.rules.built_in.iter().any(|known| known.pack == file.pack) {
            return Ok(None);
        }
        self.rules.built_in.push(file.clone());
        let mut default = None;
        for form in file.forms() {
            let Some(urgent) = form.put_off(&mut self.rules) else { continue };
            let (forms, outer) = (urgent.read()?, self.deferred.replace(urgent));
            for form in &forms {
                match form.call() {
                    Some(("default", [verdict])) => default = Some(verdict.verdict()?),
                    Some(("include", [which])) if let Some(("pack", names)) = which.call() => {
                        self.include_packs(names, left_out)?;
                    }
                    _ => self.declaration(form, &file.name())?,
                }
            }
            self.deferred = outer;
        }
        Ok(default)
    }

    /// A file's own names come before those of the built-in policy, which sees none of them.
    fn definition(&self, name: &str) -> Option<Arc<Logic<Pattern>>> {
        if let Some(form) = &self.deferred {
            return form.definition(name);
        }
        let built_in = || self.rules.built_in.iter().find_map(|file| file.definition(name));
        self.definitions.get(name).cloned().or_else(built_in)
    }

    fn declaration(&mut self, form: &Form, file: &str) -> Result<(), Fault> {
        match form.call() {
            Some(("rule", clauses)) => {
                self.rule(form, clauses, file).map(|rule| self.rules.commands.push(Key::all_of(&rule.subject), rule))
            }
            Some(("redirect", [target, result, checks @ ..])) => {
                let mut rule =
                    Rule { effect: Some(effect(result)?), ..self.bare_rule(self.pattern(target)?, form, file) };
                checks.iter().try_for_each(|part| self.remark(&mut rule, part, file))?;
                self.rules.redirects.push(Vec::new(), rule);
                Ok(())
            }
            Some(("wrapper", [name, steps @ ..])) => {
                self.wrapper(form, name, steps).map(|it| self.rules.wrappers.push(Key::all_of(&it.name), it))
            }
            Some(("valued-options", [name, options @ ..])) => {
                let declared = (self.pattern(name)?, texts(options)?);
                self.rules.valued_options.push(Key::all_of(&declared.0), declared);
                Ok(())
            }
            Some(("define", [name, value])) if let Some(name) = name.symbol().filter(|&name| name != "*") => {
                self.is_defining = true;
                let value = self.pattern(value)?;
                self.is_defining = false;
                self.definitions.insert(name.into(), Arc::new(value));
                Ok(())
            }
            Some(("safe-env-vars", names)) => texts(names).map(|names| self.rules.safe_variables.extend(names)),
            Some(("inert", names)) => texts(names).map(|names| self.rules.inert.extend(names)),
            Some(("output", [name, kind, arguments @ ..])) if arguments.len() <= 1 => {
use crate::guard::outline::OutputKind;
let Some(kind) = kind.symbol().and_then(OutputKind::named) else { return kind.not_one_of("a kind of output", OutputKind::NAMES); };
let (command, arguments) = (self.pattern(name)?, arguments.first().map(|it| self.matcher(it)).transpose()?);
self.rules.outputs.push(Output { command, kind, arguments });
Ok(())
}
Some(("untrusted", names)) => texts(names).map(|names| self.rules.untrusted.extend(names)),
            Some(("check", _)) => self.checks(form, file),
            _ => form.not_one_of(
                "a policy form",
                "rule redirect wrapper valued-options define safe-env-vars inert untrusted output check default include",
            ),
        }
    }

    fn rule(&mut self, form: &Form, clauses: &[Form], file: &str) -> Result<Rule, Fault> {
        let (mut subject, mut arguments, mut own_effect) = (None, None, None);
        let mut remarks = Vec::new();
        for clause in clauses {
            let was_given = match clause.call() {
                Some(("command", [name])) => subject.replace(self.pattern(name)?).is_some(),
                Some(("args", [matcher])) => arguments.replace(self.matcher(matcher)?).is_some(),
                Some(("cond" | "if" | "when" | "unless", _)) => arguments.replace(self.matcher(clause)?).is_some(),
                Some(("effect", _)) => own_effect.replace(effect(clause)?).is_some(),
                Some(("check" | "instead" | "certain" | "certain-in-lists", _)) => {
                    remarks.push(clause);
                    false
                }
                _ => {
                    return clause
                        .not_one_of("a part of a rule", "command args effect instead certain certain-in-lists check");
                }
            };
            if was_given {
                return clause.fault("the rule already has this part");
            }
        }
        if own_effect.is_none() && !clauses.iter().any(always_has_effect) {
            return form.fault("the rule has no (effect …)");
        }
        let subject = subject.map_or_else(|| form.fault("the rule has no (command …)"), Ok)?;
        let mut rule = Rule { arguments, effect: own_effect, ..self.bare_rule(subject, form, file) };
        remarks.into_iter().try_for_each(|part| self.remark(&mut rule, part, file))?;
        Ok(rule)
    }

    fn bare_rule(&self, subject: Logic<Pattern>, form: &Form, file: &str) -> Rule {
        let place = format!("{file}:{}", form.at.line);
        Rule {
            subject,
            arguments: None,
            effect: None,
            instead: None,
            certainty: Certainty::Nowhere,
            pack: self.deferred.as_ref().and_then(|form| form.file.pack),
            place,
        }
    }

    /// The parts that rules for commands and for redirections share.
    fn remark(&mut self, rule: &mut Rule, part: &Form, file: &str) -> Result<(), Fault> {
        let was_given = match part.call() {
            Some(("instead", [command])) => rule.instead.replace(command.text()?).is_some(),
            Some(("certain", [])) => {
                rule.arguments.iter_mut().for_each(forbid_only_known_words);
                std::mem::replace(&mut rule.certainty, Certainty::Everywhere) != Certainty::Nowhere
            }
            Some(("certain-in-lists", [])) => {
                std::mem::replace(&mut rule.certainty, Certainty::InLists) != Certainty::Nowhere
            }
            Some(("check", _)) => return self.checks(part, file),
            _ => return part.not_one_of("a part of a rule", "instead certain certain-in-lists check"),
        };
        if was_given { part.fault("the rule already has this part") } else { Ok(()) }
    }

    fn checks(&mut self, form: &Form, file: &str) -> Result<(), Fault> {
        let Some(("check", (pairs @ [_, ..], []))) = form.call().map(|(name, parts)| (name, parts.as_chunks())) else {
            return form.not_one_of("a check", "check");
        };
        for [verdict, command] in pairs {
            let place = format!("{file}:{}:{}", command.at.line, command.at.column);
            self.rules.checks.push(Check { expected: verdict.verdict()?, command: command.text()?, place });
        }
        Ok(())
    }

    fn wrapper(&self, form: &Form, name: &Form, steps: &[Form]) -> Result<Wrapper, Fault> {
        let capture_of = |form: &Form| match form.symbol()? {
            ":command+args" | ":command" => Some(Capture::Command),
            ":package+args" => Some(Capture::Package),
            ":script" => Some(Capture::Script),
            ":jobs" => Some(Capture::Jobs),
            _ => None,
        };
        let is_capture = |form: &Form| capture_of(form).is_some();
        let last = steps.last().map(|step| step.call().and_then(|(_, parts)| parts.last()).unwrap_or(step));
        let capture = last.and_then(capture_of).unwrap_or(Capture::Command);
        let mut wrapper = Wrapper {
            name: self.pattern(name)?,
            operands: Vec::new(),
            flag: None,
            options: None,
            only: None,
            capture,
            is_remote: false,
        };
        let mut has_capture = false;
        for step in steps {
            has_capture = match step.call() {
                _ if has_capture => return step.fault("nothing can follow :command+args"),
                Some(("positional", parts)) => {
                    let patterns =
                        parts.split_last().filter(|(last, _)| is_capture(last)).map_or(parts, |(_, rest)| rest);
                    if let Some(repeated) = patterns.iter().find(|it| matches!(it.call(), Some(("+" | "*", _)))) {
                        return repeated.fault("a wrapper's operand cannot repeat");
                    }
                    wrapper.operands.extend(self.each(patterns, Self::operand)?);
                    patterns.len() < parts.len()
                }
                Some(("flag", [flag, capture])) if is_capture(capture) => wrapper.flag.replace(flag.text()?).is_none(),
                Some(("valued-options", options)) => {
                    wrapper.options.get_or_insert_default().extend(texts(options)?);
                    false
                }
                Some(("only", [name])) => {
                    wrapper.only = Some(self.pattern(name)?);
                    false
                }
                _ if step.symbol() == Some(":remote") => {
                    wrapper.is_remote = true;
                    false
                }
                _ if is_capture(step) => true,
                _ => {
                    return step.not_one_of(
                        "a step of a wrapper",
                        "positional flag valued-options only :remote :command+args :package+args :script :jobs",
                    );
                }
            };
        }
        if has_capture { Ok(wrapper) } else { form.fault("the wrapper has no :command+args") }
    }

    fn each<T>(&self, forms: &[Form], one: fn(&Self, &Form) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        forms.iter().map(|form| one(self, form)).collect()
    }

    /// The forms that patterns and matchers share. `None` if this is not one of them.
    fn logic<T>(
        &self,
        form: &Form,
        inner: fn(&Self, &Form) -> Result<Logic<T>, Fault>,
    ) -> Result<Option<Logic<T>>, Fault> {
        let result = |form: &Form| match form.call() {
            Some(("cond" | "if" | "when" | "unless", _)) => inner(self, form),
            _ => effect(form).map(Logic::Effect),
        };
        let branch = |form: &Form| match &form.kind {
            Kind::List(parts) if let [test, then] = &parts[..] => {
                Ok(((test.symbol() != Some("else")).then(|| inner(self, test)).transpose()?, result(then)?))
            }
            _ => form.fault("expected a branch: (TEST EFFECT)"),
        };
        Ok(Some(match form.call() {
            Some(("and", parts @ [_, ..])) => Logic::All(self.each(parts, inner)?),
            Some(("or", parts @ [_, ..])) => Logic::Any(self.each(parts, inner)?),
            Some(("not", [part])) => Logic::Not(Box::new(inner(self, part)?)),
            Some(("cond", branches @ [_, ..])) => {
                Logic::Branches(branches.iter().map(branch).collect::<Result<_, _>>()?)
            }
            Some(("if" | "when", [test, then])) => Logic::Branches(vec![(Some(inner(self, test)?), result(then)?)]),
            Some(("if", [test, then, otherwise])) => {
                Logic::Branches(vec![(Some(inner(self, test)?), result(then)?), (None, result(otherwise)?)])
            }
            Some(("unless", [test, then])) => {
                Logic::Branches(vec![(Some(Logic::Not(Box::new(inner(self, test)?))), result(then)?)])
            }
            _ => return Ok(None),
        }))
    }

    fn pattern(&self, form: &Form) -> Result<Logic<Pattern>, Fault> {
        Ok(Logic::Test(match (&form.kind, form.call()) {
            (Kind::Text(text), _) if text == "~" || text.starts_with("~/") => {
                let spellings = [Pattern::Text(text.clone()), Pattern::AfterHome(text[1..].into())];
                return Ok(Logic::Any(spellings.map(Logic::Test).into()));
            }
            (Kind::Text(text), _) => Pattern::Text(text.clone()),
            (Kind::Symbol(name), _) if name == "*" => Pattern::Anything,
            (Kind::Symbol(name), _) => {
                return match self.definition(name) {
                    // A chain of definitions could double the work at each link.
                    Some(_) if self.is_defining => form.fault("a definition cannot use another"),
                    Some(defined) => Ok(Logic::Defined(defined)),
                    None => form.fault(format!("`{name}` is not defined; a string needs double quotes")),
                };
            }
            (_, Some(("regex", [source]))) if self.deferred.is_some() => {
                Pattern::Regex(Regex::known_to_be_valid(source.text()?))
            }
            (_, Some(("regex", [source]))) => {
                Pattern::Regex(Regex::new(source.text()?).or_else(|it| source.fault(format!("bad regex: {it}")))?)
            }
            (_, Some(("path", paths @ [_, ..]))) => {
                return Ok(Logic::Any(texts(paths)?.into_iter().map(Pattern::Path).map(Logic::Test).collect()));
            }
            (_, Some(("glob", paths @ [_, ..]))) => {
                return Ok(Logic::Any(texts(paths)?.into_iter().map(Pattern::Glob).map(Logic::Test).collect()));
            }
            (_, Some(("destructive-sql", []))) => Pattern::DestructiveSql(crate::guard::sql::SqlDialect::Standard),
            (_, Some(("destructive-sql", [dialect]))) if dialect.symbol() == Some(":mysql") => {
                Pattern::DestructiveSql(crate::guard::sql::SqlDialect::MySql)
            }
            (_, Some(("everything-in", [folder]))) => Pattern::EverythingIn(Box::new(self.pattern(folder)?)),
            (_, Some(("after", [prefix, rest]))) => Pattern::After(prefix.text()?, Box::new(self.pattern(rest)?)),
            _ => {
                let known = "regex path glob everything-in after destructive-sql or and not cond if when unless";
                return self.logic(form, Self::pattern)?.map_or_else(|| form.not_one_of("a pattern", known), Ok);
            }
        }))
    }

    fn operand(&self, form: &Form) -> Result<Operand, Fault> {
        let (pattern, quantifier) = match form.call() {
            Some((quantifier @ ("?" | "+" | "*"), [pattern])) => (pattern, quantifier),
            _ => (form, ""),
        };
        Ok(Operand {
            pattern: self.pattern(pattern)?,
            is_optional: matches!(quantifier, "?" | "*"),
            repeats: matches!(quantifier, "+" | "*"),
        })
    }

    fn matcher(&self, form: &Form) -> Result<Logic<Matcher>, Fault> {
        let anywhere = |parts| Ok(Logic::Test(Matcher::Anywhere(Logic::Any(self.each(parts, Self::pattern)?))));
        match form.call() {
            Some(("positional", parts)) => Ok(Logic::Test(Matcher::Positional(self.each(parts, Self::operand)?))),
            Some(("exact", parts)) => Ok(Logic::Test(Matcher::Exact(self.each(parts, Self::operand)?))),
            Some(("option", [names @ .., value])) if !names.is_empty() => {
                Ok(Logic::Test(Matcher::OptionValue(texts(names)?, self.pattern(value)?)))
            }
            Some(("input", [text])) => Ok(Logic::Test(Matcher::StandardInput(self.pattern(text)?))),
            Some(("cwd", [folder])) => Ok(Logic::Test(Matcher::WorkingDirectory(self.pattern(folder)?))),
            Some(("loses-work", spared)) => {
                Ok(Logic::Test(Matcher::LosesWork(Logic::Any(self.each(spared, Self::pattern)?))))
            }
            Some(("may-lose-work", [])) => Ok(Logic::Test(Matcher::MayLoseWork)),
            Some(("anywhere", parts @ [_, ..])) => anywhere(parts),
            Some(("forbidden", parts @ [_, ..])) => Ok(Logic::Not(Box::new(anywhere(parts)?))),
            _ => {
                let known = "positional exact anywhere forbidden option input cwd loses-work may-lose-work and or not cond if when unless";
                self.logic(form, Self::matcher)?.map_or_else(|| form.not_one_of("a matcher", known), Ok)
            }
        }
    }
}
