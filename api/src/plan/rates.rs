//! Setting a rate.

use costgraph_model::edit::SetRate;
use costgraph_model::{ALL_CATEGORIES, Decimal, Formula, Item, ItemId, List, Text, Value};

use crate::batch::Batch;
use crate::error::{Error, Result};

impl Batch<'_> {
    #[inline]
    pub(super) fn set_rate(&mut self, edit: SetRate) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let (amount, formula) = self.read_entry(super::markups::rate_for(&item, edit.rate))?;
        if item.link.is_some() {
            self.unlink(id, &mut item)?;
            if edit.category.is_none() && item.values.len() > 1 {
                item.values = one_for_all(&item.values);
            }
        }
        let at = match &edit.category {
            Some(category) => self.value_in(id, &mut item, category)?,
            None => self.only_value(id, &mut item)?,
        };
        let value = &mut item.values[at];
        if value.terms().shared.is_some() {
            *value = self.estimate().resolve_value(value).cloned().unwrap_or_default();
        }
        self.overwrite(value, amount, formula, self.estimate().has_children(id));
        self.replace(id, item);
        Ok(())
    }

    #[inline]
    fn only_value(&self, id: ItemId, item: &mut Item) -> Result<usize> {
        match item.values.len() {
            0 => item.values = List::one(Value::default()),
            1 => {}
            count => {
                let labels: Vec<_> = item
                    .values
                    .iter()
                    .filter_map(|it| self.label_of(it))
                    .map(Text::as_str)
                    .collect();
                let hint = match labels.as_slice() {
                    [] => "Change or remove the values one at a time.".to_owned(),
                    labels => format!("Name the category to set: {}.", labels.join(", ")),
                };
                let cause = format!(
                    "{} has {count} values, so one rate does not say which",
                    self.estimate().title(id)
                );
                return Err(Error::refused(cause).with_hint(hint));
            }
        }
        Ok(0)
    }

    /// The position of the item's value in `category`, which is added if there is none. Among
    /// several, as in a price history, it is the one that applies.
    fn value_in(&self, id: ItemId, item: &mut Item, category: &Text) -> Result<usize> {
        super::categories::label(category)?;
        let all = 0..item.values.len();
        let mut found: Vec<_> =
            all.filter(|&at| self.label_of(&item.values[at]) == Some(category)).collect();
        if found.len() > 1 {
            found.retain(|&at| {
                self.estimate().resolve_value(&item.values[at]).is_some_and(|it| self.applies(it))
            });
        }
        match found[..] {
            [] => Ok(item.values.update(|values| {
                values.push(Value::default().category(category.clone()));
                values.len() - 1
            })),
            [only] => Ok(only),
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

/// One empty value to stand for several, on their basis if they have the same.
fn one_for_all(values: &[Value]) -> List<Value> {
    let basis = values.first().and_then(|first| first.terms().basis.clone());
    let basis =
        basis.filter(|basis| values.iter().all(|it| it.terms().basis.as_ref() == Some(basis)));
    List::one(basis.map_or_else(Value::default, |basis| Value::default().per(basis)))
}
