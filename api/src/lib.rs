//! An incremental cost engine for construction estimates, in exact decimals.
//!
//! Open a [`Document`] or make one with a [`Builder`], read its totals, and edit it. An edit
//! recomputes only what depends on it, and returns what moved.
//!
//! ```
//! use costgraph::{Builder, Decimal, NewItem};
//!
//! let mut builder = Builder::new();
//! let estimate = builder.schedule("Estimate");
//! let walls = builder.add(estimate, NewItem::new("1", "Walls"));
//! builder.add(walls, NewItem::new("1.1", "Brickwork").quantity(40, "m2").rate(65));
//! let mut document = builder.build()?;
//! assert_eq!(document.total()?, Decimal::from(2600));
//!
//! let changes = document.set_rate("1.1", "67.50")?;
//! assert_eq!(changes.changed().len(), 2); // the line and its section
//! assert_eq!(document.total()?, Decimal::from(2700));
//! # Ok::<(), costgraph::Error>(())
//! ```
//!
//! Every change goes through [`Document::edit`], which makes all of a batch or none of it. No
//! input makes this crate panic. A [`Snapshot`] is read while edits go on.
//!
//! Within the crate, `document`, `builder` and `requests` are the front. Every other module is a
//! job, or serves one: it reads a `Bill` or an `Engine`, and does not know [`Document`].

#![deny(clippy::expect_used, clippy::panic, clippy::unreachable, clippy::unwrap_used)]
#![cfg_attr(not(test), deny(clippy::arithmetic_side_effects))]

#[cfg(feature = "csv")]
mod apply;
mod batch;
mod bill;
mod breakdown;
mod builder;
mod building;
mod changes;
mod check;
mod control;
mod coverage;
mod definitions;
mod diff;
mod document;
mod error;
mod explain;
mod figures;
mod files;
mod format;
mod groups;
mod history;
mod measures;
mod open;
mod origin;
mod plan;
mod references;
mod report;
mod requests;
mod resource_totals;
mod resources;
mod row_log;
mod rows;
mod save;
mod sources;
mod stack;
mod summary;
mod what_if;
mod window;

#[cfg(feature = "csv")]
pub use apply::{CellChange, SheetEdits};
pub use bill::{Item, Schedule};
pub use breakdown::{Breakdown, CategoryShare, Part, Rest};
pub use builder::{Builder, NewItem};
pub use building::{
    ElementCost, ElementName, ElementShare, Generated, LineShare, PricedTwice, Takeoff,
};
pub use changes::{Changed, ChangedItem, Changes, EditReport, ScheduleChange};
pub use control::{ApprovalReport, BudgetReport, ControlReport, OrderReport};
pub use costgraph_formats::Stage;
pub use costgraph_model::building::{Element, Live, Measurement, Property, UnknownClass};
pub use costgraph_model::control::{Actor, Classification, Head, OrderKind, Role, Standing};
pub use costgraph_model::formula::SyntaxError;
pub use costgraph_model::{
    Basis, Code, Date, DateError, Decimal, Diagnostic, Dimension, Edit, ExchangeRate, Fault,
    Formula, ItemId, LimitExceeded, Limits, Markup, MarkupKind, Modifier, ModifierBasis,
    ModifierOperator, Modifiers, Operator, Owner, Quantity, QuantityTerms, Ref, Rounding,
    ScheduleId, ScheduleKind, Settings, Severity, SharedQuantityId, SharedValueId, Terms, Text,
    Unit, Value, WorkKind, edit,
};
pub use definitions::{Parameter, Scenario};
pub use diff::{Diff, Difference, Effects, LineDiff, LineState, ScheduleDiff};
pub use document::{Document, Snapshot};
pub use error::{Error, ErrorKind, Result};
pub use explain::{Budget, Explanation, Impact, Node, NodeKind, Subject};
pub use format::Format;
pub use groups::{Group, GroupBy, GroupedReport, GroupedSchedule};
pub use measures::{MeasureChange, Measures};
pub use open::OpenOptions;
pub use report::{Report, Row, RowKind, ScheduleReport};
pub use requests::{Counts, Request, Response, rpc, rpc_with};
pub use resource_totals::{ResourceRest, ResourceTotal, ResourceTotals};
pub use resources::{ProductCost, WorkRow};
pub use rows::{Filter, View};
pub use save::{Exported, IfcSchema, Saved};
pub use summary::{ItemReport, ScheduleSummary, Summary};
pub use what_if::{ComparedMeasure, Comparison, ComparisonColumn, ComparisonRow, WhatIf};
pub use window::{Found, FoundRow, Location, TreeRow, Window};
#[cfg(feature = "csv")]
pub use {
    costgraph_formats::sheet::read::DecimalMark,
    open::{ColumnReport, SheetReport},
};

// Plainer names for types that are known above by their first ones.
pub use {
    building::Generated as GeneratedBill, costgraph_model::Terms as ValueTerms,
    costgraph_model::building::Live as LiveQuantity,
    costgraph_model::control::Head as ScheduleHeader,
    costgraph_model::control::Standing as ApprovalState, explain::Budget as TreeLimit,
    requests::Counts as DiagnosticCounts, resources::WorkRow as ResourceRow, rows::View as RowView,
    window::Found as SearchResults,
};

/// Compiles the manual's examples. `bindings/check` runs them, in a folder that they may write to.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
#[doc = include_str!("../../docs/editing.md")]
#[doc = include_str!("../../docs/embedding.md")]
#[doc = include_str!("../../docs/saving.md")]
struct Manual;

/// What the project's own tests, benchmarks and bindings need. It is no part of the interface.
#[doc(hidden)]
pub mod internal {
    use costgraph_engine::Engine;
    pub use costgraph_engine::supply_normalizer;
    #[cfg(feature = "csv")]
    pub use costgraph_formats::sheet::guarded;
    use costgraph_model::Estimate;

    use crate::{Document, Exported, Result};

    /// A document around any estimate, sound or not.
    pub fn from_estimate(estimate: Estimate) -> Document {
        Document::from_estimate(estimate)
    }

    /// The estimate as `edits` leave it, up to where they are refused. Nothing is kept.
    pub fn attempt(document: &mut Document, edits: Vec<crate::Edit>) -> Estimate {
        let mut estimate = Estimate::default();
        _ = crate::batch::Batch::run(&mut document.bill, &mut document.history, |batch| {
            _ = batch.plan_all(edits).and_then(|()| batch.refuse_cycle());
            estimate = batch.estimate().clone();
            Err(crate::Error::refused("it was only an attempt"))
        });
        estimate
    }

    /// The file in a format or an IFC schema that a binding's caller has named.
    pub fn exported(document: &Document, name: &str, unpriced: bool) -> Result<Exported> {
        match name.parse() {
            _ if unpriced => document.exported_unpriced(name.parse()?),
            Ok(schema) => document.exported_ifc(schema),
            Err(_) => document.exported(name.parse()?),
        }
    }

    /// Randomness for new global ids, on a platform that has none.
    pub fn supply_entropy(entropy: u128) {
        costgraph_model::IdSeed::supply_entropy(entropy);
    }

    /// The engine inside a document.
    pub fn engine(document: &Document) -> &Engine {
        &document.bill.engine
    }

    /// The queries that an edit ran.
    pub fn work(changes: &crate::Changes) -> costgraph_engine::Work {
        changes.work
    }
}
