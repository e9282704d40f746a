//! What an exported sheet says beyond its cells, as JSON in a column of its own.
//!
//! Files keep these for ever: add fields, and never change the meaning of one.

use costgraph_model::{Basis, Decimal, Markup, Rounding, ScheduleKind, Text, Value, is_default};
use serde::{Deserialize, Serialize};

/// The title of the column. The [`Stamp`] follows it in brackets.
pub const TITLE: &str = "costgraph";
/// Starts the title of a category's part of the rate.
pub const PART: &str = "Rate: ";
/// The title of the part that has no category.
pub const REST: &str = "Other rate";
/// Starts the title of a category's part of the amount.
pub const SHARE: &str = "Amount: ";
/// The title of a copy of each derived rate, which shows whether the rate was typed over.
pub const DERIVED: &str = "Derived rate";
pub const NOTE: &str = "Note";
pub const SUMMARY: &str = "Summary";
/// Stands in place of a figure that cannot be worked out.
pub const BROKEN: &str = "broken";
/// Starts the id of a row that repeats the total of something which stands elsewhere.
pub const REPEAT: &str = "total-of:";

/// The titles of a measure's rate, of its amount, and of the copy of each derived rate.
pub fn measure_titles(measure: &str) -> [String; 3] {
    [
        format!("{measure} per unit"),
        format!("Total {measure}"),
        format!("Derived {measure} per unit"),
    ]
}

/// What holds for a whole sheet.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Stamp {
    #[serde(skip_serializing_if = "is_default")]
    pub id: Option<Text>,
    #[serde(skip_serializing_if = "is_default")]
    pub code: Option<Text>,
    pub name: Text,
    pub kind: ScheduleKind,
    /// The id of the schedule that this one is part of.
    #[serde(skip_serializing_if = "is_default")]
    pub parent: Option<Text>,
    #[serde(skip_serializing_if = "is_default")]
    pub currency: Option<Text>,
    #[serde(skip_serializing_if = "is_default")]
    pub rounding: Rounding,
    /// The measures other than money that have columns.
    #[serde(skip_serializing_if = "is_default")]
    pub measures: Vec<Text>,
    /// The total leaves out something that no row shows.
    #[serde(skip_serializing_if = "is_default")]
    pub incomplete: bool,
}

/// What holds for one row.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Tag {
    #[serde(skip_serializing_if = "is_default")]
    pub row: RowKind,
    #[serde(skip_serializing_if = "is_default")]
    pub rounding: Option<Rounding>,
    #[serde(skip_serializing_if = "is_default")]
    pub markup: Option<Markup>,
    /// A markup's percentage, where its row has to show the amount instead.
    #[serde(skip_serializing_if = "is_default")]
    pub percent: Option<Decimal>,
    /// The category that a percentage counts in.
    #[serde(skip_serializing_if = "is_default")]
    pub category: Option<Text>,
    /// How a built-up rate is worked out, if it is more than the sum of the rows under it.
    #[serde(skip_serializing_if = "is_default")]
    pub values: Vec<Value>,
    /// The measures whose rates are not for the row's unit, and what each is for.
    #[serde(skip_serializing_if = "is_default")]
    pub bases: Vec<(Text, Option<Basis>)>,
    /// Why the row has no amount.
    #[serde(skip_serializing_if = "is_default")]
    pub broken: Option<Text>,
    /// Its quantity or its rate is a formula over other rows.
    #[serde(skip_serializing_if = "is_default")]
    pub formula: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RowKind {
    #[default]
    Item,
    /// Its rate is the sum of the rows under it.
    BuiltUp,
    /// It has a price of its own, whatever stands under it.
    OwnPrice,
    /// The total of the sheet.
    Total,
    /// The total of a schedule that is part of this one, and has a sheet of its own.
    Part,
}

/// Whether two figures could be one, after either has been a spreadsheet's float.
pub fn is_same(one: Decimal, other: Decimal) -> bool {
    let relative = one.abs().max(other.abs()).saturating_mul(Decimal::new(1, 14));
    let slack = relative.saturating_add(Decimal::new(1, 10));
    one.checked_sub(other).is_some_and(|gap| gap.abs() <= slack)
}
