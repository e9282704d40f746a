//! What is to be explained, and at what length.

use costgraph_engine::Key;
use costgraph_model::{Estimate, ItemId, NameError, Named, Ref, ScheduleId};

use crate::error::Result;

/// What is asked about. A name is looked up among the items, then the parameters, then the
/// schedules.
#[derive(Clone, Debug)]
pub struct Subject(Wanted);

#[derive(Clone, Debug)]
enum Wanted {
    Name(String),
    Item(Ref<ItemId>),
    Schedule(ScheduleId),
}

impl From<&str> for Subject {
    fn from(name: &str) -> Self {
        Self(Wanted::Name(name.to_owned()))
    }
}

impl From<ItemId> for Subject {
    fn from(item: ItemId) -> Self {
        Self(Wanted::Item(item.into()))
    }
}

impl From<Ref<ItemId>> for Subject {
    fn from(item: Ref<ItemId>) -> Self {
        match item {
            Ref::Name(name) => name.as_str().into(),
            handle => Self(Wanted::Item(handle)),
        }
    }
}

impl From<ScheduleId> for Subject {
    fn from(schedule: ScheduleId) -> Self {
        Self(Wanted::Schedule(schedule))
    }
}

impl Subject {
    pub(super) fn find(self, estimate: &Estimate) -> Result<Key, NameError> {
        let name = match self.0 {
            Wanted::Item(item) => return estimate.find(&item).map(Key::Item),
            Wanted::Schedule(id) => return estimate.find(&id.into()).map(Key::Schedule),
            Wanted::Name(name) => name,
        };
        // An unknown item comes with a suggestion, which is slow to find in a long bill.
        if ItemId::matches(estimate, &name).next().is_none() {
            let parameter = estimate.lookup(&name).map(Key::Parameter);
            if let Some(key) = parameter.or_else(|| estimate.lookup(&name).map(Key::Schedule)) {
                return Ok(key);
            }
        }
        estimate.find(&Ref::<ItemId>::from(name)).map(Key::Item)
    }
}

/// How much of a tree is wanted. It is spent level by level, from the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Budget {
    pub(super) nodes: usize,
    pub(super) depth: u32,
}

impl Budget {
    /// At most this many nodes, at any depth. The subject itself is always given.
    pub fn new(nodes: usize) -> Self {
        Self { nodes, depth: u32::MAX }
    }

    /// At most this many levels below the subject.
    pub fn depth(self, depth: u32) -> Self {
        Self { depth, ..self }
    }
}

/// 200 nodes, at any depth.
impl Default for Budget {
    fn default() -> Self {
        Self::new(200)
    }
}
