//! Decodes elements from their records. Damage spoils only what it touches, and is noted.

use std::sync::Arc;

use costgraph_model::building::{
    Class, Edition, Element, Elements, Measurement, MeasurementTerms, Property, PropertySet, Traits,
};
use costgraph_model::{Code, Dimension, ElementId, Fault, Id, Text};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Roll;
use super::links::{Link, Role};
use crate::ifc::catalog::Catalog;
use crate::ifc::fields::{Fields, Wanted};
use crate::ifc::layout::Field;
use crate::ifc::notes::Notes;
use crate::ifc::units::Units;
use crate::step::{Attribute, Position, Record};

const GLOBAL_ID: Field = Field(0, "GlobalId");
const TYPE_SETS: Field = Field(5, "HasPropertySets");
/// Release candidates agree with their release on the attributes up to the Tag.
const SETTLED_ATTRIBUTES: usize = 8;
/// No set, property, material or classification has more in any release.
const MOST_ATTRIBUTES: usize = 9;

/// A set's name, the text on either side of a quantity's amount, and its kind.
pub(super) type TermsKey<'a> = (Text, [&'a [u8]; 2], Dimension);

pub(super) struct Reader<'a> {
    pub catalog: &'a Catalog<'a>,
    pub units: &'a Units,
    pub edition: Edition,
    pub shared: &'a [Position],
    pub terms: FxHashMap<TermsKey<'a>, Arc<MeasurementTerms>>,
    pub property_sets: FxHashMap<Position, Arc<PropertySet>>,
    pub distinct_sets: costgraph_model::Pool<PropertySet>,
    /// The record of each quantity read so far, with its element.
    pub quantity_records: Vec<(ElementId, Position)>,
    attributes: FxHashMap<Class, Arc<[Option<&'static str>]>>,
    texts: FxHashSet<Text>,
    notes: Notes,
    noted: FxHashSet<Position>,
}

impl<'a> Reader<'a> {
    pub fn new(
        catalog: &'a Catalog<'a>,
        units: &'a Units,
        edition: Edition,
        shared: &'a [Position],
    ) -> Self {
        let (terms, property_sets, distinct_sets, quantity_records) = Default::default();
        let (attributes, texts, notes, noted) = Default::default();
        Self {
            catalog,
            units,
            edition,
            shared,
            terms,
            property_sets,
            distinct_sets,
            quantity_records,
            attributes,
            texts,
            notes,
            noted,
        }
    }

