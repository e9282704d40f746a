//! What a row is, where `--rows` says so or a later total shows it.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::Skip;
use super::bill::{Draft, Shape, Sorter};
use super::line::{Entry, Line};
use super::words::fold;
use crate::ReadError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Override {
    /// It counts as it stands.
    Line,
    /// It adds up rows above.
    Total,
    /// The rows below stand under it.
    Heading,
    Ignore,
}

impl Override {
    const ALL: [Self; 4] = [Self::Line, Self::Total, Self::Heading, Self::Ignore];

    pub fn as_str(self) -> &'static str {
        match self {
            Self::Line => "line",
            Self::Total => "total",
            Self::Heading => "heading",
            Self::Ignore => "ignore",
        }
    }
}

/// Those of one sheet.
#[derive(Default)]
pub struct Overrides {
    pub asked: Vec<(RangeInclusive<u32>, Override)>,
    pub proven: FxHashMap<u32, Override>,
}

impl Overrides {
    /// Reads pairs such as `7`, `line` and `Roof:20-25`, `ignore`.
    pub fn of_sheet(sheet: Option<&str>, rows: &[(String, String)]) -> Result<Self, ReadError> {
        let mut overrides = Self::default();
        for (key, kind) in rows {
            let (named, numbers) =
                key.rsplit_once(':').map_or((None, &**key), |it| (Some(it.0), it.1));
            let (first, last) = numbers.split_once('-').unwrap_or((numbers, numbers));
            let range = first.trim().parse().ok().zip(last.trim().parse().ok());
            let forced =
                Override::ALL.into_iter().find(|it| it.as_str().eq_ignore_ascii_case(kind));
            let (Some((first, last)), Some(forced)) = (range, forced) else {
                return Err(ReadError::new(format!("row {key:?} cannot be read as {kind:?}"))
                    .with_hint(
                        "Write 7=line, 20-25=ignore or Roof:12=total. A row can also be a heading.",
                    ));
            };
            if named.zip(sheet).is_none_or(|(named, sheet)| fold(named) == fold(sheet)) {
                overrides.asked.push((first..=last, forced));
            }
        }
        Ok(overrides)
    }

    #[inline]
    pub fn of(&self, row: u32) -> Option<Override> {
        let asked = self.asked.iter().rfind(|it| it.0.contains(&row)).map(|it| it.1);
        asked.or_else(|| self.proven.get(&row).copied())
    }
}

/// What goes before a row or a column of this sheet in a flag, in a spelling that needs no quotes.
pub fn sheet_prefix(sheet: Option<&str>) -> String {
    sheet.map(|name| format!("{}:", fold(name).replace(' ', "-"))).unwrap_or_default()
}

impl Sorter<'_> {
    pub fn obey(&mut self, forced: Override, mut line: Line<'_>) {
        match forced {
            Override::Ignore => self.skip(line.row.number, Skip::Asked),
            Override::Total => self.close(&line, &fold(line.name), true),
            Override::Heading => {
                let draft = Draft { shape: Shape::Heading, ..self.draft(&line) };
                if line.code.is_empty() && self.nesting.depth(&line).is_none() {
                    self.hold_heading(draft);
                } else {
                    self.nest(draft, &line);
                }
            }
            Override::Line => {
                if line.has_percent() && line.money().is_some() {
                    line.prices.fill(Entry::Empty);
                    (line.quantity, line.unit) = (Entry::Empty, "");
                }
                if line.amount == Entry::Nil {
                    line.amount = Entry::Empty;
                }
                self.add(&line);
                self.bill.drafts.last_mut().into_iter().for_each(|it| it.shape = Shape::Measured);
            }
        }
    }
}
