//! Decodes cost values, with their components.

use std::sync::Arc;

use costgraph_model::{Basis, Decimal, Fault, Operator, SharedValueId, Terms, Text, Value};
use rustc_hash::FxHashMap;

use super::Generation;
use super::fields::{Fields, Wanted};
use super::items::Decoder;
use super::older;
use super::templates::Templates;
use super::units::Meaning;
use crate::step::Record;

/// What an amount is, apart from its digits.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Nature {
    ratio: bool,
    currency: Option<Text>,
}

/// Decodes the values of one batch.
pub(super) struct ValueReader<'a> {
    decoder: &'a Decoder<'a>,
    /// Most values differ only in their amount, so terms are looked up by the text around it.
    by_text: FxHashMap<([&'a [u8]; 2], Nature), Arc<Terms>>,
    templates: Templates<'a, Terms>,
    references: FxHashMap<SharedValueId, Value>,
}

impl<'a> ValueReader<'a> {
    pub fn new(decoder: &'a Decoder<'a>) -> Self {
        let (by_text, references) = Default::default();
        Self { decoder, by_text, templates: Templates::new(), references }
    }

    /// A value as an item or a formula lists it.
    ///
    /// The calls through components end within the model's depth, since all that is deeper or on
    /// a cycle is shared.
    #[inline]
    pub fn listed(&mut self, record: Result<Record<'a>, Fault>) -> Value {
        match record.map(|record| (record, self.decoder.sharing.value(record))) {
            Ok((record, None)) => self.content(record),
            Ok((record, Some(id))) => {
                let refer = || {
                    let Decoder { catalog, units, .. } = self.decoder;
                    let mut terms = Terms::from(Value::shared(id));
                    terms.measure = older::impacts::measure_of(catalog, units, record);
                    Value::new(None, self.decoder.pool_value(terms))
                };
                self.references.entry(id).or_insert_with(refer).clone()
            }
            Err(fault) => faulty(fault),
        }
    }

    /// What a value's record holds.
    #[inline]
    pub fn content(&mut self, record: Record<'a>) -> Value {
        let mut value = match self.templates.read(record) {
            Some((amount, terms)) => Value::new(Some(amount), terms),
            None => self.decode(record).unwrap_or_else(faulty),
        };
        let Decoder { catalog, units, .. } = self.decoder;
        if let Some(measure) = older::impacts::measure_of(catalog, units, record) {
            value = older::impacts::in_measure(value, measure);
        }
        match self.decoder.extras.of(record.position()) {
            None => value,
            Some(extra) => extra.restore_value(value),
        }
    }

    fn decode(&mut self, record: Record<'a>) -> Result<Value, Fault> {
        let layout = self.decoder.catalog.value_layout(record);
        let fields = Fields::of(self.decoder.catalog, record, &layout.count)?;
        if let Some(value) = self.early_value(self.decoder, &fields) {
            return value;
        }
        let (amount, nature) = self.amount(&fields)?;
        if older::basis_repeats_amount(self.decoder.catalog, self.decoder.units, &fields) {
            let mut terms = self.terms(&fields, nature)?;
            terms.basis = None;
            return Ok(Value::new(amount, Arc::new(terms)));
        }
        let key = (fields.around(layout.amount), nature);
        if let Some(terms) = self.by_text.get(&key)
            && self.decoder.catalog.ties.formula(record).is_none()
        {
            // In older generations, other records and the amount itself have a say in the terms.
            let digits = fields.get(layout.amount).untyped();
            if self.decoder.catalog.layout.generation == Generation::Ifc4 && digits.number().is_ok()
            {
                self.templates.add(record, digits, terms);
            }
            return Ok(Value::new(amount, terms.clone()));
        }
        let terms = self.terms(&fields, key.1.clone())?;
        if terms.operator.is_some() || !terms.components.is_empty() {
            // Hashing a tree of components at each of its levels would cost more than it saves.
            return Ok(Value::new(amount, Arc::new(terms)));
        }
        let terms = self.decoder.pool_value(terms);
        self.by_text.insert(key, terms.clone());
        Ok(Value::new(amount, terms))
    }

    #[inline]
    fn amount(&self, fields: &Fields<'a>) -> Result<(Option<Decimal>, Nature), Fault> {
        let Decoder { catalog, units, .. } = self.decoder;
        let field = catalog.layout.value.amount;
        let Some(written) = fields.get(field).optional() else { return Ok(Default::default()) };
        if written.reference().is_ok() {
            let (amount, nature) = match units.measure(catalog, fields, field)? {
                (amount, Meaning::Currency(code)) => {
                    let currency = Some(code).filter(|code| units.currency.as_ref() != Some(code));
                    (amount, Nature { ratio: false, currency })
                }
                (amount, Meaning::Unit(_)) => (amount, Nature { ratio: true, currency: None }),
            };
            return Ok((Some(amount), nature));
        }
        let (measure, digits) = written.typed().unwrap_or((b"", written));
        let amount = digits.number().map_err(|flaw| fields.flawed(field, flaw))?;
        Ok((Some(amount), Nature { ratio: is_ratio(measure), currency: None }))
    }

    fn terms(&mut self, fields: &Fields<'a>, nature: Nature) -> Result<Terms, Fault> {
        let Decoder { catalog, units, .. } = self.decoder;
        let layout = catalog.value_layout(fields.record);
        let mut terms = Terms::default();
        (terms.ratio, terms.currency) = (nature.ratio, nature.currency);
        terms.name = Text::non_empty(&fields.label(layout.name));
        terms.description = Text::non_empty(&fields.label(layout.description));
        terms.category = fields.text(layout.category)?;
        terms.label_only =
            terms.category.is_some() && catalog.layout.generation != Generation::Ifc4;
        terms.condition = fields.text(layout.condition)?;
        terms.valid_from = fields.date(layout.valid_from)?;
        terms.valid_until = fields.date(layout.valid_until)?;
        if !fields.get(layout.basis).is_unset() {
            let (amount, unit) = units.measure(catalog, fields, layout.basis)?;
            terms.basis = Some(Basis::new(amount, unit.into_unit()));
        }
        if let Some(word) = fields.word(layout.operator)? {
            let unknown = || fields.bad(layout.operator, format_args!("{word} is no operator"));
            terms.operator = Some(operator(&word).ok_or_else(unknown)?);
        }
        let components = fields.targets(layout.components, Wanted::Value);
        terms.components = components.map(|component| self.listed(component)).collect();
        terms.components.shrink_to_fit();
        Ok(terms)
    }
}

#[cold]
fn faulty(fault: Fault) -> Value {
    Value::default().with(|terms| terms.fault = Some(fault))
}

#[inline]
pub(super) fn is_ratio(measure: &[u8]) -> bool {
    let ratios = ["IFCRATIOMEASURE", "IFCPOSITIVERATIOMEASURE", "IFCNORMALISEDRATIOMEASURE"];
    ratios.iter().any(|ratio| measure.eq_ignore_ascii_case(ratio.as_bytes()))
}

fn operator(word: &str) -> Option<Operator> {
    Some(match word {
        "ADD" => Operator::Add,
        "SUBTRACT" => Operator::Subtract,
        "MULTIPLY" => Operator::Multiply,
        "DIVIDE" => Operator::Divide,
        "MODULO" => Operator::Modulo,
        _ => return None,
    })
}
