//! Explains typed formulas: their text with the numbers put in, and what they refer to.

use std::iter::successors;

use costgraph_model::formula::{Comparison, Function, Step, Target};
use costgraph_model::{Formula, ItemId, Operator};

use super::answer::{Node, NodeKind};
use super::topic::{Branch, Explainer, Identity, Only, Topic};
use super::words::{operand, title};

/// A longer formula is shown only as it was typed.
const LONGEST_FILLED_IN: usize = 200;

/// How tightly part of a formula holds together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Comparison,
    Sum,
    Product,
    Power,
    Whole,
}

pub(super) fn references(formula: &Formula) -> impl Iterator<Item = Topic<'_>> {
    let steps = formula.steps().iter().filter(|step| is_reference(step));
    steps.map(move |step| Topic::Reference(formula, step))
}

pub(super) fn sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "−",
        Operator::Multiply => "×",
        Operator::Divide => "÷",
        Operator::Modulo => "mod",
        other => other.keyword(),
    }
}

impl<'a> Explainer<'a> {
    /// "wage * 2 = 30 × 2".
    pub fn working(&self, formula: &Formula) -> String {
        let (typed, steps) = (self.estimate.named(formula).to_string(), formula.steps());
        if !(2..=LONGEST_FILLED_IN).contains(&steps.len()) || !steps.iter().any(is_reference) {
            return typed;
        }
        let mut stack = Vec::new();
        for step in steps {
            let part = self.filled_in(formula, step, &mut stack);
            stack.push(part);
        }
        format!("{typed} = {}", take(&mut stack, Binding::Comparison))
    }

    fn filled_in(
        &self,
        formula: &Formula,
        step: &Step,
        stack: &mut Vec<(String, Binding)>,
    ) -> (String, Binding) {
        let (between, left, right) = match step {
            Step::Arithmetic(operator @ (Operator::Add | Operator::Subtract)) => {
                (sign(*operator), Binding::Sum, Binding::Product)
            }
            Step::Arithmetic(operator) => (sign(*operator), Binding::Product, Binding::Power),
            Step::Power => {
                let exponent = take(stack, Binding::Whole);
                return (format!("{}^{exponent}", take(stack, Binding::Whole)), Binding::Power);
            }
            Step::Compare(test) => (comparison(*test), Binding::Comparison, Binding::Sum),
            Step::Negate => return (format!("−{}", take(stack, Binding::Whole)), Binding::Product),
            Step::Percent => return (format!("{}%", take(stack, Binding::Whole)), Binding::Whole),
            Step::Call(function, count) => {
                let arguments = stack.drain(stack.len().saturating_sub(*count)..);
                let arguments: Vec<_> = arguments.map(|(text, _)| text).collect();
                return (format!("{}({})", name(*function), arguments.join(", ")), Binding::Whole);
            }
            _ => {
                let amount = self.pricer.step(formula, step, &[]).ok().map(|it| it.amount);
                return (operand(amount), Binding::Whole);
            }
        };
        let second = take(stack, right);
        (format!("{} {between} {second}", take(stack, left)), left)
    }

    pub fn reference(&self, formula: &'a Formula, step: &'a Step) -> Branch<'a> {
        let read = self.pricer.step(formula, step, &[]).map(|it| (it.amount, it.incomplete));
        let mut branch = self
            .referred_to(formula, step)
            .unwrap_or_else(|| Branch::new(Node::new(NodeKind::Value, "Unknown name"), None));
        branch.node = branch.node.coming_to(read);
        branch
    }

    fn referred_to(&self, formula: &'a Formula, step: &'a Step) -> Option<Branch<'a>> {
        let item = |at: &usize| match formula.target(*at)? {
            Target::Item(item) => item.id(),
            Target::Parameter(_) => None,
        };
        match step {
            Step::Parameter(at) => match formula.target(*at)? {
                Target::Parameter(parameter) => self.parameter(parameter.id()?),
                Target::Item(_) => None,
            },
            Step::Rate(at) => self.rate(item(at)?),
            Step::Quantity(at) => {
                let mut branch = self.measure(item(at)?)?;
                branch.node.label = format!("Quantity of {}", title(self.estimate, item(at)?));
                Some(branch)
            }
            Step::Total { first, last, category } if item(first)? == item(last)? => {
                Some(self.describe(Topic::Item(item(first)?, category.as_deref())))
            }
            Step::Total { first, last, category } => {
                Some(self.range(item(first)?, item(last)?, category.as_deref()))
            }
            _ => None,
        }
    }

    fn range(&self, first: ItemId, last: ItemId, only: Only<'a>) -> Branch<'a> {
        let estimate = self.estimate;
        let mut label = format!("{} to {}", title(estimate, first), title(estimate, last));
        label.extend(only.map(|category| format!(", {category} only")));
        let next = move |&item: &ItemId| estimate.outline.next(item).filter(|_| item != last);
        let items = successors(Some(first), next).map(move |it| Topic::Item(it, only));
        let branch = Branch::new(Node::new(NodeKind::Sum, label).worked("sum"), items);
        branch.summing().known_as(Identity::Range(first, last, only))
    }
}

fn is_reference(step: &Step) -> bool {
    matches!(step, Step::Parameter(_) | Step::Rate(_) | Step::Quantity(_) | Step::Total { .. })
}

/// The top of the stack, in brackets if it holds together less than is `needed`.
fn take(stack: &mut Vec<(String, Binding)>, needed: Binding) -> String {
    match stack.pop() {
        Some((text, binding)) if binding < needed => format!("({text})"),
        top => top.map(|(text, _)| text).unwrap_or_default(),
    }
}

fn comparison(test: Comparison) -> &'static str {
    match test {
        Comparison::Less => "<",
        Comparison::AtMost => "≤",
        Comparison::Equal => "=",
        Comparison::Unequal => "≠",
        Comparison::AtLeast => "≥",
        Comparison::Greater => ">",
    }
}

fn name(function: Function) -> &'static str {
    match function {
        Function::Min => "min",
        Function::Max => "max",
        Function::Round => "round",
        Function::Abs => "abs",
        Function::If => "if",
    }
}
