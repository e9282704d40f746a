//! Carbon and other measures: their rules, their edits, and what each format keeps of them.

mod editing;
mod exchange;
mod ifc;

use std::collections::BTreeMap;

use costgraph::internal::engine;
use costgraph::{Code, Decimal, Document};
use costgraph_model::{Amounts, Cost};
use costgraph_tests::judge::{self, Snapshot};
use serde_json::json;

use crate::rules::opened;

/// The worked example of `docs/pricing.md`, and more.
const BILL: &str = include_str!("../../../../api/tests/frozen/measures-1.json");

fn bill() -> Document {
    Document::from_bytes(BILL).unwrap()
}

/// What the first schedule comes to in each measure.
pub fn totals(document: &Document) -> BTreeMap<String, Decimal> {
    let engine = engine(document);
    let cost = engine.schedule_cost(engine.estimate().listed_schedules()[0]);
    cost.measures().iter().map(|(name, it)| (name.to_string(), it.total().unwrap())).collect()
}

/// Each item's measures in words, by global id.
pub fn of_items(document: &Document) -> BTreeMap<String, String> {
    let (engine, estimate) = (engine(document), engine(document).estimate());
    estimate
        .items
        .ids()
        .map(|id| (estimate.global_id(id).into(), words(&engine.cost(id))))
        .collect()
}

/// As `h=8 kgCO2e=310!`, with `?` for no total and `!` for an incomplete one.
fn words(cost: &Cost) -> String {
    let word = |(name, part): &(_, Cost)| match part.total() {
        Ok(total) if cost.is_complete() && part.is_complete() => {
            format!("{name}={}", total.normalize())
        }
        Ok(total) => format!("{name}={}!", total.normalize()),
        Err(_) => format!("{name}=?"),
    };
    cost.measures().iter().map(word).collect::<Vec<_>>().join(" ")
}

/// An item's money and measures, which the naive evaluator agrees with.
#[track_caller]
fn line(document: &Document, code: &str) -> String {
    judge::amounts(document, &Snapshot::of(document)).unwrap();
    let cost = engine(document).cost(document.item(code).unwrap().id());
    let money = cost.total().map_or("?".to_owned(), |it| it.normalize().to_string());
    format!("{money} {}", words(&cost)).trim_end().to_owned()
}

#[test]
fn measures_follow_links_units_and_sums_and_never_join_the_money() {
    let document = bill();
    for (code, expected) in [
        ("1.1", "1300 h=15 kgCO2e=2700"),
        ("1.2", "450 kgCO2e=950"),
        ("1.3", "180 kgCO2e=80"),
        ("1", "1930 h=15 kgCO2e=3730"),
        ("2", "600 kgCO2e=120"),
        ("3", "253"),
        ("4", "0 kgCO2e=192.5"),
    ] {
        assert_eq!(line(&document, code), expected, "{code}");
    }
    assert_eq!(document.total().unwrap(), 2783.into());
    assert_eq!(totals(&document)["kgCO2e"].to_string().parse(), Ok(Decimal::new(40425, 1)));
}

#[test]
fn a_fault_in_a_measure_breaks_only_that_measure() {
    let mixed =
        json!({"operator": "add", "components": [{"amount": 1}, {"amount": 2, "measure": "h"}]});
    let document = opened(json!([
        {"code": "1", "items": [
            {"code": "1.1", "rate": 5, "measures": {"kgCO2e": "1 / 0", "h": 2}},
            {"code": "1.2", "rate": 7, "measures": {"kgCO2e": 3}}]},
        {"code": "2", "values": [mixed]},
    ]));
    assert_eq!(line(&document, "1.1"), "5 h=2 kgCO2e=?");
    assert_eq!(line(&document, "1"), "12 h=2 kgCO2e=3!");
    assert_eq!(document.item("2").unwrap().fault().unwrap().code(), Code::UnitMismatch);
    assert!(document.check().iter().any(|it| it.code == Code::DivisionByZero));
}

#[test]
fn a_measure_that_rests_on_a_broken_line_is_incomplete_though_the_price_is_not() {
    let document = opened(json!([
        {"code": "1", "rate": 9, "items": [
            {"code": "1.1", "rate": "1 / 0", "measures": {"kgCO2e": 100}},
            {"code": "1.2", "rate": 7, "measures": {"kgCO2e": 3}}]},
        {"code": "2", "rate": 1, "measures": {"kgCO2e": "2 * total(1)"}},
        {"code": "3", "link": "1"},
    ]));
    assert_eq!([line(&document, "2"), line(&document, "3")], ["1 kgCO2e=6!", "9 kgCO2e=3!"]);
}
