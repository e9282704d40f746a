//! A typed formula that refers to other items, in a spreadsheet's words.

use costgraph_model::formula::{Comparison, Function, Step, Target};
use costgraph_model::{Decimal, Formula, Item, ItemId, Text};

use super::plan::{Column, Spot};
use super::sums::Pen;

/// Excel takes 8,192 characters, and 64 levels of functions.
const LONGEST: usize = 4000;
const MOST_CALLS: usize = 50;

pub fn refers_to_items(formula: &Formula) -> bool {
    formula.targets().any(|target| matches!(target, Target::Item(_)))
}

impl Pen<'_> {
    /// `None` if a spreadsheet cannot say it.
    pub fn translate(self, formula: &Formula) -> Option<String> {
        let is_call =
            |step: &&Step| matches!(step, Step::Call(..) | Step::Power | Step::Compare(_));
        if formula.steps().iter().filter(is_call).count() > MOST_CALLS {
            return None;
        }
        let mut stack = Vec::<String>::new();
        for step in formula.steps() {
            let text = self.step(formula, step, &mut stack).filter(|it| it.len() <= LONGEST)?;
            stack.push(text);
        }
        stack.pop()
    }

    fn step(self, formula: &Formula, step: &Step, stack: &mut Vec<String>) -> Option<String> {
        let plan = self.plan;
        Some(match step {
            Step::Number(it) => number(*it),
            Step::Parameter(at) => {
                let Target::Parameter(name) = formula.target(*at)? else { return None };
                number(plan.amounts.quantity(&plan.estimate.parameters.get(name.id()?)?.quantity)?)
            }
            Step::Rate(at) => {
                let (id, item, spot) = self.referred(formula, *at)?;
                let printed = plan.printed(id, item);
                match printed.pricing {
                    _ if printed.is_percentage => self.cell(spot, Column::Rate),
                    super::Pricing::Section => self.cell(spot, Column::Amount),
                    _ => self.round(self.cell(spot, Column::Rate), plan.rounding(item).rate),
                }
            }
            Step::Quantity(at) => {
                let (id, item, spot) = self.referred(formula, *at)?;
                plan.printed(id, item).quantity?;
                self.round(self.cell(spot, Column::Quantity), plan.rounding(item).quantity)
            }
            Step::Total { first, last, category } => {
                let (first, last) =
                    (self.referred(formula, *first)?, self.referred(formula, *last)?);
                self.total(first.2, last.2, category.as_ref())?
            }
            Step::Negate => format!("(-{})", stack.pop()?),
            Step::Percent => format!("({}/100)", stack.pop()?),
            Step::Arithmetic(operator) => {
                let (right, left) = (stack.pop()?, stack.pop()?);
                let sign = operator.sign()?;
                format!("({left}{sign}{right})")
            }
            Step::Power => {
                let (exponent, base) = (stack.pop()?, stack.pop()?);
                self.call("POWER", &[&base, &exponent])
            }
            Step::Compare(comparison) => {
                let (right, left) = (stack.pop()?, stack.pop()?);
                self.call("IF", &[&format!("{left}{}{right}", sign_of(*comparison)), "1", "0"])
            }
            Step::Call(function, count) => {
                let arguments = stack.split_off(stack.len().checked_sub(*count)?);
                let mut arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
                arguments.extend((*function == Function::Round && *count == 1).then_some("0"));
                self.call(name_of(*function), &arguments)
            }
        })
    }

    fn referred(&self, formula: &Formula, target: usize) -> Option<(ItemId, &Item, Spot)> {
        let Target::Item(item) = formula.target(target)? else { return None };
        let id = item.id()?;
        Some((id, self.plan.estimate.items.get(id)?, self.plan.spot(id)?))
    }

    fn total(self, first: Spot, last: Spot, category: Option<&Text>) -> Option<String> {
        let column = match category {
            Some(name) => Column::Share(self.plan.category(name)?),
            None => Column::Amount,
        };
        if first == last {
            return Some(format!("SUM({})", self.cell(first, column)));
        }
        let parent = self.plan.sheets[first.0].slots[first.1].parent;
        let is_run = first.0 == last.0 && first.1 < last.1;
        is_run.then(|| self.siblings(first.0, &(first.1..last.1 + 1), parent, column))
    }
}

pub fn number(number: Decimal) -> String {
    let number = number.normalize();
    if number.is_sign_negative() { format!("({number})") } else { number.to_string() }
}

fn sign_of(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Less => "<",
        Comparison::AtMost => "<=",
        Comparison::Equal => "=",
        Comparison::Unequal => "<>",
        Comparison::AtLeast => ">=",
        Comparison::Greater => ">",
    }
}

fn name_of(function: Function) -> &'static str {
    match function {
        Function::Min => "MIN",
        Function::Max => "MAX",
        Function::Round => "ROUND",
        Function::Abs => "ABS",
        Function::If => "IF",
    }
}
