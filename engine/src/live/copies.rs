//! The estimate's own copies of what selections say: each live quantity's amount and counts, and
//! the elements assigned to its item. They change as all else does, so undo and saving see them.

use std::collections::BTreeMap;
use std::mem::take;

use costgraph_model::building::{Selected, Selection, live_quantities};
use costgraph_model::{Change, ElementId, Item, ItemId, SelectionId};

use super::read_by;
use crate::engine::Engine;
use crate::key::Key;

impl Engine {
    /// The changes that bring those copies up to date with the changes so far. Make them, and ask
    /// again until there are none. Undo and redo need not ask, since they replay these too.
    #[inline]
    pub fn outdated_copies(&mut self) -> Option<Vec<Change>> {
        self.changed.selections.as_ref()?;
        Some(self.update_copies()).filter(|changes| !changes.is_empty())
    }

    #[cold]
    fn update_copies(&mut self) -> Vec<Change> {
        let changed = self.changed.selections();
        let (mut moved, mut crossed) = (take(&mut changed.moved), take(&mut changed.crossed));
        // By item: the elements that may have joined or left it, unless any may have.
        let mut items = BTreeMap::<ItemId, Option<Vec<ElementId>>>::new();
        for (item, reads_others) in take(&mut changed.items) {
            items.entry(item).or_insert(Some(Vec::new())).take_if(|_| reads_others);
        }
        if !moved.is_empty() {
            self.update_readers();
        }
        moved.sort_unstable();
        moved.dedup();
        crossed.sort_unstable();
        for id in moved {
            let own = crossed[crossed.partition_point(|it| it.0 < id)..]
                .iter()
                .take_while(|it| it.0 == id);
            for item in self.readers_of(Key::Selection(id)).filter_map(Key::item) {
                if let Some(elements) = items.entry(item).or_insert(Some(Vec::new())) {
                    elements.extend(own.clone().map(|it| it.1));
                }
            }
        }
        let mut changes = Vec::new();
        for (id, crossed) in items {
            let Some(old) = self.estimate().items.get(id).cloned() else { continue };
            let assignments = match crossed {
                Some(elements) => self.assignments_among(&old, elements),
                None => {
                    let elements = read_by(&old).flat_map(|it| self.members(it)).collect();
                    self.estimate().building.reassignment(id, elements)
                }
            };
            let new = self.with_copies(&old);
            changes.extend((new != old).then(|| Change::ReplaceItem(id, new)));
            let assignments = assignments.into_iter().filter(|it| !it.0.is_empty());
            changes
                .extend(assignments.map(|(elements, joins)| Change::Assign(id, elements, joins)));
        }
        changes
    }

    /// Those of `elements` that none of an item's live quantities takes, and the others.
    fn assignments_among(
        &self,
        item: &Item,
        elements: Vec<ElementId>,
    ) -> [(Vec<ElementId>, bool); 2] {
        let survey = self.estimate().survey();
        let is_taken = |element| live_quantities(item).any(|it| survey.feeds(it.1, element));
        let (taken, left) =
            elements.into_iter().partition(|&it| survey.elements.get(it).is_some_and(is_taken));
        [(left, false), (taken, true)]
    }

    fn members(&mut self, id: SelectionId) -> Vec<ElementId> {
        let selection = self.state.selections.table.get(id).map(|it| Selection::clone(&it.0));
        self.measure_selections(selection.into_iter().collect());
        self.changed.selections().members.get(&id).cloned().unwrap_or_default()
    }

    fn with_copies(&mut self, item: &Item) -> Item {
        let mut item = item.clone();
        for quantity in item.quantities.iter_mut() {
            let Some(id) = quantity.selection() else { continue };
            let Some((selection, takeoff)) = self.state.selections.table.get(id).cloned() else {
                continue;
            };
            if takeoff.needs_unit(&selection.unit) {
                let (selection, elements) = (Selection::clone(&selection), self.members(id));
                let mut selected = Selected { selection, takeoff, elements };
                selected.learn_unit(self.estimate().survey());
                quantity.store(&selected.takeoff, &selected.selection.unit);
            } else {
                quantity.store(&takeoff, &selection.unit);
            }
        }
        item
    }
}
