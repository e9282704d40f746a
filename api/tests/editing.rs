//! Edits as data: what each leads to, that undo and redo retrace it, and that a refusal leaves
//! no trace.

use costgraph::edit::{AddItem, AddSchedule, MoveItem, SetParameter, SetRate};
use costgraph::internal::{engine, from_estimate};
use costgraph::{Builder, Changes, Document, Edit, ErrorKind, Formula, NewItem, Value};
use serde_json::{Value as Json, json};

fn edits(json: Json) -> Vec<Edit> {
    serde_json::from_value(json).unwrap()
}

/// Section 1 comes to 20 + 15, and section 2 to 4 x 7 by a link.
fn bill() -> Document {
    let mut document = Document::new();
    let batch = edits(json!([
        {"op": "add_item", "code": "1"},
        {"op": "add_item", "parent": "1", "code": "1.1", "quantity": 2, "unit": "m2", "rate": 10},
        {"op": "add_item", "parent": "1", "code": "1.2", "quantity": 3, "rate": 5, "category": "Labor"},
        {"op": "add_schedule", "name": "Rates", "kind": "rates"},
        {"op": "add_item", "schedule": "Rates", "code": "R", "rate": 7},
        {"op": "add_item", "code": "2"},
        {"op": "add_item", "parent": "2", "code": "2.1", "quantity": 4, "rate_item": "R"},
    ]));
    document.edit(batch).unwrap();
    document
}

/// The main schedule's total, and each row's.
fn totals(document: &Document) -> String {
    let engine = engine(document);
    engine.invariant().unwrap();
    assert_eq!(
        document.report(None).schedules,
        from_estimate(engine.estimate().clone()).report(None).schedules
    );
    let Some(schedule) = document.main_schedule() else { return String::new() };
    let rows = schedule.window(0, 100).into_iter().map(|row| {
        let total = row.total.map_or("?".to_owned(), |total| total.to_string());
        format!(" {}={total}", row.code.unwrap_or_default())
    });
    format!("{}:{}", schedule.total().unwrap(), rows.collect::<String>())
}

#[track_caller]
fn check_on(mut document: Document, batch: Json, expected: &str) -> Document {
    let (before, report) = (totals(&document), document.report(None));
    document.edit(edits(batch)).unwrap();
    assert_eq!(totals(&document), expected);
    document.undo().unwrap();
    assert_eq!((totals(&document), document.report(None)), (before, report));
    document.redo().unwrap();
    assert_eq!(totals(&document), expected);
    document
}

#[track_caller]
fn check(batch: Json, expected: &str) -> Document {
    check_on(bill(), batch, expected)
}

#[track_caller]
fn refused(batch: Json, kind: ErrorKind, cause: &str) {
    let mut document = bill();
    let before = (totals(&document), document.summary());
    let error = document.edit(edits(batch)).unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
    assert_eq!((totals(&document), document.summary()), before);
}

fn codes(document: &Document, items: &[costgraph::ItemId]) -> Vec<String> {
    items.iter().map(|&item| document.item(item).unwrap().code().to_owned()).collect()
}

#[test]
fn items_are_added_moved_copied_and_removed() {
    check(
        json!([{"op": "add_item", "before": "1.2", "code": "N", "rate": 1}]),
        "64: 1=36 1.1=20 N=1 1.2=15 2=28 2.1=28",
    );
    check(
        json!([{"op": "move_item", "item": "1.2", "parent": "2"}]),
        "63: 1=20 1.1=20 2=43 2.1=28 1.2=15",
    );
    check(json!([{"op": "move_item", "item": "2.1"}]), "63: 1=35 1.1=20 1.2=15 2=0 2.1=28");
    check(json!([{"op": "remove_item", "item": "1"}]), "28: 2=28 2.1=28");
    check(json!([{"op": "remove_item", "item": "R"}]), "63: 1=35 1.1=20 1.2=15 2=28 2.1=28");
    check(
        json!([{"op": "copy_item", "item": "2", "parent": "2"}]),
        "91: 1=35 1.1=20 1.2=15 2=56 2.1=28 2-copy=28 2-copy.1=28",
    );
    check(
        json!([{"op": "set_rate", "item": "1.2", "rate": "rate(1.1)"},
               {"op": "copy_item", "item": "1", "code": "5", "id": "five"},
               {"op": "set_rate", "item": "5.1", "rate": 1}]),
        "83: 1=50 1.1=20 1.2=30 5=5 5.1=2 5.2=3 2=28 2.1=28",
    );
}

