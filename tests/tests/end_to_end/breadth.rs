//! Items with more categories than is ordinary take other ways to the same amounts.

use costgraph::internal::engine;
use costgraph::{Decimal, Document, Format, OpenOptions};
use costgraph_model::Amounts;
use costgraph_tests::naive;
use serde_json::{Value as Json, json};

/// 300 amounts in 150 categories, which come out of order and each twice.
fn values() -> Json {
    let value =
        |at: u64| json!({"amount": at.to_string(), "category": format!("c{}", at * 77 % 150)});
    (0..300).map(value).collect()
}

#[test]
fn many_categories_in_one_item_come_to_what_the_naive_evaluator_says() {
    let sums = Json::from_iter((0..150).map(|at| json!({"category": format!("c{at}")})));
    let items = json!([
        {"code": "own", "quantity": 2, "values": values()},
        {"code": "linked", "quantity": 3, "link": "own"},
        {"code": "added", "values": [{"operator": "add", "components": values()}]},
        {"code": "taken", "values": [{"operator": "subtract", "components": values()}]},
        {"code": "summed", "values": sums, "items": [{"code": "inner", "values": values()}]},
    ]);
    let file = json!({"costgraph": 1, "schedules": [{"name": "Bill", "items": items}]});
    let mut document = Document::from_bytes(file.to_string()).unwrap();
    let sum = Decimal::from((0..300).sum::<u64>());
    assert_eq!(document.total().unwrap(), sum * Decimal::from(2 + 3 + 1 - 1 + 1));
    let (engine, bill) = (engine(&document), document.main_schedule().unwrap().id());
    assert_eq!(&engine.schedule_cost(bill), naive::evaluate(engine.estimate()).schedule(bill));

    // What a section's children come to is remembered between questions, but not past an edit.
    assert_eq!(document.item("summed").unwrap().rate(), Some(sum));
    document.edit([costgraph::edit::SetValues::new("inner", [Decimal::ONE.into()])]).unwrap();
    assert_eq!(document.item("summed").unwrap().rate(), Some(Decimal::ZERO));
}

#[test]
fn columns_far_to_the_right_are_read() {
    let gap = ",".repeat(1000);
    let text = format!("Name,Quantity{gap}Rate\n\"Wall \"\"A\"\"\",2{gap}30\nSlab,1{gap}5\n");
    let document = OpenOptions::new().format(Format::Csv).read(text).unwrap();
    assert_eq!(document.total().unwrap(), Decimal::from(65));
}
