//! Counts the uses of values and quantities, to tell those that one item owns from the shared.

use std::collections::hash_map::Entry;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use costgraph_model::{Code, Id, ItemId, MAX_INLINE_DEPTH, SharedQuantityId, SharedValueId};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::catalog::{Catalog, Entity};
use super::extras::Extras;
use super::fields::{Fields, Wanted};
use super::items::in_batches;
use super::layout;
use super::notes::Notes;
use super::quantities::for_each_part;
use crate::step::{Position, Record};
use crate::{Progress, ReadError};

const USED: u8 = 1;
const SHARED: u8 = 2;

/// Which records go to the estimate's shared tables. Their index here is their id there.
pub(super) struct Sharing {
    pub values: Vec<Position>,
    pub quantities: Vec<Position>,
    uses: Uses,
}

/// Flags by position, set from several threads.
struct Uses(Vec<AtomicU8>);

impl Uses {
    /// Counts a use, and tells whether it is the first.
    #[inline]
    fn add(&self, position: Position) -> bool {
        let first = self.0[position.index()].fetch_or(USED, Relaxed) == 0;
        if !first {
            self.share(position);
        }
        first
    }

    fn share(&self, position: Position) {
        self.0[position.index()].fetch_or(SHARED, Relaxed);
    }

    #[inline]
    fn is_shared(&self, position: Position) -> bool {
        self.0[position.index()].load(Relaxed) == USED | SHARED
    }
}

/// What the listings of a batch of items showed.
#[derive(Default)]
struct Listings {
    /// Values that may have components.
    composites: Vec<Position>,
    /// Linked lines that list other values than their rate's.
    overruled: Vec<ItemId>,
}

impl Sharing {
    pub fn count(
        catalog: &Catalog<'_>,
        links: &[Option<ItemId>],
        extras: &Extras,
        other_uses: &[Position],
        notes: &mut Notes,
        progress: &Progress,
    ) -> Result<Self, ReadError> {
        let is_idle =
            catalog.items.is_empty() && extras.records.is_empty() && other_uses.is_empty();
        let records = if is_idle { 0 } else { catalog.file.record_count() };
        let uses = Uses((0..records).map(|_| AtomicU8::new(0)).collect());
        if records == 0 {
            return Ok(Self { values: Vec::new(), quantities: Vec::new(), uses });
        }
        let rates = rate_listings(catalog, links);
        let total = catalog.items.len();
        let batches =
            in_batches(&mut vec![(); total], progress, 0..total / 3, total, |first, batch| {
                let mut listings = Listings::default();
                for item in (first..first + batch.len()).map(ItemId::from_index) {
                    let rate = links[item.index()].and_then(|rate| rates.get(&rate));
                    count_item(catalog, item, rate, &uses, &mut listings);
                }
                listings
            })?;
        for &line in batches.iter().flat_map(|batch| &batch.overruled) {
            notes.add_on_item(Code::BadRecord, line, || {
                let record = catalog.file.at(catalog.items[line.index()]);
                let cause = format!(
                    "record {record} lists other values than its rate; the rate's are used"
                );
                (Some(record.line()), cause)
            });
        }
        let mut composites: Vec<_> = batches.into_iter().flat_map(|it| it.composites).collect();
        for used in extras.keyed().chain(other_uses.iter().copied()) {
            if uses.add(used) && catalog.entity(catalog.file.at(used)) == Entity::Value {
                composites.push(used);
            }
        }
        extras.keyed().for_each(|keyed| uses.share(keyed));
        count_components(catalog, composites, &uses);
        share_with_elements(catalog, extras, &uses);
        let shared = catalog.file.records().filter(|record| uses.is_shared(record.position()));
        let (values, quantities) = shared
            .map(Record::position)
            .partition(|&position| catalog.entity(catalog.file.at(position)) == Entity::Value);
        Ok(Self { values, quantities, uses })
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
        self.uses
            .is_shared(position)
            .then(|| shared.binary_search(&position).ok())?
            .map(I::from_index)
    }
}

fn item_fields<'a>(catalog: &'a Catalog<'a>, item: ItemId) -> Option<Fields<'a>> {
    let record = catalog.file.at(catalog.items[item.index()]);
    Fields::of(catalog, record, &catalog.item_layout(record).count).ok()
}

/// The sorted ids of the values at the end of a chain of links, if it has an end.
type Listing = Option<Arc<[u64]>>;

/// The listing of each rate item.
fn rate_listings(catalog: &Catalog<'_>, links: &[Option<ItemId>]) -> FxHashMap<ItemId, Listing> {
    let mut listings = FxHashMap::<ItemId, Listing>::default();
    for &rate in links.iter().flatten() {
        let (mut chain, mut last) = (Vec::new(), rate);
        while let Entry::Vacant(unseen) = listings.entry(last) {
            let fields = item_fields(catalog, last);
            unseen.insert(Some(
                fields.map_or_else(Arc::default, |it| listed(catalog, &it).as_slice().into()),
            ));
            chain.push(last);
            last = links[last.index()].unwrap_or(last);
        }
        // A chain that ends on a linked item of its own is a cycle, and has no values.
        let is_cycle = links[last.index()].is_some() && chain.contains(&last);
        let end = if is_cycle { None } else { listings[&last].clone() };
        for link in chain {
            listings.insert(link, end.clone());
        }
    }
    listings
}

fn listed(catalog: &Catalog<'_>, item: &Fields<'_>) -> SmallVec<[u64; 4]> {
    let mut ids: SmallVec<_> = item.ids(catalog.layout.item.values).flatten().collect();
    ids.sort_unstable();
    ids
}

#[inline]
fn count_item(
    catalog: &Catalog<'_>,
    item: ItemId,
    rate_values: Option<&Listing>,
    uses: &Uses,
    listings: &mut Listings,
) {
    let Some(fields) = item_fields(catalog, item) else { return };
    let layout = catalog.item_layout(fields.record);
    if let Some(rate_values) = rate_values {
        let own = listed(catalog, &fields);
        if !own.is_empty() && rate_values.as_deref().is_some_and(|ids| *own != *ids) {
            listings.overruled.push(item);
        }
    } else {
        for value in fields.targets(layout.values, Wanted::Value).flatten() {
            if uses.add(value.position()) && catalog.may_have_components(value) {
                listings.composites.push(value.position());
            }
        }
    }
    for_each_part(catalog, &fields, layout.quantities, |quantity| {
        if let Ok(quantity) = quantity {
            uses.add(quantity.position());
        }
    });
}

/// Follows components down from `listed`, and shares those that are on a cycle or lie too deep.
fn count_components(catalog: &Catalog<'_>, mut listed: Vec<Position>, uses: &Uses) {
    // Which thread met a value first must not show in the result.
    listed.sort_unstable();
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
fn share_with_elements(catalog: &Catalog<'_>, extras: &Extras, uses: &Uses) {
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
