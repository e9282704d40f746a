//! Guards the work that an edit does, by counts and not by time.

use std::alloc::System;

use costgraph::edit::{AddItem, LinkRate, MoveItem, RemoveItem, SetRate};
use costgraph::{Edit, internal};
use costgraph_bench::{Bill, Shape, edits};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// One test, since the counts are those of the whole process.
#[test]
fn edits_keep_to_their_budgets() {
    for (shape, lines, subtotals) in
        [(Shape::Tree, 1000, 3), (Shape::Tree, 10_000, 4), (Shape::Flat, 10_000, 1)]
    {
        one_rate(&mut shape.build(lines), subtotals);
    }
    undone_edits_leave_nothing(&mut Shape::Tree.build(1000));
}

fn one_rate(bill: &mut Bill, subtotals: usize) {
    const EDITS: usize = 100;
    let edits: Vec<_> = edits(&bill.rates).take(EDITS).collect();
    let region = Region::new(ALLOCATOR);
    for (item, rate) in edits {
        let work = internal::work(&bill.document.set_rate(item, rate).unwrap());
        assert_eq!((work.lines, work.subtotals, work.queries), (1, subtotals, 0));
    }
    // Salsa allocates a memo and its list of reads for each query. Ours are the page and the result.
    let budget = 2 * (subtotals + 2) + 2;
    let allocations = region.change().allocations / EDITS;
    assert!(allocations <= budget, "{allocations} allocations for one edit, not {budget}");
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
