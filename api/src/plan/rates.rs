//! Setting a rate.

use std::iter::successors;

use costgraph_model::edit::SetRate;
use costgraph_model::{ALL_CATEGORIES, Basis, Decimal, Formula, Item, ItemId, Text, Value};

use super::fields::required;
use crate::batch::Batch;
use crate::error::{Error, Result};

impl Batch<'_> {
    #[inline]
    pub(super) fn set_rate(&mut self, edit: SetRate) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let (amount, formula) = self.read_entry(super::markups::rate_for(&item, edit.rate))?;
        let measure = edit.measure.map(|it| required(&it, "a measure")).transpose()?;
        if measure.is_none() {
            self.keep_measures(id, &mut item)?;
        }
        if item.link.is_some() && measure.is_none() {
            self.unlink(id, &mut item)?;
            if edit.category.is_none() && item.prices().count() > 1 {
                let mut one = Value::default();
                one.terms_mut().basis = self.shared_basis(item.prices()).flatten();
                item.values = [one].into_iter().chain(item.measure_values().cloned()).collect();
            }
        }
        let found = match &edit.category {
            Some(category) => self.value_in(id, &item, category, measure.as_ref())?,
            None => self.only_value(id, &item, measure.as_ref())?,
        };
        let at = found.unwrap_or_else(|| self.add_blank(&mut item, edit.category, measure));
        let value = &mut item.values[at];
        if value.terms().shared.is_some() {
            self.own_value(value);
            // It stood for a value that is missing.
            value.terms_mut().shared = None;
        }
        self.overwrite(value, amount, formula, self.estimate().has_children(id));
        self.replace(id, item);
        Ok(())
    }

    /// Adds a value without an amount, and gives its position. It takes the basis that the values
    /// in its measure share, or else the item's others, or else those of the item's rate.
    fn add_blank(&self, item: &mut Item, category: Option<Text>, measure: Option<Text>) -> usize {
        let items = &self.estimate().items;
        let chain = successors(Some(&*item), |it| items.get(it.link?)).take(items.bound());
        let mut bases = chain.map(|it| {
            let like = self.shared_basis(it.values_in(measure.as_ref()));
            like.or_else(|| self.shared_basis(it.prices().filter(|_| it.link.is_none())))
                .or_else(|| self.shared_basis(it.values.iter()))
        });
        let is_further_price = measure.is_none() && item.has_price();
        let basis = bases.find_map(|it| it).flatten().filter(|_| !is_further_price);
        let mut value = Value::default();
        if category.is_some() || measure.is_some() || basis.is_some() {
            let terms = value.terms_mut();
            (terms.category, terms.measure, terms.basis) = (category, measure, basis);
        }
        item.values.update(|values| values.push(value));
        item.values.len() - 1
    }

    /// Unless there are no values: their basis, if they all have the same.
    fn shared_basis<'v>(&self, values: impl Iterator<Item = &'v Value>) -> Option<Option<Basis>> {
        let basis = |value| self.estimate().resolve_value(value)?.terms().basis.clone();
        values.map(basis).reduce(|first, next| first.filter(|it| Some(it) == next.as_ref()))
    }

    #[inline]
    fn only_value(&self, id: ItemId, item: &Item, measure: Option<&Text>) -> Result<Option<usize>> {
        match item.values_in(measure).count() {
            0 | 1 => Ok(item.values.iter().position(|it| it.terms().measure.as_ref() == measure)),
            count => {
                let labels = item.values_in(measure).filter_map(|it| self.label_of(it));
                let labels: Vec<_> = labels.map(Text::as_str).collect();
                let hint = match labels.as_slice() {
                    [] => "Change or remove the values one at a time.".to_owned(),
                    labels => format!("Name the category to set: {}.", labels.join(", ")),
                };
                let cause = format!(
                    "{} has {count} values{}, so one rate does not say which",
                    self.estimate().title(id),
                    measure.map(|it| format!(" in {it}")).unwrap_or_default()
                );
                Err(Error::refused(cause).with_hint(hint))
            }
        }
    }

    /// The position of the item's value in `category`. Among several, as in a price history, it is
    /// the one that applies.
    fn value_in(
        &self,
        id: ItemId,
        item: &Item,
        category: &Text,
        measure: Option<&Text>,
    ) -> Result<Option<usize>> {
        super::categories::label(category)?;
        let all = (0..item.values.len())
            .filter(|&at| item.values[at].terms().measure.as_ref() == measure);
        let mut found: Vec<_> =
            all.filter(|&at| self.label_of(&item.values[at]) == Some(category)).collect();
        if found.len() > 1 {
            found.retain(|&at| {
                self.estimate().resolve_value(&item.values[at]).is_some_and(|it| self.applies(it))
            });
        }
        match found[..] {
            [] | [_] => Ok(found.pop()),
            _ => {
                let cause = format!(
                    "{} has {} values in {category:?}",
                    self.estimate().title(id),
                    found.len()
                );
                Err(Error::refused(cause).with_hint("Change or remove the values one at a time."))
            }
        }
    }

    fn label_of<'v>(&'v self, value: &'v Value) -> Option<&'v Text> {
        self.estimate().resolve_value(value)?.label()
    }

    fn applies(&self, value: &Value) -> bool {
        let settings = &self.estimate().settings;
        let is_off = |condition| settings.conditions_off.contains(condition);
        settings.valuation_date.is_none_or(|day| value.terms().holds_on(day))
            && !value.terms().condition.as_ref().is_some_and(is_off)
    }

    /// Makes what was typed the value's amount. Its name, category, basis and currency stay, and
    /// whatever would keep the amount from counting goes.
    #[inline]
    pub(super) fn overwrite(
        &self,
        value: &mut Value,
        amount: Option<Decimal>,
        formula: Option<Formula>,
        is_parent: bool,
    ) {
        value.set_amount(amount);
        let terms = value.terms();
        let is_derived =
            terms.formula.is_some() || terms.operator.is_some() || terms.modifiers.is_some();
        let sums_children = terms.category.is_some() && (value.label().is_none() || is_parent);
        let applies = self.applies(value);
        if formula.is_none() && !is_derived && !sums_children && terms.fault.is_none() && applies {
            return;
        }
        let terms = value.terms_mut();
        if terms.operator.take().is_some() {
            terms.components.clear();
        }
        (terms.formula, terms.modifiers, terms.fault) = (formula, None, None);
        terms.category.take_if(|category| *category == ALL_CATEGORIES);
        terms.label_only |= is_parent && terms.category.is_some() && terms.formula.is_none();
        if !applies {
            (terms.valid_from, terms.valid_until, terms.condition) = (None, None, None);
        }
    }
}
