//! The parts that a change is split into.

use costgraph_engine::pricing::ExactSum;
use costgraph_model::{Decimal, Fault};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::figures::plain;

/// The parts of a change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Effects {
    /// The change of quantities, at the old rates.
    pub quantity: Decimal,
    /// The change of rates and lump sums, on the new quantities.
    pub rate: Decimal,
    /// New lines.
    pub added: Decimal,
    /// Lines that are gone.
    pub removed: Decimal,
    /// Lines that came from another schedule, or went to one.
    pub moved: Decimal,
    /// The change of markups.
    pub markups: Decimal,
    /// What parents make of their children: their own quantities, factors and prices.
    pub parents: Decimal,
    /// Lines that broke or were fixed, or whose old and new units cannot be compared.
    pub other: Decimal,
}

impl Effects {
    /// Each effect with the name of its field.
    pub fn parts(&self) -> impl Iterator<Item = (&'static str, Decimal)> + use<> {
        let names =
            ["quantity", "rate", "added", "removed", "moved", "markups", "parents", "other"];
        names.into_iter().zip({ *self }.slots().map(|slot| *slot))
    }

    /// The effects that `set` gives.
    pub(super) fn of(set: impl FnOnce(&mut Self)) -> Self {
        let mut effects = Self::default();
        set(&mut effects);
        effects.slots().into_iter().for_each(|slot| *slot = plain(*slot));
        effects
    }

    fn slots(&mut self) -> [&mut Decimal; 8] {
        let Self { quantity, rate, added, removed, moved, markups, parents, other } = self;
        [quantity, rate, added, removed, moved, markups, parents, other]
    }
}

/// Adds up effects without losing a digit.
#[derive(Clone, Copy, Default)]
pub(super) struct EffectSums([ExactSum; 8]);

impl EffectSums {
    pub fn add(&mut self, effects: &Effects) {
        self.0.iter_mut().zip(effects.parts()).for_each(|(sum, (_, amount))| sum.add(amount));
    }

    pub fn total(self) -> Result<Effects, Fault> {
        let mut effects = Effects::default();
        for (slot, sum) in effects.slots().into_iter().zip(self.0) {
            *slot = plain(sum.total()?);
        }
        Ok(effects)
    }
}

/// `after` less `before`, exactly.
pub(super) fn less(after: Decimal, before: Decimal) -> Result<Decimal, Fault> {
    ExactSum::from_iter([after, -before]).total().map(plain)
}
