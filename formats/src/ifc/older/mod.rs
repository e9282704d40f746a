//! The generations before IFC4, wherever a [`Layout`](super::layout::Layout) is not enough.

mod associated;
mod calendar;
mod early_values;
mod ifc2x;
pub(super) mod impacts;
pub(super) mod layouts;
mod ties;

use costgraph_model::{
    Code, Dimension, Estimate, Fault, Id, Item, ItemId, Label, Owner, Schedule, ScheduleId,
    ScheduleKind, Value,
};
use rustc_hash::FxHashSet;

pub(super) use self::associated::Derived;
pub(super) use self::calendar::{TIMELESS, day};
pub(super) use self::early_values::only_currency;
pub(super) use self::ifc2x::assign_cost_elements;
pub(super) use self::ties::{COMPONENTS, Ties};
use super::catalog::{Catalog, Entity};
use super::fields::{Fields, Wanted};
use super::items::Decoder;
use super::notes::Notes;
use super::units::{Meaning, Units};
use super::values::ValueReader;
use super::{Generation, layout};
use crate::ReadError;
use crate::step::{Position, Record};

/// A value that something lists, or why it cannot be found.
type Listed<'a> = Result<Record<'a>, Fault>;

/// What a record is in `generation`, if that differs from IFC4.
pub(super) fn entity(generation: Generation, name: &str) -> Option<Entity> {
    use Generation::{Ifc2x, Ifc2x3, Release2};
    Some(match (generation, name) {
        (Release2, "IFCCOST") => Entity::Value,
        (Ifc2x, "IFCCOST") => Entity::Item,
        (Ifc2x, "IFCBUDGET") => Entity::Schedule,
        (Release2 | Ifc2x, "IFCCOSTMODIFIER") => Entity::Modifier,
        (Ifc2x, "IFCCOSTMODIFIERVALUE") => Entity::ModifierAmount,
        (Ifc2x, "IFCCOSTQUANTITY") => Entity::CostQuantity,
        (Ifc2x, "IFCCOSTVALUERELATIONSHIP") => Entity::Formula,
        (Ifc2x3, "IFCAPPLIEDVALUERELATIONSHIP") => Entity::Formula,
        (Ifc2x3, impacts::KEYWORD) => Entity::Value,
        (Ifc2x3, "IFCRELASSOCIATESAPPLIEDVALUE") => Entity::Association,
        _ => return None,
    })
}

/// The costs of an older file that belong to no item's record.
#[derive(Default)]
pub(super) struct Older<'a> {
    /// Products and other objects with values of their own, or of their type.
    lines: Vec<associated::Line<'a>>,
    /// The costs of Release 2.0 that are no component of another.
    roots: Vec<Record<'a>>,
    /// Stored copies of totals.
    totals: Vec<(Owner, Vec<Listed<'a>>)>,
    /// Each use of a value or a quantity among all these. What is shared is listed twice.
    pub uses: Vec<Position>,
}

impl<'a> Older<'a> {
    /// # Errors
    /// If a file of Release 2.0 has schedules.
    pub fn find(
        catalog: &'a Catalog<'a>,
        units: &Units,
        notes: &mut Notes,
    ) -> Result<Self, ReadError> {
        let mut older = Self::default();
        for (line, fault) in &catalog.ties.damage {
            notes.add(Code::BadRecord, *line, || fault.cause().to_owned());
        }
        match catalog.layout.generation {
            Generation::Release2 => older.roots = roots(catalog)?,
            Generation::Ifc2x => older.totals = ifc2x::totals(catalog),
            Generation::Ifc2x3 => {
                older.lines = associated::lines(catalog, units, &mut older.uses, notes);
                let schedules = catalog.schedules.iter().enumerate();
                older.totals.extend(schedules.map(|(index, &position)| {
                    let mut values = associated::values_of(catalog, catalog.file.at(position));
                    values.retain(|it| !it.as_ref().is_ok_and(|&it| catalog.is_impact(it)));
                    (ScheduleId::from_index(index).into(), values)
                }));
            }
            Generation::Ifc4 => {}
        }
        let totals = older.totals.iter().flat_map(|(_, values)| values.iter().flatten());
        older.uses.extend(totals.chain(&older.roots).map(|it| it.position()));
        Ok(older)
    }

