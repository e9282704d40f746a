//! Typed formulas and modifiers, in IFC's own operators.

use costgraph_model::formula::Step;
use costgraph_model::{Decimal, Formula, ModifierBasis, Modifiers, Operator};

/// How deep a typed formula may nest and still be written as components.
const DEEPEST: usize = 8;

/// A formula of plain numbers.
pub(super) enum Expression {
    Number(Decimal),
    /// With its depth.
    Fold(Operator, Vec<Expression>, usize),
}

impl Expression {
    /// `None` if the formula needs more than IFC's operators.
    pub fn of(formula: &Formula) -> Option<Self> {
        let mut stack = Vec::<Self>::new();
        for step in formula.steps() {
            let result = match step {
                Step::Number(number) => Self::Number(*number),
                Step::Negate => match stack.pop()? {
                    Self::Number(number) => Self::Number(-number),
                    top => top.join(Operator::Multiply, Self::Number((-1).into()))?,
                },
                Step::Percent => match stack.pop()? {
                    Self::Number(number) => Self::Number(percent(number)?),
                    top => top.join(Operator::Divide, Self::Number(100.into()))?,
                },
                Step::Arithmetic(operator) => {
                    let (right, left) = (stack.pop()?, stack.pop()?);
                    left.join(*operator, right)?
                }
                Step::Power | Step::Compare(_) | Step::Call(..) => return None,
                Step::Parameter(_) | Step::Rate(_) | Step::Quantity(_) | Step::Total { .. } => {
                    return None;
                }
            };
            stack.push(result);
        }
        stack.pop()
    }

    fn depth(&self) -> usize {
        match self {
            Self::Number(_) => 0,
            Self::Fold(.., depth) => *depth,
        }
    }

    fn join(self, operator: Operator, right: Self) -> Option<Self> {
        let (mut operands, depth) = match self {
            Self::Fold(same, operands, depth) if same == operator => (operands, depth),
            left => {
                let depth = left.depth() + 1;
                (vec![left], depth)
            }
        };
        let depth = depth.max(right.depth() + 1);
        operands.push(right);
        (depth <= DEEPEST).then_some(Self::Fold(operator, operands, depth))
    }
}

fn percent(number: Decimal) -> Option<Decimal> {
    number.checked_div(Decimal::ONE_HUNDRED)
}

/// What any run of modifiers comes down to: the base times a factor, plus an amount.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Scaling {
    pub times: Decimal,
    pub plus: Decimal,
}

impl Scaling {
    pub const NONE: Self = Self { times: Decimal::ONE, plus: Decimal::ZERO };
    pub const TO_NOTHING: Self = Self { times: Decimal::ZERO, plus: Decimal::ZERO };

    /// `None` if the modifiers have no result.
    pub fn of(modifiers: &Modifiers) -> Option<Self> {
        let (basis, mut all) = (modifiers.basis?, Self::NONE);
        for step in &modifiers.steps {
            let one = Decimal::ONE;
            let (times, plus) = step.scaling()?;
            if basis == ModifierBasis::Running {
                all.times = all.times.checked_mul(times)?;
                all.plus = all.plus.checked_mul(times)?;
            } else {
                all.times = all.times.checked_add(times.checked_sub(one)?)?;
            }
            all.plus = all.plus.checked_add(plus)?;
        }
        Some(all)
    }
}
