//! Random edits on random estimates, with every check after every step.
//!
//! `COSTGRAPH_SEEDS=0..100000` runs those seeds in place of the usual few.

use std::collections::BTreeSet;
use std::hash::BuildHasher;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use costgraph::Format;
use costgraph::internal::from_estimate;
use costgraph_tests::judge::{self, Snapshot, Verdict};
use costgraph_tests::random::{Dice, kinds};
use costgraph_tests::trial::Trial;
use rustc_hash::FxBuildHasher;

/// The batches, undos and redos of one seed, before all is undone.
const STEPS: usize = 50;

/// Runs `test` on each seed, and shows the first few that fail.
pub fn for_seeds(usual: Range<u64>, mut test: impl FnMut(&mut Dice) -> Verdict) {
    let seeds = std::env::var("COSTGRAPH_SEEDS").map_or(usual, |text| {
        let (first, end) = text.split_once("..").expect("COSTGRAPH_SEEDS is written 0..1000");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let failure = |seed| {
        let verdict = catch_unwind(AssertUnwindSafe(|| test(&mut Dice::new(seed))));
        Some(format!("seed {seed}: {}", verdict.unwrap_or(Err("it panicked".into())).err()?))
    };
    let failures: Vec<_> = seeds.filter_map(failure).take(5).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

/// `accepted` gathers the kinds of edit that were made.
fn run(dice: &mut Dice, kinds: &[&str], accepted: &mut BTreeSet<String>) -> Verdict {
    let size = 8 + dice.below(48);
    let mut trial = Trial::new(dice.estimate(size))?;
    for step in 0..STEPS {
        let verdict = trial.step(dice, kinds, accepted);
        verdict.map_err(|failure| format!("step {step}, {failure}\n{}", keep(&trial)))?;
    }
    trial.finish()
}

/// Saves the estimate that a step has failed on, and says where.
fn keep(trial: &Trial) -> String {
    let bytes = trial.document().to_bytes(Format::Json).unwrap();
    let name = format!("failed-{:x}.json", FxBuildHasher.hash_one(&bytes));
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    format!("It left {}", path.display())
}

fn check(seeds: Range<u64>, kinds: &[&str]) {
    let mut accepted = BTreeSet::new();
    for_seeds(seeds, |dice| run(dice, kinds, &mut accepted));
    if std::env::var_os("COSTGRAPH_SEEDS").is_some() {
        return;
    }
    // Some kinds seldom find anything to work on, so the dice are loaded towards them.
    for seed in 1000.. {
        let untried: Vec<_> = kinds.iter().copied().filter(|it| !accepted.contains(*it)).collect();
        if untried.is_empty() {
            return;
        }
        assert!(seed < 1020, "these kinds of edit were never accepted: {untried:?}");
        let loaded = [kinds, &untried.repeat(kinds.len() / untried.len())].concat();
        let verdict = run(&mut Dice::new(seed), &loaded, &mut accepted);
        verdict.unwrap_or_else(|failure| panic!("seed {seed}, towards {untried:?}: {failure}"));
    }
}

#[test]
fn a_fresh_document_equals_the_naive_evaluator() {
    for_seeds(0..100, |dice| {
        let document = from_estimate(dice.estimate(100));
        judge::amounts(&document, &Snapshot::of(&document))
    });
}

#[test]
fn rate_and_quantity_edits_keep_every_amount_right() {
    check(0..4, &["set_rate", "set_quantity"]);
}

#[test]
fn edits_of_the_outline_keep_every_amount_right() {
    let kinds = ["add_item", "move_item", "remove_item", "link_rate", "add_markup", "set_markup"];
    check(0..8, &[&kinds[..], &["clear_markup", "copy_item", "set_rate"]].concat());
}

#[test]
fn edits_of_resources_and_tasks_keep_every_amount_right() {
    let kinds = ["add_resource", "add_task", "assign_work", "assign_work", "unassign_work"];
    check(0..8, &[&kinds[..], &["remove_item", "set_values", "set_rate", "copy_item"]].concat());
}

#[test]
fn loops_of_crews_and_tasks_and_edits_of_their_products_keep_every_amount_right() {
    let kinds = "assign_work unassign_work assign_elements assign_elements unassign_elements \
        remove_element remove_item set_values set_rate set_quantity add_item";
    let kinds: Vec<_> = kinds.split_whitespace().collect();
    for_seeds(0..6, |dice| {
        let mut estimate = dice.estimate(12);
        while estimate.work_schedule().is_none() {
            estimate = dice.estimate(12);
        }
        let work: Vec<_> = estimate.work_items().map(|(id, it)| (id, it.is_task())).collect();
        for &(id, is_task) in &work {
            let whole = work[dice.below(work.len())];
            if whole.1 == is_task && dice.chance(50) {
                estimate.items.get_mut(id).unwrap().update_work(|it| it.part_of = Some(whole.0));
            }
        }
        let mut trial = Trial::new(estimate)?;
        (0..STEPS).try_for_each(|_| trial.step(dice, &kinds, &mut BTreeSet::new()))?;
        trial.finish()
    });
}

#[test]
fn edits_of_control_are_undone_exactly() {
    check(0..4, costgraph_tests::random::CONTROL);
}

#[test]
fn every_kind_of_edit_keeps_every_amount_right() {
    check(0..16, &kinds());
}
