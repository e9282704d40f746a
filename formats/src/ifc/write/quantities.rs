//! Writes quantities, into their old records where they have some.

use costgraph_model::{Code, Decimal, Dimension, Fault, Quantity, SharedQuantityId, Text, Unit};

use super::Writer;
use super::values::{RecordIds, pair_up};
use crate::CacheOwner;
use crate::ifc::catalog::Entity;
use crate::ifc::extras::RecordExtra;
use crate::ifc::fields::Fields;
use crate::ifc::layout::QUANTITY;
use crate::ifc::quantities::for_each_part;
use crate::step::{Datum, Record};

const COUNT: &str = "IFCQUANTITYCOUNT";
const NUMBER: &str = "IFCQUANTITYNUMBER";

impl<'a> Writer<'a> {
    /// Writes an item's quantities. Gives the numbers to list, unless the `old` list says the same.
    pub(super) fn put_quantities(
        &mut self,
        quantities: &'a [Quantity],
        old: Option<&Fields<'a>>,
        is_edited: bool,
    ) -> Option<RecordIds> {
        let (mut parts, mut records) = (Vec::new(), Vec::new());
        if let Some(old) = old {
            let field = self.catalog.item_layout(old.record).quantities;
            for_each_part(self.catalog, old, field, |part| parts.push(part.ok()));
            records = self.records_for_quantities(quantities, &parts, is_edited);
        }
        let mut records = records.into_iter();
        let put = |quantity: &'a Quantity| {
            let old = records.next().flatten();
            self.shared_quantity_id(quantity).unwrap_or_else(|| {
                let id = old.map_or_else(|| self.out.reserve(), Record::id);
                self.put_quantity(id, quantity, None);
                id
            })
        };
        let ids: RecordIds = quantities.iter().map(put).collect();
        let is_same = parts.iter().map(|it| it.map(Record::id)).eq(ids.iter().copied().map(Some));
        (!is_same).then_some(ids)
    }

    fn records_for_quantities(
        &mut self,
        quantities: &[Quantity],
        parts: &[Option<Record<'a>>],
        is_edited: bool,
    ) -> Vec<Option<Record<'a>>> {
        let mut reusable = Vec::new();
        for &part in parts.iter().flatten() {
            if let Some(fields) = self.sound(part.id(), &QUANTITY.count)
                && self.is_reusable(part, is_edited)
            {
                let name = Text::non_empty(&fields.label(QUANTITY.name));
                reusable.push(((name, fields.number(QUANTITY.amount).ok()), part));
            }
        }
        let keys = quantities.iter().map(|quantity| {
            let terms = quantity.terms();
            terms.shared.is_none().then(|| (terms.name.clone(), quantity.amount()))
        });
        pair_up(&keys.collect::<Vec<_>>(), reusable)
    }

    fn put_quantity(&mut self, id: u64, quantity: &Quantity, key: Option<Text>) {
        let terms = quantity.terms();
        let is_typed = terms.formula.is_none() && terms.fault.is_none() && terms.shared.is_none();
        let known = if is_typed { quantity.amount() } else { self.amounts.quantity(quantity) };
        let amount = known.unwrap_or_default();
        let old = self.sound(id, &QUANTITY.count);
        let kept = old.as_ref().filter(|old| self.unit_of(old).as_ref() == Some(&terms.unit));
        let kept = kept.filter(|old| {
            old.number(QUANTITY.amount) == Ok(amount) || self.may_hold(old.record.name(), amount)
        });
        let (keyword, unit) = match kept {
            Some(old) => (old.record.name(), Datum::Raw(old.get(QUANTITY.unit).raw())),
            None => self.entity_for(&terms.unit, amount),
        };
        let is_whole = keyword == COUNT && self.has_plain_numbers();
        let slots = [
            QUANTITY.name.is(Datum::Required(terms.name.as_deref().unwrap_or_default())),
            QUANTITY.description.text(&terms.description),
            QUANTITY.unit.is(unit),
            QUANTITY.amount.is(if is_whole { Datum::Integer(amount) } else { Datum::Real(amount) }),
            QUANTITY.method.text(&terms.method),
        ];
        let same_entity = old.as_ref().filter(|old| old.record.name() == keyword);
        self.put(id, same_entity, (keyword, &QUANTITY.count), &slots);

        let mut extra = RecordExtra { key, ..RecordExtra::default() };
        extra.unit = (!self.can_say(&terms.unit)).then(|| terms.unit.clone());
        extra.live = terms.live.clone();
        extra.method = terms.method.clone().filter(|_| self.is_ifc2x3());
        extra.formula = terms.formula.as_ref().map(|formula| self.portable(formula));
        if known.is_none() && (terms.formula.is_none() || terms.fault.is_some()) {
            let absent = || Fault::new(Code::MissingEntity, "a quantity has no amount");
            extra.fault = Some(terms.fault.clone().unwrap_or_else(absent));
        }
        if extra.formula.is_some() || extra.fault.is_some() {
            extra.written = amount.normalize().to_string();
        }
        self.attach_to_quantity(id, &extra);
    }

    fn unit_of(&self, quantity: &Fields<'_>) -> Option<Unit> {
        match (quantity.get(QUANTITY.unit).optional(), self.catalog.entity(quantity.record)) {
            (None, Entity::Quantity(dimension)) => self.units.implied(dimension).ok(),
            _ => Some(self.units.named_by(quantity, QUANTITY.unit).ok()?.into_unit()),
        }
    }

    /// The entity for an amount of `unit`, and its Unit attribute.
    fn entity_for(&mut self, unit: &Unit, amount: Decimal) -> (&'static str, Datum<'static>) {
        let (keyword, dimension) = match unit.dimension {
            Dimension::Length => ("IFCQUANTITYLENGTH", unit.dimension),
            Dimension::Area => ("IFCQUANTITYAREA", unit.dimension),
            Dimension::Volume => ("IFCQUANTITYVOLUME", unit.dimension),
            Dimension::Mass => ("IFCQUANTITYWEIGHT", unit.dimension),
            Dimension::Time => ("IFCQUANTITYTIME", unit.dimension),
            _ => (COUNT, Dimension::Count),
        };
        let (keyword, dimension) = match self.may_hold(keyword, amount) {
            true => (keyword, dimension),
            false => (NUMBER, Dimension::Count),
        };
        let is_implied = self.is_implied(unit, dimension);
        (keyword, if is_implied { Datum::Unset } else { Datum::Reference(self.unit_id(unit)) })
    }

    /// Whether `keyword` is the best that the schema has for `amount`.
    fn may_hold(&self, keyword: &str, amount: Decimal) -> bool {
        let fits = amount >= Decimal::ZERO
            && (keyword != COUNT || (amount.is_integer() && amount <= i32::MAX.into()));
        fits || keyword == NUMBER || !self.has_plain_numbers()
    }

    /// Whether the schema has IfcQuantityNumber, which takes deductions and fractions of a piece.
    fn has_plain_numbers(&self) -> bool {
        let name = self.source.schema().name();
        name.starts_with("IFC4X3") && !name.starts_with("IFC4X3_RC")
    }

    /// The record of the shared quantity that `quantity` stands for, if it stands for one.
    fn shared_quantity_id(&mut self, quantity: &Quantity) -> Option<u64> {
        self.estimate.quantity_behind(quantity).map(|id| self.record_of_shared_quantity(id))
    }

    fn record_of_shared_quantity(&mut self, id: SharedQuantityId) -> u64 {
        match self.source.shared_quantity(id) {
            Some(record) => record.id(),
            None => *self.ids.quantities.entry(id).or_insert_with(|| self.out.reserve()),
        }
    }

    pub(super) fn write_shared_quantities(&mut self) {
        for (id, shared) in self.estimate.shared_quantities.iter() {
            let is_named = self.ids.named_quantities.contains(&id);
            let old = self.source.shared_quantity(id);
            let is_edited = old.is_none() || self.baseline.shared_quantities.contains_key(&id);
            let has_moved = shared.content.terms().formula.is_some()
                && (self.reached)(CacheOwner::Quantity(id));
            if (is_edited || is_named || has_moved)
                && let Some(content) = self.estimate.resolve_quantity(&shared.content)
            {
                let record = self.record_of_shared_quantity(id);
                let key =
                    (is_named || self.needs_key(&shared.key, old)).then(|| shared.key.clone());
                self.put_quantity(record, content, key);
            }
        }
    }
}
