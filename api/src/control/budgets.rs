//! What counts against which budget.

use std::collections::{BTreeMap, BTreeSet};

use costgraph_model::control::{Order, OrderKind, Standing};
use costgraph_model::{ScheduleId, ScheduleKind};

use super::ledger::{Ledger, Sum};
use super::reports::BudgetReport;
use super::standing::Standings;
use crate::figures::owned;

/// How a schedule counts. Of two claims on one schedule, the lesser holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Claim {
    ApprovedChange,
    Committed,
    PendingChange,
    PendingOrder,
    Rejected,
}

type Claims = BTreeMap<ScheduleId, Claim>;

/// The budgets, each with the claims on it.
pub(super) struct Budgets<'a> {
    ledger: Ledger<'a>,
    claims: BTreeMap<ScheduleId, Claims>,
    /// The budget that is part of no other, if there is just one.
    sole: Option<ScheduleId>,
    /// The orders and the bills that count against none, though there are budgets.
    pub unplaced: Vec<String>,
}

impl<'a> Budgets<'a> {
    pub fn new(ledger: Ledger<'a>, standings: &Standings<'_>) -> Self {
        let estimate = ledger.estimate;
        let budgets = estimate.schedules.ids().filter(|&id| ledger.is_budget(id));
        let claims: BTreeMap<_, _> = budgets.map(|id| (id, Claims::new())).collect();
        let is_outermost = |id: &_| !ledger.wholes(*id).any(|it| ledger.is_budget(it));
        let mut outermost = claims.keys().copied().filter(is_outermost);
        let sole = outermost.next().filter(|_| outermost.next().is_none());
        let mut this = Self { ledger, claims, sole, unplaced: Vec::new() };
        if !this.claims.is_empty() {
            this.charge_orders(standings);
            this.charge_bills(standings);
        }
        this
    }

    /// The budgets that an order lists, or else the only one.
    pub fn drawn_on_by(&self, order: &Order) -> Vec<ScheduleId> {
        let listed: Vec<_> =
            order.schedules.iter().copied().filter(|&id| self.ledger.is_budget(id)).collect();
        if listed.is_empty() { Vec::from_iter(self.sole) } else { listed }
    }

    fn charge_orders(&mut self, standings: &Standings<'_>) {
        let ledger = self.ledger;
        for (code, order) in &ledger.estimate.control.orders {
            let claim = match (standings.of_order(code, order), order.kind) {
                (Standing::Approved, OrderKind::Change) => Claim::ApprovedChange,
                (Standing::Approved, _) => Claim::Committed,
                (Standing::Pending, OrderKind::Change) => Claim::PendingChange,
                (Standing::Pending, _) => Claim::PendingOrder,
                _ => Claim::Rejected,
            };
            let budgets = self.drawn_on_by(order);
            if budgets.is_empty() && claim != Claim::Rejected {
                self.unplaced.push(format!("the order {code:?}"));
            }
            for budget in budgets {
                ledger.prices_of(order).for_each(|id| self.charge(budget, id, claim));
            }
        }
    }

    /// An approved bill is a commitment even if no order was written for it.
    fn charge_bills(&mut self, standings: &Standings<'_>) {
        let (ledger, estimate) = (self.ledger, self.ledger.estimate);
        let orders = estimate.control.orders.values();
        let ordered: BTreeSet<_> = orders.flat_map(|it| ledger.prices_of(it)).collect();
        for (id, schedule) in estimate.schedules.iter() {
            if matches!(schedule.kind, ScheduleKind::PricedBill | ScheduleKind::Tender)
                && standings.of_schedule(id, schedule) == Standing::Approved
                && !ledger.wholes(id).chain([id]).any(|it| ordered.contains(&it))
            {
                match self.sole {
                    Some(budget) => self.charge(budget, id, Claim::Committed),
                    None => self.unplaced.push(format!("the schedule {:?}", schedule.name)),
                }
            }
        }
    }

    /// A claim on a budget is one on the budgets that it is part of, too.
    fn charge(&mut self, budget: ScheduleId, schedule: ScheduleId, claim: Claim) {
        if !self.ledger.estimate.schedules.get(schedule).is_some_and(|it| it.is_priced()) {
            return;
        }
        for budget in self.ledger.wholes(budget).chain([budget]) {
            if let Some(claims) = self.claims.get_mut(&budget) {
                let known = claims.entry(schedule).or_insert(claim);
                *known = claim.min(*known);
            }
        }
    }

    pub fn reports(&self) -> Vec<BudgetReport> {
        self.ledger.estimate.schedule_order.iter().filter_map(|&id| self.report(id)).collect()
    }

    fn report(&self, id: ScheduleId) -> Option<BudgetReport> {
        let (ledger, claims) = (self.ledger, self.claims.get(&id)?);
        let mut sums = [Sum::ZERO; 5];
        for (&schedule, &claim) in claims {
            let total = ledger.total(schedule);
            sums[claim as usize] = sums[claim as usize].plus(total);
            // A part with a claim of its own does not count in its whole as well.
            if let Some(&outer) = ledger.wholes(schedule).find_map(|it| claims.get(&it)) {
                sums[outer as usize] = sums[outer as usize].minus(total);
            }
        }
        let [approved_changes, committed, pending_changes, pending_orders, _] = sums;
        let (schedule, budget) = (ledger.estimate.schedules.get(id)?, ledger.total(id));
        let remaining = budget.minus(committed).minus(approved_changes);
        let remaining_after_pending = remaining.minus(pending_changes).minus(pending_orders);
        Some(BudgetReport {
            id: owned(&schedule.id),
            name: schedule.name.to_string(),
            budget: budget.shown(),
            committed: committed.shown(),
            approved_changes: approved_changes.shown(),
            remaining: remaining.shown(),
            pending_changes: pending_changes.shown(),
            pending_orders: pending_orders.shown(),
            remaining_after_pending: remaining_after_pending.shown(),
            complete: remaining_after_pending.is_complete,
        })
    }
}
