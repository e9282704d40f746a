//! Exchange rates.

use costgraph_model::{Code, Decimal, ExchangeRate, Fault, Text};
use rustc_hash::FxHashSet;

use super::catalog::{Catalog, Entity};
use super::fields::Fields;
use super::layout::Field;
use super::notes::Notes;
use super::units::{Meaning, Units};

/// The file's rates. One that cannot be read may be the latest, so the others between its
/// currencies are left out too: amounts then lack a rate, and none is converted at a stale one.
pub(super) fn exchange_rates(
    catalog: &Catalog<'_>,
    units: &Units,
    notes: &mut Notes,
) -> Vec<ExchangeRate> {
    let layout = &catalog.layout.exchange;
    let (mut rates, mut suspects) = (Vec::new(), FxHashSet::default());
    for record in catalog.context(Entity::Exchange) {
        let (fields, damage) = Fields::salvage(catalog, record, &layout.count);
        let [from, to] = [layout.from, layout.to].map(|field| currency(units, &fields, field));
        let rate = damage.map_or(Ok(()), Err).and_then(|()| {
            let rate = Some(fields.number(layout.rate)?).filter(|&rate| rate > Decimal::ZERO);
            let rate = rate.ok_or_else(|| fields.bad(layout.rate, "it is not above zero"))?;
            Ok(ExchangeRate::new(&from.clone()?, &to.clone()?, rate, fields.date(layout.date)?))
        });
        match rate {
            Ok(rate) => rates.push((time_of_day(&fields, layout.date), rate)),
            Err(fault) => {
                let pair = from.ok().zip(to.ok());
                suspects.extend([pair.clone().map(|(from, to)| (to, from)), pair]);
                notes.add(Code::BadRecord, record.line(), || {
                    format!("no exchange rate that this one may replace is used: {}", fault.cause())
                });
            }
        }
    }
    let is_suspect = |pair| suspects.contains(&None) || suspects.contains(&Some(pair));
    rates.retain(|(_, rate)| !is_suspect((rate.from.clone(), rate.to.clone())));
    // The estimate knows only days, and of one day's rates it takes the last.
    rates.sort_by(|(one, _), (other, _)| one.cmp(other));
    rates.into_iter().map(|(_, rate)| rate).collect()
}

/// The time in a stamp, in a form that sorts. A bare date stands for midnight.
fn time_of_day(fields: &Fields<'_>, field: Field) -> String {
    let stamp = fields.text(field).ok().flatten();
    let time = stamp.as_deref().and_then(|stamp| stamp.trim().split_once(['T', ' ']));
    time.map_or("00:00:00", |(_, time)| time).to_owned()
}

fn currency(units: &Units, fields: &Fields<'_>, field: Field) -> Result<Text, Fault> {
    match units.named_by(fields, field)? {
        Meaning::Currency(code) => Ok(code),
        Meaning::Unit(_) => Err(fields.bad(field, "it is not a currency")),
    }
}
