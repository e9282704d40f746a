//! Which queries an edit runs, and that it runs no others.

use costgraph::edit::{LinkRate, SetCondition, SetParameter, SetValuationDate};
use costgraph::internal::work;
use costgraph::{Builder, Changes, Date, Decimal, Document, Formula, NewItem, Value};
use serde_json::json;

/// Ten chapters of ten sections of twenty lines, from `3`, over `3.4`, to `3.4.5`. Each line is
/// 2 at 10, unless `special` makes it something else.
fn bill(special: impl for<'a> Fn(&str, NewItem<'a>) -> NewItem<'a>) -> Document {
    let mut builder = Builder::new();
    builder.valuation_date(day("2026-03-01")).parameter("wage", 30);
    let bill = builder.schedule("Bill");
    for chapter in 0..10 {
        let parent = builder.add(bill, NewItem::new(&format!("{chapter}"), ""));
        for section in 0..10 {
            let parent = builder.add(parent, NewItem::new(&format!("{chapter}.{section}"), ""));
            for line in 0..20 {
                let code = format!("{chapter}.{section}.{line}");
                let line = NewItem::new(&code, "").quantity(2, "m2").rate(10);
                builder.add(parent, special(&code, line));
            }
        }
    }
    let rates = builder.rates("Rates");
    builder.add(rates, NewItem::new("R", "").rate(5));
    builder.build().unwrap()
}

fn plain_bill() -> Document {
    bill(|_, line| line)
}

/// The bill with one more value on the lines `1.1.1` and `8.8.8`.
fn bill_with(value: impl Into<Value>) -> Document {
    let value = value.into();
    bill(
        |code, line| {
            if ["1.1.1", "8.8.8"].contains(&code) { line.value(value.clone()) } else { line }
        },
    )
}

fn day(text: &str) -> Date {
    text.parse().unwrap()
}

/// How many items moved, then the work: rows of tables, lines by the full rules, subtotals, queries.
fn counts(changes: costgraph::Result<Changes>) -> (usize, [usize; 4]) {
    let changes = changes.unwrap();
    let work = work(&changes);
    (changes.changed().len(), [work.rows, work.lines, work.subtotals, work.queries])
}

#[test]
fn one_line_reprices_itself_and_its_ancestors() {
    let mut document = plain_bill();
    assert_eq!(counts(document.set_rate("3.4.5", 11)), (3, [0, 1, 2, 0]));
    assert_eq!(counts(document.set_quantity("7.0.19", 3)), (3, [0, 1, 2, 0]));
    assert_eq!(counts(document.undo()), (3, [0, 1, 2, 0]));
    assert_eq!(document.total().unwrap(), Decimal::from(40_002));
}

#[test]
fn an_equal_rate_or_quantity_runs_nothing() {
    let mut document = plain_bill();
    assert_eq!(counts(document.set_rate("3.4.5", "10.00")), (0, [0; 4]));
    assert_eq!(counts(document.set_quantity("3.4.5", 2)), (0, [0; 4]));
}

#[test]
fn a_batch_visits_each_section_once() {
    let edits = (1..9).map(|line| costgraph::edit::SetRate::new(format!("0.0.{line}"), 11));
    assert_eq!(counts(plain_bill().edit(edits)), (10, [0, 8, 2, 0]));
}

#[test]
fn a_line_that_is_edited_with_a_new_rounding_counts_once() {
    let mut document = plain_bill();
    document.set_rate("0.0.2", "0.4").unwrap();
    let edits = json!([
        {"op": "set_rate", "item": "0.0.1", "rate": "5"},
        {"op": "set_rounding", "rounding": {"amount": 0}},
    ]);
    crate::rules::edit(&mut document, edits).unwrap();
    assert_eq!(document.total().unwrap(), Decimal::from(40_000 - 19 - 10));
    assert_eq!(counts(document.set_rate("3.4.5", "10.3")), (3, [0, 1, 2, 0]));
}

