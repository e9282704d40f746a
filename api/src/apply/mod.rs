//! Turns an edited spreadsheet, or a new price list, into one batch of edits.
//!
//! The sheet is opened as a document of its own. Each of its rows is compared with the row that an
//! export would show today, so whatever a cell cannot say stays as it is until the cell changes.

mod by_code;
mod by_id;
mod comparison;
mod figures;
mod measures;
mod order;
mod rates;
mod sheet;

use std::path::Path;

use costgraph_formats::sheet::write::is_same;
use costgraph_model::number::round;
use costgraph_model::{Amounts, Edit, ScheduleId};

pub use self::comparison::{CellChange, SheetEdits};
use self::comparison::{Comparison, DerivedFigure, Step};
use self::sheet::{Sheet, printed};
use crate::bill::{Bill, Trial};
use crate::error::{Error, Result};
use crate::figures::plain;
use crate::open::{self, OpenOptions};

/// Up to so many changed formula cells are each tried against all the others.
const MOST_RETRIED: usize = 32;

pub(crate) fn edits_from_sheet(
    bill: &Bill,
    trial: Trial<'_>,
    path: &Path,
    options: &OpenOptions,
) -> Result<SheetEdits> {
    let sheet = Sheet::new(open::open(options, path)?);
    let (steps, schedules, left_empty, found) = Default::default();
    let mut comparison = Comparison { bill, sheet: &sheet, steps, schedules, left_empty, found };
    comparison.run().map_err(|error| error.in_file(path))?;
    let Comparison { mut steps, schedules, mut found, .. } = comparison;
    drop_consequences(trial, &mut steps);
    let edited =
        trial(edits_of(steps.iter())).map_err(|error| at_its_row(error, &steps, &sheet))?;
    let difference = |(theirs, ours)| sheet.difference(theirs, &edited, ours);
    found.warnings.extend(schedules.into_iter().filter_map(difference));
    for step in steps {
        found.edits.extend(step.edits);
        found.cells.extend(step.shown);
    }
    Ok(found)
}

/// Drops the changes to derived figures that the other edits bring about by themselves.
fn drop_consequences(trial: Trial<'_>, steps: &mut Vec<Step>) {
    let typed = steps.iter().filter(|step| step.derived.is_none());
    let derived = || steps.iter().map(|step| step.derived.as_ref());
    if derived().all(|it| it.is_none()) {
        return;
    }
    let followed = trial(edits_of(typed)).map(|bill| {
        derived().map(|it| it.is_some_and(|it| it.is_met_by(&bill))).collect::<Vec<_>>()
    });
    let mut followed = followed.unwrap_or_default().into_iter();
    steps.retain(|_| followed.next() != Some(true));
    // One that was typed over may be what the rest followed.
    let rest: Vec<_> = (0..steps.len()).filter(|&at| steps[at].derived.is_some()).collect();
    for &at in rest.iter().rev().filter(|_| (2..=MOST_RETRIED).contains(&rest.len())) {
        let others = edits_of(steps[..at].iter().chain(&steps[at + 1..]));
        if trial(others).is_ok_and(|bill| steps[at].derived.iter().all(|it| it.is_met_by(&bill))) {
            steps.remove(at);
        }
    }
}

impl DerivedFigure {
    fn is_met_by(&self, bill: &Bill) -> bool {
        printed(bill, self.item).is_some_and(|(_, ours)| match self.is_quantity {
            true => ours.quantity.zip(self.theirs.quantity).is_some_and(|it| is_same(it.0, it.1)),
            false => rates::agree(&ours, &self.theirs),
        })
    }
}

impl Sheet {
    /// Says so if our schedule would not come to what the sheet's rows do.
    fn difference(&self, id: ScheduleId, bill: &Bill, ours: ScheduleId) -> Option<String> {
        let schedule = bill.estimate().schedules.get(ours).filter(|it| it.is_priced())?;
        let costs = [self.bill.engine.schedule_cost(id), bill.engine.schedule_cost(ours)];
        let [theirs, ours] = costs.map(|it| it.total().ok().filter(|_| it.is_complete()));
        let (theirs, ours) = (plain(round(theirs?, 2)), plain(round(ours?, 2)));
        (theirs != ours && self.is_whole()).then(|| {
            format!(
                "{:?} will come to {ours}, and the sheet's rows come to {theirs}",
                schedule.name
            )
        })
    }
}

fn edits_of<'a>(steps: impl Iterator<Item = &'a Step>) -> Vec<Edit> {
    steps.flat_map(|step| &step.edits).cloned().collect()
}

/// A refusal, with the row that asked for the edit in place of the edit's number.
fn at_its_row(error: Error, steps: &[Step], sheet: &Sheet) -> Error {
    let mut rows = steps.iter().flat_map(|step| step.edits.iter().map(|_| step.row));
    let row = error.edit().and_then(|at| rows.nth(at)).flatten();
    error.without_edit().within(row.map_or_else(|| sheet.name(), |row| sheet.place(row)))
}

impl Comparison<'_> {
    fn run(&mut self) -> Result<()> {
        self.found.warnings.clone_from(&self.sheet.warnings);
        let matches = self.matches();
        let is_ours = !matches.is_empty() || self.is_of_our_schedule();
        if is_ours { self.match_by_id(&matches) } else { self.match_by_code() }?;
        if let Some(&first) = self.left_empty.first() {
            let (first, more) = (self.bill.estimate().title(first), self.left_empty.len() - 1);
            let more = if more > 0 { format!(" and {more} more") } else { String::new() };
            self.found.warnings.push(format!(
                "the rate of {first}{more} is empty in the sheet, and stays as it was; type 0 for no charge"
            ));
        }
        Ok(())
    }
}
