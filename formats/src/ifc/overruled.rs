//! Warns of linked lines that list other values than their rate's.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use costgraph_model::{Code, Id, ItemId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::batches::{Meter, in_batches};
use super::catalog::Catalog;
use super::fields::Fields;
use super::listings::Drafts;
use super::notes::Notes;
use crate::ReadError;

pub(super) fn note(
    catalog: &Catalog<'_>,
    links: &[Option<ItemId>],
    drafts: &Drafts,
    notes: &mut Notes,
    meter: &Meter<'_>,
) -> Result<(), ReadError> {
    let ends = chain_ends(catalog, links);
    let is_overruled = |&line: &ItemId| {
        let Some(Some((rate, ids))) = links[line.index()].and_then(|rate| ends.get(&rate)) else {
            return false;
        };
        // As a rule a line lists the very records of its rate, or none, and need not be split again.
        let [own, of_rate] = [line, *rate].map(|item| drafts.listed(item)[0].entries);
        if own.is_empty() || (own == of_rate && !own.contains(&None)) {
            return false;
        }
        let own = value_ids(catalog, line);
        !own.is_empty() && *own != **ids
    };
    let batches = in_batches(if ends.is_empty() { 0 } else { links.len() }, |batch| {
        let lines: Vec<_> = batch.map(ItemId::from_index).filter(is_overruled).collect();
        meter.add(0).map(|()| lines)
    })?;
    for line in batches.into_iter().flatten() {
        notes.add_on_item(Code::BadRecord, line, || {
            let record = catalog.file.at(catalog.items[line.index()]);
            let cause =
                format!("record {record} lists other values than its rate; the rate's are used");
            (Some(record.line()), cause)
        });
    }
    Ok(())
}

/// The item at the end of a chain of links and the ids of its values, if the chain has an end.
type End = Option<(ItemId, Arc<[u64]>)>;

/// Where the links lead from each rate item.
fn chain_ends(catalog: &Catalog<'_>, links: &[Option<ItemId>]) -> FxHashMap<ItemId, End> {
    let mut ends = FxHashMap::<ItemId, End>::default();
    for &rate in links.iter().flatten() {
        if ends.contains_key(&rate) {
            continue;
        }
        let (mut chain, mut last) = (Vec::new(), rate);
        while let Entry::Vacant(unseen) = ends.entry(last) {
            unseen.insert(Some((last, value_ids(catalog, last).as_slice().into())));
            chain.push(last);
            last = links[last.index()].unwrap_or(last);
        }
        // A chain that ends on a linked item of its own is a cycle, and has no values.
        let is_cycle = links[last.index()].is_some() && chain.contains(&last);
        let end = if is_cycle { None } else { ends[&last].clone() };
        for link in chain {
            ends.insert(link, end.clone());
        }
    }
    ends
}

/// Sorted, and with those that lead nowhere.
fn value_ids(catalog: &Catalog<'_>, item: ItemId) -> SmallVec<[u64; 4]> {
    let (record, layout) = (catalog.file.at(catalog.items[item.index()]), &catalog.layout.item);
    let fields = Fields::of(catalog, record, &layout.count);
    let mut ids: SmallVec<_> =
        fields.iter().flat_map(|it| it.ids(layout.values)).flatten().collect();
    ids.sort_unstable();
    ids
}
