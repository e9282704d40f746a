//! Sheets of a workbook that have no header, and the amounts that are left out with them.

use std::ops::ControlFlow;

use costgraph_model::{Code, Decimal};

use super::book::Book;
use super::grid::{Cell, Grid, Kind, Row};
use super::overrides::sheet_prefix;
use super::source::place;
use super::summaries::Sums;
use super::titles::is_number;
use super::words::{self, fold};
use super::workbook::Sheet;
use super::{DecimalMark, column_letters, figure};

const COVERS: &str =
    "cover|title|front page|portada|caratula|page de garde|deckblatt|copertina|frontespizio";

/// A whole number after one of these is no amount.
const REFERENCES: &str = "no|nr|n|number|numero|nummer|ref|reference|referencia|code|codigo|\
    codice|job|project|proyecto|projet|projekt|progetto|expediente|date|fecha|datum|data|year|ano|\
    annee|jahr|anno|rev|revision|version|versione|page|pagina|seite|tel|phone|telephone|telefono|\
    telefon|fax|zip|postcode|cp|plz|cap|siret";

impl Book<'_> {
    pub fn doubt_headless(&mut self, sheets: &[&Sheet]) {
        let mut sums = None;
        for sheet in sheets.iter().filter(|it| words::after(COVERS, &fold(&it.name)).is_none()) {
            let sums = sums.get_or_insert_with(|| Sums::of(&self.bills));
            self.doubt_sheet(sheet, sums);
        }
    }

    /// Warns of the first amount on a sheet without a header that is no copy of a sum elsewhere.
    fn doubt_sheet(&mut self, sheet: &Sheet, sums: &Sums) {
        let mut found = None;
        _ = sheet.each_row(&mut |row| {
            found = amount_in(row).filter(|it| !sums.has(it.1)).map(|it| (row.number, it));
            Ok(if found.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        });
        let Some((row, ([label, column], amount))) = found else { return };
        let (place, own) =
            (place(Some(&sheet.name), row, Some(column)), sheet_prefix(Some(&sheet.name)));
        let [label, column] = [label, column].map(column_letters);
        let message = format!(
            "{place}: {amount} is not counted, nor is the rest of the sheet, which has no header; \
             settle it with --columns name={own}{label},amount={own}{column}, or with --sheet for each of the others"
        );
        self.warn(Code::DoubtfulRow, row, None, message);
    }
}

/// The last number of a row that has words before it: their columns, and the number.
fn amount_in(row: &Row) -> Option<([usize; 2], Decimal)> {
    let number = |cell: Cell<'_>| {
        let read = |mark| figure::parse(cell.text, mark).ok();
        let figure = read(None).or_else(|| read(Some(DecimalMark::Point)))?;
        let is_money = matches!(cell.kind, Kind::Number | Kind::Text) && !figure.percent;
        Some(figure.number).filter(|it| is_money && !it.is_zero())
    };
    let (column, amount) = row.cells().filter_map(|(at, cell)| Some((at, number(cell)?))).last()?;
    let texts = row.cells().filter(|it| it.0 < column && !is_number(it.1));
    let (label, words) = texts.max_by_key(|it| it.1.text.len())?;
    let is_reference = |word: &str| words::is(REFERENCES, word);
    let is_amount =
        !amount.is_integer() || !fold(words.text).rsplit(' ').next().is_some_and(is_reference);
    is_amount.then_some(([label, column], amount))
}
