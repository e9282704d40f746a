//! A changed rate as the smallest edits of an item's values.

use costgraph_formats::sheet::write::{Part, Pricing, Printed, is_same};
use costgraph_model::edit::{AddValue, ChangeValue, SetValues, ValueField};
use costgraph_model::{Amounts, Decimal, Edit, Estimate, Expr, Item, ItemId, Value, number};

use crate::bill::Bill;

/// Whether the sheet has our rate. One that names no category need only have the same sum.
pub fn agree(ours: &Printed, theirs: &Printed) -> bool {
    if let [(None, rate)] = theirs.parts[..] {
        return ours.rate().is_some_and(|it| is_same(it, rate));
    }
    let is_in = |other: &Printed, (category, part): &Part| {
        is_same(*part, other.part(category.as_ref()).unwrap_or_default())
    };
    ours.parts.is_empty() == theirs.parts.is_empty()
        && ours.parts.iter().all(|it| is_in(theirs, it))
        && theirs.parts.iter().all(|it| is_in(ours, it))
}

/// Whether the rate can change though the item does not.
pub fn is_derived(estimate: &Estimate, id: ItemId, item: &Item) -> bool {
    let values = item.prices().filter_map(|it| estimate.resolve_value(it));
    item.link.is_some()
        || estimate.has_children(id)
        || values.flat_map(Value::walk).any(|(_, it)| it.terms().formula.is_some())
}

pub fn text(rate: &Printed) -> String {
    let part = |(category, part): &Part| match category {
        Some(category) if rate.parts.len() > 1 => format!("{category} {}", figure(*part)),
        _ => figure(*part),
    };
    rate.parts.iter().map(part).collect::<Vec<_>>().join(" + ")
}

/// The parts of a rate as plain values.
pub fn values(rate: &Printed, is_parent: bool) -> Vec<Value> {
    let value = |(category, part): &Part| {
        Value::from(part.normalize()).with(|terms| {
            (terms.category, terms.basis) = (category.clone(), rate.basis.clone());
            terms.label_only = is_parent && category.is_some();
        })
    };
    rate.parts.iter().map(value).collect()
}

pub fn edits(
    bill: &Bill,
    id: ItemId,
    item: &Item,
    ours: &Printed,
    theirs: &Printed,
    measures: Vec<Value>,
) -> Vec<Edit> {
    let mut wanted = theirs.clone();
    wanted.basis =
        wanted.basis.or_else(|| ours.basis.clone().filter(|_| theirs.quantity.is_none()));
    let values = values(&wanted, bill.estimate().has_children(id));
    let keeps_parts = ours.parts.iter().all(|it| theirs.part(it.0.as_ref()).is_some());
    let is_own = ours.pricing == Pricing::Own && !ours.parts.is_empty() && theirs.basis.is_none();
    let one_by_one = || {
        let mut edits = Vec::new();
        for (part, value) in theirs.parts.iter().zip(&values) {
            match ours.part(part.0.as_ref()) {
                Some(old) if is_same(old, part.1) => {}
                Some(old) => edits.push(change(bill, id, item, old, part)?),
                None => edits.push(AddValue::new(id, value.clone()).into()),
            }
        }
        Some(edits)
    };
    let edits = (is_own && keeps_parts).then(one_by_one).flatten();
    edits.unwrap_or_else(|| vec![SetValues::new(id, [values, measures].concat()).into()])
}

/// Changes the one value that gives a part, which keeps its name, its dates and its basis.
fn change(bill: &Bill, id: ItemId, item: &Item, old: Decimal, new: &Part) -> Option<Edit> {
    let applying =
        item.values.iter().enumerate().filter(|it| it.1.is_money()).filter_map(|(at, value)| {
            let value = bill.estimate().resolve_value(value)?;
            Some((at, value, bill.engine.value(Some(id), value)?))
        });
    let applying: Vec<_> = applying.collect();
    // A sum with no label of its own passes on those of its parts.
    let hides_parts = |value: &Value| {
        value.label().is_none()
            && (value.terms().category.is_some() || matches!(value.expr(false), Expr::Fold(..)))
    };
    let mut labelled = applying.iter().filter(|it| it.1.label() == new.0.as_ref());
    let &(at, value, current) = labelled.next().filter(|_| labelled.next().is_none())?;
    if applying.iter().any(|it| hides_parts(it.1))
        || current.is_zero() && value.terms().basis.is_some()
    {
        return None;
    }
    let amount =
        if current == old { new.1 } else { new.1.checked_mul(current)?.checked_div(old)? };
    let edit = ChangeValue::new(id, at).rate(amount.normalize());
    Some(edit.clear(vec![ValueField::Currency, ValueField::Modifiers]).into())
}

/// The places of a figure that are shown.
const PLACES: u32 = 6;

pub fn figure(figure: Decimal) -> String {
    number::round(figure, PLACES).normalize().to_string()
}