    /// Call once the file's own items and schedules have their places.
    pub fn finish(
        self,
        decoder: &'a Decoder<'a>,
        estimate: &mut Estimate,
        notes: &mut Notes,
    ) -> Derived {
        let (catalog, mut values) = (decoder.catalog, ValueReader::new(decoder));
        for (owner, listed) in self.totals.into_iter().filter(|(_, it)| !it.is_empty()) {
            let parts = listed.into_iter().map(|it| values.listed(it));
            estimate
                .stored_totals
                .push((owner, Value::fold(costgraph_model::Operator::Add, parts)));
        }
        if !self.roots.is_empty() {
            let is_unscheduled =
                |it: &(_, &Schedule)| it.1.kind == costgraph_model::ScheduleKind::Unscheduled;
            let known = estimate.schedules.iter().find(is_unscheduled).map(|it| it.0);
            let schedule = known.unwrap_or_else(|| estimate.add_schedule(Schedule::unscheduled()));
            for (root, number) in self.roots.into_iter().zip(1u64..) {
                let name = early_values::cost_type(catalog, root).unwrap_or("Cost");
                let mut item = Item::new(Label::new("", &number.to_string(), name));
                item.values = vec![values.listed(Ok(root))].into();
                estimate.add_item(schedule, item);
            }
        }
        match catalog.layout.generation {
            Generation::Ifc2x => ifc2x::complete(decoder, estimate),
            Generation::Ifc2x3 => complete_ifc2x3(estimate, notes),
            _ => {}
        }
        associated::add_schedule(self.lines, decoder, estimate, notes)
    }
}

fn roots<'a>(catalog: &'a Catalog<'a>) -> Result<Vec<Record<'a>>, ReadError> {
    let (file, layout) = (catalog.file, &catalog.layout.value);
    // Their unit costs, extensions and totals are all IfcCost records, and must not be added up.
    let is_bill = |it: &Record<'_>| it.name().starts_with("IFCCOSTELEMENT");
    if let Some(record) = file.records().find(|it| is_bill(it) || it.name() == "IFCCOSTSCHEDULE") {
        let cause = format!("{} cannot be read in the schema IFC20_LONGFORM", record.name());
        return Err(ReadError::new(cause)
            .at_line(record.line())
            .with_hint("export the model as IFC2X3, IFC4 or IFC4X3"));
    }
    let costs: Vec<_> = file.records().filter(|&it| catalog.entity(it) == Entity::Value).collect();
    let components = |cost| {
        let (fields, _) = Fields::salvage(catalog, cost, &layout.count);
        fields.targets(layout.components, Wanted::Value).flatten().collect::<Vec<_>>()
    };
    let unreached = |costs: Vec<Record<'a>>| {
        let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
        for cost in costs {
            let mut pending = Vec::from_iter(seen.insert(cost.position()).then_some(cost));
            found.extend(&pending);
            while let Some(next) = pending.pop() {
                pending
                    .extend(components(next).into_iter().filter(|it| seen.insert(it.position())));
            }
        }
        found.reverse();
        found
    };
    // Those that no earlier cost contains, and of them those that no later one does. So one cost
    // stands for a loop, which is then reported.
    Ok(unreached(unreached(costs)))
}

fn complete_ifc2x3(estimate: &mut Estimate, notes: &mut Notes) {
    for &id in &estimate.schedule_order.clone() {
        let Some(schedule) = estimate.schedules.get_mut(id) else { continue };
        // A schedule must have an ID, so one without a number repeats its GlobalId there.
        if schedule.code == schedule.id {
            schedule.code = None;
        }
        if schedule.kind != ScheduleKind::Rates {
            let items = estimate.outline.descendants(id);
            items.for_each(|(item, _)| warn_of_unit_price(estimate, item, notes));
        }
    }
}

/// An item of IFC2X3 has no quantity for a price per metre to be multiplied by.
fn warn_of_unit_price(estimate: &Estimate, id: ItemId, notes: &mut Notes) {
    let values = estimate.items.get(id).into_iter().flat_map(|item| item.values.iter());
    let mut bases = values.filter_map(|it| estimate.resolve_value(it)?.terms().basis.as_ref());
    if let Some(basis) = bases.find(|basis| basis.unit.dimension != Dimension::Count) {
        notes.add_on_item(Code::NoQuantity, id, || {
            let unit = &basis.unit.symbol;
            (
                None,
                format!("the file prices it per {unit} and gives no quantity, so it counts once"),
            )
        });
    }
}

/// Some programs repeat a value's amount as its basis. Taken at its word, every rate would be one.
#[inline]
pub(super) fn basis_repeats_amount<'a>(
    catalog: &'a Catalog<'a>,
    units: &Units,
    value: &Fields<'a>,
) -> bool {
    let layout = &catalog.layout.value;
    catalog.layout.generation == Generation::Ifc2x3
        && !value.get(layout.basis).is_unset()
        && matches!(
            (units.measure(catalog, value, layout.basis), value.number(layout.amount)),
            (Ok((basis, Meaning::Currency(_))), Ok(amount)) if basis == amount
        )
}

/// The record that `field` refers to, split.
fn follow<'a>(
    catalog: &'a Catalog<'a>,
    fields: &Fields<'a>,
    (field, wanted): (layout::Field, Wanted),
    count: usize,
) -> Result<Fields<'a>, Fault> {
    Fields::of(catalog, fields.target(field, wanted)?, &(count..=count))
}
