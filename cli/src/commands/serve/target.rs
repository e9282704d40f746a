//! The one file that the editor may write.

use std::path::{Path, PathBuf};

use costgraph::Format;

use crate::failure::Failure;
use crate::text::shown;

pub struct Target {
    pub path: PathBuf,
    /// False if the name was made up here, so that another will do as well.
    pub is_named: bool,
    /// Whether there was no such file at the start.
    pub is_new: bool,
}

impl Target {
    pub fn new(file: Option<PathBuf>) -> Result<Self, Failure> {
        let Some(path) = file else {
            return Ok(Self { path: fresh_path(), is_named: false, is_new: true });
        };
        // Whatever else is wrong with the file, opening it says so.
        let is_new = matches!(path.try_exists(), Ok(false));
        if is_new {
            check_new(&path)?;
        }
        Ok(Self { path, is_named: true, is_new })
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn stem(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
    }
}

/// The first of `estimate.json`, `estimate-2.json` and so on that the current folder lacks.
pub fn fresh_path() -> PathBuf {
    let numbered = (2_u64..).map(|number| format!("estimate-{number}.json"));
    let mut paths = std::iter::once("estimate.json".to_owned()).chain(numbered).map(PathBuf::from);
    paths.find(|path| path.symlink_metadata().is_err()).unwrap_or_default()
}

/// It is better to hear now than after an hour's work that the estimate cannot be saved.
fn check_new(path: &Path) -> Result<(), Failure> {
    let refusal =
        |cause| Failure::new(format!("{}: there is no such file, and {cause}", shown(path)));
    if path.parent().is_some_and(|it| !it.as_os_str().is_empty() && !it.is_dir()) {
        return Err(refusal("no such folder").with_hint("Check the name, or make the folder."));
    }
    match Format::of_path(path) {
        Some(Format::Json | Format::Ifc | Format::IfcZip | Format::Bc3) => Ok(()),
        _ => Err(refusal("a new estimate cannot be kept in this format").with_hint(
            "Check the name. A new one ends with .json, .ifc or .bc3; spreadsheets are exported.",
        )),
    }
}
