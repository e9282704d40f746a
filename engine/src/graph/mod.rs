//! The dependency graph. An edge leads from an amount to one that uses it.
//!
//! A line that nothing reads has no node: the edges from its operands lead to the section that it
//! counts in, and carry its id.

mod cycles;
mod dag;
mod order;
mod sweep;

use std::iter::successors;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use costgraph_model::{CowVec, Owner};
use petgraph::Direction::Outgoing;
use petgraph::stable_graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;

use crate::key::Key;
pub use dag::Role;
use dag::{Dag, Step};
pub use order::Order;

/// What the engine keeps of a thing that has a node, apart from its amounts.
#[derive(Clone, Copy, Default)]
pub struct Node {
    key: Option<Key>,
    /// The node whose sum it counts in.
    sink: Link,
    /// The first of the edges from its operands.
    operands: Link,
    /// Above the rank of everything that it uses. The members of a cycle share one.
    pub rank: i32,
    pub on_cycle: bool,
    /// Something reads its output.
    pub is_read: bool,
    /// It is an item with children.
    pub is_section: bool,
    /// It is a base with markups on it, so its owner's other children count in it.
    pub has_markups: bool,
    pub rule: Rule,
    /// Its sum is its cost, so a difference passes through it as it is.
    pub passes: bool,
}

/// How a node comes by its output.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Rule {
    /// A salsa query runs its program.
    #[default]
    Query,
    /// It only adds up its children, unless rounding to these places would change their sum.
    Sum(Option<u8>),
    /// It is a quantity that reads nothing: an input, and no query.
    Typed,
}

/// A node's index plus one, an edge's negated likewise, or zero for neither.
#[derive(Clone, Copy, Default, PartialEq)]
struct Link(i32);

impl Link {
    fn to_node(node: Option<NodeIndex>) -> Self {
        Self(node.map_or(0, |it| it.index() as i32 + 1))
    }

    fn to_edge(edge: Option<EdgeIndex>) -> Self {
        Self(edge.map_or(0, |it| -(it.index() as i32 + 1)))
    }

    #[inline]
    fn node(self) -> Option<NodeIndex> {
        (self.0 > 0).then(|| NodeIndex::new(self.0 as usize - 1))
    }

    #[inline]
    fn edge(self) -> Option<EdgeIndex> {
        (self.0 < 0).then(|| EdgeIndex::new(self.0.unsigned_abs() as usize - 1))
    }
}

impl Node {
    #[inline]
    pub fn key(&self) -> Key {
        // Only a vacant node has none, and no edge leads to one.
        self.key.unwrap_or(Key::Schedule(costgraph_model::Id::from_index(0)))
    }

    #[inline]
    pub fn sink(&self) -> Option<NodeIndex> {
        self.sink.node()
    }
}

#[derive(Clone, Default)]
pub struct Graph {
    pub dag: Dag,
    nodes: CowVec<Node>,
    /// By key: its node, or for a line the first of the edges from its operands.
    places: [CowVec<Link>; Key::KINDS],
    /// By edge: the next from an operand of the same user.
    next_edges: CowVec<Link>,
    /// By node: all the members of its cycle.
    cycles: CowVec<Option<Arc<[NodeIndex]>>>,
    pub order: Order,
    /// The edges that are [`Role::Cut`].
    cut: Vec<EdgeIndex>,
}

impl Graph {
    #[inline]
    fn place(&self, key: Key) -> Link {
        let (kind, index) = key.position();
        self.places[kind].get(index).copied().unwrap_or_default()
    }

    fn set_place(&mut self, key: Key, place: Link) {
        let (kind, index) = key.position();
        *self.places[kind].entry(index) = place;
    }

    #[inline]
    pub fn node(&self, key: Key) -> Option<NodeIndex> {
        self.place(key).node()
    }

    /// Gives `key` a node. A line brings its edges along, until they are connected anew.
    pub fn add(&mut self, key: Key) -> NodeIndex {
        let node = NodeIndex::new(self.dag.step(Step::AddNode));
        self[node] = Node { key: Some(key), operands: self.place(key), ..Node::default() };
        self.set_place(key, Link::to_node(Some(node)));
        node
    }

