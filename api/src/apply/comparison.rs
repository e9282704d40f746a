//! The comparison of a sheet with the bill, and what it finds.

use costgraph_formats::sheet::write::Printed;
use costgraph_model::{Edit, ItemId, ScheduleId};
use serde::Serialize;

use super::sheet::Sheet;
use crate::bill::Bill;

/// What a spreadsheet asks to change.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SheetEdits {
    /// The batch for [`Document::edit`](crate::Document::edit). It holds for the document as it is now.
    #[serde(skip)]
    pub edits: Vec<Edit>,
    /// The same for people, cell by cell.
    pub cells: Vec<CellChange>,
    /// The codes of a price list that name no item, or several.
    pub unmatched: Vec<String>,
    /// What else to know before the edits are kept.
    pub warnings: Vec<String>,
}

/// One difference between a spreadsheet and the document.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CellChange {
    /// The item's global id.
    pub id: String,
    /// Its code.
    pub code: String,
    /// Its name.
    pub name: String,
    /// `added`, `removed`, `moved`, `code`, `name`, `description`, `quantity`, `unit`, `rate` or
    /// `measure`.
    pub what: &'static str,
    /// What the document has.
    pub before: String,
    /// What the sheet has.
    pub after: String,
}

/// The edits of one changed cell or row.
pub(super) struct Step {
    pub edits: Vec<Edit>,
    pub shown: Option<CellChange>,
    /// The sheet's item.
    pub row: Option<ItemId>,
    /// Set if the figure is derived, and so may only have followed other changes.
    pub derived: Option<DerivedFigure>,
}

/// A derived figure, and what the sheet shows for it.
pub(super) struct DerivedFigure {
    pub item: ItemId,
    pub is_quantity: bool,
    pub theirs: Printed,
}

pub(super) struct Comparison<'a> {
    pub bill: &'a Bill,
    pub sheet: &'a Sheet,
    pub steps: Vec<Step>,
    /// The sheet's schedules, and ours that they stand for.
    pub schedules: Vec<(ScheduleId, ScheduleId)>,
    /// Priced items whose rate the sheet leaves empty.
    pub left_empty: Vec<ItemId>,
    pub found: SheetEdits,
}

impl Comparison<'_> {
    /// Adds a step for our item `id`.
    pub fn change(
        &mut self,
        (id, row): (ItemId, Option<ItemId>),
        what: &'static str,
        [before, after]: [String; 2],
        edits: Vec<Edit>,
    ) -> &mut Step {
        let shown = Some(cell_change(self.bill, id, what, [before, after]));
        self.steps.push_mut(Step { edits, shown, row, derived: None })
    }
}

pub(super) fn cell_change(
    bill: &Bill,
    id: ItemId,
    what: &'static str,
    texts: [String; 2],
) -> CellChange {
    let (estimate, [before, after]) = (bill.estimate(), texts);
    let label = estimate.items.get(id).map(|it| it.label.clone()).unwrap_or_default();
    let (code, name) = (label.code().to_owned(), label.name().to_owned());
    CellChange { id: estimate.global_id(id).into(), code, name, what, before, after }
}
