//! Sorted pairs of ids, in a tree whose clones share their nodes.

use std::fmt;
use std::marker::PhantomData;

use crate::{CowBox, Id};

/// A set of pairs. The first write after a clone copies one leaf and the way to it.
#[derive(Clone)]
pub(super) struct Pairs<A, B> {
    root: CowBox<Node>,
    ids: PhantomData<(A, B)>,
}

const WIDEST: usize = 96;

/// Only a full node splits, so recursion is as deep as the logarithm of the insertions.
#[derive(Clone, Default)]
struct Node {
    /// A leaf's pairs, or the lowest that each child may hold. The first child has no such bound.
    keys: Vec<u64>,
    children: Vec<CowBox<Node>>,
}

impl Node {
    fn child_for(&self, key: u64) -> usize {
        self.keys[1..].partition_point(|&it| it <= key)
    }

    /// The keys from `key` on, up to the end of their leaf.
    fn run_from(&self, key: u64) -> Option<&[u64]> {
        if self.children.is_empty() {
            let run = &self.keys[self.keys.partition_point(|&it| it < key)..];
            return (!run.is_empty()).then_some(run);
        }
        self.children[self.child_for(key)..].iter().find_map(|child| child.run_from(key))
    }

    /// Leaves this node one too wide at most.
    fn insert(&mut self, key: u64) -> bool {
        if self.children.is_empty() {
            return self.keys.binary_search(&key).map_err(|at| self.keys.insert(at, key)).is_err();
        }
        let at = self.child_for(key);
        let is_new = self.children[at].insert(key);
        self.split_if_full(at);
        is_new
    }

    fn split_if_full(&mut self, at: usize) {
        if self.children[at].keys.len() > WIDEST {
            let left = &mut *self.children[at];
            let children = left.children.split_off(left.children.len().min(WIDEST / 2));
            let right = Self { keys: left.keys.split_off(WIDEST / 2), children };
            left.keys.shrink_to_fit();
            self.keys.insert(at + 1, right.keys[0]);
            self.children.insert(at + 1, right.into());
        }
    }

    fn insert_at_root(&mut self, key: u64) -> bool {
        let is_new = self.insert(key);
        if self.keys.len() > WIDEST {
            *self = Self { keys: vec![0], children: vec![std::mem::take(self).into()] };
            self.split_if_full(0);
        }
        is_new
    }

    fn remove(&mut self, key: u64) -> bool {
        if self.children.is_empty() {
            return self.keys.binary_search(&key).map(|at| self.keys.remove(at)).is_ok();
        }
        let at = self.child_for(key);
        let was_there = self.children[at].remove(key);
        if self.children[at].keys.is_empty() {
            self.keys.remove(at);
            self.children.remove(at);
        }
        was_there
    }

    fn keys_from(&self, key: u64) -> impl Iterator<Item = u64> {
        let (mut run, mut next) = ([].iter(), Some(key));
        std::iter::from_fn(move || {
            if run.len() == 0 {
                run = self.run_from(next?)?.iter();
                next = run.as_slice().last()?.checked_add(1);
            }
            run.next().copied()
        })
    }
}

fn key(first: usize, second: usize) -> u64 {
    (first as u64) << 32 | second as u64
}

impl<A: Id, B: Id> Pairs<A, B> {
    /// Adds or removes a pair, and tells whether that changed anything.
    pub fn set(&mut self, first: A, second: B, is_in: bool) -> bool {
        let key = key(first.index(), second.index());
        if is_in { self.root.insert_at_root(key) } else { self.root.remove(key) }
    }

    pub fn contains(&self, first: A, second: B) -> bool {
        let key = key(first.index(), second.index());
        self.root.keys_from(key).next() == Some(key)
    }

    /// The pairs in order, from the first whose first half has at least this index.
    pub fn from(&self, index: usize) -> impl Iterator<Item = (A, B)> {
        let pair = |key| (A::from_index((key >> 32) as usize), B::from_index(key as u32 as usize));
        self.root.keys_from(key(index, 0)).map(pair)
    }

    /// The second halves of the pairs that start with `first`, in order.
    pub fn with(&self, first: A) -> impl Iterator<Item = B> {
        self.from(first.index()).take_while(move |it| it.0 == first).map(|it| it.1)
    }
}

impl<A, B> Default for Pairs<A, B> {
    fn default() -> Self {
        Self { root: CowBox::default(), ids: PhantomData }
    }
}

impl<A: Id, B: Id> fmt::Debug for Pairs<A, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.from(0)).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::{ElementId, ItemId};

    #[test]
    fn pairs_and_their_clones_hold_what_a_plain_set_does() {
        let (mut pairs, mut expected, mut kept) = (Pairs::default(), BTreeSet::new(), Vec::new());
        let mut random = fastrand::Rng::with_seed(1);
        // It grows to three levels, empties, and grows again.
        for step in 0..90_000 {
            let item = ItemId::from_index(random.usize(..40));
            let mut pair = (item, ElementId::from_index(random.usize(..2000)));
            let is_in = !(30_000..70_000).contains(&step) && random.u8(..8) > 0;
            if step % 2 == 0 || step >= 30_000 && !is_in {
                pair = *expected.range(pair..).next().or(expected.first()).unwrap_or(&pair);
            }
            let changes = if is_in { expected.insert(pair) } else { expected.remove(&pair) };
            assert_eq!(pairs.set(pair.0, pair.1, is_in), changes);
            assert_eq!(pairs.contains(pair.0, pair.1), is_in);
            kept.extend((step % 5000 == 4999).then(|| (pairs.clone(), expected.clone(), item)));
        }
        assert!(kept.iter().any(|it| it.1.is_empty()) && kept.iter().any(|it| it.1.len() > 9300));
        for (pairs, expected, item) in kept {
            assert!(pairs.from(0).eq(expected.iter().copied()));
            assert!(pairs.with(item).eq(expected.iter().filter(|it| it.0 == item).map(|it| it.1)));
        }
    }
}
