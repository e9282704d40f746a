//! Typed formulas, on a stack.

use costgraph_model::formula::{Comparison, Function, Step, Target};
use costgraph_model::number::round;
use costgraph_model::{Code, Decimal, Fault, Formula, ItemId};
use rust_decimal::prelude::ToPrimitive;
use smallvec::SmallVec;

use super::{Pricer, bound, exact, missing};
use crate::key::Key;
use crate::program::item_at;

/// The result of a formula.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Number {
    /// The amount.
    pub amount: Decimal,
    /// It rests on a total that leaves out something broken.
    pub incomplete: bool,
}

/// Faults wait on the stack, so that `if` can pass over one.
type Slot = Result<Number, Fault>;

impl Pricer<'_> {
    /// What a formula comes to.
    pub fn formula(&self, formula: &Formula) -> Slot {
        let mut stack = SmallVec::<[Slot; 8]>::new();
        for step in formula.steps() {
            // The commonest steps, without copying their arguments.
            if let (Step::Arithmetic(operator), [.., Ok(left), Ok(right)]) = (step, &mut stack[..])
                && let Ok(amount) = exact::combine(*operator, left.amount, right.amount)
            {
                *left = Number { amount, incomplete: left.incomplete || right.incomplete };
                stack.pop();
                continue;
            }
            let arguments = stack.len().saturating_sub(step.arity());
            let result = self.step(formula, step, &stack[arguments..]);
            stack.truncate(arguments);
            stack.push(result);
        }
        stack.pop().unwrap_or_else(|| Err(missing()))
    }

    /// What one step gives for its arguments. A number or a reference has none.
    pub fn step(&self, formula: &Formula, step: &Step, arguments: &[Slot]) -> Slot {
        match (step, arguments) {
            (Step::Number(amount), _) => Ok(Number { amount: *amount, incomplete: false }),
            (Step::Parameter(at), _) => match formula.target(*at) {
                Some(Target::Parameter(parameter)) => {
                    self.measured(Key::Parameter(bound(parameter)?))
                }
                _ => Err(missing()),
            },
            (Step::Quantity(at), _) => self.measured(Key::Quantity(item_at(formula, *at)?)),
            (Step::Rate(at), _) => self.unit_rate_of(item_at(formula, *at)?),
            (Step::Total { first, last, category }, _) => self.totals(
                item_at(formula, *first)?,
                item_at(formula, *last)?,
                category.as_deref(),
            ),
            (Step::Call(Function::If, _), [test, then, otherwise]) => {
                let test = test.clone()?;
                let chosen = if test.amount.is_zero() { otherwise } else { then }.clone()?;
                Ok(Number { incomplete: test.incomplete || chosen.incomplete, ..chosen })
            }
            _ => {
                let numbers = arguments.iter().cloned().collect::<Result<SmallVec<[_; 2]>, _>>()?;
                let amounts: SmallVec<[_; 2]> = numbers.iter().map(|it| it.amount).collect();
                let incomplete = numbers.iter().any(|number| number.incomplete);
                Ok(Number { amount: calculate(step, &amounts)?, incomplete })
            }
        }
    }

    /// Whether none of a formula's range has a category. `None` if the range is broken.
    pub(crate) fn lacks_category(
        &self,
        formula: &Formula,
        first: usize,
        last: usize,
        name: &str,
    ) -> Option<bool> {
        let (first, last) = (item_at(formula, first).ok()?, item_at(formula, last).ok()?);
        let lacks = |&item: &ItemId| {
            let cost = self.item_output(item).and_then(|it| self.part_of(&it.cost));
            cost.is_ok_and(|it| it.is_complete() && it.category(name).is_none())
        };
        Some(self.range(first, last)?.iter().all(lacks))
    }

    /// What is wrong with an item's money is wrong with each of its measures.
    fn unit_rate_of(&self, item: ItemId) -> Slot {
        let money = self.item_output(item)?.money.per_unit.clone()?;
        let rate = self.rate_of(item)?.map_or(Ok(Number::default()), |it| it.per_unit.clone())?;
        Ok(Number { incomplete: rate.incomplete || money.incomplete, ..rate })
    }

    fn measured(&self, key: Key) -> Slot {
        self.quantity_output(key).map(|it| Number { amount: it.amount, incomplete: it.incomplete })
    }

    fn range(&self, first: ItemId, last: ItemId) -> Option<SmallVec<[ItemId; 4]>> {
        if first == last { Some([first][..].into()) } else { self.inputs.range(first, last) }
    }

    fn totals(&self, first: ItemId, last: ItemId, category: Option<&str>) -> Slot {
        let items = self.range(first, last).ok_or_else(|| {
            let cause = "the ends of a range must be siblings, the upper one first";
            Fault::new(Code::UnknownName, cause)
        })?;
        let (mut sum, mut incomplete) = (exact::ExactSum::default(), false);
        for item in items {
            let whole = &self.item_output(item)?.cost;
            let cost = self.part_of(whole)?;
            let total = cost.total().map_err(Fault::clone)?;
            sum.add(category.map_or(total, |name| cost.category(name).unwrap_or_default()));
            incomplete |= !cost.is_complete() || !whole.is_complete();
        }
        Ok(Number { amount: sum.total()?.normalize(), incomplete })
    }
}

fn calculate(step: &Step, amounts: &[Decimal]) -> Result<Decimal, Fault> {
    match (step, amounts) {
        (Step::Negate, [amount]) => Ok(-*amount),
        (Step::Percent, [amount]) => exact::divide(*amount, Decimal::ONE_HUNDRED),
        (Step::Arithmetic(operator), [left, right]) => exact::combine(*operator, *left, *right),
        (Step::Power, [base, exponent]) => costgraph_model::number::power(*base, *exponent),
        (Step::Compare(test), [left, right]) => Ok(u8::from(compare(*test, left, right)).into()),
        (Step::Call(Function::Abs, _), [amount]) => Ok(amount.abs()),
        (Step::Call(Function::Round, _), [amount]) => Ok(round(*amount, 0)),
        (Step::Call(Function::Round, _), [amount, places]) => round_at(*amount, *places),
        (Step::Call(Function::Min, _), _) => amounts.iter().copied().min().ok_or_else(missing),
        (Step::Call(Function::Max, _), _) => amounts.iter().copied().max().ok_or_else(missing),
        _ => Err(missing()),
    }
}

fn compare(test: Comparison, left: &Decimal, right: &Decimal) -> bool {
    match test {
        Comparison::Less => left < right,
        Comparison::AtMost => left <= right,
        Comparison::Equal => left == right,
        Comparison::Unequal => left != right,
        Comparison::AtLeast => left >= right,
        Comparison::Greater => left > right,
    }
}

/// As in a spreadsheet, -2 places round to hundreds.
fn round_at(amount: Decimal, places: Decimal) -> Result<Decimal, Fault> {
    let count = places.abs().trunc().to_u32().map_or(28, |count| count.min(28));
    if places.is_sign_positive() {
        return Ok(round(amount, count));
    }
    let step = Decimal::from(10_i128.pow(count));
    exact::multiply(round(exact::divide(amount, step)?, 0), step)
}
