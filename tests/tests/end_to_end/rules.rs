//! The rules that plain IFC cannot state. These are the worked examples of `docs/pricing.md`.

use costgraph::internal::engine;
use costgraph::{Code, Document, Edit};
use costgraph_model::{Amounts, Decimal, number};
use costgraph_tests::judge::{self, Snapshot};
use costgraph_tests::naive;
use serde_json::{Value as Json, json};

/// A document made by `edits`, which the naive evaluator agrees with.
pub fn document(edits: Json) -> Document {
    let mut document = Document::new();
    edit(&mut document, edits).unwrap();
    document
}

/// A document opened from a file with these items, which may hold what edits refuse.
pub fn opened(items: Json) -> Document {
    let file = json!({"costgraph": 1, "schedules": [{"name": "Bill", "items": items}]});
    Document::from_bytes(file.to_string()).unwrap()
}

pub fn edit(document: &mut Document, edits: Json) -> costgraph::Result<costgraph::Changes> {
    let changes = document.edit(serde_json::from_value::<Vec<Edit>>(edits).unwrap());
    let now = Snapshot::of(document);
    judge::amounts(document, &now).and_then(|()| judge::like_fresh(document, &now)).unwrap();
    changes
}

/// Each row as `code total categories`, with `?` for no total and `!` for an incomplete one.
pub fn bill(document: &Document) -> Vec<String> {
    let rows = document.main_schedule().unwrap().rows(None).map(|row| {
        let total = match row.total {
            Some(total) => format!("{total}{}", if row.complete { "" } else { "!" }),
            None => "?".to_owned(),
        };
        let categories = row.categories.iter().map(|(name, part)| format!(" {name}={part}"));
        format!("{} {total}{}", row.code.unwrap_or_default(), categories.collect::<String>())
    });
    rows.collect()
}

pub fn messages(document: &Document) -> Vec<String> {
    document.check().into_iter().map(|it| it.message).collect()
}

#[test]
fn markups_work_on_the_running_total_the_base_or_one_category() {
    let document = document(json!([
        {"op": "add_item", "code": "1", "rate": "600", "category": "Labor"},
        {"op": "add_item", "code": "2", "rate": "400", "category": "Material"},
        {"op": "add_markup", "code": "overhead", "rate": "10"},
        {"op": "add_markup", "code": "profit", "rate": "5"},
        {"op": "add_markup", "code": "risk", "rate": "2", "on": "base"},
        {"op": "add_markup", "code": "tax", "rate": "6", "of_category": "Material"},
        {"op": "add_markup", "code": "bond", "rate": "50", "kind": "value"},
    ]));
    assert_eq!(bill(&document)[2..], ["overhead 100", "profit 55", "risk 20", "tax 24", "bond 50"]);
    assert_eq!(document.total().unwrap(), 1249.into());
}

#[test]
fn a_rounded_line_is_its_printed_quantity_times_its_printed_rate() {
    let mut document = document(json!([
        {"op": "add_item", "code": "1", "quantity": "12.345", "values": [
            {"amount": "10.004", "category": "Labor"}, {"amount": "5.004", "category": "Material"}]},
    ]));
    assert_eq!(bill(&document), ["1 185.27376 Labor=123.49938 Material=61.77438"]);

    let places = json!({"quantity": 2, "rate": 2, "amount": 2});
    edit(&mut document, json!([{"op": "set_rounding", "rounding": places}])).unwrap();
    let line = document.item("1").unwrap();
    assert_eq!([line.quantity(), line.rate()], ["12.35", "15.01"].map(|it| it.parse().ok()));
    assert_eq!(bill(&document), ["1 185.37 Labor=123.57 Material=61.8"]);
}

fn codes(document: &Document) -> Vec<Code> {
    document.check().iter().map(|it| it.code).collect()
}

#[test]
fn a_percent_sign_never_shrinks_a_markup_unnoticed() {
    let mut document = document(json!([
        {"op": "set_parameter", "name": "fee", "value": "5%"},
        {"op": "add_item", "code": "1", "rate": "200"},
        {"op": "add_markup", "code": "M", "rate": "8%"},
    ]));
    assert_eq!(bill(&document), ["1 200", "M 16"]);
    for (rate, total, warnings) in [
        ("= 10 %", "M 20", &[][..]),
        ("0.5%", "M 1", &[]),
        ("fee * 100", "M 10", &[]),
        ("fee", "M 0.1", &[Code::PercentOfPercent]),
        ("4% + 4%", "M 0.16", &[Code::PercentOfPercent]),
    ] {
        document.set_rate("M", rate).unwrap();
        assert_eq!((&*bill(&document)[1], &*codes(&document)), (total, warnings), "{rate}");
    }
}

