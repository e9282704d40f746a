//! What must hold of a document after every step. Each check names the first thing that is wrong.

use std::collections::BTreeSet;
use std::fmt::Debug;

use costgraph::internal::{engine, from_estimate};
use costgraph::{Changes, Code, Diagnostic, Document, Fault, ItemId, Report};
use costgraph_model::building::live_quantities;
use costgraph_model::{Amounts, Cost, Estimate, Item};

use crate::naive::{self, Thing, Totals};

/// Nothing, or what is wrong.
pub type Verdict = Result<(), String>;

/// An estimate at one moment, with its amounts by the naive evaluator.
pub struct Snapshot {
    /// A copy of the estimate.
    pub estimate: Estimate,
    /// Its amounts.
    pub totals: Totals,
}

impl Snapshot {
    /// The document as it is now.
    pub fn of(document: &Document) -> Self {
        Self::new(engine(document).estimate().clone())
    }

    /// Prices `estimate` naively.
    pub fn new(estimate: Estimate) -> Self {
        Self { totals: naive::evaluate(&estimate), estimate }
    }

    fn total(&self, item: ItemId) -> Option<costgraph::Decimal> {
        self.estimate.items.get(item).and_then(|_| self.totals.item(item).total().ok())
    }
}

/// Fails with both sides unless they are equal.
pub fn same<T: PartialEq + Debug>(what: impl Debug, found: T, expected: T) -> Verdict {
    match found == expected {
        true => Ok(()),
        false => Err(format!("{what:?}:\n   found {found:?}\nexpected {expected:?}")),
    }
}

/// Compares two lists entry by entry, so that a failure shows only the first difference.
fn same_list<T: PartialEq + Debug>(
    what: &str,
    found: impl IntoIterator<Item = T>,
    expected: impl IntoIterator<Item = T>,
) -> Verdict {
    let (mut found, mut expected) = (found.into_iter(), expected.into_iter());
    loop {
        match (found.next(), expected.next()) {
            (None, None) => return Ok(()),
            (found, expected) => same(what, found, expected)?,
        }
    }
}

/// Every amount, in every measure, is the naive evaluator's, and the engine is sound.
pub fn amounts(document: &Document, now: &Snapshot) -> Verdict {
    fn parts(whole: &Cost) -> impl PartialEq + Debug {
        let one = |cost: &Cost| {
            let is_complete = whole.is_complete() && cost.is_complete();
            (cost.total().map_err(Fault::code), is_complete, cost.categories().to_vec())
        };
        (one(whole), Vec::from_iter(whole.measures().iter().map(|(name, it)| (name, one(it)))))
    }
    let engine = engine(document);
    engine.invariant()?;
    for (id, item) in now.estimate.items.iter() {
        same(item, parts(&engine.cost(id)), parts(now.totals.item(id)))?;
        live_copies(&now.estimate, id, item)?;
    }
    now.estimate.schedules.iter().try_for_each(|(id, schedule)| {
        same(schedule, parts(&engine.schedule_cost(id)), parts(now.totals.schedule(id)))
    })
}

/// An item stores what its live quantities come to, and has just their elements assigned.
fn live_copies(estimate: &Estimate, id: ItemId, item: &Item) -> Verdict {
    let mut taken = None::<BTreeSet<_>>;
    for (quantity, live) in live_quantities(item) {
        let scan = naive::scan(estimate, quantity).ok_or("a selector cannot be read again")?;
        let stored = (quantity.amount(), live.count(), live.lacking());
        same(quantity, stored, (scan.amount.ok(), scan.elements.len(), scan.lacking))?;
        taken.get_or_insert_default().extend(scan.elements);
    }
    taken.map_or(Ok(()), |taken| same_list("elements", estimate.building.elements_of(id), taken))
}

