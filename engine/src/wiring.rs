//! Keeps the graph in step with the estimate: which things have nodes, and which edges they have.

use costgraph_model::Owner;
use petgraph::stable_graph::NodeIndex;
use smallvec::SmallVec;

use crate::engine::Engine;
use crate::graph::{Role, Rule};
use crate::key::Key;
use crate::program::{Operands, Program};
use crate::state::{State, put};

/// A line is worked out again for each operand that moves, so one with more than this has a node.
const MOST_OPERANDS_OF_A_LINE: usize = 4;

impl Engine {
    /// A cycle that the changes since the last [`Self::settle`] have closed. Each member uses the
    /// next, and the last uses the first.
    pub fn closed_cycle(&mut self) -> Option<Vec<Key>> {
        self.update_readers();
        self.state.graph.closed_cycle()
    }

    /// Makes [`Self::readers_of`] true of the changes so far, without sorting or pricing.
    #[inline]
    pub fn update_readers(&mut self) {
        while let Some(owner) = self.changed.regroup.pop_first() {
            self.regroup(owner);
        }
        while let Some(item) = self.changed.reassigned.pop_first() {
            let work = Key::Work(item);
            let is_due = self.state.graph.node(work).is_some()
                || self.state.needs_node(work, &Operands::default());
            self.changed.stale.extend(is_due.then_some(work).into_iter().chain([Key::Item(item)]));
        }
        // Refreshing one thing can give another its first node, and so make that stale.
        let mut done = 0;
        while let Some(&key) = self.changed.stale.get(done) {
            self.refresh(key);
            done += 1;
        }
        self.changed.stale.clear();
        self.changed.stale.shrink_to(64);
        self.state.graph.sweep(&mut self.state.rows);
    }

    /// The node of `key`, which it gets now if it has none.
    pub(crate) fn ensure_node(&mut self, key: Key) -> NodeIndex {
        if let Some(node) = self.state.graph.node(key) {
            return node;
        }
        self.withdraw(key);
        self.changed.stale.push(key);
        self.state.graph.add(key)
    }

    /// Connects `key` to its operands and its sink, and has it evaluated again.
    #[inline]
    pub(crate) fn refresh(&mut self, key: Key) {
        let program = self.state.program(key);
        let operands = program.operands(&self.state.estimate.outline);
        let rule = self.state.rule(key, &program, &operands);
        if self.state.needs_node(key, &operands) {
            self.ensure_node(key);
        }
        self.connect_operands(key, operands);
        let Some(node) = self.state.graph.node(key) else { return };
        let is_section = matches!(key, Key::Item(id) if self.state.estimate.has_children(id));
        let held = &self.state.graph[node];
        if (held.rule, held.is_section) != (rule, is_section) {
            let held = &mut self.state.graph[node];
            (held.rule, held.is_section) = (rule, is_section);
        }
        self.connect_sink(node);
        self.touch(node);
    }

    /// Has a node evaluated again from a fresh copy of its program.
    fn touch(&mut self, node: NodeIndex) {
        self.db.made().into_iter().for_each(|db| db.unlink(node));
        if !self.changed.is_opening {
            self.queue.pending(node).is_stale = true;
            self.changed.idle.push(self.state.graph[node].key());
        }
    }

