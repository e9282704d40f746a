//! The one way in which an estimate changes.

use std::mem::replace;

use crate::building::Element;
use crate::control::{self, Approval, Order};
use crate::directory::Directory;
use crate::{
    ElementId, Estimate, Item, ItemId, Parameter, ParameterId, Place, Quantity, Scenario, Schedule,
    ScheduleId, Settings, Shared, SharedQuantityId, SharedValueId, Text, Value,
};

/// The smallest step of an edit. It is already checked, cannot fail, and has an exact inverse.
///
/// Where an entry is optional, `Some` adds or replaces it and `None` removes it.
#[derive(Clone, Debug)]
pub enum Change {
    /// Puts an item in a new or emptied slot, and at a place.
    InsertItem(ItemId, Item, Place),
    /// Replaces all of an item but its place.
    ReplaceItem(ItemId, Item),
    /// Moves an item with its children to a place that is not among them.
    MoveItem(ItemId, Place),
    /// Removes an item that has no children and that nothing refers to.
    RemoveItem(ItemId),
    /// As `RemoveItem`, and gives its id back: the inverse of inserting a new item.
    RetractItem(ItemId),
    /// A schedule. One that is removed has no items and no nested schedules.
    Schedule(ScheduleId, Option<Box<Schedule>>),
    /// The order of all schedules.
    ScheduleOrder(Vec<ScheduleId>),
    /// A shared value.
    SharedValue(SharedValueId, Option<Shared<Value>>),
    /// A shared quantity.
    SharedQuantity(SharedQuantityId, Option<Shared<Quantity>>),
    /// A parameter.
    Parameter(ParameterId, Option<Parameter>),
    /// An element of the building.
    Element(ElementId, Option<Element>),
    /// Assigns elements to an item, or with `false` takes them from it.
    Assign(ItemId, Vec<ElementId>, bool),
    /// A project order, by its number.
    Order(Text, Option<Box<Order>>),
    /// An approval, by its number.
    Approval(Text, Option<Box<Approval>>),
    /// The settings.
    Settings(Box<Settings>),
    /// All scenarios.
    Scenarios(Vec<Scenario>),
    /// Gives back the empty slots beyond these [`Estimate::bounds`]. Made before an entry is added,
    /// it lets the undoing leave nothing behind.
    Bounds([usize; 4]),
}

impl Estimate {
    /// Makes a change and returns the one that takes it back. Returns `None`, and does nothing, if
    /// the change is about an item that is not there.
    pub fn apply(&mut self, change: Change) -> Option<Change> {
        Some(match change {
            Change::InsertItem(id, item, place) => {
                let is_new = id == self.items.next_id();
                self.put_item(id, Some(item));
                self.outline.attach(id, place);
                if is_new { Change::RetractItem(id) } else { Change::RemoveItem(id) }
            }
            Change::ReplaceItem(id, item) => match self.items.get_mut(id)? {
                old if old.label == item.label => Change::ReplaceItem(id, replace(old, item)),
                _ => Change::ReplaceItem(id, self.put_item(id, Some(item))?),
            },
            Change::MoveItem(id, place) => {
                let old = self.outline.detach(id)?;
                self.outline.attach(id, place);
                Change::MoveItem(id, old)
            }
            Change::RemoveItem(id) => self.remove_item(id)?,
            Change::RetractItem(id) => {
                let inverse = self.remove_item(id)?;
                self.items.release(id);
                inverse
            }
            Change::Schedule(id, new) => {
                Change::Schedule(id, self.schedules.put(id, new.map(|new| *new)).map(Box::new))
            }
            Change::ScheduleOrder(new) => {
                Change::ScheduleOrder(replace(&mut self.schedule_order, new))
            }
            Change::SharedValue(id, new) => {
                self.aliases.values.clear();
                let old = self.shared_values.put(id, new);
                if let Some(names) = self.directory.get_mut() {
                    names.shared_values.follow(&self.shared_values, |it| &it.key, id, old.as_ref());
                }
                Change::SharedValue(id, old)
            }
            Change::SharedQuantity(id, new) => {
                self.aliases.quantities.clear();
                let old = self.shared_quantities.put(id, new);
                if let Some(Directory { shared_quantities: names, .. }) = self.directory.get_mut() {
                    names.follow(&self.shared_quantities, |it| &it.key, id, old.as_ref());
                }
                Change::SharedQuantity(id, old)
            }
            Change::Parameter(id, new) => {
                let old = self.parameters.put(id, new);
                if let Some(names) = self.directory.get_mut() {
                    names.parameters.follow(&self.parameters, |it| &it.name, id, old.as_ref());
                }
                Change::Parameter(id, old)
            }
            Change::Element(id, new) => {
                Change::Element(id, self.building.update(|all| all.put(id, new)))
            }
            Change::Assign(item, elements, joins) => {
                Change::Assign(item, self.building.assign(item, elements, joins), !joins)
            }
            Change::Order(code, new) => {
                let old = control::put(&mut self.control.orders, &code, new);
                Change::Order(code, old)
            }
            Change::Approval(code, new) => {
                let old = control::put(&mut self.control.approvals, &code, new);
                Change::Approval(code, old)
            }
            Change::Settings(new) => Change::Settings(Box::new(replace(&mut self.settings, *new))),
            Change::Scenarios(new) => Change::Scenarios(replace(&mut self.scenarios, new)),
            Change::Bounds([schedules, values, quantities, parameters]) => {
                let old = self.bounds();
                self.schedules.shrink_to(schedules);
                self.shared_values.shrink_to(values);
                self.shared_quantities.shrink_to(quantities);
                self.parameters.shrink_to(parameters);
                Change::Bounds(old)
            }
        })
    }

    /// The slots taken by schedules, shared values, shared quantities and parameters.
    pub fn bounds(&self) -> [usize; 4] {
        let Self { schedules, shared_values, shared_quantities, parameters, .. } = self;
        [schedules.bound(), shared_values.bound(), shared_quantities.bound(), parameters.bound()]
    }

    fn remove_item(&mut self, id: ItemId) -> Option<Change> {
        let place = self.outline.detach(id)?;
        Some(Change::InsertItem(id, self.put_item(id, None)?, place))
    }

    fn put_item(&mut self, id: ItemId, item: Option<Item>) -> Option<Item> {
        let old = self.items.put(id, item);
        if let Some(names) = self.directory.get_mut() {
            names.codes.follow(&self.items, |it| it.label.code(), id, old.as_ref());
            names.ids.follow(&self.items, |it| it.label.id(), id, old.as_ref());
        }
        old
    }
}
