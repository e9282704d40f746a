//! Which approvals, orders and schedules are approved, pending or rejected.

use costgraph_model::control::{Approval, Order, Standing};
use costgraph_model::{Schedule, ScheduleId, Text};
use rustc_hash::FxHashMap;

use super::ledger::Ledger;
use super::reports::ApprovalReport;
use crate::figures::{owned, plain};

/// What the approvals come to, for themselves and for what they name.
pub(super) struct Standings<'a> {
    ledger: Ledger<'a>,
    /// Each with its depth, before its parts.
    pub approvals: Vec<(&'a Text, &'a Approval, usize, Standing)>,
    orders: FxHashMap<&'a Text, Standing>,
    schedules: FxHashMap<ScheduleId, Standing>,
}

impl<'a> Standings<'a> {
    pub fn new(ledger: Ledger<'a>) -> Self {
        let (approvals, orders, schedules) = Default::default();
        let mut this = Self { ledger, approvals, orders, schedules };
        let mut waiting = rustc_hash::FxHashSet::default();
        for (code, approval, depth) in ledger.estimate.control.approval_tree().into_iter().rev() {
            let least = if waiting.contains(code) { Standing::Pending } else { Standing::Approved };
            let standing = approval.standing().max(least);
            waiting.extend(approval.part_of.as_ref().filter(|_| standing != Standing::Approved));
            let lower = |known: &mut Standing| *known = standing.max(*known);
            for order in &approval.orders {
                lower(this.orders.entry(order).or_insert(standing));
            }
            for &schedule in &approval.schedules {
                lower(this.schedules.entry(schedule).or_insert(standing));
            }
            this.approvals.push((code, approval, depth, standing));
        }
        this.approvals.reverse();
        this
    }

    /// Approvals of the order and of its schedules decide, unless it is cancelled or has none.
    pub fn of_order(&self, code: &Text, order: &Order) -> Standing {
        let own = Standing::of_order(order.status.as_deref());
        if own == Standing::Rejected {
            return own;
        }
        let by_schedule: Vec<_> =
            self.ledger.prices_of(order).map(|id| self.schedules.get(&id).copied()).collect();
        // Approving one of two schedules does not approve the order.
        let uncovered = (by_schedule.is_empty() || by_schedule.contains(&None)).then_some(own);
        let whole = self.orders.get(code).copied().or(uncovered);
        by_schedule.into_iter().flatten().chain(whole).max().unwrap_or(own)
    }

    /// Its approvals decide, or else its head.
    pub fn of_schedule(&self, id: ScheduleId, schedule: &Schedule) -> Standing {
        self.schedules.get(&id).copied().unwrap_or_else(|| {
            match Standing::of(schedule.head.status.as_deref()) {
                Standing::Pending if !schedule.head.approved_by.is_empty() => Standing::Approved,
                standing => standing,
            }
        })
    }
}

pub(super) fn approvals(ledger: Ledger<'_>, standings: &Standings<'_>) -> Vec<ApprovalReport> {
    let mut sums = Vec::new();
    let approvals = standings.approvals.iter().map(|&(code, approval, depth, standing)| {
        sums.truncate(depth);
        let sum = match approval.has_subject() {
            true => ledger.subject_of(approval),
            false => sums.last().copied().flatten(),
        };
        sums.push(sum);
        ApprovalReport {
            code: code.to_string(),
            name: owned(&approval.name),
            description: owned(&approval.description),
            part_of: owned(&approval.part_of),
            depth: depth + 1,
            schedules: ledger.global_ids(approval.schedules.iter().copied()),
            orders: approval.orders.iter().map(Text::to_string).collect(),
            status: owned(&approval.status),
            standing,
            requested_by: approval.requested_by.clone(),
            requested_on: approval.requested_on,
            decided_by: approval.decided_by.clone(),
            decided_on: approval.decided_on,
            approved_amount: approval.approved_amount.map(plain),
            amount: sum.and_then(|it| it.shown()),
            complete: sum.is_none_or(|it| it.is_complete),
        }
    });
    approvals.collect()
}
