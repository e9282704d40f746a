//! The values and the quantity of one line.

use std::sync::Arc;

use costgraph_model::{
    Basis, Decimal, Item, List, Modifier, ModifierBasis, ModifierOperator, Modifiers, Pool,
    Quantity, QuantityTerms, Terms, Unit, Value, number,
};
use rustc_hash::FxHashMap;

use super::Role;
use super::header::{Header, Layout};
use super::line::{Entry, Line};

/// Hands like lines the same terms.
pub struct Prices {
    /// One for each of the header's prices.
    columns: Vec<Arc<Terms>>,
    units: FxHashMap<String, Arc<QuantityTerms>>,
    pool: Pool<Terms>,
    is_rates: bool,
}

impl Prices {
    pub fn new(header: &Header, is_rates: bool) -> Self {
        let terms = |(_, category): &(usize, Option<_>)| {
            let mut terms = Terms::default();
            terms.category.clone_from(category);
            Arc::new(terms)
        };
        let columns = header.prices.iter().map(terms).collect();
        Self { columns, units: FxHashMap::default(), pool: Pool::default(), is_rates }
    }

    /// Gives `item` the line's figures, and returns about what they come to.
    pub fn fill(&mut self, item: &mut Item, line: &Line<'_>) -> Decimal {
        let prices = line.prices.iter().zip(&self.columns);
        let value = |(entry, terms): (&Entry, &Arc<Terms>)| {
            Some(Value::new(Some(entry.number()?), terms.clone()))
        };
        item.values = prices.filter_map(value).collect();
        if !line.adjustments.is_empty() {
            self.adjust(item, line.modifiers());
        }
        if self.is_rates {
            self.quote_per(item, line.quantity.number().unwrap_or(Decimal::ONE), line.unit);
            return Decimal::ZERO;
        }
        let quantity = quantity_of(line);
        match quantity {
            Some(quantity) => item.quantities = List::one(self.quantity(quantity, line.unit)),
            // The basis keeps the unit, and a lump sum ignores it.
            None if line.text(Role::Query).is_empty() => {
                self.quote_per(item, Decimal::ONE, line.unit)
            }
            None => {}
        }
        if let Some(word) = line.waiver() {
            self.waive(item, word, line.unit);
            return Decimal::ZERO;
        }
        match line.worth() {
            Some(_) if quantity.is_some_and(|it| it.is_zero()) => Decimal::ZERO,
            Some(worth) => worth,
            None => price_by_amount(item, line),
        }
    }

    /// Puts values in other measures on the basis that the line's prices get.
    pub fn quote_measures(&mut self, item: &mut Item, line: &Line<'_>) {
        if self.is_rates {
            self.quote_per(item, line.quantity.number().unwrap_or(Decimal::ONE), line.unit);
        } else if quantity_of(line).is_none() && line.text(Role::Query).is_empty() {
            self.quote_per(item, Decimal::ONE, line.unit);
        }
        item.values.iter_mut().for_each(|value| self.pool.add(value));
    }

    /// Takes the quantity off again, which keeps both it and the rate in view.
    fn waive(&mut self, item: &mut Item, word: &str, unit: &str) {
        let measured = item.quantities.first().and_then(Quantity::amount).unwrap_or_default();
        let back = self
            .quantity(Decimal::ZERO.saturating_sub(measured), unit)
            .with(|it| it.name = Some(word.into()));
        item.quantities.update(|quantities| quantities.push(back));
    }

    /// A percentage or a factor changes each part of the rate, and money only the first.
    fn adjust(&mut self, item: &mut Item, mut steps: Vec<Modifier>) {
        for value in item.values.iter_mut() {
            if !steps.is_empty() {
                let modifiers = Modifiers::new(ModifierBasis::Running, steps.iter().cloned());
                value.terms_mut().modifiers = Some(modifiers);
                self.pool.add(value);
            }
            steps.retain(|it| {
                !matches!(it.operator, ModifierOperator::AddValue | ModifierOperator::SubtractValue)
            });
        }
    }

    fn quantity(&mut self, amount: Decimal, unit: &str) -> Quantity {
        if let Some(terms) = self.units.get(unit) {
            return Quantity::new(Some(amount), terms.clone());
        }
        let mut terms = QuantityTerms::default();
        terms.unit = unit_of(unit);
        let terms = self.units.entry(unit.to_owned()).or_insert(Arc::new(terms));
        Quantity::new(Some(amount), terms.clone())
    }

    fn quote_per(&mut self, item: &mut Item, amount: Decimal, unit: &str) {
        if item.values.is_empty() || unit.is_empty() && amount == Decimal::ONE {
            return;
        }
        let (times, unit) = multiple(unit).unwrap_or((Decimal::ONE, unit));
        let unit = self.quantity(amount, unit).terms().unit.clone();
        for value in item.values.iter_mut() {
            value.terms_mut().basis = Some(Basis::new(amount.saturating_mul(times), unit.clone()));
            self.pool.add(value);
        }
    }
}

/// A priced line with a dash for its quantity, or with none and an amount of nothing, has none.
fn quantity_of(line: &Line<'_>) -> Option<Decimal> {
    let comes_to_nothing =
        || line.amount == Entry::Nil || line.amount.number() == Some(Decimal::ZERO);
    let is_zero = || match line.quantity {
        Entry::Nil => line.amount.is_void() || comes_to_nothing(),
        Entry::Empty => line.header.layout == Layout::Ordinary && comes_to_nothing(),
        _ => false,
    };
    let is_priced = || line.rate().is_some_and(|rate| !rate.is_zero());
    line.quantity.number().or_else(|| (is_zero() && is_priced()).then_some(Decimal::ZERO))
}

/// A line with an amount and no rate costs that amount for its whole quantity.
fn price_by_amount(item: &mut Item, line: &Line<'_>) -> Decimal {
    let is_derived = line.header.layout == Layout::Ifc5d && !line.header.prices.is_empty();
    let is_own = !is_derived && line.text(Role::RateId).is_empty();
    let Some(amount) = line.amount.number().filter(|it| is_own && !it.is_zero()) else {
        return Decimal::ZERO;
    };
    let mut value = Value::from(amount);
    match item.quantities.first().and_then(|it| Some((it.amount()?, &it.terms().unit))) {
        Some((quantity, _)) if quantity.is_zero() => item.quantities = List::default(),
        Some((quantity, unit)) => match amount.checked_div(quantity).filter(|it| it.scale() <= 6) {
            Some(rate) => value = Value::from(rate.normalize()),
            None => value = value.per(Basis::new(quantity, unit.clone())),
        },
        None => {}
    }
    item.values = List::one(value);
    amount
}

/// The unit in a cell: `m²`, `1 m²`, or an export's `AREAUNIT / SQUARE_METRE`.
pub fn unit_of(text: &str) -> Unit {
    let exported =
        text.split_once(" / ").filter(|it| it.0.ends_with("UNIT") || it.0 == "USERDEFINED");
    let single = multiple(text).filter(|it| it.0 == Decimal::ONE);
    exported.map(|it| it.1).or(single.map(|it| it.1)).unwrap_or(text).into()
}

/// The 100 and the kg of `100 kg`.
fn multiple(text: &str) -> Option<(Decimal, &str)> {
    let (times, unit) = text.split_once(char::is_whitespace)?;
    let is_whole = times.bytes().all(|byte| byte.is_ascii_digit());
    Some((number::parse(times).ok().filter(|it| is_whole && !it.is_zero())?, unit.trim_start()))
}
