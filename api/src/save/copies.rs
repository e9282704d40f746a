//! Copies that leave something out on purpose: the prices, or all but the costs. They never take
//! the place of the document's own file.

use std::path::Path;
use std::str::FromStr;

use super::dropped::beyond_costs;
use super::output::{Exported, Saved, Saving, locate, overwrites, to_disk, to_memory};
use super::write::{write_bill, write_new_ifc};
use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;

/// A release of IFC that new files are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum IfcSchema {
    /// IFC 4.3, named `IFC4X3_ADD2` in the header.
    Ifc4x3,
}

impl FromStr for IfcSchema {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.trim().to_ascii_uppercase().as_str() {
            "IFC4X3" | "IFC4X3_ADD2" => Ok(Self::Ifc4x3),
            _ => Err(Error::new(ErrorKind::Format, "new files are written only as IFC4X3")
                .with_hint("Name no schema to keep that of the opened file.")),
        }
    }
}

pub(crate) fn save_unpriced(saving: Saving<'_>, path: &Path) -> Result<Saved> {
    let format = Format::of_path(path).filter(is_bill).ok_or_else(|| {
        no_bill().with_hint("End the name with .xlsx, .ods, .csv or .html.").in_file(path)
    })?;
    let target = locate(path)?;
    if saving.files.own_at(&target).is_some() {
        return Err(overwrites("its prices").in_file(path));
    }
    let mut dropped = Vec::new();
    to_disk(path, &target, |out| write_bill(saving, format, true, out, &mut dropped), || Ok(()))?;
    Ok(Saved { path: path.to_owned(), format, dropped })
}

pub(crate) fn exported_unpriced(saving: Saving<'_>, format: Format) -> Result<Exported> {
    if !is_bill(&format) {
        return Err(no_bill().with_hint("Choose XLSX, ODS, CSV or HTML."));
    }
    let mut dropped = Vec::new();
    let bytes = to_memory(|out| write_bill(saving, format, true, out, &mut dropped))?;
    Ok(Exported { bytes, dropped })
}

pub(crate) fn export_ifc(saving: Saving<'_>, path: &Path, schema: IfcSchema) -> Result<Saved> {
    let IfcSchema::Ifc4x3 = schema;
    let refuse = |cause, hint| Error::new(ErrorKind::Format, cause).with_hint(hint).in_file(path);
    if Format::of_path(path) != Some(Format::Ifc) {
        return Err(refuse("only an IFC file has a schema", "End the name with .ifc."));
    }
    let target = locate(path)?;
    if saving.files.own_at(&target).is_some() {
        let cause = "it is the opened file, which would lose all but its costs";
        return Err(refuse(cause, "Give the new file another name."));
    }
    to_disk(path, &target, |out| write_new_ifc(saving, out), || Ok(()))?;
    Ok(Saved { path: path.to_owned(), format: Format::Ifc, dropped: beyond_costs(saving) })
}

pub(crate) fn exported_ifc(saving: Saving<'_>, schema: IfcSchema) -> Result<Exported> {
    let IfcSchema::Ifc4x3 = schema;
    let bytes = to_memory(|out| write_new_ifc(saving, out))?;
    Ok(Exported { bytes, dropped: beyond_costs(saving) })
}

fn is_bill(format: &Format) -> bool {
    matches!(format, Format::Xlsx | Format::Ods | Format::Csv | Format::Html)
}

fn no_bill() -> Error {
    Error::new(ErrorKind::Format, "an unpriced bill cannot be written in this format")
}