#[test]
fn a_cached_sum_never_becomes_a_price_and_a_price_outlives_a_child() {
    let cached =
        json!({"op": "set_values", "item": "2", "values": [{"category": "*", "amount": 28}]});
    check(json!([cached, {"op": "remove_item", "item": "2.1"}]), "35: 1=35 1.1=20 1.2=15 2=0");
    check(
        json!([{"op": "add_item", "parent": "1.2", "code": "N"}, {"op": "remove_item", "item": "N"}]),
        "63: 1=35 1.1=20 1.2=15 2=28 2.1=28",
    );
}

#[test]
fn links_values_and_quantities_change() {
    for (batch, total) in [
        (
            json!([{"op": "link_rate", "item": "1.1", "rate_item": "R"}, {"op": "set_rate", "item": "R", "rate": 1}]),
            21,
        ),
        (
            json!([{"op": "unlink_rate", "item": "2.1"}, {"op": "set_rate", "item": "R", "rate": 1}]),
            63,
        ),
        (json!([{"op": "add_value", "item": "2.1", "value": {"amount": 1}}]), 67),
        (
            json!([{"op": "copy_value", "item": "1.2", "index": 0, "to_item": "1.1"},
                {"op": "move_value", "item": "1.1", "index": 1, "to": 0},
                {"op": "remove_value", "item": "1.1", "index": 1}]),
            53,
        ),
        (
            json!([{"op": "change_value", "item": "1.1", "index": 0, "basis": {"amount": 10, "unit": "m2"}}]),
            45,
        ),
        (
            json!([{"op": "change_value", "item": "1.1", "index": 0, "basis": {"amount": 10}},
                {"op": "change_value", "item": "1.1", "index": 0, "clear": ["basis"]}]),
            63,
        ),
        (json!([{"op": "add_quantity", "item": "1.1", "quantity": {"amount": -1}}]), 53),
        (
            json!([{"op": "copy_quantity", "item": "1.1", "index": 0},
                {"op": "change_quantity", "item": "1.1", "index": 1, "quantity": 100, "unit": "dm2"}]),
            73,
        ),
        (json!([{"op": "remove_quantity", "item": "2.1", "index": 0}]), 42),
        (
            json!([{"op": "set_shared_quantity", "key": "A", "quantity": {"amount": 5}},
                {"op": "set_quantities", "item": "1.1", "quantities": [{"shared": "A"}]},
                {"op": "set_quantities", "item": "1.2", "quantities": [{"shared": "A"}]},
                {"op": "set_shared_quantity", "key": "A", "quantity": {"amount": 1}}]),
            43,
        ),
        (
            json!([{"op": "add_value", "item": "1.1", "value": {"amount": 3, "condition": "Winter"}},
                {"op": "set_condition", "condition": "Winter", "holds": false}]),
            63,
        ),
        (
            json!([{"op": "add_value", "item": "1.1", "value": {"amount": 3, "valid_until": "2025-12-31"}},
                {"op": "set_valuation_date", "date": "2026-01-01"}]),
            63,
        ),
        (
            json!([{"op": "set_currency", "currency": "EUR"},
                {"op": "set_exchange_rate", "from": "USD", "to": "EUR", "rate": "0.9"},
                {"op": "change_value", "item": "1.1", "index": 0, "currency": "USD"}]),
            61,
        ),
        (
            json!([{"op": "add_schedule", "name": "Part", "parent": "Estimate"},
                {"op": "add_item", "schedule": "Part", "rate": 7}]),
            70,
        ),
        (
            json!([{"op": "copy_schedule", "schedule": "Estimate", "name": "B"},
                {"op": "move_schedule", "schedule": "B", "parent": "Estimate"}]),
            126,
        ),
        (json!([{"op": "remove_schedule", "schedule": "Rates"}]), 63),
        (json!([{"op": "remove_schedule", "schedule": "Estimate"}]), 0),
    ] {
        let mut document = bill();
        let before = document.report(None);
        document.edit(edits(batch.clone())).unwrap();
        assert_eq!(document.total().unwrap(), total.into(), "{batch}: {}", totals(&document));
        totals(&document);
        document.undo().unwrap();
        totals(&document);
        assert_eq!(document.report(None), before, "{batch}");
    }
}

