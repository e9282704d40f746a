//! Selections, the nodes that live quantities read, and the index that leads from an element to its own.

use std::sync::Arc;

use costgraph_model::building::{Selected, Selection, SelectorIndex, Takeoff};
use costgraph_model::{CowBox, ElementId, Estimate, Id, Item, ItemId, SelectionId, Table};
use rustc_hash::FxHashMap;

use crate::program::Program;

/// Every selection that an item has had. One that nothing reads loses its node but stays current,
/// so that undoing never has to go through the elements.
#[derive(Clone, Default)]
pub struct Selections {
    pub table: Table<SelectionId, (Arc<Selection>, Takeoff)>,
    pub ids: CowBox<FxHashMap<Arc<Selection>, SelectionId>>,
    index: CowBox<SelectorIndex>,
}

/// What the changes since the last wave did to selections.
#[derive(Default)]
pub struct SelectionChanges {
    /// What elements gave their selections before the change that is being made.
    pub before: (Vec<ElementId>, Vec<Part>),
    /// The elements of the selections that were measured since an element last changed.
    pub members: FxHashMap<SelectionId, Vec<ElementId>>,
    /// The selections whose takeoff moved.
    pub moved: Vec<SelectionId>,
    /// The elements that joined or left a selection.
    pub crossed: Vec<(SelectionId, ElementId)>,
    /// The items that came with live quantities, and whether those read other selections now.
    pub items: Vec<(ItemId, bool)>,
}

/// What one element gives one selection.
pub type Part = (SelectionId, ElementId, Takeoff);

impl Selections {
    /// Measures the live quantities of a freshly read estimate, and gives each its selection.
    pub fn of(estimate: &mut Estimate) -> Self {
        let (mut selections, (items, selected)) = (Self::default(), estimate.measure_live());
        selected.iter().for_each(|it| _ = selections.add(it));
        for id in items {
            estimate.items.get_mut(id).into_iter().for_each(|item| selections.bind(item));
        }
        // A quantity that was copied from another document may still name a selection there.
        let parameters =
            estimate.parameters.iter().filter(|it| it.1.quantity.selection().is_some());
        for id in parameters.map(|it| it.0).collect::<Vec<_>>() {
            estimate
                .parameters
                .get_mut(id)
                .into_iter()
                .for_each(|it| it.quantity.set_selection(None));
        }
        selections
    }

    pub fn add(&mut self, selected: &Selected) -> SelectionId {
        if let Some(&known) = self.ids.get(&selected.selection) {
            return known;
        }
        let selection = Arc::new(selected.selection.clone());
        let id = self.table.push((selection.clone(), selected.takeoff));
        self.index.insert(&selection.selector, id.index() as u32);
        self.ids.insert(selection, id);
        id
    }

    pub fn bind(&self, item: &mut Item) {
        for quantity in item.quantities.iter_mut() {
            quantity
                .set_selection(Selection::of(quantity).and_then(|it| self.ids.get(&it).copied()));
        }
    }

    pub fn program(&self, id: SelectionId) -> Program<'static> {
        let program = |(it, takeoff): &(Arc<Selection>, Takeoff)| {
            Program::Selection(*takeoff, it.unit.clone())
        };
        self.table.get(id).map_or(Program::Missing, program)
    }

    /// What `elements` give the selections that take them, in order, and how many were `tried`.
    pub fn parts(
        &self,
        estimate: &Estimate,
        elements: &[ElementId],
        tried: &mut usize,
    ) -> Vec<Part> {
        let (survey, mut parts) = (estimate.survey(), Vec::new());
        for (at, element) in elements.iter().filter_map(|&at| Some((at, survey.elements.get(at)?)))
        {
            let candidates = self.index.candidates(survey, element);
            *tried += candidates.len();
            let ids = candidates.into_iter().map(|it| SelectionId::from_index(it as usize));
            parts.extend(
                ids.filter_map(|id| Some((id, at, survey.part(&self.table.get(id)?.0, element)?))),
            );
        }
        parts.sort_unstable_by_key(|it| (it.0, it.1));
        parts
    }
}
