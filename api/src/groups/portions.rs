//! Hands a schedule's total down to the lines that it comes from, without losing a digit.

use costgraph_engine::pricing::ExactSum;
use costgraph_model::building::part_of;
use costgraph_model::{Amounts, Cost, Decimal, ItemId, Text};
use rustc_hash::FxHashMap;

use crate::bill::{Item, Schedule};
use crate::figures::Total;
use crate::measures::in_measure;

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
    measure: Option<&Text>,
    decides: impl Fn(Item<'a>) -> bool,
) -> FxHashMap<Option<ItemId>, Total> {
    let root = |item: Item<'a>| {
        // One that is borrowed from another schedule has sections above it.
        let grouped_by = std::iter::successors(item.parent(), Item::parent).find(|&it| decides(it));
        let amount = cost(item, measure).total().unwrap_or_default();
        Allocation {
            item,
            amount,
            grouped_by: grouped_by.map(|it| it.id()),
            is_under_broken: false,
        }
    };
    let mut waiting: Vec<_> =
        schedule.with_parts().iter().flat_map(Schedule::roots).map(root).collect();
    let mut portions = FxHashMap::<_, Total>::default();

    while let Some(Allocation { item, amount, grouped_by, is_under_broken }) = waiting.pop() {
        let grouped_by = if decides(item) { Some(item.id()) } else { grouped_by };
        let own = cost(item, measure);
        let incomplete = is_under_broken || !own.is_complete();
        let Some(amounts) = among_children(item, measure, amount) else {
            portions.entry(grouped_by).or_default().add(amount, incomplete);
            continue;
        };
        if incomplete && item.children().all(|it| cost(it, measure).is_complete()) {
            portions.entry(grouped_by).or_default().incomplete = true;
        }
        let is_under_broken = is_under_broken || own.total().is_err();
        let allocation = |(item, amount)| Allocation { item, amount, grouped_by, is_under_broken };
        waiting.extend(item.children().zip(amounts).map(allocation));
    }

    portions
}

/// An item's cost in a measure, or with `None` in money.
pub(super) fn cost(item: Item<'_>, measure: Option<&Text>) -> Cost {
    in_measure(&item.bill.engine.cost(item.id()), measure)
}

/// `amount` over the children of a section, unless its own price stands in their place.
fn among_children(item: Item<'_>, measure: Option<&Text>, amount: Decimal) -> Option<Vec<Decimal>> {
    item.children().next()?;
    if let Ok(price) = item.bill.engine.price(item.id(), measure) {
        price.iter().find(|term| term.amount.flags.from_children)?;
    }
    let totals: Vec<_> =
        item.children().map(|it| cost(it, measure).total().unwrap_or_default()).collect();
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
