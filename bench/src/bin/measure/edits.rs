//! One edit, to the new total.

use std::time::Instant;

use costgraph::edit::SetElementQuantity;
use costgraph::{Decimal, Document, ItemId, Ref};
use costgraph_bench::building::{self, By};
use costgraph_bench::{Bill, rate};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::timing::{seconds, spread};

/// Makes the edits on standard input until its time is up. Gives their times and the last total.
pub fn listed<Name: DeserializeOwned>(
    mut document: Document,
    item: impl Fn(Name) -> Ref<ItemId>,
) -> Value {
    let job = serde_json::from_reader(std::io::stdin().lock());
    let (edits, limit): (Vec<(Name, Decimal)>, f64) = job.unwrap();
    let edits: Vec<_> = edits.into_iter().map(|(name, rate)| (item(name), rate)).collect();
    // Any index of codes is made before the clock starts. `first` times that.
    document.item(edits[0].0.clone()).unwrap();
    let (start, mut times) = (Instant::now(), Vec::with_capacity(edits.len()));
    for (item, rate) in edits.into_iter().take_while(|_| start.elapsed().as_secs_f64() < limit) {
        times.push(seconds(|| (document.set_rate(item, rate).unwrap(), document.total())));
    }
    json!([times, document.total().unwrap()])
}

/// The volumes of random walls grow, one at a time.
pub fn element(walls: usize, lines: usize) -> Value {
    let mut document = building::build(walls, lines, By::Type);
    let mut chosen: Vec<_> = (0..walls).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut chosen);
    chosen.truncate(5000);
    let grow = |&at: &usize| {
        let volume = building::volume(at) + Decimal::ONE;
        let edit = SetElementQuantity::new(format!("wall-{at}"), "NetVolume", volume);
        seconds(|| (document.edit([edit]).unwrap(), document.total()))
    };
    let times = chosen.iter().map(grow).collect();
    let added: Decimal = chosen.iter().map(|at| rate(at % lines)).sum();
    assert_eq!(document.total().unwrap(), building::total(walls, lines) + added);
    spread(times)
}

/// Half of a thousand cycles are broken in a random order, each by a plain rate on one member.
pub fn cycles(lines: usize) -> Value {
    let Bill { mut document, mut rates, .. } = costgraph_bench::cycles::build(lines, 1000);
    fastrand::Rng::with_seed(1).shuffle(&mut rates);
    let break_at = |&item: &ItemId| {
        assert_eq!(document.item(item).unwrap().total(), None);
        let time = seconds(|| {
            (document.set_rate(item, 7).unwrap(), document.main_schedule().unwrap().total())
        });
        assert_eq!(document.item(item).unwrap().rate(), Some(7.into()));
        time
    };
    spread(rates[..500].iter().map(break_at).collect())
}
