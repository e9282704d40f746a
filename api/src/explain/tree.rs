//! Grows a tree breadth first within a budget, and lists it from top to bottom.

use std::collections::VecDeque;
use std::hash::Hash;
use std::iter::Peekable;

use costgraph_engine::pricing::{ExactSum, Measured, Outcome};
use costgraph_model::{Cost, Decimal, Fault};
use rustc_hash::FxHashMap;

use super::answer::{Node, NodeKind};
use super::question::Budget;
use crate::error::Result;
use crate::figures::{plain, text};

/// What stands under a node. It is lazy, since a section may have a million lines.
pub(super) type Below<'a, T> = Box<dyn Iterator<Item = T> + 'a>;

/// A node, before it has a place in the tree.
pub(super) struct Branch<'a, T, K> {
    pub node: Node,
    pub below: Below<'a, T>,
    /// Set for something that can be reached in several ways. It is opened only once.
    pub identity: Option<K>,
    /// The amount is the sum of those below it that count.
    pub is_sum: bool,
    /// It is worked out in money, whatever measure the tree is in.
    pub in_money: bool,
}

impl<'a, T: 'a, K> Branch<'a, T, K> {
    pub fn new(node: Node, below: impl IntoIterator<Item = T> + 'a) -> Self {
        Self {
            node,
            below: Box::new(below.into_iter()),
            identity: None,
            is_sum: false,
            in_money: false,
        }
    }

    pub fn known_as(self, identity: K) -> Self {
        Self { identity: Some(identity), ..self }
    }

    pub fn summing(self) -> Self {
        Self { is_sum: true, ..self }
    }
}

struct Tree<'a, T, K> {
    nodes: Vec<Node>,
    /// Growing breadth first keeps the nodes under one node together.
    under: Vec<std::ops::Range<usize>>,
    waiting: VecDeque<(usize, bool, Peekable<Below<'a, T>>)>,
    opened: FxHashMap<K, usize>,
}

/// The nodes from top to bottom, each with the number of the call to `describe` that made it.
pub(super) fn grow<'a, T, K: Hash + Eq>(
    root: T,
    budget: Budget,
    mut describe: impl FnMut(T) -> Branch<'a, T, K>,
) -> Vec<(usize, Node)> {
    let (nodes, under, waiting, opened) = Default::default();
    let mut tree = Tree { nodes, under, waiting, opened };
    tree.add(describe(root), 0);
    while let Some((at, is_sum, mut below)) = tree.waiting.pop_front() {
        let (depth, first) = (tree.nodes[at].depth, tree.nodes.len());
        let room = if depth < budget.depth { budget.nodes.saturating_sub(first) } else { 0 };
        below.by_ref().take(room).for_each(|next| tree.add(describe(next), depth + 1));
        tree.under[at] = first..tree.nodes.len();
        if below.peek().is_some() {
            tree.nodes[at].cut = true;
            tree.nodes[at].rest = tree.rest(at).filter(|_| is_sum);
        }
    }
    tree.top_to_bottom()
}

impl<'a, T, K: Hash + Eq> Tree<'a, T, K> {
    fn add(&mut self, branch: Branch<'a, T, K>, depth: u32) {
        let Branch { mut node, below, identity, is_sum, .. } = branch;
        let (at, mut below) = (self.nodes.len(), below.peekable());
        let first = identity.map_or(at, |identity| *self.opened.entry(identity).or_insert(at));
        if first == at {
            self.waiting.push_back((at, is_sum, below));
        } else if below.peek().is_some() {
            node.same_as = Some(first);
        }
        self.nodes.push(Node { depth, ..node });
        self.under.push(0..0);
    }

    fn rest(&self, at: usize) -> Option<Decimal> {
        let listed = self.nodes[self.under[at].clone()].iter().filter(|it| it.left_out.is_none());
        let taken = listed.filter_map(|node| node.amount).map(|amount| -amount);
        taken.chain([self.nodes[at].amount?]).collect::<ExactSum>().total().ok().map(plain)
    }

    fn top_to_bottom(self) -> Vec<(usize, Node)> {
        let (mut places, mut stack, mut next) = (vec![0; self.nodes.len()], vec![0], 0..);
        while let Some(at) = stack.pop() {
            places[at] = next.next().unwrap_or_default();
            stack.extend(self.under[at].clone().rev());
        }
        let mut placed: Vec<_> = self.nodes.into_iter().enumerate().collect();
        placed.sort_by_key(|(at, _)| places[*at]);
        let relink = |node: Node| Node { same_as: node.same_as.map(|at| places[at]), ..node };
        placed.into_iter().map(|(at, node)| (at, relink(node))).collect()
    }
}

impl Node {
    pub(super) fn new(kind: NodeKind, label: impl Into<String>) -> Self {
        let (working, amount, unit, item, fault, left_out, same_as, rest, change) =
            Default::default();
        Self {
            depth: 0,
            kind,
            label: label.into(),
            working,
            amount,
            unit,
            complete: true,
            item,
            fault,
            left_out,
            same_as,
            cut: false,
            rest,
            change,
        }
    }

    pub(super) fn worked(self, working: impl Into<String>) -> Self {
        Self { working: working.into(), ..self }
    }

    /// With an amount and whether it is incomplete, or else the fault.
    pub(super) fn coming_to(self, result: Result<(Decimal, bool), Fault>) -> Self {
        match result {
            Ok((amount, incomplete)) => {
                Self { amount: Some(plain(amount)), complete: !incomplete, ..self }
            }
            Err(fault) => Self { amount: None, complete: false, fault: Some(fault), ..self },
        }
    }

    pub(super) fn measuring(mut self, measure: Result<Measured<'_>, Fault>) -> Self {
        self.unit = measure.as_ref().ok().and_then(|it| text(&it.unit.symbol));
        self.coming_to(measure.map(|measure| (measure.amount, measure.incomplete)))
    }

    /// With what a value is worth, if it applies.
    pub(super) fn worth(self, outcome: Outcome) -> Self {
        let Some(worth) = outcome.transpose() else { return self };
        self.coming_to(worth.and_then(|worth| Ok((worth.total()?, worth.flags.incomplete))))
    }

    /// With a cost's total, or one category of it.
    pub(super) fn costing(mut self, cost: &Cost, category: Option<&str>) -> Self {
        self.label.extend(category.map(|category| format!(", {category} only")));
        let part = |total| category.map_or(total, |name| cost.category(name).unwrap_or_default());
        let total = cost.total().map_err(Fault::clone);
        self.coming_to(total.map(|total| (part(total), !cost.is_complete())))
    }
}
