//! What is said of two documents as a whole.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use costgraph_model::Decimal;

use crate::bill::{Bill, Schedule};
use crate::figures::plain;

pub(super) fn warnings(old: &Bill, new: &Bill) -> Vec<String> {
    let mut warnings = Vec::new();
    if let (Some(then), Some(now)) = (&old.settings().currency, &new.settings().currency)
        && !then.eq_ignore_ascii_case(now)
    {
        warnings.push(format!(
            "the old amounts are in {then} and the new ones in {now}; they are compared as bare \
             numbers"
        ));
    }
    for (age, bill) in [("old", old), ("new", new)] {
        let incomplete = bill.schedules().filter(|schedule| !schedule.is_complete());
        warnings.extend(incomplete.map(|schedule| {
            format!("the {age} {:?} is incomplete: its broken lines count as zero", schedule.name())
        }));
        for schedule in bill.schedules().filter(Schedule::is_complete) {
            let warning = |it| format!("the {age} {:?} is incomplete in {it}", schedule.name());
            warnings.extend(schedule.measures().incomplete.into_iter().map(warning));
        }
    }
    warnings
}

pub(super) fn notes(old: &Bill, new: &Bill) -> Vec<String> {
    let (then, now) = (old.settings(), new.settings());
    let mut notes =
        Vec::from_iter(went("the currency", then.currency.as_ref(), now.currency.as_ref()));
    notes.extend(went("the valuation date", then.valuation_date, now.valuation_date));
    let others = [
        ("the exchange rates differ", then.exchange_rates != now.exchange_rates),
        ("other conditions are switched off", then.conditions_off != now.conditions_off),
        ("the bill rounding differs", then.rounding != now.rounding),
    ];
    notes.extend(others.iter().filter(|it| it.1).map(|it| it.0.to_owned()));
    let (then, now) = (parameters(old), parameters(new));
    for name in then.keys().chain(now.keys()).collect::<BTreeSet<_>>() {
        notes.extend(went(&format!("the parameter {name}"), then.get(name), now.get(name)));
    }
    notes
}

fn went<T: PartialEq + Display>(what: &str, then: Option<T>, now: Option<T>) -> Option<String> {
    let shown = |it: &Option<T>| it.as_ref().map_or("none".to_owned(), T::to_string);
    (then != now).then(|| format!("{what} went from {} to {}", shown(&then), shown(&now)))
}

fn parameters(bill: &Bill) -> BTreeMap<&str, Decimal> {
    let parameters = bill.estimate().parameters.iter();

    let amounts = parameters.filter_map(|(_, it)| {
        Some((it.name.as_str(), plain(bill.engine.pricer().quantity(&it.quantity).ok()?.amount)))
    });
    amounts.collect()
}
