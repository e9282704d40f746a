//! What the titles of columns say, and what the cells below them look like.

use costgraph_model::Decimal;

use super::figure::{self, DecimalMark, Unread};
use super::grid::{Cell, Kind, Row};
use super::totals::is_near;
use super::words::{self, fold};

pub fn could_be_titles(row: &Row) -> bool {
    // A year may head a column, but a row of the bill has few words beside its numbers.
    let numbers = row.cells().filter(|(_, cell)| is_number(*cell)).count();
    let texts = row.cells().count() - numbers;
    texts > 1 && (numbers == 0 || texts > 3 * numbers)
}

pub fn titles(row: &Row) -> Vec<String> {
    (0..row.width()).map(|column| row.cell(column).text.to_owned()).collect()
}

/// Titles over two rows, where one above may span several below.
pub fn stack(above: &Row, below: &Row) -> Vec<String> {
    let mut group = "";
    let title = |column| {
        let (upper, lower) = (above.cell(column).text, below.cell(column).text);
        group = if upper.is_empty() && !lower.is_empty() { group } else { upper };
        format!("{group} {lower}").trim().to_owned()
    };
    (0..above.width().max(below.width())).map(title).collect()
}

/// A title without what it says in brackets, and without its currency.
pub fn fold_title(title: &str) -> String {
    let bare = title.split(['(', '[']).next().filter(|it| !it.is_empty()).unwrap_or(title);
    let folded = fold(bare);
    match folded.rsplit_once(' ') {
        Some((rest, last)) if figure::currency(last).is_some() => rest.to_owned(),
        _ => folded,
    }
}

/// A title less a trailing " Cost" or " Rate".
pub fn category_of(title: &str) -> &str {
    match title.rsplit_once(' ') {
        Some((rest, last)) if words::is("cost|rate", &fold(last)) => rest.trim_end(),
        _ => title,
    }
}

pub fn is_number(cell: Cell<'_>) -> bool {
    cell.kind != Kind::Text || figure::parse(cell.text, None) != Err(Unread::NoNumber)
}

/// Whether in most rows the first of three columns times the second is the third.
pub fn multiply([quantity, rate, amount]: [usize; 3], rows: &[Row]) -> bool {
    in_most(rows, |number| {
        let product = number(quantity).filter(tells)?.checked_mul(number(rate).filter(tells)?)?;
        Some(is_near(number(amount)?, product, 1))
    })
}

/// Whether in most rows `parts` add up to the amount, whatever the quantity.
pub fn split_amount(quantity: usize, parts: &[usize], amount: usize, rows: &[Row]) -> bool {
    in_most(rows, |number| {
        number(quantity).filter(tells)?;
        let sum = parts.iter().filter_map(|&it| number(it)).reduce(Decimal::saturating_add)?;
        Some(is_near(number(amount).filter(tells)?, sum, 1))
    })
}

/// A factor of 1 or 0 shows nothing.
fn tells(number: &Decimal) -> bool {
    !number.is_zero() && *number != Decimal::ONE
}

/// Whether `fits` holds, with either decimal mark, for most of the rows that it can tell of.
fn in_most(rows: &[Row], fits: impl Fn(&dyn Fn(usize) -> Option<Decimal>) -> Option<bool>) -> bool {
    let guess = |row: &Row, mark| {
        fits(&|column| {
            let cell = row.cell(column);
            let mark = if cell.kind == Kind::Text { mark } else { DecimalMark::Point };
            Some(figure::parse(cell.text, Some(mark)).ok()?.number)
        })
    };
    let guesses = rows
        .iter()
        .filter_map(|row| guess(row, DecimalMark::Point).max(guess(row, DecimalMark::Comma)));
    guesses.map(|fits| if fits { 1 } else { -1 }).sum::<i32>() > 0
}

/// Whether a cell holds discounts such as `10+5`.
pub fn is_chain(cell: Cell<'_>) -> bool {
    cell.text.split('+').all(|part| is_number(Cell { text: part.trim(), ..cell }))
}

/// Whether a column holds text, and no number.
pub fn is_prose(column: usize, rows: &[Row]) -> bool {
    let cells = || rows.iter().map(|row| row.cell(column)).filter(|cell| !cell.text.is_empty());
    cells().next().is_some() && !cells().any(|cell| is_number(cell) && cell.kind != Kind::Date)
}

/// Whether an Index only counts measured lines, 1, 2, 3, and so is no depth.
pub fn is_row_count(index: usize, quantity: Option<usize>, rows: &[Row]) -> bool {
    let rows: Vec<_> = rows.iter().filter(|row| !row.cell(index).text.is_empty()).collect();
    let counts = |(at, row): (usize, &&Row)| {
        row.cell(index).text.parse() == Ok(at + 1)
            && quantity.is_some_and(|it| is_number(row.cell(it)))
    };
    rows.len() > 2 && rows.iter().enumerate().all(counts)
}
