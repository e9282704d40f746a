//! The whole of an estimate.

use compact_str::CompactString;

use crate::aliases::Aliases;
use crate::directory::Directory;
use crate::{
    CowBox, Diagnostic, Edit, Id, IdSeed, Item, ItemId, Lazy, Outline, Owner, ParameterId, Place,
    Quantity, Rounding, Schedule, ScheduleId, ScheduleKind, Settings, SharedQuantityId,
    SharedValueId, Table, Text, Value,
};

/// Everything that is priced together. A clone shares its memory, and is made in constant time.
///
/// A reader fills the fields directly, and then binds the names in formulas with
/// [`Self::bind_all`]. Looking up a name indexes all names, so from then on entries are added,
/// renamed and removed only through [`Self::apply`].
#[derive(Clone, Debug, Default)]
pub struct Estimate {
    /// What holds throughout.
    pub settings: CowBox<Settings>,
    /// The schedules.
    pub schedules: Table<ScheduleId, Schedule>,
    /// Every schedule, in the document's order.
    pub schedule_order: CowBox<Vec<ScheduleId>>,
    /// The items of all schedules. Each has a place in the outline.
    pub items: Table<ItemId, Item>,
    /// Where each item stands.
    pub outline: Outline,
    /// Values that several items or formulas use.
    pub shared_values: Table<SharedValueId, Shared<Value>>,
    /// Quantities that several items or elements use.
    pub shared_quantities: Table<SharedQuantityId, Shared<Quantity>>,
    /// Named numbers for formulas.
    pub parameters: Table<ParameterId, Parameter>,
    /// The elements that are priced.
    pub building: crate::building::Building,
    /// The project orders and the approvals.
    pub control: CowBox<crate::control::Control>,
    /// Alternatives that are kept but not applied.
    pub scenarios: CowBox<Vec<Scenario>>,
    /// What the reader noticed about the file. These are not saved.
    pub notes: CowBox<Vec<Diagnostic>>,
    /// Copies of totals that the file holds, to be checked. These are not saved.
    pub stored_totals: CowBox<Vec<(Owner, Value)>>,
    /// Gives ids to items that have none stored.
    pub id_seed: IdSeed,
    pub(crate) directory: Lazy<Directory>,
    pub(crate) aliases: Aliases,
}

/// A value or a quantity that is one input to several users.
#[derive(Clone, Debug, PartialEq)]
pub struct Shared<T> {
    /// What JSON and edits call it: unique in its table. IFC's are record ids, such as `#12`.
    pub key: Text,
    /// The value or the quantity.
    pub content: T,
}

/// A named number, such as `wage`.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// What formulas call it: unique in the estimate.
    pub name: Text,
    /// Its amount or formula, with a unit and a description for the reader.
    pub quantity: Quantity,
}

/// A named batch of edits, to compare with the estimate as it stands.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    /// What it is called: unique in the estimate.
    pub name: Text,
    /// What it would change. Items are named in text, never by handle.
    pub edits: Vec<Edit>,
}

impl Estimate {
    /// Adds a schedule after the others, and gives it a global id if it needs one.
    pub fn add_schedule(&mut self, mut schedule: Schedule) -> ScheduleId {
        if schedule.id.is_none() && schedule.kind != ScheduleKind::Unscheduled {
            schedule.id = Some(self.id_seed.fork(1).id(self.schedules.bound()).as_str().into());
        }
        let id = self.schedules.push(schedule);
        self.schedule_order.push(id);
        id
    }

    /// Adds an item after the other children of `owner`.
    pub fn add_item(&mut self, owner: impl Into<Owner>, item: Item) -> ItemId {
        self.directory.clear();
        let id = self.items.push(item);
        self.outline.attach(id, Place::last(owner));
        id
    }

    /// An item's global id: the stored one, or else one derived from the seed.
    pub fn global_id(&self, item: ItemId) -> CompactString {
        match self.items.get(item).map(|item| item.label.id()) {
            Some(id) if !id.is_empty() => id.into(),
            _ => self.id_seed.id(item.index()),
        }
    }

    /// An item's code and name for a message, or its id if it has neither.
    pub fn title(&self, item: ItemId) -> String {
        let label = self.items.get(item).map(|item| (item.label.code(), item.label.name()));
        match label.unwrap_or_default() {
            ("", "") => self.global_id(item).into(),
            (only, "") | ("", only) => only.to_owned(),
            (code, name) => format!("{code} ({name})"),
        }
    }

