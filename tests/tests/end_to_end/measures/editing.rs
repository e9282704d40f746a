//! An edit of a price leaves the measures as they were, and the other way round.

use costgraph::{Difference, Document};
use serde_json::{Value as Json, json};

use super::{bill, line};
use crate::rules::{document, edit};

fn edited(edits: Json) -> Document {
    let mut document = bill();
    edit(&mut document, edits).unwrap();
    document
}

#[test]
fn a_measure_is_set_on_the_basis_of_the_price_and_keeps_the_link() {
    let document = edited(json!([
        {"op": "set_rate", "item": "STEEL", "measure": "MJ", "rate": "20000"},
        {"op": "set_rate", "item": "1.2", "measure": "kgCO2e", "rate": "1000"},
        {"op": "set_rate", "item": "STEEL", "rate": "1000"},
    ]));
    assert_eq!(line(&document, "1.2"), "500 MJ=10000 kgCO2e=500");
}

#[test]
fn a_new_price_leaves_the_measures() {
    for (edit, code, expected) in [
        (json!({"op": "set_rate", "item": "1.1", "rate": "100"}), "1.1", "1000 h=15 kgCO2e=2700"),
        (json!({"op": "set_rate", "item": "1.2", "rate": "800"}), "1.2", "400 kgCO2e=950"),
        (json!({"op": "set_rate", "item": "1.3", "rate": "800"}), "1.3", "160 kgCO2e=80"),
        (json!({"op": "set_rate", "item": "2", "rate": "100"}), "2", "300 kgCO2e=120"),
        (json!({"op": "unlink_rate", "item": "1.1"}), "1.1", "1300 h=15 kgCO2e=2700"),
        (json!({"op": "remove_item", "item": "STEEL"}), "1.3", "180 kgCO2e=80"),
        (json!({"op": "link_rate", "item": "2.1", "rate_item": "STEEL"}), "2.1", "900 kgCO2e=40"),
        (
            json!({"op": "add_value", "item": "1.2", "value": {"amount": "1"}}),
            "1.2",
            "950 kgCO2e=950",
        ),
        (json!({"op": "copy_item", "item": "1.3", "code": "1.4"}), "1.4", "180 kgCO2e=80"),
    ] {
        assert_eq!(line(&edited(json!([edit])), code), expected, "{edit}");
    }
}

#[test]
fn a_line_that_is_priced_apart_from_its_resources_keeps_their_measures() {
    let mut document = document(json!([
        {"op": "add_item", "code": "1", "quantity": "3", "unit": "m2"},
        {"op": "add_resource", "kind": "equipment", "code": "D", "rate": "50", "quantity": "2"},
        {"op": "set_rate", "item": "D", "measure": "kgCO2e", "rate": "20"},
        {"op": "assign_work", "item": "1", "work": "D"},
        {"op": "set_rate", "item": "1", "measure": "MJ", "rate": "1"},
    ]));
    assert_eq!(line(&document, "1"), "100 MJ=3 kgCO2e=40");
    document.set_rate("1", 10).unwrap();
    assert_eq!(line(&document, "1"), "30 MJ=3 kgCO2e=40");
}

#[test]
fn a_value_changes_its_measure() {
    let mut document =
        edited(json!([{"op": "change_value", "item": "2.1", "index": 1, "measure": "MJ"}]));
    assert_eq!(line(&document, "2.1"), "200 MJ=40");
    let clear = json!({"op": "change_value", "item": "1.3", "index": 0, "clear": ["measure"]});
    edit(&mut document, json!([clear])).unwrap();
    assert_eq!(line(&document, "1.3"), "260 kgCO2e=380");
}

#[test]
fn a_difference_in_a_measure_alone_is_shown() {
    let new = edited(json!([{"op": "set_rate", "item": "2.1", "measure": "kgCO2e", "rate": "0"}]));
    let diff = bill().diff(&new).unwrap();
    let lines: Vec<_> = diff.schedules[0].lines.iter().map(|it| &it.differences[..]).collect();
    assert_eq!(lines, [[Difference::Measure]]);
    let change = diff.schedules[0].measures["kgCO2e"];
    assert_eq!([change.before, change.after], ["4042.5", "3916.5"].map(|it| it.parse().ok()));
}
