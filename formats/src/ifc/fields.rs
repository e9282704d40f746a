//! A record's attributes by name, with faults that say which record and line are to blame.

use std::borrow::Cow;
use std::fmt::Display;

use costgraph_model::{Code, Date, Decimal, Fault, Text};

use super::catalog::{Catalog, Entity};
use super::layout::{self, Count, Field};
use super::older;
use crate::step::{Attribute, Attributes, Flaw, Record};

/// A record that has been split into attributes.
pub(super) struct Fields<'a> {
    pub record: Record<'a>,
    catalog: &'a Catalog<'a>,
    attributes: Attributes<'a>,
}

impl<'a> Fields<'a> {
    #[inline]
    pub fn of(catalog: &'a Catalog<'a>, record: Record<'a>, count: &Count) -> Result<Self, Fault> {
        match Self::salvage(catalog, record, count) {
            (fields, None) => Ok(fields),
            (_, Some(fault)) => Err(fault),
        }
    }

    /// Whatever stands before any damage, and the damage.
    #[inline]
    pub fn salvage(
        catalog: &'a Catalog<'a>,
        record: Record<'a>,
        count: &Count,
    ) -> (Self, Option<Fault>) {
        let (attributes, flaw) = record.salvage();
        let found = attributes.len();
        let fault = (flaw.is_some() || !count.contains(&found))
            .then(|| damaged(record, flaw, found, *count.end()));
        (Self { record, catalog, attributes }, fault)
    }

    #[inline]
    pub fn get(&self, field: Field) -> Attribute<'a> {
        self.attributes.get(field.0)
    }

    /// The text on either side of `field`. Records that agree in it differ in that field alone.
    #[inline]
    pub fn around(&self, field: Field) -> [&'a [u8]; 2] {
        let (bytes, span) = (self.catalog.file.bytes(), self.get(field).span());
        let last = self.attributes.get(self.attributes.len().saturating_sub(1));
        [self.attributes.get(0).span().start..span.start, span.end..last.span().end]
            .map(|side| bytes.get(side).unwrap_or_default())
    }

    /// Text that no amount depends on. What is not a string is shown as it was written.
    #[inline]
    pub fn label(&self, field: Field) -> Cow<'a, str> {
        let Some(attribute) = self.get(field).optional() else { return Cow::Borrowed("") };
        attribute.untyped().text().unwrap_or_else(|_| String::from_utf8_lossy(attribute.raw()))
    }

    /// A string, unless it is unset or empty.
    pub fn text(&self, field: Field) -> Result<Option<Text>, Fault> {
        let Some(attribute) = self.get(field).optional() else { return Ok(None) };
        let text = attribute.untyped().text().map_err(|flaw| self.flawed(field, flaw))?;
        Ok(Text::non_empty(&text))
    }

    pub fn date(&self, field: Field) -> Result<Option<Date>, Fault> {
        if let Ok(id) = self.get(field).reference() {
            return older::day(self.catalog.file, self, field, id);
        }
        let text = self.text(field)?.filter(|text| !text.trim().is_empty());
        text.map(|text| text.parse().map_err(|error| self.bad(field, error))).transpose()
    }

    /// A word between dots, unless it is unset.
    pub fn word(&self, field: Field) -> Result<Option<Cow<'a, str>>, Fault> {
        if field.0 == layout::TIED_OPERATOR {
            let formula = self.catalog.ties.formula(self.record);
            return formula
                .map(|it| it.operator.as_deref().map(Cow::from).map_err(Fault::clone))
                .transpose();
        }
        let word = self.get(field).optional().map(Attribute::enumeration);
        word.transpose().map_err(|flaw| self.flawed(field, flaw))
    }

    /// A number, bare or in a typed measure.
    #[inline]
    pub fn number(&self, field: Field) -> Result<Decimal, Fault> {
        self.get(field).untyped().number().map_err(|flaw| self.flawed(field, flaw))
    }

    /// The record that `field` refers to, which must be `wanted`.
    pub fn target(&self, field: Field, wanted: Wanted) -> Result<Record<'a>, Fault> {
        self.follow(field, self.get(field).reference(), wanted)
    }

    /// The records that `field` lists, which must be `wanted`.
    #[inline]
    pub fn targets(
        &self,
        field: Field,
        wanted: Wanted,
    ) -> impl Iterator<Item = Result<Record<'a>, Fault>> {
        self.ids(field).map(move |id| self.follow(field, id, wanted))
    }

    /// Visits the [`targets`](Self::targets), in a loop that keeps its state in registers.
    #[inline]
    pub fn for_each_target(
        &self,
        field: Field,
        wanted: Wanted,
        mut visit: impl FnMut(Result<Record<'a>, Fault>),
    ) {
        let (mut own, mut tied) = (self.get(field).references(), self.tied(field));
        while let Some(id) = own.next().or_else(|| tied.next()) {
            visit(self.follow(field, id, wanted));
        }
    }

    /// The ids that `field` lists.
    #[inline]
    pub fn ids(&self, field: Field) -> impl Iterator<Item = Result<u64, Flaw>> + use<'a> {
        self.get(field).references().chain(self.tied(field))
    }

    #[inline]
    fn tied(&self, field: Field) -> impl Iterator<Item = Result<u64, Flaw>> + use<'a> {
        self.catalog.ties.listed(self.record, field).iter().copied()
    }

    #[inline(always)]
    fn follow(
        &self,
        field: Field,
        id: Result<u64, Flaw>,
        wanted: Wanted,
    ) -> Result<Record<'a>, Fault> {
        let id = id.map_err(|flaw| self.flawed(field, flaw))?;
        match self.catalog.file.get(id) {
            Some(found) if !found.is_ambiguous() && wanted.fits(self.catalog.entity(found)) => {
                Ok(found)
            }
            _ => Err(self.dangling(field, id, wanted)),
        }
    }

    /// Says why `id` is not what `field` should refer to.
    #[cold]
    pub fn dangling(&self, field: Field, id: u64, wanted: Wanted) -> Fault {
        let problem = match self.catalog.file.get(id) {
            None => format!("#{id}, which is not in the file"),
            Some(found) if found.is_ambiguous() => {
                format!("{found}, a number that two records have")
            }
            Some(found) => format!("{found}, which is not {}", wanted.description()),
        };
        let cause = format!("record {} names in its {} {problem}", self.record, field.1);
        Fault::new(Code::MissingEntity, cause)
    }

    #[cold]
    pub fn flawed(&self, field: Field, flaw: Flaw) -> Fault {
        let fault = self.bad(field, flaw);
        if flaw == Flaw::Overflow { Fault::new(Code::Overflow, fault.cause()) } else { fault }
    }

    #[cold]
    pub fn bad(&self, field: Field, why: impl Display) -> Fault {
        let cause = format!("the {} of record {} cannot be read: {why}", field.1, self.record);
        Fault::new(Code::MissingEntity, cause)
    }
}

