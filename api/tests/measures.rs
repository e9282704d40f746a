//! Reading measures: reports, the uncovered share, explanations, changes and resource totals.

use costgraph::{Budget, Decimal, Document, ErrorKind, GroupBy, Request, ResourceTotals, edit};
use serde_json::{Value, json};

const CARBON: &str = "kgCO2e";

fn slab() -> Document {
    Document::open("../examples/carbon.json").unwrap()
}

fn document(items: Value, rates: Value) -> Document {
    let schedules = json!([{"name": "Bill", "items": items}, {"name": "Rates", "kind": "rates", "items": rates}]);
    Document::from_bytes(json!({"costgraph": 1, "schedules": schedules}).to_string()).unwrap()
}

fn ask(document: &mut Document, method: &str, params: Value) -> Value {
    let request = Request::parse(method, Some(&params.to_string())).unwrap();
    serde_json::to_value(document.handle(request).unwrap()).unwrap()
}

fn per(amount: u32, unit: &str) -> Value {
    json!({"amount": amount, "unit": unit})
}

fn with_carbon(price: i32) -> Value {
    json!([{"amount": price}, {"measure": CARBON, "amount": 1}])
}

fn set_carbon(item: &str, rate: &str) -> edit::SetRate {
    edit::SetRate::new(item, rate).measure(CARBON)
}

#[test]
fn a_broken_measure_is_marked_and_leaves_the_money_whole() {
    let mut document = slab();
    document.edit([set_carbon("1.2", "1/0")]).unwrap();
    let report = &ask(&mut document, "report", json!({}))["schedules"][0];
    let summary = &ask(&mut document, "summary", json!({}))["schedules"][0];
    for (row, total) in
        [(report, json!("3240")), (summary, json!("3240")), (&report["items"][2], json!(null))]
    {
        assert_eq!(row["measures"], json!({CARBON: total}));
        assert_eq!(
            (&row["incomplete_measures"], &row["complete"]),
            (&json!([CARBON]), &json!(true))
        );
    }
    assert_eq!(report["items"][1].get("incomplete_measures"), None);

    let mut document = slab();
    document.set_rate("2", "1/0").unwrap();
    assert_eq!(document.main_schedule().unwrap().measures().incomplete, [CARBON]);
}

#[test]
fn the_uncovered_share_follows_links_markups_and_repeats() {
    let (covered, bare) = (json!({"values": with_carbon(300)}), json!({"rate": 100}));
    let labor = json!({"rate": 100, "category": "Labor"});
    let rates = json!([{"code": "R", "items": [covered, bare]}]);
    let percent = json!({"quantity": "total(A) / 100", "unit": "%", "rate": 5});
    for (items, expected) in [
        (
            json!([covered, {"rate": 10, "markup": {}}, {"rate": 7, "markup": {"kind": "value"}}]),
            "0",
        ),
        (json!([{"code": "A", "values": with_carbon(300)}, percent]), "0"),
        (json!([covered, bare, {"rate": 10, "markup": {}}]), "25"),
        (json!([covered, labor, {"rate": 100, "markup": {"of_category": "Labor"}}]), "40"),
        (json!([{"quantity": 7, "link": "R"}]), "25"),
        (json!([{"link": "R", "values": [{"measure": CARBON, "amount": 2}]}]), "0"),
        (json!([{"quantity": 3, "values": [{"category": "*"}], "items": [covered]}, bare]), "10"),
        (
            json!([{"rate": 300, "items": [{"values": [{"measure": CARBON, "amount": 2}]}]}, bare]),
            "25",
        ),
        (json!([covered, bare, {"rate": -100}]), "40"),
        (json!([{"values": with_carbon(1_000_000)}, {"rate": 1}]), "0.01"),
    ] {
        let uncovered = document(items.clone(), rates.clone()).main_schedule().unwrap().uncovered();
        assert_eq!(uncovered[CARBON].to_string(), expected, "{items}");
    }
}

