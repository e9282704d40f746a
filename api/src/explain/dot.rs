//! The dependency graph, in Graphviz's language.

use std::collections::{BTreeSet, VecDeque};

use costgraph_engine::pricing::Output;
use costgraph_engine::{Engine, Key};
use costgraph_model::Owner;
use rustc_hash::{FxHashMap, FxHashSet};

use super::answer::{Node, NodeKind};
use super::question::{Budget, Subject};
use super::tree::Below;
use super::words::title;
use crate::error::Result;

/// A longer name is cut short in its box.
const WIDEST_LABEL: usize = 40;

/// From an amount to one that uses it.
type Edge = (Key, Key);

pub(crate) fn graphviz(engine: &Engine, around: Option<Subject>, budget: Budget) -> Result<String> {
    let (engine, estimate) = (engine, engine.estimate());
    let centre = around.map(|subject| subject.find(estimate)).transpose()?;
    let schedules = estimate.listed_schedules().into_iter().map(Key::Schedule);
    let everything = schedules.chain(estimate.parameters.ids().map(Key::Parameter));
    let starts: Vec<_> = match centre {
        Some(centre) => vec![(centre, Direction::Operands), (centre, Direction::Users)],
        None => everything.map(|key| (key, Direction::Operands)).collect(),
    };
    Ok(Drawing::explore(engine, starts, budget).text(engine, centre))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Direction {
    Operands,
    Users,
}

#[derive(Default)]
struct Drawing {
    keys: Vec<Key>,
    places: FxHashMap<Key, usize>,
    edges: BTreeSet<(usize, usize)>,
    cut: FxHashSet<Key>,
}

impl Drawing {
    fn explore(engine: &Engine, starts: Vec<(Key, Direction)>, budget: Budget) -> Self {
        let (mut drawing, mut followed) = (Self::default(), FxHashSet::default());
        let mut waiting = VecDeque::new();
        for (key, along) in starts {
            match drawing.place(key, budget.nodes.max(1)) {
                Some(_) => waiting.push_back((key, along, 0)),
                None => _ = drawing.cut.insert(key),
            }
        }
        while let Some((key, along, depth)) = waiting.pop_front() {
            if !followed.insert((key, along)) {
                continue;
            }
            let room = if depth < budget.depth { budget.nodes } else { 0 };
            for (from, to) in edges(engine, key, along) {
                let target = drawing.place(to, room);
                let Some(edge) = target.and_then(|to| Some((drawing.place(from, room)?, to)))
                else {
                    drawing.cut.insert(key);
                    break;
                };
                drawing.edges.insert(edge);
                waiting.push_back((
                    if along == Direction::Users { to } else { from },
                    along,
                    depth + 1,
                ));
            }
        }
        drawing
    }

    /// The number of a key's box, which is added if there are fewer than `room`.
    fn place(&mut self, key: Key, room: usize) -> Option<usize> {
        if !self.places.contains_key(&key) && self.keys.len() < room {
            self.places.insert(key, self.keys.len());
            self.keys.push(key);
        }
        self.places.get(&key).copied()
    }

    fn text(&self, engine: &Engine, centre: Option<Key>) -> String {
        let mut text = "digraph costgraph {\n  rankdir=LR;\n  fontname=Helvetica;\n".to_owned();
        text += "  node [shape=box, fontname=Helvetica, fontsize=11];\n  edge [color=gray40];\n";
        if !self.cut.is_empty() {
            text += "  label=\"Not all is drawn: a dashed box has more neighbours.\";\n";
        }
        for (at, &key) in self.keys.iter().enumerate() {
            let node = summary(engine, key);
            let looks = [
                (!matches!(key, Key::Item(_) | Key::Schedule(_)), ", shape=ellipse"),
                (node.kind == NodeKind::Schedule, ", shape=folder"),
                (self.cut.contains(&key), ", style=dashed"),
                (!node.complete, ", color=red3, fontcolor=red3"),
                (centre == Some(key), ", penwidth=2.5"),
            ];
            let looks: String = looks.iter().filter(|it| it.0).map(|it| it.1).collect();
            let (label, amount) = (escaped(&node.label), escaped(&amount(&node)));
            text += &format!("  n{at} [label=\"{label}\\n{amount}\"{looks}];\n");
        }
        text.extend(self.edges.iter().map(|(from, to)| format!("  n{from} -> n{to};\n")));
        text + "}\n"
    }
}

fn edges(engine: &Engine, key: Key, along: Direction) -> Below<'_, Edge> {
    if along == Direction::Users {
        return Box::new(dependents(engine, key).map(move |user| (key, user)));
    }
    let estimate = engine.estimate();
    let owner = match key {
        Key::Item(id) => Some(Owner::Item(id)),
        Key::Schedule(id) => Some(Owner::Schedule(id)),
        Key::Base(owner) => Some(owner),
        _ => None,
    };
    let children = owner.into_iter().flat_map(|it| estimate.outline.children(it)).map(Key::Item);
    let parts =
        matches!(key, Key::Schedule(_)).then(|| estimate.schedules.ids().map(Key::Schedule));
    let counted = children.chain(parts.into_iter().flatten()).filter_map(move |child| {
        // Lines beside markups count in their owner through the sum before markups.
        match engine.sink_of(child)? {
            sink if sink == key => Some((child, key)),
            base @ Key::Base(_) => Some((base, key)),
            _ => None,
        }
    });
    // A live quantity is drawn as a typed one is.
    let operands = with_work(key, |it| engine.operands_of(it).into_iter())
        .filter(|it| !matches!(it, Key::Selection(_)));
    Box::new(operands.map(move |operand| (operand, key)).chain(counted))
}

