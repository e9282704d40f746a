//! Drafts as records: those that differ are mended, new ones are added, and the rest is copied.

use costgraph_model::{Decimal, Unit};
use rustc_hash::FxHashMap;

use super::{Draft, Use, Writer};
use crate::bc3::book::{Concept, Line, Rank};
use crate::bc3::record::{self, trim};
use crate::bc3::rules::Nature;

/// The records whose first field is the code of a concept.
const ABOUT_A_CONCEPT: &str = "CDYTAFGJLOPQRX";

pub struct Splice {
    /// By record. An empty text removes it.
    pub replaced: FxHashMap<usize, String>,
    added: String,
    line_end: &'static str,
}

impl Splice {
    pub fn add(&mut self, record: String) {
        self.added.push_str(&record);
        self.added.push_str(self.line_end);
    }

    /// Puts `record` in the place of the first of `old`, or at the end, and removes the others.
    pub fn put(&mut self, old: &[usize], record: Option<String>) {
        self.replaced.extend(old.iter().map(|&at| (at, String::new())));
        match (old.first(), record) {
            (Some(&at), Some(record)) => _ = self.replaced.insert(at, record + self.line_end),
            (None, Some(record)) => self.add(record),
            (_, None) => {}
        }
    }
}

impl Writer<'_> {
    pub(super) fn splice(&mut self, header: String) -> String {
        let (book, drafts) = (self.book, std::mem::take(&mut self.drafts));
        let is_unix = book.records.first().is_some_and(|it| it.text.ends_with("|\n"));
        let line_end = if is_unix { "\n" } else { "\r\n" };
        let mut splice = Splice { replaced: FxHashMap::default(), added: header, line_end };
        self.mend_header(&mut splice);
        let mut about = vec![Vec::new(); book.concepts.len()];
        for (at, record) in book.records.iter().enumerate() {
            if record.kind().is_some_and(|kind| ABOUT_A_CONCEPT.contains(kind))
                && let Some(concept) = book.find(record.part(1, 0))
            {
                about[concept].push(at);
            }
        }
        // A measurement goes, unless its line claims it again.
        let lines = book.concepts.iter().flat_map(|concept| &concept.lines);
        lines.for_each(|line| splice.put(&line.measurements, None));
        for draft in &drafts {
            let records =
                draft.original.map(|at| std::mem::take(&mut about[at])).unwrap_or_default();
            self.concept(draft, &drafts, &records, &mut splice);
            for at in 0..draft.lines.len() {
                self.measurement(draft, at, &drafts, &mut splice);
            }
        }
        self.write_measures(&drafts, &mut splice);
        splice.put(&self.of_kind(&about.concat(), "CDYT"), None);
        // With neither a concept nor a header, it would not open as BC3.
        let has_header = book.records.iter().any(|it| it.kind() == Some('V'));
        if drafts.is_empty() && self.edited.is_some() && !has_header {
            splice.add("~V||FIEBDC-3/2016|costgraph|".to_owned());
        }
        self.drafts = drafts;

        let kept = book.records.iter().enumerate();
        let text: String =
            kept.map(|(at, it)| splice.replaced.get(&at).map_or(it.text, |it| it)).collect();
        if splice.added.is_empty() {
            return text;
        }
        let body = text.trim_end_matches(['\r', '\n', '\u{1a}']);
        [body, if body.is_empty() { "" } else { line_end }, &splice.added].concat()
    }

    fn of_kind(&self, records: &[usize], kinds: &str) -> Vec<usize> {
        let fits = |&at: &usize| self.book.records[at].kind().is_some_and(|it| kinds.contains(it));
        records.iter().copied().filter(fits).collect()
    }

    fn concept(&mut self, draft: &Draft, drafts: &[Draft], records: &[usize], splice: &mut Splice) {
        let (book, code) = (self.book, marked(draft));
        let original = draft.original.map(|at| &book.concepts[at]);
        if original.is_some_and(|it| it.code != draft.code || it.rank != draft.rank) {
            let renamed = |&at: &usize| (at, with_part(book.records[at].text, 1, 0, &code));
            splice.replaced.extend(records.iter().map(renamed));
        }
        let changes = self.changes(draft, original);
        for at in self.of_kind(records, "C").into_iter().filter(|_| !changes.is_empty()) {
            let text =
                splice.replaced.entry(at).or_insert_with(|| book.records[at].text.to_owned());
            *text = changed(text, &changes);
        }
        if self.of_kind(records, "C").is_empty() {
            splice.add(changed(&format!("~C|{code}|||||0|"), &changes));
        }
        if original.map(Concept::description).unwrap_or_default() != draft.description {
            let text = self.wording.paragraphs(&draft.description, splice.line_end);
            let record = (!text.is_empty()).then(|| format!("~T|{code}|{text}|"));
            splice.put(&self.of_kind(records, "T"), record);
        }
        let before = original.map_or(&[][..], |it| &it.lines);
        let is_same = |(line, before)| self.is_same(line, before, drafts);
        if draft.lines.len() != before.len() || !draft.lines.iter().zip(before).all(is_same) {
            let lines: String = draft.lines.iter().map(|line| self.written(line, drafts)).collect();
            let record = (!lines.is_empty()).then(|| format!("~D|{code}|{lines}|"));
            splice.put(&self.of_kind(records, "DY"), record);
        }
    }

    /// The fields of `~C` that are to change, by number.
    fn changes(&mut self, draft: &Draft, original: Option<&Concept<'_>>) -> Vec<(usize, String)> {
        let item = draft.node.and_then(|node| node.item());
        let (is_touched, mut changes) = (item.is_none_or(|it| !self.is_untouched(it)), Vec::new());
        let has_unit = !draft.unit.symbol.is_empty();
        if is_touched && has_unit && original.is_none_or(|it| Unit::from(it.unit) != draft.unit) {
            changes.push((2, self.wording.line(&draft.unit.symbol)));
        }
        if original.is_none_or(|it| it.name() != draft.name) {
            changes.push((3, self.wording.line(&draft.name)));
        }
        let stored = original.map(|it| record::number(it.price).map(Option::unwrap_or_default));
        let is_whole = item.is_none_or(|it| self.amounts.cost(it).is_complete());
        let is_due = original.is_none() || (is_whole && item.is_none_or(|it| self.is_reached(it)));
        if let Some(price) = draft.price.filter(|&price| is_due && stored != Some(Ok(price))) {
            changes.push((4, plain(price)));
        }
        let is_typed = is_touched && draft.nature == Nature::Simple && !draft.is_percentage();
        if is_typed && original.and_then(Concept::category) != draft.category {
            let kind =
                ["Labor", "Plant", "Material"].iter().position(|it| Some(*it) == draft.category);
            changes.push((6, kind.map_or(0, |at| at + 1).to_string()));
        }
        changes
    }

    pub(super) fn line_before(&self, line: &Use) -> Option<&Line<'_>> {
        line.original.map(|(concept, at)| &self.book.concepts[concept].lines[at])
    }

    fn is_same(&self, line: &Use, before: &Line<'_>, drafts: &[Draft]) -> bool {
        let was_here = self.line_before(line).is_some_and(|it| std::ptr::eq(it, before));
        was_here && self.keeps_code(line, drafts) && self.keeps_quantity(line)
    }

    pub(super) fn keeps_code(&self, line: &Use, drafts: &[Draft]) -> bool {
        let before = self.line_before(line).and_then(|it| self.book.find(it.code));
        line.concept.map(|at| &drafts[at]).is_none_or(|draft| {
            before.is_some_and(|at| {
                draft.original == Some(at) && self.book.concepts[at].code == draft.code
            })
        })
    }

    pub(super) fn keeps_quantity(&self, line: &Use) -> bool {
        let before = self.line_before(line).and_then(|it| it.quantities().ok());
        line.quantity.is_none() || line.quantity == before.map(|(_, quantity)| quantity)
    }

    /// The code of a line's concept.
    pub(super) fn code_of(&self, line: &Use, drafts: &[Draft]) -> String {
        match (self.line_before(line), line.concept) {
            (Some(before), _) if self.keeps_code(line, drafts) => before.code.to_owned(),
            (_, concept) => concept.map(|at| marked(&drafts[at])).unwrap_or_default(),
        }
    }

    fn written(&self, line: &Use, drafts: &[Draft]) -> String {
        let code = self.code_of(line, drafts);
        match self.line_before(line).filter(|_| self.keeps_quantity(line)) {
            Some(before) => format!("{code}\\{}\\{}\\", before.factor, before.amount),
            None => format!("{code}\\1\\{}\\", plain(line.quantity.unwrap_or(Decimal::ONE))),
        }
    }
}

