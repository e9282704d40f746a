//! What must hold of a settled engine. Tests check it after every step.

use petgraph::visit::{EdgeRef, IntoEdgeReferences};
use rustc_hash::FxHashMap;

use crate::engine::Engine;
use crate::graph::Role;
use crate::key::Key;
use crate::pricing::CostSum;

impl Engine {
    /// Checks the graph and the sums against the estimate, and names the first thing that is wrong.
    pub fn invariant(&self) -> Result<(), String> {
        let check = |holds: bool, what: &str, key: Key| {
            holds.then_some(()).ok_or_else(|| format!("{key:?}: {what}"))
        };
        let (state, graph) = (&self.state, &self.state.graph);
        let mut edges = 0;
        for edge in graph.dag.edge_references() {
            let (from, to) = (&graph[edge.source()], &graph[edge.target()]);
            check(*edge.weight() != Role::Cut, "a cut edge was left", to.key())?;
            let in_one_cycle =
                from.rank == to.rank && graph.share_a_cycle(edge.source(), edge.target());
            check(from.rank < to.rank || in_one_cycle, "ranked below an operand", to.key())?;
            edges += i64::from(*edge.weight() != Role::Child);
        }
        let mut sums = FxHashMap::<_, CostSum>::default();
        let nodes = graph.dag.node_indices().map(|node| graph[node].key());
        for key in nodes.chain(state.lines().map(Key::Item)) {
            let cost = self.cost_of(key);
            check(self.fault(key) == cost.total().err(), "a wrong fault", key)?;
            state.sink(key).into_iter().for_each(|sink| sums.entry(sink).or_default().add(&cost));
            let ends = graph.operand_edges(key).filter_map(|edge| graph.dag.edge_endpoints(edge));
            let mut sources: Vec<_> = ends.map(|(from, _)| graph[from].key()).collect();
            sources.sort_unstable();
            check(sources == self.operands_of(key), "its edges are not its operands", key)?;
            edges -= sources.len() as i64;
        }
        for node in graph.dag.node_indices() {
            let (key, expected) =
                (graph[node].key(), sums.remove(&node).unwrap_or_default().cost());
            let sum = state.sums.get(node.index()).map(|sum| sum.cost(&state.slots, true));
            check(sum.unwrap_or_default() == expected, "a wrong sum", key)?;
            let is_read = graph.readers(node).next().is_some();
            check(graph[node].is_read == is_read, "wrong about its readers", key)?;
        }
        let is_settled = self.queue.is_empty() && self.changed.is_withdrawn.is_clear();
        is_settled.then_some(()).ok_or("something was left on the work list")?;
        (edges == 0).then_some(()).ok_or_else(|| format!("{edges} edges have no use"))
    }

    /// How many graph nodes the engine holds.
    pub fn node_count(&self) -> usize {
        self.state.graph.dag.node_count()
    }
}

#[cfg(test)]
mod tests {
    use costgraph_model::{Estimate, Item, Schedule};

    use super::*;

    #[test]
    fn a_section_that_ranks_with_its_schedule_is_found_out() {
        let mut estimate = Estimate::default();
        let schedule = estimate.add_schedule(Schedule::default());
        let section = estimate.add_item(schedule, Item::default());
        estimate.add_item(section, Item::default());
        let mut engine = Engine::new(estimate);
        assert_eq!((engine.invariant(), engine.node_count()), (Ok(()), 2));

        for node in engine.state.graph.dag.clone().node_indices() {
            engine.state.graph[node].rank = 7;
        }
        assert!(engine.invariant().unwrap_err().ends_with("ranked below an operand"));
    }
}
