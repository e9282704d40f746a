//! Formulas as people type them: `8% * total(1:3)`, `wage * 1.1`, `2 * quantity("W 1")`.
//!
//! A formula keeps its text, and beside it the steps that evaluate it on a stack. Names are kept
//! apart as targets, so that a reference survives the renaming of what it refers to.

mod lexer;
mod parser;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

use crate::{ItemId, Operator, ParameterId, Ref, Text};

/// A formula for a rate, a quantity or a parameter.
///
/// ```
/// # use costgraph_model::Formula;
/// assert!("(30 + 4.5) * wage".parse::<Formula>().is_ok());
/// assert_eq!("2 * * 3".parse::<Formula>().unwrap_err().column, 5);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Formula {
    text: Box<str>,
    /// Formulas that differ only in their names can share these.
    steps: Arc<[Step]>,
    mentions: Box<[Mention]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Mention {
    span: Range<usize>,
    target: Target,
}

/// What a name in a formula stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// An item, inside `total`, `rate`, `quantity` or `category`.
    Item(Ref<ItemId>),
    /// A parameter.
    Parameter(Ref<ParameterId>),
}

/// One step of a formula in postfix order. A `usize` in a reference indexes the targets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Pushes a number.
    Number(Decimal),
    /// Pushes a parameter's amount.
    Parameter(usize),
    /// Pushes an item's rate.
    Rate(usize),
    /// Pushes an item's quantity.
    Quantity(usize),
    /// Pushes the sum of the totals of the siblings from `first` to `last`, or of one category.
    Total {
        /// The first item.
        first: usize,
        /// The last, which is the first again for a single item.
        last: usize,
        /// The category to sum, or all.
        category: Option<Text>,
    },
    /// Changes the sign of the top number.
    Negate,
    /// Divides the top number by a hundred.
    Percent,
    /// Combines the top two numbers.
    Arithmetic(Operator),
    /// Raises the number below the top to the power of the top one.
    Power,
    /// Compares the top two numbers: 1 if the comparison holds, else 0.
    Compare(Comparison),
    /// Calls a function on this many numbers.
    Call(Function, usize),
}

impl Step {
    /// How many numbers it takes off the stack.
    #[inline]
    pub fn arity(&self) -> usize {
        match self {
            Self::Number(_)
            | Self::Parameter(_)
            | Self::Rate(_)
            | Self::Quantity(_)
            | Self::Total { .. } => 0,
            Self::Negate | Self::Percent => 1,
            Self::Arithmetic(_) | Self::Power | Self::Compare(_) => 2,
            Self::Call(_, count) => *count,
        }
    }
}

/// A test between two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `=`
    Equal,
    /// `<>` or `!=`
    Unequal,
    /// `>=`
    AtLeast,
    /// `>`
    Greater,
}

/// A function of numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// The least of its arguments.
    Min,
    /// The greatest.
    Max,
    /// `round(x)` or `round(x, places)`, half away from zero.
    Round,
    /// The number without its sign.
    Abs,
    /// `if(test, then, otherwise)`. A fault in the branch not taken does not matter.
    If,
}

/// Where and why a formula cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause} (at column {column} of {formula:?})")]
#[non_exhaustive]
pub struct SyntaxError {
    /// The text given.
    pub formula: String,
    /// The place in it, in characters from 1.
    pub column: usize,
    /// What is wrong there.
    pub cause: String,
}

impl Formula {
    /// The steps, in postfix order.
    #[doc(hidden)]
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Swaps the steps for a copy among `known`, or else adds them there.
    pub(crate) fn share_steps(&mut self, known: &mut FxHashSet<Arc<[Step]>>) {
        match known.get(&self.steps) {
            Some(steps) => self.steps = steps.clone(),
            None => _ = known.insert(self.steps.clone()),
        }
    }

    /// What each name stands for, in the order of the text.
    #[doc(hidden)]
    pub fn targets(&self) -> impl Iterator<Item = &Target> {
        self.mentions.iter().map(|mention| &mention.target)
    }

    /// The target that a step refers to.
    #[doc(hidden)]
    pub fn target(&self, index: usize) -> Option<&Target> {
        Some(&self.mentions.get(index)?.target)
    }

    /// The targets, to point them elsewhere.
    #[doc(hidden)]
    pub fn targets_mut(&mut self) -> impl Iterator<Item = &mut Target> {
        self.mentions.iter_mut().map(|mention| &mut mention.target)
    }

    /// The formula with the category `from` called `to`, if it sums that category.
    #[doc(hidden)]
    pub fn with_category_renamed(&self, from: &str, to: &str) -> Option<Self> {
        let sums_it =
            |step: &Step| matches!(step, Step::Total { category: Some(name), .. } if *name == from);
        self.steps.iter().any(sums_it).then_some(())?;
        let (_, categories) = parser::parse(&self.text).ok()?;
        let spans = categories.iter().filter(|(name, _)| *name == from);
        let (mut text, mut written) = (String::new(), 0);
        for (_, span) in spans {
            text.extend([&self.text[written..span.start], &quote_item(to)]);
            written = span.end;
        }
        let mut renamed: Self = (text + &self.text[written..]).parse().ok()?;
        renamed.targets_mut().zip(self.targets()).for_each(|(new, old)| *new = old.clone());
        Some(renamed)
    }
}

/// Whether `name` can stand in a formula as a parameter.
pub fn is_parameter_name(name: &str) -> bool {
    name.starts_with(lexer::starts_word) && name.chars().all(lexer::continues_word)
}

/// An item's code or id as a formula writes it: bare if it can be, else in quotes.
pub fn quote_item(name: &str) -> Cow<'_, str> {
    if !name.is_empty() && name.chars().all(lexer::continues_code) {
        return name.into();
    }
    format!("\"{}\"", name.replace('"', "\"\"")).into()
}

impl FromStr for Formula {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        parser::parse(text).map(|(formula, _)| formula)
    }
}

/// The text as typed. Pass a bound formula through [`Estimate::named`](crate::Estimate::named)
/// first, to see today's names.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut written = 0;
        for Mention { span, target } in &self.mentions {
            f.write_str(&self.text[written..span.start])?;
            match target {
                Target::Item(Ref::Name(name)) => f.write_str(&quote_item(name))?,
                Target::Parameter(Ref::Name(name)) => f.write_str(name)?,
                _ => f.write_str(&self.text[span.clone()])?,
            }
            written = span.end;
        }
        f.write_str(&self.text[written..])
    }
}

impl TryFrom<String> for Formula {
    type Error = SyntaxError;

    fn try_from(text: String) -> Result<Self, SyntaxError> {
        text.parse()
    }
}

impl From<Formula> for String {
    fn from(formula: Formula) -> Self {
        formula.to_string()
    }
}

impl JsonSchema for Formula {
    fn schema_name() -> Cow<'static, str> {
        "Formula".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "string", "examples": ["(30 + 4.5) * wage", "8% * total(1:3)"]})
    }
}