/// What counts `key` in, and what refers to it.
pub(super) fn dependents(engine: &Engine, key: Key) -> impl Iterator<Item = Key> {
    engine.sink_of(key).into_iter().chain(with_work(key, |it| engine.readers_of(it)))
}

/// The `neighbours` of `key`, where an item and its resources are drawn as one.
fn with_work<I: Iterator<Item = Key>>(
    key: Key,
    neighbours: impl Fn(Key) -> I,
) -> impl Iterator<Item = Key> {
    let work = if let Key::Item(id) = key { Some(Key::Work(id)) } else { None };
    let of_work = work.map(&neighbours).into_iter().flatten().filter(move |&it| it != key);
    neighbours(key).filter(move |&it| Some(it) != work).chain(of_work).map(Key::without_work)
}

/// The name and the amount of anything in the graph.
pub(super) fn summary(engine: &Engine, key: Key) -> Node {
    let estimate = engine.estimate();
    let (kind, label) = match key {
        Key::Item(id) | Key::Work(id) => (NodeKind::Item, title(estimate, id)),
        Key::Quantity(id) => (NodeKind::Quantity, format!("Quantity of {}", title(estimate, id))),
        Key::Parameter(_) => (NodeKind::Parameter, key.title(estimate)),
        Key::SharedValue(_) => (NodeKind::Value, key.title(estimate)),
        Key::SharedQuantity(_) | Key::Selection(_) => (NodeKind::Quantity, key.title(estimate)),
        Key::Base(_) => (NodeKind::Sum, "Before markups".to_owned()),
        Key::Schedule(id) => {
            let Some(schedule) = estimate.schedules.get(id) else {
                return Node::new(NodeKind::Schedule, key.title(estimate));
            };
            let node = Node::new(NodeKind::Schedule, schedule.name.as_str());
            let node = node.costing(&engine.cost_of(key), None);
            return Node { amount: node.amount.filter(|_| schedule.is_priced()), ..node };
        }
    };
    let item = key.item().map(|id| estimate.global_id(id).into());
    let node = Node { item, ..Node::new(kind, label) };
    if matches!(key, Key::Item(_) | Key::Base(_)) {
        return node.costing(&engine.cost_of(key), None);
    }
    let parameter = match key {
        Key::Parameter(id) => estimate.parameters.get(id),
        _ => None,
    };
    match (parameter, engine.pricer().output(key)) {
        // A parameter that nothing uses may have no output.
        (Some(parameter), _) => node.measuring(engine.pricer().quantity(&parameter.quantity)),
        (_, Ok(Output::Quantity(quantity))) => node.measuring(Ok((**quantity).clone())),
        (_, Ok(Output::Value(value))) if !value.reads_children => node.worth(value.outcome.clone()),
        (_, Ok(_)) => node,
        (_, Err(fault)) => node.coming_to(Err(fault)),
    }
}

fn amount(node: &Node) -> String {
    match (node.amount, &node.fault) {
        (Some(amount), _) if !node.complete => format!("{amount} (incomplete)"),
        (Some(amount), _) => format!("{amount} {}", node.unit.as_deref().unwrap_or_default()),
        (None, fault) => fault.as_ref().map(|it| it.code().to_string()).unwrap_or_default(),
    }
}

/// Text that stays text inside a quoted label.
fn escaped(text: &str) -> String {
    let mut label = String::new();
    for (at, character) in text.trim().chars().take(WIDEST_LABEL + 1).enumerate() {
        match character {
            _ if at == WIDEST_LABEL => label.push('…'),
            '"' | '\\' => label.extend(['\\', character]),
            '&' => label.push_str("&amp;"),
            _ if character.is_control() => label.push(' '),
            _ => label.push(character),
        }
    }
    label
}
