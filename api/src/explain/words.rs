//! Numbers and names as a working prints them.

use costgraph_engine::pricing::Ratio;
use costgraph_model::{Basis, Decimal, Estimate, ItemId, Unit};

use crate::figures::plain;

/// How many operands a working spells out. All of them are nodes below it.
const SPELT_OUT: usize = 8;

/// The working of a number that stands in the file.
pub(super) const TYPED: &str = "as entered";

pub(super) fn number(amount: Decimal) -> String {
    plain(amount).to_string()
}

/// A number between operators: in brackets if it is negative, and `?` if there is none.
pub(super) fn operand(amount: Option<Decimal>) -> String {
    match amount {
        Some(amount) if amount < Decimal::ZERO => format!("({})", number(amount)),
        Some(amount) => number(amount),
        None => "?".to_owned(),
    }
}

pub(super) fn measured(amount: Decimal, unit: &Unit) -> String {
    format!("{} {unit}", operand(Some(amount))).trim_end().to_owned()
}

/// "5000 mm (5 m)", or just "5 m" if nothing is converted.
pub(super) fn converted(amount: Decimal, from: &Unit, to: &Unit) -> String {
    let ratio = Ratio::new(amount, from, Some(&Basis::new(1, to.clone())));
    match ratio.and_then(|ratio| ratio.of(Decimal::ONE)) {
        Ok(result) if result != amount => {
            format!("{} ({} {to})", measured(amount, from), number(result))
        }
        _ => measured(amount, from),
    }
}

/// The first few operands with `sign` between them.
pub(super) fn joined(mut operands: impl Iterator<Item = String>, sign: &str) -> String {
    let mut first: Vec<_> = operands.by_ref().take(SPELT_OUT).collect();
    first.extend(operands.next().map(|_| "…".to_owned()));
    first.join(&format!(" {sign} "))
}

pub(super) fn rounded_to(places: u8) -> String {
    match places {
        0 => "rounded to a whole number".to_owned(),
        1 => "rounded to 1 place".to_owned(),
        _ => format!("rounded to {places} places"),
    }
}

/// An item's code and name, or its id if it has neither.
pub(super) fn title(estimate: &Estimate, id: ItemId) -> String {
    match estimate.items.get(id).map(|item| (item.label.code(), item.label.name())) {
        Some((code, name)) if !code.is_empty() && !name.is_empty() && code != name => {
            format!("{code} {name}")
        }
        Some((code, _)) if !code.is_empty() => code.to_owned(),
        _ => estimate.title(id),
    }
}
