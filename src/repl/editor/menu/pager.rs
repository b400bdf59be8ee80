//! Lays candidates out in pages. Each page reads down its columns and then across.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Step;
use crate::base::show;
use crate::repl::editor::{Panel, Span, WindowSize};
use crate::repl::style::Role;

const GAP: usize = 2;
/// The room for descriptions that a long name may not take.
const LEAST_DESCRIPTION: usize = 20;

/// Text that is safe to show, measured once.
struct Label {
    text: String,
    width: usize,
}

impl Label {
    fn new(text: &str) -> Label {
        let text = show(text.as_bytes()).to_string();
        Label { width: text.width(), text }
    }

    /// With an ellipsis if it is wider than `most`.
    fn cut_to(&self, most: usize) -> String {
        if self.width <= most {
            return self.text.clone();
        }
        let mut used = 0;
        let fits = |character: &char| {
            used += character.width().unwrap_or(0);
            used < most
        };
        let mut text: String = self.text.chars().take_while(fits).collect();
        // A sequence, such as an emoji's, can be wider than its characters.
        while text.width() >= most && text.pop().is_some() {}
        text.extend((most > 0).then_some('…'));
        text
    }
}

pub struct Entry {
    name: Label,
    description: Option<Label>,
}

impl Entry {
    pub fn new(name: &str, description: Option<&str>) -> Entry {
        Entry { name: Label::new(name), description: description.filter(|it| !it.is_empty()).map(Label::new) }
    }
}

pub struct Grid {
    count: usize,
    columns: usize,
    /// Of a full page.
    rows: usize,
    name_width: usize,
    /// Without the parentheses.
    description_width: Option<usize>,
}

impl Grid {
    pub fn of(entries: &[&Entry], room: WindowSize) -> Grid {
        // The last column stays empty, since terminals differ over what writing there does.
        let width = room.columns.saturating_sub(1).max(1);
        let widest = entries.iter().filter_map(|entry| Some(entry.description.as_ref()?.width)).max();
        let reserved = widest.map_or(0, |it| (it.min(LEAST_DESCRIPTION) + GAP + 2).min(width / 3));
        let name_width = entries.iter().map(|entry| entry.name.width).max().unwrap_or(0).min(width - reserved);
        let description_width =
            widest.map(|it| it.min(width.saturating_sub(name_width + GAP + 2))).filter(|&width| width > 0);
        let cell = name_width + description_width.map_or(0, |width| GAP + width + 2);
        let (count, columns) = (entries.len(), ((width + GAP) / (cell + GAP)).max(1));
        let needed = count.div_ceil(columns);
        // Several pages need a row to say where this one is.
        let rows = if needed <= room.rows { needed } else { room.rows.saturating_sub(1) }.max(1);
        Grid { count, columns, rows, name_width, description_width }
    }

    /// The places on the page that has `place`, and the rows that they fill.
    fn page_of(&self, place: usize) -> (std::ops::Range<usize>, usize) {
        let size = self.rows * self.columns;
        let first = place - place % size;
        let places = first..self.count.min(first + size);
        let rows = places.len().div_ceil(self.columns);
        (places, rows)
    }

    /// Where a step leads from `place`.
    pub fn reach(&self, place: usize, step: Step) -> usize {
        let (page, rows) = self.page_of(place);
        let (row, last) = ((place - page.start) % rows, self.count - 1);
        let end_of_row = |first: usize| first + (page.end - 1 - first) / rows * rows;
        match step {
            Step::Next => (place + 1) % self.count,
            Step::Previous => place.checked_sub(1).unwrap_or(last),
            Step::Right if place + rows < page.end => place + rows,
            Step::Right if row + 1 < rows => page.start + row + 1,
            Step::Right => page.end % self.count,
            Step::Left if place >= page.start + rows => place - rows,
            Step::Left if row > 0 => end_of_row(place - 1),
            Step::Left => page.start.checked_sub(1).unwrap_or(last),
            Step::NextPage => (place + self.rows * self.columns).min(last),
            Step::PreviousPage => place.saturating_sub(self.rows * self.columns),
        }
    }

