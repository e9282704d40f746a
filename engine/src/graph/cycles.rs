//! Names the cycles that the order has found.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use petgraph::Direction::Incoming;
use petgraph::stable_graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::{Graph, Role};
use crate::key::Key;

impl Graph {
    /// All the members of the cycle that `node` is on. Cycles that share a member are one.
    pub fn cycle_of(&self, node: NodeIndex) -> Option<&Arc<[NodeIndex]>> {
        self.cycles.get(node.index())?.as_ref()
    }

    /// The members of each cycle.
    pub fn cycles(&self) -> impl Iterator<Item = &[NodeIndex]> {
        let cycles = self.dag.node_indices().filter_map(|node| Some((node, self.cycle_of(node)?)));
        cycles.filter(|(node, members)| members[0] == *node).map(|(_, members)| &**members)
    }

    #[inline]
    pub fn share_a_cycle(&self, one: NodeIndex, other: NodeIndex) -> bool {
        self.cycle_of(one)
            .zip(self.cycle_of(other))
            .is_some_and(|(one, other)| Arc::ptr_eq(one, other))
    }

    /// A cycle through an edge that was added since the last wave.
    #[inline]
    pub fn closed_cycle(&mut self) -> Option<Vec<Key>> {
        self.sort();
        let edge = self.order.added.iter().rev().find(|&&edge| self.is_on_cycle(edge))?;
        Some(self.cycle_through(*edge))
    }

    fn is_on_cycle(&self, edge: EdgeIndex) -> bool {
        self.dag.edge_endpoints(edge).is_some_and(|(from, to)| self.share_a_cycle(from, to))
    }

    /// The edges by which `node` uses other members of its cycle, by their operands' keys: the
    /// graph's own order depends on past edits.
    pub fn cycle_edges(&self, node: NodeIndex) -> Vec<EdgeIndex> {
        let edges = self.dag.edges_directed(node, Incoming).map(|edge| edge.id());
        let mut edges: Vec<_> = edges.filter(|&edge| self.is_on_cycle(edge)).collect();
        edges.sort_by_key(|&edge| self.dag.edge_endpoints(edge).map(|(from, _)| self[from].key()));
        edges
    }

    /// The shortest cycle through `edge`, from its user on. Each member uses the next.
    pub fn cycle_through(&self, edge: EdgeIndex) -> Vec<Key> {
        let Some((operand, user)) = self.dag.edge_endpoints(edge) else { return Vec::new() };
        let mut reached_by = FxHashMap::from_iter([(operand, edge)]);
        let mut waiting = VecDeque::from([operand]);
        while let Some(node) = waiting.pop_front().filter(|&node| node != user) {
            for edge in self.cycle_edges(node) {
                if let Some((next, _)) = self.dag.edge_endpoints(edge)
                    && let Entry::Vacant(unseen) = reached_by.entry(next)
                {
                    unseen.insert(edge);
                    waiting.push_back(next);
                }
            }
        }
        let (mut path, mut node) = (Vec::new(), user);
        while let Some(by) = reached_by.remove(&node) {
            path.push(self[node].key());
            if let Role::Line(line) = self.dag[by] {
                path.push(Key::Item(line));
            }
            node = self.dag.edge_endpoints(by).map_or(node, |(_, user)| user);
        }
        // The path ran against the edges, and began at `user`. A line on `edge` is the real user.
        if !matches!(self.dag[edge], Role::Line(_)) {
            path.rotate_left(1);
        }
        path.reverse();
        path
    }
}
