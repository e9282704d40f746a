//! Taking times, and summing them up.

use std::hint::black_box;
use std::time::Instant;

use serde_json::{Value, json};

/// How often work that takes about a second is repeated.
pub const RUNS: usize = 3;

/// The time of `work`, without that of dropping its result.
pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let _result = black_box(work());
    start.elapsed().as_secs_f64()
}

/// The median and the 99th percentile.
pub fn spread(mut times: Vec<f64>) -> Value {
    times.sort_by(f64::total_cmp);
    let count = times.len();
    json!({"median": times[count / 2], "p99": times[count * 99 / 100], "count": count})
}

/// The times of our work and of what it is compared with, taken in turn.
pub fn pair(mut both: impl FnMut() -> (f64, f64)) -> Value {
    let (ours, other) = (0..RUNS).map(|_| both()).unzip();
    json!({"ours": spread(ours), "other": spread(other)})
}
