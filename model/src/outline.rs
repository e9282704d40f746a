//! Where each item stands: its owner, and its order among its siblings.

use std::iter::successors;

use crate::{CowVec, Id, ItemId, ScheduleId};

/// What an item stands directly under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Owner {
    /// The item is a root of this schedule.
    Schedule(ScheduleId),
    /// The item is a child of this one.
    Item(ItemId),
}

impl Owner {
    /// The owner, if it is an item.
    pub fn item(self) -> Option<ItemId> {
        match self {
            Self::Item(item) => Some(item),
            Self::Schedule(_) => None,
        }
    }
}

impl From<ItemId> for Owner {
    fn from(item: ItemId) -> Self {
        Self::Item(item)
    }
}

impl From<ScheduleId> for Owner {
    fn from(schedule: ScheduleId) -> Self {
        Self::Schedule(schedule)
    }
}

/// A position in the outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// Under this.
    pub owner: Owner,
    /// Just above this sibling, or last.
    pub before: Option<ItemId>,
}

impl Place {
    /// After the other children of `owner`.
    pub fn last(owner: impl Into<Owner>) -> Self {
        Self { owner: owner.into(), before: None }
    }
}

/// The forest of items. Siblings are linked, so that a move costs the same among a million.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    links: CowVec<Links>,
    first_roots: CowVec<Option<ItemId>>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Links {
    owner: PackedOwner,
    first_child: Option<ItemId>,
    next: Option<ItemId>,
    /// The first sibling's is the last, which saves a link to the last child.
    previous: Option<ItemId>,
}

/// An item's index plus one, a schedule's negated likewise, or zero for no owner.
#[derive(Clone, Copy, Debug, Default)]
struct PackedOwner(i32);

impl PackedOwner {
    fn new(owner: Owner) -> Self {
        Self(match owner {
            Owner::Item(item) => item.index() as i32 + 1,
            Owner::Schedule(schedule) => -(schedule.index() as i32 + 1),
        })
    }

    #[inline]
    fn get(self) -> Option<Owner> {
        let index = (self.0.unsigned_abs() as usize).checked_sub(1)?;
        Some(match self.0 > 0 {
            true => Owner::Item(ItemId::from_index(index)),
            false => Owner::Schedule(ScheduleId::from_index(index)),
        })
    }
}

impl Outline {
    /// What `item` stands under.
    #[inline]
    pub fn owner(&self, item: ItemId) -> Option<Owner> {
        self.links(item).owner.get()
    }

    /// The item that `item` stands under.
    pub fn parent(&self, item: ItemId) -> Option<ItemId> {
        self.owner(item)?.item()
    }

    /// Where `item` stands.
    pub fn place(&self, item: ItemId) -> Option<Place> {
        Some(Place { owner: self.owner(item)?, before: self.next(item) })
    }

    /// The sibling below.
    pub fn next(&self, item: ItemId) -> Option<ItemId> {
        self.links(item).next
    }

    /// The sibling above.
    pub fn previous(&self, item: ItemId) -> Option<ItemId> {
        self.links(item).previous.filter(|&previous| self.next(previous) == Some(item))
    }

    /// The first of the children.
    #[inline]
    pub fn first_child(&self, owner: impl Into<Owner>) -> Option<ItemId> {
        match owner.into() {
            Owner::Item(item) => self.links(item).first_child,
            Owner::Schedule(schedule) => *self.first_roots.get(schedule.index())?,
        }
    }

    /// The last of the children.
    pub fn last_child(&self, owner: impl Into<Owner>) -> Option<ItemId> {
        self.links(self.first_child(owner)?).previous
    }

    /// The children, in order.
    pub fn children(&self, owner: impl Into<Owner>) -> impl Iterator<Item = ItemId> {
        successors(self.first_child(owner), |&child| self.next(child))
    }

    /// The parent, its parent, and so on up to a root.
    pub fn ancestors(&self, item: ItemId) -> impl Iterator<Item = ItemId> {
        successors(self.parent(item), |&ancestor| self.parent(ancestor))
    }

    /// The schedule that `item` stands in.
    pub fn schedule_of(&self, item: ItemId) -> Option<ScheduleId> {
        match self.owner(self.ancestors(item).last().unwrap_or(item))? {
            Owner::Schedule(schedule) => Some(schedule),
            Owner::Item(_) => None,
        }
    }

    /// All that stands below `owner`, in the bill's order, each with its depth from 1.
    pub fn descendants(&self, owner: impl Into<Owner>) -> impl Iterator<Item = (ItemId, u32)> {
        self.descendants_to(owner, u32::MAX)
    }

