//! Keeps selections in step with the elements, and live quantities with their selections.
//!
//! Elements are to a selection what plain lines are to a section. They have no nodes: a change takes
//! them out of the selections that hold them, and puts them back.

mod copies;

use costgraph_model::building::{Selection, live_quantities};
use costgraph_model::{Change, Item, ItemId, SelectionId};

use crate::engine::{Changed, Engine};
use crate::key::Key;
use crate::selections::SelectionChanges;

impl Changed {
    fn selections(&mut self) -> &mut SelectionChanges {
        self.selections.get_or_insert_default()
    }
}

impl Engine {
    /// Finds the elements of several selections in one pass. Before many live quantities are added,
    /// this saves a pass for each.
    pub fn measure_selections(&mut self, mut due: Vec<Selection>) {
        let (known, members) = (&self.state.selections.ids, &mut self.changed.selections().members);
        due.retain(|it| known.get(it).is_none_or(|id| !members.contains_key(id)));
        if !due.is_empty() {
            for selected in self.state.estimate.survey().take_off(due) {
                members.insert(self.state.selections.add(&selected), selected.elements);
            }
        }
    }

    /// Call before `change` is made.
    #[inline]
    pub(crate) fn selections_before(&mut self, change: &mut Change) {
        match change {
            Change::InsertItem(id, item, _) | Change::ReplaceItem(id, item)
                if live_quantities(item).next().is_some() =>
            {
                self.bind(*id, item)
            }
            // Only an item's quantity follows elements.
            Change::Parameter(_, Some(parameter)) => parameter.quantity.set_selection(None),
            Change::SharedQuantity(..) | Change::Element(..) => self.withdraw_elements(change),
            _ => {}
        }
    }

    #[cold]
    fn bind(&mut self, id: ItemId, item: &mut Item) {
        let selections = item.quantities.iter().filter_map(Selection::of);
        let new = selections.filter(|it| !self.state.selections.ids.contains_key(it)).collect();
        self.measure_selections(new);
        self.state.selections.bind(item);
        let old = self.state.estimate.items.get(id);
        let reads_others = old.is_none_or(|old| !read_by(old).eq(read_by(item)));
        self.changed.selections().items.push((id, reads_others));
    }

    #[cold]
    fn withdraw_elements(&mut self, change: &mut Change) {
        if let Change::SharedQuantity(_, Some(shared)) = change {
            shared.content.set_selection(None);
        }
        let (selections, estimate) = (&self.state.selections, &self.state.estimate);
        if selections.ids.is_empty() {
            return;
        }
        let all = estimate.building.elements();
        let mut elements = match change {
            Change::Element(id, new) => all.affected_by(*id, new.as_ref()),
            Change::SharedQuantity(id, _) => {
                all.holders(*id).flat_map(|it| all.affected_by(it, all.get(it))).collect()
            }
            _ => return,
        };
        elements.sort_unstable();
        elements.dedup();
        let parts = selections.parts(estimate, &elements, &mut self.work.selections);
        self.changed.selections().before = (elements, parts);
    }

    /// Call after a change to an element or a shared quantity. Moves each selection by the difference.
    #[cold]
    pub(crate) fn selections_after(&mut self) {
        let Some(changed) = self.changed.selections.as_deref_mut() else { return };
        let (selections, (elements, before)) =
            (&mut self.state.selections, std::mem::take(&mut changed.before));
        if elements.is_empty() {
            return;
        }
        changed.members.clear();
        let after = selections.parts(&self.state.estimate, &elements, &mut self.work.selections);
        for (parts, others, sign) in [(&before, &after, -1), (&after, &before, 1)] {
            for &(id, element, part) in parts {
                match others.binary_search_by_key(&(id, element), |it| (it.0, it.1)) {
                    Ok(at) if others[at].2 == part => continue,
                    Ok(_) => {}
                    Err(_) => changed.crossed.push((id, element)),
                }
                selections.table.get_mut(id).into_iter().for_each(|it| it.1.add(&part, sign));
                if changed.moved.last() != Some(&id) {
                    changed.moved.push(id);
                    self.changed.stale.push(Key::Selection(id));
                }
            }
        }
    }
}

/// The selections that an item's quantities read.
fn read_by(item: &Item) -> impl Iterator<Item = SelectionId> {
    item.quantities.iter().filter_map(|it| it.selection())
}
