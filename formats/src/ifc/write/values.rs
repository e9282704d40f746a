//! Writes values, into their old records where they have some.

use std::collections::VecDeque;
use std::hash::Hash;

use costgraph_model::{Date, Decimal, SharedValueId, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Writer;
use super::lowering::{Listed, Plain, Setting};
use crate::CacheOwner;
use crate::ifc::catalog::Entity;
use crate::ifc::fields::{Fields, Wanted};
use crate::ifc::layout;
use crate::ifc::older::impacts;
use crate::ifc::older::layouts::IMPACT;
use crate::ifc::units::Meaning;
use crate::ifc::values::is_ratio;
use crate::step::{Datum, Record, Slot, references};

pub(super) type RecordIds = SmallVec<[u64; 2]>;

/// How a list of values is written.
#[derive(Clone, Copy, Default)]
pub(super) struct Manner {
    /// The values were edited, so a record that a resource lists too must be left to it.
    pub is_edited: bool,
    /// Records without a cached amount get one.
    pub adds_caches: bool,
}

/// Gives each new entry the old one that is most like it: by all of a key, by its first part, or
/// else the next that is left.
pub(super) fn pair_up<L: Hash + Eq + Clone, T>(
    new: &[Option<(L, Option<Decimal>)>],
    old: Vec<((L, Option<Decimal>), T)>,
) -> Vec<Option<T>> {
    let mut paired: Vec<Option<T>> = new.iter().map(|_| None).collect();
    let mut old: Vec<_> = old.into_iter().map(|(key, entry)| (key, Some(entry))).collect();
    for strictness in [2, 1, 0] {
        let blur = |(label, amount): &(L, Option<Decimal>)| {
            ((strictness > 0).then(|| label.clone()), amount.filter(|_| strictness > 1))
        };
        let mut free = FxHashMap::<_, VecDeque<usize>>::default();
        for (index, (key, _)) in old.iter().enumerate().filter(|(_, it)| it.1.is_some()) {
            free.entry(blur(key)).or_default().push_back(index);
        }
        for (key, slot) in new.iter().zip(&mut paired).filter(|(_, slot)| slot.is_none()) {
            let index = key.as_ref().and_then(|key| free.get_mut(&blur(key))?.pop_front());
            *slot = index.and_then(|index| old[index].1.take());
        }
    }
    paired
}

impl<'a> Writer<'a> {
    /// Writes `values` in place of the `old` records, and gives the numbers to list.
    pub(super) fn put_values(
        &mut self,
        values: Vec<Listed<'a>>,
        old: &[u64],
        manner: Manner,
    ) -> RecordIds {
        let mut records = self.records_for(&values, old, manner).into_iter();
        let put = |value| match (value, records.next().flatten()) {
            (Listed::Shared(id), _) => id,
            (Listed::Own(plain), old) => {
                let id = old.as_ref().map_or_else(|| self.out.reserve(), |old| old.record.id());
                self.put_value(id, plain, old, manner);
                id
            }
        };
        values.into_iter().map(put).collect()
    }

    fn records_for(
        &mut self,
        values: &[Listed<'a>],
        old: &[u64],
        manner: Manner,
    ) -> Vec<Option<Fields<'a>>> {
        if old.is_empty() {
            return Vec::new();
        }
        let layout = &self.catalog.layout.value;
        let mut reusable = Vec::new();
        for &id in old {
            if let Some(fields) = self.sound_value(id)
                && self.catalog.entity(fields.record) == Entity::Value
                && fields.word(layout.operator).is_ok()
                && self.is_reusable(fields.record, manner.is_edited)
            {
                let labels = [layout.name, layout.category].map(|it| fields.label(it).into_owned());
                reusable
                    .push(((labels, fields.get(layout.amount).untyped().number().ok()), fields));
            }
        }
        let keys = values.iter().map(|value| {
            let Listed::Own(plain) = value else { return None };
            let labels = [plain.name, plain.category.as_deref().unwrap_or_default()];
            Some((labels.map(str::to_owned), plain.amount))
        });
        let keys: Vec<_> = keys.collect();
        let is_impact = |at: usize| matches!(&values[at], Listed::Own(it) if it.measure.is_some());
        // A cost and an impact are different entities, so each kind is paired among itself.
        let (impacts, costs): (Vec<_>, Vec<_>) =
            reusable.into_iter().partition(|it| self.catalog.is_impact(it.1.record));
        let of_kind = |kind| {
            let keys = keys.iter().enumerate();
            Vec::from_iter(keys.map(|(at, key)| key.clone().filter(|_| is_impact(at) == kind)))
        };
        let paired = pair_up(&of_kind(false), costs).into_iter();
        paired.zip(pair_up(&of_kind(true), impacts)).map(|(cost, impact)| cost.or(impact)).collect()
    }

    fn sound_value(&self, id: u64) -> Option<Fields<'a>> {
        self.sound(id, &self.catalog.value_layout(self.catalog.file.get(id)?).count)
    }

    /// Whether a record that an item lists is that item's to change.
    pub(super) fn is_reusable(&mut self, record: Record<'_>, is_edited: bool) -> bool {
        if record.is_ambiguous() || self.source.is_shared(record.position()) {
            return false;
        }
        let (catalog, file) = (self.catalog, self.catalog.file);
        let lent = || {
            let kinds: Vec<_> = file.kind_names().map(|it| it.contains("RESOURCE")).collect();
            let resources = file.records().filter(|record| kinds[record.kind().index()]);
            let resources = resources.filter(|it| !it.name().ends_with("RELATIONSHIP"));
            // What an item lists beside a resource is a shared entry. Types of resource are not read.
            let resources = resources.filter(|&it| !catalog.entity(it).is_work());
            resources.flat_map(|resource| references(resource.raw())).collect()
        };
        !is_edited || !self.lent.get_or_insert_with(lent).contains(&record.id())
    }

    fn put_value(
        &mut self,
        id: u64,
        mut plain: Plain<'a>,
        old: Option<Fields<'a>>,
        manner: Manner,
    ) {
        let (keyword, layout) = match plain.measure {
            Some(_) => (impacts::KEYWORD, &IMPACT),
            None => ("IFCCOSTVALUE", &self.catalog.layout.value),
        };
        let old = old.filter(|it| self.catalog.is_impact(it.record) == plain.measure.is_some());
        let listed = old.iter().flat_map(|old| old.ids(layout.components).flatten());
        let listed: RecordIds = listed.collect();
        let components = self.put_values(std::mem::take(&mut plain.components), &listed, manner);
        let mut slots = SmallVec::<[Slot<'_>; 12]>::new();
        match &plain.measure {
            Some(measure) => slots.extend(self.impact_slots(&plain, measure, old.as_ref())),
            None => slots.extend([
                layout.amount.is(self.amount(&plain, old.as_ref(), manner)),
                layout.category.text(&plain.category),
            ]),
        }
        let basis = plain
            .basis()
            .map_or(Datum::Unset, |basis| Datum::Reference(self.basis_id(basis, old.as_ref())));
        let day = |day: Option<Date>| day.map_or(Datum::Unset, Datum::Day);
        slots.extend([
            layout.name.is(Datum::Text(plain.name)),
            layout.description.text(plain.terms.map_or(&None, |it| &it.description)),
            layout.basis.is(basis),
            layout.valid_from.is(day(plain.terms.and_then(|it| it.valid_from))),
            layout.valid_until.is(day(plain.terms.and_then(|it| it.valid_until))),
            layout.condition.text(plain.terms.map_or(&None, |it| &it.condition)),
            layout.operator.is(plain.operator.map_or(Datum::Unset, |it| Datum::Word(it.keyword()))),
            layout.components.is(Datum::References(&components)),
        ]);
        self.put(id, old.as_ref(), (keyword, &layout.count), &slots);
        self.attach_to_value(id, plain.extra.as_deref());
    }

    /// The AppliedValue of a record, spelt like the old one as far as that is right.
    fn amount(&mut self, plain: &Plain<'a>, old: Option<&Fields<'a>>, manner: Manner) -> Datum<'a> {
        let field = self.catalog.layout.value.amount;
        let written = old.map(|old| old.get(field));
        let stays_unset = plain.is_cache && !manner.adds_caches && plain.currency.is_none();
        let Some(amount) =
            plain.amount.filter(|_| !stays_unset || written.is_none_or(|it| !it.is_unset()))
        else {
            return Datum::Unset;
        };
        let measure = if plain.ratio { "IFCRATIOMEASURE" } else { "IFCMONETARYMEASURE" };
        if let Some((old, written)) = old.zip(written).filter(|it| it.1.reference().is_ok())
            && let Ok((stored, meaning)) = self.units.measure(self.catalog, old, field)
            && self.means(plain, &meaning)
        {
            let unit = old.target(field, Wanted::Measure).map(|it| it.salvage().0);
            return match unit.map(|it| it.get(layout::MEASURE_UNIT.0).reference()) {
                Ok(Ok(unit)) if stored != amount => {
                    Datum::Reference(self.add_measure(measure, amount, unit))
                }
                _ => Datum::Raw(written.raw()),
            };
        }
        if let Some(currency) = plain.currency {
            let unit = self.currency_id(currency);
            return Datum::Reference(self.add_measure("IFCMONETARYMEASURE", amount, unit));
        }
        let Some(written) = written else { return Datum::Measure(measure, amount) };
        let (name, digits) = written.typed().unwrap_or((b"", written));
        if is_ratio(name) == plain.ratio && digits.number() == Ok(amount) {
            return Datum::Raw(written.raw());
        }
        // Other measures hold only some numbers.
        let kept = ["IFCREAL", "IFCNUMERICMEASURE"].into_iter();
        let mut kept = kept.filter(|it| !plain.ratio && name.eq_ignore_ascii_case(it.as_bytes()));
        Datum::Measure(kept.next().unwrap_or(measure), amount)
    }

    /// Whether an amount in this unit is what `plain` has.
    fn means(&self, plain: &Plain<'_>, unit: &Meaning) -> bool {
        let currency = plain.currency.or(self.estimate.settings.currency.as_ref());
        match unit {
            Meaning::Currency(code) => !plain.ratio && Some(code) == currency,
            Meaning::Unit(_) => plain.ratio && plain.currency.is_none(),
        }
    }

    /// The record of the shared value that `value` stands for, through any that only pass it on.
    pub(super) fn shared_value_id(&mut self, value: &Value) -> Option<u64> {
        self.estimate.value_behind(value).map(|id| self.record_of_shared_value(id))
    }

    fn record_of_shared_value(&mut self, id: SharedValueId) -> u64 {
        match self.source.shared_value(id) {
            Some(record) => record.id(),
            None => *self.ids.values.entry(id).or_insert_with(|| self.out.reserve()),
        }
    }

    pub(super) fn write_shared_values(&mut self) {
        self.name_values_in_aside();
        for (id, shared) in self.estimate.shared_values.iter() {
            let is_named = self.ids.named_values.contains(&id);
            let old = self.source.shared_value(id);
            let is_edited = old.is_none() || self.baseline.shared_values.contains_key(&id);
            let is_due = is_named || (self.reached)(CacheOwner::Value(id));
            if !is_edited && (!is_due || is_damaged(&shared.content)) {
                continue;
            }
            let content = Some(&shared.content).filter(|it| self.has_unsaid_measure(it));
            let content = content.or_else(|| self.estimate.resolve_value(&shared.content));
            let Some(content) = content else { continue };
            let record = self.record_of_shared_value(id);
            let mut plain = self.lower(content, Setting::Shared);
            if is_named || self.needs_key(&shared.key, old) {
                plain.extra().key = Some(shared.key.clone());
            }
            let old = self.sound_value(record);
            self.put_value(record, plain, old, Manner { is_edited, adds_caches: false });
        }
    }

    /// Whether a shared entry's key is more than the number of its record.
    pub(super) fn needs_key(&self, key: &str, old: Option<Record<'_>>) -> bool {
        old.is_none_or(|old| {
            let stored = self.extras.of(old.position());
            stored.is_some_and(|it| it.key.is_some()) || key != format!("#{}", old.id())
        })
    }
}

/// Whether part of a value could not be read. Until it is edited, its records stay as they are.
pub(super) fn is_damaged(value: &Value) -> bool {
    value.walk().any(|(_, inner)| inner.terms().fault.is_some())
}
