//! Live quantities in the graph: what an element's change costs, and what reads a selection.

use costgraph::edit::{
    AddElement, AddQuantity, ChangeElement, CopyItem, RemoveElement, RetypeElement,
    SetElementQuantity,
};
use costgraph::internal::{engine, work};
use costgraph::{Builder, Code, Decimal, Document, Edit, Element, NewItem, Quantity};

use crate::{number, quantity};

fn wall(id: &str, kind: usize) -> Element {
    Element::new(id, "IfcWall")
        .unwrap()
        .with_type(&format!("T{kind}"))
        .with_container("Level")
        .with_property("Cost", "Code", Decimal::from(kind))
        .with_quantity("Qto", "Area", 10, "m2")
}

/// Line `n` prices the two walls of kind `n`, at 1 for each square metre.
fn walls(lines: usize, selector: fn(usize) -> String) -> Document {
    let mut builder = Builder::new();
    let bill = builder.schedule("Bill");
    for kind in 0..lines {
        let area = Quantity::live(&selector(kind), Some("Area"), "m2").unwrap();
        builder.add(bill, NewItem::new(&kind.to_string(), "Walls").measurement(area).rate(1));
        builder.element(wall(&format!("a{kind}"), kind));
        builder.element(wall(&format!("b{kind}"), kind));
    }
    builder.build().unwrap()
}

fn by_type(kind: usize) -> String {
    format!("IfcWall, type=T{kind}")
}

#[test]
fn an_element_meets_only_its_own_lines_however_many_there_are() {
    let by_property = |kind| format!("IfcWall, location=Level, Cost.Code={kind}");
    // The total moves by so much, so many selections are tried, and so many lines move.
    let cases: [(Edit, _); 5] = [
        (SetElementQuantity::new("a1", "Area", 13).into(), (3, 2, 1)),
        (SetElementQuantity::new("a1", "Other", 13).unit("m").into(), (0, 2, 0)),
        (ChangeElement::new(wall("a1", 2)).into(), (0, 2, 2)),
        (AddElement::new(wall("new", 3)).into(), (10, 1, 1)),
        (RemoveElement::new("b4").into(), (-10, 1, 1)),
    ];
    for (lines, selector) in [(5, by_type as fn(_) -> _), (500, by_type), (500, by_property)] {
        let mut document = walls(lines, selector);
        let total = document.total().unwrap();
        for (edit, (by, tried, moved)) in cases.clone() {
            let made = work(&document.edit([edit.clone()]).unwrap());
            assert_eq!(document.total().unwrap() - total, by.into(), "{edit:?}");
            for work in [made, work(&document.undo().unwrap())] {
                let counts = (work.selections, work.queries, work.lines);
                assert_eq!(counts, (tried, moved, moved), "{edit:?} among {lines}");
            }
        }
    }
}

#[test]
fn lines_that_ask_the_same_share_one_node() {
    let mut document = walls(2, by_type);
    let nodes = engine(&document).node_count();
    document.edit(["2", "3"].map(|code| CopyItem::new("0").code(code))).unwrap();
    assert_eq!(engine(&document).node_count(), nodes);
    let changes = document.edit([RetypeElement::new("a0").type_id("none")]).unwrap();
    assert_eq!((changes.changed().len(), work(&changes).queries), (3, 1));
    assert_eq!(document.line_elements("3").unwrap().len(), 1);
}

#[test]
fn formulas_follow_a_selection_and_a_snapshot_does_not() {
    let mut document = walls(2, by_type);
    document.set_quantity("1", "quantity(0) * 2").unwrap();
    let (snapshot, edit) = (document.snapshot(), SetElementQuantity::new("a0", "Area", 15));
    let after = |it: costgraph::WhatIf| it.schedules[0].after;
    document.edit([RemoveElement::new("b0")]).unwrap();
    assert_eq!(after(snapshot.what_if([edit.clone()]).unwrap()), Some(number("75")));
    assert_eq!(after(document.what_if([edit]).unwrap()), Some(number("45")));
    assert_eq!([snapshot.total().unwrap(), document.total().unwrap()], ["60", "30"].map(number));
}

#[test]
fn an_element_stays_assigned_while_any_quantity_of_the_line_takes_it() {
    let mut document = walls(2, by_type);
    let again = Quantity::live("Cost.Code=0", Some("Area"), "m2").unwrap();
    document.edit([AddQuantity::new("0", again)]).unwrap();
    let state = |it: &Document| (quantity(it, "0"), it.line_elements("0").unwrap().len());
    document.edit([RetypeElement::new("a0").type_id("T1")]).unwrap();
    assert_eq!(state(&document), ("30 m2".into(), 2));
    document.edit([ChangeElement::new(wall("a0", 1))]).unwrap();
    assert_eq!(state(&document), ("20 m2".into(), 1));
}

#[test]
fn a_sum_that_was_too_large_is_exact_again_without_the_element() {
    let mut document = walls(1, by_type);
    document.edit([SetElementQuantity::new("a0", "Area", Decimal::MAX)]).unwrap();
    assert_eq!(document.check()[0].code, Code::Overflow);
    document.edit([SetElementQuantity::new("a0", "Area", number("0.1"))]).unwrap();
    assert_eq!((document.total().unwrap(), document.check()), (number("10.1"), vec![]));
}

#[test]
fn a_quantity_from_another_document_is_measured_in_this_one() {
    let foreign = walls(3, by_type).item("2").unwrap().quantities().remove(0);
    let mut document = walls(1, by_type);
    document.edit([AddQuantity::new("0", foreign)]).unwrap();
    assert_eq!(quantity(&document, "0"), "20 m2");
    document.edit([AddElement::new(wall("new", 2))]).unwrap();
    assert_eq!(quantity(&document, "0"), "30 m2");
}
