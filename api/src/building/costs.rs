//! What an element costs, and which elements make up a line.

use costgraph_model::building::{Share, Sum};
use costgraph_model::{Decimal, ItemId, Ref};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::takeoff::ElementName;
use crate::bill::{Bill, Item};
use crate::error::{Result, no_element};
use crate::figures::text;

/// What an element costs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ElementCost {
    /// The sum of its shares in the first priced schedule.
    pub total: Option<Decimal>,
    /// False if one of those lines is broken, or leaves out something that is.
    pub complete: bool,
    /// Its share of each line that it is assigned to, in any priced schedule.
    pub lines: Vec<LineShare>,
}

/// An element's share of one line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LineShare {
    /// The line's global id.
    pub id: String,
    /// Its code.
    pub code: Option<String>,
    /// Its name.
    pub name: Option<String>,
    /// The global id of its schedule.
    pub schedule: Option<String>,
    /// What the element gives the line's quantity, if that is known.
    pub quantity: Option<Decimal>,
    /// The element's part of the line's total, unless the line is broken.
    pub amount: Option<Decimal>,
}

/// One element's share of a line.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ElementShare {
    /// The element.
    #[serde(flatten)]
    pub element: ElementName,
    /// The name of its type.
    #[serde(rename = "type")]
    pub type_name: Option<String>,
    /// The name of its storey, or else of its nearest place.
    pub storey: Option<String>,
    /// What it gives the line's quantity, if that is known. If it is known of none, they share alike.
    pub quantity: Option<Decimal>,
    /// Its part of the line's total, unless the line is broken.
    pub amount: Option<Decimal>,
}

pub(crate) fn element_cost(bill: &Bill, id: &str) -> Result<ElementCost> {
    let (estimate, survey) = (bill.estimate(), bill.estimate().survey());
    let (element, _) = survey.elements.find(id).ok_or_else(|| no_element(id))?;
    let items: Vec<_> = estimate.building.items_of(element).collect();
    let (mut sum, mut complete, mut lines) = (Sum::default(), true, Vec::new());
    for item in items.iter().filter_map(|&id| Item::new(bill, id)) {
        let Some(schedule) = item.schedule().filter(|it| it.data.is_priced()) else { continue };
        let Some(share) = survey.share(item.id(), element, item.total().unwrap_or_default()) else {
            continue;
        };
        let mut owners = std::iter::successors(Some(schedule), |it| it.parent());
        // A section that has the element too already holds this line's amount.
        let is_held =
            estimate.outline.ancestors(item.id()).any(|it| it != item.id() && items.contains(&it));
        if !is_held && owners.any(|it| Some(it.id()) == estimate.main_schedule()) {
            sum.add(share.amount);
            complete &= item.is_complete();
        }
        lines.push(LineShare {
            id: item.global_id(),
            code: text(item.code()),
            name: text(item.name()),
            schedule: schedule.global_id().map(str::to_owned),
            quantity: share.quantity.map(|it| it.normalize()),
            amount: item.total().map(|_| share.amount),
        });
    }
    Ok(ElementCost { total: sum.total(), complete, lines })
}

pub(crate) fn line_elements(
    bill: &Bill,
    item: impl Into<Ref<ItemId>>,
) -> Result<Vec<ElementShare>> {
    let (item, survey) = (bill.item(item)?, bill.estimate().survey());
    let total = item.total();
    let described = |Share { element, quantity, amount }| {
        let element = survey.elements.get(element)?;
        Some(ElementShare {
            element: element.into(),
            type_name: element.type_id().map(|id| survey.name_of(id).to_owned()),
            storey: survey.storey(element).map(str::to_owned),
            quantity: quantity.map(|it| it.normalize()),
            amount: total.map(|_| amount),
        })
    };
    Ok(survey
        .split(item.id(), total.unwrap_or_default())
        .into_iter()
        .filter_map(described)
        .collect())
}
