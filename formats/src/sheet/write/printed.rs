//! An item as its row shows it.

use costgraph_model::{
    Amounts, Basis, Cost, Decimal, Estimate, Expr, Item, ItemId, Text, Unit, Value,
};

use crate::sheet::tags::is_same;

/// One category's part of a rate, or the part that has none.
pub type Part = (Option<Text>, Decimal);

/// Where a row's amount comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pricing {
    /// Its own rate.
    Own,
    /// The rate of this item.
    Linked(ItemId),
    /// The rows under it, of which it is the subtotal.
    Section,
    /// The rows under it, whose sum is its rate.
    BuiltUp,
}

/// An item as its row shows it.
#[derive(Clone, Debug)]
pub struct Printed {
    /// Where its amount comes from.
    pub pricing: Pricing,
    /// What its rate is multiplied by.
    pub quantity: Option<Decimal>,
    /// The unit of that.
    pub unit: Option<Unit>,
    /// What its rate buys, if it has no quantity.
    pub basis: Option<Basis>,
    /// Its rate before bill rounding. An unpriced or broken item has no parts.
    pub parts: Vec<Part>,
    /// Its rate in each measure other than money, for the quantity that the row shows.
    pub measures: Vec<(Text, Decimal)>,
    /// Its rate is a percentage of its siblings.
    pub is_percentage: bool,
}

impl Printed {
    /// The row of the item `id`.
    pub fn of(estimate: &Estimate, amounts: &dyn Amounts, id: ItemId, item: &Item) -> Self {
        let (figures, is_broken) = (amounts.figures(id), amounts.cost(id).total().is_err());
        let mut row = Self {
            pricing: Pricing::Own,
            quantity: figures.quantity,
            unit: figures.unit,
            basis: figures.basis,
            parts: if is_broken { Vec::new() } else { amounts.rate_parts(id) },
            measures: Vec::new(),
            is_percentage: item.is_percentage(),
        };
        let is_parent = estimate.outline.first_child(id).is_some() && !row.is_percentage;
        let adds_up = || {
            let totals =
                estimate.outline.children(id).filter_map(|it| amounts.cost(it).total().ok());
            let is_sum = |value: &Value| matches!(value.expr(true), Expr::Children(_));
            item.prices().all(|value| estimate.resolve_value(value).is_some_and(is_sum))
                && row.rate().unwrap_or_default()
                    == totals.fold(Decimal::ZERO, Decimal::saturating_add)
        };
        row.pricing = match item.link {
            _ if is_broken => Pricing::Own,
            Some(rate) => Pricing::Linked(rate),
            None if is_parent && !item.has_price() => Pricing::Section,
            None if !is_parent || !adds_up() => Pricing::Own,
            None if row.quantity.is_none() && row.basis.is_none() => Pricing::Section,
            None => Pricing::BuiltUp,
        };
        let is_sum = !item.has_price() && !row.parts.is_empty();
        if row.pricing == Pricing::Section || is_sum {
            // The quantity of a heading, or of a line that costs its resources, multiplies nothing.
            (row.quantity, row.unit) = (None, None);
        }
        row.measures = row.measure_rates(amounts, id, item);
        row
    }

    fn measure_rates(
        &self,
        amounts: &dyn Amounts,
        id: ItemId,
        item: &Item,
    ) -> Vec<(Text, Decimal)> {
        let cost = amounts.cost(id);
        let rate_for = |(name, part): &(Text, Cost)| {
            let (total, times) = (part.total().ok()?, self.quantity.unwrap_or(Decimal::ONE));
            let fits =
                |it: &Decimal| self.is_percentage || is_same(it.saturating_mul(times), total);
            let rate = amounts.measure_rate(id, name).filter(fits);
            Some((name.clone(), rate.or_else(|| total.checked_div(times))?.normalize()))
        };
        if cost.total().is_ok() {
            return cost.measures().iter().filter_map(rate_for).collect();
        }
        // A line that is broken in money keeps the plain rates that were typed for it.
        let typed = |value: &Value| {
            let name =
                value.terms().measure.clone().filter(|it| item.values_in(Some(it)).count() == 1)?;
            let is_as_shown = value.terms().basis.is_none() || item.quantities.is_empty();
            Some((name, amounts.value(Some(id), value).filter(|_| is_as_shown)?))
        };
        item.measure_values().filter_map(typed).collect()
    }

    /// The rate in a measure other than money.
    pub fn measure(&self, name: &Text) -> Option<Decimal> {
        self.measures.iter().find(|it| it.0 == *name).map(|it| it.1)
    }

    /// The sum of the parts.
    pub fn rate(&self) -> Option<Decimal> {
        self.parts.iter().map(|part| part.1).reduce(Decimal::saturating_add)
    }

    /// The part in `category`, or the one that has none.
    pub fn part(&self, category: Option<&Text>) -> Option<Decimal> {
        self.parts.iter().find(|part| part.0.as_ref() == category).map(|part| part.1)
    }

    /// What the column of units shows: `m2`, `100 kg` or `%`.
    pub fn unit_text(&self) -> String {
        match (&self.unit, &self.basis) {
            _ if self.is_percentage => "%".to_owned(),
            (Some(unit), _) => unit.symbol.to_string(),
            (None, Some(basis)) if basis.amount == Decimal::ONE => basis.unit.symbol.to_string(),
            (None, Some(Basis { amount, unit, .. })) => {
                let symbol = if unit.symbol.is_empty() { "nr" } else { &unit.symbol };
                format!("{} {symbol}", amount.normalize())
            }
            (None, None) => String::new(),
        }
    }
}
