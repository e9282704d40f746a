//! The things that can be explained, and the way from each to its node.

use std::cell::RefCell;

use costgraph_engine::pricing::{Outcome, Pricer};
use costgraph_engine::{Engine, Key};
use costgraph_model::formula::Step;
use costgraph_model::{
    Cost, Estimate, Formula, ItemId, Owner, ParameterId, Quantity, ScheduleId, SharedQuantityId,
    SharedValueId, Text, Value,
};
use rustc_hash::FxHashMap;

use super::answer::{Node, NodeKind};
use super::tree;
use crate::measures::in_measure;

/// The one category that a sum takes, or all of them.
pub(super) type Only<'a> = Option<&'a str>;

pub(super) type Branch<'a> = tree::Branch<'a, Topic<'a>, Identity<'a>>;

pub(super) enum Topic<'a> {
    Schedule(ScheduleId),
    Item(ItemId, Only<'a>),
    Children(ItemId, Only<'a>),
    /// The children that are not markups.
    Base(Owner, Only<'a>),
    /// The running total above a markup.
    Running(ItemId, Only<'a>),
    Rate(ItemId),
    /// All of an item's quantities.
    Quantities(ItemId),
    Quantity(&'a Quantity, Option<ItemId>),
    Parameter(ParameterId),
    /// A value, the item that it is evaluated on, and what to call it if it has no name.
    Value(&'a Value, Option<ItemId>, &'static str),
    /// A step of a formula that reads something else.
    Reference(&'a Formula, &'a Step),
    /// Something that does not count, and why.
    LeftOut(Box<Topic<'a>>, &'static str),
    /// A node with nothing under it.
    Leaf(Box<Node>),
}

/// Tells the things apart that can be reached in several ways.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Identity<'a> {
    Key(Key, Only<'a>),
    Children(ItemId, Only<'a>),
    Running(ItemId, Only<'a>),
    Range(ItemId, ItemId, Only<'a>),
    Rate(ItemId),
    /// With the parent whose children it sums, if it does.
    Value(SharedValueId, Option<ItemId>),
    Quantity(SharedQuantityId),
}

impl From<Key> for Topic<'_> {
    fn from(key: Key) -> Self {
        match key {
            Key::Item(id) | Key::Work(id) => Self::Item(id, None),
            Key::Quantity(id) => Self::Quantities(id),
            Key::Parameter(id) => Self::Parameter(id),
            Key::Schedule(id) => Self::Schedule(id),
            Key::Base(owner) => Self::Base(owner, None),
            Key::SharedValue(_) | Key::SharedQuantity(_) | Key::Selection(_) => {
                Self::Leaf(removed().into())
            }
        }
    }
}

/// The outcomes of the values that went into one parent's price, by their addresses.
type Traced = FxHashMap<*const Value, Outcome>;

pub(super) struct Explainer<'a> {
    pub engine: &'a Engine,
    pub pricer: Pricer<'a>,
    pub estimate: &'a Estimate,
    traced: RefCell<FxHashMap<ItemId, Traced>>,
}

impl<'a> Explainer<'a> {
    pub fn new(engine: &'a Engine, measure: Option<&'a Text>) -> Self {
        let (pricer, estimate) = (engine.pricer().in_measure(measure), engine.estimate());
        Self { engine, pricer, estimate, traced: RefCell::default() }
    }

    pub fn describe(&self, topic: Topic<'a>) -> Branch<'a> {
        let branch = match topic {
            Topic::Schedule(id) => self.schedule(id),
            Topic::Item(id, None) => self.item(id),
            Topic::Item(id, Some(category)) => Some(self.share(id, category)),
            Topic::Children(id, only) => self.children(id, only),
            Topic::Base(owner, only) => Some(self.base(owner, only)),
            Topic::Running(markup, only) => self.running(markup, only),
            Topic::Rate(id) => self.rate(id),
            Topic::Quantities(id) => self.measure(id),
            Topic::Quantity(quantity, item) => Some(self.quantity(quantity, item)),
            Topic::Parameter(id) => self.parameter(id),
            Topic::Value(value, item, role) => Some(self.value(value, item, role)),
            Topic::Reference(formula, step) => Some(self.reference(formula, step)),
            Topic::LeftOut(topic, why) => {
                let mut branch = self.describe(*topic);
                branch.node.left_out = Some(why.to_owned());
                Some(branch)
            }
            Topic::Leaf(node) => Some(Branch::new(*node, None)),
        };
        branch.unwrap_or_else(|| Branch::new(removed(), None))
    }

    /// A node that stands for `item`, or belongs to it.
    pub fn node(&self, kind: NodeKind, label: impl Into<String>, item: Option<ItemId>) -> Node {
        Node { item: item.map(|id| self.estimate.global_id(id).into()), ..Node::new(kind, label) }
    }

    /// The same in money, which is all that quantities and parameters read.
    pub fn in_money(&self) -> Self {
        Self::new(self.engine, None)
    }

    /// What `key` comes to in the measure of the tree.
    pub fn cost(&self, key: Key) -> Cost {
        self.part(&self.engine.cost_of(key))
    }

    pub fn part(&self, cost: &Cost) -> Cost {
        in_measure(cost, self.pricer.measure)
    }

    pub fn children_of(&self, item: Option<ItemId>) -> Option<Cost> {
        self.engine.children(item?)
    }

    /// What `value`, which the estimate holds, is worth on `item`.
    pub fn outcome(&self, value: &'a Value, item: Option<ItemId>) -> Outcome {
        let (Some(id), Some(children)) = (item, self.children_of(item)) else {
            return self.pricer.value(value, None);
        };
        // A parent evaluates shared values again, and must not do so for every node.
        let mut traced = self.traced.borrow_mut();
        let traced = traced.entry(id).or_insert_with(|| self.trace(id, &children));
        let known = traced.get(&std::ptr::from_ref(value)).cloned();
        known.unwrap_or_else(|| self.pricer.value(value, Some(&children)))
    }

    fn trace(&self, id: ItemId, children: &Cost) -> Traced {
        let mut traced = Traced::default();
        if let Some(item) = self.engine.program(id) {
            _ = self.pricer.trace_price(&item, Some(children), &mut |value, outcome| {
                traced.insert(std::ptr::from_ref(value), outcome.clone());
            });
        }
        traced
    }
}

fn removed() -> Node {
    Node { complete: false, ..Node::new(NodeKind::Value, "Something that was removed") }
}