#[test]
fn formulas_give_their_worked_values() {
    for (formula, expected) in [
        ("2 + 3 * 4 - 6 / 4", "12.5"),
        ("-(2 + 3) * -2", "10"),
        ("10 - 4 - 3", "3"),
        ("200 * (1 + 8%)", "216"),
        ("min(3, 2, 5) + max(1, 4) + abs(-1) + mod(7, 4)", "10"),
        ("round(2.345, 2) + round(-2.5) + round(1250, -2)", "1299.35"),
        ("if(wage >= 30, 1, 1 / 0)", "1"),
        ("8% * total(1:2)", "5.04"),
        ("rate(2.1) * quantity(1.1) + category(Labor, 1)", "29"),
    ] {
        let mut document = bill();
        document.edit([SetParameter::new("wage", 30)]).unwrap();
        document.edit([AddItem::new().code("F").rate(formula)]).unwrap();
        assert_eq!(document.item("F").unwrap().total().unwrap().to_string(), expected, "{formula}");
        totals(&document);
    }
}

#[test]
fn formulas_follow_renaming_and_ranges_follow_new_siblings() {
    let document = check(
        json!([{"op": "set_parameter", "name": "wage", "value": 2},
               {"op": "add_item", "code": "F", "rate": "wage * category(Labor, 1:2)"},
               {"op": "rename_item", "item": "1", "code": "A 1"},
               {"op": "rename_parameter", "from": "wage", "to": "pay"},
               {"op": "add_item", "before": "2", "code": "N", "rate": 1, "category": "Labor"},
               {"op": "rename_category", "from": "Labor", "to": "Own work"}]),
        "96: A 1=35 1.1=20 1.2=15 N=1 2=28 2.1=28 F=32",
    );
    let text = document.item("F").unwrap().rate_text().unwrap();
    assert_eq!(text, r#"pay * category("Own work", "A 1":2)"#);
}

#[test]
fn markups_and_rounding_give_their_worked_values() {
    let marked = check(
        json!([{"op": "add_markup", "code": "A", "rate": 10},
               {"op": "add_markup", "code": "B", "rate": 10},
               {"op": "add_markup", "code": "C", "rate": 10, "on": "base"},
               {"op": "add_markup", "code": "D", "rate": 20, "on": "base", "of_category": "Labor"},
               {"op": "add_markup", "code": "E", "rate": 5, "kind": "value"}]),
        "90.53: 1=35 1.1=20 1.2=15 2=28 2.1=28 A=6.3 B=6.93 C=6.3 D=3 E=5",
    );
    let cleared = json!([{"op": "clear_markup", "item": "A"}]);
    check_on(marked, cleared, "95.6: 1=35 1.1=20 1.2=15 2=28 2.1=28 A=10 B=7.3 C=7.3 D=3 E=5");
    let rounded = check(
        json!([{"op": "set_rate", "item": "1.1", "rate": "10.005"},
               {"op": "set_quantity", "item": "1.1", "quantity": "2.25"},
               {"op": "set_rounding", "rounding": {"quantity": 1, "rate": 2, "amount": 2}}]),
        "66.02: 1=38.02 1.1=23.02 1.2=15 2=28 2.1=28",
    );
    let own = json!([{"op": "set_rounding", "item": "1.1", "rounding": {"amount": 0}}]);
    check_on(rounded, own, "66: 1=38 1.1=23 1.2=15 2=28 2.1=28");
}

#[test]
fn a_refused_batch_names_its_cause_and_leaves_no_trace() {
    use ErrorKind::{Cycle, NotFound, Refused, Syntax};
    refused(json!([{"op": "move_item", "item": "1", "parent": "1.1"}]), Cycle, "1 → 1.1 → 1");
    refused(json!([{"op": "link_rate", "item": "R", "rate_item": "2.1"}]), Cycle, "2.1 → R → 2.1");
    refused(json!([{"op": "link_rate", "item": "1.1", "rate_item": "1.1"}]), Cycle, "1.1 → 1.1");
    refused(
        json!([{"op": "move_schedule", "schedule": "Rates", "parent": "Rates"}]),
        Cycle,
        "Rates",
    );
    refused(json!([{"op": "add_item", "code": "1.1"}]), Refused, "is taken");
    refused(
        json!([{"op": "add_item", "parent": "1", "before": "2.1"}]),
        Refused,
        "directly under 1",
    );
    refused(json!([{"op": "add_item", "rate": "2 * * 3"}]), Syntax, "column 5");
    refused(json!([{"op": "remove_value", "item": "1.1", "index": 1}]), NotFound, "position 1");
    refused(
        json!([{"op": "rename_category", "from": "Labour", "to": "L"}]),
        NotFound,
        "\"Labor\"?",
    );
    refused(
        json!([{"op": "set_quantity", "item": "2.1", "quantity": "quantity(1.1)"}, {"op": "remove_item", "item": "1"}]),
        Refused,
        "used by 2.1",
    );
    refused(
        json!([{"op": "set_parameter", "name": "p", "value": 1}, {"op": "set_rate", "item": "R", "rate": "p"},
               {"op": "remove_parameter", "name": "p"}]),
        Refused,
        "used by R",
    );
}

#[test]
fn an_edit_that_breaks_a_loop_of_nestings_mends_every_member() {
    let looped = || {
        let document = bill();
        let [section, line] = ["1", "1.1"].map(|code| document.item(code).unwrap().id());
        let mut estimate = engine(&document).estimate().clone();
        estimate.items.get_mut(line).unwrap().details_mut().also_nests.push(section);
        from_estimate(estimate)
    };
    for (edit, expected) in [
        (json!({"op": "set_rate", "item": "R", "rate": 1}), "4: 1=? 1.1=? 1.2=15 2=4 2.1=4"),
        (
            json!({"op": "move_item", "item": "1", "before": "2"}),
            "63: 1=35 1.1=20 1.2=15 2=28 2.1=28",
        ),
        (json!({"op": "move_item", "item": "1.1"}), "63: 1=15 1.2=15 2=28 2.1=28 1.1=20"),
        (json!({"op": "remove_item", "item": "1.1"}), "43: 1=15 1.2=15 2=28 2.1=28"),
    ] {
        let document = check_on(looped(), json!([edit]), expected);
        assert_eq!(document.is_complete(), !expected.contains('?'));
    }
}

#[test]
fn supplying_a_name_mends_the_formulas_that_lacked_it() {
    let mut builder = Builder::new();
    let bill = builder.schedule("Bill");
    let formula: Formula = "wage * total(X)".parse().unwrap();
    builder.add(bill, NewItem::new("F", "").value(Value::from(formula)));
    let batch = json!([{"op": "set_parameter", "name": "wage", "value": 3}, {"op": "add_item", "code": "X", "rate": 2}]);
    check_on(builder.build().unwrap(), batch, "8: F=6 X=2");
}

#[test]
fn moved_and_repainted_rows_are_named() {
    let moved = |batch: &[MoveItem]| {
        let mut document = bill();
        let changes = document.edit(batch.to_vec()).unwrap();
        codes(&document, changes.moved())
    };
    let last = |code: &str| MoveItem::new(code).parent("1");
    assert_eq!(moved(&[last("1.1")]), ["1.1"]);
    assert_eq!(moved(&[last("1.2")]), [""; 0]);
    assert_eq!(moved(&[last("1.1"), last("1.2")]), [""; 0]);
    assert_eq!(moved(&[last("1.2"), last("2.1")]), ["2.1"]);

    let mut document = bill();
    document.set_quantity("2.1", 0).unwrap();
    let changes: Changes = document.set_rate("R", 8).unwrap();
    assert!(codes(&document, &document.rows_to_repaint(&changes)).contains(&"2.1".to_owned()));
}

#[test]
fn an_undone_addition_gives_its_slot_back() {
    let mut document = bill();
    let slots = |it: &Document| {
        (
            engine(it).estimate().bounds(),
            engine(it).estimate().items.bound(),
            engine(it).node_count(),
        )
    };
    let before = slots(&document);
    let batch: [Edit; 3] = [
        SetParameter::new("p", 1).into(),
        AddSchedule::new("S").into(),
        AddItem::new().rate("p").into(),
    ];
    document.edit(batch).unwrap();
    document.undo().unwrap();
    assert_eq!(slots(&document), before);
}

#[test]
fn a_transaction_is_one_step_and_a_rollback_restores_redo() {
    let mut document = bill();
    let start = totals(&document);
    document.transaction(|it| it.set_rate("R", 1).and_then(|_| it.set_rate("1.1", 1))).unwrap();
    document.undo().unwrap();
    assert_eq!(totals(&document), start);
    document
        .transaction(|it| it.set_rate("R", 2).and_then(|_| it.set_rate("none", 1)))
        .unwrap_err();
    assert_eq!(totals(&document), start);
    assert_eq!(
        document.what_if([SetRate::new("R", 0)]).unwrap().schedules[0].after,
        Some(35.into())
    );
    document.redo().unwrap();
    assert_eq!(totals(&document), "21: 1=17 1.1=2 1.2=15 2=4 2.1=4");
}

#[test]
fn scenarios_survive_renaming_and_fail_in_their_own_column() {
    let document = check(
        json!([{"op": "set_parameter", "name": "p", "value": 1},
               {"op": "set_scenario", "name": "Dear", "edits": [
                   {"op": "set_parameter", "name": "p", "value": 2},
                   {"op": "set_rate", "item": "R", "rate": "p * rate(1.1)"},
                   {"op": "add_item", "code": "3", "rate": 5}]},
               {"op": "set_scenario", "name": "Gone", "edits": [{"op": "remove_item", "item": "1.2"}]},
               {"op": "rename_item", "item": "1.1", "code": "W"},
               {"op": "rename_parameter", "from": "p", "to": "q"},
               {"op": "remove_item", "item": "1.2"}]),
        "48: 1=20 W=20 2=28 2.1=28",
    );
    let comparison = document.compare_scenarios(&[], 1).unwrap();
    let rows: Vec<_> = comparison.rows.iter().map(|row| &row.totals).collect();
    assert_eq!(
        json!(rows),
        json!([["48", "105", null], ["20", "20", null], ["28", "80", null], [null, "5", null]])
    );
    assert!(comparison.columns[2].error.as_ref().unwrap().contains("there is no item"));
    check_on(
        document,
        json!([{"op": "apply_scenario", "name": "Dear"}]),
        "105: 1=20 W=20 2=80 2.1=80 3=5",
    );
}
