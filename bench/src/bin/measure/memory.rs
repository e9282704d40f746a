//! What the process holds for a bill built in code.

use costgraph_bench::{Bill, Shape, edits};
use serde_json::{Value, json};

/// The bill as built, the peak while building it, and the bill after `count` edits with their undo.
pub fn held(shape: Shape, lines: usize, count: usize) -> Value {
    let before = resident("VmRSS");
    let Bill { mut document, lines, rates } = shape.build(lines);
    let peak = resident("VmHWM");
    let edits: Vec<_> = edits(&rates).take(count).collect();
    drop((lines, rates));
    let built = resident("VmRSS") - before;
    for (item, rate) in edits {
        document.set_rate(item, rate).unwrap();
    }
    json!({"built": built, "peak": peak, "edits": count, "edited": resident("VmRSS") - before})
}

/// A size in bytes from Linux's status of this process.
fn resident(field: &str) -> i64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with(field)).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<i64>().unwrap() * 1024
}
