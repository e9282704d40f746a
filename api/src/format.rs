//! The file formats, and how to tell them apart.

use std::path::Path;

use costgraph_formats::json;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// IFC in STEP text.
    Ifc,
    /// The same in a zip archive.
    #[serde(rename = "ifczip")]
    IfcZip,
    /// The native format, which holds all that a document does.
    Json,
    /// FIEBDC-3, the exchange format of Spanish-speaking estimators.
    Bc3,
    /// A spreadsheet as text, with any separator.
    Csv,
    /// An Excel workbook.
    Xlsx,
    /// An Excel workbook from before 2007, which is only read.
    Xls,
    /// An OpenDocument workbook.
    Ods,
    /// A bill to read and print, which is only written.
    Html,
}

impl Format {
    /// The format that a file's extension names, in any letter case.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        match path.as_ref().extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "ifc" => Some(Self::Ifc),
            "ifczip" => Some(Self::IfcZip),
            "json" => Some(Self::Json),
            "bc3" => Some(Self::Bc3),
            "csv" | "tsv" => Some(Self::Csv),
            "xlsx" | "xlsm" => Some(Self::Xlsx),
            "xls" => Some(Self::Xls),
            "ods" => Some(Self::Ods),
            "html" | "htm" => Some(Self::Html),
            _ => None,
        }
    }

    /// The format that a file's first bytes suggest.
    pub(crate) fn of_content(bytes: &[u8]) -> Self {
        #[cfg(feature = "bc3")]
        if costgraph_formats::bc3::is_bc3(bytes) {
            return Self::Bc3;
        }
        #[cfg(feature = "csv")]
        if !json::is_json(bytes) && costgraph_formats::sheet::read::recognises(bytes) {
            return match bytes {
                [0xd0, 0xcf, ..] => Self::Xls,
                // An ODS file starts with its media type.
                [b'P', b'K', 3, 4, ..] if bytes.get(30..38) == Some(b"mimetype") => Self::Ods,
                [b'P', b'K', 3, 4, ..] => Self::Xlsx,
                _ => Self::Csv,
            };
        }
        if json::is_json(bytes) { Self::Json } else { Self::Ifc }
    }
}

/// Reads a format's extension, such as `ifc`, in any letter case.
impl std::str::FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::of_path(format!("file.{name}")).ok_or_else(|| {
            Error::new(ErrorKind::Format, format!("there is no format {name:?}"))
                .with_hint("Name it by its extension, such as ifc or json.")
        })
    }
}
