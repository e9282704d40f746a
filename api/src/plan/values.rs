//! The terms of a value, and what becomes of an item's values when it gains or loses children.

use costgraph_model::edit::{ChangeValue, ValueField};
use costgraph_model::{Expr, ItemId, MAX_INLINE_DEPTH, Owner, Terms, Value};

use super::fields::set_text;
use crate::batch::Batch;
use crate::error::{Error, Result};

impl Batch<'_> {
    pub(super) fn change_value(&mut self, mut edit: ChangeValue) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let at = self.position::<Value>(id, &item, edit.index)?;
        let rate = edit.rate.take().map(|rate| super::markups::rate_for(&item, rate));
        let (value, is_parent) = (&mut item.values[at], self.estimate().has_children(id));
        self.own_value(value);
        if let Some(entry) = rate {
            let (amount, formula) = self.read_entry(entry)?;
            let old = value.terms().clone();
            self.overwrite(value, amount, formula, is_parent);
            let terms = value.terms_mut();
            (terms.valid_from, terms.valid_until) = (old.valid_from, old.valid_until);
            (terms.condition, terms.modifiers) = (old.condition, old.modifiers);
        }
        let was_money = value.is_money();
        let was_sum = matches!(value.written(is_parent), Expr::Children(_));
        let was_price = !was_sum && value.amount().is_some();
        change_terms(value.terms_mut(), edit)?;
        if was_sum && value.terms().category.is_none() {
            // The amount was only a cache.
            value.set_amount(None);
        }
        let is_label = value.label().is_some();
        let terms = value.terms_mut();
        terms.label_only = is_label && (terms.label_only || (is_parent && was_price));
        if value.is_money() && !was_money {
            let value = item.values.update(|values| values.remove(at));
            self.unlink(id, &mut item)?;
            item.values.update(|values| values.insert(at.min(values.len()), value));
        }
        self.replace(id, item);
        Ok(())
    }

    /// Swaps a shared value for a copy of it.
    pub(super) fn own_value(&self, value: &mut Value) {
        if let Some(own) = self.estimate().resolve_value(value) {
            let measure = value.terms().measure.clone();
            *value = own.clone();
            if value.is_money() && measure.is_some() {
                (value.terms_mut().measure, value.terms_mut().currency) = (measure, None);
            }
        }
    }

    /// Runs `change`, which may give `owner` its first child or take its last.
    ///
    /// A category sums the children of a parent and labels the amount of a line. So a line's price
    /// is marked to stay a price, and the cache of a sum is dropped before it could count as one.
    pub(super) fn under<T>(&mut self, owner: Owner, change: impl FnOnce(&mut Self) -> T) -> T {
        let Owner::Item(id) = owner else { return change(self) };
        let was_parent = self.estimate().has_children(id);
        let outcome = change(self);
        match (was_parent, self.estimate().has_children(id)) {
            (true, false) => self.change_sums(id, |value| value.set_amount(None)),
            (false, true) => {
                self.drop_blank_values(id);
                self.change_sums(id, |value| {
                    value.terms_mut().label_only = value.label().is_some()
                });
            }
            _ => {}
        }
        outcome
    }

    /// A line that had a unit and no price yet is to sum its new children.
    fn drop_blank_values(&mut self, id: ItemId) {
        let is_blank =
            |value: &Value| value.clone().with(|terms| terms.basis = None) == Value::default();
        if let Some(item) = self.estimate().items.get(id).filter(|it| it.prices().all(is_blank)) {
            let mut item = item.clone();
            item.values = item.measure_values().cloned().collect();
            self.replace(id, item);
        }
    }

    /// Changes each of an item's values that stores an amount and would sum children.
    fn change_sums(&mut self, id: ItemId, change: impl Fn(&mut Value)) {
        let is_stored_sum = |value: &Value| {
            matches!(value.written(true), Expr::Children(_)) && value.amount().is_some()
        };
        self.update(Owner::Item(id).into(), |estimate, values, _| {
            let mut stack: Vec<_> = values.iter_mut().map(|value| (0, value)).collect();
            while let Some((depth, value)) = stack.pop() {
                if let Some(own) = estimate.resolve_value(value).filter(|own| {
                    own.walk().any(|(_, inner)| is_stored_sum(inner))
                        && own.walk().all(|(below, _)| depth + below <= MAX_INLINE_DEPTH)
                }) {
                    *value = own.clone();
                }
                if is_stored_sum(value) {
                    change(value);
                } else if matches!(value.written(true), Expr::Fold(..)) {
                    stack.extend(value.terms_mut().components.iter_mut().map(|it| (depth + 1, it)));
                }
            }
        });
    }
}

fn change_terms(terms: &mut Terms, edit: ChangeValue) -> Result<()> {
    edit.clear.iter().flatten().for_each(|&field| clear(terms, field));
    if edit.basis.as_ref().is_some_and(|basis| basis.amount <= 0.into()) {
        return Err(Error::refused("the amount of a basis must be above zero"));
    }
    if edit.modifiers.as_ref().is_some_and(|it| it.basis.is_none() && !it.steps.is_empty()) {
        return Err(Error::refused("modifiers need a basis: \"running\" or \"base\""));
    }
    set_text(&mut terms.name, edit.name);
    set_text(&mut terms.description, edit.description);
    set_text(&mut terms.category, edit.category);
    set_text(&mut terms.measure, edit.measure.map(|it| it.trim().into()));
    set_text(&mut terms.currency, edit.currency);
    set_text(&mut terms.condition, edit.condition);
    terms.basis = edit.basis.or(terms.basis.take());
    terms.modifiers = edit.modifiers.or(terms.modifiers.take());
    terms.valid_from = edit.valid_from.or(terms.valid_from);
    terms.valid_until = edit.valid_until.or(terms.valid_until);
    match (terms.valid_from, terms.valid_until) {
        (Some(from), Some(until))
            if from > until && edit.valid_from.or(edit.valid_until).is_some() =>
        {
            Err(Error::refused(format!(
                "a value cannot hold from {from} until {until}, which is earlier"
            )))
        }
        _ => Ok(()),
    }
}

fn clear(terms: &mut Terms, field: ValueField) {
    match field {
        ValueField::Name => terms.name = None,
        ValueField::Description => terms.description = None,
        ValueField::Category => terms.category = None,
        ValueField::Measure => terms.measure = None,
        ValueField::Basis => terms.basis = None,
        ValueField::Currency => terms.currency = None,
        ValueField::ValidFrom => terms.valid_from = None,
        ValueField::ValidUntil => terms.valid_until = None,
        ValueField::Condition => terms.condition = None,
        ValueField::Modifiers => terms.modifiers = None,
        _ => {}
    }
}
