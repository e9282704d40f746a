//! Opening and saving. A file is a `tree` from `peers/make_schedule.py`.

use std::fs::{self, File};
use std::path::Path;

use costgraph::{Decimal, Document, Format};
use costgraph_bench::building::{self, By};
use costgraph_bench::{quantity, rate};
use serde_json::Value;

use crate::timing::{RUNS, pair, seconds, spread};

/// The line that is edited.
const LINE: usize = 777;

/// Opens a building with its live lines from JSON in memory, and reads the total.
pub fn selectors(walls: usize, lines: usize, by: By) -> Value {
    let bytes = building::build(walls, lines, by).to_bytes(Format::Json).unwrap();
    let open = |_| {
        let (bytes, mut total) = (bytes.clone(), None);
        let time = seconds(|| Document::from_bytes(bytes).inspect(|it| total = it.total().ok()));
        assert_eq!(total, Some(building::total(walls, lines)));
        time
    };
    spread((0..RUNS).map(open).collect())
}

/// An edit by code straight after opening, against the opening.
pub fn first_edit(file: &Path) -> Value {
    pair(|| {
        let (mut opened, code) = (None, format!("L{LINE}"));
        let opening = seconds(|| opened = Some(Document::open(file).unwrap()));
        let document = opened.as_mut().unwrap();
        let (before, dearer) = (document.total().unwrap(), rate(LINE) + Decimal::ONE);
        let edit = seconds(|| (document.set_rate(code, dearer).unwrap(), document.total()));
        assert_eq!(document.total().unwrap(), before + quantity(LINE));
        (edit, opening)
    })
}

/// Saving one edit, against a synced copy of the file.
pub fn save(file: &Path) -> Value {
    let (mut document, target) = (Document::open(file).unwrap(), file.with_extension("out.ifc"));
    document.set_rate(format!("L{LINE}"), "1.23").unwrap();
    let times = pair(|| {
        let saved = seconds(|| document.overwrite(&target).unwrap());
        fs::remove_file(&target).unwrap();
        let copied = seconds(|| {
            fs::copy(file, &target).unwrap();
            File::open(&target).unwrap().sync_all().unwrap();
        });
        fs::remove_file(&target).unwrap();
        (saved, copied)
    });
    document.overwrite(&target).unwrap();
    assert_eq!(Document::open(&target).unwrap().total().unwrap(), document.total().unwrap());
    fs::remove_file(&target).unwrap();
    times
}

/// Opening, against reading the file and finding the end of each record.
pub fn scan(file: &Path) -> Value {
    pair(|| {
        let opened = seconds(|| Document::open(file).unwrap());
        let searched = seconds(|| {
            let bytes = fs::read(file).unwrap();
            (memchr::memchr_iter(b';', &bytes).fold(0, |sum, at| sum ^ at), bytes)
        });
        (opened, searched)
    })
}
