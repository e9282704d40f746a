//! Adds up schedules from the engine's totals, so that nothing counts twice.

use std::collections::BTreeSet;
use std::iter::successors;

use costgraph_engine::Engine;
use costgraph_model::control::{Approval, Order};
use costgraph_model::{Amounts, Decimal, Estimate, Schedule, ScheduleId, ScheduleKind};

use crate::figures::plain;

/// An amount, and whether it leaves out something that is broken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sum {
    /// `None` if it is beyond exact arithmetic.
    pub amount: Option<Decimal>,
    pub is_complete: bool,
}

impl Sum {
    pub const ZERO: Self = Self { amount: Some(Decimal::ZERO), is_complete: true };

    pub fn plus(self, other: Self) -> Self {
        // A decimal that runs out of digits drops places in silence.
        let exact = |(one, other): (Decimal, Decimal)| {
            one.checked_add(other).filter(|sum| sum.checked_sub(one) == Some(other))
        };
        let amount = self.amount.zip(other.amount).and_then(exact);
        Self { amount, is_complete: self.is_complete && other.is_complete && amount.is_some() }
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(Self { amount: other.amount.map(|it| -it), ..other })
    }

    /// As users see it.
    pub fn shown(self) -> Option<Decimal> {
        self.amount.map(plain)
    }
}

/// The schedules of an estimate with their current totals.
#[derive(Clone, Copy)]
pub(crate) struct Ledger<'a> {
    engine: &'a Engine,
    pub estimate: &'a Estimate,
}

impl<'a> Ledger<'a> {
    pub fn new(engine: &'a Engine) -> Self {
        Self { engine, estimate: engine.estimate() }
    }

    pub fn total(self, id: ScheduleId) -> Sum {
        let cost = self.engine.schedule_cost(id);
        Sum { amount: cost.total().ok().map(plain), is_complete: cost.is_complete() }
    }

    /// The schedules whose totals include that of `id`, from the nearest on.
    pub fn wholes(self, id: ScheduleId) -> impl Iterator<Item = ScheduleId> {
        successors(Some(id), move |&id| self.estimate.whole_of(id)).skip(1)
    }

    /// The sum of the priced ones among `ids`, or `None` if there are none.
    pub fn sum(self, ids: impl IntoIterator<Item = ScheduleId>) -> Option<Sum> {
        let is_priced = |id: &_| self.estimate.schedules.get(*id).is_some_and(Schedule::is_priced);
        let ids: BTreeSet<_> = ids.into_iter().filter(is_priced).collect();
        let outermost = ids.iter().filter(|&&id| !self.wholes(id).any(|it| ids.contains(&it)));
        outermost.map(|&id| self.total(id)).reduce(Sum::plus)
    }

    pub fn is_budget(self, id: ScheduleId) -> bool {
        self.estimate.schedules.get(id).is_some_and(|it| it.kind == ScheduleKind::Budget)
    }

    /// The schedules that price an order: all but the budgets.
    pub fn prices_of(self, order: &Order) -> impl Iterator<Item = ScheduleId> {
        order.schedules.iter().copied().filter(move |&id| !self.is_budget(id))
    }

    /// What the schedules and the orders of an approval come to.
    pub fn subject_of(self, approval: &Approval) -> Option<Sum> {
        let orders = approval.orders.iter().filter_map(|it| self.estimate.control.orders.get(it));
        let ordered = orders.flat_map(|order| self.prices_of(order));
        // An order that is not priced yet is approved for nothing, so that pricing it shows.
        let unpriced = (!approval.orders.is_empty()).then_some(Sum::ZERO);
        self.sum(approval.schedules.iter().copied().chain(ordered)).or(unpriced)
    }

    pub fn global_ids(self, ids: impl IntoIterator<Item = ScheduleId>) -> Vec<String> {
        let ids = ids.into_iter().filter_map(|id| self.estimate.schedules.get(id)?.id.as_deref());
        costgraph_model::control::sorted(ids.map(str::to_owned))
    }
}
