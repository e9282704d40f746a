//! Visits what a change may have moved, operands first, and stops where nothing moved.

use std::hint::black_box;

use costgraph_model::limits::ORDINARY_BREADTH;
use costgraph_model::{Code, Cost, Fault, Id, ItemId};
use petgraph::stable_graph::NodeIndex;

use crate::db::Linked;
use crate::engine::Engine;
use crate::graph::Rule;
use crate::key::Key;
use crate::pricing::Output;
use crate::queue::{Before, Pending};
use crate::state::put;
use crate::sum::{Slot, Sum, decimal};

impl Engine {
    /// Brings every amount up to date.
    pub fn settle(&mut self) {
        self.changed.selections = None;
        self.update_readers();
        self.mark_cycles();
        self.tidy();
        self.queue_withdrawn();
        let mut pending = Pending::default();
        while let Some(mut node) = self.next_node(&mut pending) {
            while let Some(sink) = self.visit(node, &mut pending) {
                // An edit mostly climbs from one section to the next, and then needs no list.
                if !self.queue.is_empty() {
                    self.queue.pending(sink).difference.add(&pending.difference, 1);
                    break;
                }
                node = pending.difference.only_money().map_or(sink, |step| self.climb(sink, step));
            }
            pending.difference.clear();
        }
    }

    /// Adds `step` to the money of one plain section after another, and returns the first node that
    /// needs a visit.
    fn climb(&mut self, mut index: NodeIndex, step: i128) -> NodeIndex {
        loop {
            let node = &self.state.graph[index];
            let is_plain = node.passes && node.rule == Rule::Sum(None) && !node.is_read;
            let (true, Key::Item(item), Some(sink)) = (is_plain, node.key(), node.sink()) else {
                return index;
            };
            let Some(after) = self.state.sums.entry(index.index()).add_money(step) else {
                return index;
            };
            self.log.note(item, decimal(after - step), decimal(after));
            self.work.subtotals += 1;
            index = sink;
        }
    }

    #[inline]
    fn next_node(&mut self, pending: &mut Pending) -> Option<NodeIndex> {
        let state = &self.state;
        let rank = |node: NodeIndex| {
            state.sums.prefetch(node.index());
            black_box(state.sums.get(node.index()).map(Sum::is_empty));
            state.graph[node].rank
        };
        self.queue.next(rank, |node| state.prefetch(node), pending)
    }

    fn queue_withdrawn(&mut self) {
        let mut withdrawn = std::mem::take(&mut self.changed.withdrawn);
        for (item, before) in withdrawn.drain(..) {
            let key = Key::Item(item);
            match (self.state.graph.node(key), self.state.sink(key)) {
                (Some(node), _) => self.queue.pending(node).withdrawn = Some(before),
                (None, Some(sink)) if self.state.graph.operand_edges(key).next().is_some() => {
                    self.queue.pending(sink).lines.push((item, before));
                    continue;
                }
                (None, Some(sink)) => {
                    let cost = self.enter(item, before);
                    self.queue.pending(sink).difference.add_cost(&cost, 1, &mut self.state.slots);
                }
                (None, None) => self.note(item, before, None),
            }
            self.changed.is_withdrawn.remove(item.index());
        }
        withdrawn.shrink_to(64);
        self.changed.withdrawn = withdrawn;
    }

    /// The cost with which a withdrawn line comes back into its section's sum.
    #[inline]
    fn enter(&mut self, line: ItemId, before: Before) -> Cost {
        let cost = self.price_line(line);
        self.changed.is_withdrawn.remove(line.index());
        self.note(line, before, cost.total().ok());
        cost
    }

    #[inline]
    pub(crate) fn note(&mut self, item: ItemId, before: Before, after: Before) {
        if before != after {
            self.log.note(item, before, after);
        }
    }

    /// Brings a node up to date. If that moves its sink, `pending` is left with the difference.
    #[inline]
    fn visit(&mut self, index: NodeIndex, pending: &mut Pending) -> Option<NodeIndex> {
        while let Some((line, before)) = pending.lines.pop() {
            let cost = self.enter(line, before);
            pending.difference.add_cost(&cost, 1, &mut self.state.slots);
        }
        let (is_stale, withdrawn) =
            (std::mem::take(&mut pending.is_stale), pending.withdrawn.take());
        let (node, difference) = (self.state.graph[index], &mut pending.difference);
        difference.tidy();
        let has_moved = !difference.is_empty();
        if !has_moved && !is_stale && withdrawn.is_none() {
            return None;
        }
        let (mut totals, is_base) = ([0; 2], matches!(node.key(), Key::Base(_)));
        let mut passes = node.passes && !is_stale;
        if has_moved {
            if !node.passes {
                put(&mut self.state.wide_sums, index.index(), None);
            }
            let sum = self.state.sums.entry(index.index());
            totals[0] = sum.amount(Slot::MONEY);
            sum.add(difference, 1);
            sum.tidy();
            totals[1] = sum.amount(Slot::MONEY);
            passes &= matches!(node.rule, Rule::Sum(places) if sum.is_cost(places));
            if is_base {
                self.move_markups(index, difference, passes);
            }
        }
        self.work.subtotals += usize::from(node.is_section);
        if !passes || withdrawn.is_some() {
            self.evaluate_anew(index, has_moved, withdrawn, difference);
            return node.sink().filter(|_| !difference.is_empty());
        }
        if let (Key::Item(item), true) = (node.key(), totals[0] != totals[1]) {
            self.log.note(item, decimal(totals[0]), decimal(totals[1]));
        }
        if node.is_read && !is_base {
            let before = self.evaluate(index, true);
            self.publish(index, before);
        }
        node.sink()
    }

