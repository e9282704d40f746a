//! What is written beside a reference to a shared value or quantity, and so does not count.

use costgraph_model::{Item, Quantity, Value};

pub(super) const CAUSE: &str =
    "what is written beside \"shared\" does not count, since the shared entry holds as it is";

pub(super) fn in_item(item: &Item) -> bool {
    item.values.iter().any(in_value) || item.quantities.iter().any(in_quantity)
}

pub(super) fn in_value(value: &Value) -> bool {
    value.walk().filter(|(_, value)| value.terms().shared.is_some()).any(|(_, value)| {
        let rest = value
            .clone()
            .with(|it| (it.shared, it.name, it.description, it.measure) = Default::default());
        rest != Value::default()
    })
}

fn in_quantity(quantity: &Quantity) -> bool {
    let terms = quantity.terms();
    terms.shared.is_some() && (quantity.amount().is_some() || terms.formula.is_some())
}
