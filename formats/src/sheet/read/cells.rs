//! Reads the cells of a sheet's rows, by the decimal mark that the sheet proves.

use std::cell::OnceCell;
use std::ops::ControlFlow;

use costgraph_model::number::hundredth;
use costgraph_model::{Code, Decimal, Fault, number};
use smallvec::SmallVec;

use super::Role;
use super::figure::{self, DecimalMark, Figure, Unread};
use super::grid::{Cell, Grid, Kind, Row};
use super::header::{Header, Layout};
use super::line::{Entry, Line};
use super::line_or_total::beside_total;
use super::source::place;
use super::words::{self, fold};
use crate::ReadError;

/// How many telling numbers settle a sheet's decimal mark.
const ENOUGH_PROOFS: usize = 1000;

/// Reads the rows of one sheet.
pub struct Lines<'a> {
    pub grid: &'a dyn Grid,
    pub header: &'a Header,
    asked_mark: Option<DecimalMark>,
    /// Sought only when a number needs it.
    proven_mark: OnceCell<Option<DecimalMark>>,
}

impl<'a> Lines<'a> {
    pub fn new(grid: &'a dyn Grid, header: &'a Header, mark: Option<DecimalMark>) -> Self {
        Self { grid, header, asked_mark: mark, proven_mark: OnceCell::new() }
    }

    pub fn place(&self, row: u32, column: Option<usize>) -> String {
        place(self.grid.name(), row, column)
    }

    pub fn read<'r>(&'r self, row: &'r Row) -> Result<Line<'r>, ReadError> {
        let header = self.header;
        let own = |role| header.column(role).map(|column| (column, row.cell(column)));
        let entry = |role| own(role).map_or(Ok(Entry::Empty), |it| self.entry(row, it.0, it.1));
        let quantity = entry(Role::Quantity)?;
        // A unit or a rate that is merged over several rows holds for each that is measured.
        let seen = |it| if quantity == Entry::Empty { row.cell(it) } else { row.merged_cell(it) };
        let text = |role| header.column(role).map_or("", |column| seen(column).text);
        let mut line = Line {
            row,
            header,
            code: own(Role::Code).map_or("", |it| it.1.text),
            name: text(Role::Name),
            unit: text(Role::Unit),
            quantity,
            prices: SmallVec::new(),
            adjustments: Vec::new(),
            measures: Vec::new(),
            is_typed_over: false,
            amount: entry(Role::Amount)?,
        };
        for &(column, _) in &header.prices {
            line.prices.push(self.entry(row, column, seen(column))?);
        }
        if header.has_split_amounts {
            line.spread_prices();
        }
        for adjuster in &header.adjusters {
            line.adjustments.push(self.entry(row, adjuster.column, seen(adjuster.column))?);
        }
        for measure in &header.measures {
            line.measures.push(self.entry(row, measure.column, seen(measure.column))?);
        }
        let says_total = || row.cells().any(|it| beside_total(&fold(it.1.text)).is_some());
        if line.name.is_empty()
            && header.layout != Layout::Report
            && (quantity.number().is_none() || says_total())
        {
            let depth = line.text(Role::Depth);
            if !depth.starts_with(|it: char| it.is_ascii_digit()) && header.has(Role::Name) {
                line.find_label();
            }
        }
        Ok(line)
    }

    #[inline]
    fn entry(&self, row: &Row, column: usize, cell: Cell<'_>) -> Result<Entry, ReadError> {
        let read = match cell.kind {
            _ if cell.text.is_empty() => return Ok(Entry::Empty),
            Kind::Text => figure::parse(cell.text, self.asked_mark),
            Kind::Number | Kind::Percent => {
                let percent = cell.kind == Kind::Percent;
                let figure = |number| Figure { number, percent, ..Figure::default() };
                number::parse(cell.text).map(figure).map_err(|_| Unread::TooLarge)
            }
            _ => return Ok(Entry::Bad(column)),
        };
        Ok(match read {
            Ok(figure) => Entry::Number(figure),
            Err(Unread::Ambiguous) => {
                let mark = self.mark_for(cell.text).ok_or_else(|| self.ambiguous(row, column))?;
                figure::parse(cell.text, Some(mark)).map_or(Entry::Bad(column), Entry::Number)
            }
            Err(_) if self.is_nil(column, cell.text) => Entry::Nil,
            Err(_) if self.is_one_lot(column, cell.text) => {
                Entry::Number(Figure { number: Decimal::ONE, ..Figure::default() })
            }
            Err(_) => self.chained(column, cell.text).map_or(Entry::Bad(column), Entry::Number),
        })
    }

