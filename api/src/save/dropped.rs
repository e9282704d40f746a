//! What a format cannot hold of a document, as far as that is known before writing.

use costgraph_formats::ifc;
use costgraph_model::{Estimate, is_default};

use super::output::Saving;
use crate::format::Format;

pub(super) fn dropped_by(saving: Saving<'_>, format: Format) -> Vec<String> {
    let is_ifc = matches!(format, Format::Ifc | Format::IfcZip);
    let source = saving.origin.ifc.as_ref().filter(|_| !is_ifc);
    let mut dropped = source.map(ifc::beyond_costs).unwrap_or_default();
    account_for_elements(saving, format, &mut dropped);
    dropped.extend(lost_work(saving, format));
    dropped.extend(unread(saving).map(|lost| format!("Left out are {lost}.")));
    if format == Format::Bc3 {
        dropped.extend(control_left_out(saving));
    }
    #[cfg(feature = "bc3")]
    if let Some(source) = saving.origin.bc3.as_ref().filter(|_| format != Format::Bc3) {
        dropped.extend(costgraph_formats::bc3::beyond_costs(source));
    }
    #[cfg(feature = "zip")]
    if format != Format::IfcZip && saving.origin.archive.as_ref().is_some_and(|it| it.has_others())
    {
        dropped.push("The archive's other files are left out.".to_owned());
    }
    dropped
}

/// What a new IFC file of the costs alone leaves out.
pub(super) fn beyond_costs(saving: Saving<'_>) -> Vec<String> {
    saving.origin.ifc.as_ref().map_or_else(|| dropped_by(saving, Format::Ifc), ifc::beyond_costs)
}

/// What the opened spreadsheet holds that the document does not.
#[cfg(feature = "csv")]
pub(super) fn unread(saving: Saving<'_>) -> Option<&'static str> {
    let source = saving.origin.sheet.as_ref()?;
    let is_all_read = |sheet: &costgraph_formats::sheet::read::SheetUse| {
        sheet.skipped.is_empty() && sheet.columns.iter().all(|it| it.role.is_some())
    };
    match saving.origin.format {
        Some(Format::Csv) if source.sheets.iter().all(is_all_read) => None,
        Some(Format::Csv) => Some("the columns and rows that were not read"),
        _ => Some("the workbook's own formulas and formatting, and all that was not read"),
    }
}

#[cfg(not(feature = "csv"))]
pub(super) fn unread(_: Saving<'_>) -> Option<&'static str> {
    None
}

/// Adds what saving in `format` loses of the elements to what it loses of an opened IFC file.
fn account_for_elements(saving: Saving<'_>, format: Format, dropped: &mut Vec<String>) {
    let estimate = saving.estimate();
    match (format, &saving.origin.ifc, dropped.first_mut()) {
        (Format::Ifc | Format::IfcZip, Some(source), _) => {
            dropped.extend(ifc::unwritten_elements(source, estimate, &saving.baseline()));
        }
        (Format::Json, _, Some(loss)) if !estimate.building.elements().is_empty() => {
            loss.push_str(" Its elements are kept, with their properties and quantities.");
        }
        (Format::Json, ..) => {}
        _ if estimate.building.elements().is_empty() => {}
        _ => dropped.push(
            "The building's elements are left out. Live quantities keep their amounts.".into(),
        ),
    }
}

/// What saving in `format` loses of the resources and the tasks.
fn lost_work(saving: Saving<'_>, format: Format) -> Option<String> {
    let is_kept = matches!(format, Format::Ifc | Format::IfcZip | Format::Json);
    saving.estimate().work_items().next().filter(|_| !is_kept)?;
    Some("Resources and tasks are left out. Lines keep what they come to.".to_owned())
}

/// What BC3, which has no place for cost control, leaves out of it.
fn control_left_out(saving: Saving<'_>) -> Option<String> {
    let Estimate { schedules, items, control, .. } = saving.estimate();
    let kinds = [
        ("schedules' heads", schedules.iter().any(|(_, it)| !is_default(&it.head))),
        ("classifications", items.iter().any(|(_, it)| !it.details().classifications.is_empty())),
        ("orders", !control.orders.is_empty()),
        ("approvals", !control.approvals.is_empty()),
    ];
    let kinds: Vec<_> = kinds.into_iter().filter(|it| it.1).map(|it| it.0).collect();
    (!kinds.is_empty()).then(|| format!("These are left out: {}.", kinds.join(", ")))
}
