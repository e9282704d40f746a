//! Decimal arithmetic that fails where it would lose one of the first ten places of a sum.

use std::collections::BTreeMap;

use costgraph_model::number::{PLACES, round};
use costgraph_model::{Code, Cost, Decimal, Operator, Text};

use super::{Outcome, broken};

/// The digits of the terms, added up apart for each number of places.
#[derive(Default)]
pub struct Sum([i128; PLACES as usize + 1]);

impl Sum {
    pub fn of(terms: impl IntoIterator<Item = Decimal>) -> Outcome<Decimal> {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum.total()
    }

    fn add(&mut self, term: Decimal) {
        let term = round(term, PLACES);
        self.0[term.scale() as usize] += term.mantissa();
    }

    fn total(mut self) -> Outcome<Decimal> {
        // Carry as on paper, which leaves one digit in each place.
        for place in (1..self.0.len()).rev() {
            if self.0[place] != 0 {
                self.0[place - 1] += self.0[place] / 10;
                self.0[place] %= 10;
            }
        }
        let places = self.0.iter().rposition(|&digit| digit != 0).unwrap_or(0);
        let shift_in = |digits: i128, &digit| digits.checked_mul(10)?.checked_add(digit);
        let digits = self.0[..=places].iter().try_fold(0, shift_in).ok_or(Code::Overflow)?;
        Decimal::try_from_i128_with_scale(digits, places as u32).map_err(|_| Code::Overflow)
    }
}

/// Costs that are added up. A broken one is left out, and makes the sum incomplete.
#[derive(Default)]
pub struct Column {
    total: Sum,
    categories: BTreeMap<Text, Sum>,
    measures: BTreeMap<Text, Column>,
    pub incomplete: bool,
}

impl Column {
    pub fn add(&mut self, cost: &Cost) {
        self.total.add(cost.total().unwrap_or_default());
        self.incomplete |= !cost.is_complete();
        for (name, amount) in cost.categories() {
            self.categories.entry(name.clone()).or_default().add(*amount);
        }
        for (name, part) in cost.measures() {
            self.measures.entry(name.clone()).or_default().add(part);
        }
    }

    pub fn cost(self) -> Cost {
        let categories = self.categories.into_iter().map(|(name, sum)| Ok((name, sum.total()?)));
        let money = match (self.total.total(), categories.collect()) {
            (Ok(total), Ok(categories)) => Cost::new(total, categories, !self.incomplete),
            (Err(code), _) | (_, Err(code)) => broken(code),
        };
        money.with_measures(self.measures.into_iter().map(|it| (it.0, it.1.cost())).collect())
    }
}

impl<'a> FromIterator<&'a Cost> for Column {
    fn from_iter<I: IntoIterator<Item = &'a Cost>>(costs: I) -> Self {
        let mut column = Self::default();
        costs.into_iter().for_each(|cost| column.add(cost));
        column
    }
}

pub fn plus(left: Decimal, right: Decimal) -> Outcome<Decimal> {
    let places_owed = left.scale().max(right.scale()).min(PLACES);
    match left.checked_add(right).ok_or(Code::Overflow)? {
        sum if sum.scale() >= places_owed => Ok(sum),
        _ => Sum::of([left, right]),
    }
}

pub fn times(left: Decimal, right: Decimal) -> Outcome<Decimal> {
    left.checked_mul(right).ok_or(Code::Overflow)
}

pub fn over(left: Decimal, right: Decimal) -> Outcome<Decimal> {
    operate(Operator::Divide, left, right)
}

pub fn percent(amount: Decimal, percentage: Decimal) -> Outcome<Decimal> {
    over(times(amount, percentage)?, Decimal::ONE_HUNDRED)
}

pub fn operate(operator: Operator, left: Decimal, right: Decimal) -> Outcome<Decimal> {
    match operator {
        Operator::Add => plus(left, right),
        Operator::Subtract => plus(left, -right),
        Operator::Multiply => times(left, right),
        _ if right.is_zero() => Err(Code::DivisionByZero),
        Operator::Divide => left.checked_div(right).ok_or(Code::Overflow),
        Operator::Modulo => left.checked_rem(right).ok_or(Code::Overflow),
        other => unimplemented!("the naive evaluator has no rule for {other:?}"),
    }
}

/// To the bill's places, and never to more than ten.
pub fn to_places(amount: Decimal, places: Option<u8>) -> Decimal {
    round(amount, places.map_or(PLACES, u32::from).min(PLACES))
}
