//! The schedule "Associated costs": a line for each object that IFC2X3 prices without a cost item.

use costgraph_model::building::Class;
use costgraph_model::{
    Code, Dimension, Estimate, Fault, IdSeed, Item, ItemId, Label, Quantity, Schedule, ScheduleId,
    ScheduleKind, Unit,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Listed;
use super::impacts::measure_of;
use crate::ifc::catalog::{Catalog, Entity};
use crate::ifc::fields::{Fields, Wanted};
use crate::ifc::items::Decoder;
use crate::ifc::layout::{self, DEFINES, QUANTITY, ROOT_ID, ROOT_NAME};
use crate::ifc::notes::Notes;
use crate::ifc::quantities::QuantityReader;
use crate::ifc::units::{Meaning, Units};
use crate::ifc::values::ValueReader;
use crate::step::{Position, Record};

const TITLE: &str = "Associated costs";

/// The derived schedule, and the object that each of its lines stands for.
#[derive(Debug, Default)]
pub(in crate::ifc) struct Derived {
    pub schedule: Option<ScheduleId>,
    /// In the order of the ids, and so of the objects.
    pub lines: Vec<(ItemId, Position)>,
    /// By line: the type of its object.
    pub types: std::collections::BTreeMap<ItemId, Position>,
}

impl Derived {
    pub fn object(&self, line: ItemId) -> Option<Position> {
        self.lines.binary_search_by_key(&line, |it| it.0).ok().map(|at| self.lines[at].1)
    }

    /// Whether a line has all the values of its object.
    pub fn is_only_line(&self, line: ItemId) -> bool {
        self.object(line).is_some_and(|object| {
            let first = self.lines.partition_point(|it| it.1 < object);
            self.lines.get(first + 1).is_none_or(|next| next.1 != object)
        })
    }
}

/// Those of an object's values that are quoted per one kind of unit.
pub(super) struct Line<'a> {
    object: Record<'a>,
    of_type: Option<Record<'a>>,
    values: Vec<Listed<'a>>,
    per: Per,
    /// The object's quantity of that kind.
    quantity: Option<Record<'a>>,
    overrules_type: bool,
}

#[derive(Clone)]
enum Per {
    Piece,
    /// The basis is an amount of money.
    Sum,
    Measure(Unit),
    /// Only the value's components have this basis.
    Unsaid(Unit),
}

impl Per {
    fn agrees(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Measure(one), Self::Measure(other)) => one.dimension == other.dimension,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

pub(super) fn values_of<'a>(catalog: &'a Catalog<'a>, holder: Record<'a>) -> Vec<Listed<'a>> {
    let (fields, _) = Fields::salvage(catalog, holder, &(0..=usize::MAX));
    fields.targets(catalog.layout.item.values, Wanted::Value).collect()
}

/// Finds the lines, and adds to `uses` the values and quantities that they list.
pub(super) fn lines<'a>(
    catalog: &'a Catalog<'a>,
    units: &Units,
    uses: &mut Vec<Position>,
    notes: &mut Notes,
) -> Vec<Line<'a>> {
    let (file, ties) = (catalog.file, &catalog.ties);
    let holders = ties.values.keys().map(|&position| file.at(position));
    let is_cost = |it: &Record<'_>| matches!(catalog.entity(*it), Entity::Item | Entity::Schedule);
    let mut holders: Vec<_> = holders.filter(|it| !is_cost(it)).collect();
    if holders.is_empty() {
        return Vec::new();
    }
    holders.sort_unstable_by_key(|it| it.position());
    let is_priced = |it: Record<'_>| ties.values.contains_key(&it.position());
    let definitions = Definitions::read(catalog, notes);
    let types: FxHashSet<_> = definitions.types.values().map(|it| it.position()).collect();
    let inheriting = definitions.types.iter().filter(|(_, of_type)| is_priced(**of_type));
    let mut objects: Vec<Position> = inheriting.map(|(&object, _)| object).collect();
    for holder in holders {
        let is_type = types.contains(&holder.position())
            || Class::named(holder.name()).is_some_and(Class::is_type);
        let is_set = matches!(holder.name(), "IFCPROPERTYSET" | "IFCELEMENTQUANTITY");
        for value in values_of(catalog, holder).into_iter().flatten() {
            uses.extend(std::iter::repeat_n(value.position(), 1 + usize::from(is_type)));
        }
        if is_set {
            notes.add(Code::BadRecord, holder.line(), || {
                format!("the cost of the property set {holder} counts in no total")
            });
        }
        objects.extend((!is_type && !is_set).then_some(holder.position()));
    }
    objects.sort_unstable();
    objects.dedup();
    let lines = objects.into_iter().flat_map(|it| definitions.lines(catalog, units, file.at(it)));
    let lines: Vec<_> = lines.collect();
    uses.extend(lines.iter().filter_map(|line| Some(line.quantity?.position())));
    lines
}

