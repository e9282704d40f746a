//! Markups: lines that are worked out on their siblings.

use std::collections::BTreeSet;

use costgraph_model::{Cost, Fault, ModifierBasis, Rounding};

use super::extension::{rounded, scaled};
use super::{Amount, Number, Output, Price, Pricer, exact};
use crate::key::Key;
use crate::program::{MarkupProgram, missing};

impl Pricer<'_> {
    /// The amount that a markup takes its percentage of.
    pub fn marked_up(&self, markup: &MarkupProgram) -> Result<Number, Fault> {
        let sum = self.marked_up_sum(markup)?;
        let on = self.part_of(&sum)?;
        let total = on.total().map_err(Fault::clone)?;
        let category =
            markup.terms.of_category.as_ref().map(|name| on.category(name).unwrap_or_default());
        let incomplete = !on.is_complete() || !sum.is_complete();
        Ok(Number { amount: category.unwrap_or(total), incomplete })
    }

    /// The base or the running total that a markup is on, with all its categories and measures.
    pub fn marked_up_sum(&self, markup: &MarkupProgram) -> Result<Cost, Fault> {
        match markup.terms.on {
            ModifierBasis::Running => self.running_before(markup),
            _ => self.base(markup),
        }
    }

    /// The base and the markups above this one.
    pub fn running_before(&self, markup: &MarkupProgram) -> Result<Cost, Fault> {
        match markup.previous {
            Some(previous) => self.item_output(previous)?.running.clone().ok_or_else(missing),
            None => self.base(markup),
        }
    }

    pub(super) fn percentage(
        &self,
        markup: &MarkupProgram,
        percent: &Price,
        rounding: Rounding,
    ) -> Result<Cost, Fault> {
        let on = self.marked_up(markup)?;
        let mut amount = scaled(percent, None)?.map(|it| exact::percent_of(it, on.amount))?;
        amount.flags.incomplete |= on.incomplete;
        rounded(amount, None, rounding.amount)
    }

    /// The running total with this markup's `cost`, or without it and incomplete if it is broken.
    pub(super) fn running_after(&self, markup: &MarkupProgram, cost: &Cost) -> Cost {
        let before = match self.running_before(markup) {
            Ok(before) => before,
            Err(fault) => return Cost::broken(fault),
        };
        let sum = |before: Option<&Cost>, own: Option<&Cost>| {
            let mut sum = before.map(Amount::of).transpose()?.unwrap_or_default();
            sum.flags.incomplete |= !own.is_none_or(Cost::is_complete);
            let own = own.and_then(|own| Amount::of(own).ok());
            sum.plus(own.unwrap_or_default())?.sorted()?.into_cost()
        };
        let names = before.measures().iter().chain(cost.measures()).map(|it| &it.0);
        let measures = names.collect::<BTreeSet<_>>().into_iter().map(|name| {
            let sum = sum(before.measure(name), cost.measure(name));
            (name.clone(), sum.unwrap_or_else(Cost::broken))
        });
        sum(Some(&before), Some(cost))
            .unwrap_or_else(Cost::broken)
            .with_measures(measures.collect())
    }

    fn base(&self, markup: &MarkupProgram) -> Result<Cost, Fault> {
        let base = match self.earlier {
            Some((moved, output)) if moved == Key::Base(markup.owner) => output.map(Output::cost),
            _ => self.inputs.base(markup.owner),
        };
        base.ok_or_else(missing)
    }
}
