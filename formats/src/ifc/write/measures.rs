//! Keeps the measures other than money out of everything that other programs add up as money.
//!
//! IFC2X3 has a record for them. In later schemas they are in our property sets alone.

use costgraph_model::{Decimal, Estimate, Expr, Item, SharedValueId, Text, Unit, Value};
use rustc_hash::FxHashSet;

use super::Writer;
use super::lowering::Plain;
use crate::ifc::fields::{Fields, Wanted};
use crate::ifc::layout::{self, Field};
use crate::ifc::older::impacts;
use crate::ifc::older::layouts::IMPACT;
use crate::step::{Datum, Slot};

/// The stage of the life cycle, which an estimate does not hold.
const STAGE: Field = Field(7, "Category");

/// The shared values that name a measure, or stand for one that does.
pub(super) fn measured_values(estimate: &Estimate) -> FxHashSet<SharedValueId> {
    let all = || estimate.shared_values.iter();
    let mut waiting: Vec<_> = all().filter(|it| !it.1.content.is_money()).map(|it| it.0).collect();
    let alias = |(id, it): (_, &costgraph_model::Shared<Value>)| {
        Some((it.content.terms().shared.as_ref()?.id()?, id))
    };
    let mut aliases: Vec<_> = all().filter_map(alias).collect();
    aliases.sort_unstable();
    let mut found = FxHashSet::default();
    while let Some(id) = waiting.pop() {
        if found.insert(id) {
            let users = aliases[aliases.partition_point(|it| it.0 < id)..].iter();
            waiting.extend(users.take_while(|it| it.0 == id).map(|it| it.1));
        }
    }
    found
}

impl<'a> Writer<'a> {
    /// The values that an item's record may list.
    pub(super) fn listable(&self, item: &'a Item) -> impl Iterator<Item = &'a Value> + use<'a> {
        let has_impacts = self.is_ifc2x3();
        item.values.iter().filter(move |value| has_impacts || value.is_money())
    }

    /// An item's values in other measures, as our property sets hold them.
    pub(super) fn portable_measures(&mut self, item: &Item) -> Vec<Value> {
        item.measure_values().map(|value| self.portable(value)).collect()
    }

    /// Whether a value has a measure in it that the schema's records cannot say.
    pub(super) fn has_unsaid_measure(&self, value: &Value) -> bool {
        let is_measured = |(_, it): (_, &Value)| {
            let shared = it.terms().shared.as_ref().and_then(|it| it.id());
            !it.is_money() || shared.is_some_and(|id| self.measured.contains(&id))
        };
        let is_said = |measure| value.walk().all(|(_, it)| self.is_impact(it, measure));
        value.walk().any(is_measured)
            && !(self.is_ifc2x3() && value.terms().measure.as_ref().is_some_and(is_said))
    }

    /// Whether a part of a value in `measure` is read back from its record alone.
    fn is_impact(&self, part: &Value, measure: &Text) -> bool {
        let terms = part.terms();
        let is_plain = terms.measure.as_ref().is_none_or(|it| it == measure)
            && terms.currency.is_none()
            && terms.modifiers.is_none()
            && terms.condition.is_none()
            && (part.is_money() || !terms.ratio)
            && Unit::from(measure.as_str()).symbol == *measure;
        is_plain
            && match part.expr(false) {
                Expr::Shared(shared) => {
                    let content = shared.id().and_then(|id| self.estimate.shared_values.get(id));
                    content
                        .map(|it| it.content.terms())
                        .is_some_and(|it| it.measure == terms.measure && it.shared.is_none())
                }
                // The ImpactType is free for a category only beside an amount with a unit.
                Expr::Amount(Some(_)) => terms.category.as_ref() != Some(measure),
                Expr::Amount(None) | Expr::Fold(..) => terms.category.is_none() || part.is_money(),
                Expr::Broken(_) | Expr::Formula(_) | Expr::Children(_) => false,
            }
    }

    /// The attributes in which an impact differs from a cost.
    pub(super) fn impact_slots<'p>(
        &mut self,
        plain: &'p Plain<'a>,
        measure: &'p Text,
        old: Option<&Fields<'a>>,
    ) -> Vec<Slot<'p>> {
        let category = plain.category.as_ref().filter(|_| plain.amount.is_some());
        let kept = old.filter(|old| {
            impacts::measure_of(self.catalog, self.units, old.record).as_ref() == Some(measure)
        });
        let amount = match plain.amount {
            Some(amount) => self.impact_amount(amount, measure, kept, category.is_none()),
            None => Datum::Unset,
        };
        let kind = IMPACT.category.is(Datum::Required(category.unwrap_or(measure)));
        let stage = old.is_none().then(|| STAGE.is(Datum::Word("NOTDEFINED")));
        [IMPACT.amount.is(amount), kind].into_iter().chain(stage).collect()
    }

    /// With its unit, unless the `old` record in that measure has none and `may_be_bare`.
    fn impact_amount(
        &mut self,
        amount: Decimal,
        measure: &Text,
        old: Option<&Fields<'a>>,
        may_be_bare: bool,
    ) -> Datum<'a> {
        let mut unit = None;
        if let Some(old) = old {
            let written = old.get(IMPACT.amount);
            let target = old.target(IMPACT.amount, Wanted::Measure);
            match (target, written.untyped().number()) {
                (_, Ok(stored)) if may_be_bare && stored == amount => {
                    return Datum::Raw(written.raw());
                }
                (_, Ok(_)) if may_be_bare => return Datum::Measure("IFCREAL", amount),
                (Ok(target), _) => match self.units.measure(self.catalog, old, IMPACT.amount) {
                    Ok((stored, _)) if stored == amount => return Datum::Raw(written.raw()),
                    Ok(_) => unit = target.salvage().0.get(layout::MEASURE_UNIT.0).reference().ok(),
                    Err(_) => {}
                },
                _ => {}
            }
        }
        let unit = unit.unwrap_or_else(|| self.unit_id(&measure.as_str().into()));
        Datum::Reference(self.add_measure("IFCREAL", amount, unit))
    }
}