/// The lists of what changed are exactly the difference between two moments.
pub fn changes(changes: &Changes, then: &Snapshot, now: &Snapshot) -> Verdict {
    let [old, new] = [then, now].map(|it| it.estimate.items.ids().collect::<BTreeSet<_>>());
    let totals = old.union(&new).map(|&item| (item, then.total(item), now.total(item)));
    let mut listed: Vec<_> = changes.changed().map(|it| (it.item, it.before, it.after)).collect();
    listed.sort_unstable();
    same_list("changed", listed, totals.filter(|(_, before, after)| before != after))?;
    same_list("added", changes.added(), new.difference(&old))?;
    same_list("removed", changes.removed(), old.difference(&new))?;
    // Whatever is not listed as moved has its owner still, and its order among the like.
    let stayed =
        |it: &ItemId| old.contains(it) && new.contains(it) && !changes.moved().contains(it);
    old.iter().copied().filter(stayed).try_for_each(|item| {
        let [then, now] = [then, now].map(|it| {
            let next = |&item: &ItemId| it.estimate.outline.next(item);
            (it.estimate.outline.owner(item), std::iter::successors(next(&item), next).find(stayed))
        });
        same(("not listed as moved", item), now, then)
    })
}

/// The report and the diagnostics are those of a document that was never edited.
pub fn like_fresh(document: &Document, now: &Snapshot) -> Verdict {
    let (live, fresh) = (document.report(None), from_estimate(now.estimate.clone()).report(None));
    same_bill(&live, &fresh)?;
    let is_current = |it: &&Diagnostic| it.code != Code::StaleAmount;
    let [found, expected] = [&live, &fresh].map(|it| it.diagnostics.iter().filter(is_current));
    same_list("diagnostics", found, expected)?;
    let cycles = live.diagnostics.iter().filter(|it| it.code == Code::Cycle);
    // A loop of crews is one cycle, even if their prices go round it too.
    let as_item = |&it: &Thing| if let Thing::Work(id) = it { Thing::Total(id) } else { it };
    let named = |cycle: &Vec<Thing>| -> BTreeSet<_> {
        cycle.iter().filter(|it| !matches!(it, Thing::Price(_))).map(as_item).collect()
    };
    let expected: BTreeSet<_> = now.totals.cycles().iter().map(named).collect();
    same("cycles reported", cycles.count(), expected.len())?;
    let has_errors = live.diagnostics.iter().any(|it| it.severity == costgraph::Severity::Error);
    same("incomplete without an error", !document.is_complete() && !has_errors, false)
}

/// Two reports are equal but for their diagnostics.
pub fn same_bill(found: &Report, expected: &Report) -> Verdict {
    same("valuation date", found.valuation_date, expected.valuation_date)?;
    same("currency", &found.currency, &expected.currency)?;
    let [rows, expected_rows] =
        [found, expected].map(|report| report.schedules.iter().flat_map(|it| &it.items));
    same_list("rows", rows, expected_rows)?;
    same("control", &found.control, &expected.control)?;
    same_list("schedules", &found.schedules, &expected.schedules)
}

/// A window of each schedule is that slice of all its rows.
pub fn windows(document: &Document, offset: usize, limit: usize) -> Verdict {
    document.schedules().try_for_each(|schedule| {
        let count = engine(document).estimate().rows(schedule.id(), u32::MAX).count();
        same("row count", schedule.row_count(), count)?;
        let offset = offset % (count + 2);
        let expected = schedule.rows(None).skip(offset).take(limit);
        same_list("window", schedule.window(offset, limit), expected)
    })
}

/// Two estimates hold the same things, under the same handles and in the same places.
pub fn same_estimate(found: &Estimate, expected: &Estimate) -> Verdict {
    same("settings", &found.settings, &expected.settings)?;
    same("order of schedules", &found.schedule_order, &expected.schedule_order)?;
    same("control", &found.control, &expected.control)?;
    same("scenarios", &found.scenarios, &expected.scenarios)?;
    same_list("schedules", found.schedules.iter(), expected.schedules.iter())?;
    same_list("items", found.items.iter(), expected.items.iter())?;
    same_list("values", found.shared_values.iter(), expected.shared_values.iter())?;
    same_list("quantities", found.shared_quantities.iter(), expected.shared_quantities.iter())?;
    same_list("parameters", found.parameters.iter(), expected.parameters.iter())?;
    found
        .items
        .ids()
        .try_for_each(|it| same(it, found.outline.place(it), expected.outline.place(it)))
}
