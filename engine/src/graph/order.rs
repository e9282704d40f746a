//! Keeps the graph in topological order, and finds its cycles.
//!
//! An edge against the order, or one cut from a cycle, has what lies downstream of it sorted again.
//! The whole graph is sorted only when it is built.

use std::sync::Arc;

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::DiGraph;
use petgraph::stable_graph::{EdgeIndex, NodeIndex};
use petgraph::visit::{EdgeRef, GraphBase, IntoNeighborsDirected, IntoNodeIdentifiers, Visitable};
use rustc_hash::FxHashMap;

use super::{Graph, Role};

/// Ranks only drift apart between full sorts, so they start afresh long before they could wrap.
const FARTHEST_RANK: u32 = 1_000_000_000;

/// What has happened to the order since the last wave.
#[derive(Clone, Default)]
pub struct Order {
    /// The graph has had its first sort.
    is_kept: bool,
    /// What lies downstream of these has to be sorted again.
    pub(super) unsorted: Vec<NodeIndex>,
    /// The edges that were added.
    pub added: Vec<EdgeIndex>,
    /// The nodes that a sort found on a cycle, or no longer found on one.
    pub tangled: Vec<NodeIndex>,
    /// How many nodes were sorted.
    pub sorted: usize,
}

impl Order {
    pub fn end_batch(&mut self) {
        (self.added, self.tangled) = Default::default();
    }
}

/// Nodes with operands first, and the members of each cycle side by side.
#[derive(Default)]
struct Sorted {
    nodes: Vec<NodeIndex>,
    cycles: Vec<Vec<NodeIndex>>,
}

impl Graph {
    pub(super) fn order_edge(&mut self, edge: EdgeIndex, from: NodeIndex, to: NodeIndex) {
        if !self.order.is_kept {
            return;
        }
        self.order.added.push(edge);
        let (low, high) = (self[from].rank, self[to].rank);
        if low < high {
            return;
        }
        let is_end = |node, side| self.dag.neighbors_directed(node, side).next().is_none();
        if is_end(from, Incoming) {
            self[from].rank = high.saturating_sub(1);
        } else {
            let has_users = !is_end(to, Outgoing);
            self[to].rank = low.saturating_add(1);
            self.order.unsorted.extend(has_users.then_some(to));
        }
    }

    /// Sorts the whole graph, and returns its nodes with operands first.
    pub fn sort_all(&mut self) -> Vec<NodeIndex> {
        self.order.is_kept = true;
        let sorted = sort(&*self.dag);
        sorted.nodes.iter().for_each(|&node| self[node].rank = 0);
        self.rank(sorted)
    }

    /// Makes the ranks and the cycles right, if they are not. No edge may be [`Role::Cut`].
    #[inline]
    pub fn sort(&mut self) {
        let is_far = |node| self[node].rank.unsigned_abs() > FARTHEST_RANK;
        let ends = self.order.added.iter().filter_map(|&edge| self.dag.edge_endpoints(edge));
        if ends.clone().any(|(from, to)| is_far(from) || is_far(to)) {
            self.order.unsorted.clear();
            self.sort_all();
        } else if !self.order.unsorted.is_empty() {
            let (region, nodes) = self.downstream();
            let named =
                |part: Vec<NodeIndex>| part.into_iter().map(|it| nodes[it.index()]).collect();
            let Sorted { nodes: order, cycles } = sort(&region);
            self.rank(Sorted {
                nodes: named(order),
                cycles: cycles.into_iter().map(named).collect(),
            });
        }
    }

    /// A copy of all that the unsorted nodes lead to, and the node that each of its own stands for.
    fn downstream(&mut self) -> (DiGraph<(), ()>, Vec<NodeIndex>) {
        let (mut region, mut nodes, mut copies) =
            (DiGraph::new(), Vec::new(), FxHashMap::default());
        let mut copy = |region: &mut DiGraph<(), ()>, nodes: &mut Vec<_>, node| {
            *copies.entry(node).or_insert_with(|| {
                nodes.push(node);
                region.add_node(())
            })
        };
        for node in std::mem::take(&mut self.order.unsorted) {
            if self.dag.contains_node(node) {
                copy(&mut region, &mut nodes, node);
            }
        }
        let mut done = 0;
        while let Some(&node) = nodes.get(done) {
            for user in self.dag.neighbors(node) {
                let user = copy(&mut region, &mut nodes, user);
                region.add_edge(NodeIndex::new(done), user, ());
            }
            done += 1;
        }
        (region, nodes)
    }

    /// Ranks each node just above its operands, so that like nodes share a rank and a turn.
    fn rank(&mut self, Sorted { nodes, cycles }: Sorted) -> Vec<NodeIndex> {
        self.order.sorted += nodes.len();
        for &node in &nodes {
            if self[node].on_cycle {
                self.set_cycle(node, None);
            }
        }
        for members in cycles.into_iter().map(Arc::<[_]>::from) {
            members.iter().for_each(|&member| self.set_cycle(member, Some(members.clone())));
        }
        let (dag, mut done) = (self.dag.clone(), 0);
        while let Some(&first) = nodes.get(done) {
            let members = &nodes[done..done + self.cycle_of(first).map_or(1, |it| it.len())];
            let rank = members.iter().map(|&it| self[it].rank).max().unwrap_or_default();
            for &member in members {
                self[member].rank = rank;
                for user in dag.neighbors(member) {
                    if self[user].rank <= rank && !self.share_a_cycle(member, user) {
                        self[user].rank = rank.saturating_add(1);
                    }
                }
            }
            done += members.len();
        }
        nodes
    }

    fn set_cycle(&mut self, node: NodeIndex, members: Option<Arc<[NodeIndex]>>) {
        self[node].on_cycle = members.is_some();
        *self.cycles.entry(node.index()) = members;
        self.order.tangled.push(node);
    }

    /// The lines on the edges from `node` to the other members of its cycle.
    pub fn lines_on_cycle(&self, node: NodeIndex) -> impl Iterator<Item = costgraph_model::ItemId> {
        let edges = self[node].on_cycle.then(|| self.dag.edges(node)).into_iter().flatten();
        edges.filter_map(move |edge| match *edge.weight() {
            Role::Line(line) if self.share_a_cycle(node, edge.target()) => Some(line),
            _ => None,
        })
    }
}

fn sort<G>(graph: G) -> Sorted
where
    G: GraphBase<NodeId = NodeIndex> + IntoNeighborsDirected + IntoNodeIdentifiers + Visitable,
{
    if let Ok(nodes) = toposort(graph, None) {
        return Sorted { nodes, cycles: Vec::new() };
    }
    // Kosaraju's algorithm is petgraph's iterative one. It lists users before their operands.
    let mut sorted = Sorted::default();
    for members in kosaraju_scc(graph).into_iter().rev() {
        sorted.nodes.extend(&members);
        let is_cycle = members.len() > 1 || graph.neighbors(members[0]).any(|it| it == members[0]);
        sorted.cycles.extend(is_cycle.then_some(members));
    }
    sorted
}
