//! The operators of a value's formula, and all that writers need to know of each.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// How a value combines its components.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Operator {
    /// Their sum.
    Add,
    /// The first less the others.
    Subtract,
    /// Their product.
    Multiply,
    /// The first divided by each of the others.
    Divide,
    /// The remainder of that division.
    Modulo,
}

impl Operator {
    /// Its word in IFC.
    #[doc(hidden)]
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Add => "ADD",
            Self::Subtract => "SUBTRACT",
            Self::Multiply => "MULTIPLY",
            Self::Divide => "DIVIDE",
            Self::Modulo => "MODULO",
        }
    }

    /// Its sign in a spreadsheet, whose remainder is not ours: it takes the divisor's sign.
    #[doc(hidden)]
    pub fn sign(self) -> Option<&'static str> {
        match self {
            Self::Add => Some("+"),
            Self::Subtract => Some("-"),
            Self::Multiply => Some("*"),
            Self::Divide => Some("/"),
            Self::Modulo => None,
        }
    }

    /// Whether the categories of its operands pass through it.
    #[doc(hidden)]
    pub fn keeps_categories(self) -> bool {
        match self {
            Self::Add | Self::Subtract => true,
            Self::Multiply | Self::Divide | Self::Modulo => false,
        }
    }
}