    fn is_nil(&self, column: usize, text: &str) -> bool {
        let sign = text.trim_matches(|it: char| "-–—".contains(it) || it.is_whitespace());
        let is_adjuster = self.header.adjusters.iter().any(|it| it.column == column);
        sign.is_empty()
            || is_adjuster && words::is("net|nett|neto|netto|none", &fold(text))
            || figure::currency(sign).is_some()
            || words::is(words::NO_CHARGE, &fold(text))
    }

    /// Discounts such as `10+5`, each on what the one before leaves, as one.
    fn chained(&self, column: usize, text: &str) -> Option<Figure> {
        self.header.adjusters.iter().find(|it| it.column == column && it.role == Role::Discount)?;
        let left = text.split('+').try_fold(Decimal::ONE, |left, part| {
            let percent =
                figure::parse(part.trim_matches([' ', '%']), self.asked_mark).ok()?.number;
            left.checked_mul(Decimal::ONE.checked_sub(hundredth(percent))?)
        })?;
        Some(Figure { number: Decimal::ONE.checked_sub(left)?, percent: true, ..Figure::default() })
    }

    fn is_one_lot(&self, column: usize, text: &str) -> bool {
        self.header.column(Role::Quantity) == Some(column) && words::is(words::ONE_LOT, &fold(text))
    }

    fn mark_for(&self, text: &str) -> Option<DecimalMark> {
        // Programs that write decimal commas do not part the cells with commas.
        let is_plain = self.grid.separator() == Some(b',') && !text.contains(',');
        self.proven_mark
            .get_or_init(|| self.prove_mark())
            .or(is_plain.then_some(DecimalMark::Point))
    }

    /// The mark that all telling numbers of the sheet agree on.
    fn prove_mark(&self) -> Option<DecimalMark> {
        let roles = [Role::Quantity, Role::Rate, Role::Amount].map(|it| self.header.column(it));
        let columns: Vec<_> =
            roles.into_iter().flatten().chain(self.header.prices.iter().map(|it| it.0)).collect();
        let mut proofs = Vec::new();
        // The same error comes again when the row is reached.
        _ = self.grid.each_row(&mut |row| {
            if row.number > self.header.row {
                let texts =
                    columns.iter().map(|&it| row.cell(it)).filter(|it| it.kind == Kind::Text);
                proofs.extend(texts.filter_map(|cell| figure::parse(cell.text, None).ok()?.mark));
                proofs.extend(mark_that_multiplies(row, roles));
            }
            Ok(if proofs.len() < ENOUGH_PROOFS {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        });
        proofs.first().copied().filter(|first| proofs.iter().all(|proof| proof == first))
    }

    fn ambiguous(&self, row: &Row, column: usize) -> ReadError {
        let (place, text) = (self.place(row.number, Some(column)), row.merged_cell(column).text);
        let [point, comma] = [DecimalMark::Point, DecimalMark::Comma]
            .map(|mark| figure::parse(text, Some(mark)).unwrap_or_default().number.normalize());
        let cause =
            format!("{place}: {text:?} is ambiguous, and no other number settles the decimal mark");
        ReadError::new(cause).with_hint(format!(
            "Give --decimal point to read {point}, or --decimal comma to read {comma}."
        ))
    }

    /// Why the cell in `column` gives no number.
    pub fn fault(&self, row: &Row, column: usize) -> Fault {
        let (place, cell) = (self.place(row.number, Some(column)), row.merged_cell(column));
        let text: String = cell.text.chars().take(60).collect();
        let (code, cause) = match cell.kind {
            Kind::Error => (Code::BadCell, format!("holds the error {text}")),
            Kind::Date => (Code::BadCell, format!("holds the date {text}, not a number")),
            Kind::Uncomputed => (Code::BadCell, format!("holds {text} with no stored result")),
            Kind::Text if figure::parse(cell.text, None) != Err(Unread::TooLarge) => {
                (Code::BadCell, format!("holds {text:?}, which is not a number"))
            }
            _ => (Code::Overflow, "is too large for exact arithmetic".to_owned()),
        };
        Fault::new(code, format!("{place} {cause}"))
    }
}

/// The only mark with which the row's quantity times its rate is its amount.
fn mark_that_multiplies(row: &Row, columns: [Option<usize>; 3]) -> Option<DecimalMark> {
    let fits = |mark| {
        let [quantity, rate, amount] = columns.map(|column| {
            let cell = row.cell(column?);
            let mark = if cell.kind == Kind::Text { mark } else { DecimalMark::Point };
            Some(figure::parse(cell.text, Some(mark)).ok()?.number)
        });
        Some(number::agrees(amount?, quantity?.checked_mul(rate?)?))
    };
    match (fits(DecimalMark::Point)?, fits(DecimalMark::Comma)?) {
        (true, false) => Some(DecimalMark::Point),
        (false, true) => Some(DecimalMark::Comma),
        _ => None,
    }
}
