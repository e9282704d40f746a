//! What resources, tasks and the products that they make cost.

use costgraph_model::{Cost, Decimal, ItemId, WorkKind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::bill::{Bill, Item};
use crate::error::{Result, no_element};
use crate::figures::plain;
use crate::report::Row;

/// A resource or a task.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct WorkRow {
    /// Its global id.
    pub id: String,
    /// Its code.
    pub code: Option<String>,
    /// Its name.
    pub name: String,
    /// What it is.
    pub kind: WorkKind,
    /// The global id of its crew, or of the task that it is part of.
    pub parent: Option<String>,
    /// A resource's usage.
    pub quantity: Option<Decimal>,
    /// The unit of the usage, or else what the rate buys.
    pub unit: Option<String>,
    /// A resource's price, which may be its crew's.
    pub rate: Option<Decimal>,
    /// What it costs an item that it is assigned to, unless it is broken.
    pub total: Option<Decimal>,
    /// False if it is broken, or leaves out something that is.
    pub complete: bool,
    /// The global ids of the resources that are assigned to a task.
    pub uses: Vec<String>,
}

/// What it costs to make a product.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ProductCost {
    /// The sum of the resources, each once.
    pub total: Option<Decimal>,
    /// False if one of them is broken.
    pub complete: bool,
    /// The tasks that make it.
    pub tasks: Vec<WorkRow>,
    /// The resources of those tasks.
    pub resources: Vec<WorkRow>,
}

pub(crate) fn resources(bill: &Bill) -> Vec<WorkRow> {
    work_rows(bill, bill.estimate().work_items().map(|(id, _)| id))
}

pub(crate) fn product_cost(bill: &Bill, id: &str) -> Result<ProductCost> {
    let estimate = bill.estimate();
    let (element, _) = estimate.building.elements().find(id).ok_or_else(|| no_element(id))?;
    let makers: Vec<_> = estimate.makers(element).collect();
    let all = bill.engine.pricer().resources_of(&makers);
    let (total, complete) = (all.cost.total().ok().map(plain), all.cost.is_complete());
    let resources = work_rows(bill, all.each.iter().map(|it| it.0));
    Ok(ProductCost { total, complete, tasks: work_rows(bill, makers), resources })
}

fn work_rows(bill: &Bill, ids: impl IntoIterator<Item = ItemId>) -> Vec<WorkRow> {
    ids.into_iter().filter_map(|id| work_row(bill, id)).collect()
}

fn work_row(bill: &Bill, id: ItemId) -> Option<WorkRow> {
    let (item, estimate) = (Item::new(bill, id)?, bill.estimate());
    let (work, global_id) = (item.data.work()?, |&it: &ItemId| estimate.global_id(it).into());
    let is_crew = item.data.is_resource() && item.data.stands_for_others();
    let (total, complete) = match is_crew {
        true => match bill.engine.pricer().resources(id) {
            Ok(all) => (all.cost.total().ok().map(plain), all.cost.is_complete()),
            Err(_) => (None, false),
        },
        false => (item.total(), item.is_complete()),
    };
    let Row { id, code, name, quantity, unit, rate, .. } = item.row();
    let (kind, parent) = (work.kind?, work.part_of.as_ref().map(global_id));
    let (rate, uses) = (rate.filter(|_| item.data.is_resource()), work.uses.iter());
    let uses = uses.map(global_id).collect();
    Some(WorkRow { id, code, name, kind, parent, quantity, unit, rate, total, complete, uses })
}

impl<'a> Item<'a> {
    /// The resources whose sum it is. An item with a price or with children has none.
    pub fn resources(&self) -> impl Iterator<Item = Item<'a>> + use<'a> {
        let bill = self.bill;
        // A crew on a cycle may have a total of its own, which is not in the sum.
        let counted = move |(id, cost): &(_, Cost)| {
            Self::new(bill, *id).filter(|it| it.total().is_some() == cost.total().is_ok())
        };
        bill.engine.resources(self.id()).iter().filter_map(counted)
    }
}