    /// Appends an entry, and gives the spaces that would fill its column.
    fn draw(&self, entry: &Entry, is_chosen: bool, row: &mut Vec<Span>) -> usize {
        let name = entry.name.cut_to(self.name_width);
        let mut unused = self.name_width - name.width();
        row.push(if is_chosen { Span::styled(Role::Selected, name) } else { Span::plain(name) });
        let Some(width) = self.description_width else { return unused };
        unused += GAP;
        let Some(description) = &entry.description else { return unused + width + 2 };
        let description = description.cut_to(width);
        row.extend([Span::plain(" ".repeat(unused)), Span::styled(Role::Faint, format!("({description})"))]);
        width - description.width()
    }
}

/// The page that has the choice, or else the first.
pub fn page(entries: &[&Entry], choice: Option<usize>, room: WindowSize) -> Panel {
    let grid = Grid::of(entries, room);
    let (places, height) = grid.page_of(choice.unwrap_or(0));
    let row = |first: usize| {
        let (mut spans, mut padding) = (Vec::new(), None);
        for place in (first..places.end).step_by(height) {
            spans.extend(padding.map(|unused| Span::plain(" ".repeat(unused + GAP))));
            padding = Some(grid.draw(entries[place], choice == Some(place), &mut spans));
        }
        spans
    };
    let mut rows: Vec<_> = places.clone().take(height).map(row).collect();
    if places.len() < entries.len() {
        let more = Some(entries.len() - places.end).filter(|&left| left > 0).map(|left| format!(" ({left} more)"));
        let note = format!("{}-{} of {}{}", places.start + 1, places.end, entries.len(), more.unwrap_or_default());
        rows.push(vec![Span::styled(Role::Faint, Label::new(&note).cut_to(room.columns.saturating_sub(1)))]);
    }
    rows.truncate(room.rows);
    Panel { rows }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(entries: &[Entry], choice: Option<usize>, columns: usize, rows: usize) -> Vec<String> {
        let panel = page(&entries.iter().collect::<Vec<_>>(), choice, WindowSize { columns, rows });
        panel.rows.iter().map(|row| row.iter().map(|span| span.text.as_str()).collect()).collect()
    }

    fn numbered(count: usize) -> Vec<Entry> {
        (0..count).map(|number| Entry::new(&format!("n{number:04}"), None)).collect()
    }

    #[test]
    fn the_page_follows_the_choice() {
        let entries = numbered(5000);
        assert_eq!(drawn(&entries, None, 26, 2), ["n0000  n0001  n0002", "1-3 of 5000 (4997 more)"]);
        assert_eq!(drawn(&entries, Some(7), 26, 3)[..2], ["n0006  n0008  n0010", "n0007  n0009  n0011"]);
        assert_eq!(drawn(&entries, Some(4999), 26, 3), ["n4998  n4999", "4999-5000 of 5000"]);
    }

    #[test]
    fn wide_and_control_characters_keep_the_columns_and_the_margin() {
        let entries = [Entry::new("日本語", Some("a long account")), Entry::new("a\x1b", Some("b\nc"))];
        assert_eq!(drawn(&entries, None, 20, 5), ["日本語  (a long a…)", "a\\x1b   (b\\nc)"]);
        for (columns, rows) in (0..40).flat_map(|columns| (0..4).map(move |rows| (columns, rows))) {
            let shown = drawn(&entries, Some(1), columns, rows);
            assert!(shown.len() <= rows && shown.iter().all(|row| row.width() <= columns.max(1)), "{shown:?}");
        }
        assert!(drawn(&[], None, 20, 5).is_empty());
    }

    #[test]
    fn sideways_steps_follow_the_rows() {
        let entries = numbered(11);
        let grid = Grid::of(&entries.iter().collect::<Vec<_>>(), WindowSize { columns: 26, rows: 3 });
        let walk =
            |step| std::iter::successors(Some(0), |&place| Some(grid.reach(place, step))).take(12).collect::<Vec<_>>();
        assert_eq!(walk(Step::Right), [0, 2, 4, 1, 3, 5, 6, 8, 10, 7, 9, 0]);
        assert_eq!(walk(Step::Left)[..5], [0, 10, 8, 6, 5]);
    }
}
