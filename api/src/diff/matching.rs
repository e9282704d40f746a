//! Finds the old item or schedule that each new one continues.

use std::collections::VecDeque;
use std::hash::Hash;

use costgraph_model::{Estimate, Id, Item, ItemId, Owner, Schedule, ScheduleId, Table};
use rustc_hash::FxHashMap;

/// Pairs of an old and a new id. None is in two pairs.
pub(super) struct Pairs<I> {
    old_of: Vec<Option<I>>,
    new_of: Vec<Option<I>>,
}

impl<I: Id> Pairs<I> {
    fn new<T: Clone>(old: &Table<I, T>, new: &Table<I, T>) -> Self {
        Self { old_of: vec![None; new.bound()], new_of: vec![None; old.bound()] }
    }

    pub fn old_of(&self, new: I) -> Option<I> {
        self.old_of[new.index()]
    }

    pub fn new_of(&self, old: I) -> Option<I> {
        self.new_of[old.index()]
    }

    fn join(&mut self, old: I, new: I) {
        if self.old_of(new).is_none() && self.new_of(old).is_none() {
            (self.old_of[new.index()], self.new_of[old.index()]) = (Some(old), Some(new));
        }
    }

    /// Joins those still single that are the only ones with their key, on both sides.
    fn join_by<'a, T: Clone, K: Hash + Eq>(
        &mut self,
        old: &'a Table<I, T>,
        new: &'a Table<I, T>,
        key: impl Fn(&'a T) -> Option<K>,
    ) {
        let unique = |table: &'a Table<I, T>, partners: &[Option<I>]| {
            let mut by_key = FxHashMap::<K, Option<I>>::default();
            let single = table.iter().filter(|(id, _)| partners[id.index()].is_none());
            for (id, key) in single.filter_map(|(id, entry)| Some((id, key(entry)?))) {
                by_key.entry(key).and_modify(|known| *known = None).or_insert(Some(id));
            }
            by_key
        };
        let olds = unique(old, &self.new_of);
        for (key, new) in unique(new, &self.old_of) {
            if let (Some(&Some(old)), Some(new)) = (olds.get(&key), new) {
                self.join(old, new);
            }
        }
    }
}

pub(super) struct Matching {
    pub schedules: Pairs<ScheduleId>,
    pub items: Pairs<ItemId>,
}

impl Matching {
    pub fn new(old: &Estimate, new: &Estimate) -> Self {
        let mut schedules = Pairs::new(&old.schedules, &new.schedules);
        let keys: [fn(&Schedule) -> Option<&str>; 3] =
            [|it| it.id.as_deref(), |it| it.code.as_deref(), |it| Some(&it.name)];
        keys.into_iter().for_each(|key| schedules.join_by(&old.schedules, &new.schedules, key));
        schedules.join_by(&old.schedules, &new.schedules, |it| Some(it.is_priced()));

        let mut items = Pairs::new(&old.items, &new.items);
        for id in new.items.ids() {
            old.item_by_id(&new.global_id(id)).into_iter().for_each(|old| items.join(old, id));
        }
        items.join_by(&old.items, &new.items, |it| {
            Some(it.label.code()).filter(|it| !it.is_empty())
        });
        let mut matching = Self { schedules, items };
        matching.join_siblings(old, new);
        matching
    }

    /// The old owner that a new one continues.
    pub fn old_owner(&self, new: Owner) -> Option<Owner> {
        match new {
            Owner::Item(item) => self.items.old_of(item).map(Owner::Item),
            Owner::Schedule(schedule) => self.schedules.old_of(schedule).map(Owner::Schedule),
        }
    }

    /// From the top down, joins items of one parent with the same code and name, in their order.
    fn join_siblings(&mut self, old: &Estimate, new: &Estimate) {
        let mut single = FxHashMap::<_, VecDeque<ItemId>>::default();
        for (id, item) in in_order(old).filter(|(id, _)| self.items.new_of(*id).is_none()) {
            let key = (old.outline.owner(id), item.label.code(), item.label.name());
            single.entry(key).or_default().push_back(id);
        }
        for (id, item) in in_order(new) {
            let owner = new.outline.owner(id).and_then(|owner| self.old_owner(owner));
            if self.items.old_of(id).is_none()
                && let Some(alike) = single.get_mut(&(owner, item.label.code(), item.label.name()))
                && let Some(first) = alike.pop_front()
            {
                self.items.join(first, id);
            }
        }
    }
}

fn in_order(estimate: &Estimate) -> impl Iterator<Item = (ItemId, &Item)> {
    let rows = estimate.schedules.ids().flat_map(|id| estimate.outline.descendants(id));
    rows.filter_map(|(id, _)| Some((id, estimate.items.get(id)?)))
}
