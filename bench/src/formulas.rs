//! A tree in which every rate and every quantity is typed as a formula, with its own numbers.
//!
//! Two rates in three read one of a thousand shared rates, and two in three read a parameter.
//! `peers/sheets.py` lays the same bill out for the spreadsheet engines.

use costgraph::{Builder, Decimal, Formula, NewItem, Quantity};

use crate::shapes::{Sections, shared_rates};
use crate::{Bill, Shape, quantity, rate};

pub fn build(lines: usize) -> Bill {
    let mut builder = Builder::new();
    builder.parameter("wage", 32).parameter("height", Decimal::new(27, 1));
    let mut sections = Sections::new(builder.schedule("Estimate").into(), Shape::Tree, lines);
    let rates = shared_rates(&mut builder);
    let line = |index: usize| {
        let (shared, own, length) = (index % rates.len(), rate(index), quantity(index));
        let price = match index % 3 {
            0 => format!("(rate(R{shared}) + {own}) * 1.05"),
            1 => format!("rate(R{shared}) + {own} * wage / 100"),
            _ => format!("{own} + wage / 4"),
        };
        let area = match index % 2 {
            0 => format!("{length} * 2.5"),
            _ => format!("({length} + 0.5) * height"),
        };
        let area = Quantity::of(0, "m2").with(|terms| terms.formula = Some(parse(&area)));
        let (section, code) = (sections.next(&mut builder), format!("L{index}"));
        builder.add(section, NewItem::new(&code, "").measurement(area).value(parse(&price)))
    };
    let lines = (0..lines).map(line).collect();
    Bill { document: builder.build().unwrap(), lines, rates }
}

fn parse(text: &str) -> Formula {
    text.parse().unwrap()
}
