//! What `~V` and `~K` say: decimal places, indirect costs, the currency and the date.

use costgraph_model::{Date, Decimal};

use super::record::{self, Record};
use crate::ReadError;

/// How a concept comes by its price.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    /// It is stored.
    Simple,
    /// A decomposed resource, such as a mortar.
    Auxiliary,
    /// Any other decomposed concept.
    Work,
    /// A chapter or the root.
    Chapter,
}

/// The arithmetic of one file. Each `u8` is a number of decimal places.
#[derive(Clone, Debug)]
pub struct Rules {
    /// A measurement's number of like parts.
    pub count: u8,
    /// Its length, width and height.
    pub dimension: u8,
    /// Their product.
    pub partial: u8,
    /// The sum of those.
    pub measured: u8,
    /// The amount of a line in a decomposition.
    pub component: u8,
    /// The price that is stored for a decomposed concept.
    pub direct: u8,
    /// The rate of a line in a chapter, indirect costs included.
    pub rate: u8,
    /// The amount of such a line.
    pub amount: u8,
    /// The hundredth of its base that a percentage multiplies.
    pub hundredth: Option<u8>,
    simple: Option<u8>,
    auxiliary: u8,
    /// Presto cuts a work item to its rate's places before any use.
    rounds_work_first: bool,
    /// A percentage.
    pub indirect_costs: Decimal,
    pub currency: Option<String>,
    pub date: Option<Date>,
}

impl Rules {
    pub fn new(records: &[Record<'_>]) -> Result<Self, ReadError> {
        let last = |kind| records.iter().rev().copied().find(|it| it.kind() == Some(kind));
        let none = Record { text: "", line: 1 };
        let (version, k) = (last('V').unwrap_or(none), last('K').unwrap_or(none));
        let is_presto = version.field(3).to_ascii_lowercase().contains("presto");
        // The third field supersedes the first, which is kept for older programs.
        let [dn, dd, ds, dr, di, dp, dc, dm] = places(k, 1)?;
        let [_, chapter, _, _, drs, _, duo, di3, des, dn3, dd3, ds3] = places(k, 3)?;
        // Until 2007 the currency followed at once.
        let is_long = !is_currency(k.part(3, 12));
        let [.., dsp, dec] = if is_long { places(k, 3)? } else { [None; 14] };
        let rounds_work_first = is_presto && duo.is_some();
        let (component, measured) = (di3.or(di).unwrap_or(2), ds3.or(ds).unwrap_or(2));
        let direct = if rounds_work_first { component } else { dp.or(di3).unwrap_or(2) };
        let currency = k.parts(3).chain(k.parts(1)).find(|part| is_currency(part));
        Ok(Self {
            count: dn3.or(dn).unwrap_or(2),
            dimension: dd3.or(dd).unwrap_or(2),
            partial: dsp.unwrap_or(measured),
            measured,
            component,
            direct,
            rate: duo.or(dc).unwrap_or(2),
            amount: chapter.or(dm).unwrap_or(2),
            hundredth: drs.or(dr).filter(|_| is_presto),
            simple: des,
            auxiliary: dec.or(dp).unwrap_or(direct),
            rounds_work_first,
            indirect_costs: record::number(k.part(2, 0))
                .map_err(|_| unreadable(k, k.part(2, 0), "a percentage of indirect costs"))?
                .unwrap_or_default(),
            currency: currency.map(str::to_uppercase),
            date: date(version.part(2, 1)),
        })
    }

    /// The places of a concept's price where a decomposition uses it.
    pub fn in_decomposition(&self, nature: Nature) -> Option<u8> {
        match nature {
            Nature::Simple => self.simple,
            Nature::Work if self.rounds_work_first => Some(self.rate),
            Nature::Work | Nature::Auxiliary => Some(self.auxiliary),
            Nature::Chapter => None,
        }
    }

    /// Its places where a chapter uses it, before indirect costs are added.
    pub fn before_indirect_costs(&self, nature: Nature) -> Option<u8> {
        match nature {
            Nature::Chapter => None,
            _ if self.rounds_work_first => Some(self.rate),
            Nature::Simple => self.simple,
            Nature::Work | Nature::Auxiliary => Some(self.direct),
        }
    }
}

/// The first `N` subfields of a field of `~K`. A minus sign only says how to print them.
fn places<const N: usize>(k: Record<'_>, field: usize) -> Result<[Option<u8>; N], ReadError> {
    let mut places = [None; N];
    let parts = k.parts(field).take_while(|part| !is_currency(part));
    for (slot, part) in places.iter_mut().zip(parts).filter(|(_, part)| !part.is_empty()) {
        let count = part.parse::<i8>().map_err(|_| unreadable(k, part, "a number of places"))?;
        *slot = Some(count.unsigned_abs());
    }
    Ok(places)
}

pub fn is_currency(part: &str) -> bool {
    !part.is_empty() && !part.contains(|letter: char| letter.is_ascii_digit())
}

fn unreadable(k: Record<'_>, part: &str, expected: &str) -> ReadError {
    ReadError::new(format!("{part:?} in the ~K record is not {expected}"))
        .at_line(k.line)
        .with_hint("Every price depends on this record. Fix it, or export the file again.")
}

/// `DDMMYYYY` or `DDMMYY`, whose leading zero may be missing. A month or a year alone is no day.
fn date(text: &str) -> Option<Date> {
    let digits: u32 = text.parse().ok()?;
    let (day_and_month, year) = match (text.len(), digits % 100) {
        (7 | 8, _) => (digits / 10_000, digits % 10_000),
        (5 | 6, year @ 80..) => (digits / 100, 1900 + year),
        (5 | 6, year) => (digits / 100, 2000 + year),
        _ => return None,
    };
    Date::new(year as i16, (day_and_month % 100) as i8, (day_and_month / 100) as i8)
}
