//! Writes an estimate as IFC, by splicing what differs into the bytes that were opened.
//!
//! A new file is a splice into an empty one. Whatever the edits reached is stated again against
//! its old records, and only the attributes that then say something else are replaced.

mod arithmetic;
mod control;
mod dropped;
mod elements;
mod items;
mod listing;
mod lowering;
mod measures;
mod names;
mod older;
mod quantities;
mod schedules;
mod sets;
mod settings;
mod stand_ins;
mod structure;
mod sweep;
mod ties;
mod units;
mod values;
mod work;

use std::collections::BTreeSet;
use std::io;

use costgraph_model::{Amounts, Baseline, Estimate, Id, ItemId, SharedQuantityId, SharedValueId};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::dropped::beyond_costs;
use super::catalog::Catalog;
use super::extras::Extras;
use super::fields::Fields;
use super::layout::{Count, Field, Layout};
use super::notes::Notes;
use super::units::Units;
use super::{Generation, Source};
use crate::step::{Datum, Slot, Splice};
use crate::{CacheOwner, Progress};

/// A file that was opened, and what has happened to its estimate since.
#[derive(Clone, Copy)]
pub struct Edited<'a> {
    /// The file.
    pub source: &'a Source,
    /// What differs from it.
    pub baseline: &'a Baseline<'a>,
    /// Whether something was changed, or its amount may have moved.
    pub reached: &'a dyn Fn(CacheOwner) -> bool,
}

/// Writes `estimate` into the file that it came from, or else as a new IFC4X3 file.
///
/// # Errors
/// If `out` fails, or with [`io::ErrorKind::Unsupported`] if the file cannot take the edits.
pub fn write(
    estimate: &Estimate,
    amounts: &dyn Amounts,
    edited: Option<Edited<'_>>,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let Some(edited) = edited else {
        let (_, source) = super::read(settings::empty_file(estimate), &Progress::default())
            .map_err(io::Error::other)?;
        let all = Edited { source: &source, baseline: &Baseline::default(), reached: &|_| true };
        return splice(estimate, amounts, all, true, out);
    };
    if edited.baseline.is_empty() {
        return Splice::new(edited.source.file()).write(out);
    }
    splice(estimate, amounts, edited, false, out)
}

fn splice(
    estimate: &Estimate,
    amounts: &dyn Amounts,
    Edited { source, baseline, reached }: Edited<'_>,
    is_new_file: bool,
    out: &mut dyn io::Write,
) -> io::Result<()> {
    let refuse = |cause: String| io::Error::new(io::ErrorKind::Unsupported, cause);
    let layout = Layout::of(source.schema().generation());
    let outgrown = |why: &str| {
        refuse(format!(
            "the edits cannot be saved in the schema {}: {why}. Save them as .json, or convert \
             the file with `costgraph convert --schema IFC4X3` and edit that",
            source.schema()
        ))
    };
    if matches!(layout.generation, Generation::Release2 | Generation::Ifc2x) {
        return Err(outgrown("it is only read"));
    }
    let mut baseline = baseline.clone();
    let fate = older::Fate::decide(source, estimate, &mut baseline);
    stand_ins::restate(source, estimate, &mut baseline);
    let baseline = &baseline;
    let becomes_real = fate.becomes_real();
    let reached = &|holder| {
        let is_restated = |id| {
            (becomes_real && source.derived().object(id).is_some())
                || (source.item(id).is_none() && baseline.items.contains_key(&id))
        };
        matches!(holder, CacheOwner::Item(id) if is_restated(id)) || reached(holder)
    };
    if layout.generation != Generation::Ifc4 && estimate.work_items().next().is_some() {
        return Err(outgrown("it has no place for the costs of resources"));
    }
    let catalog = Catalog::new(source.file(), layout);
    let units = Units::read(&catalog, &mut Notes::default());
    let mut writer = Writer {
        estimate,
        amounts,
        source,
        baseline,
        reached,
        is_new_file,
        catalog: &catalog,
        units: &units,
        extras: source.extras(),
        out: Splice::new(source.file()),
        ids: Ids::default(),
        known: units::Known::default(),
        carriers: sets::Carriers::default(),
        control: control::Written::default(),
        lent: None,
        measured: measures::measured_values(estimate),
        older: older::Older::new(fate),
        shared_times: None,
    };
    writer.write_all();
    if writer.out.is_out_of_ids {
        return Err(refuse("the file's record numbers leave no room for new records".into()));
    }
    if let Some(record) = writer.out.ambiguous_record() {
        return Err(refuse(format!(
            "the edits touch record #{} (line {}), and a different record has the same number. \
             Save them as .json, or renumber one of the two and edit again",
            record.id(),
            record.line()
        )));
    }
    if let Some(why) = &writer.older.refusal {
        return Err(outgrown(why));
    }
    if let Some(error) = writer.carriers.error {
        return Err(refuse(error.to_string()));
    }
    writer.out.write(out)
}

