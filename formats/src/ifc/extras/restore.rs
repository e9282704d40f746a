//! Puts what our property sets hold back into the estimate.

use costgraph_model::{
    Change, Code, Estimate, Expr, Id, ItemId, Label, MarkupKind, Owner, Parameter, Place, Quantity,
    Scenario, ScheduleKind, Text, Value,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Added, BASE, EstimateExtra, Extras, ItemExtra, RecordExtra};
use crate::ifc::catalog::Catalog;
use crate::ifc::fields::{Fields, Wanted};
use crate::ifc::notes::Notes;
use crate::ifc::quantities::for_each_part;
use crate::step::{Position, Record};

impl RecordExtra {
    pub fn restore_value(&self, mut value: Value) -> Value {
        if let Some(whole) = &self.whole {
            return whole.clone();
        }
        // Our formula around a base has it as the first operand, or as the first of that.
        if let Some(depth) = self.written.split_whitespace().position(|word| word == BASE) {
            let base = (0..depth).try_fold(&value, |outer, _| match outer.expr(false) {
                Expr::Fold(_, operands) => operands.first(),
                _ => None,
            });
            let Some(base) = base.filter(|base| base.terms().shared.is_none()).cloned() else {
                // Others use it too. The formula as it was written has the same result.
                return value;
            };
            value.set_amount(base.amount());
            let (terms, base) = (value.terms_mut(), base.terms().clone());
            (terms.ratio, terms.currency, terms.fault) = (base.ratio, base.currency, base.fault);
            (terms.formula, terms.operator) = (base.formula, base.operator);
            terms.components = base.components;
        }
        let terms = value.terms_mut();
        if let Some(formula) = &self.formula {
            // Operands were made from the formula. Without an operator they are a breakdown.
            if std::mem::replace(&mut terms.operator, self.operator).is_some() {
                terms.components = Vec::new();
            }
            terms.formula = Some(formula.clone());
        }
        if let (Some(unit), Some(basis)) = (&self.unit, &mut terms.basis) {
            basis.unit = unit.clone();
        }
        terms.modifiers = self.modifiers.clone();
        terms.label_only = self.label_only || (terms.label_only && !self.sums);
        terms.fault = terms.fault.take().or_else(|| self.fault.clone());
        value
    }

    pub fn restore_quantity(&self, quantity: Quantity) -> Quantity {
        quantity.with(|terms| {
            terms.formula = self.formula.clone();
            terms.method = terms.method.take().or_else(|| self.method.clone());
            terms.live = self.live.clone();
            terms.unit = self.unit.as_ref().unwrap_or(&terms.unit).clone();
            terms.fault = terms.fault.take().or_else(|| self.fault.clone());
        })
    }
}

impl Extras {
    /// The records that are shared entries however many list them.
    pub fn keyed(&self) -> impl Iterator<Item = Position> {
        self.records.iter().filter(|(_, it)| it.extra.key.is_some()).map(|(&record, _)| record)
    }

    /// A shared record's key: the one that it was given, or else its number.
    pub fn key(&self, record: Record<'_>) -> Text {
        self.of(record.position()).and_then(|extra| extra.key.clone()).unwrap_or_else(|| {
            let mut key = format!("#{}", record.id());
            while self.keys.contains(key.as_str()) {
                key.push('+');
            }
            key.into()
        })
    }

    /// Takes out of an item's `values` those that were written for other programs alone.
    pub fn drop_added<E>(&self, values: &mut Vec<Result<Record<'_>, E>>) {
        let added = |value: &Result<Record<'_>, E>| self.added(value.as_ref().ok()?.position());
        values.retain(|value| added(value) != Some(Added::Rounding));
        // Beside a value of another program's they are part of what that program means.
        if values.iter().all(|value| added(value).is_some()) {
            values.clear();
        }
    }

    /// Call once all else is read.
    pub fn restore(&self, catalog: &Catalog<'_>, estimate: &mut Estimate, notes: &mut Notes) {
        if self.property_sets.is_empty() {
            return;
        }
        self.warn_of_overrides(catalog, notes);
        let found = |(id, stored): (&String, &'_ super::Stored<ItemExtra>)| {
            let link = stored.extra.link.as_ref().and_then(|rate| estimate.item_by_id(rate));
            Some((estimate.item_by_id(id)?, stored.extra.clone(), link))
        };
        let mut items: Vec<_> = self.items.iter().filter_map(found).collect();
        items.sort_unstable_by_key(|it| it.0);
        for (item, extra, link) in &items {
            restore_item(estimate, *item, extra, *link, notes);
        }
        if let Some(stored) = &self.estimate {
            restore_estimate(estimate, stored.extra.clone());
        }
        estimate.bind_all();
        // Last, since references go by the ids that the file has.
        for (item, extra, _) in items {
            if let (Some(id), Some(mut renamed)) = (extra.id, estimate.items.get(item).cloned()) {
                renamed.label = Label::new(&id, renamed.label.code(), renamed.label.name());
                estimate.apply(Change::ReplaceItem(item, renamed));
            }
        }
    }