#[test]
fn groups_add_up_in_every_measure() {
    use GroupBy::{Category, Classification, Resource, Storey, Type};
    let mut crew = Document::open("../examples/crew.ifc").unwrap();
    crew.edit([set_carbon("MAS", "0.5")]).unwrap();
    for document in [&slab(), &crew] {
        for by in [Category, Classification, Resource, Storey, Type] {
            let schedule = &document.report_by(by).schedules[0];
            let groups = schedule.groups.iter().chain([&schedule.rest]);
            let sum: Decimal = groups.filter_map(|it| it.measures.total(CARBON)).sum();
            assert_eq!(Some(sum), schedule.measures.total(CARBON), "{by:?}");
        }
    }
    let by_resource = &crew.report_by(Resource).schedules[0];
    let mason = by_resource.groups.iter().find(|it| it.code.as_deref() == Some("LAY")).unwrap();
    assert!(mason.measures.total(CARBON).is_some_and(|it| it > Decimal::ZERO));
}

#[test]
fn an_explanation_in_a_measure_reads_quantities_in_money() {
    let items = json!([{"code": "A", "values": with_carbon(20)},
        {"code": "B", "quantity": "total(A) * 2", "values": [{"measure": CARBON, "formula": "total(A) * 3"}]}]);
    let document = document(items, json!([]));
    let nodes = document.explain_in("B", CARBON, Budget::default().depth(2)).unwrap().nodes;
    let shown = nodes
        .iter()
        .map(|it| format!("{} {}", it.amount.unwrap(), it.unit.as_deref().unwrap_or("-")));
    assert_eq!(Vec::from_iter(shown), ["120 kgCO2e", "40 -", "20 -", "3 kgCO2e", "1 kgCO2e"]);
    assert_eq!(nodes[1].working, "total(A) * 2 = 20 × 2");
    let unknown = document.explain_in("B", "kgCO2", Budget::default()).unwrap_err();
    assert_eq!(unknown.kind(), ErrorKind::NotFound);
}

#[test]
fn an_edit_of_carbon_alone_says_what_moved() {
    let edits =
        json!({"edits": [{"op": "set_rate", "item": "CEM", "measure": CARBON, "rate": 550}]});
    let moved =
        |before, after| json!({CARBON: {"before": before, "after": after, "complete": true}});
    let mut document = slab();
    let tried = ask(&mut document, "what_if", edits.clone());
    assert_eq!(tried["schedules"][0]["measures"], moved("4190", "3110"));
    let compared = ask(&mut document, "compare_scenarios", json!({}));
    assert_eq!(compared["rows"][0]["measures"][CARBON]["totals"], json!(["4190", "3110"]));
    let made = ask(&mut document, "edit", edits);
    assert_eq!(made["measures_moved"][0]["measures"], moved("4190", "3110"));
    let undone = ask(&mut document, "undo", json!({}));
    assert_eq!(undone["measures_moved"][0]["measures"], moved("3110", "4190"));
}

/// Each resource, and then the rest, once they are known to add up.
fn listed(totals: &ResourceTotals) -> Vec<String> {
    let rest =
        [totals.rest.own_prices, totals.rest.lump_sums, totals.rest.markups, totals.rest.rounding];
    assert_eq!(Some(totals.resources.iter().map(|it| it.cost).chain(rest).sum()), totals.total);
    let rows = totals.resources.iter().map(|it| {
        let [code, unit] = [&it.code, &it.unit].map(|it| it.as_deref().unwrap_or("-"));
        format!("{code} {} {unit} {}", it.quantity, it.cost)
    });
    rows.chain([format!("{rest:?}")]).collect()
}

#[test]
fn resources_are_added_up_through_build_ups_and_repeats() {
    let rates = json!([
        {"code": "CEM", "values": [{"amount": 100, "basis": per(1, "t")}]},
        {"code": "ALIAS", "link": "CEM"},
        {"code": "MORTAR", "values": [{"category": "*", "basis": per(1, "m3")}], "items": [
            {"quantity": 400, "unit": "kg", "link": "ALIAS"},
            {"code": "WATER", "quantity": 200, "unit": "l", "rate": "0.01"}]},
        {"code": "WALL", "values": [{"category": "*", "basis": per(10, "m2")}], "items": [
            {"quantity": 500, "unit": "l", "link": "MORTAR"}, {"rate": 4}, {"rate": 20, "markup": {}}]}]);
    let items = json!([
        {"code": "S", "quantity": 3, "values": [{"category": "*"}], "items": [
            {"code": "W", "quantity": 20, "unit": "m2", "link": "WALL"}, {"quantity": 2, "rate": 5}]},
        {"rate": 50, "items": [{"quantity": 9, "unit": "t", "link": "CEM"}]},
        {"link": "CEM"}]);
    let document = document(items, rates);
    let whole = ["CEM 2.2 t 220", "WATER 600 l 6", "[30, 74, 30, 0]"];
    assert_eq!(listed(&document.resource_totals().unwrap()), whole);
    let line = document.item("W").unwrap().resource_totals().unwrap();
    assert_eq!(listed(&line), ["CEM 0.4 t 40", "WATER 200 l 2", "[0, 8, 10, 0]"]);
}

