//! The flag `--set`: `CODE:rate=…`, `CODE:rate[CATEGORY]=…`, `CODE:measure[NAME]=…`,
//! `CODE:quantity=…` or `PARAMETER=…`.

use std::str::FromStr;

use costgraph::Edit;
use costgraph::edit::{SetParameter, SetQuantity, SetRate};

/// One `--set`. Codes and formulas may both hold `:` and `=`, so it can have several readings.
#[derive(Clone)]
pub struct Set {
    first: Reading,
    others: Vec<Reading>,
}

#[derive(Clone, Debug, PartialEq)]
struct Reading {
    name: String,
    field: Field,
    value: String,
}

#[derive(Clone, Debug, PartialEq)]
enum Field {
    Rate,
    RateOf(String),
    Measure(String),
    Quantity,
    Parameter,
}

impl FromStr for Set {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let of_items = text.match_indices(':').filter_map(|(at, _)| of_item(text, at));
        let mut readings = of_items.chain(of_parameter(text)).filter(|it| !it.value.is_empty());
        let first = readings.next().ok_or(
            "write CODE:rate=12.50, CODE:rate[CATEGORY]=12.50, CODE:measure[kgCO2e]=310, \
             CODE:quantity=3 or PARAMETER=32",
        )?;
        Ok(Self { first, others: readings.collect() })
    }
}

impl Set {
    /// The edit, by the reading with the shortest code that `is_item`.
    pub fn into_edit(self, is_item: impl Fn(&str) -> bool) -> Edit {
        let fits = |it: &Reading| it.field == Field::Parameter || is_item(&it.name);
        let Reading { name, field, value } = match self.others.is_empty() || fits(&self.first) {
            true => self.first,
            false => self.others.into_iter().find(fits).unwrap_or(self.first),
        };
        match field {
            Field::Rate => SetRate::new(name, value).into(),
            Field::RateOf(category) => SetRate::new(name, value).category(category).into(),
            Field::Measure(measure) => SetRate::new(name, value).measure(measure).into(),
            Field::Quantity => SetQuantity::new(name, value).into(),
            Field::Parameter => SetParameter::new(name, value).into(),
        }
    }
}

/// The reading in which the code ends at `colon`.
fn of_item(text: &str, colon: usize) -> Option<Reading> {
    let (code, rest) = (&text[..colon], text[colon + 1..].trim_start());
    let (word, rest) = rest.split_at(rest.find(|it: char| !it.is_alphabetic())?);
    let (field, rest) = match (word.to_lowercase().as_str(), rest.strip_prefix('[')) {
        (word @ ("rate" | "measure"), Some(rest)) => {
            let ends = |&(at, _): &(usize, _)| rest[at + 1..].trim_start().starts_with('=');
            let (end, _) = rest.match_indices(']').find(ends).filter(|&(at, _)| at > 0)?;
            let field = if word == "rate" { Field::RateOf } else { Field::Measure };
            (field(rest[..end].to_owned()), &rest[end + 1..])
        }
        ("rate", None) => (Field::Rate, rest),
        ("quantity", None) => (Field::Quantity, rest),
        _ => return None,
    };
    let value = rest.trim_start().strip_prefix('=')?.trim().to_owned();
    (!code.is_empty()).then(|| Reading { name: code.to_owned(), field, value })
}

fn of_parameter(text: &str) -> Option<Reading> {
    let (name, value) = text.split_once('=').map(|(name, value)| (name.trim(), value.trim()))?;
    let is_name = name.starts_with(|it: char| it.is_alphabetic() || it == '_')
        && name.chars().all(|it| it.is_alphanumeric() || it == '_');
    is_name.then(|| Reading { name: name.into(), field: Field::Parameter, value: value.into() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_document_settles_where_a_code_ends() {
        let is_item = |code: &str| ["1.1", "a:b=c", "x=y", "p:rate=q"].contains(&code);
        let cases: [(_, Edit); 9] = [
            ("1.1:measure[kg CO2e]=3", SetRate::new("1.1", 3).measure("kg CO2e").into()),
            ("1.1:rate=12.50", SetRate::new("1.1", "12.50").into()),
            ("1.1:Quantity = 3", SetQuantity::new("1.1", 3).into()),
            ("1.1:rate[A=[b]]=2", SetRate::new("1.1", 2).category("A=[b]").into()),
            ("a:b=c:rate=1", SetRate::new("a:b=c", 1).into()),
            ("x=y:rate=1", SetRate::new("x=y", 1).into()),
            ("p:rate=q:quantity=1", SetQuantity::new("p:rate=q", 1).into()),
            ("1.1:rate=rate(\"p:rate=q\")", SetRate::new("1.1", "rate(\"p:rate=q\")").into()),
            ("wage=total(1:3)", SetParameter::new("wage", "total(1:3)").into()),
        ];
        for (text, expected) in cases {
            assert_eq!(text.parse::<Set>().unwrap().into_edit(is_item), expected, "{text}");
        }
    }

    #[test]
    fn what_names_no_field_or_no_value_is_malformed() {
        for text in
            ["", "1.1", "1.1=5", "1.1:rate", "1.1:rate=", "A:price=5", ":rate=5", "A:rate[]=5"]
        {
            assert!(text.parse::<Set>().is_err(), "{text}");
        }
    }
}
