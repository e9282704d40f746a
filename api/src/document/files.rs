//! Opening and saving a document, and applying a spreadsheet to it.

use std::path::Path;

use costgraph_model::Estimate;

use super::state::Document;
use crate::error::Result;
use crate::format::Format;
use crate::open::{self, OpenOptions};
use crate::save::{self, Exported, IfcSchema, Saved, Saving, Written};

impl Document {
    /// An estimate with nothing in it.
    pub fn new() -> Self {
        Self::from_estimate(Estimate::default())
    }

    /// Opens a file. [`OpenOptions`] has more ways to.
    ///
    /// # Errors
    /// If the file cannot be read at all. Damage within it spoils only the lines concerned.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        OpenOptions::new().open(path)
    }

    /// Opens a file that is already in memory, and tells its format from its content.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let bytes = std::fs::read("../examples/house.ifc").unwrap();
    /// assert_eq!(Document::from_bytes(bytes)?.total()?, document.total()?);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::open`].
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self> {
        OpenOptions::new().read(bytes)
    }

    /// The file that was opened.
    pub fn path(&self) -> Option<&Path> {
        Some(&self.files.own.as_ref()?.path)
    }

    /// What was made of each sheet, if the document was opened from a spreadsheet.
    #[cfg(feature = "csv")]
    pub fn sheets(&self) -> Vec<open::SheetReport> {
        open::sheets(&self.origin)
    }

    /// The edits that make the document say what the spreadsheet at `path` says. Nothing changes
    /// until they are given to [`Self::edit`].
    ///
    /// The rows of an export are matched by id, and may be changed, added, moved or deleted. Any
    /// other file is a price list: its rows are matched by code, and no item comes or goes.
    ///
    /// ```no_run
    /// use costgraph::{Document, OpenOptions};
    ///
    /// let mut document = Document::open("house.ifc")?;
    /// let found = document.edits_from_sheet("house.xlsx", &OpenOptions::new())?;
    /// document.edit(found.edits)?;
    /// # Ok::<(), costgraph::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file or one of its figures cannot be read, or the edits would be refused.
    #[cfg(feature = "csv")]
    pub fn edits_from_sheet(
        &self,
        path: impl AsRef<Path>,
        options: &OpenOptions,
    ) -> Result<crate::apply::SheetEdits> {
        crate::apply::edits_from_sheet(
            &self.bill,
            &|edits| self.trial(edits),
            path.as_ref(),
            options,
        )
    }

    /// Saves to `path`, in the format that its extension names.
    ///
    /// The file is replaced at one stroke: whatever happens, it is the old one or the new one.
    /// An IFC file is saved as it was opened, but for the records that edits concern.
    /// [`Self::path`] stays what it is, unless there was none.
    ///
    /// # Errors
    /// [`ErrorKind::Conflict`](crate::ErrorKind::Conflict) if another program has changed the file since this document opened
    /// or saved it, or it is the opened spreadsheet and holds more than was read.
    /// Also if the file is read-only, or cannot be written.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<Saved> {
        save::save(self.saving(), path.as_ref(), true).map(|it| self.note_saved(it))
    }

    /// Saves to the file that was opened.
    ///
    /// # Errors
    /// As [`Self::save`], and if the document has no file.
    pub fn save_in_place(&mut self) -> Result<Saved> {
        save::save_in_place(self.saving()).map(|it| self.note_saved(it))
    }

    /// As [`Self::save`], and replaces the file even if another program has changed it.
    ///
    /// # Errors
    /// If the file is read-only, or cannot be written.
    pub fn overwrite(&mut self, path: impl AsRef<Path>) -> Result<Saved> {
        save::save(self.saving(), path.as_ref(), false).map(|it| self.note_saved(it))
    }

    /// Makes `path` the document's own file, as if it had just been saved there. Nothing is written.
    ///
    /// It is for a host that replays a journal on a copy of the opened file, and comes to a save.
    ///
    /// # Errors
    /// If the folder of `path` does not exist.
    pub fn assume_saved(&mut self, path: impl AsRef<Path>) -> Result<()> {
        *self.files = save::assume_saved(self.saving(), path.as_ref())?;
        self.history.mark_saved();
        Ok(())
    }

    /// Whether there are edits that closing the document would lose.
    ///
    /// Undoing back to the last save makes it false again. A save to another file does not count
    /// if it dropped something.
    pub fn is_modified(&self) -> bool {
        !self.history.is_saved()
    }

    /// The file that saving in `format` would write.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let json = document.to_bytes(Format::Json)?;
    /// assert_eq!(Document::from_bytes(json)?.total()?, document.total()?);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If the format cannot take the document.
    pub fn to_bytes(&self, format: Format) -> Result<Vec<u8>> {
        save::to_bytes(self.saving(), format)
    }

    /// As [`Self::to_bytes`], with what the format cannot hold.
    ///
    /// # Errors
    /// If the format cannot take the document.
    pub fn exported(&self, format: Format) -> Result<Exported> {
        save::exported(self.saving(), format)
    }

    /// Writes the bills without any price, for tenderers to fill in: as XLSX, ODS, CSV or HTML, by
    /// the extension of `path`. The document does not count as saved.
    ///
    /// # Errors
    /// If the extension names another format, `path` is the document's own file, or it cannot be
    /// written.
    pub fn save_unpriced(&self, path: impl AsRef<Path>) -> Result<Saved> {
        save::save_unpriced(self.saving(), path.as_ref())
    }

    /// The file that [`Self::save_unpriced`] would write.
    ///
    /// # Errors
    /// If `format` is not XLSX, ODS, CSV or HTML, or cannot take the document.
    pub fn exported_unpriced(&self, format: Format) -> Result<Exported> {
        save::exported_unpriced(self.saving(), format)
    }

    /// Writes the costs alone as a new IFC file of `schema`, with the same totals.
    ///
    /// [`Saved::dropped`] says what else the opened file holds. The document stays with that file.
    ///
    /// # Errors
    /// If `path` does not end in `.ifc`, is the opened file, or cannot be written.
    pub fn export_ifc(&self, path: impl AsRef<Path>, schema: IfcSchema) -> Result<Saved> {
        save::export_ifc(self.saving(), path.as_ref(), schema)
    }

    /// The file that [`Self::export_ifc`] would write.
    ///
    /// # Errors
    /// If the schema cannot take the document.
    pub fn exported_ifc(&self, schema: IfcSchema) -> Result<Exported> {
        save::exported_ifc(self.saving(), schema)
    }

    fn saving(&self) -> Saving<'_> {
        let Self { bill, history, origin, files } = self;
        Saving { engine: &bill.engine, history, origin, files }
    }

    fn note_saved(&mut self, Written { saved, target, keeps_all }: Written) -> Saved {
        if keeps_all {
            self.history.mark_saved();
        }
        self.files.note_saved(&saved.path, target, saved.format);
        saved
    }
}

impl OpenOptions {
    /// Opens a file. It is read whole and closed.
    ///
    /// # Errors
    /// If the file cannot be read at all. Damage within it spoils only the lines concerned.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Document> {
        open::open(self, path.as_ref()).map(Document::from_opened)
    }

    /// Opens a file that is already in memory.
    ///
    /// # Errors
    /// As [`Self::open`].
    pub fn read(&self, bytes: impl Into<Vec<u8>>) -> Result<Document> {
        open::read(self, bytes.into()).map(Document::from_opened)
    }
}
