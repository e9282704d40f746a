//! What a document keeps of the file that it came from. It never changes after opening.

use costgraph_formats::ifc;
use costgraph_model::Limits;

use crate::format::Format;

/// Where a document came from.
#[derive(Default)]
pub(crate) struct Origin {
    /// What it was read as.
    pub format: Option<Format>,
    /// What it was opened with.
    pub limits: Limits,
    /// The opened file, which saving splices into.
    pub ifc: Option<ifc::Source>,
    /// The same for BC3.
    #[cfg(feature = "bc3")]
    pub bc3: Option<costgraph_formats::bc3::Source>,
    /// How the opened spreadsheet was read.
    #[cfg(feature = "csv")]
    pub sheet: Option<costgraph_formats::sheet::read::Source>,
    /// What was noticed about the file once it was priced.
    pub notes: Vec<costgraph_model::Diagnostic>,
    /// The archive that it came in.
    #[cfg(feature = "zip")]
    pub archive: Option<ifc::archive::Archive>,
}

#[cfg(feature = "zip")]
impl Origin {
    /// The IFC file in an archive, or else the bytes as they are, whatever the file is called.
    pub fn unzip(
        &mut self,
        bytes: Vec<u8>,
        progress: &costgraph_formats::Progress,
    ) -> crate::error::Result<Vec<u8>> {
        if !bytes.starts_with(b"PK") {
            return Ok(bytes);
        }
        let (content, archive) = ifc::archive::unzip(bytes, &self.limits, progress)?;
        self.archive = Some(archive);
        Ok(content)
    }
}