#[test]
fn a_formula_on_a_category_that_is_not_there_is_pointed_out() {
    for (field, formula, warnings) in [
        ("rate", "category(Labor, 1, 2)", &[][..]),
        ("rate", "category(Labour, 1:2)", &[Code::EmptyCategory]),
        ("quantity", "category(Labor, 2)", &[Code::EmptyCategory]),
    ] {
        let document = document(json!([
            {"op": "add_item", "code": "1", "rate": "5", "category": "Labor"},
            {"op": "add_item", "code": "2", "rate": "7"},
            {"op": "add_item", "code": "3", "rate": "1"},
            {"op": format!("set_{field}"), "item": "3", field: formula},
        ]));
        assert_eq!(codes(&document), warnings, "{formula}");
    }
}

#[test]
fn a_power_binds_tighter_than_a_product() {
    for (formula, total) in [
        ("1000 * 1.03^2.5", "1076.6959061406"),
        ("1000 / (1 + 5%)^2", "907.0294784580"),
        ("10 - 2^2 * 2^-1", "8"),
        ("(-2)^2 - (2^3)^2 + 9^50%", "-57"),
    ] {
        let document = document(json!([{"op": "add_item", "rate": formula}]));
        assert_eq!(document.total().unwrap(), total.parse().unwrap(), "{formula}");
    }
    let document = document(json!([{"op": "add_item", "rate": "(-4)^0.5"}]));
    assert_eq!(codes(&document), [Code::NegativeRoot]);
}

#[test]
fn powers_by_series_and_by_roots_have_the_same_digits() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..400 {
        let base = Decimal::new(rng.i64(-(1 << 59)..1 << 62) >> rng.u32(..62), rng.u32(..20));
        let exponent = Decimal::new(rng.i64(-400..400), rng.u32(..4));
        let found = number::power(base, exponent).map_err(|fault| fault.code());
        assert_eq!(found, naive::raised(base, exponent), "{base} ^ {exponent}");
    }
}

#[test]
fn modifiers_compound_or_each_work_on_the_base() {
    let steps = json!([
        {"operator": "add_percent", "value": "10"}, {"operator": "subtract_percent", "value": "10"}]);
    let line = |basis| {
        let value = json!({"amount": "100", "modifiers": {"basis": basis, "steps": steps}});
        json!({"op": "add_item", "code": basis, "values": [value]})
    };
    assert_eq!(bill(&document(json!([line("running"), line("base")]))), ["running 99", "base 100"]);
}

#[test]
fn a_value_whose_condition_is_off_is_left_out() {
    let winter = json!({"amount": "2", "condition": "winter"});
    let document = document(json!([
        {"op": "add_item", "code": "1", "quantity": "5", "values": [{"amount": "10"}, winter]},
        {"op": "add_item", "code": "2", "values": [winter]},
        {"op": "set_condition", "condition": "winter", "holds": false},
    ]));
    assert_eq!(bill(&document), ["1 50", "2 ?"]);
    assert_eq!(document.item("2").unwrap().fault().unwrap().code(), Code::NoValidPrice);
}

#[test]
fn a_broken_line_marks_what_rests_on_it_until_it_is_mended() {
    let mut document = document(json!([
        {"op": "add_item", "code": "1"},
        {"op": "add_item", "parent": "1", "code": "1.1", "rate": "100"},
        {"op": "add_item", "parent": "1", "code": "1.2", "rate": "50 / 0"},
        {"op": "add_markup", "parent": "1", "code": "1.3", "rate": "10"},
        {"op": "add_item", "code": "2", "rate": "2 * total(1)"},
        {"op": "add_item", "code": "3", "rate": "total(1.2)"},
        {"op": "add_item", "code": "4", "rate": "7"},
    ]));
    assert_eq!(bill(&document), ["1 110!", "1.1 100", "1.2 ?", "1.3 10!", "2 220!", "3 ?", "4 7"]);
    document.set_rate("1.2", 50).unwrap();
    assert_eq!(bill(&document), ["1 165", "1.1 100", "1.2 50", "1.3 15", "2 330", "3 50", "4 7"]);
}

#[test]
fn a_rate_of_zero_has_a_part_and_a_missing_one_has_none() {
    let document = opened(json!([
        {"code": "free", "rate": 0},
        {"code": "unpriced"},
        {"code": "partly", "values": [{"amount": "3"}, {}]},
    ]));
    let parts = |code| engine(&document).rate_parts(document.item(code).unwrap().id());
    assert_eq!(parts("free"), [(None, 0.into())]);
    assert_eq!(parts("unpriced"), []);
    assert_eq!(parts("partly"), [(None, 3.into())]);
}
