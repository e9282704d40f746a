//! Selects elements, in the filter syntax of IfcOpenShell.

mod index;
mod matching;
mod parser;
mod regex;

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use rust_decimal::Decimal;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};

pub use self::index::SelectorIndex;
use self::regex::Regex;
use super::Class;
use crate::Text;
use crate::formula::SyntaxError;

/// A choice of elements, such as `IfcWall, location="Level 1" + IfcSlab`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(try_from = "Text", into = "Text")]
pub struct Selector {
    text: Text,
    /// An element is selected if one of these lists leaves it in.
    lists: Arc<[Vec<Facet>]>,
}

/// One step of a list. It adds elements to those chosen so far, or takes some away.
enum Facet {
    /// A class, and its other name if it has two.
    Class {
        class: Class,
        synonym: Option<Class>,
        excludes: bool,
    },
    Id {
        id: Text,
        excludes: bool,
    },
    Filter(Subject, Test),
}

/// What a filter looks at.
#[derive(Clone)]
enum Subject {
    Attribute(Text),
    Type,
    Material,
    Classification,
    Location,
    Group,
    Parent,
    Property { set: Pattern, name: Pattern },
}

#[derive(Clone)]
enum Pattern {
    Text(Text),
    Regex(Arc<Regex>),
}

struct Test {
    negated: bool,
    comparison: Comparison,
    operand: Operand,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Comparison {
    Equal,
    Contains,
    Above,
    AtLeast,
    Below,
    AtMost,
}

enum Operand {
    Null,
    Flag(bool),
    /// With its value, if it reads as a number.
    Pattern(Pattern, Option<Decimal>),
}

impl Selector {
    /// The text that it was read from.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// `text` as a value that a selector matches to the letter.
    pub fn quote(text: &str) -> String {
        format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
    }
}

impl FromStr for Selector {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        Ok(Self { lists: parser::parse(text)?.into(), text: text.into() })
    }
}

impl TryFrom<Text> for Selector {
    type Error = SyntaxError;

    fn try_from(text: Text) -> Result<Self, SyntaxError> {
        text.parse()
    }
}

impl From<Selector> for Text {
    fn from(selector: Selector) -> Self {
        selector.text
    }
}

impl PartialEq for Selector {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Selector {}

impl Hash for Selector {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

impl fmt::Debug for Selector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

impl JsonSchema for Selector {
    fn schema_name() -> Cow<'static, str> {
        "Selector".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "string", "description": "Elements, in IfcOpenShell's filter syntax."})
    }
}
