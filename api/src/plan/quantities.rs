//! Quantities and their units.

use costgraph_model::edit::{ChangeQuantity, SetQuantity, SetUnit};
use costgraph_model::{
    Amounts, Basis, Decimal, Formula, Item, ItemId, List, Quantity, QuantityTerms, Unit, Value,
};

use super::fields::set_text;
use crate::batch::Batch;
use crate::error::{Error, Result};

impl Batch<'_> {
    #[inline]
    pub(super) fn set_quantity(&mut self, edit: SetQuantity) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let (amount, formula) = self.read_entry(edit.quantity)?;
        let mut quantity = self.like_quantity(id, &mut item)?;
        overwrite(&mut quantity, amount, formula, edit.unit);
        item.quantities = List::one(quantity);
        self.replace(id, item);
        Ok(())
    }

    pub(super) fn change_quantity(&mut self, edit: ChangeQuantity) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let at = self.position::<Quantity>(id, &item, edit.index)?;
        let quantity = &mut item.quantities[at];
        self.own_quantity(quantity);
        if let Some(entry) = edit.quantity {
            let (amount, formula) = self.read_entry(entry)?;
            overwrite(quantity, amount, formula, None);
        }
        let terms = quantity.terms_mut();
        terms.unit = edit.unit.unwrap_or_else(|| terms.unit.clone());
        set_text(&mut terms.name, edit.name);
        set_text(&mut terms.description, edit.description);
        set_text(&mut terms.method, edit.method);
        self.replace(id, item);
        Ok(())
    }

    pub(super) fn set_unit(&mut self, SetUnit { item, unit, .. }: SetUnit) -> Result<()> {
        let (id, mut item) = self.copy_of(&item)?;
        if item.quantities.is_empty() {
            return self.quote_per(id, item, &unit);
        }
        let old = self.like_quantity(id, &mut item)?.terms().unit.clone();
        if old.dimension != unit.dimension {
            // A price per the old unit could not be converted, so it follows.
            let is_per_old =
                |value: &&mut Value| value.terms().basis.as_ref().is_some_and(|it| it.unit == old);
            item.values.iter_mut().filter(is_per_old).for_each(|value| rebase(value, &unit));
        }
        for quantity in item.quantities.iter_mut() {
            if self.estimate().resolve_quantity(quantity).is_some_and(|it| it.terms().unit != unit)
            {
                self.own_quantity(quantity);
                quantity.terms_mut().unit = unit.clone();
            }
        }
        self.replace(id, item);
        Ok(())
    }

    /// Makes the values of an item without a quantity the price of `unit`.
    fn quote_per(&mut self, id: ItemId, mut item: Item, unit: &Unit) -> Result<()> {
        if item.prices().next().is_none() && *unit != Unit::default() {
            if item.link.is_some() || self.estimate().has_children(id) {
                let cause = format!(
                    "{} has no quantity and no price of its own to take a unit",
                    self.estimate().title(id)
                );
                return Err(Error::refused(cause).with_hint("Give it a quantity first."));
            }
            item.values.update(|values| values.insert(0, Value::default()));
        }
        for value in item.values.iter_mut() {
            self.own_value(value);
            rebase(value, unit);
        }
        self.replace(id, item);
        Ok(())
    }

    /// The unit that all an item's prices are quoted in, or else those of its first measure.
    fn quoted_unit(&self, item: &Item) -> Option<Unit> {
        let unit_of =
            |value| Some(&self.estimate().resolve_value(value)?.terms().basis.as_ref()?.unit);
        let measure = item.prices().chain(&item.values).next()?.terms().measure.as_ref();
        let first = unit_of(item.values_in(measure).next()?)?;
        item.values_in(measure).all(|value| unit_of(value) == Some(first)).then(|| first.clone())
    }

    fn own_quantity(&self, quantity: &mut Quantity) {
        if let Some(own) = self.estimate().resolve_quantity(quantity) {
            *quantity = own.clone();
        }
    }

    /// A quantity of the item's own, in the unit that the bill shows for it.
    #[inline]
    fn like_quantity(&mut self, id: ItemId, item: &mut Item) -> Result<Quantity> {
        let resolved = |quantity| self.estimate().resolve_quantity(quantity).cloned();
        let quantities: List<_> = item.quantities.iter().filter_map(resolved).collect();
        let unit = match &quantities[..] {
            [only] => return Ok(only.clone()),
            [] => self.quoted_unit(item),
            [first, others @ ..]
                if others.iter().all(|it| it.terms().unit == first.terms().unit) =>
            {
                Some(first.terms().unit.clone())
            }
            [first, ..] => {
                self.settled()?.figures(id).unit.or_else(|| Some(first.terms().unit.clone()))
            }
        };
        Ok(Quantity::from(QuantityTerms::default())
            .with(|terms| terms.unit = unit.unwrap_or_default()))
    }
}

/// Makes what was typed the quantity's amount. A method that led to another amount goes.
#[inline]
pub(super) fn overwrite(
    quantity: &mut Quantity,
    amount: Option<Decimal>,
    formula: Option<Formula>,
    unit: Option<Unit>,
) {
    let before = quantity.amount();
    quantity.set_amount(amount);
    let terms = quantity.terms();
    let is_outdated = terms.fault.is_some() || (terms.method.is_some() && before != amount);
    if unit.is_some() || terms.formula != formula || is_outdated || terms.live.is_some() {
        let terms = quantity.terms_mut();
        (terms.formula, terms.method, terms.fault, terms.live) = (formula, None, None, None);
        terms.unit = unit.unwrap_or_else(|| terms.unit.clone());
    }
}

/// Quotes a value per `unit`, and per as many of it as before.
fn rebase(value: &mut Value, unit: &Unit) {
    let amount = value.terms().basis.as_ref().map_or(Decimal::ONE, |basis| basis.amount);
    let says_nothing = amount == Decimal::ONE && *unit == Unit::default();
    value.terms_mut().basis = (!says_nothing).then(|| Basis::new(amount, unit.clone()));
}
