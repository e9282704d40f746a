//! Finds our property sets in a file, and checks that the amounts beside them are still ours.

use costgraph_model::{ALL_CATEGORIES, Code, Decimal, number};
use memchr::memmem;
use serde::de::DeserializeOwned;

use super::{
    BASE, ESTIMATE_PROPERTY, Extras, ITEM_PROPERTY, PROPERTY_SET, QUANTITY_SET, RecordExtra,
    Stored, VERSION, VERSION_PROPERTY,
};
use crate::ReadError;
use crate::ifc::catalog::{Catalog, Entity};
use crate::ifc::fields::{Fields, Wanted};
use crate::ifc::layout::{self, Field, QUANTITY};
use crate::ifc::notes::Notes;
use crate::step::{Position, Record};

impl Extras {
    /// # Errors
    /// If a later release wrote the sets.
    pub fn read(catalog: &Catalog<'_>, notes: &mut Notes) -> Result<Self, ReadError> {
        let file = catalog.file;
        let kind = file.kind_names().position(|name| name == "IFCPROPERTYSET");
        let Some(kind) = kind else { return Ok(Self::default()) };
        let sets = file.records().filter(|record| record.kind().index() == kind);
        let quantity_sets = catalog.element_quantities.iter().map(|&position| file.at(position));
        let mut extras = Self { property_sets: named(sets, PROPERTY_SET), ..Self::default() };
        let properties = members(catalog, &extras.property_sets, layout::PROPERTIES, notes);
        for property in &properties {
            if property.label(layout::PROPERTY_NAME) == VERSION_PROPERTY {
                check_version(property)?;
                extras.version = Some(property.record.position());
            }
        }
        if !extras.property_sets.is_empty() {
            extras.quantity_sets = named(quantity_sets, QUANTITY_SET);
        }
        let groups = members(catalog, &extras.quantity_sets, layout::ELEMENT_QUANTITIES, notes);
        for carrier in properties.iter().chain(&groups) {
            if let Err(cause) = extras.take(catalog, carrier) {
                notes.add(Code::BadRecord, carrier.record.line(), || {
                    let record = carrier.record;
                    format!("record {record} of {PROPERTY_SET} is not used: {cause}")
                });
            }
        }
        Ok(extras)
    }

    fn take<'a>(&mut self, catalog: &'a Catalog<'a>, carrier: &Fields<'a>) -> Result<(), String> {
        let name = carrier.label(layout::PROPERTY_NAME);
        let target = match carrier.record.name() {
            "IFCPROPERTYREFERENCEVALUE" => carrier.target(layout::PROPERTY_TARGET, Wanted::Value),
            "IFCPHYSICALCOMPLEXQUANTITY" => {
                let first = carrier.targets(layout::COMPLEX_PARTS, Wanted::Quantity).next();
                first.ok_or("it names no quantity")?
            }
            _ => {
                if name == ESTIMATE_PROPERTY {
                    self.estimate = Some(parse(carrier, layout::PROPERTY_VALUE)?);
                } else if let Some(id) = name.strip_prefix(ITEM_PROPERTY) {
                    self.items.insert(id.to_owned(), parse(carrier, layout::PROPERTY_VALUE)?);
                }
                return Ok(());
            }
        };
        let target = target.map_err(|fault| fault.cause().to_owned())?;
        let mut stored: Stored<RecordExtra> = parse(carrier, layout::PROPERTY_DESCRIPTION)?;
        stored.extra.key.take_if(|key| !self.keys.insert(key.clone()));
        match follow(catalog, target, &stored.extra.written) {
            Ok(base) => self.bases.extend(base.map(|base| (target.position(), base))),
            Err(Changed) => {
                self.overridden.push((target.position(), meaning(&stored.extra)));
                stored.extra = RecordExtra { key: stored.extra.key, ..RecordExtra::default() };
            }
        }
        self.records.insert(target.position(), stored);
        Ok(())
    }
}

fn named<'a>(sets: impl Iterator<Item = Record<'a>>, name: &str) -> Vec<Position> {
    let finder = memmem::Finder::new(name);
    let likely = sets.filter(|set| finder.find(set.raw()).is_some());
    let is_ours = |set: &Record<'_>| {
        set.salvage().0.get(layout::ROOT_NAME.0).text().is_ok_and(|found| found == name)
    };
    likely.filter(is_ours).map(Record::position).collect()
}

