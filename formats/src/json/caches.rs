//! Leaves out stored copies of derived amounts that edits have overtaken.

use costgraph_model::{Estimate, Expr, Quantity, Value};

use crate::CacheOwner;

/// Gives values and quantities as they are written: with names for ids, and no outdated copies.
#[derive(Clone, Copy)]
pub(super) struct Caches<'a> {
    pub estimate: &'a Estimate,
    pub is_outdated: &'a dyn Fn(CacheOwner) -> bool,
}

impl Caches<'_> {
    pub fn quantity(self, holder: CacheOwner, quantity: &Quantity) -> Quantity {
        let mut quantity = self.estimate.named(quantity);
        if quantity.terms().formula.is_some() && (self.is_outdated)(holder) {
            quantity.set_amount(None);
        }
        quantity
    }

    pub fn value(self, holder: CacheOwner, value: &Value) -> Value {
        let mut value = self.estimate.named(value);
        let is_parent = matches!(holder, CacheOwner::Item(id) if self.estimate.has_children(id));
        let mut waiting = Vec::from_iter((self.is_outdated)(holder).then_some(&mut value));
        while let Some(value) = waiting.pop() {
            match value.expr(is_parent) {
                Expr::Formula(_) | Expr::Fold(..) | Expr::Children(_) => value.set_amount(None),
                Expr::Broken(_) | Expr::Shared(_) | Expr::Amount(_) => {}
            }
            let terms = value.terms_mut();
            terms.modifiers.iter_mut().for_each(|modifiers| modifiers.stored_result = None);
            waiting.extend(&mut terms.components);
        }
        value
    }
}