pub fn marked(draft: &Draft) -> String {
    [&draft.code, Rank::mark(draft.rank)].concat()
}

pub fn plain(number: Decimal) -> String {
    number.normalize().to_string()
}

/// Of several prices, only the first is ours.
fn changed(record: &str, changes: &[(usize, String)]) -> String {
    changes.iter().fold(record.to_owned(), |record, (field, text)| match field {
        4 => with_part(&record, 4, 0, text),
        _ => with_field(&record, *field, text),
    })
}

/// A record with one field replaced, which is added if the record ends before it.
pub fn with_field(record: &str, number: usize, text: &str) -> String {
    let mut fields: Vec<_> = record.split('|').collect();
    if fields.len() <= number + 1 {
        let last = fields.pop().unwrap_or_default();
        let (open, tail) = last.split_at(last.trim_end().len());
        fields.push(trim(open));
        fields.resize(number + 1, "");
        fields.push(tail);
    }
    fields[number] = text;
    fields.join("|")
}

/// A record with one subfield replaced.
pub fn with_part(record: &str, field: usize, part: usize, text: &str) -> String {
    let mut parts: Vec<_> =
        trim(record.split('|').nth(field).unwrap_or_default()).split('\\').collect();
    parts.resize(parts.len().max(part + 1), "");
    parts[part] = text;
    with_field(record, field, &parts.join("\\"))
}