    fn warn_of_overrides(&self, catalog: &Catalog<'_>, notes: &mut Notes) {
        if self.overridden.is_empty() {
            return;
        }
        let users = users(catalog, &self.bases, self.overridden.iter().map(|it| it.0).collect());
        for (position, meaning) in &self.overridden {
            let record = catalog.file.at(*position);
            let cause = || {
                format!("another program changed record {record}; it is used in place of {meaning}")
            };
            match users.get(position) {
                Some(&item) => {
                    notes.add_on_item(Code::Overridden, item, || (Some(record.line()), cause()));
                }
                None => notes.add(Code::Overridden, record.line(), cause),
            }
        }
    }
}

/// The first item that lists each of the `wanted` records.
fn users(
    catalog: &Catalog<'_>,
    bases: &FxHashMap<Position, Position>,
    wanted: FxHashSet<Position>,
) -> FxHashMap<Position, ItemId> {
    let mut users = FxHashMap::default();
    for (index, &position) in catalog.items.iter().enumerate() {
        let layout = catalog.item_layout(catalog.file.at(position));
        let (fields, _) = Fields::salvage(catalog, catalog.file.at(position), &layout.count);
        let mut listed = |record: Record<'_>| {
            let records = [record.position()].into_iter();
            let records = records.chain(bases.get(&record.position()).copied());
            for found in records.filter(|it| wanted.contains(it)) {
                users.entry(found).or_insert(ItemId::from_index(index));
            }
        };
        fields.targets(layout.values, Wanted::Value).flatten().for_each(&mut listed);
        for_each_part(catalog, &fields, layout.quantities, |part| _ = part.map(&mut listed));
    }
    users
}

fn restore_item(
    estimate: &mut Estimate,
    id: ItemId,
    extra: &ItemExtra,
    link: Option<ItemId>,
    notes: &mut Notes,
) {
    let Some(item) = estimate.items.get_mut(id) else { return };
    let mut markup = extra.markup.clone();
    let is_percentage = markup.as_ref().is_some_and(|it| it.kind == MarkupKind::Percent);
    let is_repriced = !item.values.is_empty()
        || item.link.is_some()
        || (is_percentage && !item.quantities.is_empty());
    if (is_percentage || extra.aside || extra.link.is_some()) && is_repriced {
        markup.iter_mut().for_each(|markup| markup.kind = MarkupKind::Value);
        let lost = match (is_percentage, extra.aside) {
            (true, _) => "percentage",
            (_, true) => "rate and quantity",
            _ => "rate link",
        };
        notes.add_on_item(Code::Overridden, id, || {
            let has_measures = !extra.measures.is_empty() && (is_percentage || extra.aside);
            let also = if has_measures { ", and its measures are left out" } else { "" };
            let cause = "another program priced it; that price is used in place of its";
            (None, format!("{cause} {lost}{also}"))
        });
    } else if is_percentage || extra.aside {
        (item.values, item.quantities) =
            (extra.values.clone().into(), extra.quantities.clone().into());
        item.link = link;
    } else {
        item.link = item.link.or(link);
    }
    // They would mean something else without the percentage or the quantity that was set aside.
    let are_void = is_repriced && (is_percentage || extra.aside);
    if !extra.measures.is_empty() && !are_void {
        item.values.update(|values| values.extend(extra.measures.iter().cloned()));
    }
    let lost_rate = (extra.link.is_some() && link.is_none() && !is_repriced).then(|| {
        costgraph_model::Fault::new(Code::MissingEntity, "its rate is no longer in the file")
    });
    let details = item.details_mut();
    (details.markup, details.rounding) = (markup, extra.rounding);
    details.description = details.description.take().or_else(|| extra.description.clone());
    details.fault = details.fault.take().or_else(|| extra.fault.clone()).or(lost_rate);
}

fn restore_estimate(estimate: &mut Estimate, extra: EstimateExtra) {
    let settings = &mut estimate.settings;
    settings.valuation_date = extra.valuation_date.or(settings.valuation_date);
    settings.units = extra.units.unwrap_or_else(|| std::mem::take(&mut settings.units));
    (settings.conditions_off, settings.rounding) = (extra.conditions_off, extra.rounding);
    let parameters = extra.parameters.into_iter();
    estimate.parameters = parameters.map(|(name, quantity)| Parameter { name, quantity }).collect();
    let scenarios = extra.scenarios.into_iter();
    *estimate.scenarios = scenarios.map(|(name, edits)| Scenario { name, edits }).collect();

    let ranks: FxHashMap<_, _> = extra.schedules.iter().map(|it| &it.global_id).zip(0..).collect();
    let mut order = Vec::new();
    for id in std::mem::take(&mut *estimate.schedule_order) {
        let Some(schedule) = estimate.schedules.get_mut(id) else { continue };
        let rank: Option<usize> = schedule.id.as_ref().and_then(|id| ranks.get(id).copied());
        if let Some(extra) = rank.map(|rank| &extra.schedules[rank]) {
            schedule.id = extra.id.clone().or(schedule.id.take());
            schedule.fault = schedule.fault.take().or_else(|| extra.fault.clone());
        }
        order.push((rank.unwrap_or(usize::MAX), id));
    }
    order.sort_unstable();
    *estimate.schedule_order = order.into_iter().map(|(_, id)| id).collect();

    for id in extra.unscheduled {
        if let Some(item) = estimate.item_by_id(&id)
            && let Some(Owner::Schedule(schedule)) = estimate.outline.owner(item)
            && estimate
                .schedules
                .get(schedule)
                .is_some_and(|it| it.kind == ScheduleKind::Unscheduled)
        {
            estimate.apply(Change::MoveItem(item, Place::last(schedule)));
        }
    }
}
