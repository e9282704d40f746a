//! What a section's own values add to its lines. This is how IFC says a markup.
//!
//! Each amount is the difference between the section and its lines in one category, so the printed
//! bill adds up whatever the values are. The values only lend their names and percentages.

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap};

use costgraph::{Decimal, Document, Item, Operator, Row, Value};

use super::layout::{Amount, Line, Rate};

/// A document's shared values. A markup that a later one compounds is among them.
pub struct SharedValues<'a> {
    document: &'a Document,
    by_key: OnceCell<HashMap<&'a str, Value>>,
}

impl<'a> SharedValues<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self { document, by_key: OnceCell::new() }
    }

    /// The value that `value` stands for, with the same done to its operands.
    fn spelt_out(&self, value: &Value) -> Value {
        let value = self.resolve(value);
        if value.operands().is_empty() {
            return value;
        }
        value.with(|terms| terms.components.iter_mut().for_each(|it| *it = self.resolve(it)))
    }

    fn resolve(&self, value: &Value) -> Value {
        let by_key = || self.by_key.get_or_init(|| self.document.shared_values().collect());
        let key = value.terms().shared.as_ref();
        key.and_then(|key| by_key().get(key.to_string().as_str())).unwrap_or(value).clone()
    }
}

/// The lines that lead from the sum of a section's children to its total.
pub fn additions(section: Item<'_>, row: &Row, shared: &SharedValues<'_>) -> Vec<Line> {
    let values: Vec<_> =
        section.values().iter().filter(|it| it.is_money()).map(|it| shared.spelt_out(it)).collect();
    if values.len() <= 1 && values.iter().all(is_plain_sum) && section.link().is_none() {
        return Vec::new();
    }
    let Some(mut added) = differences(section) else { return Vec::new() };
    let values: Vec<_> = values.iter().flat_map(addends).map(|it| shared.spelt_out(it)).collect();
    let (sums, values): (Vec<_>, Vec<_>) = values.iter().partition(|it| is_plain_sum(it));
    let line = |name: &str, rate, amount| Line {
        depth: row.depth + 1,
        name: name.to_owned(),
        rate,
        amount: Amount::new(Some(amount), row.complete),
        ..Line::default()
    };
    let mut lines = Vec::new();
    let mut by_category = BTreeMap::<_, Vec<_>>::new();
    values.iter().for_each(|&it| by_category.entry(category(it)).or_default().push(it));
    // Without a plain sum, the values stand in place of the lines and not beside them.
    for value in values.iter().filter(|_| sums.len() == 1) {
        let Some(amount) = added.remove(&category(value)) else { continue };
        let group = &by_category[&category(value)];
        let percent = factor(value).and_then(|it| it.checked_mul(Decimal::ONE_HUNDRED));
        let rate = percent.filter(|_| group.len() == 1).map_or(Rate::None, Rate::Percent);
        lines.push(line(&names(group), rate, amount));
    }
    match added.into_values().try_fold(Decimal::ZERO, Decimal::checked_add) {
        Some(rest) if !rest.is_zero() => lines.push(match values[..] {
            [only] if let Some(factor) = factor(only) => {
                line(&names(&[only]), Rate::Factor(factor), rest)
            }
            _ => line("Difference to the section's own price", Rate::None, rest),
        }),
        _ => {}
    }
    lines
}

/// The section less its children, by category. `None` is the uncategorised rest.
fn differences(section: Item<'_>) -> Option<BTreeMap<Option<&str>, Decimal>> {
    section.total()?;
    let mut added = BTreeMap::<_, Decimal>::new();
    let mut add = |category, amount| {
        let sum = added.entry(category).or_default();
        sum.checked_add(amount).map(|new| *sum = new)
    };
    let children = section.children().map(|child| (child, Decimal::NEGATIVE_ONE));
    for (item, sign) in children.chain([(section, Decimal::ONE)]) {
        add(None, item.total().unwrap_or_default() * sign)?;
        for (category, amount) in item.categories() {
            add(Some(category), amount * sign)?;
            add(None, -amount * sign)?;
        }
    }
    added.retain(|_, amount| !amount.is_zero());
    Some(added)
}

fn is_plain_sum(value: &Value) -> bool {
    let terms = value.terms();
    let is_computed = terms.formula.is_some() || terms.modifiers.is_some();
    terms.category.as_deref() == Some("*") && value.operands().is_empty() && !is_computed
}

fn addends(value: &Value) -> &[Value] {
    match (value.terms().operator, value.label(), value.operands()) {
        (Some(Operator::Add), None, addends @ [_, ..]) => addends,
        _ => std::slice::from_ref(value),
    }
}

fn category(value: &Value) -> Option<&str> {
    value.label().map(|label| label.as_str())
}

/// The one typed number that a value multiplies something else by.
fn factor(value: &Value) -> Option<Decimal> {
    let typed = |value: &Value| {
        let terms = value.terms();
        let is_typed = terms.category.is_none() && terms.formula.is_none();
        value.amount().filter(|_| is_typed && value.operands().is_empty())
    };
    match (value.terms().operator, value.operands()) {
        (Some(Operator::Multiply), [left, right]) => typed(left).xor(typed(right)),
        _ => None,
    }
}

fn names(values: &[&Value]) -> String {
    let names = values.iter().filter_map(|it| it.terms().name.as_deref().or(category(it)));
    let names = names.collect::<Vec<_>>().join(", ");
    if names.is_empty() { "Addition".to_owned() } else { names }
}
