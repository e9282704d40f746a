//! What a request is answered with.

use std::collections::BTreeMap;

use costgraph_model::building::Element;
use costgraph_model::{Decimal, Diagnostic, Quantity, Severity, Value};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[cfg(doc)]
use super::request::Request;
use crate::breakdown::Breakdown;
use crate::building::{ElementCost, ElementName, ElementShare, Generated, Takeoff};
use crate::changes::EditReport;
use crate::definitions::Scenario;
use crate::explain::{Explanation, Impact};
use crate::groups::GroupedReport;
use crate::report::Report;
use crate::resource_totals::ResourceTotals;
use crate::resources::{ProductCost, WorkRow};
use crate::save::Saved;
use crate::summary::{ItemReport, Summary};
use crate::what_if::{Comparison, WhatIf};
use crate::window::{Found, Location, Window};

/// The answer to a [`Request`]. In JSON it is the content alone.
#[derive(Clone, Debug, Serialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Response {
    /// To `summary`.
    Summary(Box<Summary>),
    /// To `report`.
    Report(Report),
    /// To `rows`.
    Rows(Window),
    /// To `locate`.
    Location(Location),
    /// To `search`.
    Found(Found),
    /// To `breakdown`.
    Breakdown(Breakdown),
    /// To `item`.
    Item(Box<ItemReport>),
    /// To `explain`.
    Explanation(Explanation),
    /// To `impact`.
    Impact(Impact),
    /// To `check`.
    #[non_exhaustive]
    Check {
        /// What is wrong, errors first.
        diagnostics: Vec<Diagnostic>,
        /// How many there are in all, if a limit was set.
        #[serde(skip_serializing_if = "Option::is_none")]
        counts: Option<Counts>,
    },
    /// To `edit`, `undo`, `redo` and `roll_back`.
    Edit(EditReport),
    /// To `begin` and `commit`.
    #[non_exhaustive]
    Done {},
    /// To `graphviz`.
    #[non_exhaustive]
    Graphviz {
        /// The text for `dot`.
        dot: String,
    },
    /// To `shared`.
    #[non_exhaustive]
    Shared {
        /// The shared values, by key.
        values: BTreeMap<String, Value>,
        /// The shared quantities, by key.
        quantities: BTreeMap<String, Quantity>,
    },
    /// To `save`.
    Saved(Saved),
    /// To `what_if`.
    WhatIf(WhatIf),
    /// To `scenarios`.
    #[non_exhaustive]
    Scenarios {
        /// The scenarios, oldest first.
        scenarios: Vec<Scenario>,
    },
    /// To `compare_scenarios`.
    Comparison(Comparison),
    /// To `sheets`.
    #[cfg(feature = "csv")]
    #[non_exhaustive]
    Sheets {
        /// The sheets, read or not.
        sheets: Vec<crate::open::SheetReport>,
    },
    /// To `select`.
    #[non_exhaustive]
    Selected {
        /// The elements.
        elements: Vec<ElementName>,
    },
    /// To `takeoff`.
    Takeoff(Takeoff),
    /// To `element`.
    Element(Element),
    /// To `element_cost`.
    ElementCost(ElementCost),
    /// To `line_elements`.
    #[non_exhaustive]
    LineElements {
        /// The elements, each with its share.
        elements: Vec<ElementShare>,
    },
    /// To `generate_bill`.
    Generated(Generated),
    /// To `report_by`.
    Grouped(GroupedReport),
    /// To `resources`.
    #[non_exhaustive]
    Resources {
        /// The resources and the tasks.
        resources: Vec<WorkRow>,
    },
    /// To `resource_totals`.
    ResourceTotals(Box<ResourceTotals>),
    /// To `uncovered`.
    #[non_exhaustive]
    Uncovered {
        /// By measure, a percentage.
        uncovered: BTreeMap<String, Decimal>,
    },
    /// To `product_cost`.
    ProductCost(ProductCost),
}

/// How many findings there are, listed or not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Counts {
    /// Those that leave an amount missing.
    pub errors: usize,
    /// The others.
    pub warnings: usize,
}

impl Counts {
    pub(super) fn of(diagnostics: &[Diagnostic]) -> Self {
        let count = |is_error: bool| {
            let those =
                diagnostics.iter().filter(|it| (it.severity == Severity::Error) == is_error);
            those.map(|it| it.unlisted.unwrap_or(1)).sum()
        };
        Self { errors: count(true), warnings: count(false) }
    }
}
