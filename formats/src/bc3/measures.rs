//! Measures other than money, which BC3 holds as technical information: `~X|CEM|eCO2\0.9\|`.
//!
//! A record without a concept declares each code, with a description and a unit. Carbon and energy
//! have codes of their own. Any other measure is written under a code that is also its unit.

use costgraph_model::Text;
use rustc_hash::{FxHashMap, FxHashSet};

use super::book::Book;
use super::record::Record;

/// Each with its code, its description and its unit.
pub const KNOWN: [(&str, [&str; 3]); 2] =
    [("kgCO2e", ["eCO2", "Emisión de CO2", "kg"]), ("MJ", ["ce", "Coste energético", "MJ"])];

/// One measure of one concept, as a record gives it.
pub struct Entry<'a> {
    pub measure: Text,
    pub amount: &'a str,
    /// Its record's position in the book.
    pub record: usize,
}

/// What the `~X` records of a file say of measures.
#[derive(Default)]
pub struct Measures<'a> {
    /// Every code that is declared, and its measure if it is one.
    pub codes: FxHashMap<&'a str, Option<Text>>,
    /// By concept.
    pub entries: FxHashMap<usize, Vec<Entry<'a>>>,
}

impl<'a> Measures<'a> {
    pub fn of(book: &Book<'a>) -> Self {
        let mut measures = Self::default();
        let records = || book.records.iter().enumerate().filter(|it| it.1.kind() == Some('X'));
        for (_, record) in records().filter(|it| is_header(*it.1)) {
            measures.codes.extend(record.rows(2).map(|[code, _, unit]| (code, named(code, unit))));
        }
        for (at, record) in records().filter(|it| !is_header(*it.1)) {
            let Some(concept) = book.find(record.part(1, 0)) else { continue };
            for [code, amount] in record.rows(2).filter(|row| !row[1].is_empty()) {
                if let Some(measure) = measures.measure_of(code) {
                    let entries = measures.entries.entry(concept).or_default();
                    entries.retain(|it| it.measure != measure);
                    entries.push(Entry { measure, amount, record: at });
                }
            }
        }
        measures
    }

    pub fn measure_of(&self, code: &str) -> Option<Text> {
        self.codes.get(code).cloned().unwrap_or_else(|| named(code, ""))
    }

    /// The concepts that have a measure somewhere in their decomposition. What they store in that
    /// measure is a copy of its sum.
    pub fn sums(&self, book: &Book<'_>) -> FxHashSet<(usize, Text)> {
        let mut users = FxHashMap::<usize, Vec<usize>>::default();
        for (at, concept) in book.concepts.iter().enumerate().filter(|_| !self.entries.is_empty()) {
            let children = concept.lines.iter().filter_map(|line| book.find(line.code));
            children.for_each(|child| users.entry(child).or_default().push(at));
        }
        let stored =
            self.entries.iter().flat_map(|(&at, all)| all.iter().map(move |it| (at, &it.measure)));
        let (mut waiting, mut sums) = (Vec::from_iter(stored), FxHashSet::default());
        while let Some((child, measure)) = waiting.pop() {
            let users = users.get(&child).into_iter().flatten();
            let new = users.filter(|&&user| sums.insert((user, measure.clone())));
            waiting.extend(new.map(|&user| (user, measure)));
        }
        sums
    }
}

pub fn is_header(record: Record<'_>) -> bool {
    record.kind() == Some('X') && record.field(1).is_empty()
}

fn named(code: &str, unit: &str) -> Option<Text> {
    let known = KNOWN.iter().find(|(_, [known, ..])| known.eq_ignore_ascii_case(code));
    match known {
        Some((measure, [.., usual])) if unit.is_empty() || unit.eq_ignore_ascii_case(usual) => {
            Some((*measure).into())
        }
        Some((measure, [.., usual])) => Some(measure.replacen(usual, unit, 1).into()),
        None => Text::non_empty(code).filter(|_| code == unit),
    }
}