    /// As [`Self::descendants`], without visiting what lies deeper than `limit`.
    pub(crate) fn descendants_to(
        &self,
        owner: impl Into<Owner>,
        limit: u32,
    ) -> impl Iterator<Item = (ItemId, u32)> {
        let first = self.first_child(owner).filter(|_| limit > 0).map(|child| (child, 1));
        successors(first, move |&(mut item, mut depth)| {
            if let Some(child) = self.first_child(item).filter(|_| depth < limit) {
                return Some((child, depth + 1));
            }
            while self.next(item).is_none() && depth > 1 {
                (item, depth) = (self.parent(item)?, depth - 1);
            }
            Some((self.next(item)?, depth))
        })
    }

    /// `item` at depth 0, then its descendants.
    pub fn subtree(&self, item: ItemId) -> impl Iterator<Item = (ItemId, u32)> {
        std::iter::once((item, 0)).chain(self.descendants(item))
    }

    /// Puts an item that stands nowhere at `place`, which must not lie below the item.
    pub fn attach(&mut self, item: ItemId, place: Place) {
        let first = self.first_child(place.owner);
        let previous = place.before.or(first).and_then(|after| self.links(after).previous);
        let links = self.links_mut(item);
        links.owner = PackedOwner::new(place.owner);
        links.next = place.before;
        links.previous = previous.or(Some(item));
        if let Some(after) = place.before.or(first) {
            self.links_mut(after).previous = Some(item);
        }
        match previous {
            Some(previous) if place.before != first => self.links_mut(previous).next = Some(item),
            _ => self.set_first_child(place.owner, Some(item)),
        }
    }

    /// Puts items that stand nowhere after the other children of `owner`, with one write for each.
    pub fn attach_all(&mut self, items: &[ItemId], owner: Owner) {
        let Some(&start) = items.first() else { return };
        let (first, mut previous) = (self.first_child(owner), self.last_child(owner));
        match previous {
            Some(previous) => self.links_mut(previous).next = Some(start),
            None => self.set_first_child(owner, Some(start)),
        }
        for (index, &item) in items.iter().enumerate() {
            let links = self.links_mut(item);
            links.owner = PackedOwner::new(owner);
            (links.previous, links.next) = (previous.replace(item), items.get(index + 1).copied());
        }
        self.links_mut(first.unwrap_or(start)).previous = previous;
    }

    /// Takes an item out with its children, and returns where it stood.
    pub(crate) fn detach(&mut self, item: ItemId) -> Option<Place> {
        let place = self.place(item)?;
        let Links { next, previous, first_child, .. } = self.links(item);
        match self.previous(item) {
            Some(above) => self.links_mut(above).next = next,
            None => self.set_first_child(place.owner, next),
        }
        if let Some(after) = next.or(self.first_child(place.owner)) {
            self.links_mut(after).previous = previous;
        }
        *self.links_mut(item) = Links { first_child, ..Links::default() };
        Some(place)
    }

    fn set_first_child(&mut self, owner: Owner, child: Option<ItemId>) {
        match owner {
            Owner::Item(item) => self.links_mut(item).first_child = child,
            Owner::Schedule(schedule) => *self.first_roots.entry(schedule.index()) = child,
        }
    }

    #[inline]
    fn links(&self, item: ItemId) -> Links {
        self.links.get(item.index()).copied().unwrap_or_default()
    }

    fn links_mut(&mut self, item: ItemId) -> &mut Links {
        self.links.entry(item.index())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_attached_together_follow_those_before_them() {
        let [parent, items @ ..] = [0, 5, 2, 4, 1, 3].map(ItemId::from_index);
        let mut outline = Outline::default();
        for run in [0..0, 0..1, 1..4, 4..5] {
            outline.attach_all(&items[run.clone()], parent.into());
            let expected = items[..run.end].iter().copied();
            assert!(outline.children(parent).eq(expected.clone()));
            let upward = successors(outline.last_child(parent), |&item| outline.previous(item));
            assert!(upward.eq(expected.rev()));
        }
        assert_eq!(items.map(|item| outline.parent(item)), [Some(parent); 5]);
    }

    #[test]
    fn siblings_keep_their_order_through_every_move() {
        let owner = Owner::Schedule(ScheduleId::from_index(0));
        let (mut outline, mut expected) = (Outline::default(), Vec::new());
        for step in 0..200_usize {
            let item = ItemId::from_index(step * step % 7);
            expected.retain(|&other| other != item);
            outline.detach(item);
            if step % 5 != 0 {
                let at = step % (expected.len() + 1);
                outline.attach(item, Place { owner, before: expected.get(at).copied() });
                expected.insert(at, item);
            }
            assert_eq!(outline.children(owner).collect::<Vec<_>>(), expected);
            let upward = successors(outline.last_child(owner), |&item| outline.previous(item));
            assert!(upward.eq(expected.iter().rev().copied()));
        }
    }
}
