//! Hands the document to the writer of each format.

use std::io::{self, Write};

use costgraph_engine::{Key, Reach};
#[cfg(feature = "csv")]
use costgraph_formats::sheet::write::{self as sheet, Kind};
use costgraph_formats::{CacheOwner, html, ifc, json};

use super::output::{Saving, unsupported};
use crate::format::Format;

/// Adds to `dropped` what only writing shows.
pub(super) fn write(
    saving: Saving<'_>,
    format: Format,
    out: &mut dyn Write,
    dropped: &mut Vec<String>,
) -> io::Result<()> {
    match format {
        Format::Ifc => write_ifc(saving, out),
        Format::Csv | Format::Xlsx | Format::Xls | Format::Ods | Format::Html => {
            write_bill(saving, format, false, out, dropped)
        }
        Format::Json => {
            let reach = saving.engine.reach(&saving.baseline());
            out.write_all(&json::write(saving.estimate(), &|it| is_reached(&reach, it))?)
        }
        #[cfg(feature = "bc3")]
        Format::Bc3 => super::bc3::write_bc3(saving, out, dropped),
        #[cfg(not(feature = "bc3"))]
        Format::Bc3 => Err(unsupported("this build cannot write BC3")),
        #[cfg(feature = "zip")]
        Format::IfcZip => {
            let mut content = Vec::new();
            write_ifc(saving, &mut content)?;
            out.write_all(&ifc::archive::zip(&content, saving.origin.archive.as_ref())?)
        }
        #[cfg(not(feature = "zip"))]
        Format::IfcZip => Err(unsupported("this build cannot write .ifczip")),
    }
}

/// A spreadsheet or HTML: a bill for people, which holds less than a document does.
pub(super) fn write_bill(
    saving: Saving<'_>,
    format: Format,
    unpriced: bool,
    out: &mut dyn Write,
    dropped: &mut Vec<String>,
) -> io::Result<()> {
    let (estimate, amounts) = (saving.estimate(), saving.engine);
    dropped.extend(match format {
        Format::Html => {
            html::write(estimate, amounts, unpriced, out)?;
            vec!["HTML holds only the printed bill, and cannot be opened again.".to_owned()]
        }
        Format::Xls => return Err(unsupported("XLS is only read; XLSX has taken its place")),
        #[cfg(feature = "csv")]
        Format::Csv => sheet::write(estimate, amounts, Kind::Csv, unpriced, out)?,
        #[cfg(feature = "csv")]
        Format::Xlsx => sheet::write(estimate, amounts, Kind::Xlsx, unpriced, out)?,
        #[cfg(feature = "csv")]
        Format::Ods => sheet::write(estimate, amounts, Kind::Ods, unpriced, out)?,
        _ => return Err(unsupported("this build writes no spreadsheets")),
    });
    Ok(())
}

pub(super) fn write_new_ifc(saving: Saving<'_>, out: &mut dyn Write) -> io::Result<()> {
    ifc::write(saving.estimate(), saving.engine, None, out)
}

fn write_ifc(saving: Saving<'_>, out: &mut dyn Write) -> io::Result<()> {
    let Some(source) = &saving.origin.ifc else { return write_new_ifc(saving, out) };
    let baseline = saving.baseline();
    let reach = saving.engine.reach(&baseline);
    let reached = |owner| is_reached(&reach, owner);
    let edited = ifc::Edited { source, baseline: &baseline, reached: &reached };
    ifc::write(saving.estimate(), saving.engine, Some(edited), out)
}

fn is_reached(reach: &Reach, owner: CacheOwner) -> bool {
    match owner {
        CacheOwner::Item(id) => reach.contains(Key::Item(id)) || reach.contains(Key::Quantity(id)),
        CacheOwner::Value(id) => reach.contains(Key::SharedValue(id)),
        CacheOwner::Quantity(id) => reach.contains(Key::SharedQuantity(id)),
        CacheOwner::Parameter(id) => reach.contains(Key::Parameter(id)),
    }
}
