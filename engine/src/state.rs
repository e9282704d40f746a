//! An estimate and all its amounts at one moment. A clone shares its memory.

use std::collections::BTreeSet;
use std::hint::black_box;

use costgraph_model::number::{PLACES, round};
use costgraph_model::{
    Cost, CowBox, CowVec, Date, Decimal, Dimension, Estimate, ExchangeRate, Fault, Id, Item,
    ItemId, Owner, Rounding, SharedValueId, Text, Unit, Value,
};
use petgraph::stable_graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::Graph;
use crate::key::Key;
use crate::pricing::{Inputs, Output, Pricer};
use crate::program::{ItemProgram, Program, Range, is_unconditional, siblings};
use crate::selections::Selections;
use crate::sum::{Slots, Sum};
use crate::table::Row;

/// A line's cost is not kept: it is a function of its program and of its operands' outputs, and
/// the sum of its section always holds just that.
#[derive(Clone, Default)]
pub struct State {
    pub estimate: Estimate,
    pub graph: Graph,
    pub slots: Slots,
    pub selections: Selections,
    /// By node: what its children come to.
    pub sums: CowVec<Sum>,
    /// By node: the same by name, where it is so wide that naming it for each value would be slow.
    pub wide_sums: CowVec<Option<Cost>>,
    /// By node: its output, unless it is a plain sum that nothing reads.
    pub outputs: CowVec<Option<Output>>,
    /// By node: the markup above a markup.
    pub previous_markups: CowVec<Option<ItemId>>,
    /// By edge: the rows of lines.
    pub rows: CowVec<Row>,
    /// By item: why a line is broken.
    pub faults: CowVec<Option<Fault>>,
    /// Who has a range over each owner's children.
    pub range_readers: CowBox<FxHashMap<Owner, FxHashSet<Key>>>,
}

/// Writes an entry that is mostly absent, and leaves its leaf alone if it stays so.
#[inline]
pub fn put<T: Clone>(entries: &mut CowVec<Option<T>>, index: usize, entry: Option<T>) -> Option<T> {
    let is_absent = entries.get(index).is_none_or(Option::is_none);
    if is_absent && entry.is_none() { None } else { std::mem::replace(entries.entry(index), entry) }
}

