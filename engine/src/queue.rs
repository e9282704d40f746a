//! The wave's work list: the nodes to visit, lowest rank first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use costgraph_model::{Decimal, ItemId};
use petgraph::stable_graph::NodeIndex;
use rustc_hash::FxHashMap;

use crate::sum::Sum;

/// How many entries are kept for the next wave, so that an edit allocates none.
const KEPT: usize = 1 << 14;

/// An item's total when it was taken out of its section's sum. `None` if it had none.
pub type Before = Option<Decimal>;

/// What has happened below a node since it was last visited.
#[derive(Default)]
pub struct Pending {
    /// How the sum of its children is to change.
    pub difference: Sum,
    /// Its lines that are out of that sum until their operands are final.
    pub lines: Vec<(ItemId, Before)>,
    /// Set if it is out of its sink's sum itself.
    pub withdrawn: Option<Before>,
    /// Its program, an operand or a setting changed.
    pub is_stale: bool,
}

#[derive(Default)]
pub struct Queue {
    positions: FxHashMap<NodeIndex, u32>,
    entries: Vec<Pending>,
    free: Vec<u32>,
    /// Nodes whose ranks have not been looked at, since they may change until the wave starts.
    arrived: Vec<(i32, NodeIndex)>,
    later: BinaryHeap<Reverse<(i32, NodeIndex)>>,
    /// The nodes of the lowest rank. None of them uses another, unless they share a cycle.
    turn: Vec<NodeIndex>,
}

impl Queue {
    /// Puts `node` on the list, if it is not there.
    #[inline]
    pub fn pending(&mut self, node: NodeIndex) -> &mut Pending {
        let at = *self.positions.entry(node).or_insert_with(|| {
            self.arrived.push((0, node));
            self.free.pop().unwrap_or_else(|| {
                self.entries.push(Pending::default());
                self.entries.len() as u32 - 1
            })
        });
        &mut self.entries[at as usize]
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.positions.is_empty()
    }

    /// Takes `node` off the list, and swaps what is pending there for the empty `into`.
    #[inline]
    pub fn take(&mut self, node: NodeIndex, into: &mut Pending) -> bool {
        let Some(at) = self.positions.remove(&node) else { return false };
        std::mem::swap(&mut self.entries[at as usize], into);
        self.free.push(at);
        true
    }

    /// Takes the next node off the list, as [`Self::take`] does.
    #[inline]
    pub fn next(
        &mut self,
        rank: impl Fn(NodeIndex) -> i32,
        prefetch: impl Fn(NodeIndex),
        into: &mut Pending,
    ) -> Option<NodeIndex> {
        while !self.is_empty() {
            match self.turn.pop() {
                Some(node) if self.take(node, into) => return Some(node),
                Some(_) => {}
                None => {
                    self.start_turn(&rank)?;
                    self.turn.iter().copied().for_each(&prefetch);
                }
            }
        }
        if self.entries.len() > KEPT {
            *self = Self::default();
        }
        self.arrived.clear();
        self.later.clear();
        self.turn.clear();
        None
    }

    /// A loop that only fetches ranks waits for the memory of many nodes at once.
    fn start_turn(&mut self, rank: impl Fn(NodeIndex) -> i32) -> Option<()> {
        self.arrived.iter_mut().for_each(|entry| entry.0 = rank(entry.1));
        let waiting = self.later.peek().map(|it| it.0.0);
        let lowest = self.arrived.iter().map(|it| it.0).chain(waiting).min()?;
        for (rank, node) in self.arrived.drain(..) {
            if rank == lowest {
                self.turn.push(node)
            } else {
                self.later.push(Reverse((rank, node)))
            }
        }
        while self.later.peek().is_some_and(|it| it.0.0 == lowest) {
            self.turn.extend(self.later.pop().map(|it| it.0.1));
        }
        Some(())
    }
}
