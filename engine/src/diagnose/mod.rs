//! Says what is wrong with an estimate. Nothing is stored for this: the rules run again on demand.

mod building;
mod cycles;
mod formulas;
mod items;
mod overruled;
mod parents;
mod similar;
mod stale;

use std::collections::BTreeSet;

use costgraph_model::{Code, Diagnostic, Estimate, ItemId, Quota, Severity};

pub use cycles::{describe_cycle, name_once};
pub use similar::supply_normalizer;

use crate::engine::Engine;
use crate::key::Key;
use crate::reach::Reach;

/// The line on which an item stands in the file that it came from.
type LineOf<'a> = &'a dyn Fn(ItemId) -> Option<u64>;

/// Gathers diagnostics, and only counts those of a kind beyond the limit.
struct Findings<'a> {
    estimate: &'a Estimate,
    line_of: LineOf<'a>,
    quota: Quota,
    list: Vec<Diagnostic>,
}

impl<'a> Findings<'a> {
    fn new(estimate: &'a Estimate, line_of: LineOf<'a>) -> Self {
        Self { estimate, line_of, quota: Quota::default(), list: Vec::new() }
    }

    fn add(&mut self, code: Code, message: String, items: impl IntoIterator<Item = ItemId>) {
        if self.quota.admits(code) {
            self.list(code, message, items);
        }
    }

    /// Lists what the quota has admitted.
    fn list(&mut self, code: Code, message: String, items: impl IntoIterator<Item = ItemId>) {
        let mut diagnostic = Diagnostic::new(code, message);
        let mut items = items.into_iter().peekable();
        diagnostic.line = items.peek().copied().and_then(self.line_of);
        diagnostic.items = items.map(|it| self.estimate.global_id(it).into()).collect();
        self.list.push(diagnostic);
    }

    /// Errors first.
    fn finish(mut self) -> Vec<Diagnostic> {
        self.list.extend(self.quota.summaries());
        self.list.sort_by_key(|diagnostic| diagnostic.severity != Severity::Error);
        self.list
    }
}

impl Engine {
    /// Every diagnostic, with a count in place of those that are too many of one kind.
    ///
    /// A cached amount within `edited` is not called stale: saving brings it up to date.
    pub fn diagnose(&self, edited: &Reach, line_of: LineOf<'_>) -> Vec<Diagnostic> {
        let estimate = self.estimate();
        let mut findings = Findings::new(estimate, line_of);
        for note in &estimate.notes {
            if findings.quota.admits(note.code) {
                findings.list.push(note.clone());
            }
        }
        cycles::report(self, &mut findings);
        let mut inspector = items::Inspector::new(self, edited, &mut findings);
        for &schedule in &estimate.schedule_order {
            inspector.schedule(schedule);
            estimate.outline.descendants(schedule).for_each(|(item, _)| inspector.item(item));
        }
        estimate.shared_values.ids().for_each(|id| inspector.shared_value(id));
        estimate.parameters.ids().for_each(|id| inspector.parameter(id));
        estimate.stored_totals.iter().for_each(|(of, total)| inspector.stored_total(*of, total));
        inspector.finish();
        building::report(&mut findings);
        findings.finish()
    }

    /// The diagnostics of these items alone, without stale caches.
    pub fn diagnose_items(&self, items: impl Iterator<Item = ItemId>) -> Vec<Diagnostic> {
        let mut findings = Findings::new(self.estimate(), &|_| None);
        let (edited, items) = (Reach::everything(), items.collect::<Vec<_>>());
        let mut inspector = items::Inspector::new(self, &edited, &mut findings);
        items.iter().for_each(|&item| inspector.item(item));
        items.iter().for_each(|&item| building::report_live(&mut findings, item, None));
        findings.finish()
    }

    pub(crate) fn share_a_cycle(&self, one: Key, other: Key) -> bool {
        let graph = &self.state.graph;
        graph.node(one).zip(graph.node(other)).is_some_and(|it| graph.share_a_cycle(it.0, it.1))
    }

    /// Whether some line or task has a resource among those that it costs.
    fn is_costed(&self, resource: ItemId) -> bool {
        let holds = |all: &[(ItemId, _)]| all.binary_search_by_key(&resource, |it| it.0).is_ok();
        let (mut waiting, mut seen) = (vec![resource], BTreeSet::new());
        while let Some(item) = waiting.pop() {
            if seen.insert(item) && self.pricer().resources(item).is_ok_and(|it| holds(&it.each)) {
                if self.estimate().costs_work(item) {
                    return true;
                }
                waiting.extend(self.readers_of(Key::Work(item)).filter_map(Key::item));
            }
        }
        false
    }

    /// The first few items that use `key` directly.
    fn users(&self, key: Key) -> impl Iterator<Item = ItemId> {
        let users: BTreeSet<_> = self.readers_of(key).filter_map(Key::item).collect();
        users.into_iter().take(20)
    }
}
