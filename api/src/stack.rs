//! A stack that is cloned in constant time, however high it is.

use costgraph_model::CowBox;

/// A clone shares all entries. Neither copies them to push more: it lays a new layer on top.
pub(crate) struct Stack<T> {
    top: Option<CowBox<Layer<T>>>,
    /// A shared layer may hold further entries, which this stack has popped.
    len: usize,
}

struct Layer<T> {
    below: Stack<T>,
    entries: Vec<T>,
}

impl<T: Clone> Stack<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn push(&mut self, entry: T) {
        match self.own_entries() {
            Some(entries) => entries.push(entry),
            None => {
                let (len, below) = (self.len, std::mem::take(self));
                (self.top, self.len) = (Some(Layer { below, entries: vec![entry] }.into()), len);
            }
        }
        self.len += 1;
    }

    pub fn pop(&mut self) -> Option<T> {
        let len = self.len.checked_sub(1)?;
        let entry = self.own_entries().and_then(Vec::pop).or_else(|| self.iter().next().cloned());
        self.truncate(len);
        entry
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        let len = len.min(self.len);
        // The top layer is never empty, unless it is the only one.
        while let Some(top) = self.top.as_ref().filter(|it| it.below.len >= len.max(1)) {
            *self = top.below.clone();
        }
        self.len = len;
        self.own_entries();
    }

    /// The entries from `height` on, if all were pushed since the stack was last cloned.
    #[inline]
    pub fn since(&self, height: usize) -> &[T] {
        let layer = self.top.as_deref().filter(|it| it.below.len <= height);
        layer.map_or(&[], |it| &it.entries[height - it.below.len..self.len - it.below.len])
    }

    /// The entries from the top down.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        let stacks = std::iter::successors(Some(self), |it| Some(&it.top.as_ref()?.below));
        let layers = stacks.filter_map(|it| Some((it.top.as_deref()?, it.len)));
        layers.flat_map(|(layer, len)| layer.entries[..len - layer.below.len].iter().rev())
    }

    /// The entries of the top layer, unless a clone shares it.
    #[inline]
    fn own_entries(&mut self) -> Option<&mut Vec<T>> {
        let Layer { below, entries } = self.top.as_mut()?.unique()?;
        entries.truncate(self.len - below.len);
        Some(entries)
    }
}

impl<T> Default for Stack<T> {
    fn default() -> Self {
        Self { top: None, len: 0 }
    }
}

impl<T> Clone for Stack<T> {
    fn clone(&self) -> Self {
        Self { top: self.top.clone(), len: self.len }
    }
}

/// There may be a layer for each edit, which is too many to drop by recursion.
impl<T> Drop for Layer<T> {
    fn drop(&mut self) {
        let mut next = self.below.top.take();
        while let Some(mut layer) = next.and_then(CowBox::into_unique) {
            next = layer.below.top.take();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clones_keep_their_entries_through_any_pushes_and_pops() {
        let (mut random, mut all) = (fastrand::Rng::with_seed(1), vec![(Stack::default(), vec![])]);
        for step in 0..20_000 {
            let (at, count) = (random.usize(..all.len()), all.len());
            let (stack, expected) = &mut all[at];
            match random.u8(..12) {
                0 if count < 6 => all.push(all[at].clone()),
                1 if count > 1 => _ = all.swap_remove(at),
                2 => {
                    let len = random.usize(expected.len() / 2..=expected.len());
                    stack.truncate(len);
                    expected.truncate(len);
                }
                3..6 => assert_eq!(stack.pop(), expected.pop()),
                _ => {
                    stack.push(step);
                    expected.push(step);
                    assert_eq!(stack.since(stack.len() - 1), [step]);
                }
            }
            assert!(all.iter().all(|(stack, expected)| stack.iter().eq(expected.iter().rev())));
        }
    }

    #[test]
    fn a_million_layers_are_dropped_without_recursion() {
        let mut stack = Stack::default();
        for step in 0..1_000_000 {
            let _snapshot = stack.clone();
            stack.push(step);
        }
        assert_eq!(stack.iter().count(), 1_000_000);
    }
}
