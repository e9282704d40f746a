//! Finds the row of titles, and what each column holds.

mod claims;

use costgraph_model::Text;

use super::adjusters::{Adjuster, Claim, MOST_ADJUSTERS};
use super::figure;
use super::grid::{Cell, Row, column_index, column_letters};
use super::measures::MeasureColumn;
use super::source::place;
use super::titles::{could_be_titles, fold_title, is_number, stack, titles};
use super::words::{self, fold};
use super::{ColumnUse, Role};
use crate::ReadError;
use crate::sheet::tags::Stamp;

/// Who laid the sheet out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Layout {
    #[default]
    Ordinary,
    /// `ifc5d` or Bonsai: every row with a depth is an item.
    Ifc5d,
    /// `costgraph report --format csv`.
    Report,
    /// `costgraph convert`: a column of tags says what the cells cannot.
    Export,
}

#[derive(Clone, Debug, Default)]
pub struct Header {
    /// The first row of the titles.
    pub first_row: u32,
    /// The last row of the titles, or 0 if the sheet has none.
    pub row: u32,
    pub layout: Layout,
    /// Every column up to the last title.
    pub columns: Vec<ColumnUse>,
    /// The columns that add up to the rate, each with its category.
    pub prices: Vec<(usize, Option<Text>)>,
    /// Those columns add up to the amount instead.
    pub has_split_amounts: bool,
    /// The columns of rates in measures other than money.
    pub measures: Vec<MeasureColumn>,
    /// The columns that change the rate, from the left.
    pub adjusters: Vec<Adjuster>,
    /// The currency that the titles name.
    pub currency: Option<&'static str>,
    /// The rows down to the titles, which a printed bill repeats on each page.
    pub top: Vec<Row>,
    /// What an export says of its schedule.
    pub stamp: Option<Stamp>,
    /// How much this looks like a header.
    pub score: usize,
    at: [Option<usize>; Role::ALL.len()],
    folded: Vec<String>,
    /// Columns that are known, used or not.
    taken: Vec<bool>,
    /// Two columns with the same claim to one role.
    rivals: Option<(Role, usize, usize)>,
}

/// One entry of `--columns`. Without a role, the column is ignored.
struct Wish<'a> {
    role: Option<Role>,
    category: Option<&'a str>,
    column: &'a str,
}

impl Header {
    /// The best header among `rows`.
    pub fn find(
        rows: &[Row],
        sheet: Option<&str>,
        columns: &[(String, String)],
    ) -> Result<Option<Self>, ReadError> {
        let wishes = columns.iter().map(wish).collect::<Result<Vec<_>, _>>()?;
        let mut best = None::<(Self, usize)>;
        for (index, row) in rows.iter().enumerate().filter(|(_, row)| could_be_titles(row)) {
            let below = rows.get(index + 1).filter(|it| it.number == row.number + 1);
            let stacked =
                below.filter(|it| it.cells().count() > 1 && !it.cells().any(|it| is_number(it.1)));
            let both = stacked.map(|below| (stack(row, below), index + 1));
            for (titles, last) in [(titles(row), index)].into_iter().chain(both) {
                let header = Self::of(titles, &wishes, &rows[last + 1..]);
                let to_beat = best.as_ref().map_or(0, |(best, _)| best.score);
                let is_second_row = |it: &Self| last > index && it.titles_figures(&rows[last]);
                let better =
                    header.filter(|it| it.score + usize::from(is_second_row(it)) > to_beat);
                best = better.map(|it| (Self { first_row: row.number, ..it }, last)).or(best);
            }
        }
        let Some((mut header, last)) = best else {
            let width = rows.iter().map(Row::width).max().unwrap_or(0);
            return Ok(Self::of(vec![String::new(); width], &wishes, rows));
        };
        if header.layout == Layout::Ordinary {
            header.claim_by_arithmetic(&rows[last + 1..]);
        }
        (header.row, header.top) = (rows[last].number, rows[..=last].to_vec());
        let Some((role, one, other)) = header.rivals else { return Ok(Some(header)) };
        let (role, [one, other]) = (role.as_str(), [one, other].map(column_letters));
        let place = place(sheet, header.row, None);
        Err(ReadError::new(format!("{place}: columns {one} and {other} could both be the {role}"))
            .with_hint(format!("Choose one with --columns {role}={one} or {role}={other}.")))
    }

    #[inline]
    pub fn column(&self, role: Role) -> Option<usize> {
        self.at[role as usize]
    }

    pub fn has(&self, role: Role) -> bool {
        self.column(role).is_some()
    }

    /// Whether the sheet has prices and nothing to multiply them by.
    pub fn is_price_list(&self) -> bool {
        let has_amounts = self.has(Role::Amount) && self.layout != Layout::Ifc5d;
        let per_unit = self.has(Role::Unit) && !self.prices.is_empty();
        per_unit && !(self.has(Role::Quantity) || self.has(Role::Query) || has_amounts)
    }

    /// Whether `row` says again what the titles say.
    pub fn is_repeated_by(&self, row: &Row) -> bool {
        let repeats = |&(column, cell): &(usize, Cell<'_>)| {
            self.folded.get(column).is_some_and(|title| *title == fold_title(cell.text))
        };
        self.top.iter().any(|top| top.reads_as(row)) || row.cells().filter(repeats).count() > 2
    }

