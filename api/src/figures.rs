//! Amounts and texts as answers give them.

use costgraph_engine::pricing::ExactSum;
use costgraph_model::number::{PLACES, round};
use costgraph_model::{Decimal, Text};

/// An amount as users see it: to ten places at most, without trailing zeros.
#[inline]
pub(crate) fn plain(amount: Decimal) -> Decimal {
    round(amount, PLACES).normalize()
}

pub(crate) fn text(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| text.to_owned())
}

pub(crate) fn owned(text: &Option<Text>) -> Option<String> {
    text.as_deref().map(str::to_owned)
}

pub(crate) fn less(
    whole: Option<Decimal>,
    parts: impl IntoIterator<Item = Decimal>,
) -> Option<Decimal> {
    let sum: ExactSum = parts.into_iter().map(|part| -part).chain([whole?]).collect();
    sum.total().ok().map(plain)
}

/// An exact sum, and whether it leaves out something that is broken.
#[derive(Clone, Copy, Default)]
pub(crate) struct Total {
    sum: ExactSum,
    pub incomplete: bool,
}

impl Total {
    pub fn add(&mut self, amount: Decimal, incomplete: bool) {
        self.sum.add(amount);
        self.incomplete |= incomplete;
    }

    pub fn merge(&mut self, other: Self) {
        self.sum.merge(other.sum);
        self.incomplete |= other.incomplete;
    }

    /// `None` if it is beyond exact arithmetic.
    pub fn amount(self) -> Option<Decimal> {
        self.sum.total().ok().map(plain)
    }

    pub fn is_complete(self) -> bool {
        !self.incomplete && self.amount().is_some()
    }
}
