//! Budgets, orders and approvals with their current amounts.
//!
//! Nothing here is stored: all is worked out on demand from the totals of the schedules, at a cost
//! that does not depend on the number of items.

mod budgets;
mod check;
mod ledger;
mod reports;
mod standing;

use costgraph_engine::Engine;

use self::budgets::Budgets;
pub(crate) use self::check::{Findings, diagnostics};
pub(crate) use self::ledger::Ledger;
pub use self::reports::{ApprovalReport, BudgetReport, ControlReport, OrderReport};
use self::standing::{Standings, approvals};
use crate::figures::owned;

pub(crate) fn control(engine: &Engine) -> ControlReport {
    let ledger = Ledger::new(engine);
    let standings = Standings::new(ledger);
    let budgets = Budgets::new(ledger, &standings);
    ControlReport {
        budgets: budgets.reports(),
        orders: orders(ledger, &standings, &budgets),
        approvals: approvals(ledger, &standings),
    }
}

fn orders(
    ledger: Ledger<'_>,
    standings: &Standings<'_>,
    budgets: &Budgets<'_>,
) -> Vec<OrderReport> {
    let orders = ledger.estimate.control.orders.iter().map(|(code, order)| {
        let sum = ledger.sum(ledger.prices_of(order));
        OrderReport {
            code: code.to_string(),
            name: owned(&order.name),
            description: owned(&order.description),
            kind: order.kind,
            status: owned(&order.status),
            standing: standings.of_order(code, order),
            schedules: ledger.global_ids(ledger.prices_of(order)),
            budgets: ledger.global_ids(budgets.drawn_on_by(order)),
            roles: order.roles.clone(),
            amount: sum.and_then(|it| it.shown()),
            complete: sum.is_none_or(|it| it.is_complete),
        }
    });
    orders.collect()
}