struct Writer<'a> {
    estimate: &'a Estimate,
    amounts: &'a dyn Amounts,
    source: &'a Source,
    baseline: &'a Baseline<'a>,
    reached: &'a dyn Fn(CacheOwner) -> bool,
    is_new_file: bool,
    catalog: &'a Catalog<'a>,
    /// The units of the opened file.
    units: &'a Units,
    /// Our property sets in the opened file.
    extras: &'a Extras,
    out: Splice<'a>,
    ids: Ids,
    known: units::Known,
    carriers: sets::Carriers,
    control: control::Written,
    /// The records that resources list, once something has asked.
    lent: Option<FxHashSet<u64>>,
    /// The shared values that are not money.
    measured: FxHashSet<SharedValueId>,
    older: older::Older,
    /// The usages that several resources have, once something has asked.
    shared_times: Option<FxHashSet<u64>>,
}

/// The record numbers given to what the opened file does not have.
#[derive(Default)]
struct Ids {
    project: Option<u64>,
    /// By index, less the number of items that the file has. Zero until given.
    items: Vec<u64>,
    schedules: FxHashMap<costgraph_model::ScheduleId, u64>,
    values: FxHashMap<SharedValueId, u64>,
    quantities: FxHashMap<SharedQuantityId, u64>,
    /// Shared entries that our property sets name, and that must therefore keep their keys.
    named_values: BTreeSet<SharedValueId>,
    named_quantities: BTreeSet<SharedQuantityId>,
}

impl<'a> Writer<'a> {
    fn write_all(&mut self) {
        self.write_project();
        self.write_schedules();
        let mut structure = self.plan_structure();
        self.write_items(&mut structure);
        self.write_elements(&mut structure);
        self.write_structure(structure);
        self.write_associations();
        self.write_work();
        self.write_shared_values();
        self.write_shared_quantities();
        self.write_control();
        self.write_exchange_rates();
        self.write_estimate_extra();
        self.remove_what_is_gone();
        self.collect_orphans();
        self.write_sets();
    }

    /// The number of an item's record. For one that a file lacks, the number that it is missed by.
    fn item_id(&mut self, item: ItemId) -> u64 {
        if let Some(record) = self.source.item(item) {
            return record.id();
        }
        let index = item.index() - self.catalog.items.len();
        if let Some(&missing) = self.source.missing_items().get(index)
            && (self.catalog.file.get(missing).is_none()
                || !self.baseline.items.contains_key(&item))
        {
            return missing;
        }
        if self.ids.items.len() <= index {
            self.ids.items.resize(index + 1, 0);
        }
        if self.ids.items[index] == 0 {
            self.ids.items[index] = self.out.reserve();
        }
        self.ids.items[index]
    }

    /// A record of the opened file, unless it is missing or damaged.
    fn sound(&self, id: u64, count: &Count) -> Option<Fields<'a>> {
        Fields::of(self.catalog, self.catalog.file.get(id)?, count).ok()
    }

    /// Brings `old` up to date, or else writes record `id` anew.
    fn put(
        &mut self,
        id: u64,
        old: Option<&Fields<'_>>,
        (keyword, count): (&str, &Count),
        slots: &[Slot<'_>],
    ) {
        match old {
            _ if self.is_ifc2x3() => self.put_older(id, old, (keyword, count), slots),
            Some(old) => self.out.update(old.record, slots),
            None => self.out.put(id, keyword, *count.end(), slots),
        }
    }
}

impl Field {
    fn is(self, datum: Datum<'_>) -> Slot<'_> {
        (self.0, datum)
    }

    fn text(self, text: &Option<costgraph_model::Text>) -> Slot<'_> {
        self.is(Datum::Text(text.as_deref().unwrap_or_default()))
    }
}
