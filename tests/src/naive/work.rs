//! The resources that an item costs, found afresh from what is assigned to what.

use std::collections::BTreeSet;

use costgraph_model::{Estimate, Item, ItemId};

/// The resources that an item leads to, and the tasks and crews that are in the way `on_cycle`.
pub fn reached(
    estimate: &Estimate,
    id: ItemId,
    on_cycle: impl Fn(ItemId) -> bool,
) -> BTreeSet<ItemId> {
    let (mut waiting, mut found) = (assigned(estimate, id), BTreeSet::new());
    while let Some(id) = waiting.pop() {
        let is_end = on_cycle(id) || counts(estimate, id);
        if found.insert((id, is_end)) && !is_end {
            waiting.extend(assigned(estimate, id));
        }
    }
    found.into_iter().filter(|it| it.1).map(|it| it.0).collect()
}

/// Whether an item is a line or a task that has work, and nothing else to go by.
pub fn is_sum_of_work(estimate: &Estimate, id: ItemId) -> bool {
    let is_bare = |it: &Item| !it.is_resource() && !it.has_price() && !estimate.has_children(id);
    estimate.items.get(id).is_some_and(is_bare)
        && !counts(estimate, id)
        && !assigned(estimate, id).is_empty()
}

/// Whether a resource or a task counts for itself, and does not only lead on.
pub fn counts(estimate: &Estimate, id: ItemId) -> bool {
    let Some(item) = estimate.items.get(id).filter(|it| it.work_kind().is_some()) else {
        return false;
    };
    let is_priced = item.prices().next().is_some() && !item.quantities.is_empty();
    item.details().fault.is_some()
        || (item.is_resource() && (is_priced || below(estimate, id, item).is_empty()))
}

/// What an item uses, what is part of it, and the tasks that make a line's elements.
pub fn assigned(estimate: &Estimate, id: ItemId) -> Vec<ItemId> {
    let Some(item) = estimate.items.get(id) else { return Vec::new() };
    let mut found = below(estimate, id, item);
    for element in estimate.building.elements_of(id).filter(|_| item.work_kind().is_none()) {
        let is_there = estimate.building.elements().get(element).is_some();
        let is_maker = |&it: &ItemId| is_there && estimate.items.get(it).is_some_and(Item::is_task);
        found.extend(estimate.building.items_of(element).filter(is_maker));
    }
    found
}

/// What is assigned to an item. One that counts for itself needs only what a loop could go through.
pub fn needed(estimate: &Estimate, id: ItemId) -> Vec<ItemId> {
    let whole = |id| estimate.items.get(id)?.work()?.part_of;
    let has_parts = |id| estimate.work_items().any(|it| whole(it.0) == Some(id));
    let mut found = assigned(estimate, id);
    found.retain(|&it| !counts(estimate, id) || (whole(id).is_some() && has_parts(it)));
    found
}

fn below(estimate: &Estimate, id: ItemId, item: &Item) -> Vec<ItemId> {
    let Some(work) = item.work() else { return Vec::new() };
    let is_part = |it: &(ItemId, &Item)| it.1.work().is_some_and(|it| it.part_of == Some(id));
    estimate.work_items().filter(is_part).map(|it| it.0).chain(work.uses.clone()).collect()
}
