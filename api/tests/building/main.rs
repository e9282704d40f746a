//! The building model: selectors, takeoff, items that follow elements, and generated bills.

mod generating;
mod live;
mod random;
mod saving;
mod selections;
mod stored;
mod takeoff;

use costgraph::{Decimal, Document};

const HOUSE: &str = include_str!("../../../examples/house/model.ifc");

/// The global id of an element of the house.
fn id(tag: &str) -> String {
    format!("0House{tag:0<16}")
}

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

/// The house with more records.
fn house_text(records: &str) -> String {
    HOUSE.replace("ENDSEC;\nEND-", &format!("{records}\nENDSEC;\nEND-"))
}

fn house(records: &str) -> Document {
    Document::from_bytes(house_text(records)).unwrap()
}

fn quantity(document: &Document, item: &str) -> String {
    let item = document.item(item).unwrap();
    format!("{} {}", item.quantity().unwrap(), item.unit().unwrap()).trim().to_owned()
}

fn messages(document: &Document) -> Vec<String> {
    document.check().iter().map(|it| format!("{}: {}", it.code, it.message)).collect()
}
