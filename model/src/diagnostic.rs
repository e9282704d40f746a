//! What is wrong with an estimate, or worth a second look.

use std::fmt;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use crate::Text;

/// How much a diagnostic matters.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Severity {
    /// An amount is missing, and totals are incomplete.
    Error,
    /// Everything is priced, but perhaps not as was meant.
    Warning,
}

macro_rules! codes {
    ($($(#[$doc:meta])* $name:ident = $text:literal, $severity:ident, $help:literal;)*) => {
        /// The kind of a diagnostic. A code keeps its name in every release.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(Serialize, Deserialize, JsonSchema)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])* #[serde(rename = $text)] $name,)*
        }

        impl Code {
            /// The code as it is printed, such as `stale-amount`.
            pub fn as_str(self) -> &'static str {
                match self { $(Self::$name => $text,)* }
            }

            /// Whether it is an error or a warning.
            pub fn severity(self) -> Severity {
                match self { $(Self::$name => Severity::$severity,)* }
            }

            /// What to do about it.
            pub fn help(self) -> &'static str {
                match self { $(Self::$name => $help,)* }
            }
        }
    };
}

codes! {
    /// Amounts depend on themselves.
    Cycle = "cycle", Error,
        "Remove one link, reference or nesting on the path.";
    /// A divisor or a unit basis is zero.
    DivisionByZero = "division-by-zero", Error,
        "Give the divisor or the unit basis a value other than zero.";
    /// A formula raises a negative number to a power that is not whole.
    NegativeRoot = "negative-root", Error,
        "Make the exponent a whole number, or put the base in abs().";
    /// Quantities, or a quantity and a price, measure different things.
    UnitMismatch = "unit-mismatch", Error,
        "Measure and price the item in units of one kind.";
    /// No exchange rate leads to the estimate's currency.
    CurrencyMismatch = "currency-mismatch", Error,
        "Add an exchange rate dated on or before the valuation date.";
    /// An item is nested under two parents.
    TwoParents = "two-parents", Error,
        "Keep the item under one parent, and copy it if both need it.";
    /// Something that is referred to is not there, or cannot be read.
    MissingEntity = "missing-entity", Error,
        "Export the file again, or enter what is missing.";
    /// A number is beyond exact arithmetic.
    Overflow = "overflow", Error,
        "Look for a misplaced exponent or decimal point.";
    /// No price applies on the valuation date.
    NoValidPrice = "no-valid-price", Error,
        "Add a current price, choose another valuation date, or switch the condition on.";
    /// A formula names something that does not exist.
    UnknownName = "unknown-name", Error,
        "Correct the name, or add what it refers to.";
    /// Modifiers have no basis.
    NoModifierBasis = "no-modifier-basis", Error,
        "Say whether the modifiers work on the running total or on the base.";
    /// A spreadsheet cell gives no number.
    BadCell = "bad-cell", Error,
        "Fix the cell, and save the sheet from a spreadsheet program.";
    /// A spreadsheet's rate link leads nowhere.
    BrokenLink = "broken-link", Error,
        "Give the schedule of rates, or correct its name or the rate's code.";
    /// A spreadsheet's query gives no quantity.
    Unmeasured = "unmeasured", Error,
        "Give the model, correct the query, or enter the quantity.";
    /// A spreadsheet row may not mean what it was read as.
    DoubtfulRow = "doubtful-row", Warning,
        "Check the row against the report, and fix the sheet if it means something else.";
    /// A stored copy of a derived amount is out of date.
    StaleAmount = "stale-amount", Warning,
        "The computed amount is used. Programs that trust the stored one will show another total.";
    /// A stored quantity disagrees with the elements assigned to its item.
    StaleCount = "stale-count", Warning,
        "The stored quantity is used. Refresh it if the model is right.";
    /// Selected elements lack the quantity that is summed.
    MissingQuantity = "missing-quantity", Warning,
        "They are left out of the sum. Give them the quantity, or select them apart.";
    /// An element has two quantities of one name.
    AmbiguousQuantity = "ambiguous-quantity", Warning,
        "The last in the first set is used. Name another set as Set.Name, or fix the export.";
    /// A selector takes types as well as their occurrences.
    TypesSelected = "types-selected", Warning,
        "Start the selector with a class, such as IfcElement, to leave the types out.";
    /// A parent sums a category that none of its children has.
    EmptyCategory = "empty-category", Warning,
        "Check the category's spelling, or move the amount to a line of its own.";
    /// A markup's percentage is worked out with a percent sign, and comes to less than one.
    PercentOfPercent = "percent-of-percent", Warning,
        "A markup's rate is a percentage already: write 8 for 8%, or multiply the formula by 100.";
    /// Two categories are probably meant to be one.
    SimilarCategory = "similar-category", Warning,
        "Rename one if they are the same: categories match exactly.";
    /// A parent sums its children, and a category of them again.
    DoubleCount = "double-count", Warning,
        "Remove one of the two values, unless the category is meant to count twice.";
    /// A parent's own price stands in place of its children.
    ChildrenIgnored = "children-ignored", Warning,
        "Remove the parent's price to have it sum its children.";
    /// A value holds only under a condition.
    ConditionalValue = "conditional-value", Warning,
        "Check that the condition is switched as you mean it.";
    /// A line has no price.
    Unpriced = "unpriced", Warning,
        "Enter a rate, or link the line to one.";
    /// An item counts in two schedules.
    TwoSchedules = "two-schedules", Warning,
        "Do not add the totals of these schedules together.";
    /// Prices are dated, and the estimate is not.
    NoValuationDate = "no-valuation-date", Warning,
        "Give a valuation date. Until then every dated price applies.";
    /// Two things have one global id.
    DuplicateId = "duplicate-id", Warning,
        "Give each a global id of its own in the program that wrote the file.";
    /// Another program changed an amount that a formula, a markup or a link had given.
    Overridden = "overridden", Warning,
        "The other program's amount is used. Enter the formula again if it should stay live.";
    /// Two schedules have one number.
    DuplicateNumber = "duplicate-number", Warning,
        "Give each schedule a number of its own.";
    /// A schedule is valued on a day on which it is not valid.
    OutsideValidity = "outside-validity", Warning,
        "Choose another valuation date, or renew the schedule's validity.";
    /// An amount is no longer the one that was approved.
    ApprovedAmountMoved = "approved-amount-moved", Warning,
        "Give the approval again, or take the change back and make it a change order.";
    /// An approval is given though a part of it is not.
    ApprovedBeforeParts = "approved-before-parts", Warning,
        "It counts as pending until its parts are given.";
    /// More is committed than a budget holds.
    BudgetOverrun = "budget-overrun", Warning,
        "Raise the budget, or reduce what is ordered.";
    /// A budget would be overrun if what is pending were approved.
    BudgetAtRisk = "budget-at-risk", Warning,
        "Raise the budget or reduce the pending orders before approving them.";
    /// An order or an approved bill counts against none of several budgets.
    NoBudget = "no-budget", Warning,
        "List it in an order, and the budget among that order's schedules.";
    /// A schedule has more than one root item. Only a strict check says so.
    NoSummaryItem = "no-summary-item", Warning,
        "Add one summary item, and move the others under it.";
    /// An item is in no schedule. Only a strict check says so.
    UnscheduledItem = "unscheduled-item", Warning,
        "Move it into a schedule: other programs find items only there.";
    /// An IFC file does not declare a schedule to its project. Only a strict check says so.
    UndeclaredSchedule = "undeclared-schedule", Warning,
        "Relate it to the project by IfcRelDeclares, in the program that wrote the file.";
    /// An item's quantities differ in type or unit. Only a strict check says so.
    MixedQuantities = "mixed-quantities", Warning,
        "Give them one type and one unit: other programs add the numbers as they stand.";
    /// An occurrence has a cost, and so has its type.
    OwnCostWins = "own-cost-wins", Warning,
        "Remove the occurrence's own cost if the type's is meant to hold.";
    /// A price per unit of measure has no quantity, and counts as a lump sum.
    NoQuantity = "no-quantity", Warning,
        "Set the item's quantity, unless the price is meant to count once.";
    /// Part of a file could not be read, or says two things.
    BadRecord = "bad-record", Warning,
        "Export the file again, or fix it in a text editor.";
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// Why something has no amount. It is one pointer wide, so that results stay small.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Fault(Arc<Cause>);

#[derive(Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Cause {
    #[serde(deserialize_with = "error_code")]
    code: Code,
    cause: Text,
}

