//! What a parent adds to the sum of its children. BC3 can hold that only as further lines.

use costgraph_model::number::{PLACES, round};
use costgraph_model::{Decimal, Expr, Item, ItemId, Owner, Value};

use super::losses::Loss;
use super::{Draft, Use, Writer};
use crate::bc3::book::Rank;

impl Writer<'_> {
    /// Whether one unit of the item costs the sum of its children, with or without extras.
    pub(super) fn sums(&self, id: ItemId, item: &Item) -> bool {
        let has_children = self.estimate.outline.first_child(id).is_some();
        if !has_children || item.link.is_some() || item.is_markup() {
            return false;
        }
        let values = || item.prices().filter_map(|value| self.estimate.resolve_value(value));
        let is_whole =
            |it: &Value| it.terms().basis.as_ref().is_none_or(|it| it.amount == Decimal::ONE);
        let takes_children = |value: &Value| {
            let mut parts = value.walk().filter_map(|(_, it)| self.estimate.resolve_value(it));
            parts.any(is_sum)
        };
        !item.has_price()
            || (values().all(is_whole)
                && (values().any(takes_children) || self.rest(id) == Some(Decimal::ZERO)))
    }

    /// The item's rate less the sum of its children.
    fn rest(&self, id: ItemId) -> Option<Decimal> {
        let children = self.estimate.outline.children(id);
        let mut totals = children.filter_map(|child| self.amounts.cost(child).total().ok());
        totals.try_fold(self.amounts.figures(id).rate?, Decimal::checked_sub)
    }

    /// The names and amounts that lead from the sum of the children to the parent's rate.
    pub(super) fn extras(&self, node: Owner) -> Vec<(String, Decimal)> {
        let Some((id, item)) = node.item().and_then(|id| Some((id, self.estimate.items.get(id)?)))
        else {
            return Vec::new();
        };
        let values = || item.prices().filter_map(|value| self.estimate.resolve_value(value));
        let is_all =
            |it: &Value| is_sum(it) && it.label().is_none() && it.terms().modifiers.is_none();
        let rest = (!values().all(is_all) || item.prices().count() > 1).then(|| self.rest(id));
        let Some(mut rest) = rest.flatten().filter(|rest| !rest.is_zero()) else {
            return Vec::new();
        };
        let (mut extras, has_all) = (Vec::new(), values().any(is_all));
        for value in values().filter(|value| has_all && !is_all(value)) {
            let Some(amount) = self.amounts.value(Some(id), value) else { continue };
            let (name, amount) =
                (value.terms().name.as_ref().or(value.label()), round(amount, PLACES));
            extras.push((name.map_or("Addition", |name| name).to_owned(), amount));
            rest = rest.saturating_sub(amount);
        }
        let rest = round(rest, PLACES);
        extras.extend((!rest.is_zero()).then(|| ("Adjustment".to_owned(), rest)));
        extras
    }

    pub(super) fn add_extras(&mut self, parent: usize, node: Owner) {
        for (name, amount) in self.extras(node) {
            self.losses.add(Loss::Markups);
            let code = self.wording.code(&format!("{}+", self.drafts[parent].code), false);
            let price = self.price_for(amount, self.drafts[parent].rank != Rank::Plain);
            let concept = Some(self.add(Draft::new(code, &name, price)));
            let line = Use { concept, quantity: Some(Decimal::ONE), ..Use::default() };
            self.drafts[parent].lines.push(line);
        }
    }
}

/// Whether a value of a parent sums its children, or a category of them.
fn is_sum(value: &Value) -> bool {
    matches!(value.expr(true), Expr::Children(_))
}
