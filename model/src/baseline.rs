//! What an estimate was when it was opened, worked out from the changes that would undo its edits.

use std::collections::{BTreeMap, BTreeSet};

use crate::building::Element;
use crate::control::ControlBaseline;
use crate::{
    Change, ElementId, Estimate, Item, ItemId, Owner, Parameter, ParameterId, Quantity, Scenario,
    Schedule, ScheduleId, Settings, Shared, SharedQuantityId, SharedValueId, Value,
};

/// What an estimate held when it was opened, wherever that differs from what it holds now.
///
/// A writer that splices changes into the original file reads this. `None` means that the entry
/// is new. An entry that is here and not in the estimate was removed.
#[derive(Clone, Debug, Default)]
pub struct Baseline<'a> {
    /// Items that were added, removed or changed.
    pub items: BTreeMap<ItemId, Option<&'a Item>>,
    /// Items and schedules whose children may have changed, or changed order.
    pub owners: BTreeSet<Owner>,
    /// Schedules that were added, removed or changed.
    pub schedules: BTreeMap<ScheduleId, Option<&'a Schedule>>,
    /// Shared values likewise.
    pub shared_values: BTreeMap<SharedValueId, Option<&'a Shared<Value>>>,
    /// Shared quantities likewise.
    pub shared_quantities: BTreeMap<SharedQuantityId, Option<&'a Shared<Quantity>>>,
    /// Parameters likewise.
    pub parameters: BTreeMap<ParameterId, Option<&'a Parameter>>,
    /// Elements likewise.
    pub elements: BTreeMap<ElementId, Option<&'a Element>>,
    /// Assignments that were made or ended, and whether each was there.
    pub assignments: BTreeMap<(ItemId, ElementId), bool>,
    /// Orders and approvals likewise.
    pub control: ControlBaseline<'a>,
    /// The order of the schedules, if it changed.
    pub schedule_order: Option<&'a [ScheduleId]>,
    /// The settings, if they changed.
    pub settings: Option<&'a Settings>,
    /// The scenarios, if they changed.
    pub scenarios: Option<&'a [Scenario]>,
}

impl<'a> Baseline<'a> {
    /// Works the baseline out from the changes that would undo everything, newest first.
    pub fn new(now: &Estimate, inverses: impl Iterator<Item = &'a Change>) -> Self {
        let mut then = Self::default();
        for inverse in inverses {
            then.rewind(now, inverse);
        }
        then.items.retain(|&id, old| *old != now.items.get(id));
        then.schedules.retain(|&id, old| *old != now.schedules.get(id));
        then.shared_values.retain(|&id, old| *old != now.shared_values.get(id));
        then.shared_quantities.retain(|&id, old| *old != now.shared_quantities.get(id));
        then.parameters.retain(|&id, old| *old != now.parameters.get(id));
        then.elements.retain(|&id, old| *old != now.building.elements().get(id));
        then.assignments
            .retain(|&(item, element), old| *old != now.building.is_assigned(item, element));
        then.control.forget_unchanged(&now.control);
        then.schedule_order.take_if(|old| *old == *now.schedule_order);
        then.settings.take_if(|old| **old == *now.settings);
        then.scenarios.take_if(|old| *old == *now.scenarios);
        then
    }

    fn rewind(&mut self, now: &Estimate, inverse: &'a Change) {
        match inverse {
            Change::InsertItem(id, item, place) => {
                self.items.insert(*id, Some(item));
                self.owners.insert(place.owner);
            }
            Change::MoveItem(id, place) => {
                self.owners.insert(place.owner);
                self.owners.extend(now.outline.owner(*id));
            }
            Change::RemoveItem(id) | Change::RetractItem(id) => {
                self.items.insert(*id, None);
                self.owners.extend(now.outline.owner(*id));
            }
            Change::ReplaceItem(id, item) => _ = self.items.insert(*id, Some(item)),
            Change::Schedule(id, old) => _ = self.schedules.insert(*id, old.as_deref()),
            Change::SharedValue(id, old) => _ = self.shared_values.insert(*id, old.as_ref()),
            Change::SharedQuantity(id, old) => _ = self.shared_quantities.insert(*id, old.as_ref()),
            Change::Parameter(id, old) => _ = self.parameters.insert(*id, old.as_ref()),
            Change::Element(id, old) => _ = self.elements.insert(*id, old.as_ref()),
            Change::Assign(item, elements, old) => {
                self.assignments.extend(elements.iter().map(|&it| ((*item, it), *old)))
            }
            Change::Order(code, old) => _ = self.control.orders.insert(code, old.as_deref()),
            Change::Approval(code, old) => _ = self.control.approvals.insert(code, old.as_deref()),
            Change::ScheduleOrder(old) => self.schedule_order = Some(old),
            Change::Settings(old) => self.settings = Some(old),
            Change::Scenarios(old) => self.scenarios = Some(old),
            Change::Bounds(_) => {}
        }
    }

    /// Whether the estimate is as it was opened.
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
            && self.owners.is_empty()
            && self.schedules.is_empty()
            && self.shared_values.is_empty()
            && self.shared_quantities.is_empty()
            && self.parameters.is_empty()
            && self.elements.is_empty()
            && self.assignments.is_empty()
            && self.control.is_empty()
            && self.schedule_order.is_none()
            && self.settings.is_none()
            && self.scenarios.is_none()
    }
}
