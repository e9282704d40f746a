//! The table of a building's elements, and its indexes.

use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Edition, Element, MeasurementTerms, Pairs, PropertySet, Traits};
use crate::{CowBox, CowVec, Diagnostic, ElementId, Id, Pool, SharedQuantityId, Table};

/// The elements of a building, under stable ids. No two have the same global id.
#[derive(Clone, Debug, Default)]
pub struct Elements {
    /// The release whose tree of classes holds.
    pub edition: Edition,
    /// What could not be read of them.
    pub notes: CowBox<Vec<Diagnostic>>,
    table: Table<ElementId, Element>,
    count: usize,
    by_id: ById,
    pools: Arc<Pools>,
    /// Built for the first edit that needs it, and kept up to date from then on.
    users: CowBox<OnceLock<Users>>,
}

#[derive(Debug, Default)]
struct Pools {
    traits: Pool<Traits>,
    property_sets: Pool<PropertySet>,
    terms: Pool<MeasurementTerms>,
}

/// The hash of a global id. Several ids may have it, so whatever it finds is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct IdHash(u32);

impl IdHash {
    fn of(id: &str) -> Self {
        Self(FxBuildHasher.hash_one(id) as u32)
    }
}

impl Id for IdHash {
    fn from_index(index: usize) -> Self {
        Self(index as u32)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

/// A hash table that is at most half full. An entry outlives its element, as its id does.
#[derive(Clone, Debug, Default)]
struct ById {
    slots: CowVec<Option<(ElementId, IdHash)>>,
    /// One less than the number of slots, which is a power of two.
    mask: usize,
    taken: usize,
}

impl ById {
    /// The entries from where `hash` belongs up to the next free slot.
    fn run(&self, hash: IdHash) -> impl Iterator<Item = (ElementId, IdHash)> {
        let slot = move |step| *self.slots.get(hash.index().wrapping_add(step) & self.mask)?;
        (0..).map_while(slot)
    }

    fn insert(&mut self, entry: (ElementId, IdHash)) {
        if self.taken * 2 >= self.mask {
            let old = std::mem::replace(self, Self { mask: self.mask * 4 + 3, ..Self::default() });
            (0..=old.mask).filter_map(|at| *old.slots.get(at)?).for_each(|it| self.place(it));
        }
        self.place(entry);
    }

    fn place(&mut self, entry: (ElementId, IdHash)) {
        let steps = self.run(entry.1).take_while(|&it| it != entry).count();
        let slot = self.slots.entry(entry.1.index().wrapping_add(steps) & self.mask);
        self.taken += usize::from(slot.replace(entry).is_none());
    }
}

#[derive(Clone, Debug, Default)]
struct Users {
    /// By global id: the elements that name it as their type, container, parent or group.
    of_element: Pairs<IdHash, ElementId>,
    of_quantity: Pairs<SharedQuantityId, ElementId>,
}

impl Users {
    fn set(&mut self, id: ElementId, element: &Element, is_in: bool) {
        element.traits.links().for_each(|it| _ = self.of_element.set(IdHash::of(it), id, is_in));
        shared_by(element).for_each(|quantity| _ = self.of_quantity.set(quantity, id, is_in));
    }
}

/// The quantities that an element shares with items.
pub fn shared_by(element: &Element) -> impl Iterator<Item = SharedQuantityId> {
    element.quantities.iter().filter_map(|it| it.terms.shared.as_ref()?.id())
}

impl Elements {
    /// The element, unless it was removed.
    #[inline]
    pub fn get(&self, id: ElementId) -> Option<&Element> {
        self.table.get(id)
    }

    /// The element with this global id.
    pub fn find(&self, id: &str) -> Option<(ElementId, &Element)> {
        let hash = IdHash::of(id);
        let found = self.by_id.run(hash).filter(|it| it.1 == hash);
        found.filter_map(|(at, _)| Some((at, self.get(at)?))).find(|(_, it)| it.id == id)
    }

    /// The elements in order.
    pub fn iter(&self) -> impl Iterator<Item = (ElementId, &Element)> {
        self.table.iter()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The id that the next new element takes.
    pub fn next_id(&self) -> ElementId {
        self.table.next_id()
    }

    /// Why `element` cannot be added, if it cannot.
    pub fn objection(&self, element: &Element) -> Option<String> {
        match element.id() {
            "" => Some("an element needs an id".to_owned()),
            id => self.find(id).map(|_| format!("there is already an element {id:?}")),
        }
    }

    /// Adds an element after the others, or says why not.
    pub fn add(&mut self, element: Element) -> Result<ElementId, String> {
        let id = self.objection(&element).map_or(Ok(self.next_id()), Err)?;
        self.put(id, Some(element));
        Ok(id)
    }

    /// Fills, replaces or empties a slot, and returns what it held. The caller has made sure that
    /// no other element has the global id.
    pub fn put(&mut self, id: ElementId, mut element: Option<Element>) -> Option<Element> {
        element.iter_mut().for_each(|element| self.share(element));
        let old = self.table.put(id, element);
        let new = self.table.get(id);
        let pair = old.as_ref().zip(new);
        self.count = self.count + usize::from(new.is_some()) - usize::from(old.is_some());
        if let Some(new) = new.filter(|_| pair.is_none_or(|(old, new)| old.id != new.id)) {
            self.by_id.insert((id, IdHash::of(&new.id)));
        }
        let is_linked_alike = |(old, new): (&Element, &Element)| {
            Arc::ptr_eq(&old.traits, &new.traits) && shared_by(old).eq(shared_by(new))
        };
        if !pair.is_some_and(is_linked_alike)
            && let Some(users) = self.users.get_mut()
        {
            old.iter().for_each(|old| users.set(id, old, false));
            new.iter().for_each(|new| users.set(id, new, true));
        }
        old
    }

    /// Swaps what `element` has in common with others for the one copy of it.
    fn share(&mut self, element: &mut Element) {
        // Beside a clone the pools stay as they are: a copy of them would cost more than it saves.
        let Some(pools) = Arc::get_mut(&mut self.pools) else { return };
        if let Some(traits) = Arc::get_mut(&mut element.traits) {
            traits.property_sets.iter_mut().for_each(|set| pools.property_sets.adopt(set));
        }
        pools.traits.adopt(&mut element.traits);
        element.quantities.iter_mut().for_each(|it| pools.terms.adopt(&mut it.terms));
    }

    fn users(&self) -> &Users {
        self.users.get_or_init(|| {
            let mut users = Users::default();
            self.iter().for_each(|(id, element)| users.set(id, element, true));
            users
        })
    }

    /// The elements that name this global id as their type, container, parent or group.
    fn users_of(&self, id: &str) -> impl Iterator<Item = (ElementId, &Element)> {
        let users = self.users().of_element.with(IdHash::of(id));
        let users = users.filter_map(|user| Some((user, self.get(user)?)));
        users.filter(move |(_, user)| user.traits.links().any(|link| *link == id))
    }

    /// The elements that inherit from the one with this global id, or lie within it at any depth.
    pub fn dependents(&self, id: &str) -> Vec<ElementId> {
        let (mut pending, mut seen) = (vec![id], FxHashSet::default());
        while let Some(id) = pending.pop() {
            pending.extend(self.users_of(id).filter(|it| seen.insert(it.0)).map(|it| it.1.id()));
        }
        let mut found: Vec<_> = seen.into_iter().collect();
        found.sort_unstable();
        found
    }

    /// Whether an element has the one with this global id as its type, whatever that one's class.
    fn has_occurrences(&self, id: &str) -> bool {
        self.users_of(id).any(|(_, user)| user.type_id() == Some(id))
    }

    /// The elements that a selector may see otherwise once the slot `id` holds `new`.
    pub fn affected_by(&self, id: ElementId, new: Option<&Element>) -> Vec<ElementId> {
        let old = self.get(id);
        let keeps_to_itself = old
            .zip(new)
            .is_some_and(|(old, new)| old.is_described_as(new) && !self.has_occurrences(old.id()));
        let others = old.or(new).filter(|_| !keeps_to_itself).map(|it| self.dependents(it.id()));
        others.into_iter().flatten().chain([id]).collect()
    }

    /// The elements that have a shared quantity as their own.
    pub fn holders(&self, quantity: SharedQuantityId) -> impl Iterator<Item = ElementId> {
        self.users().of_quantity.with(quantity)
    }
}
