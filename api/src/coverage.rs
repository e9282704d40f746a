//! How much of a schedule's money has no value in a measure.
//!
//! An item with a value of its own in a measure is covered. Any other is covered as far as its
//! sources are, weighed by their money, and a markup as far as what it is worked out on.

use std::collections::BTreeMap;

use costgraph_engine::{Engine, Key};
use costgraph_model::{Decimal, Item, ItemId, ModifierBasis, Text};
use rustc_hash::FxHashMap;

use crate::bill::Schedule;
use crate::measures::Measures;
use crate::sources::{is_surcharge, root_lists, sources, sources_first};

/// The covered part of an item's money, from 0 to 1, in each measure where there is any.
type Covered = Vec<(Text, Decimal)>;

impl Schedule<'_> {
    /// For each of its [measures](Self::measures), the percentage of its money that has no value in
    /// it, rounded up to two places. This reads every line, and the rates that they use.
    pub fn uncovered(&self) -> BTreeMap<String, Decimal> {
        let measures = self.measures();
        let parts = if measures.totals.is_empty() { Vec::new() } else { root_lists(*self) };
        uncovered(&self.bill.engine, &measures, &parts)
    }
}

/// The shares for a total of `measures`, which is the sum of some lists of siblings.
pub(crate) fn uncovered(
    engine: &Engine,
    measures: &Measures,
    parts: &[Vec<ItemId>],
) -> BTreeMap<String, Decimal> {
    if measures.totals.is_empty() {
        return BTreeMap::new();
    }
    let (mut walk, mut all) = (Walk { engine, known: FxHashMap::default() }, Mean::default());
    sources_first(engine, &parts.concat()).into_iter().for_each(|id| walk.visit(id));
    for mean in parts.iter().map(|roots| walk.mean(roots)) {
        all.add(mean.money, &mean.covered());
    }
    let share = |name: &String| {
        let covered = all.parts.get(name.as_str()).copied().unwrap_or_default();
        let share = all.money.saturating_sub(covered).checked_div(all.money);
        // The first rounding drops what dividing has left in the last places.
        let share = share.unwrap_or_default().saturating_mul(10_000.into()).round_dp(12).ceil();
        (name.clone(), share.saturating_mul(Decimal::new(1, 2)).normalize())
    };
    measures.totals.keys().map(share).collect()
}

/// Money and its covered parts. A deduction weighs as much as an addition, and cancels none.
#[derive(Clone, Default)]
struct Mean {
    money: Decimal,
    parts: BTreeMap<Text, Decimal>,
}

impl Mean {
    fn add(&mut self, money: Decimal, covered: &[(Text, Decimal)]) {
        self.money = self.money.saturating_add(money.abs());
        for (name, share) in covered {
            let part = self.parts.entry(name.clone()).or_default();
            *part = part.saturating_add(money.abs().saturating_mul(*share));
        }
    }

    fn covered(&self) -> Covered {
        let parts = self.parts.iter();
        parts.filter_map(|(name, it)| Some((name.clone(), it.checked_div(self.money)?))).collect()
    }
}

struct Walk<'a> {
    engine: &'a Engine,
    known: FxHashMap<ItemId, Covered>,
}

impl Walk<'_> {
    fn visit(&mut self, id: ItemId) {
        let Some(item) = self.engine.estimate().items.get(id) else { return };
        let covered = match &sources(self.engine, id)[..] {
            [] => Covered::new(),
            [rate] if item.link.is_some() => self.known.get(rate).cloned().unwrap_or_default(),
            parts => match self.mean(parts) {
                mean if !mean.money.is_zero() => {
                    let (mut covered, share) = (mean.covered(), self.share_of_sources(id));
                    covered.iter_mut().for_each(|it| it.1 = it.1.saturating_mul(share));
                    covered
                }
                _ => {
                    let cost = self.engine.cost_of(Key::Item(id));
                    cost.measures().iter().map(|it| (it.0.clone(), Decimal::ONE)).collect()
                }
            },
        };
        self.known.insert(id, with_own(item, covered));
    }

    /// How much of an item's price comes from its sources, where it adds amounts of its own.
    fn share_of_sources(&self, id: ItemId) -> Decimal {
        let (mut summed, mut all) = (Decimal::ZERO, Decimal::ZERO);
        for term in self.engine.price(id, None).unwrap_or_default() {
            let money = term.amount.total().unwrap_or_default().abs();
            all = all.saturating_add(money);
            if term.amount.flags.from_children {
                summed = summed.saturating_add(money);
            }
        }
        summed.checked_div(all).filter(|it| !it.is_zero()).unwrap_or(Decimal::ONE)
    }

    fn mean(&self, siblings: &[ItemId]) -> Mean {
        let items =
            siblings.iter().filter_map(|&id| Some((id, self.engine.estimate().items.get(id)?)));
        let (markups, lines): (Vec<_>, Vec<_>) = items.partition(|it| is_surcharge(it.1));
        let terms = |item: &Item| item.details().markup.clone().unwrap_or_default();
        // For all the money, and for each category that a markup is on.
        let categories = markups.iter().map(|it| terms(it.1).of_category).chain([None]);
        let mut base: BTreeMap<_, _> = categories.map(|it| (it, Mean::default())).collect();
        let add = |means: &mut BTreeMap<Option<Text>, Mean>, id, covered: &[_]| {
            let cost = self.engine.cost_of(Key::Item(id));
            let parts = cost.categories().iter().map(|(name, part)| (Some(name.clone()), *part));
            for (category, money) in parts.chain([(None, cost.total().unwrap_or_default())]) {
                means.entry(category).and_modify(|mean| mean.add(money, covered));
            }
        };
        for (id, _) in lines {
            add(&mut base, id, self.known.get(&id).map_or(&[], |it| it));
        }
        let mut running = base.clone();
        for (id, item) in markups {
            let on = if terms(item).on == ModifierBasis::Running { &running } else { &base };
            let covered = on.get(&terms(item).of_category).map(Mean::covered).unwrap_or_default();
            let covered = if item.is_percentage() { covered } else { with_own(item, covered) };
            add(&mut running, id, &covered);
        }
        running.remove(&None).unwrap_or_default()
    }
}

fn with_own(item: &Item, mut covered: Covered) -> Covered {
    let own = item.measure_values().filter_map(|it| it.terms().measure.clone());
    covered.splice(..0, own.map(|name| (name, Decimal::ONE)));
    covered.sort_by(|one, other| one.0.cmp(&other.0));
    covered.dedup_by(|one, other| one.0 == other.0);
    covered
}
