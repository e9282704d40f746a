//! What differs between two documents, and which part of the change each difference explains.
//!
//! Every item has an own amount: its total, less the children's that it sums. A schedule's total
//! is the sum of those, so splitting the change of each one splits the whole change, exactly.

mod answer;
mod compare;
mod effects;
mod lines;
mod matching;
mod notes;

pub use self::answer::{Diff, Difference, LineDiff, LineState, ScheduleDiff};
pub use self::effects::Effects;
use crate::bill::Bill;
use crate::error::{Error, Result};
use crate::figures::owned;

pub(crate) fn diff(old: &Bill, new: &Bill) -> Result<Diff> {
    let schedules = compare::schedules(old, new).map_err(|fault| {
        Error::refused(format!("cannot work out the differences: {}", fault.cause()))
    })?;
    let currency = |it: &Bill| owned(&it.settings().currency);
    Ok(Diff {
        currency_before: currency(old),
        currency_after: currency(new),
        schedules,
        warnings: notes::warnings(old, new),
        notes: notes::notes(old, new),
    })
}
