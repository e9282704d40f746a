//! Saves edits to the schedule "Associated costs", which has no records of its own.

use std::collections::BTreeSet;

use costgraph_model::{
    Baseline, Dimension, Estimate, Item, ItemId, Owner, ScheduleId, Unit, Value,
};

use super::aside::repeats;
use crate::ifc::Source;
use crate::ifc::building::Roll;
use crate::ifc::older::Derived;
use crate::ifc::older::impacts::measure_of;
use crate::ifc::write::Writer;
use crate::ifc::write::lowering::Setting;
use crate::ifc::write::values::Manner;

/// What becomes of the derived schedule.
#[derive(Default)]
pub(in crate::ifc::write) struct Fate {
    /// It was changed in a way that associations cannot say, and is written as cost items.
    becomes_real: bool,
    /// Otherwise, the lines whose objects get new values.
    repriced: Vec<ItemId>,
}

impl Fate {
    /// Decides, and makes `baseline` say the same to the rest of the writer.
    pub fn decide(source: &Source, estimate: &Estimate, baseline: &mut Baseline<'_>) -> Self {
        let derived = source.derived();
        let Some(schedule) = derived.schedule else { return Self::default() };
        let lines = derived.lines.iter().map(|line| line.0);
        if can_be_derived(derived, estimate, baseline) {
            let repriced = lines.filter(|line| baseline.items.remove(line).is_some()).collect();
            return Self { becomes_real: false, repriced };
        }
        baseline.items.extend(lines.clone().map(|line| (line, None)));
        baseline.schedules.insert(schedule, None);
        baseline.owners.extend(lines.filter_map(|line| estimate.outline.owner(line)));
        Self { becomes_real: true, repriced: Vec::new() }
    }

    pub fn becomes_real(&self) -> bool {
        self.becomes_real
    }
}

/// Whether reading the file again, with new values at most, gives the schedule as it is now.
fn can_be_derived(derived: &Derived, estimate: &Estimate, baseline: &Baseline<'_>) -> bool {
    // An order or an approval can only name a schedule that has a record.
    let orders = estimate.control.orders.values().flat_map(|it| &it.schedules);
    let mut named = orders.chain(estimate.control.approvals.values().flat_map(|it| &it.schedules));
    if named.any(|&id| Some(id) == derived.schedule) {
        return false;
    }
    let is_line = |id| derived.object(id).is_some();
    let is_derived = |owner: &Owner| match *owner {
        Owner::Item(id) => is_line(id),
        Owner::Schedule(id) => Some(id) == derived.schedule,
    };
    let items_allow = baseline.items.iter().all(|(&id, opened)| match estimate.items.get(id) {
        Some(item) if is_line(id) => {
            derived.is_only_line(id) && opened.is_some_and(|it| is_repriced(estimate, it, item))
        }
        item => !is_line(id) && !item.and_then(|it| it.link).is_some_and(is_line),
    });
    let schedules_allow = baseline.schedules.keys().all(|&id| {
        let parent = estimate.schedules.get(id).and_then(|it| it.parent);
        !is_derived(&id.into()) && parent != derived.schedule
    });
    let values_allow = baseline.shared_values.iter().all(|(&id, opened)| {
        let both = opened.zip(estimate.shared_values.get(id));
        both.is_none_or(|(old, new)| {
            units(estimate, &old.content) == units(estimate, &new.content)
                && old.content.terms().measure == new.content.terms().measure
        })
    });
    let quantities_allow = baseline.shared_quantities.iter().all(|(&id, opened)| {
        let both = opened.zip(estimate.shared_quantities.get(id));
        both.map(|(old, new)| (old.content.terms(), new.content.terms())).is_none_or(
            |(old, new)| old.name == new.name && old.unit.dimension == new.unit.dimension,
        )
    });
    items_allow
        && schedules_allow
        && values_allow
        && quantities_allow
        && !baseline.owners.iter().any(is_derived)
        && !baseline.assignments.keys().any(|assignment| is_line(assignment.0))
}