#[cold]
fn damaged(record: Record<'_>, flaw: Option<Flaw>, found: usize, expected: usize) -> Fault {
    match flaw {
        Some(flaw) => unreadable(record, flaw),
        // A lost or added comma shifts every attribute after it.
        None => unreadable(record, format_args!("it has {found} attributes, not {expected}")),
    }
}

#[cold]
pub(super) fn unreadable(record: Record<'_>, why: impl Display) -> Fault {
    Fault::new(Code::MissingEntity, format!("record {record} cannot be read: {why}"))
}

/// The fault of an item or a schedule that a reference may or may not mean.
#[inline]
pub(super) fn ambiguity(record: Record<'_>) -> Option<Fault> {
    record.is_ambiguous().then(|| unreadable(record, "another record has the same number"))
}

/// What a reference has to lead to.
#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Object,
    Item,
    Control,
    Value,
    Quantity,
    Unit,
    UnitElement,
    UnitAssignment,
    Measure,
    Modifier,
    ModifierAmount,
    CostQuantity,
}

impl Wanted {
    #[inline]
    fn fits(self, entity: Entity) -> bool {
        matches!(
            (self, entity),
            (Self::Object, _)
                | (Self::Item | Self::Control, Entity::Item)
                | (Self::Control, Entity::Schedule)
                | (Self::Value, Entity::Value)
                | (Self::Quantity, Entity::Quantity(_) | Entity::ComplexQuantity)
                | (Self::Unit, Entity::Unit(_))
                | (Self::UnitElement, Entity::UnitElement)
                | (Self::UnitAssignment, Entity::UnitAssignment)
                | (Self::Measure, Entity::Measure)
                | (Self::Modifier, Entity::Modifier)
                | (Self::ModifierAmount, Entity::ModifierAmount)
                | (Self::CostQuantity, Entity::CostQuantity)
        )
    }

    fn description(self) -> &'static str {
        match self {
            Self::Object => "an object",
            Self::Item => "a cost item",
            Self::Control => "a cost item or a schedule",
            Self::Value => "a cost value",
            Self::Quantity => "a quantity",
            Self::Unit => "a unit",
            Self::UnitElement => "part of a derived unit",
            Self::UnitAssignment => "a unit assignment",
            Self::Measure => "a measure with a unit",
            Self::Modifier => "a cost modifier",
            Self::ModifierAmount => "a modifier's amount",
            Self::CostQuantity => "a cost quantity",
        }
    }
}
