//! Budgets, orders and approvals as plain data.

use std::collections::BTreeSet;

use costgraph_model::control::{Actor, OrderKind, Role, Standing};
use costgraph_model::{Date, Decimal};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The budgets, the orders and the approvals of a document.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ControlReport {
    /// The budgets, in the document's order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub budgets: Vec<BudgetReport>,
    /// The project orders, by number.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub orders: Vec<OrderReport>,
    /// The approvals by number, each before its parts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub approvals: Vec<ApprovalReport>,
}

/// A budget and what counts against it. An amount is null if it is beyond exact arithmetic.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct BudgetReport {
    /// The global id of its schedule.
    pub id: Option<String>,
    /// Its title.
    pub name: String,
    /// The total of its schedule.
    pub budget: Option<Decimal>,
    /// Approved bills, and approved orders other than changes.
    pub committed: Option<Decimal>,
    /// Approved change orders.
    pub approved_changes: Option<Decimal>,
    /// The budget, less what is committed and the approved changes.
    pub remaining: Option<Decimal>,
    /// Change orders that are not decided.
    pub pending_changes: Option<Decimal>,
    /// Other orders that are not decided.
    pub pending_orders: Option<Decimal>,
    /// What would remain if all that is pending were approved.
    pub remaining_after_pending: Option<Decimal>,
    /// False if one of the amounts leaves out a broken line.
    pub complete: bool,
}

/// A project order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct OrderReport {
    /// Its number.
    pub code: String,
    /// Its title.
    pub name: Option<String>,
    /// More about it.
    pub description: Option<String>,
    /// What it orders.
    pub kind: OrderKind,
    /// Its status, in the project's own words.
    pub status: Option<String>,
    /// What its approvals, or else its status, come to.
    pub standing: Standing,
    /// The global ids of the schedules that price it.
    pub schedules: Vec<String>,
    /// The global ids of the budgets that it draws on.
    pub budgets: Vec<String>,
    /// Its actors, each in its role.
    pub roles: BTreeSet<Role>,
    /// What its schedules come to, unless none of them is priced.
    pub amount: Option<Decimal>,
    /// False if the amount leaves out a broken line.
    pub complete: bool,
}

/// An approval.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ApprovalReport {
    /// Its number.
    pub code: String,
    /// Its title.
    pub name: Option<String>,
    /// More about it.
    pub description: Option<String>,
    /// The number of the approval that waits for this one.
    pub part_of: Option<String>,
    /// How deep it stands. One that is part of no other has depth 1.
    pub depth: usize,
    /// The global ids of the schedules that it names.
    pub schedules: Vec<String>,
    /// The numbers of the orders that it names.
    pub orders: Vec<String>,
    /// Its status, in the project's own words.
    pub status: Option<String>,
    /// What its status and those of its parts come to.
    pub standing: Standing,
    /// Who asked for it.
    pub requested_by: Option<Actor>,
    /// The day on which it was asked for.
    pub requested_on: Option<Date>,
    /// Who gave or refused it.
    pub decided_by: Option<Actor>,
    /// The day on which it was given or refused.
    pub decided_on: Option<Date>,
    /// The amount when it was given, if it was given by this library.
    pub approved_amount: Option<Decimal>,
    /// The amount now, unless it is about nothing that is priced.
    pub amount: Option<Decimal>,
    /// False if the amount leaves out a broken line.
    pub complete: bool,
}
