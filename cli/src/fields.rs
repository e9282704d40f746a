//! The fields of the CSV that commands print.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io;

use costgraph::internal::guarded;
use costgraph::{Decimal, Measures};
use csv::ErrorKind;

use crate::text::safe;

/// The last columns of a document that has measures: one for each, and one for the incomplete.
pub struct MeasureFields(pub Vec<String>);

impl MeasureFields {
    pub fn header(&self, others: &[&str]) -> Vec<String> {
        let names = others.iter().copied().chain(self.0.iter().map(String::as_str));
        let last = self.0.first().map(|_| "incomplete_measures");
        names.chain(last).map(|it| inert(it).into_owned()).collect()
    }

    pub fn of(&self, measures: &Measures) -> Vec<String> {
        let incomplete = Some(&measures.incomplete).filter(|it| !it.is_empty());
        let incomplete = incomplete.and_then(|it| serde_json::to_string(it).ok());
        self.fields(|name| measures.total(name), incomplete.unwrap_or_default())
    }

    pub fn shares(&self, uncovered: &BTreeMap<String, Decimal>) -> Vec<String> {
        self.fields(|name| uncovered.get(name).copied(), String::new())
    }

    fn fields(&self, number: impl Fn(&str) -> Option<Decimal>, last: String) -> Vec<String> {
        let numbers =
            self.0.iter().map(|it| number(it).map(|it| it.to_string()).unwrap_or_default());
        numbers.chain(self.0.first().map(|_| inert(&last).into_owned())).collect()
    }
}

/// Safe text, with an apostrophe before anything that a spreadsheet would take for a formula.
pub fn inert(text: &str) -> Cow<'_, str> {
    match safe(text) {
        Cow::Borrowed(text) => guarded(text),
        Cow::Owned(text) => guarded(&text).into_owned().into(),
    }
}

/// The crate's own conversion hides the kind, by which a closed pipe is known.
pub fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => error.into(),
    }
}
