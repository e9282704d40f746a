//! The spreadsheet that is applied, and what can be known of its rows.

use costgraph_formats::sheet::read::Role;
use costgraph_formats::sheet::write::Printed;
use costgraph_model::{Code, Diagnostic, Item, ItemId, List};
use rustc_hash::FxHashSet;

use crate::bill::Bill;
use crate::error::{Error, ErrorKind, Result};
use crate::files::Files;
use crate::format::Format;
use crate::open::Opened;
use crate::origin::Origin;

/// How many of the reader's warnings are passed on.
const MOST_WARNINGS: usize = 20;

pub struct Sheet {
    pub bill: Bill,
    pub origin: Origin,
    files: Files,
    /// Rows whose figure was exported as broken, or is a formula that nothing has computed.
    pub unknown_quantities: FxHashSet<ItemId>,
    pub unknown_rates: FxHashSet<ItemId>,
    pub warnings: Vec<String>,
}

impl Sheet {
    pub fn new(Opened { bill, origin, files }: Opened) -> Self {
        let (unknown_quantities, unknown_rates) = Default::default();
        let warnings = warnings(&bill, &origin);
        let mut sheet = Self { bill, origin, files, unknown_quantities, unknown_rates, warnings };
        for (id, item) in sheet.bill.estimate().items.iter() {
            if item.quantities.iter().any(|it| it.terms().fault.is_some()) {
                sheet.unknown_quantities.insert(id);
            }
            if item.prices().any(|it| it.terms().fault.is_some()) {
                sheet.unknown_rates.insert(id);
            }
        }
        if !sheet.is_whole() && sheet.origin.sheet.is_some() {
            sheet.leave_out_unknown();
        }
        sheet
    }

    /// So that the other figures of such a row can be read.
    fn leave_out_unknown(&mut self) {
        let mut estimate = self.bill.estimate().clone();
        for &id in self.unknown_quantities.union(&self.unknown_rates) {
            let Some(item) = estimate.items.get_mut(id) else { continue };
            item.values.update(|values| values.retain(|it| it.terms().fault.is_none()));
            if self.unknown_quantities.contains(&id) {
                item.quantities = List::default();
            }
        }
        self.bill = Bill::new(estimate);
    }

    pub fn is_whole(&self) -> bool {
        self.unknown_quantities.is_empty() && self.unknown_rates.is_empty()
    }

    /// Whether the row's sheet has a column for `role`.
    pub fn has(&self, row: ItemId, role: Role) -> bool {
        let source = self.origin.sheet.as_ref();
        let sheet = source.and_then(|it| it.sheets.get(it.origin(row)?.sheet as usize));
        sheet.is_some_and(|sheet| sheet.columns.iter().any(|it| it.role == Some(role)))
    }

    pub fn name(&self) -> String {
        self.files.own.as_ref().map(|it| it.path.display().to_string()).unwrap_or_default()
    }

    /// The file, the sheet and the row.
    pub fn place(&self, row: ItemId) -> String {
        format!("{}, {}", self.name(), self.row(row))
    }

    pub fn row(&self, row: ItemId) -> String {
        let source = self.origin.sheet.as_ref();
        let place = source.and_then(|it| it.origin(row).map(|at| it.place(at.sheet, at.row, None)));
        place.unwrap_or_else(|| self.bill.estimate().title(row))
    }

    /// Refuses a row with a cell that cannot be read.
    pub fn check(&self, row: ItemId) -> Result<()> {
        let item = self.bill.estimate().items.get(row);
        let mut measures = item.into_iter().flat_map(|it| it.measure_values());
        let mistyped = measures
            .find_map(|it| it.terms().fault.as_ref().filter(|it| it.code() != Code::MissingEntity));
        item.and_then(|it| it.details().fault.as_ref()).or(mistyped).map_or(Ok(()), |fault| {
            Err(Error::new(ErrorKind::Format, fault.cause())
                .with_hint("Fix the cell, and save the sheet from a spreadsheet program."))
        })
    }
}

fn warnings(bill: &Bill, origin: &Origin) -> Vec<String> {
    // The amounts in a CSV file are not worked out again when a rate is changed.
    let is_text = origin.format == Some(Format::Csv);
    let is_markup = |id: &_| bill.item(id).is_ok_and(|it| it.markup().is_some());
    let matters = |note: &&Diagnostic| match note.code {
        Code::DuplicateId => false,
        Code::StaleAmount if is_text => note.items.iter().any(is_markup),
        _ => true,
    };
    let mut notes = bill.estimate().notes.iter().chain(&origin.notes).filter(matters);
    let mut warnings: Vec<_> =
        notes.by_ref().take(MOST_WARNINGS).map(|it| it.message.clone()).collect();
    if let more @ 1.. = notes.count() {
        warnings.push(format!("and {more} more: `costgraph check` on the sheet lists them"));
    }
    warnings
}

/// An item, and the row that an export would show for it.
pub fn printed(bill: &Bill, id: ItemId) -> Option<(&Item, Printed)> {
    let item = bill.estimate().items.get(id)?;
    Some((item, Printed::of(bill.estimate(), &bill.engine, id, item)))
}
