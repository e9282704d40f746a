//! The relationships that give objects their values, and values their components.

use rustc_hash::FxHashMap;

use crate::ifc::fields::Fields;
use crate::ifc::layout::{ASSOCIATES, ROOT_ID};
use crate::ifc::older::COMPONENTS;
use crate::ifc::write::Writer;
use crate::ifc::write::lowering::{Listed, Plain};
use crate::ifc::write::values::{Manner, RecordIds};
use crate::step::{Datum, Record};

impl<'a> Writer<'a> {
    /// Notes that `object` is to have these values and no others.
    pub(super) fn associate(&mut self, object: u64, values: &[u64]) {
        self.older.associations.push((object, values.into()));
    }

    /// The values that the opened file associates with `object`.
    pub(super) fn associated(&self, object: Record<'_>) -> RecordIds {
        let listed = self.catalog.ties.listed(object, self.catalog.layout.item.values);
        listed.iter().flatten().copied().collect()
    }

    pub(super) fn put_formula(&mut self, total: u64, operator: Option<&str>, components: &[u64]) {
        let (file, [_, list, word]) = (self.catalog.file, COMPONENTS);
        let old = file.get(total).and_then(|it| self.catalog.ties.formula(it));
        let mut old = old.iter().flat_map(|it| &it.records).map(|&it| file.at(it));
        if let Some(operator) = operator.filter(|_| !components.is_empty()) {
            let (components, operator) = (Datum::References(components), Datum::Word(operator));
            match old.next() {
                Some(first) => self.out.update(first, &[list.is(components), word.is(operator)]),
                None => {
                    let data =
                        [Datum::Reference(total), components, operator, Datum::Unset, Datum::Unset];
                    self.out.add("IFCAPPLIEDVALUERELATIONSHIP", &data);
                }
            }
        }
        old.for_each(|spare| self.out.remove(spare));
    }

    /// Call once all items are written.
    pub(in crate::ifc::write) fn write_associations(&mut self) {
        if !self.is_ifc2x3() {
            return;
        }
        self.write_derived();
        self.write_stored_totals();
        let associations = std::mem::take(&mut self.older.associations);
        let mut lacking: FxHashMap<u64, &[u64]> =
            associations.iter().map(|(object, values)| (*object, &values[..])).collect();
        self.prune_associations(&mut lacking);
        for (object, _) in &associations {
            for &value in lacking.remove(object).unwrap_or_default() {
                let id = self.out.reserve();
                let (global_id, objects) = (self.new_global_id(id), [*object]);
                let slots = [
                    ROOT_ID.is(Datum::Text(&global_id)),
                    ASSOCIATES.related.is(Datum::References(&objects)),
                    ASSOCIATES.relating.is(Datum::Reference(value)),
                ];
                self.put(id, None, ("IFCRELASSOCIATESAPPLIEDVALUE", &ASSOCIATES.count), &slots);
            }
        }
    }

    /// Keeps the old associations that give each object the start of its list, in order.
    fn prune_associations(&mut self, lacking: &mut FxHashMap<u64, &[u64]>) {
        let (catalog, gone) = (self.catalog, self.gone());
        for record in catalog.ties.associations.iter().map(|&it| catalog.file.at(it)) {
            let Ok(fields) = Fields::of(catalog, record, &ASSOCIATES.count) else { continue };
            let objects = fields.ids(ASSOCIATES.related).collect::<Result<Vec<_>, _>>();
            let (Ok(mut objects), Ok(value)) =
                (objects, fields.get(ASSOCIATES.relating).reference())
            else {
                continue;
            };
            let before = objects.len();
            objects.retain(|object| match lacking.get_mut(object) {
                Some(rest) => rest.first() == Some(&value) && rest.split_off_first().is_some(),
                None => !gone.contains(object),
            });
            match objects.len() {
                left if left == before => {}
                0 => self.out.remove(record),
                _ => self.out.update(record, &[ASSOCIATES.related.is(Datum::References(&objects))]),
            }
        }
    }

    /// Brings the totals that are associated with schedules up to date.
    fn write_stored_totals(&mut self) {
        let estimate = self.estimate;
        for (owner, stored) in &estimate.stored_totals {
            if let costgraph_model::Owner::Schedule(id) = *owner
                && let Some(record) = self.source.schedule(id)
                && estimate.schedules.get(id).is_some_and(|it| it.is_priced())
                && let Ok(total) = self.amounts.schedule_cost(id).total()
                && self.amounts.value(None, stored).is_some_and(|stored| stored != total)
            {
                let terms =
                    stored.terms().components.first().and_then(|it| estimate.resolve_value(it));
                let mut plain = Plain::default();
                (plain.terms, plain.amount) = (terms.map(|it| it.terms()), Some(total.normalize()));
                plain.name = plain.terms.and_then(|it| it.name.as_deref()).unwrap_or_default();
                plain.category = plain.terms.and_then(|it| it.category.clone());
                let old = self.associated(record);
                let mut ids = self.put_values(vec![Listed::Own(plain)], &old, Manner::default());
                let record_of = |id: &u64| self.catalog.file.get(*id);
                ids.extend(
                    old.into_iter()
                        .filter(|id| record_of(id).is_some_and(|it| self.catalog.is_impact(it))),
                );
                self.associate(record.id(), &ids);
            }
        }
    }

    /// The relationships that give `record` its components. They last as long as it does.
    pub(in crate::ifc::write) fn formulas_of(&self, record: Record<'_>) -> Vec<u64> {
        let records = self.catalog.ties.formula(record).into_iter().flat_map(|it| &it.records);
        records.map(|&it| self.catalog.file.at(it).id()).collect()
    }
}