/// With the code of a warning, a line would be broken and `check` would pass.
fn error_code<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Code, D::Error> {
    let code = Code::deserialize(deserializer)?;
    if code.severity() != Severity::Error {
        let cause = format!("a fault needs the code of an error, and {code} is a warning");
        return Err(serde::de::Error::custom(cause));
    }
    Ok(code)
}

impl Fault {
    /// `cause` is a clause that can follow an item's name and a colon.
    #[doc(hidden)]
    pub fn new(code: Code, cause: impl Into<Text>) -> Self {
        Self(Arc::new(Cause { code, cause: cause.into() }))
    }

    /// A result that exact arithmetic cannot hold.
    #[cold]
    #[doc(hidden)]
    pub fn overflow() -> Self {
        Self::new(Code::Overflow, "the amount is too large for exact arithmetic")
    }

    /// The kind of fault.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// What went wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }
}

/// One finding about an estimate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Diagnostic {
    /// An error or a warning.
    pub severity: Severity,
    /// Its kind.
    pub code: Code,
    /// What is wrong, and where.
    pub message: String,
    /// What to do about it.
    pub help: String,
    /// The global ids of the items concerned. For a cycle, its members come first, in order.
    pub items: Vec<String>,
    /// The line in the file, where it is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub line: Option<u64>,
    /// How many findings that are not listed it stands for, if it only counts them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unlisted: Option<usize>,
}

impl Diagnostic {
    /// A finding with the severity and the help of its code, about no item yet.
    #[doc(hidden)]
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        let (severity, help) = (code.severity(), code.help().to_owned());
        Self {
            severity,
            code,
            message: message.into(),
            help,
            items: Vec::new(),
            line: None,
            unlisted: None,
        }
    }

    /// Stands for `count` findings that are not listed.
    #[doc(hidden)]
    pub fn summary(code: Code, count: usize) -> Self {
        let message = format!("{count} more of this kind are not listed");
        Self { unlisted: Some(count), ..Self::new(code, message) }
    }
}
