//! Which sheets of a workbook are bills, which hold rates, and which are left out.

use std::ops::ControlFlow;

use super::book::Book;
use super::grid::Grid;
use super::header::{Header, Layout};
use super::overrides::sheet_prefix;
use super::words::{self, fold};
use super::workbook::Sheet;
use super::{Role, SheetUse, find_header, no_header};
use crate::sheet::tags::SUMMARY;
use crate::{Progress, ReadError};

impl Book<'_> {
    pub fn add_sheets(&mut self, sheets: &[Sheet], progress: &Progress) -> Result<(), ReadError> {
        let chosen = self.chosen(sheets)?;
        let headers = sheets
            .iter()
            .zip(&chosen)
            .map(|(sheet, &is_chosen)| self.header_of(sheet, sheets, is_chosen));
        let headers = headers.collect::<Result<Vec<_>, _>>()?;
        let linked = linked_names(sheets, &headers)?;
        let is_alone = headers.iter().flatten().count() == 1;
        let mut headless = Vec::new();
        let is_export = headers.iter().flatten().any(|it| it.layout == Layout::Export);
        for ((sheet, header), is_chosen) in sheets.iter().zip(&headers).zip(chosen) {
            let name = fold(&sheet.name);
            let links = header.as_ref().is_some_and(|it| it.has(Role::RateId));
            let is_linked = linked.contains(&name) && !links;
            let is_rates = !is_alone && (is_linked || words::is(words::PRICE_LISTS, &name));
            let is_wanted = is_chosen
                || !linked.is_empty()
                    && (is_rates || header.as_ref().is_some_and(Header::is_price_list));
            let left_out = match header {
                _ if is_export && sheet.name == SUMMARY => "a summary of the others",
                Some(header) if is_wanted => {
                    self.add(sheet, header, is_rates || self.options.as_rates, progress)?;
                    continue;
                }
                _ if sheet.is_empty() => "empty",
                _ if is_chosen => {
                    headless.push(sheet);
                    "no header of a bill"
                }
                _ if self.options.sheets.is_empty() => "hidden",
                _ => "not asked for",
            };
            let name = Some(sheet.name.clone());
            self.source.sheets.push(SheetUse {
                name,
                left_out: Some(left_out),
                ..SheetUse::default()
            });
        }
        if self.bills.is_empty() {
            return Err(no_header(&format!("in the sheets {}, ", listed(sheets))));
        }
        self.check_rows(sheets)?;
        if self.options.sheets.is_empty() {
            self.settle_summaries();
        }
        self.doubt_headless(&headless);
        Ok(())
    }

    /// Each entry of `--rows` must mean one sheet that is read.
    fn check_rows(&self, sheets: &[Sheet]) -> Result<(), ReadError> {
        let read = sheets.iter().zip(&self.source.sheets).filter(|it| it.1.left_out.is_none());
        for (key, kind) in self.options.rows {
            let named = key.rsplit_once(':').map(|it| fold(it.0));
            let is_meant =
                |it: &(&Sheet, _)| named.as_ref().is_none_or(|name| *name == fold(&it.0.name));
            if read.clone().filter(is_meant).count() != 1 {
                let first = sheet_prefix(read.clone().next().map(|it| it.0.name.as_str()));
                let row = key.rsplit(':').next().unwrap_or_default();
                return Err(ReadError::new(format!(
                    "--rows {key} does not name one of the sheets that are read"
                ))
                .with_hint(format!(
                    "Write it as {first}{row}={kind}. The sheets are {}.",
                    listed(sheets)
                )));
            }
        }
        Ok(())
    }

    fn chosen(&self, sheets: &[Sheet]) -> Result<Vec<bool>, ReadError> {
        let mut chosen: Vec<_> =
            sheets.iter().map(|it| self.options.sheets.is_empty() && !it.hidden).collect();
        for name in self.options.sheets {
            let by_name = sheets
                .iter()
                .position(|it| it.name.trim().to_lowercase() == name.trim().to_lowercase());
            let by_number =
                || name.parse::<usize>().ok()?.checked_sub(1).filter(|&it| it < sheets.len());
            let found = by_name.or_else(by_number).ok_or_else(|| {
                ReadError::new(format!("there is no sheet {name:?}"))
                    .with_hint(format!("The sheets are {}.", listed(sheets)))
            })?;
            chosen[found] = true;
        }
        Ok(chosen)
    }

    fn header_of(
        &self,
        sheet: &Sheet,
        all: &[Sheet],
        is_chosen: bool,
    ) -> Result<Option<Header>, ReadError> {
        // A column with a sheet's name before it is of that sheet alone.
        let own = |(role, column): &(String, String)| match column.split_once(':') {
            Some((name, rest)) if all.iter().any(|it| fold(&it.name) == fold(name)) => {
                (fold(&sheet.name) == fold(name)).then(|| (role.clone(), rest.to_owned()))
            }
            _ => Some((role.clone(), column.clone())),
        };
        match find_header(sheet, &self.options.columns.iter().filter_map(own).collect::<Vec<_>>()) {
            Err(_) if !is_chosen => Ok(None),
            Ok(None) if is_chosen && !self.options.sheets.is_empty() => {
                Err(no_header(&format!("sheet {:?}: ", sheet.name)))
            }
            found => found,
        }
    }
}

fn listed(sheets: &[Sheet]) -> String {
    sheets.iter().map(|sheet| format!("{:?}", sheet.name)).collect::<Vec<_>>().join(", ")
}

/// The folded names of the schedules that rate links lead to.
fn linked_names(
    sheets: &[Sheet],
    headers: &[Option<Header>],
) -> Result<rustc_hash::FxHashSet<String>, ReadError> {
    let mut names = rustc_hash::FxHashSet::default();
    for (sheet, header) in sheets.iter().zip(headers) {
        let Some(header) = header.as_ref().filter(|it| it.has(Role::RateId)) else { continue };
        sheet.each_row(&mut |row| {
            names.insert(
                header
                    .column(Role::RateSchedule)
                    .map(|it| fold(row.cell(it).text))
                    .unwrap_or_default(),
            );
            Ok(ControlFlow::Continue(()))
        })?;
    }
    Ok(names)
}
