//! Typed ids, and references that are a name in text and an id once bound.

use std::borrow::Cow;
use std::fmt;
use std::hash::Hash;
use std::num::NonZeroU32;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Text;

/// A position in a [`Table`](crate::Table).
pub trait Id: Copy + Ord + Hash + fmt::Debug {
    /// The id of the entry at `index`.
    fn from_index(index: usize) -> Self;
    /// The position that this id names.
    fn index(self) -> usize;
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(NonZeroU32);

        impl Id for $name {
            #[inline]
            fn from_index(index: usize) -> Self {
                Self(NonZeroU32::MIN.saturating_add(u32::try_from(index).unwrap_or(u32::MAX)))
            }

            #[inline]
            fn index(self) -> usize {
                self.0.get() as usize - 1
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({})", stringify!($name), self.index())
            }
        }

        impl From<$name> for Ref<$name> {
            fn from(id: $name) -> Self {
                Self::Id(id)
            }
        }
    };
}

id!(
    /// A handle to an item of one open document. It survives renaming and moving.
    ItemId
);
id!(
    /// A handle to a schedule of one open document.
    ScheduleId
);
id!(
    /// A handle to a value that several items or formulas use.
    SharedValueId
);
id!(
    /// A handle to a quantity that several items or elements use.
    SharedQuantityId
);
id!(
    /// A handle to an element of the building.
    ElementId
);
id!(
    /// A handle to what live quantities ask of the elements, in one engine.
    SelectionId
);
id!(
    /// A handle to a named parameter.
    ParameterId
);

/// Something named in text, or by its handle. In JSON it is always the name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ref<I> {
    /// A code, a global id or a name, still to be looked up.
    Name(Text),
    /// The thing itself, whatever it is called later.
    Id(I),
}

impl<I: Copy> Ref<I> {
    /// The handle, if the name has been looked up.
    pub fn id(&self) -> Option<I> {
        match self {
            Self::Name(_) => None,
            Self::Id(id) => Some(*id),
        }
    }
}

impl<I> From<&str> for Ref<I> {
    fn from(name: &str) -> Self {
        Self::Name(name.into())
    }
}

impl<I> From<&String> for Ref<I> {
    fn from(name: &String) -> Self {
        name.as_str().into()
    }
}

impl<I> From<String> for Ref<I> {
    fn from(name: String) -> Self {
        Self::Name(name.into())
    }
}

impl<I: fmt::Debug> fmt::Display for Ref<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => name.fmt(f),
            Self::Id(id) => write!(f, "{id:?}"),
        }
    }
}

impl<I> Serialize for Ref<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Name(name) => name.serialize(serializer),
            Self::Id(_) => Err(serde::ser::Error::custom(
                "a handle has no meaning outside its document; use the code or the global id",
            )),
        }
    }
}

impl<'de, I> Deserialize<'de> for Ref<I> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Text::deserialize(deserializer).map(Self::Name)
    }
}

impl<I> JsonSchema for Ref<I> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Reference".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        String::json_schema(generator)
    }
}
