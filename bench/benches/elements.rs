//! One element changes, at a random place in a building whose lines follow their selectors.

use std::cell::LazyCell;
use std::time::{Duration, Instant};

use costgraph::edit::{AddElement, RemoveElement, RetypeElement, SetElementQuantity};
use costgraph::{Document, Edit};
use costgraph_bench::building::{self, By, wall};
use criterion::{BenchmarkId, Criterion};
use fastrand::Rng;

const SIZES: [usize; 2] = [10_000, 1_000_000];
/// A line for each type, so that a line has 500 elements in one building and 50,000 in the other.
const TYPES: usize = 20;

/// An edit of the element with this number.
type Plan = fn(usize) -> Edit;

const EDITS: [(&str, Plan); 4] = [
    ("quantity", |at| SetElementQuantity::new(format!("wall-{at}"), "NetVolume", 99).into()),
    ("retype", |at| {
        RetypeElement::new(format!("wall-{at}"))
            .type_id(format!("type-{}", (at + 1) % TYPES))
            .into()
    }),
    ("add", |at| AddElement::new(wall("new", at, TYPES)).into()),
    ("remove", |at| RemoveElement::new(format!("wall-{at}")).into()),
];

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let (mut group, mut random) = (criterion.benchmark_group("elements"), Rng::with_seed(1));
    for size in SIZES {
        let mut document = LazyCell::new(|| building(size));
        for (name, plan) in EDITS {
            group.bench_function(BenchmarkId::new(name, size), |bencher| {
                let document = &mut *document;
                bencher.iter_custom(|runs| {
                    (0..runs).map(|_| time(document, plan(random.usize(..size)))).sum()
                });
            });
        }
    }
    group.finish();
    criterion.final_summary();
}

/// How long an edit and the new total take. The edit is then undone.
fn time(document: &mut Document, edit: Edit) -> Duration {
    let (before, start) = (document.total().unwrap(), Instant::now());
    document.edit([edit]).unwrap();
    let (after, taken) = (document.total().unwrap(), start.elapsed());
    assert_ne!(before, after);
    document.undo().unwrap();
    taken
}

fn building(size: usize) -> Document {
    let mut document = building::build(size, TYPES, By::Type);
    // The first such edit indexes which elements name which.
    time(&mut document, EDITS[1].1(0));
    document
}