    /// Edges that are still wanted stay, so that only a new dependency can close a cycle.
    #[inline]
    fn connect_operands(&mut self, key: Key, operands: Operands) {
        let graph = &self.state.graph;
        if operands.keys.is_empty() && graph.operand_edges(key).next().is_none() {
            return;
        }
        for end in operands.ranges.iter().flat_map(|it| it.0) {
            if let Some(owner) = self.state.estimate.outline.owner(end) {
                self.state.range_readers.entry(owner).or_default().insert(key);
            }
        }
        let mut wanted: SmallVec<[_; 4]> =
            operands.keys.into_iter().map(|it| (self.ensure_read(it), true)).collect();
        wanted.sort_unstable();
        let user = match (self.state.graph.node(key), key) {
            (Some(node), _) => Some((node, Role::Operand)),
            (None, Key::Item(line)) => self.state.sink(key).map(|sink| (sink, Role::Line(line))),
            (None, _) => None,
        };
        let graph = &mut self.state.graph;
        let old: SmallVec<[_; 4]> = graph.operand_edges(key).collect();
        let mut edges = old.clone();
        edges.retain(|&mut edge| {
            let Some((from, to)) = graph.dag.edge_endpoints(edge) else { return false };
            let at = wanted.binary_search_by_key(&from, |&(node, _)| node).ok();
            let at = at.filter(|_| user == Some((to, graph.dag[edge])));
            match at {
                Some(at) => wanted[at].1 = false,
                None => self.changed.idle.extend(graph.disconnect(edge).map(|it| graph[it].key())),
            }
            at.is_some()
        });
        let missing = wanted.into_iter().filter(|it| it.1).filter_map(|it| Some((it.0, user?)));
        edges.extend(missing.map(|(from, (to, role))| graph.connect(from, to, role)));
        if edges != old {
            graph.set_operand_edges(key, &edges);
        }
    }

    /// The node of `key`, with an output for its readers.
    fn ensure_read(&mut self, key: Key) -> NodeIndex {
        let node = self.ensure_node(key);
        if !self.state.graph[node].is_read {
            self.state.graph[node].is_read = true;
            self.touch(node);
        }
        node
    }

    /// Has a node count in the sum that the estimate calls for.
    fn connect_sink(&mut self, node: NodeIndex) {
        let (key, estimate) = (self.state.graph[node].key(), &self.state.estimate);
        let whole = match key {
            Key::Item(item) => estimate.outline.owner(item),
            Key::Base(owner) => Some(owner),
            Key::Schedule(id) => estimate
                .schedules
                .get(id)
                .filter(|it| it.is_priced())
                .and_then(|it| it.parent)
                .map(Owner::from),
            _ => None,
        };
        let sink = whole.and_then(|whole| {
            let own = self.ensure_node(whole.into());
            let is_in_base = matches!(key, Key::Item(item) if !self.state.is_markup(item));
            if is_in_base { self.state.graph.sink_under(whole) } else { Some(own) }
        });
        let old = self.state.graph[node].sink();
        if old == sink {
            return;
        }
        self.withdraw(key);
        let graph = &mut self.state.graph;
        // Going to its owner through the base, or no longer so, closes no new cycle.
        let is_rerouted = old
            .is_some_and(|old| graph[old].key().owner() == whole && graph.share_a_cycle(node, old));
        let added = graph.order.added.len();
        graph.set_sink(node, sink);
        if is_rerouted {
            graph.order.added.truncate(added);
        }
    }

    /// Chains an owner's markups in order, and routes its other children through their base.
    fn regroup(&mut self, owner: Owner) {
        let children: Vec<_> = self.state.estimate.outline.children(owner).collect();
        let mut previous = None;
        for &child in &children {
            if self.state.is_markup(child) {
                // The first is a line like any other, until the second reads its running total.
                let (key, above) = (Key::Item(child), previous.replace(child));
                if let Some(node) =
                    above.map(|_| self.ensure_node(key)).or(self.state.graph.node(key))
                {
                    put(&mut self.state.previous_markups, node.index(), above);
                }
                self.changed.stale.push(Key::Item(child));
            }
        }
        let (base, has_markups) = (self.state.graph.node(Key::Base(owner)), previous.is_some());
        if base.is_some_and(|it| self.state.graph[it].has_markups) == has_markups {
            return;
        }
        if !self.changed.is_opening {
            children.iter().for_each(|&child| self.withdraw(Key::Item(child)));
            self.changed.stale.extend(children.into_iter().map(Key::Item));
            self.changed.idle.push(Key::Base(owner));
        }
        let base = self.ensure_node(Key::Base(owner));
        self.state.graph[base].has_markups = has_markups;
    }

