//! One row, with its cells sorted by role and its numbers read.

use costgraph_model::Decimal;
use smallvec::SmallVec;

use super::figure::{self, Figure, Unread};
use super::grid::{Cell, Kind, Row};
use super::header::Header;
use super::totals::is_near;
use super::{Given, Role};

/// A cell where a number belongs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Entry {
    Empty,
    /// A dash, or a word such as "included".
    Nil,
    Number(Figure),
    /// The cell in this column holds something else.
    Bad(usize),
}

impl Entry {
    #[inline]
    pub fn number(self) -> Option<Decimal> {
        if let Self::Number(figure) = self { Some(figure.number) } else { None }
    }

    pub fn is_void(self) -> bool {
        matches!(self, Self::Empty | Self::Nil)
    }
}

#[derive(Clone)]
pub struct Line<'a> {
    pub row: &'a Row,
    pub header: &'a Header,
    pub code: &'a str,
    pub name: &'a str,
    pub unit: &'a str,
    pub quantity: Entry,
    /// One for each of the header's prices.
    pub prices: SmallVec<[Entry; 4]>,
    /// One for each of the header's adjusters.
    pub adjustments: Vec<Entry>,
    /// One for each of the header's measures.
    pub measures: Vec<Entry>,
    pub amount: Entry,
    /// In an export: a figure stands in place of the formula of its rate.
    pub is_typed_over: bool,
}

impl<'a> Line<'a> {
    #[inline]
    pub fn text(&self, role: Role) -> &'a str {
        self.header.column(role).map_or("", |column| self.row.cell(column).text)
    }

    /// The sum of the prices, if there are any.
    #[inline]
    pub fn rate(&self) -> Option<Decimal> {
        self.prices.iter().filter_map(|it| it.number()).reduce(Decimal::saturating_add)
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        [self.quantity, self.amount].into_iter().chain(self.prices.iter().copied())
    }

    /// Whether the price or the quantity comes from elsewhere.
    pub fn refers(&self) -> bool {
        !self.text(Role::RateId).is_empty() || !self.text(Role::Query).is_empty()
    }

    /// The amount, unless a percentage stands in its place.
    pub fn money(&self) -> Option<Decimal> {
        self.amount.number().filter(|_| !matches!(self.amount, Entry::Number(it) if it.percent))
    }

    /// The words, such as "rate only", that stand in place of a priced line's amount.
    #[inline]
    pub fn waiver(&self) -> Option<&'a str> {
        let is_waived =
            self.amount == Entry::Nil && self.quantity.number().is_some() && self.rate().is_some();
        let is_words = |it: &&str| {
            it.contains(char::is_alphabetic)
                && figure::currency(it.trim_matches(['-', ' '])).is_none()
        };
        is_waived.then(|| self.text(Role::Amount)).filter(is_words)
    }

    pub fn has_percent(&self) -> bool {
        self.unit == "%" || self.entries().any(|it| matches!(it, Entry::Number(it) if it.percent))
    }

    /// Whether cells beyond the header hold something, and so the others may have shifted.
    pub fn spills(&self) -> bool {
        self.row.cells().any(|(column, _)| column >= self.header.columns.len())
    }

    /// Whether it has neither a quantity nor a unit.
    pub fn is_bare(&self) -> bool {
        self.quantity.is_void() && self.unit.is_empty()
    }

    /// Whether its quantity times its rate is its amount, if it has all three.
    #[inline]
    pub fn multiplies(&self) -> Option<bool> {
        let (amount, quantity) = (self.money()?, self.quantity.number()?);
        // The rate may be shown to the cent and hold more.
        let slack = quantity.abs().saturating_mul(Decimal::new(5, 3));
        let worth = self.worth()?;
        Some(is_near(amount, worth, 1) || amount.saturating_sub(worth).abs() <= slack)
    }

    pub fn is_only_text(&self) -> bool {
        let mut entries = self.entries().chain(self.measures.iter().copied());
        self.unit.is_empty() && entries.all(|it| it == Entry::Empty) && !self.refers()
    }

    /// The row's one sum of money, and its column: a total may stand under the rates.
    pub fn sum(&self) -> Option<(Decimal, usize)> {
        let amount = self.amount.number().zip(self.header.column(Role::Amount));
        let is_single = self.quantity.number().is_none_or(|it| it == Decimal::ONE);
        amount.or_else(|| {
            self.rate().filter(|_| is_single).zip(self.header.prices.first().map(|it| it.0))
        })
    }

    pub fn given(&self) -> Given {
        let mut given = Given::default();
        for column in &self.header.columns {
            if let Some(role) = column.role.filter(|_| !self.row.cell(column.index).text.is_empty())
            {
                given.add(role);
            }
        }
        given
    }

    /// Turns the parts of the amount into those of the rate.
    pub fn spread_prices(&mut self) {
        let Some(quantity) = self.quantity.number() else { return };
        for entry in &mut self.prices {
            if let Entry::Number(part) = entry {
                part.number = part.number.checked_div(quantity).unwrap_or(part.number).normalize();
            }
        }
    }

    /// Takes the name from where a label often stands: in a merged cell, or beside its figure.
    pub fn find_label(&mut self) {
        let is_words = |(_, cell): &(usize, Cell<'_>)| {
            cell.kind == Kind::Text
                && cell.text.contains(char::is_alphabetic)
                && figure::parse(cell.text, None) == Err(Unread::NoNumber)
        };
        let Some((column, cell)) = self.row.cells().find(is_words) else { return };
        let starts_with_code = |it: &(&str, &str)| {
            it.0.starts_with(|it: char| it.is_ascii_digit()) && !it.0.contains('%')
        };
        let role = self.header.columns.get(column).and_then(|it| it.role);
        match role {
            Some(Role::Id | Role::Schedule | Role::RateId | Role::RateSchedule | Role::Query) => {
                return;
            }
            Some(Role::Code)
                if !cell.text.contains(char::is_whitespace)
                    && cell.text.contains(char::is_numeric) =>
            {
                return;
            }
            Some(Role::Code) if cell.text.len() < 3 => return,
            Some(Role::Code) => self.code = "",
            _ if !self.code.is_empty() => return,
            Some(Role::Unit) => self.unit = "",
            _ => {}
        }
        let coded = cell.text.split_once(char::is_whitespace).filter(starts_with_code);
        (self.code, self.name) = coded.map_or(("", cell.text), |it| (it.0, it.1.trim_start()));
        for entry in self.prices.iter_mut().chain([&mut self.quantity, &mut self.amount]) {
            if *entry == Entry::Bad(column) {
                *entry = Entry::Empty;
            }
        }
    }
}
