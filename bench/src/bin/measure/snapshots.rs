//! What a snapshot costs, and what a thread that reads snapshots costs the one that edits.

use std::hint::black_box;
use std::sync::mpsc::{self, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

use costgraph::{Decimal, Document, ItemId};
use costgraph_bench::{Bill, Shape, edits};
use serde_json::{Value, json};

use crate::timing::{seconds, spread};

/// About a screen of rows.
const WINDOW: usize = 50;
const FRAME: Duration = Duration::from_micros(1_000_000 / 60);
/// Edits go on for a time, not to a count, so that even the quickest span many frames.
const SPAN: Duration = Duration::from_secs(1);

pub fn measure(shape: Shape, lines: usize) -> Value {
    let Bill { mut document, rates, .. } = shape.build(lines);
    let mut edits = edits(&rates);
    // The rows are indexed throughout, as they are in an editor.
    document.main_schedule().unwrap().row_count();
    let alone = timed(&mut document, &mut edits, |_| {});
    let take = |(item, rate)| {
        document.set_rate(item, rate).unwrap();
        seconds(|| document.snapshot())
    };
    let taking = spread(edits.by_ref().take(1000).map(take).collect());
    let each_frame = beside_a_reader(&mut document, &mut edits, FRAME);
    let each_edit = beside_a_reader(&mut document, &mut edits, Duration::ZERO);
    json!({"taking": taking, "alone": alone, "each frame": each_frame, "each edit": each_edit})
}

/// Times each edit together with its total and with whatever `then` does.
fn timed(
    document: &mut Document,
    edits: impl Iterator<Item = (ItemId, Decimal)>,
    mut then: impl FnMut(&Document),
) -> Value {
    let start = Instant::now();
    let edit = |(item, rate)| {
        seconds(|| (document.set_rate(item, rate).unwrap(), document.total(), then(document)))
    };
    spread(edits.take_while(|_| start.elapsed() < SPAN).map(edit).collect())
}

/// The reader gets a new snapshot after the first edit of each `interval`. It reads windows from
/// its newest without a pause, and drops the older ones.
fn beside_a_reader(
    document: &mut Document,
    edits: impl Iterator<Item = (ItemId, Decimal)>,
    interval: Duration,
) -> Value {
    let (sender, receiver) = mpsc::channel();
    let with_total = |document: &Document| (document.snapshot(), document.total().unwrap());
    let mut newest = with_total(document);
    let reader = thread::spawn(move || {
        let mut random = fastrand::Rng::with_seed(1);
        loop {
            let (snapshot, total) = &newest;
            let schedule = snapshot.main_schedule().unwrap();
            let offset = random.usize(..schedule.row_count() - WINDOW);
            assert_eq!(black_box(schedule.window(offset, WINDOW)).len(), WINDOW);
            assert_eq!(snapshot.total().unwrap(), *total, "a later edit reached the snapshot");
            match receiver.try_recv() {
                Ok(next) => newest = receiver.try_iter().last().unwrap_or(next),
                Err(TryRecvError::Empty) => {}
                Err(TryRecvError::Disconnected) => return,
            }
        }
    });
    let mut sent = Instant::now();
    let times = timed(document, edits, move |document| {
        if sent.elapsed() >= interval {
            sender.send(with_total(document)).unwrap();
            sent = Instant::now();
        }
    });
    reader.join().unwrap();
    times
}
