//! Joins the components of a value, one after another.

use costgraph_model::{Code, Fault, Operator, Text, Value};

use super::{Amount, Outcome, exact};

/// A value whose operands are being evaluated.
pub(super) struct Frame<'v> {
    pub value: &'v Value,
    /// The measure that the value is evaluated in.
    pub measure: Option<&'v Text>,
    /// `None` for a value that stands for a shared one, which is then its only operand.
    operator: Option<Operator>,
    operands: &'v [Value],
    taken: usize,
    pub so_far: Outcome,
}

impl<'v> Frame<'v> {
    pub fn new(
        value: &'v Value,
        measure: Option<&'v Text>,
        operator: Option<Operator>,
        operands: &'v [Value],
    ) -> Self {
        Self { value, measure, operator, operands, taken: 0, so_far: Ok(None) }
    }

    pub fn next_operand(&self) -> Option<&'v Value> {
        self.operands.get(self.taken).filter(|_| self.so_far.is_ok())
    }

    pub fn take(&mut self, operand: Outcome) {
        let so_far = std::mem::replace(&mut self.so_far, Ok(None));
        self.taken += 1;
        self.so_far = match self.operator {
            Some(operator) => so_far.and_then(|it| fold(operator, it, operand?)),
            None => operand,
        };
        if self.taken == self.operands.len() {
            let sum = std::mem::replace(&mut self.so_far, Ok(None));
            self.so_far = sum.and_then(|sum| sum.map(Amount::sorted).transpose());
        }
    }
}

/// Joins the next operand to the result so far. A sum of which nothing applies does not apply.
fn fold(operator: Operator, so_far: Option<Amount>, operand: Option<Amount>) -> Outcome {
    Ok(match (operator, so_far, operand) {
        (Operator::Add, so_far, None) | (Operator::Subtract, so_far @ Some(_), None) => so_far,
        (_, _, None) => {
            return Err(Fault::new(
                Code::NoValidPrice,
                "a value that its formula needs does not apply",
            ));
        }
        (Operator::Add | Operator::Subtract, None, first) => first,
        (Operator::Add, Some(left), Some(right)) => Some(left.plus(right)?),
        (Operator::Subtract, Some(left), Some(right)) => Some(left.plus(right.map(|it| Ok(-it))?)?),
        (_, None, Some(first)) => Some(Amount::new(first.total()?, first.flags)),
        (_, Some(mut left), Some(right)) => {
            left.rest = exact::combine(operator, left.rest, right.total()?)?;
            left.flags |= right.flags;
            Some(left)
        }
    })
}
