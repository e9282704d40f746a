//! Amounts and texts as answers give them.

use costgraph_engine::pricing::{ExactSum, Ratio};
use costgraph_model::number::{PLACES, round};
use costgraph_model::{Basis, Decimal, Dimension, Text, Unit};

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

/// A price converts sacks to metres one to one, but that says nothing of how much was bought.
pub(crate) fn in_unit(amount: Decimal, from: &Unit, to: &Unit) -> Option<Decimal> {
    let is_named = |unit: &Unit| !unit.symbol.is_empty();
    let has_count = [from, to].iter().any(|unit| unit.dimension == Dimension::Count);
    let is_alike = from.symbol.eq_ignore_ascii_case(&to.symbol);
    if has_count && !is_alike && is_named(from) && is_named(to) {
        return None;
    }
    Ratio::new(amount, from, Some(&Basis::new(1, to.clone()))).ok()?.of(Decimal::ONE).ok()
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
