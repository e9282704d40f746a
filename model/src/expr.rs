//! A value as a typed expression: the one reading of its [`Terms`](crate::Terms).
//!
//! Evaluating, explaining, finding dependencies and writing formulas all match on this, without a
//! wildcard, so a new kind of value cannot pass for another.

use crate::{ALL_CATEGORIES, Decimal, Fault, Formula, Operator, Ref, SharedValueId, Text, Value};

/// Where a value's amount comes from, on the days when it applies and before its modifiers.
#[derive(Clone, Copy, Debug)]
pub enum Expr<'v> {
    /// It could not be read.
    Broken(&'v Fault),
    /// It stands for a shared value, whose own terms hold.
    Shared(&'v Ref<SharedValueId>),
    /// A typed formula.
    Formula(&'v Formula),
    /// Its components, of which it has at least one, folded from the left.
    Fold(Operator, &'v [Value]),
    /// The sum of the item's children: one category of them, or all.
    Children(Option<&'v Text>),
    /// Its stored amount, unless it is unpriced.
    Amount(Option<Decimal>),
}

impl Value {
    /// The components that the amount is computed from: none for a mere breakdown.
    #[inline]
    #[doc(hidden)]
    pub fn operands(&self) -> &[Self] {
        if let Expr::Fold(_, operands) = self.written(false) { operands } else { &[] }
    }

    /// What the value is on an item with or without children.
    #[doc(hidden)]
    #[inline]
    pub fn expr(&self, has_children: bool) -> Expr<'_> {
        self.terms().fault.as_ref().map_or_else(|| self.written(has_children), Expr::Broken)
    }

    /// The same, even if part of it could not be read. What that refers to must stay.
    #[doc(hidden)]
    #[inline]
    pub fn written(&self, has_children: bool) -> Expr<'_> {
        let terms = self.terms();
        match (&terms.shared, &terms.formula, terms.operator, &terms.category) {
            (Some(shared), ..) => Expr::Shared(shared),
            (_, Some(formula), ..) => Expr::Formula(formula),
            (.., Some(operator), _) if !terms.components.is_empty() => {
                Expr::Fold(operator, &terms.components)
            }
            (.., Some(category)) if has_children && !terms.label_only => {
                Expr::Children(Some(category).filter(|it| **it != ALL_CATEGORIES))
            }
            _ => Expr::Amount(self.amount()),
        }
    }
}
