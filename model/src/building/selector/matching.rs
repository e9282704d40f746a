//! Decides whether a selector takes an element, from that element and its ancestors alone.

use rust_decimal::Decimal;
use smallvec::SmallVec;

use super::{Comparison, Facet, Operand, Pattern, Selector, Subject, Test};
use crate::building::{Class, Edition, Element, Property, Survey};
use crate::{ElementId, Text, number};

/// A value that a filter finds on an element.
#[derive(Clone, Copy)]
pub(super) enum Found<'a> {
    Flag(bool),
    Number(Decimal),
    Text(&'a str),
    List(&'a [Text]),
}

impl<'a> From<&'a Property> for Found<'a> {
    fn from(property: &'a Property) -> Self {
        match property {
            Property::Flag(flag) => Self::Flag(*flag),
            Property::Text(text) => Self::Text(text),
            Property::List(list) => Self::List(list),
            Property::Number { number, .. } => Self::Number(*number),
        }
    }
}

impl Selector {
    /// Whether it might take an element of this class, or look at one on behalf of another.
    pub(crate) fn may_need(&self, own: Class, edition: Edition) -> bool {
        let starts_from_all =
            |list: &Vec<Facet>| !matches!(list.first(), Some(Facet::Class { excludes: false, .. }));
        self.lists.iter().any(starts_from_all)
            || self.lists.iter().flatten().any(|facet| match facet {
                Facet::Class { class, synonym, excludes } => {
                    !excludes && synonym.iter().chain([class]).any(|it| own.is_a(*it, edition))
                }
                Facet::Id { excludes, .. } => !excludes,
                Facet::Filter(subject, _) => {
                    matches!(subject, Subject::Location | Subject::Group | Subject::Parent)
                }
            })
    }
}

impl<'a> Survey<'a> {
    /// The elements that `selector` takes, in order.
    pub fn select(self, selector: &Selector) -> impl Iterator<Item = (ElementId, &'a Element)> {
        self.elements.iter().filter(move |(_, element)| self.selects(selector, element))
    }

    /// Whether `selector` takes `element`.
    pub fn selects(self, selector: &Selector, element: &'a Element) -> bool {
        selector.lists.iter().any(|list| self.is_left_in(list, element))
    }

    fn is_left_in(self, list: &[Facet], element: &'a Element) -> bool {
        let own = element.traits.class;
        let is_a = |class| own.is_a(class, self.elements.edition);
        // A list that starts by taking away starts from all products and their types.
        let mut chosen = None;
        for facet in list {
            let so_far = || chosen.unwrap_or_else(|| own.is_product_or_its_type());
            let (is_named, excludes) = match facet {
                Facet::Class { class, synonym, excludes } => {
                    (is_a(*class) || synonym.is_some_and(is_a), *excludes)
                }
                Facet::Id { id, excludes } => (element.id == *id, *excludes),
                Facet::Filter(subject, test) => {
                    (so_far() && !self.passes(element, subject, test), true)
                }
            };
            chosen = Some(if excludes {
                !is_named && so_far()
            } else {
                is_named || chosen == Some(true)
            });
        }
        chosen == Some(true)
    }

    /// Whether one of the values fits, or for a negated test none.
    fn passes(self, element: &'a Element, subject: &Subject, test: &Test) -> bool {
        let fits = match (&test.operand, subject) {
            (Operand::Null, Subject::Parent) => self.ancestors(element).is_empty(),
            (Operand::Null, _) => !self.any_value(element, subject, &mut |_| true),
            _ => self.any_value(element, subject, &mut |value| test.fits(value)),
        };
        fits != test.negated
    }

