//! What can be asked of a document.

use std::collections::BTreeMap;
use std::path::PathBuf;

use costgraph_model::{Decimal, Edit, ItemId, Ref, ScheduleId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::groups::GroupBy;
use crate::rows::View;

/// Something asked of a document. In JSON it is a `method` with its `params`.
///
/// Methods gain params over time, so a request is made by [`Request::parse`] or by serde.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "method", content = "params", rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Request {
    /// The schedules with their totals, the settings, the parameters and the state of undo.
    #[non_exhaustive]
    Summary {
        /// Earlier totals by schedule id, to give each schedule its `change`.
        since: Option<BTreeMap<String, Decimal>>,
    },
    /// The priced bill.
    #[non_exhaustive]
    Report {
        /// How deep to list items. At 0 there are the totals alone.
        depth: Option<u32>,
    },
    /// A window of a schedule's rows, at a cost that follows `limit`.
    #[non_exhaustive]
    Rows {
        /// The schedule, if not the main one.
        schedule: Option<Ref<ScheduleId>>,
        /// The first row, from 0.
        #[serde(default)]
        offset: usize,
        /// How many rows at most.
        limit: usize,
        /// Which rows are visible, if not all.
        view: Option<View>,
    },
    /// Where an item's row is.
    #[non_exhaustive]
    Locate {
        /// Its code or global id.
        item: Ref<ItemId>,
        /// Which rows are visible, if not all.
        view: Option<View>,
    },
    /// The items whose code or name holds a text, in the bill's order.
    #[non_exhaustive]
    Search {
        /// The text, in any letter case.
        text: String,
        /// The schedule, if not all.
        schedule: Option<Ref<ScheduleId>>,
        /// The item to start after.
        after: Option<Ref<ItemId>>,
        /// How many items at most.
        limit: usize,
    },
    /// A total by its largest parts, and by category.
    #[non_exhaustive]
    Breakdown {
        /// The schedule, if not the main one.
        schedule: Option<Ref<ScheduleId>>,
        /// An item, in place of a schedule.
        item: Option<Ref<ItemId>>,
        /// How many parts at most.
        limit: usize,
    },
    /// All about one item.
    #[non_exhaustive]
    Item {
        /// Its code or global id.
        item: Ref<ItemId>,
    },
    /// The tree from an amount down to the numbers typed.
    #[non_exhaustive]
    Explain {
        /// An item, a parameter or a schedule.
        item: String,
        /// A measure such as kgCO2e, in place of money.
        measure: Option<String>,
        /// How many nodes at most.
        nodes: Option<usize>,
        /// How many levels at most.
        depth: Option<u32>,
    },
    /// What depends on a rate or a parameter, and by how much.
    #[non_exhaustive]
    Impact {
        /// An item or a parameter.
        item: String,
        /// By how much its rate is to rise. By default 10.
        percent: Option<Decimal>,
        /// How many nodes at most.
        nodes: Option<usize>,
        /// How many levels at most.
        depth: Option<u32>,
    },
    /// Every diagnostic.
    #[non_exhaustive]
    Check {
        /// Adds what breaks the conventions that other IFC programs rely on.
        #[serde(default)]
        strict: bool,
        /// How many to list at most. All are then counted by severity.
        limit: Option<usize>,
    },
    /// Makes all of the edits as one step of undo, or none.
    #[non_exhaustive]
    Edit {
        /// The edits, in order.
        edits: Vec<Edit>,
        /// How many entries each list of the answer has at most.
        limit: Option<usize>,
    },
    /// Takes back the last step.
    #[non_exhaustive]
    Undo {
        /// How many entries each list of the answer has at most.
        limit: Option<usize>,
    },
    /// Makes again the step that was last undone.
    #[non_exhaustive]
    Redo {
        /// How many entries each list of the answer has at most.
        limit: Option<usize>,
    },
    /// Opens a transaction: the edits until `commit` are one step of undo. Transactions nest.
    #[non_exhaustive]
    Begin {},
    /// Closes the innermost transaction, and keeps its edits.
    #[non_exhaustive]
    Commit {},
    /// Closes the innermost transaction, and takes back its edits.
    #[non_exhaustive]
    RollBack {
        /// How many entries each list of the answer has at most.
        limit: Option<usize>,
    },
    /// The dependency graph as Graphviz text.
    #[non_exhaustive]
    Graphviz {
        /// The item, parameter or schedule to draw around, if not everything.
        item: Option<String>,
        /// How many nodes at most.
        nodes: Option<usize>,
        /// How many levels at most.
        depth: Option<u32>,
    },
    /// The values and quantities that several items share.
    #[non_exhaustive]
    Shared {},
    /// Writes the document to a file, in the format of its extension.
    #[non_exhaustive]
    Save {
        /// The file, if not the document's own.
        path: Option<PathBuf>,
        /// Replaces a file that has changed on disk since it was opened.
        #[serde(default)]
        overwrite: bool,
        /// Writes the bills without any price, as a spreadsheet or HTML. It needs a path.
        #[serde(default)]
        unpriced: bool,
        /// Writes the costs alone as a new file of this IFC schema: IFC4X3. It needs a path.
        schema: Option<String>,
    },
    /// What the edits would do. Nothing is kept.
    #[non_exhaustive]
    WhatIf {
        /// The edits, in order.
        edits: Vec<Edit>,
        /// How many entries each list of the answer has at most.
        limit: Option<usize>,
    },
    /// The scenarios with their edits.
    #[non_exhaustive]
    Scenarios {},
    /// Scenarios side by side.
    #[non_exhaustive]
    CompareScenarios {
        /// Which ones, if not all.
        #[serde(default)]
        scenarios: Vec<String>,
        /// How deep to list items. By default the roots.
        depth: Option<u32>,
    },
    /// What was made of each sheet and column, if a spreadsheet was opened.
    #[cfg(feature = "csv")]
    #[non_exhaustive]
    Sheets {},
    /// The elements that a selector takes, in order.
    #[non_exhaustive]
    Select {
        /// Which elements, in IfcOpenShell's filter syntax.
        selector: String,
    },
    /// Counts and measures elements.
    #[non_exhaustive]
    Takeoff {
        /// Which elements, in IfcOpenShell's filter syntax.
        selector: String,
        /// The quantity to sum, as Name or Set.Name.
        quantity: Option<String>,
    },
    /// All about one element.
    #[non_exhaustive]
    Element {
        /// Its global id.
        element: String,
    },
    /// An element's share of each line.
    #[non_exhaustive]
    ElementCost {
        /// Its global id.
        element: String,
    },
    /// The elements that make up a line.
    #[non_exhaustive]
    LineElements {
        /// Its code or global id.
        item: Ref<ItemId>,
    },
    /// Adds a bill of the elements, priced by the document's schedules of rates.
    #[non_exhaustive]
    GenerateBill {},
    /// The priced schedules, in groups that add up to their totals.
    #[non_exhaustive]
    ReportBy {
        /// What the groups go by.
        by: GroupBy,
    },
    /// Every resource and task, with what it costs.
    #[non_exhaustive]
    Resources {},
    /// How much of each resource a schedule or an item takes, through every build-up.
    #[non_exhaustive]
    ResourceTotals {
        /// The schedule, if not the main one.
        schedule: Option<Ref<ScheduleId>>,
        /// An item, in place of a schedule.
        item: Option<Ref<ItemId>>,
    },
    /// How much of a schedule's money has no value in each measure. It reads every line.
    #[non_exhaustive]
    Uncovered {
        /// The schedule, if not the main one.
        schedule: Option<Ref<ScheduleId>>,
    },
    /// What the tasks that make an element cost.
    #[non_exhaustive]
    ProductCost {
        /// Its global id.
        element: String,
    },
}
