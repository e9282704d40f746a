//! Writes an estimate: first as drafts of concepts, and then those as records.
//!
//! An opened file keeps every record that the drafts agree with. A new file is the same work
//! done on an empty one.

mod concepts;
mod extras;
mod header;
mod lines;
mod losses;
mod measures;
mod sheet;
mod splice;
mod text;

use costgraph_model::{
    Amounts, Baseline, Decimal, Estimate, ItemId, Owner, ScheduleId, Text, Unit,
};
use rustc_hash::FxHashMap;

use super::book::{Book, Rank};
use super::charset::Charset;
use super::rules::{Nature, Rules};
use super::{Origin, Source};
use crate::ReadError;
use losses::Losses;
use text::Wording;

/// An opened file, and what has happened to its estimate since.
#[derive(Clone, Copy)]
pub struct Edited<'a> {
    /// The file.
    pub source: &'a Source,
    /// What edits have changed.
    pub baseline: &'a Baseline<'a>,
    /// Whether an item's amount may have moved, so that its stored price is to be renewed.
    pub reached: &'a dyn Fn(ItemId) -> bool,
}

/// A file, and what it could not hold.
#[derive(Debug)]
pub struct Written {
    /// The file.
    pub bytes: Vec<u8>,
    /// One sentence for each kind of thing.
    pub dropped: Vec<String>,
}

/// A concept as it is to be written.
struct Draft {
    code: String,
    rank: Rank,
    nature: Nature,
    unit: Unit,
    name: String,
    description: String,
    price: Option<Decimal>,
    category: Option<&'static str>,
    /// What one unit comes to in the measures other than money.
    measures: Vec<(Text, Decimal)>,
    lines: Vec<Use>,
    /// What it is made from.
    node: Option<Owner>,
    /// The concept of the opened file that it replaces.
    original: Option<usize>,
    /// For a chapter, its position under each of those above it.
    path: Option<Vec<usize>>,
}

/// A line of a draft.
#[derive(Clone, Copy, Default)]
struct Use {
    /// A draft. Without one, the code of the original line stays.
    concept: Option<usize>,
    /// Without one, the factor and the yield of the original line stay.
    quantity: Option<Decimal>,
    /// The concept and the line of the opened file that it was.
    original: Option<(usize, usize)>,
    /// The item whose quantities are its measurement.
    measured: Option<ItemId>,
}

struct Writer<'a> {
    estimate: &'a Estimate,
    amounts: &'a dyn Amounts,
    edited: Option<Edited<'a>>,
    book: &'a Book<'a>,
    rules: Rules,
    drafts: Vec<Draft>,
    by_node: FxHashMap<Owner, usize>,
    parts: FxHashMap<ScheduleId, Vec<ScheduleId>>,
    /// The drafts made for markups, by code and name, so that like markups share one.
    percentages: FxHashMap<(String, String), usize>,
    wording: Wording<'a>,
    losses: Losses,
}

/// Writes the first priced schedule and the schedules of rates.
///
/// # Errors
/// None that a file which was opened can cause: its header is read again.
pub fn write(
    estimate: &Estimate,
    amounts: &dyn Amounts,
    edited: Option<Edited<'_>>,
) -> Result<Written, ReadError> {
    let (text, charset) =
        edited.map_or(("", Charset::Ansi), |it| (&it.source.text, it.source.charset));
    let encoder = charset.encoder();
    if edited.is_some_and(|it| it.baseline.is_empty() && !estimate.items.ids().any(it.reached)) {
        return Ok(Written { bytes: encoder.encode(text), dropped: Vec::new() });
    }
    let book = Book::new(text);
    let mut writer = Writer {
        estimate,
        amounts,
        edited,
        book: &book,
        rules: Rules::new(&book.records)?,
        drafts: Vec::new(),
        by_node: FxHashMap::default(),
        parts: estimate.parts_of_schedules(),
        percentages: FxHashMap::default(),
        wording: Wording::new(&book, &encoder),
        losses: Losses::default(),
    };
    writer.declare_concepts();
    let header = writer.settle_rules()?;
    (0..writer.drafts.len()).for_each(|draft| writer.fill_lines(draft));
    let text = writer.splice(header);
    Ok(Written { bytes: encoder.encode(&text), dropped: writer.dropped() })
}

impl Writer<'_> {
    fn origin(&self, item: ItemId) -> Origin {
        self.edited.map(|it| it.source.origin(item)).unwrap_or_default()
    }

    /// Whether the item itself is as the opened file had it.
    fn is_untouched(&self, item: ItemId) -> bool {
        self.edited.is_some_and(|it| !it.baseline.items.contains_key(&item))
    }

    fn is_reached(&self, item: ItemId) -> bool {
        self.edited.is_none_or(|it| (it.reached)(item))
    }

    /// The item as the opened file had it.
    fn before(&self, item: ItemId) -> Option<&costgraph_model::Item> {
        let changed = self.edited?.baseline.items.get(&item);
        changed.copied().unwrap_or_else(|| self.estimate.items.get(item))
    }
}

impl Draft {
    fn new(code: String, name: &str, price: Option<Decimal>) -> Self {
        Self {
            code,
            rank: Rank::Plain,
            nature: Nature::Simple,
            unit: Unit::default(),
            name: name.to_owned(),
            description: String::new(),
            price,
            category: None,
            measures: Vec::new(),
            lines: Vec::new(),
            node: None,
            original: None,
            path: None,
        }
    }

    fn is_percentage(&self) -> bool {
        self.rank == Rank::Plain && super::record::mask(&self.code).is_some()
    }
}
