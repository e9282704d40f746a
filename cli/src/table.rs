//! Aligned tables. Rows are measured once and then written, so none need be kept.

use std::borrow::Cow;
use std::io::{self, Write};

use anstyle::Style;

use crate::output::page_width;
use crate::style::{FAINT, PLAIN, STRONG};
use crate::text::{first_line, safe, width};

const GAP: usize = 2;
/// Codes and units wider than this wrap, so that one odd row does not widen all the others.
const WIDEST_TEXT: usize = 36;
/// The wide column never shrinks below this. On a narrower page, codes and units wrap too.
const NARROWEST: usize = 20;

/// A column and its title. One in which no row has anything is left out.
#[derive(Clone, Copy)]
pub enum Column {
    /// Short text, such as codes.
    Text(&'static str),
    /// Text that takes what room the page has left, and wraps there.
    Wide(&'static str),
    /// Numbers, aligned on their points.
    Number(&'static str),
}

impl Column {
    /// Numbers under a title from the file, which is kept until the program ends.
    pub fn numbers(title: &str) -> Self {
        Self::Number(safe(title).into_owned().leak())
    }
}

/// One cell. Its text is made safe to print.
#[derive(Clone, Default)]
pub struct Cell<'a> {
    text: Cow<'a, str>,
    style: Style,
    indent: usize,
}

impl<'a> Cell<'a> {
    pub fn new(text: impl Into<Cow<'a, str>>) -> Self {
        let text = match text.into() {
            Cow::Borrowed(text) => safe(text),
            Cow::Owned(text) if crate::text::is_plain(&text) => text.into(),
            Cow::Owned(text) => safe(&text).into_owned().into(),
        };
        Self { text, ..Self::default() }
    }

    pub fn styled(self, style: Style) -> Self {
        Self { style, ..self }
    }

    /// Moves the text right by `columns`, on every line that it wraps to.
    pub fn indented(self, columns: usize) -> Self {
        Self { indent: columns, ..self }
    }

    /// The width of what follows the whole part of a number: its fraction, and any mark. A word
    /// among numbers has none.
    fn tail(&self) -> Option<usize> {
        let digits = || self.text.rfind(|it: char| it.is_ascii_digit()).map(|at| at + 1);
        self.text.find('.').or_else(digits).map(|at| width(&self.text[at..]))
    }
}

/// The widths of a table's columns.
pub struct Table {
    columns: Vec<Measured>,
}

struct Measured {
    column: Column,
    width: usize,
    /// The widest numbers' widths before the point, and from it on.
    head: usize,
    tail: usize,
    /// In a column that was narrowed, indentation must leave room for the text.
    deepest_indent: usize,
}

impl Table {
    pub fn new(columns: &[Column]) -> Self {
        Self { columns: columns.iter().map(|&column| Measured::new(column)).collect() }
    }

    /// Writes a whole table that is already in memory.
    pub fn print<'a>(
        out: &mut impl Write,
        columns: &[Column],
        rows: &[impl AsRef<[Cell<'a>]>],
    ) -> io::Result<()> {
        let mut table = Self::new(columns);
        rows.iter().for_each(|row| table.measure(row.as_ref()));
        table.fit();
        table.write_head(out)?;
        rows.iter().try_for_each(|row| table.write_row(out, row.as_ref()))
    }

    /// Makes room for a row.
    pub fn measure(&mut self, row: &[Cell<'_>]) {
        for (it, cell) in self.columns.iter_mut().zip(row).filter(|it| !it.1.text.is_empty()) {
            let wanted = cell.indent + width(&cell.text);
            if let Column::Number(_) = it.column
                && let Some(tail) = cell.tail()
            {
                (it.head, it.tail) = (it.head.max(wanted - tail), it.tail.max(tail));
            }
            it.width = it.width.max(wanted).max(it.head + it.tail);
        }
    }

    /// Fits the measured columns to the page.
    pub fn fit(&mut self) {
        for it in self.columns.iter_mut().filter(|it| it.width > 0) {
            it.width = match it.column {
                Column::Text(title) => it.width.min(WIDEST_TEXT).max(width(title)),
                Column::Wide(title) | Column::Number(title) => it.width.max(width(title)),
            };
        }
        self.narrow(NARROWEST, |column| matches!(column, Column::Wide(_)));
        self.narrow(NARROWEST / 2, |column| matches!(column, Column::Text(_)));
    }

    /// Takes what the page lacks from the columns that `may_give`, down to the width `least`.
    fn narrow(&mut self, least: usize, may_give: impl Fn(Column) -> bool) {
        let mut excess = self.width().saturating_sub(page_width());
        for it in self.columns.iter_mut().filter(|it| may_give(it.column)) {
            let cut = excess.min(it.width.saturating_sub(least));
            (it.width, excess) = (it.width - cut, excess - cut);
            if cut > 0 {
                it.deepest_indent = it.width - least / 2;
            }
        }
    }

    /// Writes the titles, and a rule under them.
    pub fn write_head(&self, out: &mut impl Write) -> io::Result<()> {
        let mut owed = 0;
        for it in self.shown() {
            let (title, before) = match it.column {
                Column::Text(title) | Column::Wide(title) => (title, 0),
                Column::Number(title) => (title, it.width - width(title)),
            };
            owed = put(out, owed + before, title, STRONG)? + it.width - before - width(title) + GAP;
        }
        writeln!(out)?;
        self.write_rule(out)
    }

    /// Writes a line across the table.
    pub fn write_rule(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "{FAINT}{}{FAINT:#}", "─".repeat(self.width()))
    }

    /// Writes a row, on more lines than one if its text wraps.
    pub fn write_row(&self, out: &mut impl Write, row: &[Cell<'_>]) -> io::Result<()> {
        let mut left: Vec<&str> = row.iter().map(|cell| &*cell.text).collect();
        loop {
            let mut owed = 0;
            for ((it, cell), left) in self.columns.iter().zip(row).zip(&mut left) {
                if it.width > 0 {
                    let (before, line) = it.take_line(cell, left);
                    let after = it.width.saturating_sub(before + width(line));
                    owed = put(out, owed + before, line, cell.style)? + after + GAP;
                }
            }
            out.write_all(b"\n")?;
            if self.columns.iter().zip(&left).all(|(it, left)| it.width == 0 || left.is_empty()) {
                return Ok(());
            }
        }
    }

    fn shown(&self) -> impl Iterator<Item = &Measured> {
        self.columns.iter().filter(|it| it.width > 0)
    }

    fn width(&self) -> usize {
        self.shown().map(|it| it.width + GAP).sum::<usize>().saturating_sub(GAP)
    }
}

impl Measured {
    fn new(column: Column) -> Self {
        Self { column, width: 0, head: 0, tail: 0, deepest_indent: usize::MAX }
    }

    /// Takes a cell's next line from `left`, and says how many spaces go before it.
    fn take_line<'a>(&self, cell: &Cell<'_>, left: &mut &'a str) -> (usize, &'a str) {
        if let Column::Number(_) = self.column {
            let line = std::mem::take(left);
            let end = self.width - self.tail + cell.tail().unwrap_or(self.tail);
            return (end.saturating_sub(width(line)), line);
        }
        let indent = cell.indent.min(self.deepest_indent);
        let (line, rest) = first_line(left, self.width.saturating_sub(indent));
        *left = rest;
        (indent, line)
    }
}

/// Writes `text` after `spaces`, and returns the spaces still owed. No line ends in a space.
fn put(out: &mut impl Write, spaces: usize, text: &str, style: Style) -> io::Result<usize> {
    const SPACES: [u8; 64] = [b' '; 64];
    if text.is_empty() {
        return Ok(spaces);
    }
    for start in (0..spaces).step_by(SPACES.len()) {
        out.write_all(&SPACES[..SPACES.len().min(spaces - start)])?;
    }
    match style {
        PLAIN => out.write_all(text.as_bytes())?,
        _ => write!(out, "{style}{text}{style:#}")?,
    }
    Ok(0)
}
