//! Warnings about schedules' heads, approvals and budgets.

use std::collections::BTreeMap;

use costgraph_engine::Engine;
use costgraph_model::control::Standing;
use costgraph_model::{Code, Decimal, Diagnostic, Estimate, Quota};

use super::budgets::Budgets;
use super::ledger::Ledger;
use super::reports::{ApprovalReport, BudgetReport};
use super::standing::{Standings, approvals};

/// Gathers diagnostics, and only counts those of a kind beyond the limit.
#[derive(Default)]
pub(crate) struct Findings {
    quota: Quota,
    list: Vec<Diagnostic>,
}

impl Findings {
    pub fn add(&mut self, code: Code, message: String) -> Option<&mut Diagnostic> {
        if !self.quota.admits(code) {
            return None;
        }
        Some(self.list.push_mut(Diagnostic::new(code, message)))
    }

    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.list.extend(self.quota.summaries());
        self.list
    }
}

pub(crate) fn diagnostics(engine: &Engine) -> Vec<Diagnostic> {
    let (ledger, mut findings) = (Ledger::new(engine), Findings::default());
    let standings = Standings::new(ledger);
    let budgets = Budgets::new(ledger, &standings);
    check_heads(ledger.estimate, &mut findings);
    approvals(ledger, &standings).iter().for_each(|it| check_approval(it, &mut findings));
    budgets.reports().iter().for_each(|it| check_budget(it, &mut findings));
    for claimant in &budgets.unplaced {
        findings.add(Code::NoBudget, format!("{claimant} counts against none of the budgets"));
    }
    findings.finish()
}

fn check_heads(estimate: &Estimate, findings: &mut Findings) {
    let mut numbers = BTreeMap::new();
    for schedule in estimate.schedule_order.iter().filter_map(|&id| estimate.schedules.get(id)) {
        let (name, head) = (&schedule.name, &schedule.head);
        if let Some(number) = &schedule.code
            && let Some(other) = numbers.insert(number, name)
        {
            let message = format!("the schedules {other:?} and {name:?} are both No. {number}");
            findings.add(Code::DuplicateNumber, message);
        }
        let Some(day) = estimate.settings.valuation_date else { continue };
        let early = head.valid_from.filter(|&from| day < from).map(|it| ("from", it));
        let late = head.valid_until.filter(|&until| day > until).map(|it| ("until", it));
        if let Some((side, bound)) = early.or(late) {
            let message =
                format!("the schedule {name:?} is valued on {day}, but is valid {side} {bound}");
            findings.add(Code::OutsideValidity, message);
        }
    }
}

fn check_approval(approval: &ApprovalReport, findings: &mut Findings) {
    let code = &approval.code;
    if Standing::of(approval.status.as_deref()) != Standing::Approved {
        return;
    }
    if approval.standing != Standing::Approved {
        let message = format!("the approval {code:?} is given, but not all of its parts are");
        findings.add(Code::ApprovedBeforeParts, message);
    }
    let Some(approved) = approval.approved_amount else { return };
    let now = match approval.amount {
        _ if !approval.complete => "the amount is now incomplete".to_owned(),
        Some(amount) if amount == approved => return,
        Some(amount) => format!("the amount is now {amount}"),
        None => "what it approved is gone, or has no total".to_owned(),
    };
    let message = format!("the approval {code:?} was given for {approved}, and {now}");
    findings.add(Code::ApprovedAmountMoved, message);
}

fn check_budget(budget: &BudgetReport, findings: &mut Findings) {
    let excess = |left: Option<Decimal>| left.filter(|it| *it < Decimal::ZERO).map(|it| -it);
    let name = &budget.name;
    let caveat = if budget.complete { "" } else { ", without the broken lines" };
    if let Some(excess) = excess(budget.remaining) {
        let message = format!("the budget {name:?} is overrun by {excess}{caveat}");
        findings.add(Code::BudgetOverrun, message);
    } else if let Some(excess) = excess(budget.remaining_after_pending) {
        let message =
            format!("what is pending would overrun the budget {name:?} by {excess}{caveat}");
        findings.add(Code::BudgetAtRisk, message);
    }
}