    /// A column of `row` that has the title of another one which is used.
    pub fn moved_in(&self, row: &Row) -> Option<usize> {
        let is_moved = |&(column, cell): &(usize, Cell<'_>)| {
            let title = fold_title(cell.text);
            let mut used = self.columns.iter().filter(|it| it.role.is_some() && !title.is_empty());
            self.folded.get(column) != Some(&title) && used.any(|it| self.folded[it.index] == title)
        };
        let is_same = self.top.iter().any(|top| top.reads_as(row));
        row.cells().find(is_moved).filter(|_| !is_same).map(|it| it.0)
    }

    /// Whether `row` has no name, and words where figures belong.
    fn titles_figures(&self, row: &Row) -> bool {
        let is_filled = |column: usize| !row.cell(column).text.is_empty();
        let mut figures = self.prices.iter().map(|it| it.0).chain(self.column(Role::Amount));
        !self.column(Role::Name).is_some_and(is_filled) && figures.any(is_filled)
    }

    fn of(titles: Vec<String>, wishes: &[Wish<'_>], below: &[Row]) -> Option<Self> {
        let mut header = Self::untitled(titles);
        wishes.iter().try_for_each(|wish| header.grant(wish))?;
        header.claim_by_layout(below);
        for &(role, list) in words::TITLES {
            if role != Role::Depth || !header.has_storeys(below) {
                header.claim_title(role, list);
            }
        }
        if header.layout == Layout::Ifc5d {
            header.claim_categories(below, |_| true);
        }
        if header.layout == Layout::Ordinary {
            header.claim_adjusters(below);
        }
        header.claim_first_words();
        if header.prices.is_empty() {
            header.claim_categories(below, |title| {
                words::mentions(words::CATEGORIES, title) && !words::mentions("total|amount", title)
            });
        }
        let has = |role| header.has(role);
        let has_figures =
            [Role::Quantity, Role::Amount, Role::RateId, Role::Query].into_iter().any(has);
        let has_figures =
            has_figures || !header.prices.is_empty() || header.layout == Layout::Ifc5d;
        ((has(Role::Name) || has(Role::Code)) && has_figures).then_some(header)
    }

    fn untitled(titles: Vec<String>) -> Self {
        let folded: Vec<_> = titles.iter().map(|title| fold_title(title)).collect();
        let column = |(index, title)| ColumnUse { index, title, role: None, category: None };
        let columns = titles.into_iter().enumerate().map(column).collect();
        Self { taken: vec![false; folded.len()], folded, columns, ..Self::default() }
    }

    /// `None` if the row has no such column.
    fn grant(&mut self, wish: &Wish<'_>) -> Option<()> {
        let exact = self.columns.iter().position(|it| it.title == wish.column);
        let wanted = fold_title(wish.column);
        let by_title =
            exact.or_else(|| self.folded.iter().position(|it| !it.is_empty() && *it == wanted));
        let column = by_title.or(column_index(wish.column)).filter(|&it| it < self.taken.len())?;
        let is_titled = |it: &ColumnUse| !it.title.is_empty();
        let is_figure = matches!(wish.role, Some(Role::Quantity | Role::Rate | Role::Amount));
        if is_figure && !is_titled(&self.columns[column]) && self.columns.iter().any(is_titled) {
            return None;
        }
        self.assign(column, wish.role, wish.category);
        if let Some(role @ (Role::Discount | Role::Surcharge | Role::Factor)) = wish.role
            && self.adjusters.len() < MOST_ADJUSTERS
        {
            self.adjusters.push(Adjuster::new(column, role, Claim::Asked));
        }
        self.score += usize::from(by_title.is_some()) * Role::ALL.len();
        Some(())
    }

    fn assign(&mut self, column: usize, role: Option<Role>, category: Option<&str>) {
        self.taken[column] = true;
        let Some(role) = role else { return };
        let used = &mut self.columns[column];
        (used.role, used.category) = (Some(role), category.map(str::to_owned));
        self.at[role as usize].get_or_insert(column);
        self.score += 1;
        if role == Role::Measure {
            let name = used.category.get_or_insert_with(|| used.title.clone()).as_str().into();
            self.measures.push(MeasureColumn { name, column, derived: None });
        }
        if matches!(role, Role::Rate | Role::Category) {
            self.prices.push((column, category.map(Text::from)));
        }
        if matches!(role, Role::Rate | Role::Category | Role::Amount) {
            let mut words =
                used.title.split(|it: char| it.is_whitespace() || "()[]/,".contains(it));
            self.currency = self.currency.or(words.find_map(figure::currency));
        }
    }
}

fn wish((key, column): &(String, String)) -> Result<Wish<'_>, ReadError> {
    let (name, category) =
        key.split_once(':').map_or((key.as_str(), None), |it| (it.0, Some(it.1)));
    let named = Role::ALL.iter().copied().find(|role| role.as_str().eq_ignore_ascii_case(name));
    let titled =
        || words::TITLES.iter().find(|(_, list)| words::is(list, &fold(name))).map(|it| it.0);
    match named.or_else(titled) {
        None if name != "ignore" => {
            let roles: Vec<_> = Role::ALL.iter().map(|role| role.as_str()).collect();
            Err(ReadError::new(format!("a column cannot be read as {key:?}")).with_hint(format!(
                "Use category:NAME, measure:NAME, ignore, or one of {}.",
                roles.join(", ")
            )))
        }
        role => Ok(Wish { role, category, column }),
    }
}