fn members<'a>(
    catalog: &'a Catalog<'a>,
    sets: &[Position],
    list: Field,
    notes: &mut Notes,
) -> Vec<Fields<'a>> {
    let (open, mut members) = (|record| Fields::salvage(catalog, record, &(0..=9)), Vec::new());
    for set in sets.iter().map(|&position| catalog.file.at(position)) {
        let (fields, mut damage) = open(set);
        for id in fields.ids(list) {
            match id.ok().and_then(|id| catalog.file.get(id)) {
                Some(member) => members.push(open(member).0),
                None => damage = Some(fields.bad(list, "one of them is not in the file")),
            }
        }
        if let Some(damage) = damage {
            notes.add(Code::BadRecord, set.line(), || {
                format!("formulas or settings may be lost: {}", damage.cause())
            });
        }
    }
    members
}

fn check_version(property: &Fields<'_>) -> Result<(), ReadError> {
    if property.number(layout::PROPERTY_VALUE).is_ok_and(|version| version <= VERSION.into()) {
        return Ok(());
    }
    let version: String = property.label(layout::PROPERTY_VALUE).chars().take(40).collect();
    let version = property.number(layout::PROPERTY_VALUE).map_or(version, |it| it.to_string());
    let cause = format!(
        "the property set {PROPERTY_SET} is of version {version}, and this release reads up to \
         version {VERSION}"
    );
    Err(ReadError::new(cause)
        .at_line(property.record.line())
        .with_hint("open the file with a newer release of costgraph"))
}

fn parse<T: DeserializeOwned>(carrier: &Fields<'_>, field: Field) -> Result<Stored<T>, String> {
    let extra = serde_json::from_str(&carrier.label(field)).map_err(|error| error.to_string())?;
    Ok(Stored { carrier: carrier.record.position(), extra })
}

/// What a record stood for, for a warning.
fn meaning(extra: &RecordExtra) -> String {
    match extra {
        RecordExtra { formula: Some(formula), .. } => format!("the formula \"{formula}\""),
        RecordExtra { modifiers: Some(_), .. } => "its modifiers".to_owned(),
        _ => "the amount that was worked out".to_owned(),
    }
}

struct Changed;

/// Walks the records from `top` beside the words that were written, and gives the base among them.
fn follow<'a>(
    catalog: &'a Catalog<'a>,
    top: Record<'a>,
    written: &str,
) -> Result<Option<Position>, Changed> {
    let (layout, mut pending, mut base) = (&catalog.layout.value, vec![top], None);
    for word in written.split_whitespace() {
        let record = pending.pop().ok_or(Changed)?;
        if word == BASE {
            base = Some(record.position()).filter(|&base| base != top.position());
            continue;
        }
        let is_value = catalog.entity(record) == Entity::Value;
        let count = if is_value { &catalog.value_layout(record).count } else { &QUANTITY.count };
        let fields = Fields::of(catalog, record, count).or(Err(Changed))?;
        let (mut operator, mut operands) = (None, Vec::new());
        if is_value && let Some(word) = fields.word(layout.operator).or(Err(Changed))? {
            let listed = fields.targets(layout.components, Wanted::Value);
            operands = listed.collect::<Result<_, _>>().or(Err(Changed))?;
            operator = (!operands.is_empty()).then(|| format!("{word}/{}", operands.len()));
        }
        let is_same = match operator {
            Some(operator) => operator == word,
            None if word == ALL_CATEGORIES => is_value && fields.label(layout.category) == word,
            None => {
                let field = if is_value { layout.amount } else { QUANTITY.amount };
                is_near(amount(catalog, &fields, field), number::parse(word).ok())
            }
        };
        if !is_same {
            return Err(Changed);
        }
        pending.extend(operands.into_iter().rev());
    }
    Ok(base)
}

fn amount<'a>(catalog: &'a Catalog<'a>, fields: &Fields<'a>, field: Field) -> Option<Decimal> {
    if fields.get(field).reference().is_err() {
        return fields.get(field).untyped().number().ok();
    }
    let measure =
        Fields::of(catalog, fields.target(field, Wanted::Measure).ok()?, &layout::MEASURE);
    measure.ok()?.number(layout::MEASURE_AMOUNT).ok()
}

/// A program that merely saves a file passes its numbers through floats, and keeps 15 digits.
fn is_near(found: Option<Decimal>, written: Option<Decimal>) -> bool {
    let (Some(found), Some(written)) = (found, written) else { return found == written };
    let slack = written.abs().checked_mul(Decimal::new(1, 14));
    found.checked_sub(written).is_some_and(|difference| Some(difference.abs()) <= slack)
}
