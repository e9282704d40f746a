//! Typed formulas.

use std::cmp::Ordering;

use costgraph_model::formula::{Comparison, Function, Step};
use costgraph_model::number::round;
use costgraph_model::{Code, Decimal, Formula, ItemId, Text};

use super::arithmetic::{Sum, operate, over, times};
use super::measure::seen_in;
use super::needs::{named_item, named_parameter, range};
use super::{Outcome, Sheet, Thing, part_of};

/// An amount, and whether it leaves out something broken.
pub type Figure = (Decimal, bool);

impl Sheet<'_> {
    pub(super) fn formula(&self, formula: &Formula, measure: Option<&Text>) -> Outcome<Figure> {
        let mut stack = Vec::<Outcome<Figure>>::new();
        for step in formula.steps() {
            let count = match step {
                Step::Negate | Step::Percent => 1,
                Step::Arithmetic(_) | Step::Power | Step::Compare(_) => 2,
                Step::Call(_, count) => *count,
                _ => 0,
            };
            let arguments = stack.split_off(stack.len() - count);
            stack.push(self.step(formula, step, &arguments, measure));
        }
        stack[0]
    }

    fn step(
        &self,
        formula: &Formula,
        step: &Step,
        given: &[Outcome<Figure>],
        measure: Option<&Text>,
    ) -> Outcome<Figure> {
        let item = |at: &usize| named_item(formula, *at);
        let measured = |thing| self.measured(thing).map(|it| (it.amount, it.incomplete));
        match step {
            Step::Number(number) => Ok((*number, false)),
            Step::Parameter(at) => measured(named_parameter(formula, *at)?),
            Step::Quantity(at) => measured(Thing::Measure(item(at)?)),
            Step::Rate(at) => match measure {
                Some(name) => self.rate_in(item(at)?, name),
                None => self.rate_of(item(at)?),
            },
            Step::Total { first, last, category } => {
                self.totals_of(item(first)?, item(last)?, category.as_deref(), measure)
            }
            Step::Call(Function::If, _) => {
                let (test, test_incomplete) = given[0]?;
                let (chosen, incomplete) = given[if test.is_zero() { 2 } else { 1 }]?;
                Ok((chosen, incomplete || test_incomplete))
            }
            _ => {
                let (numbers, incomplete): (Vec<_>, Vec<_>) =
                    given.iter().copied().collect::<Outcome<_>>()?;
                Ok((calculate(step, &numbers)?, incomplete.contains(&true)))
            }
        }
    }

    fn totals_of(
        &self,
        first: ItemId,
        last: ItemId,
        category: Option<&str>,
        measure: Option<&Text>,
    ) -> Outcome<Figure> {
        let items = range(self.estimate, first, last).ok_or(Code::UnknownName)?;
        let costs = || items.iter().map(|&item| seen_in(self.totals.item(item), measure));
        let parts: Vec<_> = costs().map(|cost| part_of(&cost, category)).collect::<Outcome<_>>()?;
        Ok((Sum::of(parts)?, !costs().all(|cost| cost.is_complete())))
    }
}

fn calculate(step: &Step, numbers: &[Decimal]) -> Outcome<Decimal> {
    let first = numbers[0];
    match step {
        Step::Negate => Ok(-first),
        Step::Percent => over(first, Decimal::ONE_HUNDRED),
        Step::Arithmetic(operator) => operate(*operator, first, numbers[1]),
        Step::Power => super::power::raised(first, numbers[1]),
        Step::Compare(test) => Ok(u8::from(holds(*test, first.cmp(&numbers[1]))).into()),
        Step::Call(Function::Abs, _) => Ok(first.abs()),
        Step::Call(Function::Min, _) => Ok(numbers.iter().copied().fold(first, Decimal::min)),
        Step::Call(Function::Max, _) => Ok(numbers.iter().copied().fold(first, Decimal::max)),
        Step::Call(Function::Round, _) => {
            let places = numbers.get(1).map_or(0, |it| it.trunc().normalize().mantissa());
            let count = places.unsigned_abs().min(28) as u32;
            if places >= 0 {
                return Ok(round(first, count));
            }
            let power = Decimal::from(10_i128.pow(count));
            times(round(over(first, power)?, 0), power)
        }
        other => unreachable!("{other:?} takes no numbers"),
    }
}

fn holds(test: Comparison, order: Ordering) -> bool {
    match test {
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Equal => order.is_eq(),
        Comparison::Unequal => order.is_ne(),
        Comparison::AtLeast => order.is_ge(),
        Comparison::Greater => order.is_gt(),
    }
}
