//! Wires and prices a whole estimate for the first time.

use costgraph_model::building::live_quantities;
use costgraph_model::limits::Limit;
use costgraph_model::{Estimate, LimitExceeded, Limits, References};
use petgraph::stable_graph::NodeIndex;

use crate::breadth::{SumCounter, check_ranges, sums_in};
use crate::engine::{Changed, Engine};
use crate::key::Key;
use crate::selections::Selections;
use crate::state::State;
use crate::sum::Sum;

impl Engine {
    /// Prices an estimate.
    pub fn new(estimate: Estimate) -> Self {
        Self::open(estimate, &mut SumCounter::default())
    }

    /// Prices an estimate that came from a file.
    ///
    /// # Errors
    /// As soon as its ranges or its categories prove to be past `limits`.
    pub fn within(estimate: Estimate, limits: &Limits) -> Result<Self, LimitExceeded> {
        check_ranges(&estimate, limits)?;
        let mut sums = SumCounter::up_to(limits.category_sums);
        let engine = Self::open(estimate, &mut sums);
        limits.check(Limit::CATEGORY_SUMS, sums.found).map(|()| engine)
    }

    /// The amounts are unfinished if `sums` is full.
    fn open(mut estimate: Estimate, sums: &mut SumCounter) -> Self {
        let selections = Selections::of(&mut estimate);
        estimate.link_parts();
        let mut engine = Self::around(State { estimate, selections, ..State::default() });
        engine.changed.is_opening = true;
        for node in engine.wire_all() {
            engine.price_first(node, sums);
            if sums.is_full() {
                break;
            }
        }
        engine.changed = Changed::default();
        engine.take_work();
        engine
    }

    /// Returns the nodes, operands first. Those of one kind get indexes side by side, so that what
    /// only some kinds have takes no memory for the others.
    fn wire_all(&mut self) -> Vec<NodeIndex> {
        let estimate = &self.state.estimate;
        let (mut nodes, mut markups, mut readers) = (Vec::new(), Vec::new(), Vec::new());
        nodes.extend(estimate.schedules.ids().map(Key::Schedule));
        for (id, item) in estimate.items.iter() {
            let refers = item.link.is_some()
                || item.work().is_some()
                || live_quantities(item).next().is_some();
            if item.is_markup() {
                markups.extend(estimate.outline.owner(id));
            } else if estimate.has_children(id) {
                nodes.push(Key::Item(id));
            } else if refers || item.values.has_references() || item.quantities.has_references() {
                readers.push(Key::Item(id));
            }
        }
        nodes.extend(markups.iter().copied().map(Key::Base));
        nodes.extend(estimate.parameters.ids().map(Key::Parameter));
        nodes.extend(estimate.shared_values.ids().map(Key::SharedValue));
        nodes.extend(estimate.shared_quantities.ids().map(Key::SharedQuantity));
        // A line that got its node later would move its edges, each at the cost of a long list.
        let operands = |&line: &Key| self.state.program(line).operands(&estimate.outline).keys;
        let (items, others): (Vec<_>, Vec<_>) =
            readers.iter().flat_map(operands).partition(|key| matches!(key, Key::Item(_)));
        for key in nodes.into_iter().chain(items).chain(others) {
            self.ensure_node(key);
        }
        let has_rows = !readers.is_empty() || !markups.is_empty();
        self.changed.regroup.extend(markups);
        self.update_readers();
        if self.state.estimate.work_schedule().is_some() {
            self.changed.reassigned = self.state.estimate.assigned_items();
        }
        let has_rows = has_rows || !self.changed.reassigned.is_empty();
        self.changed.stale = readers;
        self.changed.stale.retain(|&line| self.state.graph.node(line).is_none());
        self.update_readers();
        if has_rows {
            self.state.graph.lay_edges_anew(&mut self.state.rows);
        }
        let order = self.state.graph.sort_all();
        if self.state.graph.order.tangled.is_empty() {
            return order;
        }
        self.mark_cycles();
        let mut order = self.state.graph.sort_all();
        self.state.graph.order.end_batch();
        // On a cycle, a base adds up members whose outputs do not wait for it.
        let graph = &self.state.graph;
        order.sort_by_key(|&it| (graph[it].rank, matches!(graph[it].key(), Key::Base(_))));
        order
    }

    /// Adds up a node's lines, evaluates it, and adds it to its sink.
    fn price_first(&mut self, node: NodeIndex, sums: &mut SumCounter) {
        let owner = self.state.graph[node].key().owner();
        if let Some(owner) = owner {
            let (mut sum, mut next) =
                (Sum::default(), self.state.estimate.outline.first_child(owner));
            let base = self.state.graph.node(Key::Base(owner));
            let (has_base, is_base) = (base.is_some(), base == Some(node));
            while let Some(child) = next.filter(|_| !sums.is_full()) {
                next = self.state.estimate.outline.next(child);
                if self.state.graph.node(Key::Item(child)).is_none()
                    && (!has_base || self.state.is_markup(child) != is_base)
                {
                    let cost = self.price_line(child);
                    sums.add(|| cost.categories().len() + cost.measures().len());
                    sum.add_cost(&cost, 1, &mut self.state.slots);
                }
            }
            self.add_to(node, &sum);
        }
        if self.state.sums.get(node.index()).is_some() {
            self.state.sums.entry(node.index()).tidy();
        }
        self.evaluate(node, true);
        let (state, mut cost) = (&mut self.state, Sum::default());
        match (state.passed_sum(node), state.output_at(node).map(|it| it.cost())) {
            (Some(sum), _) => cost.clone_from(sum),
            (None, own) => cost.add_cost(&own.unwrap_or_default(), 1, &mut state.slots),
        }
        sums.add(|| cost.width().max(state.output_at(node).map_or(0, sums_in)));
        if let Some(sink) = state.graph[node].sink() {
            self.add_to(sink, &cost);
        }
    }

    fn add_to(&mut self, node: NodeIndex, sum: &Sum) {
        if !sum.is_empty() {
            self.state.sums.entry(node.index()).add(sum, 1);
        }
    }
}
