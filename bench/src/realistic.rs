//! A bill like an estimator's: resources feed mixes, mixes feed rates, and rates feed lines.
//!
//! There is one rate for every 100 lines. Half of the lines link to a rate, and the others have
//! their own labour and material. Every tenth line takes its quantity from the line above, every
//! tenth is measured in millimetres and priced by the metre, and each section of 100 lines has a
//! markup on its labour. `peers/sheets.py` lays the same bill out for the spreadsheet engines.

use costgraph::{
    Basis, Builder, Decimal, Formula, ItemId, Markup, NewItem, Owner, Quantity, Value,
};

use crate::shapes::Sections;
use crate::{Bill, Shape, quantity, rate};

pub const CATEGORIES: [&str; 3] = ["Labor", "Material", "Plant"];

/// The measure of the shape `Carbon`.
pub const CARBON: &str = "kgCO2e";

/// The carbon in one unit of resource `index`, or of line `index` if it has its own price.
pub fn carbon(index: usize) -> Decimal {
    Decimal::new((index * 613 % 4999 + 1) as i64, 1)
}

pub fn build(lines: usize, has_carbon: bool) -> Bill {
    let mut builder = Builder::new();
    let bill = builder.schedule("Estimate").into();
    let book = builder.rates("Rates").into();
    let count = (lines / 100).max(CATEGORIES.len());
    let carbon = |at| has_carbon.then(|| Value::from(carbon(at)).measure(CARBON));
    let resource = |at: usize| {
        let code = format!("R{at}");
        builder.add(book, carbon(at).into_iter().fold(resource(&code, at), NewItem::value))
    };
    let resources: Vec<_> = (0..count).map(resource).collect();
    let mixes = build_ups(&mut builder, book, "M", &resources);
    let rates = build_ups(&mut builder, book, "U", &mixes);

    let mut sections = Sections::new(bill, Shape::Tree, lines);
    let line = |index: usize| {
        let (section, code) = (sections.next(&mut builder), format!("L{index}"));
        let line =
            builder.add(section, line(&code, index, rates[index / 2 % count], carbon(index)));
        if let ([.., above, _], 99) = (sections.open(), index % 100) {
            builder.add(*above, markup("", "Site overhead", 12, Some(CATEGORIES[0])));
        }
        line
    };
    let lines = (0..lines).map(line).collect();
    builder.add(bill, markup("OH", "Overhead", 8, None));
    builder.add(bill, markup("P", "Profit", 5, None));
    Bill { document: builder.build().unwrap(), lines, rates: resources }
}

pub fn resource(code: &str, index: usize) -> NewItem<'_> {
    let category = CATEGORIES[index % CATEGORIES.len()];
    NewItem::new(code, "").value(Value::from(rate(index)).category(category))
}

/// As many rates as there are `parts`, each of a half and a quarter of two neighbouring parts.
fn build_ups(builder: &mut Builder, book: Owner, prefix: &str, parts: &[ItemId]) -> Vec<ItemId> {
    let build_up = |at: usize| {
        let whole = builder.add(book, NewItem::new(&format!("{prefix}{at}"), ""));
        for (offset, share) in [Decimal::new(5, 1), Decimal::new(25, 2)].into_iter().enumerate() {
            let part = parts[(at + offset) % parts.len()];
            builder.add(whole, NewItem::new("", "").quantity(share, "").link(part));
        }
        whole
    };
    (0..parts.len()).map(build_up).collect()
}

fn line(code: &str, index: usize, linked: ItemId, carbon: Option<Value>) -> NewItem<'_> {
    let line = NewItem::new(code, "");
    let (labor, material) = (Value::from(rate(index)), Value::from(rate(index + 1)));
    let prices = [labor.category(CATEGORIES[0]), material.category(CATEGORIES[1])];
    let values = prices.into_iter().chain(carbon);
    match index % 10 {
        1 => {
            let formula: Formula = format!("2 * quantity(L{})", index - 1).parse().unwrap();
            let twice = Quantity::of(0, "m2").with(|terms| terms.formula = Some(formula));
            values.fold(line.measurement(twice), NewItem::value)
        }
        3 => {
            let per_metre = |value: Value| value.per(Basis::new(1, "m"));
            let line = line.quantity(quantity(index) * Decimal::ONE_THOUSAND, "mm");
            values.map(per_metre).fold(line, NewItem::value)
        }
        5 | 7 | 9 => values.fold(line.quantity(quantity(index), "m3"), NewItem::value),
        _ => line.quantity(quantity(index), "m2").link(linked),
    }
}

pub fn markup<'a>(code: &'a str, name: &'a str, percent: i32, of: Option<&str>) -> NewItem<'a> {
    let mut markup = Markup::default();
    markup.of_category = of.map(Into::into);
    let value = Value::from(Decimal::from(percent)).category("Markups");
    NewItem::new(code, name).markup(markup).value(value)
}
