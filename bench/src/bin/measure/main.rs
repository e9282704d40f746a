//! The measurements that `run.py` takes from Rust. Each checks the totals that it times, and prints
//! one line of JSON, in seconds and bytes.

mod batches;
mod edits;
mod files;
mod memory;
mod snapshots;
mod timing;

use std::path::Path;

use costgraph::Document;
use costgraph_bench::building::By;
use costgraph_bench::{Bill, Shape};

/// The Python package's allocator, so that the two can be compared.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const USAGE: &str = "usage: measure edit|snapshots SHAPE LINES
       measure write SHAPE LINES FILE
       measure memory SHAPE LINES EDITS
       measure cycles|reprice|date LINES
       measure element WALLS LINES
       measure selectors type|property WALLS LINES
       measure edit|first|save|scan FILE";

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let shape = |name| Shape::ALL.into_iter().find(|it| it.name() == name).expect(USAGE);
    let count = |text: &str| text.parse().expect(USAGE);
    let result = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["edit", name, lines] => {
            let Bill { document, rates, .. } = shape(name).build(count(lines));
            edits::listed(document, |at: usize| rates[at].into())
        }
        ["edit", file] => edits::listed(Document::open(file).unwrap(), |code: String| code.into()),
        ["write", name, lines, file] => {
            shape(name).build(count(lines)).document.overwrite(file).unwrap();
            return;
        }
        ["memory", name, lines, edits] => memory::held(shape(name), count(lines), count(edits)),
        ["snapshots", name, lines] => snapshots::measure(shape(name), count(lines)),
        ["cycles", lines] => edits::cycles(count(lines)),
        ["reprice", lines] => batches::reprice(count(lines)),
        ["date", lines] => batches::date(count(lines)),
        ["element", walls, lines] => edits::element(count(walls), count(lines)),
        ["selectors", "type", walls, lines] => {
            files::selectors(count(walls), count(lines), By::Type)
        }
        ["selectors", "property", walls, lines] => {
            files::selectors(count(walls), count(lines), By::Property)
        }
        ["first", file] => files::first_edit(Path::new(file)),
        ["save", file] => files::save(Path::new(file)),
        ["scan", file] => files::scan(Path::new(file)),
        _ => panic!("{USAGE}"),
    };
    println!("{result}");
}