#[test]
fn a_new_reference_sorts_only_what_lies_downstream() {
    let mut document = plain_bill();
    let changes = document.set_rate("9.0.0", "total(8)").unwrap();
    // The section, its chapter and the schedule.
    assert_eq!(work(&changes).sorted, 3);
    assert_eq!(work(&document.set_rate("9.0.0", 1).unwrap()).sorted, 0);
}

#[test]
fn a_batch_that_would_move_ranks_again_and_again_sorts_once() {
    let mut builder = Builder::new();
    let bill = builder.schedule("Bill");
    let add = |_| builder.add(bill, NewItem::new("", "").rate(1));
    let lines: Vec<_> = (0..200).map(add).collect();
    let mut document = builder.build().unwrap();
    let links = lines.windows(2).map(|pair| LinkRate::new(pair[0], pair[1]));
    assert!(work(&document.edit(links).unwrap()).sorted <= 200);
}

#[test]
fn breaking_one_of_many_cycles_sorts_only_that_one_and_its_sections() {
    let on_itself = |code: &str| format!("total({code})").parse::<Formula>().unwrap();
    let mut document =
        bill(|code, line| if code.ends_with(".7") { line.value(on_itself(code)) } else { line });
    let fix = costgraph::edit::SetValues::new("3.4.7", [Decimal::ONE.into()]);
    assert_eq!(work(&document.edit([fix]).unwrap()).sorted, 4);
    assert_eq!(work(&document.undo().unwrap()).sorted, 4);
    assert_eq!(document.check().len(), 100);
}

#[test]
fn the_wave_stops_where_a_result_is_unchanged() {
    let mut document = plain_bill();
    assert_eq!(counts(document.set_rate("3.4.5", "4 + 6")), (0, [0, 1, 0, 0]));

    let trade = [("0.0.1", 11), ("0.9.1", 9)];
    let edits = trade.map(|(line, rate)| costgraph::edit::SetRate::new(line, rate));
    assert_eq!(counts(document.edit(edits)), (4, [0, 2, 2, 0]));

    document.set_rate("5.5", 1000).unwrap();
    assert_eq!(counts(document.set_rate("5.5.5", 11)), (1, [0, 1, 1, 1]));
    assert_eq!(counts(document.set_rate("5.5.5", "4 + 7")), (0, [0, 1, 0, 0]));
}

#[test]
fn a_shared_rate_reaches_only_its_lines() {
    let mut document = plain_bill();
    let links = ["1.1.1", "8.8.8"].map(|line| LinkRate::new(line, "R"));
    document.edit(links).unwrap();
    assert_eq!(counts(document.set_rate("R", 6)), (7, [2, 0, 4, 1]));
    assert_eq!(counts(document.set_rate("R", "2 * 3")), (0, [0, 0, 0, 1]));
}

#[test]
fn formulas_units_rounding_and_measures_stay_in_the_table() {
    let mut document = plain_bill();
    let edits = json!([
        {"op": "set_values", "item": "R", "values": [
            {"amount": "5", "category": "Labor", "basis": {"amount": "100", "unit": "cm2"}},
            {"formula": "wage / 4", "measure": "h"},
        ]},
        {"op": "link_rate", "item": "1.1.1", "rate_item": "R"},
        {"op": "set_quantity", "item": "1.1.1", "quantity": "1.5 ^ 2 * quantity(1.1.2)"},
        {"op": "set_rate", "item": "8.8.8", "rate": "wage * 1.1"},
        {"op": "set_rounding", "rounding": {"quantity": 3, "rate": 2, "amount": 2}},
    ]);
    crate::rules::edit(&mut document, edits).unwrap();
    assert_eq!(counts(document.edit([SetParameter::new("wage", 32)])), (3, [2, 0, 4, 1]));
}

