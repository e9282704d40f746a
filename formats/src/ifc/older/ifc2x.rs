//! The schedules of IFC2x and their costs, which have a unit cost, quantities and an extension.

use costgraph_model::{
    Estimate, Fault, Id, ItemId, Owner, Quantity, QuantityTerms, ScheduleId, ScheduleKind,
};

use super::Listed;
use crate::ifc::Generation;
use crate::ifc::catalog::Catalog;
use crate::ifc::fields::{Fields, Wanted};
use crate::ifc::items::Decoder;
use crate::ifc::layout::Field;
use crate::ifc::relations::Relations;
use crate::step::{Flaw, Position, Record};

// IfcCostSchedule.
const TOTAL: Field = Field(10, "TotalCost");
const ELEMENTS: Field = Field(11, "CostElements");

// IfcCost.
const UNIT_COST: Field = Field(6, "ElementCost");
const EXTENSION: Field = Field(7, "ExtensionCost");
const USE: Field = Field(8, "CostUse");
const QUANTITIES: Field = Field(10, "Quantities");

// IfcCostQuantity.
const MEASURED: Field = Field(0, "BaseQuantity");
const FINAL: Field = Field(1, "FinalQuantity");
const ADJUSTMENTS: [Field; 2] = [Field(2, "WasteFactor"), Field(3, "RoundOffIncrement")];

fn split<'a>(catalog: &'a Catalog<'a>, position: Position) -> Fields<'a> {
    Fields::salvage(catalog, catalog.file.at(position), &(0..=usize::MAX)).0
}

/// Whether a cost's extension is given, and not a copy of unit cost times quantity.
fn is_lump_sum(cost: &Fields<'_>) -> bool {
    let has = |field| !cost.get(field).is_unset();
    has(EXTENSION)
        && match cost.word(USE).ok().flatten().as_deref() {
            Some("EXTENSIONONLY" | "EXTENSIONSETELEMENTCALC") => true,
            Some("ELEMENTONLY") => !has(UNIT_COST),
            _ => !has(UNIT_COST) || cost.ids(QUANTITIES).next().is_none(),
        }
}

/// The value that prices a cost.
pub(super) fn price<'a>(catalog: &'a Catalog<'a>, cost: Record<'a>) -> Option<Result<u64, Flaw>> {
    let cost = split(catalog, cost.position());
    let field = if is_lump_sum(&cost) { EXTENSION } else { UNIT_COST };
    cost.get(field).optional().map(|it| it.reference())
}

/// Puts the costs that a schedule lists in it.
pub(in crate::ifc) fn assign_cost_elements<'a>(catalog: &'a Catalog<'a>, into: &mut Relations) {
    if catalog.layout.generation != Generation::Ifc2x {
        return;
    }
    for (index, &position) in catalog.schedules.iter().enumerate() {
        let id = ScheduleId::from_index(index);
        for cost in split(catalog, position).targets(ELEMENTS, Wanted::Item) {
            match cost.map(|cost| catalog.items.binary_search(&cost.position())) {
                Ok(found) => into.assignments.extend(found.map(|at| (id, ItemId::from_index(at)))),
                Err(fault) => into.damage.push((fault, vec![id.into()])),
            }
        }
    }
}

/// The totals of schedules, and the extensions that are only copies.
pub(super) fn totals<'a>(catalog: &'a Catalog<'a>) -> Vec<(Owner, Vec<Listed<'a>>)> {
    let stored = |fields: &Fields<'a>, field| {
        fields.target(field, Wanted::Value).into_iter().map(Ok).collect::<Vec<_>>()
    };
    let schedules = catalog.schedules.iter().enumerate().map(|(index, &position)| {
        (ScheduleId::from_index(index).into(), stored(&split(catalog, position), TOTAL))
    });
    let costs = catalog.items.iter().enumerate().filter_map(|(index, &position)| {
        let cost = Some(split(catalog, position)).filter(|it| !is_lump_sum(it))?;
        Some((ItemId::from_index(index).into(), stored(&cost, EXTENSION)))
    });
    schedules.chain(costs).collect()
}

/// Gives the costs their quantities, and the schedules their kinds.
pub(super) fn complete<'a>(decoder: &'a Decoder<'a>, estimate: &mut Estimate) {
    let catalog = decoder.catalog;
    for (index, &position) in catalog.schedules.iter().enumerate() {
        if let Some(schedule) = estimate.schedules.get_mut(ScheduleId::from_index(index)) {
            let is_budget = catalog.file.at(position).name() == "IFCBUDGET";
            schedule.kind = if is_budget { ScheduleKind::Budget } else { ScheduleKind::Estimate };
        }
    }
    let faulty = |fault| Quantity::from(QuantityTerms::default()).with(|it| it.fault = Some(fault));
    for (index, &position) in catalog.items.iter().enumerate() {
        let cost = split(catalog, position);
        if let Some(item) = estimate.items.get_mut(ItemId::from_index(index))
            && !is_lump_sum(&cost)
        {
            let listed = cost.targets(QUANTITIES, Wanted::CostQuantity);
            item.quantities =
                listed.map(|it| quantity(decoder, it).unwrap_or_else(faulty)).collect();
        }
    }
}

fn quantity<'a>(decoder: &'a Decoder<'a>, record: Listed<'a>) -> Result<Quantity, Fault> {
    let fields = Fields::of(decoder.catalog, record?, &(5..=5))?;
    let field = if fields.get(FINAL).is_unset() { MEASURED } else { FINAL };
    let is_adjusted = ADJUSTMENTS.iter().any(|&it| fields.number(it).is_ok_and(|by| !by.is_zero()));
    if field.0 == MEASURED.0 && is_adjusted {
        return Err(fields.bad(FINAL, "it is not given, though there is waste or a round-off"));
    }
    let (amount, unit) = decoder.units.measure(decoder.catalog, &fields, field)?;
    Ok(Quantity::of(amount, unit.into_unit()))
}
