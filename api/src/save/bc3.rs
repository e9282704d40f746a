//! Writes BC3. What is written is first read back, to see what total it gives.

use std::collections::BTreeSet;
use std::io::{self, Write};

use costgraph_engine::{Engine, Key};
use costgraph_formats::bc3::{self, Edited, Written};
use costgraph_formats::{Progress, ReadError};
use costgraph_model::number::round;
use costgraph_model::{Baseline, Cost, Decimal};

use super::output::{Saving, unsupported};
use crate::error::Result;
use crate::figures::plain;

/// Totals that are the same to this many places are not said to differ.
const PLACES_COMPARED: u32 = 4;

pub(super) fn write_bc3(
    saving: Saving<'_>,
    out: &mut dyn Write,
    dropped: &mut Vec<String>,
) -> io::Result<()> {
    let written = as_bc3(saving).map_err(unsupported)?;
    dropped.extend(written.dropped);
    out.write_all(&written.bytes)
}

fn as_bc3(saving: Saving<'_>) -> Result<Written, ReadError> {
    let baseline = saving.baseline();
    let reach = saving.engine.reach(&baseline);
    let reached = |id| reach.contains(Key::Item(id));
    let source = saving.origin.bc3.as_ref();
    let edited = source.map(|source| Edited { source, baseline: &baseline, reached: &reached });
    let mut written = bc3::write(saving.estimate(), saving.engine, edited)?;
    let Some(ours) = total(saving.engine).filter(|_| source.is_none() || !baseline.is_empty())
    else {
        return Ok(written);
    };
    // The document holds all that text already.
    let mut limits = saving.origin.limits;
    limits.repeated_text = u64::MAX;
    let (estimate, source) = bc3::read(written.bytes.clone(), &limits, &Progress::default())?;
    let engine = Engine::new(estimate);
    let theirs = total(&engine).unwrap_or_default();
    if round(theirs, PLACES_COMPARED) != round(ours, PLACES_COMPARED) {
        // The stored prices must be the ones that the file's own arithmetic gives.
        let edited = Edited { source: &source, baseline: &Baseline::default(), reached: &|_| true };
        written.bytes = bc3::write(engine.estimate(), &engine, Some(edited))?.bytes;
        let sentence = format!("BC3 cannot keep the total of {ours}: the file comes to {theirs}.");
        written.dropped.insert(0, sentence);
    }
    written.dropped.extend(lost_measures(saving.engine, &engine));
    Ok(written)
}

/// A sentence for each measure in which the file read back has another total.
fn lost_measures(ours: &Engine, theirs: &Engine) -> Vec<String> {
    let cost = |it: &Engine| it.estimate().main_schedule().map(|id| it.cost_of(Key::Schedule(id)));
    let [ours, theirs] = [ours, theirs].map(|it| cost(it).unwrap_or_default());
    let names: BTreeSet<_> =
        ours.measures().iter().chain(theirs.measures()).map(|it| &it.0).collect();
    let lost = names.into_iter().filter_map(|name| {
        let total =
            |cost: &Cost| cost.measure(name).and_then(|it| it.total().ok()).unwrap_or_default();
        let [ours, theirs] = [&ours, &theirs].map(|it| plain(round(total(it), PLACES_COMPARED)));
        (ours != theirs)
            .then(|| format!("BC3 cannot keep {ours} {name}: the file comes to {theirs}."))
    });
    lost.collect()
}

/// Zero without a bill, where a reader would take any chapter among the concepts for the root.
fn total(engine: &Engine) -> Option<Decimal> {
    let Some(main) = engine.estimate().main_schedule() else { return Some(Decimal::ZERO) };
    engine.cost_of(Key::Schedule(main)).total().ok().map(plain)
}