/// Each object's type and quantity sets.
#[derive(Default)]
struct Definitions<'a> {
    types: FxHashMap<Position, Record<'a>>,
    quantity_sets: FxHashMap<Position, Vec<Record<'a>>>,
}

impl<'a> Definitions<'a> {
    fn read(catalog: &'a Catalog<'a>, notes: &mut Notes) -> Self {
        let (file, mut found) = (catalog.file, Self::default());
        let kinds: Vec<_> = file.kind_names().map(|it| it.starts_with("IFCRELDEFINESBY")).collect();
        for record in file.records().filter(|record| kinds[record.kind().index()]) {
            let (fields, damage) = Fields::salvage(catalog, record, &DEFINES.count);
            let head = fields.get(DEFINES.relating).reference().ok().and_then(|id| file.get(id));
            let objects = fields.ids(DEFINES.related).map(|id| file.get(id.ok()?));
            let objects: Vec<_> = objects.map(|it| it.map(Record::position)).collect();
            let is_typing = record.name() == "IFCRELDEFINESBYTYPE";
            if is_typing && (damage.is_some() || head.is_none() || objects.contains(&None)) {
                notes.add(Code::BadRecord, record.line(), || {
                    format!("record {record} is damaged, so a type's cost may be missing from \"{TITLE}\"")
                });
            }
            let Some(head) = head else { continue };
            for object in objects.into_iter().flatten() {
                if is_typing {
                    found.types.entry(object).or_insert(head);
                } else if catalog.entity(head) == Entity::ElementQuantity {
                    found.quantity_sets.entry(object).or_default().push(head);
                }
            }
        }
        found
    }

    fn lines(&self, catalog: &'a Catalog<'a>, units: &Units, object: Record<'a>) -> Vec<Line<'a>> {
        let of_type = self.types.get(&object.position()).copied();
        let inherited = of_type.map(|it| values_of(catalog, it)).unwrap_or_default();
        let own = values_of(catalog, object);
        let measure = |it: &Listed<'a>| measure_of(catalog, units, *it.as_ref().ok()?);
        let own_measures: FxHashSet<_> = own.iter().map(measure).collect();
        let (overruled, mut values): (Vec<_>, Vec<_>) =
            inherited.into_iter().partition(|it| own_measures.contains(&measure(it)));
        let mut overrules_type = !overruled.is_empty();
        values.extend(own);
        // The first line takes the object's id, so an impact must not come before the price.
        values.sort_by_key(|it| measure(it).is_some());
        let mut lines = Vec::<Line<'a>>::new();
        for value in values {
            let per = value.as_ref().ok().and_then(|&it| per(catalog, units, it));
            let per = per.unwrap_or(Per::Piece);
            if let Some(line) = lines.iter_mut().find(|line| line.per.agrees(&per)) {
                line.values.push(value);
                continue;
            }
            let quantity = match &per {
                Per::Measure(unit) => self.quantity(catalog, object, unit.dimension),
                _ => None,
            };
            let (values, overrules_type) = (vec![value], std::mem::take(&mut overrules_type));
            lines.push(Line { object, of_type, values, per, quantity, overrules_type });
        }
        lines
    }

    fn quantity(
        &self,
        catalog: &'a Catalog<'a>,
        object: Record<'a>,
        dimension: Dimension,
    ) -> Option<Record<'a>> {
        let mut found = Vec::new();
        for &set in self.quantity_sets.get(&object.position())? {
            let (set, _) = Fields::salvage(catalog, set, &layout::QUANTITY_GROUP);
            let all = set.targets(layout::ELEMENT_QUANTITIES, Wanted::Quantity).flatten();
            found.extend(all.filter(|&it| catalog.entity(it) == Entity::Quantity(dimension)));
        }
        let name = |it| Fields::salvage(catalog, it, &QUANTITY.count).0.label(QUANTITY.name);
        let called = |wanted| found.iter().rfind(|&&it| name(it).eq_ignore_ascii_case(wanted));
        names(dimension).iter().copied().find_map(called).copied()
    }
}

/// The quantities that a price is taken to be for, best first. A width or a footprint never is.
fn names(dimension: Dimension) -> &'static [&'static str] {
    match dimension {
        Dimension::Length => &["Length", "NominalLength"],
        Dimension::Area => &[
            "NetSideArea",
            "NetArea",
            "NetFloorArea",
            "Area",
            "GrossSideArea",
            "GrossArea",
            "GrossFloorArea",
        ],
        Dimension::Volume => &["NetVolume", "Volume", "GrossVolume"],
        Dimension::Mass => &["NetWeight", "Weight", "GrossWeight"],
        _ => &["Duration"],
    }
}

