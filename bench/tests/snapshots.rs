//! Guards what a snapshot costs, by counts and not by time.

use std::alloc::System;

use costgraph::edit::AddItem;
use costgraph::{Document, Format};
use costgraph_bench::{Shape, edits};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// The allocations that `work` makes, and their bytes.
fn cost<T>(work: impl FnOnce() -> T) -> (usize, usize) {
    let region = Region::new(ALLOCATOR);
    let _kept = work();
    (region.change().allocations, region.change().bytes_allocated)
}

/// What a snapshot takes, and the bytes that it adds to a new quantity and to a new item.
fn costs(shape: Shape, lines: usize) -> ((usize, usize), [usize; 2]) {
    let mut bill = shape.build(lines);
    let document = &mut bill.document;
    let mut amounts = edits(&bill.lines);
    // The history, the codes and the row numbers grow with the bill too.
    for (item, amount) in amounts.by_ref().take(lines / 50) {
        document.set_quantity(item, amount).unwrap();
    }
    document.summary();
    let mut set_quantity = |document: &mut Document| {
        let (item, amount) = amounts.next().unwrap();
        document.set_quantity(item, amount).unwrap();
    };
    let mut add = |document: &mut Document| {
        let code = format!("New {}", document.revision());
        document.edit([AddItem::new().before(bill.lines[0]).code(code).rate(5)]).unwrap();
    };
    let edits: [&mut dyn FnMut(&mut Document); 2] = [&mut set_quantity, &mut add];
    let copied = edits.map(|edit| {
        // The least of a few, since now and then some list doubles.
        let mut after_snapshot = || {
            let _snapshot = document.snapshot();
            cost(|| edit(document)).1
        };
        [(); 3].map(|()| after_snapshot()).into_iter().min().unwrap()
    });
    (cost(|| document.snapshot()), copied)
}

/// One test, since the counts are those of the whole process.
#[test]
fn a_snapshot_costs_the_same_in_a_bill_of_any_size() {
    for shape in [Shape::Tree, Shape::Flat, Shape::Realistic] {
        let [small, large] = [5000, 50_000].map(|lines| costs(shape, lines));
        assert_eq!(large.0, small.0, "a snapshot of {shape:?}");
        for (small, large) in small.1.into_iter().zip(large.1) {
            assert!(large < 2 * small, "{large} bytes to edit {shape:?}, and {small} at a tenth");
        }
    }
    let file = Shape::Tree.build(10_000).document.to_bytes(Format::Json).unwrap();
    let opened = Document::from_bytes(file).unwrap();
    let code = opened.main_schedule().unwrap().rows(None).last().unwrap().code.unwrap();
    let code = costgraph::Ref::from(code);
    assert_eq!(cost(|| opened.item(code).unwrap()), (0, 0), "opening has indexed the codes");
}
