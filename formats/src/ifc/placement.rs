//! Gives every root item its one place: in a schedule, or among the unscheduled.

use std::ops::Range;

use costgraph_model::{Code, Estimate, Fault, Id, ItemId, Owner, Place, Schedule, ScheduleId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::notes::Notes;
use super::relations::Relations;

/// Where a schedule stands among those whose totals add up to one.
#[derive(Clone, Copy)]
struct Standing {
    top: ScheduleId,
    depth: u32,
}

pub(super) fn place(relations: Relations, estimate: &mut Estimate, notes: &mut Notes) {
    let standings = standings(estimate);
    let elsewhere = place_roots(&relations.assignments, &standings, estimate, notes);
    // A table that has just been read has no gaps, so the items need not be looked at.
    let items = (0..estimate.items.bound()).map(ItemId::from_index);
    let unplaced: Vec<_> = items.filter(|&item| estimate.outline.owner(item).is_none()).collect();
    let unscheduled = (!unplaced.is_empty()).then(|| {
        let unscheduled = estimate.add_schedule(Schedule::unscheduled());
        unplaced.iter().for_each(|&item| estimate.outline.attach(item, Place::last(unscheduled)));
        unscheduled
    });
    borrow(elsewhere, &standings, estimate);
    mark_damaged(relations.damage, unscheduled, estimate);
}

fn standings(estimate: &Estimate) -> Vec<Standing> {
    let mut standings: Vec<_> =
        estimate.schedules.ids().map(|top| Standing { top, depth: 0 }).collect();
    for id in estimate.listed_schedules() {
        if let Some(parent) = estimate.whole_of(id) {
            let Standing { top, depth } = standings[parent.index()];
            standings[id.index()] = Standing { top, depth: depth + 1 };
        }
    }
    standings
}

/// Puts each root in its first schedule, and returns the assignments that are left over.
fn place_roots(
    assignments: &[(ScheduleId, ItemId)],
    standings: &[Standing],
    estimate: &mut Estimate,
    notes: &mut Notes,
) -> Vec<(ScheduleId, ItemId)> {
    // Among nested schedules an item counts once: in the innermost, and so in those around it.
    let mut innermost = FxHashMap::default();
    for &(schedule, item) in assignments {
        let standing = standings[schedule.index()];
        if standing.depth == 0 {
            continue;
        }
        let chosen: &mut ScheduleId = innermost.entry((standing.top, item)).or_insert(schedule);
        let depth = standings[chosen.index()].depth;
        if standing.depth > depth {
            *chosen = schedule;
        } else if standing.depth == depth && *chosen != schedule {
            let cause = "it is assigned to two parts of one schedule, and counts in the first";
            notes.add_on_item(Code::TwoSchedules, item, || (None, cause.to_owned()));
        }
    }
    let mut elsewhere = Vec::new();
    for &(schedule, item) in assignments {
        if innermost.get(&(standings[schedule.index()].top, item)).is_some_and(|&it| it != schedule)
        {
            continue;
        }
        match estimate.outline.owner(item) {
            None => estimate.outline.attach(item, Place::last(schedule)),
            Some(owner) if owner == Owner::Schedule(schedule) => {}
            Some(_) => elsewhere.push((schedule, item)),
        }
    }
    elsewhere
}

/// Lets a schedule borrow each item assigned to it that does not count there already.
fn borrow(assignments: Vec<(ScheduleId, ItemId)>, standings: &[Standing], estimate: &mut Estimate) {
    if assignments.is_empty() {
        return;
    }
    let rows = rows(estimate);
    let top = |schedule: ScheduleId| standings.get(schedule.index()).map(|standing| standing.top);
    let mut in_row_order: Vec<usize> = (0..assignments.len()).collect();
    in_row_order
        .sort_by_key(|&at| (top(assignments[at].0), rows[assignments[at].1.index()].1.start));
    let (mut borrowed, mut covered) = (vec![false; assignments.len()], (None, 0));
    for at in in_row_order {
        let (schedule, item) = assignments[at];
        let (home, span) = &rows[item.index()];
        if top(*home) != top(schedule) && (top(schedule), span.start) >= covered {
            (borrowed[at], covered) = (true, (top(schedule), span.end));
        }
    }
    for ((schedule, item), _) in assignments.into_iter().zip(borrowed).filter(|(_, kept)| *kept) {
        if let Some(schedule) = estimate.schedules.get_mut(schedule) {
            schedule.borrowed.push(item);
        }
    }
}

/// By item: its schedule, and the rows that it and its descendants take among all items.
fn rows(estimate: &Estimate) -> Vec<(ScheduleId, Range<u32>)> {
    let mut rows = vec![(ScheduleId::from_index(0), 0..0); estimate.items.bound()];
    let mut order = Vec::with_capacity(rows.len());
    for schedule in estimate.schedules.ids() {
        for (item, _) in estimate.outline.descendants(schedule) {
            rows[item.index()] = (schedule, order.len() as u32..order.len() as u32 + 1);
            order.push(item);
        }
    }
    for item in order.into_iter().rev() {
        if let Some(last) = estimate.outline.last_child(item) {
            rows[item.index()].1.end = rows[last.index()].1.end;
        }
    }
    rows
}

/// Marks what damaged relationships name. If none of that found a place, the damage has hidden
/// where it belongs, and any schedule may be short of it.
fn mark_damaged(
    damage: Vec<(Fault, Vec<Owner>)>,
    unscheduled: Option<ScheduleId>,
    estimate: &mut Estimate,
) {
    let adrift = unscheduled.filter(|_| !damage.is_empty()).map(|it| estimate.outline.children(it));
    let adrift: FxHashSet<Owner> = adrift.into_iter().flatten().map(Owner::Item).collect();
    let anywhere = damage.iter().find(|(_, named)| named.iter().all(|it| adrift.contains(it)));
    let everyone = anywhere.map(|(fault, _)| {
        let schedules = estimate.schedules.ids().filter(|&id| Some(id) != unscheduled);
        (fault.clone(), schedules.map(Owner::Schedule).collect())
    });
    for (fault, named) in damage.into_iter().chain(everyone) {
        for owner in named {
            let slot = match owner {
                Owner::Item(id) => estimate.items.get_mut(id).map(|it| &mut it.details_mut().fault),
                Owner::Schedule(id) => estimate.schedules.get_mut(id).map(|it| &mut it.fault),
            };
            if let Some(slot) = slot {
                slot.get_or_insert_with(|| fault.clone());
            }
        }
    }
}
