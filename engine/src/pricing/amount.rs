//! An amount split into categories, before it is rounded.

use costgraph_model::limits::ORDINARY_BREADTH;
use costgraph_model::{Cost, Decimal, Fault, Text};

use super::exact::{self, ExactSum};

/// An amount split into categories, before it is rounded.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Amount {
    /// The part without a category.
    pub rest: Decimal,
    /// The other parts, sorted by name.
    pub categories: Vec<(Text, Decimal)>,
    /// What went into it.
    pub flags: Flags,
}

/// Facts about an amount that hold for everything computed from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    /// It leaves out something that is broken.
    pub incomplete: bool,
    /// A value without an amount counted as zero.
    pub unpriced: bool,
    /// It sums the item's children, or a category of them.
    pub from_children: bool,
    /// It counts once, whatever the item's own quantity.
    pub once: bool,
}

impl std::ops::BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Self) {
        self.incomplete |= other.incomplete;
        self.unpriced |= other.unpriced;
        self.from_children |= other.from_children;
    }
}

impl Amount {
    /// An amount without a category.
    #[inline]
    pub fn new(rest: Decimal, flags: Flags) -> Self {
        Self { rest, categories: Vec::new(), flags }
    }

    /// The parts of a cost.
    #[inline]
    pub fn of(cost: &Cost) -> Result<Self, Fault> {
        let total = cost.total().map_err(Fault::clone)?;
        let flags = Flags { incomplete: !cost.is_complete(), ..Flags::default() };
        if cost.categories().is_empty() {
            return Ok(Self::new(total, flags));
        }
        let negated = cost.categories().iter().map(|&(_, amount)| -amount);
        let rest = negated.chain([total]).collect::<ExactSum>().total()?;
        Ok(Self { rest, categories: cost.categories().to_vec(), flags })
    }

    /// The sum of the parts.
    #[inline]
    pub fn total(&self) -> Result<Decimal, Fault> {
        self.categories.iter().try_fold(self.rest, |sum, &(_, amount)| exact::add(sum, amount))
    }

    /// The whole amount under one label: the outermost label wins.
    pub(super) fn labelled(self, label: &Text) -> Result<Self, Fault> {
        let categories = vec![(label.clone(), self.total()?)];
        Ok(Self { rest: Decimal::ZERO, categories, flags: self.flags })
    }

    /// Changes each part.
    #[inline]
    pub(super) fn map(
        mut self,
        change: impl Fn(Decimal) -> Result<Decimal, Fault>,
    ) -> Result<Self, Fault> {
        self.rest = change(self.rest)?;
        for (_, amount) in &mut self.categories {
            *amount = change(*amount)?;
        }
        Ok(self)
    }

    /// Adds part to part. After the last of the terms, the sum must be [`Self::sorted`].
    pub(super) fn plus(mut self, other: Self) -> Result<Self, Fault> {
        self.rest = exact::add(self.rest, other.rest)?;
        self.flags |= other.flags;
        for (name, amount) in other.categories {
            // In a long sum, each new category would move all those after it.
            if self.categories.len() >= ORDINARY_BREADTH {
                self.categories.push((name, amount));
                continue;
            }
            match self.categories.binary_search_by(|(known, _)| known.cmp(&name)) {
                Ok(at) => self.categories[at].1 = exact::add(self.categories[at].1, amount)?,
                Err(at) => self.categories.insert(at, (name, amount)),
            }
        }
        Ok(self)
    }

    /// Puts the categories of a long sum in order, each once.
    #[inline]
    pub(super) fn sorted(mut self) -> Result<Self, Fault> {
        if self.categories.len() > ORDINARY_BREADTH {
            self.categories.sort_by(|left, right| left.0.cmp(&right.0));
            for (name, amount) in std::mem::take(&mut self.categories) {
                match self.categories.last_mut() {
                    Some((last, sum)) if *last == name => *sum = exact::add(*sum, amount)?,
                    _ => self.categories.push((name, amount)),
                }
            }
        }
        Ok(self)
    }

    /// Each category's part, and then the rest.
    pub fn parts(&self) -> impl Iterator<Item = (Option<&Text>, Decimal)> {
        let named = self.categories.iter().map(|(name, part)| (Some(name), *part));
        named.chain([(None, self.rest)])
    }

    /// The cost that these parts make, once they are rounded.
    #[inline]
    pub(super) fn into_cost(self) -> Result<Cost, Fault> {
        let total = match self.categories.as_slice() {
            [] => self.rest,
            parts => {
                parts.iter().map(|part| part.1).chain([self.rest]).collect::<ExactSum>().total()?
            }
        };
        Ok(Cost::new(total, self.categories, !self.flags.incomplete))
    }
}
