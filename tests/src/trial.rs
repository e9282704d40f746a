//! Edits, undos and redos, with every check after every step.

use std::collections::{BTreeSet, VecDeque};
use std::iter::successors;

use costgraph::internal::{attempt, engine, from_estimate};
use costgraph::{Changes, Document, Edit, EditReport, ErrorKind, Format, WhatIf};
use costgraph_model::Estimate;

use crate::judge::{self, Snapshot, Verdict, same};
use crate::random::{Dice, kind_of};

/// Making a fresh document to compare with costs more than all other checks together, so the long
/// runs of a release build do that on one step in ten.
const FRESH_EVERY: usize = if cfg!(debug_assertions) { 1 } else { 10 };

/// A snapshot is taken on one step in so many, so that the others edit what nothing shares.
const SNAPSHOT_EVERY: usize = if cfg!(debug_assertions) { 5 } else { 23 };

/// So many snapshots wait to be judged.
const KEPT_SNAPSHOTS: usize = 3;

/// A document, with what it held at each step of its history.
pub struct Trial {
    document: Document,
    now: Snapshot,
    /// How many nodes the graph had at the start.
    nodes: usize,
    steps: usize,
    undone: Vec<Snapshot>,
    earlier: Vec<Snapshot>,
    kept: VecDeque<Kept>,
}

/// A snapshot, with what was true when it was taken.
struct Kept {
    snapshot: costgraph::Snapshot,
    then: Snapshot,
    /// What depends on the history too.
    state: String,
}

impl Kept {
    fn new(document: &Document) -> Self {
        Self {
            snapshot: document.snapshot(),
            then: Snapshot::of(document),
            state: state_of(document),
        }
    }

    fn judge(&self) -> Verdict {
        judge::amounts(&self.snapshot, &self.then)
            .and_then(|()| judge::windows(&self.snapshot, 0, usize::MAX))
            .and_then(|()| same("state", &state_of(&self.snapshot), &self.state))
            .map_err(|failure| format!("in an old snapshot\n{failure}"))
    }
}

fn state_of(document: &Document) -> String {
    let file = document.to_bytes(Format::Json).map(String::from_utf8);
    format!("{:?} {:?} {file:?}", document.summary(), document.check())
}

impl Trial {
    /// Judges `estimate` as it is.
    pub fn new(estimate: Estimate) -> Result<Self, String> {
        let document = from_estimate(estimate);
        let (now, nodes) = (Snapshot::of(&document), engine(&document).node_count());
        judge::amounts(&document, &now)?;
        let (undone, earlier, kept) = Default::default();
        Ok(Self { document, now, nodes, steps: 0, undone, earlier, kept })
    }

    /// The document as the steps have left it.
    pub fn document(&self) -> &Document {
        &self.document
    }

    /// A batch of these `kinds`, an undo or a redo. `accepted` gathers the kinds that were made.
    pub fn step(
        &mut self,
        dice: &mut Dice,
        kinds: &[&str],
        accepted: &mut BTreeSet<String>,
    ) -> Verdict {
        if self.steps.is_multiple_of(SNAPSHOT_EVERY) {
            self.kept.push_front(Kept::new(&self.document));
            self.kept
                .split_off(self.kept.len().min(KEPT_SNAPSHOTS))
                .iter()
                .try_for_each(Kept::judge)?;
        }
        let batch = dice.batch(&self.now.estimate, kinds);
        let (verdict, what) = match dice.below(10) {
            0 | 1 if self.document.can_undo() => (self.undo(), "undo".into()),
            2..5 if self.document.can_redo() => (self.redo(), "redo".into()),
            _ => (self.edit(&batch, accepted), serde_json::json!(batch)),
        };
        self.steps += 1;
        verdict
            .and_then(|()| match self.steps.is_multiple_of(FRESH_EVERY) {
                true => judge::like_fresh(&self.document, &self.now),
                false => Ok(()),
            })
            .and_then(|()| judge::windows(&self.document, dice.below(100), dice.below(6)))
            .map_err(|failure| format!("{what}\n{failure}"))
    }

    /// Undoes everything, which must leave nothing behind.
    pub fn finish(mut self) -> Verdict {
        while self.document.can_undo() {
            self.undo().map_err(|failure| format!("undoing everything\n{failure}"))?;
        }
        self.kept.iter().try_for_each(Kept::judge)?;
        same("steps left to undo", self.earlier.len(), 0)?;
        same("nodes after undoing everything", engine(&self.document).node_count(), self.nodes)
    }

    fn edit(&mut self, batch: &[Edit], accepted: &mut BTreeSet<String>) -> Verdict {
        let nodes = engine(&self.document).node_count();
        let foreseen = self.steps.is_multiple_of(3).then(|| self.what_if(batch)).transpose()?;
        let foreseen = foreseen.map(|it| (self.document.snapshot(), it));
        let outcome = self.document.edit(batch.to_vec());
        foreseen.map_or(Ok(()), |(earlier, it)| self.is_as_foreseen(&earlier, &outcome, it))?;
        let error = match outcome {
            Ok(changes) => {
                accepted.extend(batch.iter().map(kind_of));
                let then = self.advance(&changes)?;
                same("it closed a cycle", closes_a_cycle(&then, &self.now), false)?;
                self.earlier.push(then);
                self.undone.clear();
                return Ok(());
            }
            Err(error) => error,
        };
        if error.kind() == ErrorKind::Cycle {
            same(("it would close a cycle", &error), self.would_cycle(batch, error.edit()), true)?;
        }
        judge::same_estimate(engine(&self.document).estimate(), &self.now.estimate)?;
        judge::amounts(&self.document, &self.now)?;
        same("nodes after a refusal", engine(&self.document).node_count(), nodes)?;
        same("can redo after a refusal", self.document.can_redo(), !self.undone.is_empty())
    }

