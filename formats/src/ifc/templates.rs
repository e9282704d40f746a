//! Reads a record that differs from a recent one only in its amount, without splitting it.

use std::sync::Arc;

use costgraph_model::{Decimal, number};

use crate::step::{Attribute, Record, equal};

/// A record that fits none is compared with each.
const MOST_TEMPLATES: usize = 8;

/// After this many uses, a template takes its own copy of the terms. Cores that count the owners of
/// one copy spend their time waiting for each other.
const BUSY: u32 = 256;

/// The text around a record's amount, and the terms that it means.
struct Template<'a, T> {
    around: [&'a [u8]; 2],
    terms: Arc<T>,
    uses: u32,
}

/// The latest templates of one batch.
pub(super) struct Templates<'a, T> {
    latest: Vec<Template<'a, T>>,
    added: usize,
}

impl<'a, T: Clone> Templates<'a, T> {
    pub fn new() -> Self {
        Self { latest: Vec::new(), added: 0 }
    }

    /// Has records that differ from `record` only in the digits of `amount` read as on `terms`.
    pub fn add(&mut self, record: Record<'a>, amount: Attribute<'a>, terms: &Arc<T>) {
        let Some(around) = record.around(amount) else { return };
        let template = Template { around, terms: terms.clone(), uses: 0 };
        match self.latest.get_mut(self.added % MOST_TEMPLATES) {
            Some(oldest) => *oldest = template,
            None => self.latest.push(template),
        }
        self.added += 1;
    }

    /// The amount and the terms of a record that fits a template.
    #[inline]
    pub fn read(&mut self, record: Record<'_>) -> Option<(Decimal, Arc<T>)> {
        let text = record.body()?;
        let (digits, template) = self.latest.iter_mut().find_map(|template| {
            let [before, after] = template.around;
            let (start, rest) = text.split_at_checked(before.len())?;
            let (digits, end) = rest.split_at(rest.len().checked_sub(after.len())?);
            (equal(start, before) && equal(end, after)).then_some((digits, template))
        })?;
        let amount = number::parse(digits).ok()?;
        template.uses += 1;
        if template.uses == BUSY {
            template.terms = Arc::new(T::clone(&template.terms));
        }
        Some((amount, template.terms.clone()))
    }
}
