//! The options of opening, for callers that speak JSON.

#[cfg(feature = "csv")]
use std::{collections::BTreeMap, path::PathBuf};

use costgraph_model::{Date, Limits};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::parse::{bad, explain};
use crate::error::Result;
use crate::format::Format;
use crate::open::OpenOptions;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Written {
    valuation_date: Option<Date>,
    format: Option<Format>,
    limits: Limits,
    #[cfg(feature = "csv")]
    sheets: Vec<String>,
    #[cfg(feature = "csv")]
    columns: BTreeMap<String, String>,
    #[cfg(feature = "csv")]
    rows: BTreeMap<String, String>,
    #[cfg(feature = "csv")]
    decimal_mark: Option<costgraph_formats::sheet::read::DecimalMark>,
    #[cfg(feature = "csv")]
    encoding: Option<String>,
    #[cfg(feature = "csv")]
    price_list: bool,
    #[cfg(feature = "csv")]
    rates: Vec<PathBuf>,
    #[cfg(feature = "csv")]
    model: Option<PathBuf>,
}

impl OpenOptions {
    /// Reads options from a JSON object: `valuation_date`, `format` and `limits`, and for sheets
    /// `sheets`, `columns` (by role), `rows` (by row), `decimal_mark`, `encoding`, `price_list`,
    /// `rates` and `model`.
    ///
    /// # Errors
    /// If an option is misspelt or of the wrong type.
    pub fn parse(json: &str) -> Result<Self> {
        let fields: Map<String, Value> = serde_json::from_str(json)
            .map_err(|error| bad(format!("the options must be a JSON object: {error}")))?;
        let read = |fields: &Map<_, _>| Written::deserialize(fields);
        let written = read(&fields).map_err(|error| bad(explain(&error, &fields, read)))?;
        let options = written.valuation_date.into_iter().fold(Self::new(), Self::valuation_date);
        let options = written.format.into_iter().fold(options, Self::format).limits(written.limits);
        #[cfg(feature = "csv")]
        let options = written.for_spreadsheets(options);
        Ok(options)
    }
}

#[cfg(feature = "csv")]
impl Written {
    fn for_spreadsheets(self, mut options: OpenOptions) -> OpenOptions {
        options = self.sheets.into_iter().fold(options, OpenOptions::sheet);
        options = self.columns.into_iter().fold(options, |it, (role, name)| it.column(role, name));
        options = self.rows.into_iter().fold(options, |it, (rows, kind)| it.row(rows, kind));
        options = self.decimal_mark.into_iter().fold(options, OpenOptions::decimal_mark);
        options = self.encoding.into_iter().fold(options, OpenOptions::encoding);
        options = self.rates.into_iter().fold(options, OpenOptions::rates);
        options = self.model.into_iter().fold(options, OpenOptions::model);
        if self.price_list { options.price_list() } else { options }
    }
}
