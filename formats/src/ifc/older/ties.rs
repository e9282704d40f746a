//! What IFC4 keeps in a record's own attributes, and older schemas in relationships to it.

use std::ops::Range;

use costgraph_model::building::Class;
use costgraph_model::{Code, Fault};
use memchr::memmem;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{ifc2x, impacts};
use crate::ifc::Generation;
use crate::ifc::catalog::{Catalog, Entity};
use crate::ifc::fields::{Fields, unreadable};
use crate::ifc::layout::{self, ASSOCIATES, Field};
use crate::step::{Flaw, Position, Record};

const TOTAL: Field = Field(0, "ComponentOfTotal");
pub(in crate::ifc) const COMPONENTS: [Field; 3] =
    [TOTAL, Field(1, "Components"), Field(2, "ArithmeticOperator")];

type Ids = SmallVec<[Result<u64, Flaw>; 1]>;

/// How a value comes from others.
pub(in crate::ifc) struct Formula {
    /// The relationships that say so: as a rule, one.
    pub records: SmallVec<[Position; 1]>,
    pub operator: Result<String, Fault>,
    components: Ids,
}

/// The values of objects and the formulas of values. Empty for IFC4.
#[derive(Default)]
pub(in crate::ifc) struct Ties {
    pub(super) values: FxHashMap<Position, Ids>,
    formulas: FxHashMap<Position, Formula>,
    /// Every IfcRelAssociatesAppliedValue.
    pub associations: Vec<Position>,
    /// What could not be read, and on which line.
    pub(super) damage: Vec<(u64, Fault)>,
}

impl Ties {
    pub fn read<'a>(catalog: &'a Catalog<'a>) -> Self {
        let (file, mut ties) = (catalog.file, Self::default());
        let is_value = |name: &str| name.starts_with("IFCCOST") || name == impacts::KEYWORD;
        let holds_values = file.kind_names().any(is_value);
        if !holds_values || catalog.layout.generation == Generation::Ifc4 {
            return ties;
        }
        let mut seen = FxHashSet::default();
        for record in file.records() {
            let read = match catalog.entity(record) {
                Entity::Association => ties.associate(catalog, record, &mut seen),
                Entity::Formula => ties.compose(catalog, record),
                Entity::Item if catalog.layout.generation == Generation::Ifc2x => {
                    let price = ifc2x::price(catalog, record);
                    ties.values.extend(price.map(|id| (record.position(), [id].into())));
                    Ok(())
                }
                _ => Ok(()),
            };
            if let Err(fault) = read {
                ties.note_damage(catalog, record.span(), catalog.entity(record), fault);
            }
        }
        for stray in file.strays() {
            let text = file.bytes()[stray.clone()].to_ascii_uppercase();
            if memmem::find(&text, b"VALUERELATIONSHIP").is_some() {
                let cause = format!("its formula on line {} is no record", file.line(stray.start));
                let fault = Fault::new(Code::MissingEntity, cause);
                ties.note_damage(catalog, stray.clone(), Entity::Formula, fault);
            }
        }
        ties
    }

    /// The records that relationships give to `field` of `holder`.
    #[inline]
    pub fn listed(&self, holder: Record<'_>, field: Field) -> &[Result<u64, Flaw>] {
        let ids = match field.0 {
            layout::TIED_VALUES => self.values.get(&holder.position()),
            layout::TIED_COMPONENTS => self.formula(holder).map(|it| &it.components),
            _ => None,
        };
        ids.map_or(&[], |ids| ids)
    }

    #[inline]
    pub fn formula(&self, total: Record<'_>) -> Option<&Formula> {
        self.formulas.get(&total.position())
    }

    fn associate<'a>(
        &mut self,
        catalog: &'a Catalog<'a>,
        record: Record<'a>,
        seen: &mut FxHashSet<(u64, u64)>,
    ) -> Result<(), Fault> {
        self.associations.push(record.position());
        let fields = Fields::of(catalog, record, &ASSOCIATES.count)?;
        let value = fields.get(ASSOCIATES.relating).reference();
        let value = value.map_err(|flaw| fields.flawed(ASSOCIATES.relating, flaw))?;
        for id in fields.ids(ASSOCIATES.related) {
            let id = id.map_err(|flaw| fields.flawed(ASSOCIATES.related, flaw))?;
            match catalog.file.get(id) {
                Some(holder) if seen.insert((id, value)) => {
                    self.values.entry(holder.position()).or_default().push(Ok(value));
                }
                Some(_) => {}
                None => {
                    let why = format_args!("it prices #{id}, which is not in the file");
                    self.damage.push((record.line(), unreadable(record, why)));
                }
            }
        }
        Ok(())
    }

    fn compose<'a>(&mut self, catalog: &'a Catalog<'a>, record: Record<'a>) -> Result<(), Fault> {
        let [total, components, operator] = COMPONENTS;
        let is_sum = catalog.layout.generation == Generation::Ifc2x;
        let fields = Fields::of(catalog, record, &if is_sum { 3..=3 } else { 5..=5 })?;
        let id = fields.get(total).reference().map_err(|flaw| fields.flawed(total, flaw))?;
        let word = if is_sum { Some("ADD".into()) } else { fields.word(operator)? };
        let word = word.ok_or_else(|| fields.bad(operator, "it is not given"))?.into_owned();
        let lost = || unreadable(record, format_args!("its total #{id} is not in the file"));
        let Some(total) = catalog.file.get(id) else {
            self.damage.push((record.line(), lost()));
            return Ok(());
        };
        let formula = self.entry(total, Ok(word.clone()));
        // Only sums can be joined without knowing which comes first.
        let joins = word == "ADD" && formula.operator.as_ref() == Ok(&word);
        if !formula.records.is_empty() && !joins {
            formula.operator = Err(unreadable(total, "two relationships give it a formula"));
        }
        formula.records.push(record.position());
        formula.components.extend(fields.ids(components));
        Ok(())
    }

    fn entry(&mut self, total: Record<'_>, operator: Result<String, Fault>) -> &mut Formula {
        let new = || Formula { records: SmallVec::new(), operator, components: Ids::new() };
        self.formulas.entry(total.position()).or_insert_with(new)
    }

    /// Spoils whatever the damaged `text` of a relationship may have been about.
    fn note_damage(
        &mut self,
        catalog: &Catalog<'_>,
        text: Range<usize>,
        kind: Entity,
        fault: Fault,
    ) {
        for named in catalog.file.mentioned(text.clone()) {
            match (kind, catalog.entity(named)) {
                (Entity::Formula, Entity::Value) => {
                    self.entry(named, Err(fault.clone())).operator = Err(fault.clone());
                }
                (Entity::Association, entity)
                    if entity == Entity::Item || Class::named(named.name()).is_some() =>
                {
                    let flaw = Flaw::Expected("a sound IfcRelAssociatesAppliedValue");
                    self.values.entry(named.position()).or_default().push(Err(flaw));
                }
                _ => {}
            }
        }
        self.damage.push((catalog.file.line(text.start), fault));
    }
}
