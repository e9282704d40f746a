//! IFC's classes of products, types, processes and resources, and how they descend from each other.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::nearest;

/// The release of IFC whose tree of classes holds. A rebar is a building element only in IFC2X3.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE")]
pub enum Edition {
    /// IFC2X3 and older.
    Ifc2x3,
    /// IFC4 to IFC4X2.
    Ifc4,
    /// IFC4X3.
    #[default]
    Ifc4x3,
}

/// A class such as `IfcWall`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Class(u16);

/// A name that is no class of products, types, processes or resources in any release of IFC.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name:?} is not a class of IFC elements{}", .nearest.map(|it| format!("; did you mean {it}?")).unwrap_or_default())]
pub struct UnknownClass {
    name: String,
    nearest: Option<&'static str>,
}

struct Row {
    name: &'static str,
    /// By edition: the parent's name and then the class's own attributes.
    cells: [&'static str; 3],
}

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let lines = include_str!("classes.tsv").lines().filter(|line| !line.starts_with('#'));
    lines.map(Row::parse).collect()
});

static PARENTS: LazyLock<Vec<[Option<Class>; 3]>> = LazyLock::new(|| {
    ROWS.iter().map(|row| row.cells.map(|cell| Class::named(cell.split(' ').next()?))).collect()
});

static LANDMARKS: LazyLock<[Option<Class>; 6]> = LazyLock::new(|| {
    [
        "IfcProduct",
        "IfcTypeObject",
        "IfcTypeProduct",
        "IfcSpatialElement",
        "IfcSpatialStructureElement",
        "IfcElement",
    ]
    .map(Class::named)
});

impl Row {
    /// An edition without the class borrows it from a neighbour, as release candidates mix them.
    fn parse(line: &'static str) -> Self {
        let mut parts = line.split('\t');
        let name = parts.next().unwrap_or_default();
        let mut cells: [&str; 3] = std::array::from_fn(|_| parts.next().unwrap_or("-"));
        for (to, from) in [(1, 0), (2, 1), (1, 2), (0, 1)] {
            if matches!(cells[to], "-" | "=") {
                cells[to] = cells[from];
            }
        }
        Self { name, cells }
    }
}

fn compare_upper(left: &str, right: &str) -> Ordering {
    let upper = |byte: u8| byte.to_ascii_uppercase();
    left.bytes().map(upper).cmp(right.bytes().map(upper))
}

impl Class {
    /// The class of this name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let index = ROWS.binary_search_by(|row| compare_upper(row.name, name)).ok()?;
        u16::try_from(index).ok().map(Self)
    }

    /// Its name as the standard spells it.
    pub fn name(self) -> &'static str {
        ROWS[usize::from(self.0)].name
    }

    /// The class itself, then its parent, and so on.
    pub(super) fn lineage(self, edition: Edition) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), move |it| PARENTS[usize::from(it.0)][edition as usize])
    }

    /// Whether it is `ancestor`, or descends from it.
    pub(crate) fn is_a(self, ancestor: Self, edition: Edition) -> bool {
        self.lineage(edition).any(|class| class == ancestor)
    }

    /// The same class under the name that IFC4X3 gave it, or took from it.
    pub fn synonym(self) -> Option<Self> {
        Self::named(match self.name() {
            "IfcBuildingElement" => "IfcBuiltElement",
            "IfcBuiltElement" => "IfcBuildingElement",
            "IfcBuildingElementType" => "IfcBuiltElementType",
            "IfcBuiltElementType" => "IfcBuildingElementType",
            _ => return None,
        })
    }

    fn is_under(self, landmarks: &[usize]) -> bool {
        let is_landmark = |class| landmarks.iter().any(|&at| LANDMARKS[at] == Some(class));
        self.lineage(Edition::Ifc4x3).any(is_landmark)
    }

    /// Whether it is a thing or a place in the building.
    pub(crate) fn is_product(self) -> bool {
        self.is_under(&[0])
    }

    /// Whether it describes its occurrences, and is not itself built.
    pub fn is_type(self) -> bool {
        self.is_under(&[1])
    }

    /// Whether it is a product or the type of one.
    pub(crate) fn is_product_or_its_type(self) -> bool {
        self.is_under(&[0, 2])
    }

    /// Whether it is a site, a building, a storey, a space or the like.
    pub(crate) fn is_place(self) -> bool {
        self.is_under(&[3, 4])
    }

    /// Whether it is something to build: not a place, an opening or an annotation.
    pub fn is_built(self) -> bool {
        let is_void =
            |it: Self| matches!(it.name(), "IfcFeatureElementSubtraction" | "IfcVirtualElement");
        self.is_under(&[5]) && !self.lineage(Edition::Ifc4x3).any(is_void)
    }

    /// The attributes of its records, in order. Those that hold no plain value have no name.
    pub fn attributes(self, edition: Edition) -> Vec<Option<&'static str>> {
        let lineage: Vec<_> = self.lineage(edition).collect();
        let cells = lineage.iter().rev().map(|it| ROWS[usize::from(it.0)].cells[edition as usize]);
        cells.flat_map(|cell| cell.split(' ').skip(1)).map(|it| (it != "_").then_some(it)).collect()
    }

    /// The name of every plain attribute that some class has.
    pub(crate) fn all_attributes() -> impl Iterator<Item = &'static str> {
        let cells = ROWS.iter().flat_map(|row| row.cells);
        cells.flat_map(|cell| cell.split(' ').skip(1)).filter(|&name| name != "_")
    }
}

impl FromStr for Class {
    type Err = UnknownClass;

    fn from_str(name: &str) -> Result<Self, UnknownClass> {
        Self::named(name).ok_or_else(|| {
            let closest = |name: &str| nearest(name, ROWS.iter().map(|row| row.name));
            let nearest = closest(name).or_else(|| closest(&format!("Ifc{name}")));
            UnknownClass { name: name.to_owned(), nearest }
        })
    }
}

impl fmt::Debug for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class(name: &str) -> Class {
        name.parse().unwrap()
    }

    #[test]
    fn every_class_descends_from_the_root_in_every_edition() {
        for row in ROWS.iter() {
            for edition in [Edition::Ifc2x3, Edition::Ifc4, Edition::Ifc4x3] {
                let top = class(row.name).lineage(edition).take(20).last();
                assert_eq!(top, Some(class("IfcRoot")), "{} in {edition:?}", row.name);
            }
        }
    }

    #[test]
    fn the_tree_is_the_editions_own() {
        let (bar, built) = (class("IFCREINFORCINGBAR"), class("IfcBuildingElement"));
        assert!(bar.is_a(built, Edition::Ifc2x3));
        assert!(!bar.is_a(built, Edition::Ifc4));
        assert_eq!(class("IfcWall").attributes(Edition::Ifc2x3).len(), 8);
        assert_eq!(class("IfcWall").attributes(Edition::Ifc4)[8], Some("PredefinedType"));
    }
}
