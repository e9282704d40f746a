//! Edits that move every line, against building the bill anew.

use costgraph::Decimal;
use costgraph::edit::{SetRate, SetValuationDate};
use costgraph_bench::{Shape, dated, quantity, rate};
use serde_json::Value;

use crate::timing::{pair, seconds};

pub fn reprice(lines: usize) -> Value {
    pair(|| {
        let mut built = None;
        let anew = seconds(|| built = Some(Shape::Tree.build(lines)));
        let bill = built.as_mut().unwrap();
        let edits =
            bill.rates.iter().enumerate().map(|(at, &item)| SetRate::new(item, rate(at + 1)));
        let repriced = seconds(|| bill.document.edit(edits).unwrap());
        assert_eq!(bill.document.total().unwrap(), at_next_rates(lines));
        (repriced, anew)
    })
}

/// Every line has a price for each of two years, so the new date moves them all.
pub fn date(lines: usize) -> Value {
    pair(|| {
        let mut built = None;
        let anew = seconds(|| built = Some(dated::build(lines)));
        let edit = SetValuationDate::new().date(dated::next_year());
        let document = built.as_mut().unwrap();
        let moved = seconds(|| document.edit([edit]).unwrap());
        assert_eq!(document.total().unwrap(), at_next_rates(lines));
        (moved, anew)
    })
}

/// The total of plain lines once each rate has become the one after it.
fn at_next_rates(lines: usize) -> Decimal {
    (0..lines).map(|at| rate(at + 1) * quantity(at)).sum()
}
