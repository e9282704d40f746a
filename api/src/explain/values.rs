//! Explains values: stored amounts, folds, currencies, modifiers, and why one does not apply.

use costgraph_engine::pricing::{Conversion, Exclusion, Outcome};
use costgraph_model::{
    Decimal, Expr, ItemId, Modifier, ModifierBasis, ModifierOperator, Operator, Ref, Terms, Value,
};

use super::answer::{Node, NodeKind};
use super::formulas::{references, sign};
use super::topic::{Branch, Explainer, Identity, Topic};
use super::words::{TYPED, joined, number, operand};

impl<'a> Explainer<'a> {
    pub fn value(&self, value: &'a Value, item: Option<ItemId>, role: &str) -> Branch<'a> {
        let id = value.terms().shared.as_ref().and_then(Ref::id);
        let shared = id.and_then(|id| self.estimate.shared_values.get(id));
        let content = shared.map_or(value, |shared| &shared.content);
        let measure = self.pricer.measure;
        let mut label = label(content, role);
        label.extend(shared.map(|shared| format!(" (shared as {})", shared.key)));
        let mut node = self.node(NodeKind::Value, label, item);
        // A component's own basis is ignored.
        let basis = self.pricer.basis(value).filter(|_| !matches!(role, COMPONENT | "Amount"));
        let is_number = content.terms().ratio || matches!(role, COMPONENT | "Percentage");
        let unit = measure.filter(|_| !is_number).map(|it| it.to_string());
        let unit = unit.into_iter().chain(basis.map(|basis| format!("per {basis}")));
        node.unit = unit.reduce(|measure, per| format!("{measure} {per}"));
        let node = node.worth(self.outcome(value, item));
        // Only a shared value that sums children differs from one user to the next.
        let item = item.filter(|_| id.is_none_or(|id| self.pricer.reads_children(id)));
        // A shared value is worked out in the measure that it names itself.
        let money =
            (shared.is_some() && measure.is_some() && content.is_money()).then(|| self.in_money());
        let this = money.as_ref().unwrap_or(self);
        let branch = this.modified(this.derivation(node, content, item), content, item);
        Branch {
            identity: id.map(|id| Identity::Value(id, item)),
            in_money: money.is_some(),
            ..branch
        }
    }

    /// Where the amount comes from, before any modifiers.
    fn derivation(&self, mut node: Node, value: &'a Value, item: Option<ItemId>) -> Branch<'a> {
        let (terms, parent) = (value.terms(), item.filter(|&id| self.estimate.has_children(id)));
        let component = move |inner| Topic::Value(inner, item, COMPONENT);
        match self.pricer.expr(value, parent.is_some()) {
            Ok(Expr::Broken(_)) => Branch::new(node, None),
            Ok(Expr::Shared(shared)) => Branch::new(node, shared.id().map(|_| component(value))),
            Err(exclusion) => {
                node.left_out = Some(self.why_not(exclusion, terms));
                let working = value.amount().map(|it| format!("{} {TYPED}", number(it)));
                Branch::new(node.worked(working.unwrap_or_default()), None)
            }
            Ok(Expr::Formula(formula)) => {
                let amount = self.pricer.formula(formula).ok().map(|it| it.amount);
                let exchange = self.exchange(amount, terms).map(|it| format!("; {it}"));
                let working = self.working(formula) + &exchange.unwrap_or_default();
                Branch::new(node.worked(working), references(formula))
            }
            Ok(Expr::Fold(operator, operands)) => {
                let working = self.fold(operator, operands, item);
                let working = if node.amount.is_none() && node.fault.is_none() {
                    node.left_out = Some("none of its components applies".to_owned());
                    String::new()
                } else {
                    working
                };
                Branch::new(node.worked(working), operands.iter().map(component))
            }
            Ok(Expr::Children(category)) => {
                let only = category.map(|it| it.as_str());
                let working = format!(
                    "sum of {}",
                    only.map_or("its items".to_owned(), |it| format!("the {it} in its items"))
                );
                let branch = Branch::new(
                    node.worked(working),
                    parent.map(|it| self.each_child(it, only)).into_iter().flatten(),
                );
                if terms.modifiers.is_none() { branch.summing() } else { branch }
            }
            Ok(Expr::Amount(_)) => {
                let why = "a breakdown without an operator is only for information";
                let parts = terms.components.iter().map(component);
                let parts = parts.map(move |part| Topic::LeftOut(part.into(), why));
                Branch::new(node.worked(self.stored(value)), parts)
            }
        }
    }

    fn stored(&self, value: &Value) -> String {
        let Some(amount) = value.amount() else { return "it has no amount".to_owned() };
        let terms = value.terms();
        let mut working = self.exchange(Some(amount), terms).unwrap_or_else(|| TYPED.to_owned());
        working.extend(period(terms).map(|period| format!(", valid {period}")));
        working.extend(terms.condition.as_ref().map(|it| format!(", on condition {it:?}")));
        working
    }

    fn fold(&self, operator: Operator, operands: &'a [Value], item: Option<ItemId>) -> String {
        let may_skip = matches!(operator, Operator::Add | Operator::Subtract);
        let outcomes = operands.iter().map(|operand| self.outcome(operand, item)).enumerate();
        let is_skipped = |at: usize| may_skip && (at > 0 || operator == Operator::Add);
        let counted = outcomes.filter(|(at, it)| !(matches!(it, Ok(None)) && is_skipped(*at)));
        joined(counted.map(|(_, outcome)| operand(total(outcome))), sign(operator))
    }

    /// "200 USD × 0.9 (1 USD = 0.9 EUR from 2026-01-01)", for an amount in another currency.
    fn exchange(&self, amount: Option<Decimal>, terms: &Terms) -> Option<String> {
        let currency = terms.currency.as_ref()?;
        let foreign = format!("{} {currency}", operand(amount));
        let Ok(Conversion { rate, inverse }) = self.pricer.conversion(currency).transpose()? else {
            return Some(foreign);
        };
        let (sign, factor) = (if inverse { '÷' } else { '×' }, rate.rate.normalize());
        let since = rate.date.map(|date| format!(" from {date}")).unwrap_or_default();
        Some(format!("{foreign} {sign} {factor} (1 {} = {factor} {}{since})", rate.from, rate.to))
    }

    fn why_not(&self, exclusion: Exclusion, terms: &Terms) -> String {
        match (exclusion, self.estimate.settings.valuation_date) {
            (Exclusion::OutOfDate, Some(day)) => {
                format!(
                    "it is valid {}, and prices are of {day}",
                    period(terms).unwrap_or_default()
                )
            }
            _ => format!(
                "its condition {:?} is switched off",
                terms.condition.as_deref().unwrap_or_default()
            ),
        }
    }

    /// Adds a node for each modifier, with the amount after it.
    fn modified(&self, branch: Branch<'a>, value: &'a Value, item: Option<ItemId>) -> Branch<'a> {
        let terms = value.terms();
        let Some(modifiers) = terms.modifiers.as_ref().filter(|it| !it.steps.is_empty()) else {
            return branch;
        };
        let bare = value.clone().with(|terms| terms.modifiers = None);
        let Some(base) = total(self.pricer.value(&bare, self.children_of(item).as_ref())) else {
            return branch;
        };
        let amounts = self.pricer.modified(base, modifiers, terms.currency.as_ref());
        let (owner, mut before) = (branch.node.item.clone(), base);
        let on_base = (modifiers.basis == Some(ModifierBasis::Base)).then_some(base);
        let steps =
            modifiers.steps.iter().zip(amounts.unwrap_or_default()).map(move |(step, after)| {
                let label = if step.purpose.is_empty() { "Modifier" } else { &step.purpose };
                let node = Node { item: owner.clone(), ..Node::new(NodeKind::Modifier, label) };
                let working = modification(std::mem::replace(&mut before, after), step, on_base);
                Topic::Leaf(node.worked(working).coming_to(Ok((after, false))).into())
            });
        let working = format!("{} ({}), then its modifiers", number(base), branch.node.working);
        Branch::new(branch.node.worked(working), branch.below.chain(steps))
    }
}

const COMPONENT: &str = "Component";

fn total(outcome: Outcome) -> Option<Decimal> {
    outcome.ok()??.total().ok()
}

fn label(value: &Value, role: &str) -> String {
    let name = value.terms().name.as_deref().filter(|name| !name.is_empty());
    let role = if value.terms().ratio { "Factor" } else { role };
    match (name, value.label()) {
        (Some(name), Some(category)) if *category != name => format!("{name} [{category}]"),
        (Some(name), _) => name.to_owned(),
        (None, Some(category)) => format!("{role} [{category}]"),
        (None, None) => role.to_owned(),
    }
}

fn period(terms: &Terms) -> Option<String> {
    match (terms.valid_from, terms.valid_until) {
        (Some(from), Some(until)) => Some(format!("from {from} to {until}")),
        (Some(from), None) => Some(format!("from {from}")),
        (None, until) => until.map(|until| format!("until {until}")),
    }
}

/// One modifier at work on `before`, or with its effect worked out `on_base`.
fn modification(before: Decimal, step: &Modifier, on_base: Option<Decimal>) -> String {
    let (before, by) = (number(before), operand(Some(step.value)));
    let base = on_base.map(number);
    let of = base.as_ref().map(|base| format!(" of {base}")).unwrap_or_default();
    let times = |by: String| match &base {
        Some(base) => format!("{before} + ({base} × {by} − {base})"),
        None => format!("{before} × {by}"),
    };
    match step.operator {
        ModifierOperator::AddValue => format!("{before} + {by}"),
        ModifierOperator::SubtractValue => format!("{before} − {by}"),
        ModifierOperator::AddPercent => format!("{before} + {by}%{of}"),
        ModifierOperator::SubtractPercent => format!("{before} − {by}%{of}"),
        ModifierOperator::MultiplyPercent => times(format!("{by}%")),
        _ => times(by),
    }
}
