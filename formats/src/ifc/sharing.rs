//! Counts the uses of values and quantities, to tell those that one item owns from the shared.

use costgraph_model::{Id, ItemId, MAX_INLINE_DEPTH, SharedQuantityId, SharedValueId};
use fixedbitset::FixedBitSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::catalog::{Catalog, Entity};
use super::extras::Extras;
use super::fields::{Fields, Wanted};
use super::layout;
use super::listings::Drafts;
use super::quantities::for_each_part;
use crate::step::{Position, Record};

/// Which records go to the estimate's shared tables. Their index here is their id there.
#[derive(Default)]
pub(super) struct Sharing {
    pub values: Vec<Position>,
    pub quantities: Vec<Position>,
    is_shared: FixedBitSet,
}

/// Flags by position. A record is shared only if it is used too.
struct Uses {
    used: FixedBitSet,
    shared: FixedBitSet,
}

impl Uses {
    /// Counts a use, and tells whether it is the first.
    #[inline]
    fn add(&mut self, position: Position) -> bool {
        let first = !self.used.put(position.index());
        if !first {
            self.share(position);
        }
        first
    }

    fn share(&mut self, position: Position) {
        self.shared.insert(position.index());
    }
}

impl Sharing {
    pub fn count(
        catalog: &Catalog<'_>,
        links: &[Option<ItemId>],
        drafts: &Drafts,
        extras: &Extras,
        other_uses: &[Position],
    ) -> Self {
        if catalog.items.is_empty() && extras.records.is_empty() && other_uses.is_empty() {
            return Self::default();
        }
        let flags = || FixedBitSet::with_capacity(catalog.file.record_count());
        let mut uses = Uses { used: flags(), shared: flags() };
        for (index, link) in links.iter().enumerate() {
            let [values, quantities] = drafts.listed(ItemId::from_index(index));
            if link.is_none() {
                values.entries.iter().flatten().for_each(|&value| _ = uses.add(value));
            }
            quantities.entries.iter().flatten().for_each(|&quantity| _ = uses.add(quantity));
        }
        let composites = drafts.listings.iter().flat_map(|batch| &batch.composites);
        let mut composites: Vec<_> =
            composites.filter(|(item, _)| links[item.index()].is_none()).map(|it| it.1).collect();
        for used in extras.keyed().chain(other_uses.iter().copied()) {
            if uses.add(used) && catalog.entity(catalog.file.at(used)) == Entity::Value {
                composites.push(used);
            }
        }
        extras.keyed().for_each(|keyed| uses.share(keyed));
        count_components(catalog, composites, &mut uses);
        share_with_elements(catalog, extras, &mut uses);
        let is_shared = &uses.shared & &uses.used;
        let (values, quantities) = is_shared
            .ones()
            .map(|index| Position::new(index as u32))
            .partition(|&position| catalog.entity(catalog.file.at(position)) == Entity::Value);
        Self { values, quantities, is_shared }
    }

    #[inline]
    pub fn value(&self, record: Record<'_>) -> Option<SharedValueId> {
        self.id(&self.values, record.position())
    }

    #[inline]
    pub fn quantity(&self, record: Record<'_>) -> Option<SharedQuantityId> {
        self.id(&self.quantities, record.position())
    }

    #[inline]
    fn id<I: Id>(&self, shared: &[Position], position: Position) -> Option<I> {
        self.is_shared
            .contains(position.index())
            .then(|| shared.binary_search(&position).ok())?
            .map(I::from_index)
    }
}

/// Follows components down from `listed`, and shares those that are on a cycle or lie too deep.
fn count_components(catalog: &Catalog<'_>, mut listed: Vec<Position>, uses: &mut Uses) {
    listed.sort_unstable();
    listed.dedup();
    let mut pending: Vec<_> = listed.into_iter().map(|position| (position, 0)).collect();
    let (mut graph, mut nodes) = (DiGraph::<Position, ()>::new(), FxHashMap::default());
    while let Some((position, depth)) = pending.pop() {
        let layout = catalog.value_layout(catalog.file.at(position));
        let Ok(fields) = Fields::of(catalog, catalog.file.at(position), &layout.count) else {
            continue;
        };
        for component in fields.targets(layout.components, Wanted::Value).flatten() {
            let inner = component.position();
            let first = uses.add(inner);
            if !catalog.may_have_components(component) {
                continue;
            }
            let [from, to] =
                [position, inner].map(|it| *nodes.entry(it).or_insert_with(|| graph.add_node(it)));
            graph.add_edge(from, to, ());
            if first && depth + 2 >= MAX_INLINE_DEPTH {
                uses.share(inner);
                pending.push((inner, 0));
            } else if first {
                pending.push((inner, depth + 1));
            }
        }
    }
    let cycles = kosaraju_scc(&graph).into_iter().filter(|members| members.len() > 1);
    cycles.flatten().for_each(|node| uses.share(graph[node]));
}

/// A quantity that an element has too is one input to both.
fn share_with_elements(catalog: &Catalog<'_>, extras: &Extras, uses: &mut Uses) {
    let sets = catalog.element_quantities.iter();
    for &position in sets.filter(|set| !extras.quantity_sets.contains(set)) {
        let (fields, _) =
            Fields::salvage(catalog, catalog.file.at(position), &layout::QUANTITY_GROUP);
        for_each_part(catalog, &fields, layout::ELEMENT_QUANTITIES, |quantity| {
            if let Ok(quantity) = quantity {
                uses.share(quantity.position());
            }
        });
    }
}