impl State {
    #[inline]
    pub fn pricer(&self) -> Pricer<'_> {
        Pricer::new(self)
    }

    #[inline]
    pub fn program(&self, key: Key) -> Program<'_> {
        match key {
            Key::Selection(id) => self.selections.program(id),
            _ => Program::compile(&self.estimate, key, self.previous_markup(key)),
        }
    }

    #[inline]
    pub fn previous_markup(&self, key: Key) -> Option<ItemId> {
        *self.previous_markups.get(self.graph.node(key)?.index())?
    }

    #[inline]
    pub fn output_at(&self, node: NodeIndex) -> Option<&Output> {
        self.outputs.get(node.index())?.as_ref()
    }

    /// What queries read of a node. A base keeps no output, since most have no query on them.
    pub fn published(&self, node: NodeIndex) -> Option<Output> {
        match self.graph[node].key() {
            Key::Base(_) => self.children(node).map(Output::Cost),
            _ => self.output_at(node).cloned(),
        }
    }

    /// The sum of a node's children, by name. An item without children has none.
    #[inline]
    pub fn children(&self, node: NodeIndex) -> Option<Cost> {
        let is_whole = match self.graph[node].key() {
            Key::Item(_) if !self.graph[node].is_section => return None,
            Key::Item(_) if self.graph[node].passes => true,
            Key::Item(id) => self.estimate.items.get(id)?.details().also_nests.is_empty(),
            key => key.owner().is_some().then_some(true)?,
        };
        if let Some(Some(wide)) = self.wide_sums.get(node.index()) {
            return Some(wide.clone());
        }
        let named = |sum: &Sum| sum.cost(&self.slots, is_whole);
        Some(self.sums.get(node.index()).map_or_else(|| named(&Sum::default()), named))
    }

    /// The sum that a node passes on as its cost.
    #[inline]
    pub fn passed_sum(&self, node: NodeIndex) -> Option<&Sum> {
        self.sums.get(node.index()).filter(|_| self.graph[node].passes)
    }

    /// What an item, a schedule or a base comes to. Zero for anything else.
    #[inline]
    pub fn cost(&self, key: Key) -> Cost {
        match (self.graph.node(key), key) {
            (Some(node), _) => match self.output_at(node) {
                Some(output) => output.cost(),
                None => self.children(node).unwrap_or_default(),
            },
            (None, Key::Item(line)) => self.line_cost(line, self.pricer()),
            (None, _) => Cost::ZERO,
        }
    }

    /// The total of [`Self::cost`], without naming its categories.
    #[inline]
    pub fn total(&self, key: Key) -> Option<Decimal> {
        match self.graph.node(key).and_then(|node| self.passed_sum(node)) {
            Some(sum) => sum.money(),
            None => self.cost(key).total().ok(),
        }
    }

    #[inline]
    pub fn line_cost(&self, id: ItemId, pricer: Pricer<'_>) -> Cost {
        let by_rules = || {
            let line = ItemProgram::compile(&self.estimate, id, None);
            line.map_or(Cost::ZERO, |line| pricer.cost(&line, None))
        };
        let Some(total) = self.estimate.items.get(id).and_then(|line| self.product(line)) else {
            return by_rules();
        };
        debug_assert_eq!(by_rules(), total.into());
        total.into()
    }

    /// The total of the commonest line: one typed amount times one typed quantity.
    #[inline]
    pub fn product(&self, line: &Item) -> Option<Decimal> {
        let ([value], [quantity], None) = (&*line.values, &*line.quantities, line.link) else {
            return None;
        };
        let (terms, measured, details) = (value.terms(), quantity.terms(), line.details());
        let is_bare = terms.category.is_none() && terms.basis.is_none() && value.is_money();
        let is_typed =
            measured.shared.is_none() && measured.formula.is_none() && measured.live.is_none();
        let is_sound = measured.fault.is_none() && details.fault.is_none();
        let is_exact = self.estimate.rounding_of(line) == Rounding::default() && !line.is_markup();
        if !(is_bare && is_typed && is_sound && is_exact && is_unconditional(value)) {
            return None;
        }
        Some(round(value.amount()?.checked_mul(round(quantity.amount()?, PLACES))?, PLACES))
    }

    /// The node whose sum `key` counts in now.
    #[inline]
    pub fn sink(&self, key: Key) -> Option<NodeIndex> {
        match (self.graph.node(key), key) {
            (Some(node), _) => self.graph[node].sink(),
            (None, Key::Item(line)) => {
                let owner = self.estimate.outline.owner(line)?;
                if self.is_markup(line) {
                    self.graph.node(owner.into())
                } else {
                    self.graph.sink_under(owner)
                }
            }
            (None, _) => None,
        }
    }

    /// Reads what a visit to `node` will, so that its memory is on its way with that of the others.
    #[inline]
    pub fn prefetch(&self, node: NodeIndex) {
        black_box(self.sums.get(node.index()).map(Sum::width));
        if self.graph[node].has_markups {
            let first = self.graph.dag.edges(node).next().map(|edge| edge.id());
            black_box(first.and_then(|edge| Some(self.rows.get(edge.index())?.form.is_some())));
        }
    }

    /// The items that have no node.
    pub fn lines(&self) -> impl Iterator<Item = ItemId> {
        self.estimate.items.ids().filter(|&id| self.graph.node(Key::Item(id)).is_none())
    }

    pub fn is_markup(&self, item: ItemId) -> bool {
        self.estimate.items.get(item).is_some_and(Item::is_markup)
    }

    pub fn set_fault(&mut self, line: ItemId, cost: &Cost) {
        put(&mut self.faults, line.index(), cost.total().err().cloned());
    }
}

impl Inputs for State {
    #[inline]
    fn output(&self, key: Key) -> Option<&Output> {
        self.output_at(self.graph.node(key)?)
    }

    fn base(&self, owner: Owner) -> Option<Cost> {
        self.children(self.graph.node(Key::Base(owner))?)
    }

    fn range(&self, first: ItemId, last: ItemId) -> Option<Range> {
        siblings(&self.estimate.outline, first, last)
    }

    fn shared_value(&self, id: SharedValueId) -> Option<&Value> {
        Some(&self.estimate.shared_values.get(id)?.content)
    }

    fn valuation_date(&self) -> Option<Date> {
        self.estimate.settings.valuation_date
    }

    fn conditions_off(&self) -> &BTreeSet<Text> {
        &self.estimate.settings.conditions_off
    }

    fn exchange(&self) -> (Option<&Text>, &[ExchangeRate]) {
        (self.estimate.settings.currency.as_ref(), &self.estimate.settings.exchange_rates)
    }

    fn unit(&self, dimension: Dimension) -> Unit {
        self.estimate.settings.unit(dimension)
    }

    #[inline]
    fn rounding(&self) -> Rounding {
        self.estimate.settings.rounding
    }
}
