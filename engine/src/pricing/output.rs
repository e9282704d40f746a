//! What a program gives those that read it.

use std::borrow::Cow;
use std::sync::Arc;

use costgraph_model::{Basis, Cost, Fault, Text};

use super::{CostSum, Measured, Number, Outcome, Price, Pricer, Resources};
use crate::program::{ItemProgram, Program, missing};

/// The result of a program.
#[derive(Clone, Debug, PartialEq)]
pub enum Output {
    /// Of an item that something reads.
    Item(Arc<ItemOutput>),
    /// Of any other item, of a schedule, or of the base of markups.
    Cost(Cost),
    /// Of a shared value.
    Value(Arc<ValueOutput>),
    /// Of a shared quantity, a parameter, a selection, or an item's quantities.
    Quantity(Arc<Measured<'static>>),
    /// Of an item's work.
    Resources(Arc<Resources>),
    /// Of something that is on a cycle, missing or broken as a whole.
    Broken(Fault),
}

/// What an item gives to links, references and markups.
#[derive(Debug, PartialEq)]
pub struct ItemOutput {
    /// Its total.
    pub cost: Cost,
    /// Its rate in money.
    pub money: Rate,
    /// Its rate in each other measure, sorted by name.
    pub measures: Box<[(Text, Rate)]>,
    /// For a markup, the running total that includes it.
    pub running: Option<Cost>,
}

/// An item's price in one measure.
#[derive(Debug, PartialEq)]
pub struct Rate {
    /// Its values, for lines linked to it.
    pub price: Result<Price, Fault>,
    /// What one unit of its quantity comes to.
    pub per_unit: Result<Number, Fault>,
}

/// A shared value, evaluated without children.
#[derive(Debug, PartialEq)]
pub struct ValueOutput {
    /// What it comes to there.
    pub outcome: Outcome,
    /// The basis of the value that it stands for.
    pub basis: Option<Basis>,
    /// The measure that it names.
    pub measure: Option<Text>,
    /// It sums children somewhere, so each parent has to evaluate it again.
    pub reads_children: bool,
}

impl Output {
    /// What it adds to the section or the schedule that it counts in.
    #[inline]
    pub fn cost(&self) -> Cost {
        match self {
            Self::Item(item) => item.cost.clone(),
            Self::Cost(cost) => cost.clone(),
            Self::Value(_) | Self::Quantity(_) | Self::Resources(_) => Cost::ZERO,
            Self::Broken(fault) => Cost::broken(fault.clone()),
        }
    }

    /// Whether parents evaluate it for themselves, so that an equal output tells them nothing.
    pub(crate) fn reads_children(&self) -> bool {
        matches!(self, Self::Value(value) if value.reads_children)
    }
}

impl Pricer<'_> {
    /// Runs a program. An item's rates are worked out only if it `is_read`.
    pub(crate) fn run(
        &self,
        program: &Program<'_>,
        children: Option<&Cost>,
        is_read: bool,
    ) -> Output {
        let measured = |quantity: Result<Measured<'_>, Fault>| {
            quantity.map_or_else(Output::Broken, |it| Output::Quantity(it.into_owned().into()))
        };
        match program {
            Program::Item(item) if is_read => Output::Item(self.output_of(item, children).into()),
            Program::Item(item) => Output::Cost(self.cost(item, children)),
            Program::Quantities(all, rounding) => {
                let total = self.total_quantity(all, *rounding);
                measured(total.map(|it| it.unwrap_or_else(Measured::one)))
            }
            Program::Quantity(quantity) => measured(self.quantity(quantity)),
            Program::Selection(takeoff, unit) => {
                measured(takeoff.amount().ok_or_else(Fault::overflow).map(|amount| Measured {
                    amount,
                    unit: Cow::Borrowed(unit),
                    incomplete: false,
                }))
            }
            Program::Value(value) => Output::Value(self.value_output(value).into()),
            Program::Sum { borrowed, is_whole } => {
                let own = children.cloned().unwrap_or_default();
                if own.total().is_err() || program.only_adds_up() {
                    return Output::Cost(own);
                }
                let mut sum = CostSum::default();
                sum.incomplete = !is_whole;
                sum.add(&own);
                let cost = self.with_items(sum, borrowed);
                // As with money, a measure in which the children have no sum has none here.
                let measures = cost.measures().iter().map(|(name, part)| {
                    let broken = own.measure(name).filter(|it| it.total().is_err());
                    (name.clone(), broken.unwrap_or(part).clone())
                });
                let measures = measures.collect();
                Output::Cost(cost.with_measures(measures))
            }
            Program::Work { own: Some(own), .. } => Output::Resources(self.resource(*own)),
            Program::Work { assigned, .. } => Output::Resources(self.resources_of(assigned)),
            Program::Missing => Output::Broken(missing()),
        }
    }

    fn output_of(&self, item: &ItemProgram<'_>, children: Option<&Cost>) -> ItemOutput {
        let rate = |pricer: Pricer<'_>| {
            let price = pricer.price(item, children);
            let per_unit = price.as_ref().map_err(Fault::clone);
            Rate { per_unit: per_unit.and_then(|price| pricer.rate(item, price)), price }
        };
        let measures = self.measures(item, children).into_iter().map(|name| {
            let rate = rate(self.in_measure(Some(&name)));
            (name, rate)
        });
        let (money, measures) = (rate(*self), measures.collect::<Box<[_]>>());
        let prices = measures.iter().map(|(name, rate)| (name.clone(), &rate.price));
        let cost = self.cost_at(item, children, &money.price, prices);
        let running = item.markup.as_ref().map(|markup| self.running_after(markup, &cost));
        ItemOutput { cost, money, measures, running }
    }
}