#[test]
fn units_that_do_not_convert_are_kept_apart_and_a_broken_line_is_marked() {
    let rates = json!([{"code": "CEM", "rate": 2},
        {"code": "MIX", "values": [{"category": "*", "basis": per(1, "m3")}], "items": [{"rate": 1}]}]);
    let line = |quantity, unit, link| json!({"quantity": quantity, "unit": unit, "link": link});
    let items = json!([
        line("5", "sack", "CEM"),
        line("25", "kg", "CEM"),
        line("2", "sack", "CEM"),
        line("1/0", "kg", "CEM"),
        line("1", "load", "MIX")
    ]);
    let totals = document(items, rates).resource_totals().unwrap();
    let mut rows = listed(&totals);
    rows.sort();
    assert_eq!(rows, ["CEM 25 kg 50", "CEM 7 sack 14", "[0, 1, 0, 0]"]);
    assert!(!totals.complete);
    assert_eq!(totals.warnings, ["MIX is built up per m3, and each load is taken for one"]);
}

#[test]
fn assigned_resources_come_to_what_the_grouped_report_gives() {
    let document = Document::open("../examples/crew.ifc").unwrap();
    let (totals, grouped) =
        (document.resource_totals().unwrap(), document.report_by(GroupBy::Resource));
    assert_eq!(listed(&totals).len(), grouped.schedules[0].groups.len() + 1);
    for group in &grouped.schedules[0].groups {
        let row = totals.resources.iter().find(|it| it.code == group.code).unwrap();
        assert_eq!(Some(row.cost), group.total);
    }
}

/// Expanding each line would take two to the power of the depth, and recursing all the stack.
#[test]
fn a_deep_ladder_of_rates_is_walked_once() {
    const DEPTH: usize = 5000;
    let half = |at: usize| json!({"quantity": "0.5", "link": format!("R{at}")});
    let steps = (0..DEPTH)
        .map(|at| json!({"code": format!("R{at}"), "items": [half(at + 1), half(at + 1)]}));
    let rates = steps.chain([json!({"code": format!("R{DEPTH}"), "values": with_carbon(8)})]);
    let document = document(json!([{"quantity": 3, "link": "R0"}]), rates.collect());
    assert_eq!(listed(&document.resource_totals().unwrap()), ["R5000 3 - 24", "[0, 0, 0, 0]"]);
    assert_eq!(document.main_schedule().unwrap().uncovered()[CARBON], Decimal::ZERO);
}

#[test]
fn an_amount_that_a_section_adds_to_its_sum_is_uncovered() {
    let values = json!([{"category": "*"}, {"amount": 75}]);
    let items = json!([{"values": values, "items": [{"values": with_carbon(25)}]}]);
    let document = document(items, json!([]));
    assert_eq!(document.main_schedule().unwrap().uncovered()[CARBON], 75.into());
}

#[test]
fn a_resource_whose_quantity_is_broken_is_named_and_the_rest_is_added_up() {
    let items = json!([{"uses": ["W"]}, {"rate": 5}]);
    let work = json!([{"code": "W", "kind": "labor", "quantity": "1/0"}]);
    let work = json!({"name": "Work", "kind": "resources", "items": work});
    let file = json!({"costgraph": 1, "schedules": [{"name": "Bill", "items": items}, work]});
    let mut document = Document::from_bytes(file.to_string()).unwrap();
    let totals = ask(&mut document, "resource_totals", json!({}));
    assert_eq!(totals["warnings"], json!(["W is left out: its formula divides by zero"]));
}