    /// Takes its node from `key`, which keeps the edges from its operands as a line does. The node
    /// leaves the graph once its edges have been swept.
    pub fn detach(&mut self, node: NodeIndex) {
        self.set_sink(node, None);
        self.set_place(self[node].key(), self[node].operands);
    }

    /// Removes a node that was detached and swept.
    pub fn remove(&mut self, node: NodeIndex) {
        self.dag.step(Step::RemoveNode(node));
    }

    /// The node that the children of `owner` count in, markups aside.
    #[inline]
    pub fn sink_under(&self, owner: Owner) -> Option<NodeIndex> {
        let base = self.node(Key::Base(owner)).filter(|&base| self[base].has_markups);
        base.or_else(|| self.node(owner.into()))
    }

    /// The edges from the operands of `key`.
    #[inline]
    pub fn operand_edges(&self, key: Key) -> impl Iterator<Item = EdgeIndex> {
        let place = self.place(key);
        let first = place.node().map_or(place, |node| self[node].operands).edge();
        successors(first, |edge| self.next_edges.get(edge.index())?.edge())
    }

    pub fn set_operand_edges(&mut self, key: Key, edges: &[EdgeIndex]) {
        let first = Link::to_edge(edges.first().copied());
        match self.node(key) {
            Some(node) => self[node].operands = first,
            None => self.set_place(key, first),
        }
        for (at, edge) in edges.iter().enumerate() {
            let next = Link::to_edge(edges.get(at + 1).copied());
            if self.next_edges.get(edge.index()).copied().unwrap_or_default() != next {
                *self.next_edges.entry(edge.index()) = next;
            }
        }
    }

    pub fn connect(&mut self, from: NodeIndex, to: NodeIndex, role: Role) -> EdgeIndex {
        let edge = EdgeIndex::new(self.dag.step(Step::AddEdge(from, to, role)));
        self.order_edge(edge, from, to);
        edge
    }

    /// Cuts an edge and returns its source.
    pub fn disconnect(&mut self, edge: EdgeIndex) -> Option<NodeIndex> {
        let (from, to) = self.dag.edge_endpoints(edge)?;
        self.dag.step(Step::CutEdge(edge));
        self.cut.push(edge);
        if self.share_a_cycle(from, to) {
            self.order.unsorted.push(to);
        }
        Some(from)
    }

    pub fn set_sink(&mut self, node: NodeIndex, sink: Option<NodeIndex>) {
        if self[node].sink().is_some() {
            let mut edges = self.dag.edges_directed(node, Outgoing);
            let old = edges.find(|edge| *edge.weight() == Role::Child).map(|edge| edge.id());
            old.and_then(|edge| self.disconnect(edge));
        }
        self[node].sink = Link::to_node(sink);
        if let Some(sink) = sink {
            self.connect(node, sink, Role::Child);
        }
    }

    /// What reads a node's output.
    pub fn readers(&self, node: NodeIndex) -> impl Iterator<Item = Key> {
        let edges = self.dag.edges_directed(node, Outgoing);
        edges.filter_map(|edge| self.reader(*edge.weight(), edge.target()))
    }

    fn reader(&self, role: Role, target: NodeIndex) -> Option<Key> {
        match role {
            Role::Child | Role::Cut => None,
            Role::Operand => Some(self[target].key()),
            Role::Line(line) => Some(Key::Item(line)),
        }
    }
}

impl Index<NodeIndex> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, node: NodeIndex) -> &Node {
        static VACANT: std::sync::LazyLock<Node> = std::sync::LazyLock::new(Node::default);
        self.nodes.get(node.index()).unwrap_or_else(|| &VACANT)
    }
}

impl IndexMut<NodeIndex> for Graph {
    #[inline]
    fn index_mut(&mut self, node: NodeIndex) -> &mut Node {
        self.nodes.entry(node.index())
    }
}
