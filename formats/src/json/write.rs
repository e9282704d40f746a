//! From an estimate to text, one item to a line.

use std::io::Result;

use costgraph_model::{Estimate, ScheduleId};

use super::caches::Caches;
use super::layout::{new_line, open_record};
use super::records::{File, ItemRecord, ScheduleRecord, word_for};
use crate::CacheOwner;

/// Deeper items name their parent, so that neither brackets nor indentation grow without bound.
const NESTED_LEVELS: usize = 16;

/// The indentation of a schedule.
const MARGIN: usize = 2;

/// The estimate as a file. Equal estimates give equal bytes.
///
/// Stored copies of derived amounts are left out where `is_outdated` says that edits have reached.
///
/// # Errors
/// If a scenario names something by its handle.
pub fn write(estimate: &Estimate, is_outdated: &dyn Fn(CacheOwner) -> bool) -> Result<Vec<u8>> {
    let (mut text, caches) = (Vec::new(), Caches { estimate, is_outdated });
    open_record(&mut text, &File::of(estimate, caches), 2)?;
    text.extend(b",\n  \"schedules\": [");
    for &id in &estimate.schedule_order {
        let Some(schedule) = estimate.schedules.get(id) else { continue };
        if text.ends_with(b"}") {
            text.push(b',');
        }
        new_line(&mut text, MARGIN)?;
        open_record(&mut text, &ScheduleRecord::of(estimate, schedule), 0)?;
        write_items(&mut text, id, caches)?;
    }
    text.extend(b"\n  ]\n}\n");
    Ok(text)
}

/// Writes a schedule's items, and closes the schedule's open record.
fn write_items(text: &mut Vec<u8>, schedule: ScheduleId, caches: Caches<'_>) -> Result<()> {
    let (estimate, mut open) = (caches.estimate, 0);
    for (id, depth) in estimate.outline.descendants(schedule) {
        let Some(item) = estimate.items.get(id) else { continue };
        let mut record = ItemRecord::of(estimate, id, item, caches);
        let level = NESTED_LEVELS.min(depth as usize);
        if let Some(parent) = estimate.outline.parent(id).filter(|_| level < depth as usize) {
            record.parent = word_for(estimate, parent);
        }
        if level > open {
            text.extend(b", \"items\": [");
        } else {
            close(text, open, level)?;
            text.push(b',');
        }
        new_line(text, MARGIN + level)?;
        open_record(text, &record, 0)?;
        open = level;
    }
    close(text, open, 0)
}

/// Closes the open record at level `from`, and those around it up to level `to`.
fn close(text: &mut Vec<u8>, from: usize, to: usize) -> Result<()> {
    text.push(b'}');
    for level in (to..from).rev() {
        new_line(text, MARGIN + level)?;
        text.extend(b"]}");
    }
    Ok(())
}
