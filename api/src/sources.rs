//! The items that a total is made of, through links, children and assigned resources.

use costgraph_engine::Engine;
use costgraph_engine::program::Source;
use costgraph_model::{Item, ItemId};
use rustc_hash::FxHashSet;

use crate::bill::Schedule;

/// The roots of a schedule, and those of each schedule that counts in it.
pub(crate) fn root_lists(schedule: Schedule<'_>) -> Vec<Vec<ItemId>> {
    schedule.with_parts().iter().map(|it| it.roots().map(|it| it.id()).collect()).collect()
}

/// An item's rate, or else its children, or else its resources.
pub(crate) fn sources(engine: &Engine, id: ItemId) -> Vec<ItemId> {
    match engine.program(id).map(|it| it.source) {
        Some(Source::Link(rate)) => vec![rate],
        Some(Source::Resources(_)) => {
            engine.resources(id).iter().filter(|it| it.1.total().is_ok()).map(|it| it.0).collect()
        }
        _ => engine.estimate().outline.children(id).collect(),
    }
}

/// `roots` and all their sources, each once and after its own, unless they form a cycle.
pub(crate) fn sources_first(engine: &Engine, roots: &[ItemId]) -> Vec<ItemId> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut waiting: Vec<_> = roots.iter().map(|&id| (id, false)).collect();
    while let Some((id, is_opened)) = waiting.pop() {
        if is_opened {
            order.push(id);
        } else if seen.insert(id) {
            waiting.push((id, true));
            waiting.extend(sources(engine, id).into_iter().map(|it| (it, false)));
        }
    }
    order
}

/// Whether it is a markup, or a line whose quantity is a percentage of others, as BC3 has them.
pub(crate) fn is_surcharge(item: &Item) -> bool {
    item.is_markup()
        || matches!(&*item.quantities, [only]
            if only.terms().formula.is_some() && only.terms().unit.symbol == "%")
}
