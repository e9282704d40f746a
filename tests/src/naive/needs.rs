//! What each thing is worked out from. It is read off the text, whatever applies today.

use std::iter::successors;

use costgraph_model::formula::{Step, Target};
use costgraph_model::{Estimate, Formula, ItemId, Owner, Quantity, Ref, ScheduleId, Value};

use super::{Outcome, Thing, is_markup, work};

/// Adds what `thing` needs to `found`.
pub fn of(estimate: &Estimate, thing: Thing, found: &mut Vec<Thing>) {
    let mut needs = Needs { estimate, found };
    match thing {
        Thing::Total(id) => needs.item(id),
        Thing::Price(id) => needs.found.push(Thing::Total(id)),
        Thing::Measure(id) => {
            let quantities = estimate.items.get(id).into_iter().flat_map(|it| &it.quantities);
            quantities.for_each(|quantity| needs.quantity(quantity));
        }
        Thing::Work(id) => {
            needs.found.extend(work::needed(estimate, id).into_iter().map(Thing::Work));
            needs.found.extend(work::counts(estimate, id).then_some(Thing::Total(id)));
        }
        Thing::Parameter(id) => {
            estimate.parameters.get(id).iter().for_each(|it| needs.quantity(&it.quantity));
        }
        Thing::Value(id) => {
            estimate.shared_values.get(id).iter().for_each(|it| needs.value(&it.content));
        }
        Thing::Quantity(id) => {
            estimate.shared_quantities.get(id).iter().for_each(|it| needs.quantity(&it.content));
        }
        Thing::Base(owner) => {
            let lines = estimate.outline.children(owner).filter(|&it| !is_markup(estimate, it));
            needs.found.extend(lines.map(Thing::Total));
        }
        Thing::Schedule(id) => {
            needs.children(id.into());
            let borrowed = estimate.schedules.get(id).into_iter().flat_map(|it| &it.borrowed);
            needs.found.extend(borrowed.copied().map(Thing::Total));
            needs.found.extend(parts_of(estimate, id).map(Thing::Schedule));
        }
    }
}

/// The priced schedules directly inside `whole`.
pub fn parts_of(estimate: &Estimate, whole: ScheduleId) -> impl Iterator<Item = ScheduleId> {
    let schedules = estimate.schedules.iter();
    schedules.filter(move |(_, it)| it.parent == Some(whole) && it.is_priced()).map(|(id, _)| id)
}

pub fn markup_above(estimate: &Estimate, id: ItemId) -> Option<ItemId> {
    let above = |&item: &ItemId| estimate.outline.previous(item);
    successors(above(&id), above).find(|&item| is_markup(estimate, item))
}

/// The siblings from `first` down to `last`, if they stand so.
pub fn range(estimate: &Estimate, first: ItemId, last: ItemId) -> Option<Vec<ItemId>> {
    let next = |&item: &ItemId| estimate.outline.next(item).filter(|_| item != last);
    let run: Vec<_> = successors(Some(first), next).collect();
    (run.last() == Some(&last)).then_some(run)
}

/// The item that a formula names at `at`.
pub fn named_item(formula: &Formula, at: usize) -> Outcome<ItemId> {
    match formula.target(at) {
        Some(Target::Item(Ref::Id(item))) => Ok(*item),
        _ => Err(costgraph_model::Code::UnknownName),
    }
}

/// The parameter that a formula names at `at`.
pub fn named_parameter(formula: &Formula, at: usize) -> Outcome<Thing> {
    match formula.target(at) {
        Some(Target::Parameter(Ref::Id(parameter))) => Ok(Thing::Parameter(*parameter)),
        _ => Err(costgraph_model::Code::UnknownName),
    }
}

/// The components that a value is computed from.
pub fn operands(value: &Value) -> &[Value] {
    let terms = value.terms();
    if terms.formula.is_none() && terms.operator.is_some() { &terms.components } else { &[] }
}

struct Needs<'a> {
    estimate: &'a Estimate,
    found: &'a mut Vec<Thing>,
}

impl Needs<'_> {
    fn item(&mut self, id: ItemId) {
        let Some(item) = self.estimate.items.get(id) else { return };
        self.children(id.into());
        self.found.extend(item.details().also_nests.iter().copied().map(Thing::Total));
        self.found.extend(work::is_sum_of_work(self.estimate, id).then_some(Thing::Work(id)));
        self.found.extend(item.link.map(Thing::Price));
        let counts = |value: &&Value| item.link.is_none() || !value.is_money();
        item.values.iter().filter(counts).for_each(|value| self.value(value));
        item.quantities.iter().for_each(|quantity| self.quantity(quantity));
        if item.is_markup() {
            self.found.extend(self.estimate.outline.owner(id).map(Thing::Base));
            self.found.extend(markup_above(self.estimate, id).map(Thing::Total));
        }
    }

    fn children(&mut self, owner: Owner) {
        self.found.extend(self.estimate.outline.children(owner).map(Thing::Total));
    }

    /// Components nest only to a fixed depth, so this may recurse.
    fn value(&mut self, value: &Value) {
        match (&value.terms().shared, &value.terms().formula) {
            (Some(shared), _) => self.found.extend(shared.id().map(Thing::Value)),
            (None, Some(formula)) => self.formula(formula),
            (None, None) => operands(value).iter().for_each(|operand| self.value(operand)),
        }
    }

    fn quantity(&mut self, quantity: &Quantity) {
        match (&quantity.terms().shared, &quantity.terms().formula) {
            (Some(shared), _) => self.found.extend(shared.id().map(Thing::Quantity)),
            (None, formula) => formula.iter().for_each(|formula| self.formula(formula)),
        }
    }

    fn formula(&mut self, formula: &Formula) {
        let item = |at: &usize| named_item(formula, *at).ok();
        for step in formula.steps() {
            match step {
                Step::Parameter(at) => self.found.extend(named_parameter(formula, *at).ok()),
                Step::Rate(at) => self.found.extend(item(at).map(Thing::Price)),
                Step::Quantity(at) => self.found.extend(item(at).map(Thing::Measure)),
                Step::Total { first, last, .. } => {
                    let Some((first, last)) = item(first).zip(item(last)) else { continue };
                    let run = range(self.estimate, first, last).unwrap_or(vec![first, last]);
                    self.found.extend(run.into_iter().map(Thing::Total));
                }
                _ => {}
            }
        }
    }
}
