//! The resources that an item costs, found afresh from what is assigned to what.

use std::collections::BTreeSet;

use costgraph_model::{Estimate, Item, ItemId};

/// All that an item leads to, each with whether it counts or only leads on.
pub fn reached(estimate: &Estimate, id: ItemId) -> BTreeSet<(ItemId, bool)> {
    let Some(item) = estimate.items.get(id).filter(|it| !it.is_resource()) else {
        return BTreeSet::new();
    };
    let (mut waiting, mut found) = (below(estimate, id, item), BTreeSet::new());
    for element in estimate.building.elements_of(id).filter(|_| !item.is_task()) {
        let is_there = estimate.building.elements().get(element).is_some();
        let is_maker = |&it: &ItemId| is_there && estimate.items.get(it).is_some_and(Item::is_task);
        waiting.extend(estimate.building.items_of(element).filter(is_maker));
    }
    while let Some(id) = waiting.pop() {
        // Only in the middle of a batch can something use what was removed.
        let Some(item) = estimate.items.get(id) else { continue };
        let below = below(estimate, id, item);
        let is_priced = item.prices().next().is_some() && !item.quantities.is_empty();
        let counts = item.details().fault.is_some()
            || (item.is_resource() && (is_priced || below.is_empty()));
        if found.insert((id, counts)) && !counts {
            waiting.extend(below);
        }
    }
    found
}

fn below(estimate: &Estimate, id: ItemId, item: &Item) -> Vec<ItemId> {
    let Some(work) = item.work() else { return Vec::new() };
    let is_part = |it: &(ItemId, &Item)| it.1.work().is_some_and(|it| it.part_of == Some(id));
    estimate.work_items().filter(is_part).map(|it| it.0).chain(work.uses.clone()).collect()
}
