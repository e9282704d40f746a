//! Which amounts may differ from those of the opened file.

use costgraph_model::{Baseline, Id};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use crate::engine::Engine;
use crate::key::Key;

/// A set of things whose amounts may have moved.
#[derive(Clone, Debug, Default)]
pub struct Reach {
    everything: bool,
    items: FixedBitSet,
    others: FxHashSet<Key>,
}

impl Reach {
    /// The set of all things.
    pub fn everything() -> Self {
        Self { everything: true, ..Self::default() }
    }

    /// Whether `key` is among them.
    pub fn contains(&self, key: Key) -> bool {
        match key {
            _ if self.everything => true,
            Key::Item(item) => self.items.contains(item.index()),
            _ => self.others.contains(&key),
        }
    }

    fn insert(&mut self, key: Key) -> bool {
        let is_new = !self.contains(key);
        match key {
            Key::Item(item) => self.items.grow_and_insert(item.index()),
            _ => _ = self.others.insert(key),
        }
        is_new
    }
}

impl Engine {
    /// Everything that the changes since `baseline` can have reached.
    pub fn reach(&self, baseline: &Baseline<'_>) -> Reach {
        let mut reach = Reach { everything: baseline.settings.is_some(), ..Reach::default() };
        let owners = baseline.owners.iter().flat_map(|&owner| [owner.into(), Key::Base(owner)]);
        let ranges = baseline.owners.iter().filter_map(|it| self.state.range_readers.get(it));
        let mut waiting: Vec<_> = (baseline.items.keys())
            .flat_map(|&item| [Key::Item(item), Key::Quantity(item), Key::Work(item)])
            .chain(owners)
            .chain(self.estimate().reassigned_since(baseline).map(Key::Item))
            .chain(ranges.flatten().copied())
            .chain(baseline.schedules.keys().copied().map(Key::Schedule))
            .chain(baseline.shared_values.keys().copied().map(Key::SharedValue))
            .chain(baseline.shared_quantities.keys().copied().map(Key::SharedQuantity))
            .chain(baseline.parameters.keys().copied().map(Key::Parameter))
            .collect();
        while let Some(key) = waiting.pop() {
            if reach.insert(key) {
                waiting.extend(self.readers_of(key).chain(self.sink_of(key)));
            }
        }
        reach
    }
}
