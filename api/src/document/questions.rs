//! Questions for one job each: explaining, comparing, cost control and the building.

use costgraph_model::building::Element;
use costgraph_model::{Decimal, ItemId, Ref};

use super::state::Document;
use crate::building::{self, ElementCost, ElementShare, Takeoff};
use crate::control::{self, ControlReport};
use crate::diff::{self, Diff};
use crate::error::Result;
use crate::explain::{self, Budget, Explanation, Impact, Subject};
use crate::resource_totals::ResourceTotals;
use crate::resources::{self, ProductCost, WorkRow};

impl Document {
    /// Every resource and task, with what it costs.
    pub fn resources(&self) -> Vec<WorkRow> {
        resources::resources(&self.bill)
    }

    /// [`Schedule::resource_totals`](crate::Schedule::resource_totals) of the first priced schedule.
    ///
    /// # Errors
    /// If a quantity is too large for exact arithmetic.
    pub fn resource_totals(&self) -> Result<ResourceTotals> {
        self.main_schedule().map_or_else(|| Ok(Default::default()), |it| it.resource_totals())
    }

    /// What the tasks that make an element cost.
    ///
    /// # Errors
    /// If no element has this global id.
    pub fn product_cost(&self, id: &str) -> Result<ProductCost> {
        resources::product_cost(&self.bill, id)
    }

    /// The budgets, the orders and the approvals, with their amounts as they are now.
    pub fn control(&self) -> ControlReport {
        control::control(&self.bill.engine)
    }

    /// What changed from this document to `new`. Items are matched by global id, then by a code
    /// that only one of them has, then by their parent, code and name.
    ///
    /// # Errors
    /// If a difference is too large for exact arithmetic.
    pub fn diff(&self, new: &Self) -> Result<Diff> {
        diff::diff(&self.bill, &new.bill)
    }

    /// How an item's or a schedule's total, or a parameter, comes about. The work follows the
    /// budget, and not the size of the bill.
    ///
    /// ```
    /// # use costgraph::{Budget, Builder, NewItem};
    /// # let mut builder = Builder::new();
    /// # let estimate = builder.schedule("Estimate");
    /// builder.add(estimate, NewItem::new("1.1", "Brickwork").quantity(40, "m2").rate(65));
    /// let explanation = builder.build()?.explain("1.1", Budget::default())?;
    /// assert_eq!(explanation.nodes[0].working, "40 m2 × 65");
    /// # Ok::<(), costgraph::Error>(())
    /// ```
    ///
    /// # Errors
    /// If nothing has the name, or several items have.
    pub fn explain(&self, subject: impl Into<Subject>, budget: Budget) -> Result<Explanation> {
        explain::explain(&self.bill, subject.into(), None, budget)
    }

    /// As [`Self::explain`], in a measure such as `kgCO2e`.
    ///
    /// # Errors
    /// Also if the document has no such measure.
    pub fn explain_in(
        &self,
        subject: impl Into<Subject>,
        measure: &str,
        budget: Budget,
    ) -> Result<Explanation> {
        explain::explain(&self.bill, subject.into(), Some(&measure.into()), budget)
    }

    /// The dependency graph as Graphviz text: all of it, or what `around` uses and is used by.
    /// Arrows lead from an amount to those that use it. A dashed box has neighbours that are not
    /// drawn.
    ///
    /// # Errors
    /// If nothing has the name, or several items have.
    pub fn graphviz(&self, around: Option<Subject>, budget: Budget) -> Result<String> {
        explain::graphviz(&self.bill.engine, around, budget)
    }

    /// What depends on an item or a parameter, and how far each would move if the item's rate or
    /// the parameter rose by `percent`. With -100 that is what it contributes.
    ///
    /// The rise is made on a fork, so the figures are exact and cost as much as one edit. The
    /// budget limits the list.
    ///
    /// # Errors
    /// If the subject is unknown, broken or a schedule.
    pub fn impact(
        &self,
        subject: impl Into<Subject>,
        percent: impl Into<Decimal>,
        budget: Budget,
    ) -> Result<Impact> {
        explain::impact(&self.bill, subject, percent, budget)
    }

    /// The elements that a selector such as `IfcWall, location="Level 1"` takes, in order.
    ///
    /// # Errors
    /// If the selector cannot be read. [`Error::column`](crate::Error::column) says where.
    pub fn select(&self, selector: &str) -> Result<Vec<Element>> {
        building::select(&self.bill.engine, selector)
    }

    /// The element with this global id.
    ///
    /// # Errors
    /// If none has it.
    pub fn element(&self, id: &str) -> Result<Element> {
        building::element(&self.bill.engine, id)
    }

    /// Counts the elements that `selector` takes, and sums their quantity called `Name` or
    /// `Set.Name`, in the project's unit.
    ///
    /// # Errors
    /// If the selector cannot be read, or if it takes elements and none has the quantity. The
    /// hint then lists the quantities that they do have. Also for a file of IFC Release 2.0, whose
    /// elements are not read.
    pub fn takeoff(&self, selector: &str, quantity: Option<&str>) -> Result<Takeoff> {
        building::takeoff(self.bill.estimate(), &self.origin, selector, quantity)
    }

    /// An element's share of each line that it is assigned to, or whose selector takes it.
    ///
    /// # Errors
    /// If no element has this global id.
    pub fn element_cost(&self, id: &str) -> Result<ElementCost> {
        building::element_cost(&self.bill, id)
    }

    /// The elements that make up a line. Their amounts add up to its total exactly.
    ///
    /// # Errors
    /// As [`Self::item`].
    pub fn line_elements(&self, item: impl Into<Ref<ItemId>>) -> Result<Vec<ElementShare>> {
        building::line_elements(&self.bill, item)
    }
}