    /// The elements that `wanted` accepts, and all types.
    pub fn read(&mut self, wanted: &dyn Fn(ElementId, Class, Edition) -> bool) -> Elements {
        let roll = Roll::of(self.catalog.file);
        let entries = || roll.0.iter().enumerate().map(|(at, &it)| (ElementId::from_index(at), it));
        let wanted: Vec<_> = entries()
            .map(|(id, (_, class))| wanted(id, class, self.edition) || class.is_type())
            .collect();
        let ids = self.global_ids(&roll, &wanted);
        let links = self.links(&roll, &wanted);
        let (mut elements, mut rest) = (Elements::default(), &links[..]);
        elements.edition = self.edition;
        for (id, (position, class)) in entries() {
            let Some(global_id) = ids[id.index()].clone() else { continue };
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|link| link.0 == id).count());
            let id_of = |record| ids[roll.id(record)?.index()].clone();
            let element =
                self.element((id, global_id), self.catalog.file.at(position), class, own, id_of);
            elements.put(id, Some(element));
        }
        *elements.notes = std::mem::take(&mut self.notes).finish();
        elements
    }

    /// An element whose global id is missing or taken still counts, under its record's number.
    fn global_ids(&mut self, roll: &Roll, wanted: &[bool]) -> Vec<Option<Text>> {
        let mut taken = FxHashSet::<Text>::default();
        let mut id_of = |position| {
            let record = self.catalog.file.at(position);
            let written =
                Fields::salvage(self.catalog, record, &(0..=usize::MAX)).0.label(GLOBAL_ID);
            let mut id = Text::from(&*written);
            while id.is_empty() || !taken.insert(id.clone()) {
                id = format!("{id}#{}", record.id()).into();
            }
            if !written.is_empty() && *id != *written {
                self.notes.add(Code::DuplicateId, record.line(), || {
                    format!(
                        "element {record} has the global id of an earlier one, and goes by {id}"
                    )
                });
            }
            id
        };
        roll.0.iter().zip(wanted).map(|(it, wanted)| wanted.then(|| id_of(it.0))).collect()
    }

    fn element(
        &mut self,
        (id, global_id): (ElementId, Text),
        record: Record<'a>,
        class: Class,
        links: &[Link],
        id_of: impl Fn(Record<'a>) -> Option<Text>,
    ) -> Element {
        let (fields, damage) = Fields::salvage(self.catalog, record, &(4..=usize::MAX));
        self.unless_damaged(record, damage.map_or(Ok(()), Err));
        let (mut traits, mut quantities) = (Traits::of(class), Vec::<Measurement>::new());
        let name_and_tag = self.attributes(&fields, &mut traits);
        if class.is_type() {
            for set in self.named(&fields, TYPE_SETS) {
                self.definition(id, set, &mut traits, &mut quantities);
            }
        }
        // Backwards, so that the first of several wins where an element can have only one.
        for &(_, role, other) in links.iter().rev() {
            let other = || id_of(self.catalog.file.at(other));
            match role {
                Role::Type => traits.of_type = other(),
                Role::Container => traits.container = other(),
                Role::Assembly | Role::Host => traits.part_of = other(),
                _ => {}
            }
        }
        for &(_, role, other) in links {
            let other = self.catalog.file.at(other);
            match role {
                Role::Definition => self.definition(id, other, &mut traits, &mut quantities),
                Role::Material if traits.materials.is_empty() => {
                    traits.materials = self.materials(other)
                }
                Role::Classification => traits.classifications.extend(self.classification(other)),
                Role::Group => traits.groups.extend(id_of(other)),
                _ => {}
            }
        }
        Element::from_parts(global_id, name_and_tag, traits, quantities)
    }

    /// Puts an element's attributes in `traits`, but for its name and its tag, which it returns.
    fn attributes(&mut self, fields: &Fields<'a>, traits: &mut Traits) -> [Option<Text>; 2] {
        let (class, edition) = (traits.class, self.edition);
        let names = self
            .attributes
            .entry(class)
            .or_insert_with(|| class.attributes(edition).into())
            .clone();
        let is_there = |index: usize| !fields.get(Field(index, "")).span().is_empty();
        let is_as_released = is_there(names.len() - 1) && !is_there(names.len());
        let known = if is_as_released { names.len() } else { SETTLED_ATTRIBUTES };
        let [mut name, mut tag] = [None, None];
        for (index, attribute) in names.iter().enumerate().take(known).skip(1) {
            let Some(attribute) = *attribute else { continue };
            match (attribute, self.value(fields.get(Field(index, attribute)))) {
                ("Name", Some(Property::Text(text))) => name = Some(text),
                ("Tag", Some(Property::Text(text))) => tag = Some(text),
                ("Name" | "Tag", _) | (_, None) => {}
                (_, Some(value)) => traits.attributes.push((self.intern(attribute), value)),
            }
        }
        traits.attributes.sort_by(|left, right| left.0.cmp(&right.0));
        [name, tag]
    }

    /// Text, a number or a word between dots, bare or typed.
    pub fn value(&mut self, attribute: Attribute<'a>) -> Option<Property> {
        let attribute = attribute.optional()?.untyped();
        match attribute.raw().first()? {
            b'\'' => Some(Property::Text(self.intern(&attribute.text().ok()?))),
            b'.' if attribute.raw().ends_with(b".") => {
                Some(match &*attribute.enumeration().ok()? {
                    "T" => true.into(),
                    "F" => false.into(),
                    "U" => "UNKNOWN".into(),
                    word => Property::Text(self.intern(word)),
                })
            }
            _ => attribute.number().ok().map(Property::from),
        }
    }

    /// The one copy of `text`.
    pub fn intern(&mut self, text: &str) -> Text {
        self.texts.get(text).cloned().unwrap_or_else(|| {
            let text = Text::from(text);
            self.texts.insert(text.clone());
            text
        })
    }

    /// The text in `field`, unless it is empty.
    pub fn label(&mut self, fields: &Fields<'a>, field: Field) -> Option<Text> {
        let label = fields.label(field);
        (!label.is_empty()).then(|| self.intern(&label))
    }

    /// A record's attributes, if it has at least `count`.
    pub fn split(&mut self, record: Record<'a>, count: usize) -> Option<Fields<'a>> {
        self.unless_damaged(
            record,
            Fields::of(self.catalog, record, &(count..=count.max(MOST_ATTRIBUTES))),
        )
    }

    /// The records that `field` names, alone or in a list.
    pub fn named(&mut self, fields: &Fields<'a>, field: Field) -> SmallVec<[Record<'a>; 2]> {
        let attribute = fields.get(field).untyped();
        let ids: SmallVec<[_; 2]> = match attribute.list() {
            Ok(list) => list.map(|entry| entry?.reference()).collect(),
            Err(_) => [attribute.reference()].into_iter().collect(),
        };
        let file = self.catalog.file;
        let record = |id: Result<u64, _>| {
            let id = id.map_err(|flaw| fields.flawed(field, flaw))?;
            let found = file.get(id).filter(|record| !record.is_ambiguous());
            found.ok_or_else(|| fields.dangling(field, id, Wanted::Item))
        };
        ids.into_iter().filter_map(|id| self.unless_damaged(fields.record, record(id))).collect()
    }

    /// What was read of `record`, or else a note of the fault.
    pub fn unless_damaged<T>(&mut self, record: Record<'_>, read: Result<T, Fault>) -> Option<T> {
        read.map_err(|fault| self.note(record, || fault.cause().to_owned())).ok()
    }

    /// Notes what is wrong with a record, once however many elements use it.
    pub fn note(&mut self, record: Record<'_>, message: impl FnOnce() -> String) {
        if self.noted.insert(record.position()) {
            self.notes.add(Code::BadRecord, record.line(), message);
        }
    }
}