    /// Shows `fits` each value that a filter finds on an element, until it accepts one.
    pub(super) fn any_value(
        self,
        element: &'a Element,
        subject: &Subject,
        fits: &mut dyn FnMut(Found<'a>) -> bool,
    ) -> bool {
        let traits = &*element.traits;
        match subject {
            Subject::Attribute(name) => self.attribute(element, name).is_some_and(fits),
            Subject::Type if traits.class.is_type() => self.names([&element.id]).any(fits),
            Subject::Type => self.names(&traits.of_type).any(fits),
            Subject::Location => self.names(self.places(element)).any(fits),
            Subject::Group => self.names(&traits.groups).any(fits),
            Subject::Parent => {
                self.names([&element.id].into_iter().chain(self.ancestors(element))).any(fits)
            }
            Subject::Material => {
                let names = self
                    .materials(element)
                    .iter()
                    .flat_map(|it| [Some(&it.name), it.category.as_ref()]);
                names.flatten().any(|name| fits(Found::Text(name)))
            }
            Subject::Classification => {
                let names = self.classifications(element).flat_map(|it| [&it.code, &it.name]);
                names.flatten().any(|name| fits(Found::Text(name)))
            }
            Subject::Property { set, name } => self.properties(element, set, name).any(fits),
        }
    }

    /// Each id, and the name of the element that has it.
    fn names(self, ids: impl IntoIterator<Item = &'a Text>) -> impl Iterator<Item = Found<'a>> {
        ids.into_iter().flat_map(move |id| [id.as_str(), self.name_of(id)]).map(Found::Text)
    }

    fn attribute(self, element: &'a Element, name: &str) -> Option<Found<'a>> {
        match name {
            "GlobalId" => Some(element.id()),
            "Name" => element.name(),
            "Tag" => element.tag.as_deref(),
            "PredefinedType" => self.predefined_type(element),
            _ => return own_attribute(element, name).map(Found::from),
        }
        .map(Found::Text)
    }

    /// The type's predefined type if it has one, else the element's. Either may be user-defined.
    fn predefined_type(self, element: &'a Element) -> Option<&'a str> {
        let text = |element, name| match own_attribute(element, name)? {
            Property::Text(text) => Some(text.as_str()),
            _ => None,
        };
        let of = |it| {
            let user_defined = || {
                ["ElementType", "ProcessType", "ObjectType"].iter().find_map(|name| text(it, name))
            };
            text(it, "PredefinedType").filter(|&word| word != "USERDEFINED").or_else(user_defined)
        };
        let inherited = self.type_of(element).and_then(of);
        inherited.filter(|word| !["", "NOTDEFINED"].contains(word)).or_else(|| of(element))
    }

    /// The properties and quantities that fit, less those of the type that the element overrides.
    fn properties(
        self,
        element: &'a Element,
        set: &Pattern,
        name: &Pattern,
    ) -> impl Iterator<Item = Found<'a>> {
        let mut found = SmallVec::<[(&str, &str, Found<'a>); 2]>::new();
        for holder in self.with_type(element) {
            let sets = holder.traits.property_sets.iter().filter(|it| set.fits(&it.name));
            let properties = sets.flat_map(|it| {
                it.properties
                    .iter()
                    .map(|(name, value)| (it.name.as_str(), name.as_str(), value.into()))
            });
            let quantities = holder.quantities.iter().rev().filter(|it| set.fits(it.set()));
            let quantities = quantities
                .filter_map(|it| Some((it.set(), it.name(), Found::Number(self.resolve(it)?.0))));
            for entry in properties.chain(quantities).filter(|entry| name.fits(entry.1)) {
                if found.iter().all(|it| (it.0, it.1) != (entry.0, entry.1)) {
                    found.push(entry);
                }
            }
        }
        found.into_iter().map(|entry| entry.2)
    }
}

fn own_attribute<'a>(element: &'a Element, name: &str) -> Option<&'a Property> {
    element.traits.attributes.iter().find(|it| it.0 == name).map(|it| &it.1)
}

impl Pattern {
    fn fits(&self, text: &str) -> bool {
        match self {
            Self::Text(wanted) => *wanted == text,
            Self::Regex(regex) => regex.matches_start_of(text),
        }
    }
}

impl Test {
    fn fits(&self, value: Found<'_>) -> bool {
        match (&self.operand, value) {
            (_, Found::List(list)) => list.iter().any(|text| self.fits_text(text)),
            (_, Found::Text(text)) => self.fits_text(text),
            (Operand::Flag(wanted), Found::Flag(flag)) => flag == *wanted,
            (_, Found::Flag(flag)) => self.fits_number(u8::from(flag).into()),
            (_, Found::Number(number)) => self.fits_number(number),
        }
    }

    fn fits_text(&self, text: &str) -> bool {
        let Operand::Pattern(pattern, _) = &self.operand else { return false };
        match (self.comparison, pattern) {
            (Comparison::Contains, Pattern::Text(part)) => text.contains(part.as_str()),
            (Comparison::Equal | Comparison::Contains, _) => pattern.fits(text),
            _ => number::parse(text.trim()).is_ok_and(|number| self.fits_number(number)),
        }
    }

    fn fits_number(&self, number: Decimal) -> bool {
        let Operand::Pattern(_, Some(wanted)) = self.operand else { return false };
        match self.comparison {
            Comparison::Equal | Comparison::Contains => number == wanted,
            Comparison::Above => number > wanted,
            Comparison::AtLeast => number >= wanted,
            Comparison::Below => number < wanted,
            Comparison::AtMost => number <= wanted,
        }
    }
}