    /// Trying a batch must leave the document as an edit and its undo would: as it was.
    fn what_if(&self, batch: &[Edit]) -> Result<costgraph::Result<WhatIf>, String> {
        let foreseen = self.document.what_if(batch.to_vec());
        judge::same_estimate(engine(&self.document).estimate(), &self.now.estimate)?;
        judge::amounts(&self.document, &self.now).map(|()| foreseen)
    }

    fn is_as_foreseen(
        &self,
        earlier: &Document,
        outcome: &costgraph::Result<Changes>,
        foreseen: costgraph::Result<WhatIf>,
    ) -> Verdict {
        let (Ok(changes), Ok(foreseen)) = (outcome, &foreseen) else {
            let errors = [foreseen.as_ref().err(), outcome.as_ref().err()];
            let [found, expected] = errors.map(|it| it.map(|error| (error.kind(), error.edit())));
            return same("the refusal of what_if", found, expected);
        };
        // How the engine went about it is no part of the answer.
        let answer = |mut report: EditReport| {
            report.recomputed = 0;
            report.changed.sort_by(|one, other| one.id.cmp(&other.id));
            report
        };
        let done = self.document.describe_since(earlier, changes);
        same("what_if", answer(foreseen.changes.clone()), answer(done))?;
        let totals = foreseen.schedules.iter().map(|it| (it.after, it.complete));
        let expected = self.document.schedules().map(|it| (it.total(), it.is_complete()));
        same("the totals of what_if", Vec::from_iter(totals), Vec::from_iter(expected))
    }

    /// Whether `batch`, which was refused at the edit `refused` or at its end, closes a cycle.
    fn would_cycle(&mut self, batch: &[Edit], refused: Option<usize>) -> bool {
        let attempted = Snapshot::new(attempt(&mut self.document, batch.to_vec()));
        match refused.map(|at| (&batch[..at], &batch[at])) {
            _ if closes_a_cycle(&self.now, &attempted) => true,
            Some((before, Edit::SetScenario(scenario))) => {
                self.would_cycle(&[before, &scenario.edits].concat(), None)
            }
            Some((_, edit)) => nests_in_itself(edit, &attempted.estimate),
            None => false,
        }
    }

    fn undo(&mut self) -> Verdict {
        let changes = self.document.undo().map_err(|error| error.to_string())?;
        let then = self.advance(&changes)?;
        self.undone.push(then);
        self.is_back_at(|trial| trial.earlier.pop())
    }

    fn redo(&mut self) -> Verdict {
        let changes = self.document.redo().map_err(|error| error.to_string())?;
        let then = self.advance(&changes)?;
        self.earlier.push(then);
        self.is_back_at(|trial| trial.undone.pop())
    }

    fn is_back_at(&mut self, step: fn(&mut Self) -> Option<Snapshot>) -> Verdict {
        let expected = step(self).ok_or("the history has a step too many")?;
        judge::same_estimate(&self.now.estimate, &expected.estimate)
    }

    /// Judges the step just made, and returns the moment before it.
    fn advance(&mut self, changes: &Changes) -> Result<Snapshot, String> {
        let then = std::mem::replace(&mut self.now, Snapshot::of(&self.document));
        judge::amounts(&self.document, &self.now)?;
        judge::changes(changes, &then, &self.now)?;
        Ok(then)
    }
}

fn closes_a_cycle(then: &Snapshot, now: &Snapshot) -> bool {
    !now.totals.cycle_steps(&now.estimate).is_subset(&then.totals.cycle_steps(&then.estimate))
}

/// Such a move cannot even be attempted: the outline is always a forest.
fn nests_in_itself(edit: &Edit, estimate: &Estimate) -> bool {
    match edit {
        Edit::MoveItem(edit) => {
            let mut places =
                edit.parent.iter().chain(&edit.before).flat_map(|it| estimate.find(it));
            let item = estimate.find(&edit.item).unwrap();
            places.any(|place| estimate.outline.subtree(item).any(|(it, _)| it == place))
        }
        Edit::MoveSchedule(edit) => {
            let places = edit.parent.iter().chain(&edit.before).flat_map(|it| estimate.find(it));
            let above = |&id: &_| estimate.schedules.get(id)?.parent;
            let schedule = estimate.find(&edit.schedule).unwrap();
            places.flat_map(|place| successors(Some(place), above)).any(|it| it == schedule)
        }
        Edit::ChangeApproval(edit) => {
            let above = |&code: &_| estimate.control.approvals.get(code)?.part_of.as_ref();
            successors(edit.part_of.as_ref(), above).any(|it| *it == edit.approval)
        }
        _ => false,
    }
}
