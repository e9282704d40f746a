//! A random document, under random edits, equals itself saved and opened again.

use costgraph::internal::{engine, from_estimate};
use costgraph::{Document, Format};
use costgraph_tests::judge::{self, Verdict};
use costgraph_tests::random::{CONTROL, Dice, kinds};

use crate::generations::{PLANT_ROOM, file};
use crate::measures;
use crate::properties::for_seeds;

fn reopened(document: &Document, format: Format) -> Result<Document, String> {
    let bytes = document.to_bytes(format).map_err(|error| format!("saving: {error}"))?;
    let copy = Document::from_bytes(bytes).map_err(|error| format!("opening: {error}"))?;
    judge::same_bill(&copy.report(None), &document.report(None))?;
    judge::same("resources", copy.resources(), document.resources())?;
    judge::same("measures", measures::of_items(&copy), measures::of_items(document))?;
    Ok(copy)
}

/// With `goes_on_from_file`, the edits are made in a document that was opened from `format`.
fn check(dice: &mut Dice, format: Format, goes_on_from_file: bool, kinds: &[&str]) -> Verdict {
    let size = 4 + dice.below(36);
    let mut document = from_estimate(dice.estimate(size));
    let copy = reopened(&document, format).map_err(|failure| format!("unedited\n{failure}"))?;
    if goes_on_from_file {
        document = copy;
    }
    for step in 0..if kinds == CONTROL { 80 } else { 20 } {
        let batch = dice.batch(engine(&document).estimate(), kinds);
        if document.edit(batch.clone()).is_ok() {
            let place = |failure| format!("step {step}, {}\n{failure}", serde_json::json!(batch));
            let copy = reopened(&document, format).map_err(place)?;
            // Later edits then meet records that earlier ones wrote.
            if goes_on_from_file && kinds == CONTROL && dice.chance(30) {
                document = copy;
            }
        }
    }
    Ok(())
}

/// Now and then the edits go on in the file that was saved, so that ours are spliced into too.
fn check_ifc2x3(dice: &mut Dice) -> Verdict {
    let mut document = Document::from_bytes(file("IFC2X3", PLANT_ROOM)).unwrap();
    // An IFC file takes no new or changed elements; saving says so.
    let mut kinds = kinds();
    kinds.retain(|kind| !kind.ends_with("_element"));
    // IFC2X3 has no place for the costs of resources, and refuses them.
    kinds.retain(|kind| !["add_resource", "add_task"].contains(kind));
    for step in 0..50 {
        let batch = dice.batch(engine(&document).estimate(), &kinds);
        if document.edit(batch.clone()).is_ok() {
            let place = |failure| format!("step {step}, {}\n{failure}", serde_json::json!(batch));
            let copy = reopened(&document, Format::Ifc).map_err(place)?;
            if dice.chance(30) {
                document = copy;
            }
        }
    }
    Ok(())
}

#[test]
fn spliced_into_an_ifc2x3_file() {
    for_seeds(0..8, check_ifc2x3);
}

#[test]
fn as_json() {
    for_seeds(0..8, |dice| check(dice, Format::Json, false, &kinds()));
}

#[test]
fn as_a_new_ifc_file() {
    for_seeds(0..8, |dice| check(dice, Format::Ifc, false, &kinds()));
}

#[test]
fn spliced_into_the_ifc_file_that_was_opened() {
    for_seeds(0..8, |dice| check(dice, Format::Ifc, true, &kinds()));
}

#[test]
fn control_in_every_way() {
    for (format, is_spliced) in [(Format::Json, false), (Format::Ifc, false), (Format::Ifc, true)] {
        for_seeds(0..2, |dice| check(dice, format, is_spliced, CONTROL));
    }
}
