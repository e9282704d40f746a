//! The one way in for changes: each takes what it is about to move out of the sums that hold it,
//! and marks what it leaves out of date.

use costgraph_model::{Change, Id, ItemId, Settings};

use crate::engine::Engine;
use crate::key::Key;
use crate::program::ItemProgram;

impl Engine {
    /// Makes a change and returns its inverse. Amounts are out of date until [`Self::settle`].
    pub fn apply(&mut self, mut change: Change) -> Option<Change> {
        self.selections_before(&mut change);
        for item in self.state.estimate.reassigned_by(&change) {
            self.withdraw(Key::Item(item));
            self.changed.reassigned.insert(item);
        }
        match &change {
            Change::InsertItem(id, _, place) | Change::MoveItem(id, place) => {
                self.leave_owner(*id);
                self.ensure_node(place.owner.into());
            }
            Change::RemoveItem(id) | Change::RetractItem(id) => self.leave_owner(*id),
            Change::ReplaceItem(id, _) if self.state.graph.node(Key::Item(*id)).is_none() => {
                self.withdraw(Key::Item(*id));
            }
            Change::Settings(new) => self.settings_will_be(new),
            _ => {}
        }
        let inverse = self.state.estimate.apply(change)?;
        match &inverse {
            Change::RemoveItem(id) | Change::RetractItem(id) | Change::MoveItem(id, _) => {
                self.children_changed(*id);
                self.item_changed(*id);
            }
            Change::InsertItem(id, ..) => self.item_changed(*id),
            Change::ReplaceItem(id, old) => {
                if self.state.is_markup(*id) != old.is_markup() {
                    self.changed.regroup.extend(self.state.estimate.outline.owner(*id));
                }
                self.item_changed(*id);
            }
            Change::Schedule(id, _) => self.changed.stale.push(Key::Schedule(*id)),
            Change::SharedValue(id, _) => self.changed.stale.push(Key::SharedValue(*id)),
            Change::SharedQuantity(id, _) => {
                self.changed.stale.push(Key::SharedQuantity(*id));
                self.selections_after();
            }
            Change::Parameter(id, _) => self.changed.stale.push(Key::Parameter(*id)),
            Change::Element(..) => self.selections_after(),
            Change::Assign(..) => {}
            Change::Settings(_) | Change::Order(..) | Change::Approval(..) => {}
            Change::ScheduleOrder(_) | Change::Scenarios(_) | Change::Bounds(_) => {}
        }
        Some(inverse)
    }

    /// Takes what `key` costs out of its sink's sum, until the wave puts its new cost in. Call this
    /// before a line changes, and before anything gets another sink or gains or loses its node.
    pub(crate) fn withdraw(&mut self, key: Key) {
        if self.changed.is_opening {
            return;
        }
        let (node, sink) = (self.state.graph.node(key), self.state.sink(key));
        let is_out = match (key, node) {
            (Key::Item(id), _) => self.changed.is_withdrawn.contains(id.index()),
            (_, Some(node)) => self.queue.pending(node).withdrawn.replace(None).is_some(),
            (_, None) => true,
        };
        if is_out {
            return;
        }
        let before = sink.and_then(|sink| {
            let difference = &mut self.queue.pending(sink).difference;
            if let Some(sum) = node.and_then(|node| self.state.passed_sum(node)) {
                difference.add(sum, -1);
                return sum.money();
            }
            let cost = match node {
                Some(node) => self.state.output_at(node)?.cost(),
                None => self.state.cost(key),
            };
            difference.add_cost(&cost, -1, &mut self.state.slots);
            cost.total().ok()
        });
        if let Key::Item(id) = key {
            self.changed.is_withdrawn.grow_and_insert(id.index());
            self.changed.withdrawn.push((id, before));
        }
    }

    fn item_changed(&mut self, item: ItemId) {
        self.changed.stale.push(Key::Item(item));
        let quantity = Key::Quantity(item);
        self.changed.stale.extend(self.state.graph.node(quantity).map(|_| quantity));
    }

    fn leave_owner(&mut self, item: ItemId) {
        self.withdraw(Key::Item(item));
        self.children_changed(item);
    }

    /// Call while `child` stands under the owner that gains or loses it.
    fn children_changed(&mut self, child: ItemId) {
        let outline = &self.state.estimate.outline;
        let Some(owner) = outline.owner(child) else { return };
        if outline.first_child(owner) == outline.last_child(owner) {
            self.changed.stale.push(owner.into());
        }
        if self.state.is_markup(child) {
            self.changed.regroup.insert(owner);
        }
        if self.state.range_readers.contains_key(&owner) {
            self.changed
                .stale
                .extend(self.state.range_readers.remove(&owner).into_iter().flatten());
        }
    }

    /// Every query is asked again, and salsa runs only those that read a setting that changed.
    fn settings_will_be(&mut self, new: &Settings) {
        let state = &self.state;
        let rounds_anew = new.rounding != state.estimate.settings.rounding;
        let may_move = |&line: &ItemId| {
            rounds_anew
                || ItemProgram::compile(&state.estimate, line, None)
                    .is_some_and(|it| it.reads_settings())
        };
        let lines: Vec<_> = state.lines().filter(may_move).collect();
        for node in state.graph.dag.node_indices() {
            if rounds_anew {
                self.changed.stale.push(state.graph[node].key());
            } else if state.output_at(node).is_some() {
                self.queue.pending(node).is_stale = true;
            }
        }
        lines.into_iter().for_each(|line| self.withdraw(Key::Item(line)));
        self.db.made().into_iter().for_each(|db| db.set_settings(new));
    }
}
