//! IFC2X3's environmental impact values, which are values in a measure other than money.

use costgraph_model::{Text, Value};

use super::layouts::IMPACT;
use crate::ifc::catalog::Catalog;
use crate::ifc::fields::Fields;
use crate::ifc::units::Units;
use crate::step::Record;

pub(in crate::ifc) const KEYWORD: &str = "IFCENVIRONMENTALIMPACTVALUE";

/// For an impact that names no measure, or is too damaged to say. It is no money either way.
const UNNAMED: &str = "impact";

/// The measure of an impact: the unit of its amount, or else its ImpactType.
#[inline]
pub(in crate::ifc) fn measure_of(
    catalog: &Catalog<'_>,
    units: &Units,
    record: Record<'_>,
) -> Option<Text> {
    catalog.is_impact(record).then(|| {
        let (fields, _) = Fields::salvage(catalog, record, &IMPACT.count);
        let unit = units.measure(catalog, &fields, IMPACT.amount).ok();
        let unit = unit.and_then(|(_, unit)| Text::non_empty(&unit.into_unit().symbol));
        let kind = || Text::non_empty(fields.text(IMPACT.category).ok()??.trim());
        unit.or_else(kind).unwrap_or_else(|| UNNAMED.into())
    })
}

/// What was read as a cost, in `measure`. An ImpactType that does not name the measure is the
/// category, which keeps kilograms of one gas apart from those of another.
pub(in crate::ifc) fn in_measure(value: Value, measure: Text) -> Value {
    value.with(|terms| {
        terms.category.take_if(|kind| kind.trim() == measure.as_str());
        terms.label_only &= terms.category.is_some();
        (terms.ratio, terms.currency, terms.measure) = (false, None, Some(measure));
    })
}
