//! The smallest examples of faults that the random edits have found.

use serde_json::json;

use crate::rules::{bill, document, edit, messages};

#[test]
fn the_users_of_a_broken_parameter_are_listed_in_one_order_whatever_the_history() {
    let mut document = document(json!([
        {"op": "set_parameter", "name": "wage", "value": "1 / 0"},
        {"op": "add_item", "code": "1", "rate": "5"},
        {"op": "add_item", "code": "2", "rate": "wage"},
    ]));
    edit(&mut document, json!([{"op": "set_rate", "item": "1", "rate": "wage"}])).unwrap();
    let users = ["1", "2"].map(|code| document.item(code).unwrap().global_id());
    assert_eq!(document.check().last().unwrap().items, users);
}

#[test]
fn a_section_that_loses_its_last_markup_is_as_if_it_never_had_one() {
    let mut document = document(json!([
        {"op": "add_item", "code": "1"},
        {"op": "add_item", "parent": "1", "rate": "7e28"},
        {"op": "add_item", "parent": "1", "rate": "7e28"},
    ]));
    let nodes = costgraph::internal::engine(&document).node_count();
    edit(&mut document, json!([{"op": "add_markup", "parent": "1", "rate": "5"}])).unwrap();
    document.undo().unwrap();
    assert_eq!(document.item("1").unwrap().total(), None);
    assert_eq!(costgraph::internal::engine(&document).node_count(), nodes);
}

#[test]
fn a_live_quantity_follows_a_type_that_is_not_of_a_type_class() {
    let set_area = |amount| json!({"op": "set_element_quantity", "element": "first", "name": "Area", "amount": amount});
    let area = json!([{"set": "Qto", "name": "Area", "amount": "3", "unit": "m2"}]);
    let mut document = document(json!([
        {"op": "add_element", "element": {"id": "first", "class": "IfcWall", "quantities": area}},
        {"op": "add_element", "element": {"id": "like it", "class": "IfcWall", "type": "first"}},
        {"op": "add_item", "code": "1", "rate": "10"},
        {"op": "set_live_quantity", "item": "1", "selector": "IfcWall", "quantity": "Area"},
    ]));
    edit(&mut document, json!([set_area("5")])).unwrap();
    assert_eq!(bill(&document), ["1 100"]);
}

#[test]
fn a_section_with_its_own_price_says_why_it_is_incomplete() {
    let document = document(json!([
        {"op": "add_item", "code": "1", "rate": "5"},
        {"op": "add_item", "parent": "1", "rate": "7e28"},
        {"op": "add_item", "parent": "1", "rate": "7e28"},
    ]));
    assert_eq!(bill(&document)[0], "1 5!");
    assert_eq!(
        messages(&document),
        ["1: its children have no sum: the amount is too large for exact arithmetic"]
    );
}

#[test]
fn work_assigned_in_a_batch_outlasts_an_edit_that_needs_the_amounts() {
    let quantities = json!([{"amount": "1", "unit": "m2"}, {"amount": "5", "unit": "cm2"}]);
    for later in [
        json!({"op": "set_unit", "item": "1", "unit": "m2"}),
        json!({"op": "set_quantity", "item": "1", "quantity": "3"}),
    ] {
        let mut document = document(json!([
            {"op": "add_item", "code": "1"},
            {"op": "set_quantities", "item": "1", "quantities": quantities},
            {"op": "add_resource", "code": "R", "kind": "labor"},
            {"op": "set_rate", "item": "R", "rate": "40"},
        ]));
        let assign = json!({"op": "assign_work", "item": "1", "work": "R"});
        edit(&mut document, json!([assign, later])).unwrap();
        assert_eq!(bill(&document), ["1 40"]);

        edit(
            &mut document,
            json!([{"op": "set_quantities", "item": "1", "quantities": quantities}]),
        )
        .unwrap();
        let estimate = costgraph::internal::engine(&document).estimate();
        let work = estimate.schedules.get(estimate.work_schedule().unwrap()).unwrap().name.clone();
        edit(&mut document, json!([{"op": "remove_schedule", "schedule": work}, later])).unwrap();
        assert_eq!(bill(&document), ["1 0"]);
    }
}

#[test]
fn a_reference_to_a_section_does_not_make_it_overflow() {
    // The lines without a category come to 30 digits, and all three to 21.
    let mut document = document(json!([
        {"op": "add_item", "code": "1"},
        {"op": "add_item", "parent": "1", "rate": "1e20"},
        {"op": "add_item", "parent": "1", "rate": "0.000000001"},
        {"op": "add_item", "parent": "1", "rate": "0.999999999", "category": "Labor"},
    ]));
    edit(&mut document, json!([{"op": "add_item", "rate": "total(1) * 0"}])).unwrap();
    assert_eq!(bill(&document)[0], "1 100000000000000000001 Labor=0.999999999");
}

#[test]
fn a_shared_value_that_sums_children_is_written_without_an_amount() {
    let house =
        costgraph::Document::from_bytes(include_str!("../../../examples/house.ifc")).unwrap();
    let written = house.exported_ifc(costgraph::IfcSchema::Ifc4x3).unwrap();
    let written = costgraph::Document::from_bytes(written.bytes).unwrap();
    assert_eq!(written.total().unwrap(), house.total().unwrap());
    assert!(written.check().iter().all(|it| it.code != costgraph::Code::StaleAmount));
}

#[test]
fn any_other_shared_value_is_written_with_its_amount() {
    let sum = json!({"operator": "add", "components": [{"amount": 300}, {"amount": 21}]});
    let items = json!([{"values": [{"shared": "V"}]}, {"values": [{"shared": "V"}]}]);
    let file = json!({"costgraph": 1, "shared_values": {"V": sum},
        "schedules": [{"name": "Bill", "items": items}]});
    let document = costgraph::Document::from_bytes(file.to_string()).unwrap();
    let written = String::from_utf8(document.to_bytes(costgraph::Format::Ifc).unwrap()).unwrap();
    assert!(written.contains("IFCMONETARYMEASURE(321.)"), "{written}");
}

#[test]
fn a_measure_that_overflows_stays_broken_in_a_schedule_that_borrows() {
    let line = r#"{"rate": "1", "measures": {"h": "50000000000000000000000000000"}}"#;
    let file = format!(
        r#"{{"costgraph": 1, "schedules": [{{"name": "A", "items": [{line}, {line}]}},
            {{"name": "B", "items": [{{"code": "B1", "rate": "5"}}]}}]}}"#
    );
    let document = costgraph::Document::from_bytes(file).unwrap();
    let mut estimate = costgraph::internal::engine(&document).estimate().clone();
    let own = document.schedule("A").unwrap().id();
    estimate.schedules.get_mut(own).unwrap().borrowed = vec![document.item("B1").unwrap().id()];
    let document = costgraph::internal::from_estimate(estimate);
    let schedule = document.schedule("A").unwrap();
    assert_eq!((schedule.total(), schedule.measures().totals["h"]), (Some(7.into()), None));
}
