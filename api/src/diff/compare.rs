//! Compares two documents schedule by schedule, and row by row.

use costgraph_engine::Key;
use costgraph_model::{Decimal, Estimate, Fault, Owner, ScheduleId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::answer::{Difference, LineDiff, LineState, ScheduleDiff};
use super::effects::{EffectSums, Effects, less};
use super::lines::{self, Line};
use super::matching::Matching;
use crate::bill::{Bill, Schedule, measures};
use crate::error::Result;
use crate::figures::{plain, text};

struct Comparison<'a> {
    old: &'a Bill,
    new: &'a Bill,
    matching: Matching,
    /// What nested schedules bring to each pair of an old and a new schedule.
    nested: FxHashMap<Pair, EffectSums>,
}

/// An old schedule and the new one that continues it. One of them may be missing.
type Pair = (Option<ScheduleId>, Option<ScheduleId>);

pub(super) fn schedules(old: &Bill, new: &Bill) -> Result<Vec<ScheduleDiff>, Fault> {
    let matching = Matching::new(old.estimate(), new.estimate());
    let mut comparison = Comparison { old, new, matching, nested: FxHashMap::default() };
    let (olds, news) = (old.estimate().listed_schedules(), new.estimate().listed_schedules());
    let mut pairs: Vec<_> = news.iter().map(|&id| comparison.pair_of_new(id)).collect();
    let listed: FxHashSet<_> = pairs.iter().copied().collect();
    pairs.extend(
        olds.iter().map(|&id| comparison.pair_of_old(id)).filter(|it| !listed.contains(it)),
    );
    pairs.iter().for_each(|&pair| comparison.note_regrouping(pair));
    // A schedule is listed before those nested in it, and needs their effects.
    let mut diffs =
        pairs.iter().rev().map(|&it| comparison.schedule(it)).collect::<Result<Vec<_>, _>>()?;
    diffs.reverse();
    Ok(diffs)
}

impl<'a> Comparison<'a> {
    fn pair_of_old(&self, old: ScheduleId) -> Pair {
        (Some(old), self.matching.schedules.new_of(old))
    }

    fn pair_of_new(&self, new: ScheduleId) -> Pair {
        (self.matching.schedules.old_of(new), Some(new))
    }

    fn sides(&self, (old, new): Pair) -> (Option<Schedule<'a>>, Option<Schedule<'a>>) {
        (
            old.and_then(|id| Schedule::new(self.old, id)),
            new.and_then(|id| Schedule::new(self.new, id)),
        )
    }

    /// The pairs whose totals take in this one's, before and after.
    fn parents(&self, pair: Pair) -> (Option<Pair>, Option<Pair>) {
        let parent =
            |side: Option<Schedule<'_>>| side.filter(|it| it.total().is_some())?.data.parent;
        let (old, new) = self.sides(pair);
        (parent(old).map(|id| self.pair_of_old(id)), parent(new).map(|id| self.pair_of_new(id)))
    }

    /// Counts a nested schedule as a whole in the parent that it left, and in the one it joined.
    fn note_regrouping(&mut self, pair: Pair) {
        let ((old, new), (left, joined)) = (self.sides(pair), self.parents(pair));
        let total = |side: Option<Schedule<'_>>| side.and_then(|it| it.total()).unwrap_or_default();
        let sides = [
            (left, leaving(total(old), new.is_some())),
            (joined, arriving(total(new), old.is_some())),
        ];
        for (parent, effects) in sides.into_iter().filter(|_| left != joined) {
            parent.into_iter().for_each(|it| self.nested.entry(it).or_default().add(&effects));
        }
    }

    fn schedule(&mut self, pair: Pair) -> Result<ScheduleDiff, Fault> {
        let ((old, new), lines) = (self.sides(pair), self.lines(pair)?);
        let mut sums = self.nested.remove(&pair).unwrap_or_default();
        lines.iter().for_each(|line| sums.add(&line.effects));
        let total = |side: Option<Schedule<'_>>| side.map_or(Some(Decimal::ZERO), |it| it.total());
        let change = total(new).zip(total(old)).map(|(new, old)| less(new, old)).transpose()?;
        let effects = if change.is_some() { sums.total()? } else { Effects::default() };
        if let (Some(left), Some(joined)) = self.parents(pair)
            && left == joined
        {
            self.nested.entry(joined).or_default().add(&effects);
        }
        let difference = match (old, new) {
            (None, _) => Some(Difference::Added),
            (_, None) => Some(Difference::Removed),
            (Some(old), Some(new)) => ((old.code(), old.name()) != (new.code(), new.name()))
                .then_some(Difference::Renamed),
        };
        let [then, now] = [old, new].map(|it| it.map(|it| it.measures()).unwrap_or_default());
        Ok(ScheduleDiff {
            id: new.or(old).and_then(|it| it.global_id()).map(str::to_owned),
            name: new.or(old).map_or("", |it| it.name()).to_owned(),
            differences: difference.into_iter().collect(),
            before: old.and_then(|it| it.total()),
            after: new.and_then(|it| it.total()),
            complete: old.iter().chain(&new).all(Schedule::is_complete),
            change,
            effects,
            measures: now.since(&then),
            lines,
        })
    }