    /// The rounding that holds for an item: its own, or else the estimate's.
    pub fn rounding_of(&self, item: &Item) -> Rounding {
        item.details().rounding.unwrap_or(self.settings.rounding)
    }

    /// Whether an item has children, counting those that stayed with another parent.
    #[inline]
    pub fn has_children(&self, id: ItemId) -> bool {
        self.outline.first_child(id).is_some()
            || self.items.get(id).is_some_and(|item| !item.details().also_nests.is_empty())
    }

    /// The schedules as a report lists them: priced ones, each before those nested in it, then
    /// schedules of rates, then the items in no schedule. An empty one of those is left out.
    pub fn listed_schedules(&self) -> Vec<ScheduleId> {
        let mut nested = rustc_hash::FxHashMap::<_, Vec<_>>::default();
        for &id in self.schedule_order.iter().rev() {
            nested.entry(self.schedules.get(id).and_then(|it| it.parent)).or_default().push(id);
        }
        let (mut stack, mut listed) = (nested.remove(&None).unwrap_or_default(), Vec::new());
        while let Some(id) = stack.pop() {
            listed.push(id);
            stack.extend(nested.remove(&Some(id)).unwrap_or_default());
        }
        let kind = |id| self.schedules.get(id).map(|schedule| schedule.kind);
        listed.retain(|&id| {
            kind(id) != Some(ScheduleKind::Unscheduled) || self.outline.first_child(id).is_some()
        });
        listed.retain(|&id| kind(id) != Some(ScheduleKind::Resources));
        listed.sort_by_key(|&id| match kind(id) {
            Some(ScheduleKind::Unscheduled) => 2,
            Some(ScheduleKind::Rates) => 1,
            _ => 0,
        });
        listed
    }

    /// The priced schedules that are part of each schedule, in the document's order.
    pub fn parts_of_schedules(&self) -> rustc_hash::FxHashMap<ScheduleId, Vec<ScheduleId>> {
        let mut parts = rustc_hash::FxHashMap::<_, Vec<_>>::default();
        for &id in &self.schedule_order {
            let part = self.schedules.get(id).filter(|it| it.is_priced());
            if let Some(parent) = part.and_then(|it| it.parent) {
                parts.entry(parent).or_default().push(id);
            }
        }
        parts
    }

    /// The schedule that `part` adds its total to. A schedule of rates has none to give or take.
    pub fn whole_of(&self, part: ScheduleId) -> Option<ScheduleId> {
        let priced = |id| self.schedules.get(id).filter(|it| it.is_priced());
        priced(part)?.parent.filter(|&it| priced(it).is_some())
    }

    /// The first priced schedule of [`Self::listed_schedules`].
    #[inline]
    pub fn main_schedule(&self) -> Option<ScheduleId> {
        let is_priced = |id: &ScheduleId| self.schedules.get(*id).is_some_and(Schedule::is_priced);
        // Editors ask after every edit, and nearly always it is simply the first.
        let first = self.schedule_order.first().copied().filter(is_priced).filter(|&id| {
            self.schedules.get(id).is_some_and(|it| it.parent.is_none() && it.id.is_some())
        });
        first.or_else(|| self.listed_schedules().into_iter().find(is_priced))
    }

    /// The rows of a schedule down to depth `limit`, in order and with their depths: its own
    /// items, then those that it borrows.
    pub fn rows(&self, schedule: ScheduleId, limit: u32) -> impl Iterator<Item = (ItemId, u32)> {
        self.outline.descendants_to(schedule, limit).chain(self.borrowed_rows(schedule, limit))
    }

    /// The second part of [`Self::rows`].
    pub fn borrowed_rows(
        &self,
        schedule: ScheduleId,
        limit: u32,
    ) -> impl Iterator<Item = (ItemId, u32)> {
        let borrowed = self.schedules.get(schedule).map_or(&[][..], |it| &it.borrowed);
        borrowed.iter().filter(move |_| limit > 0).flat_map(move |&root| {
            let below = self.outline.descendants_to(root, limit - 1);
            std::iter::once((root, 1)).chain(below.map(|(item, depth)| (item, depth + 1)))
        })
    }
}
