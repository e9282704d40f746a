//! Petgraph's graph, shared with snapshots.
//!
//! It cannot be copied in parts, and copying it whole for each new link would stall an editor that
//! takes a snapshot for each frame. So a copy that was left to a snapshot is kept, with the steps
//! that it has missed, and is brought up to date and used again once no snapshot holds it.

use std::ops::Deref;
use std::sync::Arc;

use petgraph::stable_graph::{EdgeIndex, NodeIndex, StableDiGraph};

use costgraph_model::ItemId;

/// A reader holds one snapshot, and the next is on its way to it.
const MOST_SPARES: usize = 3;
/// A copy that is further behind is dropped.
const MOST_MISSED: usize = 1 << 14;

/// How an edge's target uses its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It counts it among its children.
    Child,
    /// It reads its output.
    Operand,
    /// This line among its children reads the output.
    Line(ItemId),
    /// It no longer does, and the edge waits for the next sweep.
    Cut,
}

type Petgraph = StableDiGraph<(), Role>;

/// Petgraph hands out indexes in a fixed order, so the same steps give the same graph.
#[derive(Clone, Copy)]
pub enum Step {
    AddNode,
    RemoveNode(NodeIndex),
    AddEdge(NodeIndex, NodeIndex, Role),
    CutEdge(EdgeIndex),
    RemoveEdge(EdgeIndex),
}

#[derive(Default)]
pub struct Dag {
    now: Arc<Petgraph>,
    spares: Vec<(Arc<Petgraph>, Vec<Step>)>,
}

impl Step {
    fn take(self, graph: &mut Petgraph) -> usize {
        match self {
            Self::AddNode => return graph.add_node(()).index(),
            Self::AddEdge(from, to, role) => return graph.add_edge(from, to, role).index(),
            Self::RemoveNode(node) => _ = graph.remove_node(node),
            Self::CutEdge(edge) => graph[edge] = Role::Cut,
            Self::RemoveEdge(edge) => _ = graph.remove_edge(edge),
        }
        0
    }
}

impl Dag {
    /// Changes the graph, and returns the index of what was added.
    pub fn step(&mut self, step: Step) -> usize {
        if Arc::strong_count(&self.now) > 1 {
            self.unshare();
        }
        self.spares.retain_mut(|(_, missed)| {
            missed.push(step);
            missed.len() < MOST_MISSED
        });
        step.take(Arc::make_mut(&mut self.now))
    }

    #[cold]
    fn unshare(&mut self) {
        let free = self.spares.iter().rposition(|(spare, _)| Arc::strong_count(spare) == 1);
        let (mut next, missed) = match free {
            Some(at) => self.spares.remove(at),
            None => (self.now.clone(), Vec::new()),
        };
        let graph = Arc::make_mut(&mut next);
        missed.into_iter().for_each(|step| _ = step.take(graph));
        if self.spares.len() == MOST_SPARES {
            self.spares.remove(0);
        }
        self.spares.push((std::mem::replace(&mut self.now, next), Vec::new()));
    }

    /// The same nodes, with no edge.
    pub fn without_edges(&self) -> Self {
        let mut graph = Petgraph::clone(&self.now);
        graph.clear_edges();
        Self { now: Arc::new(graph), spares: Vec::new() }
    }
}

impl Clone for Dag {
    fn clone(&self) -> Self {
        Self { now: self.now.clone(), spares: Vec::new() }
    }
}

impl Deref for Dag {
    type Target = Petgraph;

    #[inline]
    fn deref(&self) -> &Petgraph {
        &self.now
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_that_snapshots_have_left_is_used_again() {
        let (mut dag, mut alone) = (Dag::default(), Dag::default());
        let mut copies = std::collections::BTreeSet::new();
        for at in 0..50 {
            let snapshot = dag.clone();
            let edge = Step::AddEdge(NodeIndex::new(at), NodeIndex::new(at / 2), Role::Child);
            for step in [Step::AddNode, edge, Step::RemoveEdge(EdgeIndex::new(at / 3 * 2))] {
                assert_eq!(dag.step(step), alone.step(step));
            }
            assert_eq!(snapshot.node_count(), at);
            assert_eq!(format!("{:?}", *dag), format!("{:?}", *alone));
            copies.insert(Arc::as_ptr(&dag.now));
        }
        assert_eq!((copies.len(), dag.spares.len()), (2, 1));
    }
}