#[test]
fn a_parameter_reaches_only_the_formulas_that_name_it() {
    let mut document = bill_with("max(wage, 35)".parse::<Formula>().unwrap());
    assert_eq!(counts(document.edit([SetParameter::new("wage", 32)])), (0, [0; 4]));
    assert_eq!(counts(document.edit([SetParameter::new("wage", 40)])), (6, [2, 0, 4, 0]));
}

/// The bill with one more rate, `S`, of this value. One line is linked to each of the two.
fn bill_with_rate(value: Value) -> Document {
    let mut document = plain_bill();
    let rate = costgraph::edit::AddItem::new().schedule("Rates").code("S");
    let values = costgraph::edit::SetValues::new("S", [Decimal::ONE.into(), value]);
    document.edit([costgraph::Edit::from(rate), values.into()]).unwrap();
    document.edit([LinkRate::new("1.1.1", "R"), LinkRate::new("8.8.8", "S")]).unwrap();
    document
}

#[test]
fn a_new_date_reruns_only_what_read_the_date() {
    let dated = Value::from(Decimal::ONE).with(|terms| terms.valid_until = Some(day("2026-06-30")));
    let on = |document: &mut Document, date| {
        counts(document.edit([SetValuationDate::new().date(day(date))]))
    };
    let (lines, rates) = (&mut bill_with(dated.clone()), &mut bill_with_rate(dated));
    assert_eq!(on(lines, "2026-06-30"), (0, [0, 2, 0, 0]));
    assert_eq!(on(lines, "2026-07-01"), (6, [0, 2, 4, 0]));
    assert_eq!(on(rates, "2026-06-30"), (0, [0, 0, 0, 1]));
    assert_eq!(on(rates, "2026-07-01"), (4, [1, 0, 2, 1]));
}

#[test]
fn a_condition_reruns_only_what_read_the_conditions() {
    let in_winter = Value::from(Decimal::ONE).with(|terms| terms.condition = Some("winter".into()));
    let mut document = bill_with_rate(in_winter);
    assert_eq!(counts(document.edit([SetCondition::new("winter", false)])), (4, [1, 0, 2, 1]));
    let new_date = SetValuationDate::new().date(day("2027-01-01"));
    assert_eq!(counts(document.edit([new_date])), (0, [0; 4]));
}

/// Oldest first is the order in which the graph finds its edges last.
#[test]
fn half_the_lines_of_one_rate_are_unlinked_in_one_batch() {
    let mut builder = Builder::new();
    let (bill, rates) = (builder.schedule("Bill"), builder.rates("Rates"));
    let rate = builder.add(rates, NewItem::new("R", "").rate(5));
    let line = |_| builder.add(bill, NewItem::new("", "").quantity(2, "m2").link(rate));
    let lines: Vec<_> = (0..20_000).map(line).collect();
    let mut document = builder.build().unwrap();

    let unlink = lines[..10_000].iter().map(|&line| costgraph::edit::UnlinkRate::new(line));
    document.edit(unlink).unwrap();
    assert_eq!(document.set_rate("R", 6).unwrap().changed().len(), 10_001);
    assert_eq!(document.total().unwrap(), Decimal::from(220_000));
    document.edit([costgraph::edit::UnlinkRate::new(lines[19_999])]).unwrap();
    document.set_rate("R", 7).unwrap();
    assert_eq!(document.total().unwrap(), Decimal::from(239_998));
}

#[test]
fn edges_that_are_laid_anew_leave_out_the_cut_ones() {
    let mut builder = Builder::new();
    let bill = builder.schedule("Bill");
    let rate = builder.add(bill, NewItem::new("R", "").rate(5));
    let lines: Vec<_> =
        (0..200).map(|_| builder.add(bill, NewItem::new("", "").link(rate))).collect();
    let mut document = builder.build().unwrap();
    document.edit(lines[..100].iter().map(|&line| costgraph::edit::UnlinkRate::new(line))).unwrap();
    assert_eq!(costgraph::internal::engine(&document).invariant(), Ok(()));
}
