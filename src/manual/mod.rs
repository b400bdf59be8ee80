//! The options that a manual page lists, in man(7) or mdoc(7). No I/O.
//!
//! It is one pass that follows no definition and no condition, so its time is in proportion to the page.

mod mdoc;
mod roff;

use std::collections::HashSet;

pub const LARGEST_PAGE: usize = 4 << 20;
const MOST_OPTIONS: usize = 10_000;
const LONGEST_LINE: usize = 2000;
/// In bytes, for a tag and for the start of a description.
const LONGEST_TEXT: usize = 400;
const LONGEST_COMMAND: usize = 40;
/// In characters.
pub const LONGEST_DESCRIPTION: usize = 120;

#[derive(Debug, PartialEq)]
pub struct DocumentedOption {
    /// It ends in `=` if a value must follow one.
    pub name: String,
    pub description: String,
}

/// What the next text is.
#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    #[default]
    Elsewhere,
    Tag,
    /// A paragraph, which turns out to be a tag if indented text follows.
    Paragraph,
    /// Between `Xo` and `Xc`.
    ExtendedTag,
    Description,
}

#[derive(Default)]
struct Reader {
    place: Place,
    text: String,
    /// Tags in a row share the description that follows them.
    undescribed: Vec<String>,
    command: String,
    seen: HashSet<String>,
    options: Vec<DocumentedOption>,
}

/// The page that this one only stands for, relative to the top of the manual.
pub fn link(page: &str) -> Option<&str> {
    let is_comment = |line: &str| line.is_empty() || line.starts_with(".\\\"") || line.starts_with("'\\\"");
    page.lines().find(|line| !is_comment(line))?.strip_prefix(".so ").map(str::trim)
}

pub fn options(page: &str) -> Vec<DocumentedOption> {
    let mut reader = Reader::default();
    let mut lines = page[..page.floor_char_boundary(LARGEST_PAGE)].lines();
    while let Some(line) = lines.next().filter(|_| reader.options.len() < MOST_OPTIONS) {
        let mut line = line.to_owned();
        while line.ends_with('\\') && line.len() < LONGEST_LINE {
            line.pop();
            line.push_str(lines.next().unwrap_or_default());
        }
        let line = &line[..line.floor_char_boundary(LONGEST_LINE)];
        // Of a condition's two branches, the second is as good as the first.
        let line = line.strip_prefix(".el ").unwrap_or(line);
        let goes_on = line.ends_with("\\c");
        match line.strip_prefix(['.', '\'']).map(roff::arguments) {
            Some(words) if matches!(words.first().map(String::as_str), Some("de" | "de1" | "am" | "ig")) => {
                lines.find(|line| line.starts_with(".."));
            }
            Some(words) => reader.request(&words, goes_on),
            None if line.is_empty() => reader.paragraph(),
            None if reader.place == Place::Tag => reader.add(&plain_tag(line), goes_on),
            None => reader.add(&roff::plain(line), goes_on),
        }
    }
    reader.start(Place::Elsewhere);
    reader.describe("");
    reader.options
}

impl Reader {
    fn request(&mut self, words: &[String], goes_on: bool) {
        let Some((name, arguments)) = words.split_first() else { return };
        match name.as_str() {
            "SH" | "SS" | "Sh" | "Ss" | "El" => {
                self.start(Place::Elsewhere);
                self.describe("");
                self.place = Place::Paragraph;
            }
            "TP" | "TQ" => self.start(Place::Tag),
            "IP" if arguments.first().is_some_and(|tag| !tag.is_empty()) => {
                self.start(Place::Tag);
                self.add(&plain_tag(&arguments[0]), false);
            }
            "IP" | "RS" if self.place == Place::Paragraph => self.end_tag(),
            "It" => {
                self.start(if arguments.iter().any(|it| it == "Xo") { Place::ExtendedTag } else { Place::Tag });
                self.add(&mdoc::text(arguments, &self.command), false);
            }
            "Xc" if self.place == Place::ExtendedTag => self.end_tag(),
            "HP" => self.start(Place::Paragraph),
            "PP" | "P" | "LP" | "sp" | "Pp" => self.paragraph(),
            "B" | "I" | "SM" | "SB" => self.add(&roff::plain(&arguments.join(" ")), goes_on),
            "BR" | "BI" | "IB" | "IR" | "RB" | "RI" => self.add(&roff::plain(&arguments.concat()), goes_on),
            "Nm" if self.command.is_empty() => {
                self.command = arguments.iter().take(1).flat_map(|it| it.chars()).take(LONGEST_COMMAND).collect();
            }
            name if mdoc::is_text_macro(name) => self.add(&mdoc::text(words, &self.command), false),
            _ => {}
        }
    }

    fn paragraph(&mut self) {
        let awaits_description =
            self.place == Place::Description && self.text.is_empty() && !self.undescribed.is_empty();
        if !awaits_description {
            self.start(Place::Paragraph);
        }
    }

