//! The plain data of an estimate: schedules, items, values, quantities, units, edits and
//! diagnostics. Every file format is read into these types, and one engine prices them.
//!
//! Invariants:
//! - Items form a forest under the schedules. Nesting that would break this is kept aside in
//!   [`ItemDetails::also_nests`], for the engine to report.
//! - An item owns its values and quantities. What several use lives in a shared table, under an id.
//! - An id is never given to another thing while a document is open.
//! - Once read, an estimate changes only through [`Estimate::apply`], which yields the inverse.
//! - Nothing here does I/O or computes a price.

#![deny(clippy::expect_used, clippy::panic, clippy::unreachable, clippy::unwrap_used)]
#![cfg_attr(not(test), deny(clippy::arithmetic_side_effects))]

mod aliases;
mod amounts;
mod baseline;
mod binding;
pub mod building;
mod change;
pub mod control;
mod cost;
mod cow;
mod date;
mod diagnostic;
mod directory;
pub mod edit;
mod estimate;
mod expr;
pub mod formula;
mod global_id;
mod ids;
mod item;
mod label;
mod lazy;
pub mod limits;
mod list;
mod modifier;
mod naming;
pub mod number;
mod operator;
mod outline;
mod pool;
mod quantity;
mod quota;
mod schedule;
mod settings;
mod table;
mod text;
mod unit;
mod value;
mod work;

pub use amounts::{Amounts, Figures};
pub use baseline::Baseline;
pub use binding::{References, Rewrite};
pub use change::Change;
pub use cost::Cost;
pub use cow::{CowBox, CowVec};
pub use date::{Date, DateError};
pub use diagnostic::{Code, Diagnostic, Fault, Severity};
pub use edit::Edit;
pub use estimate::{Estimate, Parameter, Scenario, Shared};
pub use expr::Expr;
pub use formula::Formula;
pub use global_id::IdSeed;
pub use ids::{
    ElementId, Id, ItemId, ParameterId, Ref, ScheduleId, SelectionId, SharedQuantityId,
    SharedValueId,
};
pub use item::{Item, ItemDetails, Markup, MarkupKind};
pub use label::Label;
pub use lazy::Lazy;
pub use limits::{LimitExceeded, Limits, MAX_INLINE_DEPTH};
pub use list::List;
pub use modifier::{Modifier, ModifierBasis, ModifierOperator, Modifiers};
pub use naming::{NameError, Named, nearest};
pub use operator::Operator;
pub use outline::{Outline, Owner, Place};
pub use pool::Pool;
pub use quantity::{Quantity, QuantityTerms};
pub use quota::Quota;
pub use rust_decimal::Decimal;
pub use schedule::{Schedule, ScheduleKind};
pub use settings::{ExchangeRate, Rounding, Settings};
pub use table::Table;
pub use text::Text;
pub use unit::{Basis, Dimension, Unit};
pub use value::{ALL_CATEGORIES, Terms, Value};
pub use work::{Work, WorkKind};

/// Whether a field holds its default, and so is left out of JSON.
pub fn is_default<T: Default + PartialEq>(field: &T) -> bool {
    *field == T::default()
}
