//! Moves the lines that read a node, when its output has changed.

use std::sync::Arc;

use costgraph_model::{Cost, Id, ItemId};
use petgraph::stable_graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::engine::{Engine, Work};
use crate::graph::Role;
use crate::key::Key;
use crate::log::Log;
use crate::pricing::Output;
use crate::program::{ItemProgram, Operands};
use crate::state::State;
use crate::sum::{Sum, decimal};
use crate::table::{Form, Movement};

/// How many forms' prices are remembered while one table is gone through.
const REMEMBERED: usize = 256;

impl Engine {
    /// Tells a node's readers that its output is no longer `before`, unless it still is.
    pub(crate) fn publish(&mut self, node: NodeIndex, before: Option<Output>) {
        let (now, held) = (self.state.output_at(node), &self.state.graph[node]);
        if !held.is_read || (now == before.as_ref() && !now.is_some_and(Output::reads_children)) {
            return;
        }
        let (key, state) = (held.key(), &self.state);
        let pricers = [state.pricer().assuming(key, before.as_ref()), state.pricer()];
        let (mut slots, mut irregular) = (None, SmallVec::<[_; 4]>::new());
        let (mut movements, mut has_queries) = (FxHashMap::<*const Form, _>::default(), false);
        let rows = state.graph.dag.edges(node).filter_map(|edge| state.rows.get(edge.id().index()));
        // Only a formula's own numbers make forms so many that they are not in the cache already.
        if rows.clone().take(2).any(|row| row.form.as_ref().is_some_and(|it| it.has_values())) {
            Form::prefetch(&rows.filter_map(|row| row.form.as_deref()).collect::<Vec<_>>());
        }
        for edge in state.graph.dag.edges(node) {
            let line = match *edge.weight() {
                Role::Line(line) if !self.changed.is_withdrawn.contains(line.index()) => line,
                Role::Operand => {
                    (self.queue.pending(edge.target()).is_stale, has_queries) = (true, true);
                    continue;
                }
                Role::Line(_) | Role::Child | Role::Cut => continue,
            };
            let row = state.rows.get(edge.id().index());
            let Some((row, form)) = row.and_then(|row| Some((row, row.form.as_ref()?))) else {
                irregular.push((line, edge.target()));
                continue;
            };
            if movements.len() > REMEMBERED {
                movements.clear();
            }
            let movement = movements.entry(Arc::as_ptr(form)).or_insert_with(|| {
                let slots = slots.get_or_insert_with(|| state.slots.clone());
                Movement::new(form, key.item(), pricers, slots)
            });
            let totals = match movement {
                Movement::None => continue,
                Movement::Exact(prices) => {
                    prices.move_row(row, &mut self.queue.pending(edge.target()).difference)
                }
                Movement::Irregular => None,
            };
            match totals {
                Some(totals) => note_row(&mut self.log, &mut self.work, line, totals),
                None => irregular.push((line, edge.target())),
            }
        }
        if let Some(db) = self.db.made().filter(|_| has_queries) {
            db.publish(node, now.cloned());
        }
        slots.into_iter().for_each(|slots| self.state.slots = slots);
        self.move_by_rules(&irregular, key, before);
    }

    /// Moves the markups on a base, whose sum has just moved by `step`. Rows serve only while the
    /// sum `is_ordinary`.
    pub(crate) fn move_markups(&mut self, base: NodeIndex, step: &Sum, is_ordinary: bool) {
        let State { estimate, graph, sums, rows, slots, .. } = &mut self.state;
        let Some(sum) = sums.get(base.index()) else { return };
        let (mut irregular, mut has_queries) = (SmallVec::<[_; 4]>::new(), false);
        for edge in graph.dag.edges(base) {
            match *edge.weight() {
                Role::Operand => {
                    (self.queue.pending(edge.target()).is_stale, has_queries) = (true, true)
                }
                Role::Line(line) if !self.changed.is_withdrawn.contains(line.index()) => {
                    let difference = &mut self.queue.pending(edge.target()).difference;
                    let row = rows.get(edge.id().index()).filter(|_| is_ordinary);
                    let rounding = estimate.settings.rounding;
                    match row
                        .and_then(|row| row.move_markup([sum, step], rounding, slots, difference))
                    {
                        Some(totals) => note_row(&mut self.log, &mut self.work, line, totals),
                        None => irregular.push((line, edge.target())),
                    }
                }
                Role::Line(_) | Role::Child | Role::Cut => {}
            }
        }
        if !irregular.is_empty() {
            let mut before = sum.clone();
            before.add(step, -1);
            before.tidy();
            let (key, before) = (graph[base].key(), Output::Cost(before.cost(slots, true)));
            self.move_by_rules(&irregular, key, Some(before));
        }
        if let Some(db) = self.db.made().filter(|_| has_queries) {
            db.publish(base, self.state.published(base));
        }
    }

    /// Prices lines with the output that `key` had `before` and with the one that it has now.
    fn move_by_rules(&mut self, lines: &[(ItemId, NodeIndex)], key: Key, before: Option<Output>) {
        for &(line, sink) in lines {
            let old =
                self.state.line_cost(line, self.state.pricer().assuming(key, before.as_ref()));
            let new = self.price_line(line);
            if old != new {
                let difference = &mut self.queue.pending(sink).difference;
                difference.add_cost(&old, -1, &mut self.state.slots);
                difference.add_cost(&new, 1, &mut self.state.slots);
                self.note(line, old.total().ok(), new.total().ok());
            }
        }
    }

    /// Prices a line by the full rules, and brings its rows and its fault up to date.
    #[inline]
    pub(crate) fn price_line(&mut self, line: ItemId) -> Cost {
        let cost = self.state.line_cost(line, self.state.pricer());
        self.state.set_fault(line, &cost);
        self.work.lines += 1;
        if self.state.graph.operand_edges(Key::Item(line)).next().is_some() {
            self.fill_rows(line);
        }
        cost
    }

    fn fill_rows(&mut self, id: ItemId) {
        let state = &self.state;
        let Some(line) = ItemProgram::compile(&state.estimate, id, None) else { return };
        // A row holds the quantity as it is, so an operand of the quantity cannot use one.
        let mut of_quantity = Operands::default();
        line.quantities.iter().for_each(|it| of_quantity.quantity(it, &state.estimate.outline));
        let mut row = None;
        let rows = state.graph.operand_edges(Key::Item(id)).map(|edge| {
            let source = state.graph.dag.edge_endpoints(edge).map(|it| state.graph[it.0].key());
            if source.is_none_or(|source| of_quantity.keys.contains(&source)) {
                return (edge, None);
            }
            if matches!(source, Some(Key::Base(_))) {
                return (edge, self.forms.markup_row(&line, state.pricer()));
            }
            (edge, row.get_or_insert_with(|| self.forms.row(&line, state.pricer())).clone())
        });
        for (edge, row) in rows.collect::<SmallVec<[_; 4]>>() {
            if row.is_some()
                || self.state.rows.get(edge.index()).is_some_and(|it| it.form.is_some())
            {
                *self.state.rows.entry(edge.index()) = row.unwrap_or_default();
            }
        }
    }
}

#[inline]
fn note_row(log: &mut Log, work: &mut Work, line: ItemId, [before, after]: [i128; 2]) {
    work.rows += 1;
    if before != after {
        log.note(line, decimal(before), decimal(after));
    }
}