    fn add(&mut self, text: &str, goes_on: bool) {
        if text.trim().is_empty() {
            return;
        }
        if self.text.len() < LONGEST_TEXT {
            self.text.push_str(&text[..text.floor_char_boundary(LONGEST_TEXT)]);
            self.text.extend((!goes_on).then_some(' '));
        }
        if self.place == Place::Tag && !goes_on {
            self.end_tag();
        }
    }

    fn end_tag(&mut self) {
        let names = names_in(&std::mem::take(&mut self.text));
        if self.undescribed.len() < MOST_OPTIONS {
            self.undescribed.extend(names);
        }
        self.place = Place::Description;
    }

    fn start(&mut self, place: Place) {
        let text = std::mem::take(&mut self.text);
        if self.place == Place::Description && !text.is_empty() {
            self.describe(&first_sentence(&text));
        }
        self.place = place;
    }

    fn describe(&mut self, description: &str) {
        for name in self.undescribed.drain(..) {
            if self.seen.insert(name.trim_end_matches('=').into()) {
                self.options.push(DocumentedOption { name, description: description.into() });
            }
        }
    }
}

/// Only italics set the argument apart in a tag such as `-p\fIpattern`.
fn plain_tag(tag: &str) -> String {
    tag.split("\\fI").map(roff::plain).fold(String::new(), |text, piece| {
        let gap = if text.ends_with(char::is_alphanumeric) { " " } else { "" };
        text + gap + &piece
    })
}

/// The options in a tag such as `-w, --width=COLS` or `--[no-]verify`.
fn names_in(tag: &str) -> Vec<String> {
    let mut names = Vec::new();
    if !tag.trim_start().starts_with('-') {
        return names;
    }
    for word in tag.split([' ', ',', '|']).filter(|word| word.starts_with('-')) {
        let forms = match word.split_once("[no-]") {
            Some((dashes, rest)) => vec![format!("{dashes}{rest}"), format!("{dashes}no-{rest}")],
            None => vec![word.to_owned()],
        };
        for form in forms {
            let is_in_name = |it: char| it.is_ascii_alphanumeric() || "-_+.#?@".contains(it);
            let (name, rest) = form.split_at(form.find(|it| !is_in_name(it)).unwrap_or(form.len()));
            let name = name.trim_end_matches('.');
            if !name.trim_start_matches('-').is_empty() {
                names.push(format!("{name}{}", if rest.starts_with('=') { "=" } else { "" }));
            }
        }
    }
    names
}

fn first_sentence(text: &str) -> String {
    let mut words = Vec::new();
    for word in text.split_whitespace() {
        words.push(word);
        if word.ends_with('.') && !word.ends_with("..") && !word.ends_with("e.g.") && !word.ends_with("i.e.") {
            break;
        }
    }
    let sentence = words.join(" ");
    let sentence = sentence.trim_end_matches(['.', ':']);
    if sentence.chars().count() <= LONGEST_DESCRIPTION {
        return sentence.into();
    }
    sentence.chars().take(LONGEST_DESCRIPTION - 3).chain("...".chars()).collect()
}

#[test]
fn reads_each_way_of_listing_options() {
    let cases = [
        (
            ".TP\n\\fB\\-w\\fR, \\fB\\-\\-wide\\fR=\\fI\\,N\\/\\fR\nuse N cells. Or more.",
            "-w use N cells|--wide= use N cells",
        ),
        (".TP\n.BR \\-a \", \" \\-\\^\\-all [=WHEN]\nShow\n.I all\nof it", "-a Show all of it|--all Show all of it"),
        (".TP\n.B \\-a\n.TQ\n.B \\-b\nBoth.\n.TP\nword\nNo option.", "-a Both|-b Both"),
        (
            ".PP\n\\-\\-[no\\-]check\n.RS 4\nChecks\\&.\n.RE\n.PP\n\\-x is prose.\n.PP",
            "--check Checks|--no-check Checks",
        ),
        (".IP \"\\fB\\-name\\fR \\fIglob\\fR\" 4\n.IX Item \"-name\"\nIt\\(aqs \x1b named", "-name It's named"),
        (".IP \\-p\\fIword\\fP\nSeek", "-p Seek"),
        (".de X\n.TP\n\\-z\n..\n.HP\n\\-e script\n.IP\nadd it", "-e add it"),
        (
            ".Nm tool\n.It Fl v , Fl Fl loud\nMakes\n.Nm\nsay\n.Dq hi .\n.El",
            "-v Makes tool say \"hi\"|--loud Makes tool say \"hi\"",
        ),
        (".It Fl L Xo\n.Ar port\n.Xc\nSee\n.Xr far 1 .\n.It Fl -to Ns = Ns Ar x\nAim", "-L See far(1)|--to= Aim"),
    ];
    for (page, expected) in cases {
        let found: Vec<_> = options(page).iter().map(|it| format!("{} {}", it.name, it.description)).collect();
        assert_eq!(found.join("|"), expected);
    }
}