    /// Evaluates a node that does more than pass `difference` on, and replaces that with its own.
    fn evaluate_anew(
        &mut self,
        index: NodeIndex,
        has_moved: bool,
        withdrawn: Option<Before>,
        difference: &mut Sum,
    ) {
        let node = self.state.graph[index];
        let before = match (withdrawn, self.state.passed_sum(index)) {
            (None, Some(sum)) => {
                // The sum holds the difference by now, so this leaves the old sum, negated.
                difference.add(sum, -1);
                difference.money().map(|it| -it)
            }
            _ => {
                difference.clear();
                withdrawn.flatten()
            }
        };
        let old = self.evaluate(index, has_moved);
        let state = &mut self.state;
        let new = state.output_at(index).filter(|_| !state.graph[index].passes).map(Output::cost);
        let counted =
            old.as_ref().filter(|_| withdrawn.is_none() && !node.passes).map(Output::cost);
        if counted != new {
            counted.iter().for_each(|cost| difference.add_cost(cost, -1, &mut state.slots));
            new.iter().for_each(|cost| difference.add_cost(cost, 1, &mut state.slots));
        }
        state.passed_sum(index).into_iter().for_each(|sum| difference.add(sum, 1));
        difference.tidy();
        if let Key::Item(item) = node.key() {
            let before = counted.map_or(before, |cost| cost.total().ok());
            let after = new.map_or_else(|| state.total(node.key()), |cost| cost.total().ok());
            self.note(item, before, after);
        }
        if !matches!(node.key(), Key::Base(_)) {
            self.publish(index, old);
        }
    }

    /// Works out whether a node passes its sum on, and its output. Returns the one before.
    pub(crate) fn evaluate(&mut self, index: NodeIndex, has_moved: bool) -> Option<Output> {
        let node = self.state.graph[index];
        // A base only adds up its children, and has a sum even if one of them is on a cycle.
        let is_base = matches!(node.key(), Key::Base(_));
        let is_broken = node.on_cycle && !is_base;
        let passes = match node.rule {
            Rule::Sum(places) if !is_broken => self.state.sums.entry(index.index()).is_cost(places),
            _ => false,
        };
        if passes != node.passes {
            self.state.graph[index].passes = passes;
        }
        put(&mut self.state.wide_sums, index.index(), None);
        if !passes
            && self.state.sums.get(index.index()).is_some_and(|it| it.width() > ORDINARY_BREADTH)
        {
            let wide = self.state.children(index);
            put(&mut self.state.wide_sums, index.index(), wide);
        }
        let output = match () {
            _ if is_broken => {
                Some(Output::Broken(Fault::new(Code::Cycle, "it depends on a cycle")))
            }
            _ if passes && (is_base || !node.is_read) => None,
            _ if is_base => self.state.published(index),
            // A node gets its inputs in salsa when an edit first reaches it, so opening makes none.
            _ if node.rule == Rule::Typed || self.changed.is_opening => {
                let (program, children) =
                    (self.state.program(node.key()), self.state.children(index));
                Some(self.state.pricer().run(&program, children.as_ref(), node.is_read))
            }
            _ => self.query(index, has_moved),
        };
        put(&mut self.state.outputs, index.index(), output)
    }

    #[inline]
    fn query(&mut self, node: NodeIndex, has_moved: bool) -> Option<Output> {
        let (state, db) = (&self.state, self.db.get(&self.state.estimate.settings));
        if has_moved && db.is_linked(node) {
            db.set_children(node, state.children(node));
        }
        let (mut unlinked, mut next) = (Vec::new(), Some(node));
        while let Some(node) = next.take().or_else(|| unlinked.pop()) {
            if db.is_linked(node) {
                continue;
            }
            let program = state.program(state.graph[node].key());
            let operands = program.operands(&state.estimate.outline);
            let inputs = operands.keys.iter().filter_map(|&key| {
                let operand = state.graph.node(key)?;
                let output = state.published(operand);
                // The query runs such a value for itself, so in a fork that is linked as well.
                unlinked.extend(output.as_ref().filter(|it| it.reads_children()).map(|_| operand));
                Some((key, db.publish(operand, output)))
            });
            let linked = Linked {
                operands: inputs.collect(),
                program: program.into_owned(),
                ranges: operands.ranges.into(),
                is_read: state.graph[node].is_read,
            };
            db.link(node, linked, state.children(node));
        }
        db.evaluate(node)
    }
}
