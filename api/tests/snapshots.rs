//! Snapshots stay true while edits go on.

use std::sync::mpsc;

use costgraph::edit::{AddItem, RemoveItem, RenameItem, SetRate};
use costgraph::{
    Budget, Builder, Decimal, Document, Edit, ErrorKind, Filter, Format, NewItem, Request,
    Response, Snapshot, View,
};

const LINES: usize = 200;

/// Lines of one unit each, linked to the rate `R` of 1.
fn bill() -> Document {
    let mut builder = Builder::new();
    let (bill, rates) = (builder.schedule("Bill"), builder.rates("Rates"));
    let rate = builder.add(rates, NewItem::new("R", "Brickwork").rate(1));
    let walls = builder.add(bill, NewItem::new("W", "Walls"));
    for line in 0..LINES {
        builder.add(walls, NewItem::new(&format!("W{line}"), "Wall").quantity(1, "m2").link(rate));
    }
    builder.build().unwrap()
}

/// Step `n` makes the rate `n + 1`, and swaps a line for a new one.
fn step(n: usize) -> [Edit; 3] {
    let line = AddItem::new().parent("W").code(format!("W{}", LINES + n - 1)).name("New wall");
    [
        SetRate::new("R", Decimal::from(n + 1)).into(),
        RemoveItem::new(format!("W{}", n - 1).as_str()).into(),
        line.quantity(1).rate_item("R").into(),
    ]
}

fn named(text: &str) -> View {
    let (mut view, mut filter) = (View::default(), Filter::default());
    filter.text = Some(text.to_owned());
    view.filter = Some(filter);
    view
}

fn assert_is_after(steps: usize, snapshot: &Snapshot) {
    let (rate, schedule) = (Decimal::from(steps + 1), snapshot.main_schedule().unwrap());
    assert_eq!(snapshot.total().unwrap(), rate * Decimal::from(LINES));
    assert_eq!(schedule.window(1, 1)[0].code, Some(format!("W{steps}")));
    assert_eq!(schedule.window_in(&named("new"), 0, 0).row_count, steps + steps.min(1));
    assert_eq!(snapshot.item(format!("W{steps}").as_str()).unwrap().total(), Some(rate));
    assert!(snapshot.item(format!("W{}", LINES + steps).as_str()).is_err());
    let tried = snapshot.what_if([SetRate::new("R", 1000)]).unwrap();
    assert_eq!(tried.schedules[0].after, Some(Decimal::from(1000 * LINES)));
}

#[test]
fn threads_read_snapshots_while_another_edits() {
    let mut document = bill();
    std::thread::scope(|scope| {
        let readers = [(); 3].map(|()| {
            let (sender, snapshots) = mpsc::channel::<(usize, Snapshot)>();
            scope.spawn(move || {
                // Each is read at once, and again when all edits have been undone.
                let all: Vec<_> =
                    snapshots.iter().inspect(|it| assert_is_after(it.0, &it.1)).collect();
                all.iter().for_each(|it| assert_is_after(it.0, &it.1));
            });
            sender
        });
        for steps in 1..=30 {
            document.edit(step(steps)).unwrap();
            let snapshot = document.snapshot();
            readers.iter().for_each(|reader| reader.send((steps, snapshot.clone())).unwrap());
        }
        while document.undo().is_ok() {}
    });
    assert_is_after(0, &document.snapshot());
}

#[test]
fn a_snapshot_saves_the_edits_that_were_made_before_it() {
    let mut document = Document::open("../examples/house.ifc").unwrap();
    document.set_rate("1.1", 25).unwrap();
    let (snapshot, file) = (document.snapshot(), document.to_bytes(Format::Ifc).unwrap());
    document.undo().unwrap();
    document.set_quantity("1.2", 7).unwrap();
    drop(document);
    assert_eq!(snapshot.to_bytes(Format::Ifc).unwrap(), file);
    assert!(snapshot.is_modified() && snapshot.can_undo());
    let impact = snapshot.impact("1.1", 100, Budget::default()).unwrap();
    assert_eq!(impact.nodes[0].change, snapshot.item("1.1").unwrap().total());
}

#[test]
fn the_views_of_a_preview_are_not_taken_for_those_of_a_later_edit() {
    let mut document = bill();
    let rename = |name| [RenameItem::new("W1").name(name)];
    let count = |it: &Document| it.main_schedule().unwrap().window_in(&named("gable"), 0, 0);
    assert_eq!(document.preview(rename("Gable"), |it, _| count(it).row_count).unwrap(), 2);
    document.edit(rename("Parapet")).unwrap();
    assert_eq!(count(&document).row_count, 0);
}

#[test]
fn a_snapshot_answers_the_requests_that_change_nothing() {
    let snapshot = bill().snapshot();
    let answer = |method, params| snapshot.answer(Request::parse(method, Some(params)).unwrap());
    let edits = r#"{"edits": [{"op": "set_rate", "item": "R", "rate": 2}]}"#;
    let Ok(Response::WhatIf(tried)) = answer("what_if", edits) else { panic!() };
    assert_eq!(tried.schedules[0].after, Some(Decimal::from(2 * LINES)));
    for (method, params) in [("edit", edits), ("undo", "{}"), ("begin", "{}"), ("save", "{}")] {
        assert_eq!(answer(method, params).unwrap_err().kind(), ErrorKind::Refused);
    }
}
