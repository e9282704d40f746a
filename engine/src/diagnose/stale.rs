//! Amounts that a file stores, and that no longer follow from what they were derived from.

use costgraph_model::number::{PLACES, agrees, round};
use costgraph_model::{Code, Decimal, Expr, Owner, Value};

use super::items::Inspector;
use crate::key::Key;
use crate::pricing::{Amount, Pricer};

impl Inspector<'_, '_> {
    pub fn stored_total(&mut self, owner: Owner, stored: &Value) {
        let (key, estimate) = (Key::from(owner), self.engine.estimate());
        let has_total = match owner {
            Owner::Item(id) => estimate.items.get(id).is_some(),
            Owner::Schedule(id) => estimate.schedules.get(id).is_some_and(|it| it.is_priced()),
        };
        if has_total
            && !self.edited.contains(key)
            && let Ok(Some(stored)) = self.engine.pricer().value(stored, None)
            && !stored.flags.unpriced
            && let (Ok(stored), Some(derived)) = (stored.total(), self.engine.total_of(key))
            && !agrees(stored, derived)
        {
            self.report(Code::StaleAmount, key, || {
                let [stored, derived] = [stored, derived].map(|it| round(it, PLACES).normalize());
                format!("the file stores a total of {stored}, and it comes to {derived}")
            });
        }
    }

    pub fn stored_amount(
        &mut self,
        pricer: Pricer<'_>,
        key: Key,
        value: &Value,
        expr: Expr<'_>,
        amount: &Amount,
    ) {
        if let Some(stored) = cache(value, expr).filter(|_| !self.edited.contains(key))
            && let Ok(stored) = pricer.convert(stored, value.terms().currency.as_ref())
            && let Ok(derived) = amount.total()
            && !agrees(stored, derived)
            && self.printed(key, derived) != Some(stored)
        {
            self.report(Code::StaleAmount, key, || {
                let [stored, derived] = [stored, derived].map(|it| round(it, PLACES).normalize());
                format!("the file stores {stored}, and it comes to {derived}")
            });
        }
    }

    /// An amount as the item's bill rounding prints it, which is what files store.
    fn printed(&self, key: Key, amount: Decimal) -> Option<Decimal> {
        let item = self.engine.estimate().items.get(key.item()?)?;
        Some(round(amount, self.engine.estimate().rounding_of(item).amount?.into()))
    }
}

/// The stored copy of a value's result, if its result is derived.
fn cache(value: &Value, expr: Expr<'_>) -> Option<Decimal> {
    match (&value.terms().modifiers, expr) {
        (Some(modifiers), _)
            if modifiers.stored_result.is_some() || !modifiers.steps.is_empty() =>
        {
            modifiers.stored_result
        }
        (_, Expr::Formula(_) | Expr::Fold(..) | Expr::Children(_)) => value.amount(),
        _ => None,
    }
}
