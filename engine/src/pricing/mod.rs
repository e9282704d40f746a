//! The pricing rules, as pure functions of a program and of its operands' outputs.
//!
//! The queries, the diagnostics and explanations all go through these. A [`Pricer`] works in one
//! measure at a time, so money and carbon follow the same rules and cannot mix.

mod amount;
mod currency;
pub(crate) mod exact;
mod extension;
mod fold;
mod formula;
mod item;
mod markup;
mod modifiers;
mod output;
mod quantity;
mod sums;
mod value;

use std::collections::BTreeSet;

use costgraph_model::number::{PLACES, round};
use costgraph_model::{
    Cost, Date, Decimal, Dimension, ExchangeRate, Fault, ItemId, Owner, Rounding, SharedValueId,
    Text, Unit, Value,
};

pub use amount::{Amount, Flags};
pub use currency::Conversion;
pub use exact::ExactSum;
pub use extension::{Ratio, scaled};
pub use formula::Number;
pub use item::{Price, Term};
pub use output::{ItemOutput, Output, Rate, ValueOutput};
pub use quantity::Measured;
pub use sums::{CostSum, Resources};
pub use value::{Exclusion, Outcome};

use crate::key::Key;
use crate::program::{Range, bound, missing};

/// All that the rules read beyond a program. Inside a query, salsa tracks each call.
pub trait Inputs {
    /// The output of an operand.
    fn output(&self, key: Key) -> Option<&Output>;
    /// The sum of the children of `owner` that are not markups.
    fn base(&self, owner: Owner) -> Option<Cost> {
        self.output(Key::Base(owner)).map(Output::cost)
    }
    /// The siblings from `first` down to `last`, if they stand so.
    fn range(&self, first: ItemId, last: ItemId) -> Option<Range>;
    /// A shared value, for a parent to evaluate among its own children.
    fn shared_value(&self, id: SharedValueId) -> Option<&Value>;
    /// The day whose prices apply.
    fn valuation_date(&self) -> Option<Date>;
    /// The conditions that do not hold.
    fn conditions_off(&self) -> &BTreeSet<Text>;
    /// The estimate's currency, and the rates that lead to it.
    fn exchange(&self) -> (Option<&Text>, &[ExchangeRate]);
    /// The project's unit for a dimension.
    fn unit(&self, dimension: Dimension) -> Unit;
    /// Bill rounding.
    fn rounding(&self) -> Rounding;
}

/// Applies the rules in one measure.
#[derive(Clone, Copy)]
pub struct Pricer<'a> {
    inputs: &'a dyn Inputs,
    /// `None` is money.
    pub measure: Option<&'a Text>,
    /// Read once, since every line needs it.
    rounding: Rounding,
    /// An operand as it was before the wave moved it.
    earlier: Option<(Key, Option<&'a Output>)>,
}

static NOTHING: Cost = Cost::ZERO;

impl<'a> Pricer<'a> {
    #[inline]
    pub(crate) fn new(inputs: &'a dyn Inputs) -> Self {
        Self { inputs, measure: None, rounding: inputs.rounding(), earlier: None }
    }

    /// The same rules in another measure, or with `None` in money.
    #[inline]
    pub fn in_measure<'m>(&self, measure: Option<&'m Text>) -> Pricer<'m>
    where
        'a: 'm,
    {
        Pricer { measure, ..*self }
    }

    /// The same rules, with `output` in place of what `key` gives now.
    pub(crate) fn assuming(self, key: Key, output: Option<&'a Output>) -> Self {
        Self { earlier: Some((key, output)), ..self }
    }

    /// The output of `key`. Only what something in the estimate refers to is sure to have one.
    #[inline]
    pub fn output(&self, key: Key) -> Result<&'a Output, Fault> {
        let output = match self.earlier {
            Some((moved, output)) if moved == key => output,
            _ => self.inputs.output(key),
        };
        match output.ok_or_else(missing)? {
            Output::Broken(fault) => Err(fault.clone()),
            output => Ok(output),
        }
    }

    /// The output of an item that is referred to.
    #[inline]
    pub fn item_output(&self, item: ItemId) -> Result<&'a ItemOutput, Fault> {
        match self.output(Key::Item(item))? {
            Output::Item(output) => Ok(output),
            _ => Err(missing()),
        }
    }

    /// The rate in this measure of an item that is referred to, if it has the measure.
    pub fn rate_of(&self, item: ItemId) -> Result<Option<&'a Rate>, Fault> {
        let output = self.item_output(item)?;
        let Some(measure) = self.measure else { return Ok(Some(&output.money)) };
        output.money.price.as_ref().map_err(Fault::clone)?;
        let at = output.measures.binary_search_by(|(name, _)| name.cmp(measure));
        Ok(at.ok().map(|at| &output.measures[at].1))
    }

    /// What `cost` comes to in this measure: zero, if it lacks it.
    #[inline]
    pub fn part_of<'c>(&self, cost: &'c Cost) -> Result<&'c Cost, Fault> {
        let Some(measure) = self.measure else { return Ok(cost) };
        cost.total().map_err(Fault::clone)?;
        Ok(cost.measure(measure).unwrap_or(&NOTHING))
    }
}

#[inline]
fn round_to(number: Decimal, places: Option<u8>) -> Decimal {
    round(number, places.map_or(PLACES, |places| PLACES.min(places.into())))
}
