//! A building of walls, and a bill whose live lines share the walls out among them.

use costgraph::{Builder, Decimal, Document, Element, NewItem, Quantity};

use crate::shapes::Sections;
use crate::{Shape, rate};

/// What the selector of each line asks of a wall.
#[derive(Clone, Copy, Debug)]
pub enum By {
    /// The name of its type.
    Type,
    /// The value of a property.
    Property,
}

/// The volume of wall `index`.
pub fn volume(index: usize) -> Decimal {
    Decimal::from(1 + index % 37)
}

/// A wall of one of `kinds` kinds, which both its type and a property name.
pub fn wall(id: &str, index: usize, kinds: usize) -> Element {
    let kind = index % kinds;
    Element::new(id, "IfcWall")
        .unwrap()
        .with_type(&format!("type-{kind}"))
        .with_container(&format!("storey-{}", index % 50))
        .with_property("Pset_WallCommon", "Reference", format!("W{kind}").as_str())
        .with_quantity("Qto_WallBaseQuantities", "NetVolume", volume(index), "m3")
}

/// Builds the walls `wall-<i>`, and a line for each kind of them.
pub fn build(walls: usize, lines: usize, by: By) -> Document {
    let mut builder = Builder::new();
    let mut sections = Sections::new(builder.schedule("Estimate").into(), Shape::Tree, lines);
    for kind in 0..lines {
        let wall_type = Element::new(&format!("type-{kind}"), "IfcWallType").unwrap();
        builder.element(wall_type.with_name(&format!("W{kind}")));
        let selector = match by {
            By::Type => format!("IfcWall, type=W{kind}"),
            By::Property => format!("IfcWall, Pset_WallCommon.Reference=W{kind}"),
        };
        let volume = Quantity::live(&selector, Some("NetVolume"), "m3").unwrap();
        let (section, code) = (sections.next(&mut builder), format!("L{kind}"));
        builder.add(section, NewItem::new(&code, "").measurement(volume).rate(rate(kind)));
    }
    for index in 0..walls {
        builder.element(wall(&format!("wall-{index}"), index, lines));
    }
    builder.build().unwrap()
}

/// What the bill of [`build`] should come to.
pub fn total(walls: usize, lines: usize) -> Decimal {
    (0..walls).map(|index| volume(index) * rate(index % lines)).sum()
}
