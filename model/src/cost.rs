//! What an item or a schedule comes to.

use std::sync::Arc;

use rust_decimal::Decimal;

use crate::{Fault, Text};

/// What an item or a schedule comes to: a total with its categories, or a fault.
#[derive(Clone, Debug)]
pub struct Cost(Shape);

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    /// Complete and uncategorised, which needs no allocation.
    Plain(Digits),
    Detailed(Arc<Detail>),
    Broken(Fault),
}

/// A decimal without its padding, which leaves room for the tag: a cost takes 16 bytes.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(2))]
struct Digits {
    mantissa: [u32; 3],
    scale: u8,
    negative: bool,
}

impl Digits {
    #[inline]
    const fn new(number: Decimal) -> Self {
        let parts = number.unpack();
        Self {
            mantissa: [parts.lo, parts.mid, parts.hi],
            scale: parts.scale as u8,
            negative: parts.negative,
        }
    }

    #[inline]
    fn is_scaled_as(&self, other: &Self) -> bool {
        (self.scale, self.negative) == (other.scale, other.negative)
    }

    #[inline]
    fn get(self) -> Decimal {
        let [lo, mid, hi] = self.mantissa;
        Decimal::from_parts(lo, mid, hi, self.negative, self.scale.into())
    }
}

impl PartialEq for Digits {
    fn eq(&self, other: &Self) -> bool {
        self.get() == other.get()
    }
}

#[derive(Debug, PartialEq)]
struct Detail {
    total: Decimal,
    complete: bool,
    categories: Vec<(Text, Decimal)>,
    measures: Vec<(Text, Cost)>,
}

impl Cost {
    /// Nothing, and complete.
    pub const ZERO: Self = Self(Shape::Plain(Digits::new(Decimal::ZERO)));

    /// A total, of which `categories`, sorted by name, are a part.
    #[inline]
    pub fn new(total: Decimal, categories: Vec<(Text, Decimal)>, complete: bool) -> Self {
        if complete && categories.is_empty() {
            return total.into();
        }
        Self(Shape::Detailed(Arc::new(Detail {
            total,
            complete,
            categories,
            measures: Vec::new(),
        })))
    }

    /// Adds other measures to the money, sorted by name. A broken cost has none.
    #[must_use]
    pub fn with_measures(self, measures: Vec<(Text, Self)>) -> Self {
        match self.total() {
            Ok(total) if !measures.is_empty() => {
                let (complete, categories) = (self.is_complete(), self.categories().to_vec());
                Self(Shape::Detailed(Arc::new(Detail { total, complete, categories, measures })))
            }
            _ => self,
        }
    }

    /// What it comes to in each measure other than money, sorted by name.
    #[inline]
    pub fn measures(&self) -> &[(Text, Self)] {
        match &self.0 {
            Shape::Detailed(detail) => &detail.measures,
            Shape::Plain(_) | Shape::Broken(_) => &[],
        }
    }

    /// What it comes to in one measure, if anything has that measure.
    pub fn measure(&self, name: &str) -> Option<&Self> {
        let measures = self.measures();
        Some(&measures[measures.binary_search_by(|it| it.0.as_str().cmp(name)).ok()?].1)
    }

    /// No amount, because of `fault`.
    pub fn broken(fault: Fault) -> Self {
        Self(Shape::Broken(fault))
    }

    /// The total, if it is complete and has no categories.
    #[inline]
    pub fn plain(&self) -> Option<Decimal> {
        if let Shape::Plain(total) = self.0 { Some(total.get()) } else { None }
    }

    /// The total, or why there is none.
    #[inline]
    pub fn total(&self) -> Result<Decimal, &Fault> {
        match &self.0 {
            Shape::Plain(total) => Ok(total.get()),
            Shape::Detailed(detail) => Ok(detail.total),
            Shape::Broken(fault) => Err(fault),
        }
    }

    /// False if the total is missing, or leaves out something that is broken.
    #[inline]
    pub fn is_complete(&self) -> bool {
        match &self.0 {
            Shape::Plain(_) => true,
            Shape::Detailed(detail) => detail.complete,
            Shape::Broken(_) => false,
        }
    }

    /// Whether the money is complete, and so is each other measure.
    #[doc(hidden)]
    pub fn is_complete_in_all(&self) -> bool {
        self.is_complete() && self.measures().iter().all(|(_, part)| part.is_complete())
    }

    /// The parts of the total that have a category, sorted by name.
    #[inline]
    pub fn categories(&self) -> &[(Text, Decimal)] {
        match &self.0 {
            Shape::Detailed(detail) => &detail.categories,
            Shape::Plain(_) | Shape::Broken(_) => &[],
        }
    }

    /// The part of the total in one category, if anything has that category.
    pub fn category(&self, name: &str) -> Option<Decimal> {
        let categories = self.categories();
        let at = categories.binary_search_by(|(known, _)| known.as_str().cmp(name)).ok()?;
        Some(categories[at].1)
    }
}

impl From<Decimal> for Cost {
    #[inline]
    fn from(total: Decimal) -> Self {
        Self(Shape::Plain(Digits::new(total)))
    }
}

impl PartialEq for Cost {
    /// Spelt out, so that the common case is inlined.
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Shape::Plain(left), Shape::Plain(right)) if left.is_scaled_as(right) => {
                ({ left.mantissa }) == ({ right.mantissa })
            }
            (left, right) => left == right,
        }
    }
}

impl Default for Cost {
    fn default() -> Self {
        Self::ZERO
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cost_is_no_larger_than_a_decimal() {
        assert_eq!(size_of::<super::Cost>(), 16);
    }
}
