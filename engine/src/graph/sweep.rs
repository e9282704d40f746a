//! Removes the edges that were cut, and lays edges out so that those of one rate lie together.
//!
//! Petgraph finds an edge by walking the lists of its two ends, so removing a million links of one
//! rate one by one would take hours. Once that has cost as much as laying every edge anew would,
//! they are laid anew.

use costgraph_model::CowVec;
use petgraph::Direction::{Incoming, Outgoing};
use petgraph::stable_graph::EdgeIndex;
use petgraph::visit::{EdgeIndexable, EdgeRef, IntoEdgeReferences};
use smallvec::SmallVec;

use super::{Graph, Role, Step};

impl Graph {
    /// Removes the cut edges. If the others had to be laid anew, `by_edge` follows them.
    #[inline]
    pub fn sweep<T: Clone + Default>(&mut self, by_edge: &mut CowVec<T>) {
        if self.cut.is_empty() {
            return;
        }
        let dag = &mut self.dag;
        let (mut walked, budget) = (0, dag.edge_count() + dag.node_count());
        for edge in std::mem::take(&mut self.cut).into_iter().rev() {
            if walked > budget {
                return self.lay_edges_anew(by_edge);
            }
            let Some((from, to)) = dag.edge_endpoints(edge) else { continue };
            for list in [dag.edges_directed(from, Outgoing), dag.edges_directed(to, Incoming)] {
                walked += list.take_while(|it| it.id() != edge).count();
            }
            dag.step(Step::RemoveEdge(edge));
        }
    }

    /// Lays the edges of lines last and by their sources, so that a moved rate reads one stretch
    /// of memory, and only those edges take room in `by_edge`.
    pub fn lay_edges_anew<T: Clone + Default>(&mut self, by_edge: &mut CowVec<T>) {
        let (old, old_entries) = (self.clone(), std::mem::take(by_edge));
        let kept = old.dag.edge_references().filter(|edge| *edge.weight() != Role::Cut);
        let mut kept: Vec<_> = kept
            .map(|it| (matches!(it.weight(), Role::Line(_)).then(|| it.source()), it.id()))
            .collect();
        kept.sort_unstable();
        let mut renamed = vec![EdgeIndex::end(); old.dag.edge_bound()];
        self.dag = old.dag.without_edges();
        self.next_edges = CowVec::default();
        for (source, edge) in kept {
            let Some((from, to)) = old.dag.edge_endpoints(edge) else { continue };
            let new = EdgeIndex::new(self.dag.step(Step::AddEdge(from, to, old.dag[edge])));
            renamed[edge.index()] = new;
            if let Some(entry) = source.and(old_entries.get(edge.index())) {
                *by_edge.entry(new.index()) = entry.clone();
            }
        }
        for edge in old.dag.edge_references() {
            let Some(user) = old.reader(*edge.weight(), edge.target()) else { continue };
            if old.operand_edges(user).next() == Some(edge.id()) {
                let edges = old.operand_edges(user).map(|it| renamed[it.index()]);
                self.set_operand_edges(user, &edges.collect::<SmallVec<[_; 4]>>());
            }
        }
        for edge in &mut self.order.added {
            *edge = renamed.get(edge.index()).copied().unwrap_or(EdgeIndex::end());
        }
    }
}
