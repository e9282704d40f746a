//! What was made of each sheet, column and row.

use std::ops::Range;

use costgraph_model::{Decimal, Id, ItemId};

use super::column_letters;
use super::overrides::sheet_prefix;

/// How a spreadsheet was read.
#[derive(Clone, Debug, Default)]
pub struct Source {
    /// Every sheet, in the file's order. A CSV file has one.
    pub sheets: Vec<SheetUse>,
    /// The encoding of a CSV file.
    pub encoding: Option<&'static str>,
    /// The figures that the sheets work out themselves.
    pub stated: Vec<Stated>,
    pub(super) origins: Vec<Option<Origin>>,
}

impl Source {
    /// The row that an item came from. A rate from another file has none.
    pub fn origin(&self, item: ItemId) -> Option<Origin> {
        *self.origins.get(item.index())?
    }

    /// A row as `--rows` spells it.
    pub fn row_key(&self, sheet: u32, row: u32) -> String {
        let name = self.sheets.get(sheet as usize).and_then(|it| it.name.as_deref());
        format!("{}{row}", sheet_prefix(name))
    }

    /// A cell's place for a message, such as `sheet "Bill", row 7, column E`.
    pub fn place(&self, sheet: u32, row: u32, column: Option<usize>) -> String {
        place(self.sheets.get(sheet as usize).and_then(|it| it.name.as_deref()), row, column)
    }
}

pub(super) fn place(sheet: Option<&str>, row: u32, column: Option<usize>) -> String {
    let sheet = sheet.map(|name| format!("sheet {name:?}, ")).unwrap_or_default();
    let column = column.map(|it| format!(", column {}", column_letters(it))).unwrap_or_default();
    format!("{sheet}row {row}{column}")
}

/// What was made of one sheet.
#[derive(Clone, Debug, Default)]
pub struct SheetUse {
    /// Its name. A CSV file has none.
    pub name: Option<String>,
    /// Why it was left out, if it was.
    pub left_out: Option<&'static str>,
    /// Whether costgraph wrote it.
    pub is_export: bool,
    /// Its columns that hold anything.
    pub columns: Vec<ColumnUse>,
    /// The rows that hold something and became no item, in order.
    pub skipped: Vec<(u32, Skip)>,
}

/// What was made of one column.
#[derive(Clone, Debug)]
pub struct ColumnUse {
    /// Its position, from 0.
    pub index: usize,
    /// Its title.
    pub title: String,
    /// What it was read as, if it was used.
    pub role: Option<Role>,
    /// The category of a [`Role::Category`] column. Without one its prices are uncategorised.
    /// For a [`Role::Measure`] column it is the measure.
    pub category: Option<String>,
}

macro_rules! roles {
    ($($(#[$doc:meta])* $name:ident = $text:literal,)*) => {
        /// What a column holds.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Role { $($(#[$doc])* $name,)* }

        impl Role {
            /// Every role.
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// The role as `--columns` spells it.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$name => $text,)* }
            }
        }
    };
}

roles! {
    /// The level of nesting, or an outline number.
    Depth = "depth",
    /// The global id.
    Id = "id",
    /// The code.
    Code = "code",
    /// The name.
    Name = "name",
    /// The long text.
    Description = "description",
    /// The unit.
    Unit = "unit",
    /// The quantity, or in a schedule of rates the basis.
    Quantity = "quantity",
    /// The price of one unit.
    Rate = "rate",
    /// One category's part of that price.
    Category = "category",
    /// The rate in a measure other than money, such as kgCO2e.
    Measure = "measure",
    /// What is taken off the rate: a percentage, or money.
    Discount = "discount",
    /// What is added to it, as for waste.
    Surcharge = "surcharge",
    /// What it is multiplied by.
    Factor = "factor",
    /// The sheet's own quantity times rate.
    Amount = "amount",
    /// The currency of the row.
    Currency = "currency",
    /// The schedule that a rate link leads to.
    RateSchedule = "rate-schedule",
    /// The code of the linked rate.
    RateId = "rate-id",
    /// A selector of elements.
    Query = "query",
    /// The quantity to sum over them.
    Property = "property",
    /// A formula over their quantities.
    Formula = "formula",
    /// Whether the item's price is the sum of its children.
    IsSum = "is-sum",
    /// The schedule that the row stands in.
    Schedule = "schedule",
    /// What the row is, in the words of a report.
    Kind = "kind",
    /// Whether a report could price the row.
    Complete = "complete",
    /// A report's amount for each category.
    Categories = "categories",
    /// What an export works out for its own formulas.
    Working = "working",
}

/// Why a row became no item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Skip {
    /// It stands above the header.
    Title,
    /// It repeats the header or the title.
    Header,
    /// It holds only text, which joins the description of the item above.
    Note,
    /// It adds up other rows.
    Total,
    /// It carries a sum from one page to another.
    Carried,
    /// It is one of the rows of an item that takes several.
    Measurement,
    /// It says how the total is paid.
    Payment,
    /// It was asked to be left out.
    Asked,
}

impl Skip {
    /// The reason in a word or two.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Title => "title",
            Self::Header => "repeated header",
            Self::Note => "note",
            Self::Total => "total",
            Self::Carried => "carried forward",
            Self::Measurement => "part of an item",
            Self::Payment => "terms of payment",
            Self::Asked => "ignored",
        }
    }
}

/// The row that an item came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Origin {
    /// An index into [`Source::sheets`].
    pub sheet: u32,
    /// The row, from 1.
    pub row: u32,
    /// Its cells that hold something.
    pub given: Given,
}

/// The roles whose cells hold something in one row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Given(u32);

impl Given {
    /// Whether the row's cell for `role` holds something.
    pub fn has(self, role: Role) -> bool {
        self.0 >> role as u32 & 1 == 1
    }

    pub(super) fn add(&mut self, role: Role) {
        self.0 |= 1 << role as u32;
    }
}

/// A figure that a sheet works out itself. It never feeds a total.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stated {
    /// An index into [`Source::sheets`].
    pub sheet: u32,
    /// The row, from 1.
    pub row: u32,
    /// The column, from 0.
    pub column: u32,
    /// The figure.
    pub figure: Decimal,
    /// What it should equal.
    pub scope: Scope,
}

/// What a stated figure stands for. Items are given by the index of their id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scope {
    /// An item's total.
    Total(u32),
    /// A linked line's rate.
    Rate(u32),
    /// The sum of these items, without counting any twice.
    Run(Range<u32>),
}
