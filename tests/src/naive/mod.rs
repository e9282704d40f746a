//! Computes every amount of an estimate from nothing, and shares no code with the engine.
//!
//! It is the engine's judge in the tests and the full recalculation in the benchmarks: one pass
//! over the estimate, operands first, that remembers nothing for a next time.

mod arithmetic;
mod formula;
mod item;
mod live;
mod measure;
mod needs;
mod power;
mod quantity;
mod value;
mod walk;
mod work;

use std::collections::BTreeSet;

use costgraph_model::{
    Code, Cost, Decimal, Estimate, Fault, Id, ItemId, Owner, ParameterId, ScheduleId,
    SharedQuantityId, SharedValueId,
};
use rustc_hash::FxHashMap;

use arithmetic::Column;
use item::Price;
pub use live::scan;
use measure::MeasurePrices;
pub use power::raised;
use quantity::Measured;
use value::Split;

/// A result, or the code of the error that stands in its place.
type Outcome<T> = Result<T, Code>;

/// Anything that is worked out from other things.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Thing {
    /// An item's total.
    Total(ItemId),
    /// An item's values, as links and `rate()` see them.
    Price(ItemId),
    /// An item's quantity, as `quantity()` sees it.
    Measure(ItemId),
    /// What is assigned to an item, or part of it.
    Work(ItemId),
    /// A parameter.
    Parameter(ParameterId),
    /// A shared value.
    Value(SharedValueId),
    /// A shared quantity.
    Quantity(SharedQuantityId),
    /// The sum of the children that are not markups.
    Base(Owner),
    /// A schedule's total.
    Schedule(ScheduleId),
}

/// What every item and schedule comes to. A fault here has its code and no cause.
#[derive(Debug, Default)]
pub struct Totals {
    items: Vec<Cost>,
    schedules: Vec<Cost>,
    cycles: Vec<Vec<Thing>>,
}

impl Totals {
    /// An item's total, categories, measures and completeness.
    pub fn item(&self, id: ItemId) -> &Cost {
        &self.items[id.index()]
    }

    /// A schedule's total, categories, measures and completeness.
    pub fn schedule(&self, id: ScheduleId) -> &Cost {
        &self.schedules[id.index()]
    }

    /// The members of each cycle, in no order. Cycles that share a member are one.
    pub fn cycles(&self) -> &[Vec<Thing>] {
        &self.cycles
    }

    /// Each member of a cycle, with each other member that it uses, and whether as its child. To
    /// use an item's price as well as its total is no new step, nor is the way through a base.
    pub fn cycle_steps(&self, estimate: &Estimate) -> BTreeSet<(Thing, Thing, bool)> {
        let whole = |it| if let Thing::Price(item) = it { Thing::Total(item) } else { it };
        let mut steps = BTreeSet::new();
        for cycle in &self.cycles {
            for &member in cycle.iter().filter(|it| !matches!(it, Thing::Price(_))) {
                let (user, owner) = match member {
                    Thing::Base(owner @ Owner::Schedule(id)) => (Thing::Schedule(id), Some(owner)),
                    Thing::Base(Owner::Item(id)) | Thing::Total(id) => {
                        (Thing::Total(id), Some(id.into()))
                    }
                    _ => (member, None),
                };
                let children = owner.into_iter().flat_map(|it| estimate.outline.children(it));
                let mut children: BTreeSet<_> = children.map(Thing::Total).collect();
                let mut used = Vec::new();
                needs::of(estimate, member, &mut used);
                used.retain(|it| cycle.contains(it));
                steps.extend(used.into_iter().map(|it| (user, whole(it), children.remove(&it))));
            }
        }
        steps
    }
}

/// Prices all of `estimate`.
pub fn evaluate(estimate: &Estimate) -> Totals {
    let mut sheet = Sheet::new(estimate);
    walk::operands_first(estimate, |step| match step {
        walk::Step::Ready(thing) => sheet.work_out(thing),
        walk::Step::Cycle(members) => sheet.give_up(members),
    });
    sheet.totals
}

/// The results so far. What is asked for and not here is on a cycle.
struct Sheet<'a> {
    estimate: &'a Estimate,
    totals: Totals,
    on_cycle: BTreeSet<Thing>,
    prices: FxHashMap<ItemId, Outcome<Price<'a>>>,
    measure_prices: FxHashMap<ItemId, MeasurePrices<'a>>,
    quantities: FxHashMap<Thing, Outcome<Measured<'a>>>,
    /// Each shared value on an item without children, after the turn in which it was worked out.
    values: FxHashMap<SharedValueId, (usize, Outcome<Option<Split>>)>,
    /// The value that each shared value stands for in the end.
    sources: FxHashMap<SharedValueId, &'a costgraph_model::Value>,
    bases: FxHashMap<Owner, Cost>,
    /// The running total after each markup.
    running: FxHashMap<ItemId, Outcome<Cost>>,
}

