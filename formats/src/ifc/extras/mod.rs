//! What IFC cannot say, kept as JSON in two property sets of our own.
//!
//! The records beside them hold current amounts, so other programs need not know of the sets.
//! Every file that was written must stay readable: add fields, and never change one.

mod collect;
mod restore;

use std::collections::{BTreeMap, BTreeSet};

use costgraph_model::{
    Date, Edit, Fault, Formula, Markup, Modifiers, Operator, Quantity, Rounding, Text, Unit, Value,
    is_default,
};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::step::Position;

/// The version that is written, and the newest that is read.
pub(super) const VERSION: u32 = 1;
pub(super) const PROPERTY_SET: &str = "Costgraph_Estimate";
pub(super) const QUANTITY_SET: &str = "Costgraph_Quantities";
pub(super) const VERSION_PROPERTY: &str = "FormatVersion";
pub(super) const ESTIMATE_PROPERTY: &str = "Estimate";
/// The name of an item's property is this and its global id.
pub(super) const ITEM_PROPERTY: &str = "Item ";

/// In [`RecordExtra::written`], the record that a formula of ours was put around.
pub(super) const BASE: &str = "_";

/// Declares JSON whose fields may all be left out.
macro_rules! extra {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub(super) struct $name {
            $($(#[$field_doc])* #[serde(skip_serializing_if = "is_default")] pub $field: $type,)*
        }
    };
}

extra! {
    /// About one value or quantity.
    RecordExtra {
        /// Its key as a shared entry.
        key: Option<Text>,
        /// Set if it is there for other programs alone.
        added: Option<Added>,
        /// The arithmetic that was written, in prefix order, to tell whether it has been changed.
        written: String,
        formula: Option<Formula>,
        /// An operator that a formula overrules.
        operator: Option<Operator>,
        modifiers: Option<Modifiers>,
        label_only: bool,
        /// In IFC2X3: its category is more than a label.
        sums: bool,
        /// The value, if the schema cannot say it. The record has at most its result.
        whole: Option<Value>,
        /// In IFC2X3: how a quantity was measured.
        method: Option<Text>,
        /// The elements that a quantity is measured from.
        live: Option<std::sync::Arc<costgraph_model::building::Live>>,
        /// The quantity's unit, or that of the value's basis.
        unit: Option<Unit>,
        fault: Option<Fault>,
    }
}

/// Why a value that the estimate does not have was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Added {
    /// It sums the children of an item without values.
    Sum,
    /// It makes up the difference that rounding makes.
    Rounding,
    /// It is the current amount of an item whose own values IFC cannot give.
    Amount,
}

extra! {
    /// About one item.
    ItemExtra {
        /// Its id, if that is no valid GlobalId.
        id: Option<Text>,
        markup: Option<Markup>,
        rounding: Option<Rounding>,
        /// The global id of its rate.
        link: Option<Text>,
        /// In IFC2X3: its long text.
        description: Option<Text>,
        /// In IFC2X3: the records have only its total.
        aside: bool,
        /// Its values in measures other than money, unless its record lists them.
        measures: Vec<Value>,
        /// The prices and quantities of an item that is set aside, or of a markup by percent.
        values: Vec<Value>,
        quantities: Vec<Quantity>,
        fault: Option<Fault>,
    }
}

extra! {
    /// About the whole estimate.
    EstimateExtra {
        valuation_date: Option<Date>,
        /// The estimate has no currency, though the file names one.
        no_currency: bool,
        units: Option<Vec<Unit>>,
        conditions_off: BTreeSet<Text>,
        rounding: Rounding,
        parameters: Vec<(Text, Quantity)>,
        scenarios: Vec<(Text, Vec<Edit>)>,
        /// All schedules in their order, if records and attributes do not say enough.
        schedules: Vec<ScheduleExtra>,
        /// The order of the items that are in no schedule.
        unscheduled: Vec<Text>,
        /// What records cannot say of schedules' heads, by GlobalId.
        heads: BTreeMap<Text, costgraph_model::control::Head>,
        /// Likewise of approvals, by number.
        approvals: BTreeMap<Text, super::control::ApprovalExtra>,
    }
}

extra! {
    /// About one schedule.
    ScheduleExtra {
        global_id: Text,
        /// Its id, if that is no valid GlobalId.
        id: Option<Text>,
        fault: Option<Fault>,
    }
}

/// An extra, and the property or complex quantity that holds it.
#[derive(Debug)]
pub(super) struct Stored<T> {
    pub carrier: Position,
    pub extra: T,
}

/// What a file's property sets hold.
#[derive(Debug, Default)]
pub(super) struct Extras {
    pub property_sets: Vec<Position>,
    pub quantity_sets: Vec<Position>,
    pub version: Option<Position>,
    pub estimate: Option<Stored<EstimateExtra>>,
    /// By global id.
    pub items: FxHashMap<String, Stored<ItemExtra>>,
    /// By the record that each is about.
    pub records: FxHashMap<Position, Stored<RecordExtra>>,
    /// For a formula of ours, the record that it was put around.
    pub bases: FxHashMap<Position, Position>,
    /// Records that another program has changed, with what each stood for.
    pub overridden: Vec<(Position, String)>,
    /// The keys given to shared entries.
    keys: BTreeSet<Text>,
}

impl Extras {
    #[inline]
    pub fn of(&self, record: Position) -> Option<&RecordExtra> {
        self.records.get(&record).map(|stored| &stored.extra)
    }

    #[inline]
    pub fn added(&self, record: Position) -> Option<Added> {
        self.of(record)?.added
    }
}