    fn lines(&self, (old, new): Pair) -> Result<Vec<LineDiff>, Fault> {
        let rows =
            |it: &Bill, id: Option<_>| id.map_or(Ok(Vec::new()), |id| lines::of(&it.engine, id));
        let mut olds: Vec<_> = rows(self.old, old)?.into_iter().map(Some).collect();
        let places: FxHashMap<_, _> =
            olds.iter().flatten().enumerate().map(|(at, line)| (line.item, at)).collect();
        let mut diffs = Vec::new();
        for line in rows(self.new, new)? {
            let partner = self.matching.items.old_of(line.item);
            match partner.and_then(|item| olds[*places.get(&item)?].take()) {
                Some(old) => diffs.extend(self.changed(&old, &line)?),
                None => diffs.push(LineDiff {
                    differences: vec![partner.map_or(Difference::Added, |_| Difference::Moved)],
                    before: None,
                    after: Some(state(self.new, &line)),
                    effects: arriving(line.own, partner.is_some()),
                }),
            }
        }
        diffs.extend(olds.into_iter().flatten().map(|line| {
            let partner = self.matching.items.new_of(line.item);
            LineDiff {
                differences: vec![partner.map_or(Difference::Removed, |_| Difference::Moved)],
                before: Some(state(self.old, &line)),
                after: None,
                effects: leaving(line.own, partner.is_some()),
            }
        }));
        Ok(diffs)
    }

    fn changed(&self, old: &Line, new: &Line) -> Result<Option<LineDiff>, Fault> {
        let (then, now) = (self.old.estimate(), self.new.estimate());
        let owner = now.outline.owner(new.item).and_then(|owner| self.matching.old_owner(owner));
        let tests = [
            (Difference::Moved, owner != then.outline.owner(old.item)),
            (Difference::Renamed, names(then, old) != names(now, new)),
            (Difference::Quantity, (old.quantity, &old.per) != (new.quantity, &new.per)),
            (Difference::Rate, old.rate != new.rate),
            (Difference::Amount, old.own != new.own || old.total.is_some() != new.total.is_some()),
            (Difference::Measure, old.measures != new.measures),
        ];
        let differences: Vec<_> = tests.iter().filter(|test| test.1).map(|test| test.0).collect();
        if differences.is_empty() {
            return Ok(None);
        }
        let (before, after) = (Some(state(self.old, old)), Some(state(self.new, new)));
        Ok(Some(LineDiff { differences, before, after, effects: new.effects_since(old)? }))
    }
}

fn arriving(amount: Decimal, was_elsewhere: bool) -> Effects {
    Effects::of(|it| *(if was_elsewhere { &mut it.moved } else { &mut it.added }) = amount)
}

fn leaving(amount: Decimal, is_elsewhere: bool) -> Effects {
    Effects::of(|it| *(if is_elsewhere { &mut it.moved } else { &mut it.removed }) = -amount)
}

fn names<'a>(estimate: &'a Estimate, line: &Line) -> (&'a str, &'a str) {
    estimate.items.get(line.item).map(|it| (it.label.code(), it.label.name())).unwrap_or_default()
}

fn state(bill: &Bill, line: &Line) -> LineState {
    let estimate = bill.estimate();
    let (code, name) = names(estimate, line);
    let under = estimate.outline.owner(line.item).and_then(|owner| match owner {
        Owner::Schedule(id) => Some(estimate.schedules.get(id)?.name.as_str()),
        Owner::Item(id) => {
            let label = &estimate.items.get(id)?.label;
            Some(if label.code().is_empty() { label.name() } else { label.code() })
        }
    });
    let unit = line.per.as_ref().and_then(|per| match line.quantity {
        Some(_) => text(&per.unit.symbol),
        None => Some(per.to_string()),
    });
    LineState {
        id: estimate.global_id(line.item).into(),
        code: text(code),
        name: name.to_owned(),
        under: under.unwrap_or_default().to_owned(),
        quantity: line.quantity,
        unit,
        rate: line.rate.map(plain),
        total: line.total,
        measures: measures(&bill.engine, Key::Item(line.item)),
    }
}
