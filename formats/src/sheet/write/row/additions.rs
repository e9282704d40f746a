//! A section whose price is worked out from its children, such as their sum and a tax on it.

use costgraph_model::{Decimal, Expr, MAX_INLINE_DEPTH, Text, Value};

use super::item::ItemRow;
use crate::sheet::write::Pricing;
use crate::sheet::write::formula::{number, refers_to_items};
use crate::sheet::write::plan::Column;

/// How many values and components one row's formulas may have. It also bounds the recursion here.
const MOST_VALUES: usize = 48;

impl ItemRow<'_> {
    /// The row's values, with nothing in them but numbers, operators and sums of children.
    pub fn find_additions(&self) -> Option<Vec<Value>> {
        let draws = self.values().any(|value| self.draws_on_children(value));
        if !draws || self.printed.pricing != Pricing::Own || self.printed.is_percentage {
            return None;
        }
        let worth = |value: &Value| self.plan.amounts.value(Some(self.id), value);
        let mut budget = MOST_VALUES;
        let applying = self.values().filter(|value| worth(value).is_some());
        let values: Vec<_> =
            applying.map(|it| self.bare(it, &mut budget)).collect::<Option<_>>()?;
        let sum = values.iter().filter_map(worth).reduce(Decimal::saturating_add);
        let is_shallow = values.iter().flat_map(Value::walk).all(|it| it.0 <= MAX_INLINE_DEPTH);
        (is_shallow && sum.is_some() && sum == self.printed.rate()).then_some(values)
    }

    fn bare(&self, value: &Value, budget: &mut usize) -> Option<Value> {
        *budget = budget.checked_sub(1)?;
        let value = self.plan.estimate.resolve_value(value)?;
        let amount =
            || Some(Value::from(self.plan.amounts.value(Some(self.id), value)?.normalize()));
        let mut bare = match value.expr(true) {
            Expr::Broken(_) | Expr::Shared(_) => return None,
            Expr::Formula(formula) if refers_to_items(formula) => return None,
            Expr::Formula(_) | Expr::Amount(_) => amount()?,
            Expr::Fold(..) | Expr::Children(_) if value.terms().modifiers.is_some() => {
                amount().filter(|_| !self.draws_on_children(value))?
            }
            Expr::Fold(operator, operands) => {
                operator.sign()?;
                let operands = operands.iter().map(|it| self.bare(it, budget));
                Value::fold(operator, operands.collect::<Option<Vec<_>>>()?)
            }
            Expr::Children(_) => {
                return Some(Value::default().category(value.terms().category.clone()?));
            }
        };
        let own = bare.terms_mut();
        (own.category, own.label_only) = (value.label().cloned(), value.label().is_some());
        Some(bare)
    }

    /// The formula of the whole rate, or of one category's part of it.
    pub fn added_up(&self, category: Option<&Text>) -> Option<String> {
        let terms = self.additions.iter().map(|value| self.term(value, category));
        let mut terms = terms.collect::<Option<Vec<_>>>().or_else(|| self.freeze())?;
        terms.retain(|term| term != "0");
        Some(if terms.is_empty() { "0".to_owned() } else { terms.join("+") })
    }

    fn term(&self, value: &Value, wanted: Option<&Text>) -> Option<String> {
        let children = |name: Option<&Text>| match name.map(|it| self.plan.category(it)) {
            Some(Some(at)) => self.pen.children(self.spot, Column::Share(at)),
            Some(None) => "0".to_owned(),
            None => self.pen.children(self.spot, Column::Amount),
        };
        let expr = value.expr(true);
        let passes_categories = match expr {
            Expr::Fold(operator, _) => operator.keeps_categories(),
            Expr::Children(name) => name.is_none(),
            Expr::Amount(_) | Expr::Formula(_) | Expr::Shared(_) | Expr::Broken(_) => false,
        };
        let wanted = match (wanted, value.label()) {
            (Some(wanted), None) if passes_categories => Some(wanted),
            (Some(_), label) if label != wanted => return Some("0".to_owned()),
            _ => None,
        };
        match expr {
            Expr::Amount(amount) => amount.map(number),
            Expr::Children(name) => Some(children(name.or(wanted))),
            Expr::Fold(operator, operands) => {
                let operands = operands.iter().map(|it| self.term(it, wanted));
                Some(format!("({})", operands.collect::<Option<Vec<_>>>()?.join(operator.sign()?)))
            }
            Expr::Formula(_) | Expr::Shared(_) | Expr::Broken(_) => None,
        }
    }
}
