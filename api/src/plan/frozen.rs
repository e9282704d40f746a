//! A price as it is now, in values that depend on nothing.

use costgraph_engine::pricing::Price;
use costgraph_model::{Code, Fault, List, Value};

/// A price as stored amounts, one for each category and basis. What was broken stays broken.
pub(super) fn frozen(price: Result<Price, Fault>) -> List<Value> {
    let broken = |cause: &str| {
        let fault =
            Fault::new(Code::MissingEntity, format!("the rate that it was linked to {cause}"));
        List::one(Value::default().with(|terms| terms.fault = Some(fault)))
    };
    let Ok(price) = price else { return broken("had no amount") };
    if price.iter().any(|term| term.amount.flags.incomplete) {
        return broken("was incomplete");
    }
    let mut values = Vec::new();
    for term in price {
        let worth = term.amount;
        let rest =
            (worth.categories.is_empty() || !worth.rest.is_zero()).then_some((None, worth.rest));
        let parts = worth.categories.into_iter().map(|(name, amount)| (Some(name), amount));
        values.extend(parts.chain(rest).map(|(category, amount)| {
            let value = Value::from(amount.normalize());
            value.with(|terms| (terms.category, terms.basis) = (category, term.basis.clone()))
        }));
    }
    values.into()
}
