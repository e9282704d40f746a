//! Guards the work that an edit does, by counts and not by time.

use std::alloc::System;

use costgraph::edit::{AddItem, LinkRate, MoveItem, RemoveItem, SetRate};
use costgraph::{Edit, internal};
use costgraph_bench::{Bill, Shape, edits};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

const LINES: usize = 3000;
const EDITS: usize = 100;

/// What those edits take in all: rows of tables, lines by the full rules, subtotals, salsa queries
/// and allocations. These are the counts as measured, so a change that moves one has to say why.
fn budget(shape: Shape) -> [usize; 5] {
    match shape {
        Shape::Tree => [0, 100, 400, 0, 100],
        Shape::Flat => [0, 100, 100, 0, 100],
        Shape::Deep => [0, 100, 134785, 0, 100],
        Shape::Shared => [300, 0, 1000, 100, 701],
        Shape::Realistic => [18600, 0, 10900, 800, 9700],
        Shape::Carbon => [18600, 0, 10900, 800, 14800],
        Shape::Irregular => [61753, 0, 16488, 1156, 15228],
        Shape::Formulas => [200, 0, 700, 100, 901],
    }
}

/// One test, since the counts are those of the whole process.
#[test]
fn edits_keep_to_their_budgets() {
    let found = Shape::ALL.map(|shape| (shape, counts(&mut shape.build(LINES))));
    assert_eq!(found, Shape::ALL.map(|shape| (shape, budget(shape))));
    undone_edits_leave_nothing(&mut Shape::Tree.build(1000));
}

/// Each rate has been edited before, so that salsa has its inputs.
fn counts(bill: &mut Bill) -> [usize; 5] {
    let edits: Vec<_> = edits(&bill.rates).take(EDITS).collect();
    edits.iter().for_each(|&(item, _)| _ = bill.document.set_rate(item, 0).unwrap());
    let (region, mut counts) = (Region::new(ALLOCATOR), [0; 5]);
    for (item, rate) in edits {
        let work = internal::work(&bill.document.set_rate(item, rate).unwrap());
        let done = [work.rows, work.lines, work.subtotals, work.queries];
        counts.iter_mut().zip(done).for_each(|(count, done)| *count += done);
    }
    counts[4] = region.change().allocations;
    counts
}

fn undone_edits_leave_nothing(bill: &mut Bill) {
    let mut round = || {
        let region = Region::new(ALLOCATOR);
        for pair in bill.lines.windows(2) {
            let edits: [Edit; 5] = [
                SetRate::new(pair[0], "2 * 3").into(),
                LinkRate::new(pair[0], pair[1]).into(),
                AddItem::new().parent(pair[0]).code("New").rate(5).into(),
                MoveItem::new(pair[1]).before(pair[0]).into(),
                RemoveItem::new(pair[0]).into(),
            ];
            for edit in edits {
                bill.document.edit([edit]).unwrap();
                bill.document.undo().unwrap();
            }
        }
        let change = region.change();
        change.bytes_allocated as isize - change.bytes_deallocated as isize
    };
    round();
    let growth = round() + round();
    assert!(growth < 1000, "ten thousand edits, each undone, kept {growth} bytes");
}