impl<'a> Sheet<'a> {
    fn new(estimate: &'a Estimate) -> Self {
        let totals = Totals {
            items: vec![Cost::ZERO; estimate.items.bound()],
            schedules: vec![Cost::ZERO; estimate.schedules.bound()],
            cycles: Vec::new(),
        };
        let (on_cycle, prices, measure_prices, quantities) = Default::default();
        let (values, sources, bases, running) = Default::default();
        Self {
            estimate,
            totals,
            on_cycle,
            prices,
            measure_prices,
            quantities,
            values,
            sources,
            bases,
            running,
        }
    }

    fn work_out(&mut self, thing: Thing) {
        let estimate = self.estimate;
        match thing {
            Thing::Total(id) => {
                let total = self.total(id).or_else(|code| self.plain_sum(id, code).ok_or(code));
                self.totals.items[id.index()] = total.unwrap_or_else(broken);
                if estimate.items.get(id).is_some_and(|item| item.is_markup()) {
                    self.running.insert(id, self.running_after(id));
                }
            }
            Thing::Price(id) if self.on_cycle.contains(&Thing::Total(id)) => {}
            Thing::Price(id) => {
                let (item, children) = (self.item(id), self.children(id));
                let price = item.and_then(|it| self.price(id, it, children.as_ref()));
                if let (Ok(item), Ok(money)) = (item, &price) {
                    let others = self.measure_prices(id, item, money, children.as_ref());
                    self.measure_prices.insert(id, others);
                }
                self.prices.insert(id, price);
            }
            Thing::Measure(_) | Thing::Parameter(_) | Thing::Quantity(_) => {
                self.quantities.insert(thing, self.measure_for_others(thing));
            }
            Thing::Work(_) => {}
            Thing::Value(id) => self.work_out_shared_value(id),
            Thing::Base(owner) => {
                let lines = estimate.outline.children(owner).filter(|&it| !is_markup(estimate, it));
                let base = lines.map(|line| self.totals.item(line)).collect::<Column>().cost();
                self.bases.insert(owner, base);
            }
            Thing::Schedule(id) => self.totals.schedules[id.index()] = self.schedule(id),
        }
    }

    /// The members of a cycle are broken. A base is no line, and still sums the rest.
    fn give_up(&mut self, members: Vec<Thing>) {
        for &member in &members {
            if let Thing::Total(id) = member {
                self.totals.items[id.index()] = broken(Code::Cycle);
            }
        }
        for &base in members.iter().filter(|it| matches!(it, Thing::Base(_))) {
            self.work_out(base);
        }
        self.on_cycle.extend(&members);
        self.totals.cycles.push(members);
    }

    fn sum_under(&self, owner: Owner) -> Column {
        let base = self.bases.get(&owner);
        let children = self.estimate.outline.children(owner);
        let others = children.filter(|&child| base.is_none() || is_markup(self.estimate, child));
        others.map(|child| self.totals.item(child)).chain(base).collect()
    }

    /// A child that stayed with another parent leaves this one incomplete.
    fn children(&self, id: ItemId) -> Option<Cost> {
        self.estimate.has_children(id).then(|| {
            let mut sum = self.sum_under(id.into());
            sum.incomplete |= self.item(id).is_ok_and(|it| !it.details().also_nests.is_empty());
            sum.cost()
        })
    }

    fn schedule(&self, id: ScheduleId) -> Cost {
        let Some(schedule) = self.estimate.schedules.get(id) else { return Cost::ZERO };
        let mut sum = self.sum_under(id.into());
        schedule.borrowed.iter().for_each(|&root| sum.add(self.totals.item(root)));
        needs::parts_of(self.estimate, id).for_each(|part| sum.add(self.totals.schedule(part)));
        sum.incomplete |= schedule.fault.is_some();
        sum.cost()
    }

    fn item(&self, id: ItemId) -> Outcome<&'a costgraph_model::Item> {
        self.estimate.items.get(id).ok_or(Code::MissingEntity)
    }
}

fn is_markup(estimate: &Estimate, id: ItemId) -> bool {
    estimate.items.get(id).is_some_and(|item| item.is_markup())
}

fn broken(code: Code) -> Cost {
    Cost::broken(Fault::new(code, ""))
}

/// A cost's total, or one category of it.
fn part_of(cost: &Cost, category: Option<&str>) -> Outcome<Decimal> {
    let total = cost.total().map_err(Fault::code)?;
    Ok(category.map_or(total, |name| cost.category(name).unwrap_or_default()))
}