fn is_repriced(estimate: &Estimate, opened: &Item, item: &Item) -> bool {
    let mut as_opened = item.clone();
    as_opened.values = opened.values.clone();
    let was_quoted_so =
        |value| opened.values.iter().any(|it| units(estimate, it) == units(estimate, value));
    // A measure that the line has lost would come back from its type.
    let is_kept = |value: &Value| item.values_in(value.terms().measure.as_ref()).next().is_some();
    as_opened == *opened
        && opened.values.iter().all(is_kept)
        && !repeats(estimate, &item.values)
        && item.values.iter().all(was_quoted_so)
}

/// What decides the quantity of a value's line: its basis, or else those of its components.
fn units<'e>(estimate: &'e Estimate, value: &'e Value) -> (bool, Option<&'e Unit>) {
    let unit = |it| Some(&estimate.resolve_value(it)?.terms().basis.as_ref()?.unit);
    let components =
        estimate.resolve_value(value).into_iter().flat_map(|it| &it.terms().components);
    let mut inner = components.filter_map(unit).filter(|it| it.dimension != Dimension::Count);
    (unit(value).is_some(), unit(value).or_else(|| inner.next()))
}

impl Writer<'_> {
    /// Whether a schedule is the derived one, and stays without a record.
    pub(in crate::ifc::write) fn stays_derived(&self, schedule: ScheduleId) -> bool {
        self.source.derived().schedule == Some(schedule) && !self.older.fate.becomes_real
    }

    /// Whether all that a line has in the measure of `value` is what its type gives it.
    fn is_inherited(&self, item: &Item, value: &Value, of_type: Option<&[u64]>) -> bool {
        let (measure, file) = (value.terms().measure.as_ref(), self.catalog.file);
        let given = of_type.into_iter().flatten().filter(|&&id| {
            file.get(id).and_then(|it| measure_of(self.catalog, self.units, it)).as_ref() == measure
        });
        let record = |it: &Value| {
            let id = it.terms().shared.as_ref()?.id().filter(|_| !self.has_unsaid_measure(it))?;
            let is_alike =
                self.estimate.shared_values.get(id)?.content.terms().measure.as_ref() == measure;
            self.source.shared_value(id).filter(|_| is_alike).map(|it| it.id())
        };
        item.values_in(measure).map(record).eq(given.map(|&id| Some(id)))
    }

    pub(super) fn write_derived(&mut self) {
        let (estimate, derived, file) = (self.estimate, self.source.derived(), self.catalog.file);
        for line in std::mem::take(&mut self.older.fate.repriced) {
            let Some((item, object)) = estimate.items.get(line).zip(derived.object(line)) else {
                continue;
            };
            let inherited = derived.types.get(&line).map(|&it| self.associated(file.at(it)));
            let own =
                item.values.iter().filter(|it| !self.is_inherited(item, it, inherited.as_deref()));
            let own: Vec<_> = own.collect();
            let values = own.into_iter().map(|it| self.lower_listed(it, Setting::Line)).collect();
            let manner = Manner { is_edited: true, adds_caches: false };
            let ids = self.put_values(values, &self.associated(file.at(object)), manner);
            self.associate(file.at(object).id(), &ids);
        }
        if !self.older.fate.becomes_real {
            return;
        }
        // The items take the values over, or these would count twice.
        let types: BTreeSet<_> = derived.types.values().copied().collect();
        types.into_iter().for_each(|it| self.associate(file.at(it).id(), &[]));
        let roll = Roll::of(file);
        for &(line, object) in &derived.lines {
            self.associate(file.at(object).id(), &[]);
            // Elements are assigned along with those of all other items.
            if estimate.items.get(line).is_some() && roll.id(file.at(object)).is_none() {
                let item = self.item_id(line);
                self.assign_to_item(item, file.at(object).id());
            }
        }
    }
}