    /// Sorts what the changes have disturbed. Lines on a cycle get nodes, so that they can be marked.
    #[inline]
    pub(crate) fn mark_cycles(&mut self) {
        self.state.graph.sort();
        while !self.state.graph.order.tangled.is_empty() {
            for node in std::mem::take(&mut self.state.graph.order.tangled) {
                for line in self.state.graph.lines_on_cycle(node).collect::<Vec<_>>() {
                    self.ensure_node(Key::Item(line));
                }
                self.touch(node);
            }
            self.update_readers();
            self.state.graph.sort();
        }
    }

    /// Gives back the nodes that nothing needs any more, so that undone edits leave nothing behind.
    #[inline]
    pub(crate) fn tidy(&mut self) {
        let mut retired = Vec::new();
        while let Some(key) = self.changed.idle.pop() {
            let Some(node) = self.state.graph.node(key) else { continue };
            if self.state.graph.readers(node).next().is_some() {
                continue;
            }
            if self.state.graph[node].is_read {
                self.state.graph[node].is_read = false;
                self.touch(node);
            }
            let operands = self.state.program(key).operands(&self.state.estimate.outline);
            if !self.state.graph[node].on_cycle && !self.state.needs_node(key, &operands) {
                self.withdraw(key);
                self.state.graph.detach(node);
                self.connect_operands(key, operands);
                self.changed.idle.extend(key.owner().map(Key::from));
                retired.push(node);
            }
        }
        self.changed.idle.shrink_to(64);
        self.state.graph.sweep(&mut self.state.rows);
        for node in retired {
            self.queue.take(node, &mut Default::default());
            self.db.made().into_iter().for_each(|db| db.unlink(node));
            self.state.remove_node(node);
        }
        self.state.graph.sort();
        self.state.graph.order.end_batch();
    }
}

impl State {
    fn rule(&self, key: Key, program: &Program<'_>, operands: &Operands) -> Rule {
        match (program, key) {
            (Program::Quantities(..) | Program::Quantity(_), _) if operands.keys.is_empty() => {
                Rule::Typed
            }
            _ if !program.only_adds_up() => Rule::Query,
            (Program::Item(item), Key::Item(id)) if self.estimate.has_children(id) => {
                Rule::Sum(item.rounding.unwrap_or(self.estimate.settings.rounding).amount)
            }
            (Program::Item(_), _) => Rule::Query,
            _ => Rule::Sum(None),
        }
    }

    /// Whether `key` needs a node even if nothing reads it.
    #[inline]
    fn needs_node(&self, key: Key, operands: &Operands) -> bool {
        let (estimate, base) = (&self.estimate, |owner| self.graph.node(Key::Base(owner)));
        match key {
            Key::Item(item) => {
                let is_wide =
                    operands.keys.len() > MOST_OPERANDS_OF_A_LINE || !operands.ranges.is_empty();
                is_wide
                    || estimate.has_children(item)
                    || (self.previous_markup(key).is_some() && self.is_markup(item))
                    || base(item.into()).is_some()
            }
            Key::Parameter(id) => estimate.parameters.get(id).is_some(),
            Key::SharedValue(id) => estimate.shared_values.get(id).is_some(),
            Key::SharedQuantity(id) => estimate.shared_quantities.get(id).is_some(),
            Key::Schedule(id) => estimate.schedules.get(id).is_some() || base(id.into()).is_some(),
            Key::Base(owner) => base(owner).is_some_and(|it| self.graph[it].has_markups),
            // Even if nothing costs it, its edges show a loop, and the users of what is removed.
            Key::Work(item) => estimate.items.get(item).is_some_and(|it| it.work().is_some()),
            Key::Quantity(_) | Key::Selection(_) => false,
        }
    }

    fn remove_node(&mut self, node: NodeIndex) {
        self.graph.remove(node);
        put(&mut self.outputs, node.index(), None);
        put(&mut self.wide_sums, node.index(), None);
        put(&mut self.previous_markups, node.index(), None);
        if self.sums.get(node.index()).is_some_and(|sum| !sum.is_empty()) {
            *self.sums.entry(node.index()) = Default::default();
        }
    }
}
