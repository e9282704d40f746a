//! BC3 (FIEBDC-3), the exchange format of Spanish-speaking estimators.
//!
//! A file is a list of records, gathered here into a book of concepts. Chapters become the
//! sections of a bill, and every other concept a rate that lines are linked to. The rounding that
//! the file asks for is put on the items, so that the engine arrives at the file's own figures.

mod book;
mod charset;
mod expression;
mod measurement;
mod measures;
mod read;
mod record;
mod rules;
mod write;

use std::collections::BTreeMap;

use costgraph_model::limits::Limit;
use costgraph_model::{Estimate, Id, IdSeed, ItemId, Limits, ParameterId};

pub use write::{Edited, Written, write};

use crate::{Progress, ReadError, Stage};
use book::Book;
use charset::Charset;
use measures::Measures;
use record::Record;
use rules::Rules;

/// An opened file, kept so that saving changes only the records concerned.
#[derive(Debug)]
pub struct Source {
    text: String,
    charset: Charset,
    /// By item.
    origins: Vec<Origin>,
    indirect_costs: Option<ParameterId>,
}

/// What an item stands for, as positions in the book. A chapter is both a concept and a line.
#[derive(Clone, Copy, Debug, Default)]
struct Origin {
    concept: Option<usize>,
    /// The concept that it is a line of, and which line.
    line: Option<(usize, usize)>,
    /// It is this item's rate with indirect costs, or a part of that.
    loads: Option<ItemId>,
}

impl Source {
    fn origin(&self, item: ItemId) -> Origin {
        self.origins.get(item.index()).copied().unwrap_or_default()
    }
}

/// Whether a file starts with a BC3 record.
pub fn is_bc3(bytes: &[u8]) -> bool {
    let mut visible = bytes.iter().take(256).filter(|byte| byte.is_ascii_graphic());
    matches!([(); 3].map(|()| visible.next()), [Some(b'~'), Some(_), Some(b'|')])
}

/// Reads a file.
///
/// # Errors
/// If it holds no concept, its `~K` record cannot be read, or it is past `limits`.
pub fn read(
    bytes: Vec<u8>,
    limits: &Limits,
    progress: &Progress,
) -> Result<(Estimate, Source), ReadError> {
    let (seed, size) = (IdSeed::of(&bytes), bytes.len() as u64);
    progress.report(Stage::Scanning, 0, size)?;
    let (text, charset) = Charset::decode(bytes)?;
    let book = Book::new(&text);
    progress.report(Stage::Scanning, size, size)?;
    if book.concepts.is_empty() && !book.records.iter().any(|it| it.kind() == Some('V')) {
        return Err(ReadError::new("it is not a BC3 file: it has no ~V and no ~C record")
            .with_hint("Export it again as FIEBDC-3, or give it the extension of its format."));
    }
    limits.check(Limit::REPEATED_TEXT, repeated_text(&book))?;
    let rules = Rules::new(&book.records)?;
    let read::Built { estimate, origins, indirect_costs } =
        read::build(&book, &rules, seed, progress)?;
    Ok((estimate, Source { text, charset, origins, indirect_costs }))
}

/// Each line takes the code of its parent, and the code and the name of its concept.
fn repeated_text(book: &Book<'_>) -> u64 {
    let words = |code| book.find(code).map(|at| &book.concepts[at]);
    let words = |code| words(code).map_or(0, |it| it.code.len() + it.summary.len());
    let lines =
        book.concepts.iter().flat_map(|parent| parent.lines.iter().map(move |it| (parent, it)));
    lines.map(|(parent, line)| (parent.code.len() + words(line.code)) as u64).sum()
}

/// What the file holds beyond the estimate, and another format therefore loses.
pub fn beyond_costs(source: &Source) -> Vec<String> {
    let mut counts = BTreeMap::<_, usize>::new();
    let records = record::split(&source.text);
    let measures = Measures::of(&Book::new(&source.text));
    let is_read = |record: &&Record<'_>| match record.kind() {
        Some('X') if measures::is_header(**record) => {
            record.rows(2).all(|[code, _, _]| measures.measure_of(code).is_some())
        }
        Some('X') => record.rows(2).all(|[code, _]| measures.measure_of(code).is_some()),
        kind => kind.is_some_and(|it| "VKCDYTMN".contains(it)),
    };
    for kind in records.iter().filter(|it| !is_read(it)).filter_map(|it| it.kind()) {
        *counts.entry(kind).or_default() += 1;
    }
    let kinds: Vec<_> = counts.iter().map(|(kind, count)| format!("{count} ~{kind}")).collect();
    let mut dropped = vec![
        "The BC3 file's synonyms, price dates, further price columns, and the overheads, profit \
         and tax of ~K are left out."
            .to_owned(),
    ];
    if !kinds.is_empty() {
        dropped.push(format!("BC3 records that hold no costs are left out: {}.", kinds.join(", ")));
    }
    dropped
}