fn per<'a>(catalog: &'a Catalog<'a>, units: &Units, value: Record<'a>) -> Option<Per> {
    let layout = &catalog.layout.value;
    let basis = |value| {
        let fields = Fields::of(catalog, value, &catalog.value_layout(value).count).ok()?;
        if super::basis_repeats_amount(catalog, units, &fields) {
            return None;
        }
        Some(match units.measure(catalog, &fields, layout.basis).ok()?.1 {
            Meaning::Currency(_) => Per::Sum,
            Meaning::Unit(unit) if unit.dimension == Dimension::Count => Per::Piece,
            Meaning::Unit(unit) => Per::Measure(unit),
        })
    };
    basis(value).or_else(|| {
        let fields = Fields::of(catalog, value, &catalog.value_layout(value).count).ok()?;
        let mut components = fields.targets(layout.components, Wanted::Value).flatten();
        components.find_map(|component| match basis(component)? {
            Per::Measure(unit) => Some(Per::Unsaid(unit)),
            _ => None,
        })
    })
}

impl<'a> Line<'a> {
    fn quantity(&self, reader: &mut QuantityReader<'a>) -> Option<Quantity> {
        let (unit, cause) = match (&self.per, self.quantity) {
            (_, Some(record)) => return Some(reader.listed(Ok(record))),
            (Per::Piece, _) => return Some(Quantity::of(1, Unit::default())),
            (Per::Sum, _) => return None,
            (Per::Measure(unit), _) => {
                (unit, format!("the model gives it no {}", names(unit.dimension).join(" or ")))
            }
            (Per::Unsaid(unit), _) => (unit, "only the price's components say so".to_owned()),
        };
        let cause = format!("it is priced per {}, but {cause}; set its quantity", unit.symbol);
        let fault = Fault::new(Code::UnitMismatch, cause);
        Some(Quantity::of(0, unit.clone()).with(|terms| terms.fault = Some(fault)))
    }
}

pub(super) fn add_schedule<'a>(
    lines: Vec<Line<'a>>,
    decoder: &'a Decoder<'a>,
    estimate: &mut Estimate,
    notes: &mut Notes,
) -> Derived {
    if lines.is_empty() {
        return Derived::default();
    }
    let open = |record| Fields::salvage(decoder.catalog, record, &(0..=usize::MAX)).0;
    let mut taken: FxHashSet<String> =
        estimate.items.iter().map(|(_, item)| item.label.id().to_owned()).collect();
    taken.extend(estimate.schedules.iter().filter_map(|(_, it)| Some(it.id.as_ref()?.to_string())));
    // Derived from the object's own, so that every save of the file gives the same ids.
    let mut unique = |mut id: String| {
        while id.is_empty() || !taken.insert(id.clone()) {
            id = IdSeed::of(id.as_bytes()).fork(taken.len() as u128).id(0).into();
        }
        id
    };
    let mut schedule = Schedule::new(TITLE, ScheduleKind::Estimate);
    let first = open(lines[0].object).label(ROOT_ID);
    schedule.id = Some(unique(IdSeed::of(first.as_bytes()).fork(3).id(0).into()).into());
    let schedule = estimate.add_schedule(schedule);

    let mut derived = Derived { schedule: Some(schedule), ..Derived::default() };
    let (mut values, mut quantities) = (ValueReader::new(decoder), QuantityReader::new(decoder));
    for line in lines {
        let (object, of_type) = (open(line.object), line.of_type.map(open));
        let class = Class::named(line.object.name()).map_or(line.object.name(), |it| it.name());
        let name = of_type.map(|it| it.label(ROOT_NAME)).filter(|it| !it.is_empty());
        let is_further = derived.lines.last().is_some_and(|it| it.1 == line.object.position());
        let mut id = object.label(ROOT_ID).into_owned();
        if is_further {
            let earlier = derived.lines.last().map(|it| estimate.global_id(it.0));
            id = IdSeed::of(earlier.unwrap_or_default().as_bytes()).fork(4).id(0).into();
        }
        let (code, name) = (object.label(ROOT_NAME), name.unwrap_or(class.into()));
        let mut item = Item::new(Label::new(&unique(id), &code, &name));
        item.quantities = line.quantity(&mut quantities).into_iter().collect();
        item.values = line.values.into_iter().map(|it| values.listed(it)).collect();
        let item = estimate.add_item(schedule, item);
        derived.lines.push((item, line.object.position()));
        derived.types.extend(line.of_type.map(|it| (item, it.position())));
        if line.overrules_type {
            let cause = "it has a cost of its own, which is used in place of its type's";
            notes.add_on_item(Code::OwnCostWins, item, || (Some(line.object.line()), cause.into()));
        }
    }
    derived
}
