//! Hands a schedule's total down to the lines that it comes from, without losing a digit.

use costgraph_engine::pricing::ExactSum;
use costgraph_model::building::part_of;
use costgraph_model::{Decimal, ItemId};
use rustc_hash::FxHashMap;

use crate::bill::{Item, Schedule};
use crate::figures::Total;

/// What an item brings to its schedule's total.
struct Allocation<'a> {
    item: Item<'a>,
    amount: Decimal,
    /// The nearest item above it that decides a group.
    grouped_by: Option<ItemId>,
    is_under_broken: bool,
}

/// The total of `schedule`, by the nearest item at or above each line that `decides` its group.
pub(super) fn portions<'a>(
    schedule: Schedule<'a>,
    decides: impl Fn(Item<'a>) -> bool,
) -> FxHashMap<Option<ItemId>, Total> {
    let root = |item: Item<'a>| {
        // One that is borrowed from another schedule has sections above it.
        let grouped_by = std::iter::successors(item.parent(), Item::parent).find(|&it| decides(it));
        let amount = item.total().unwrap_or_default();
        Allocation {
            item,
            amount,
            grouped_by: grouped_by.map(|it| it.id()),
            is_under_broken: false,
        }
    };
    let mut waiting: Vec<_> =
        with_parts(schedule).iter().flat_map(Schedule::roots).map(root).collect();
    let mut portions = FxHashMap::<_, Total>::default();

    while let Some(Allocation { item, amount, grouped_by, is_under_broken }) = waiting.pop() {
        let grouped_by = if decides(item) { Some(item.id()) } else { grouped_by };
        let incomplete = is_under_broken || !item.is_complete();
        let Some(amounts) = among_children(item, amount) else {
            portions.entry(grouped_by).or_default().add(amount, incomplete);
            continue;
        };
        if incomplete && item.children().all(|it| it.is_complete()) {
            portions.entry(grouped_by).or_default().incomplete = true;
        }
        let is_under_broken = is_under_broken || item.total().is_none();
        let allocation = |(item, amount)| Allocation { item, amount, grouped_by, is_under_broken };
        waiting.extend(item.children().zip(amounts).map(allocation));
    }

    portions
}

/// A schedule, and those whose totals are part of its own.
fn with_parts(schedule: Schedule<'_>) -> Vec<Schedule<'_>> {
    let (mut all, mut done) = (vec![schedule], 0);
    let schedules = &schedule.bill.estimate().schedules;
    while let Some(whole) = all.get(done).filter(|it| it.total().is_some()).map(Schedule::id) {
        let parts = schedules.iter().filter(|(_, it)| it.parent == Some(whole));
        let parts = parts.filter_map(|(id, _)| Schedule::new(schedule.bill, id));
        all.extend(parts.filter(|it| it.total().is_some()));
        done += 1;
    }
    all.truncate(done);
    all
}

/// `amount` over the children of a section, unless its own price stands in their place.
fn among_children(item: Item<'_>, amount: Decimal) -> Option<Vec<Decimal>> {
    item.children().next()?;
    if let Ok(price) = item.bill.engine.price(item.id(), None) {
        price.iter().find(|term| term.amount.flags.from_children)?;
    }
    let totals: Vec<_> = item.children().map(|it| it.total().unwrap_or_default()).collect();
    spread(amount, &totals)
}

/// `amount` in proportion to `weights`, in parts that add up to it exactly.
pub(super) fn spread(amount: Decimal, weights: &[Decimal]) -> Option<Vec<Decimal>> {
    let whole = weights.iter().copied().collect::<ExactSum>().total().ok()?;
    if whole == amount {
        return Some(weights.to_vec());
    }
    let (mut so_far, mut given) = (ExactSum::default(), Decimal::ZERO);
    let part = |&weight: &Decimal| {
        so_far.add(weight);
        // Rounding the running total, and not each part, leaves no remainder.
        let reached = match so_far.total().ok()? {
            so_far if so_far == whole && !whole.is_zero() => amount,
            _ if amount.is_zero() => amount,
            so_far => part_of(amount, so_far, whole)?,
        };
        ExactSum::from_iter([reached, -std::mem::replace(&mut given, reached)]).total().ok()
    };
    weights.iter().map(part).collect()
}
