//! Renaming a category wherever it is named.

use costgraph_model::edit::{Part, RenameCategory};
use costgraph_model::formula::Step;
use costgraph_model::{ALL_CATEGORIES, Formula, Quantity, Text, Value};

use super::scenarios::change_formula;
use crate::batch::Batch;
use crate::error::{Error, Result, unknown};
use crate::references::{contents, entries};

/// `name`, if an amount can be labelled with it.
pub(super) fn label(name: &Text) -> Result<Text> {
    if name.trim().is_empty() || *name == ALL_CATEGORIES {
        return Err(Error::refused(format!("{name:?} is not a category that a rate can have")));
    }
    Ok(name.clone())
}

impl Batch<'_> {
    pub(super) fn rename_category(&mut self, edit: RenameCategory) -> Result<()> {
        let renaming = Renaming { from: label(&edit.from)?, to: label(&edit.to)? };
        let estimate = self.estimate();
        let is_named = |&entry: &_| {
            let (values, quantities) = contents(estimate, entry);
            values.iter().any(|it| renaming.reaches(it))
                || quantities.iter().any(|it| renaming.is_summed_by(&it.terms().formula))
        };
        let users: Vec<_> = entries(estimate).filter(is_named).collect();
        let markups: Vec<_> = (estimate.items.iter())
            .filter(|(_, item)| {
                item.details()
                    .markup
                    .as_ref()
                    .is_some_and(|it| it.of_category.as_ref() == Some(&renaming.from))
            })
            .map(|(id, item)| (id, item.clone()))
            .collect();
        if users.is_empty() && markups.is_empty() {
            return Err(self.unknown_category(&renaming.from));
        }
        for (id, mut item) in markups {
            item.details_mut()
                .markup
                .iter_mut()
                .for_each(|it| it.of_category = Some(renaming.to.clone()));
            self.replace(id, item);
        }
        for entry in users {
            self.update(entry, |_, values, quantities| {
                values.iter_mut().for_each(|value| renaming.in_value(value));
                quantities.iter_mut().for_each(|quantity| renaming.in_quantity(quantity));
            });
        }
        self.update_scenarios(|edit| edit.for_each_part(&mut |part| renaming.in_part(part)));
        Ok(())
    }

    fn unknown_category(&self, name: &str) -> Error {
        let estimate = self.estimate();
        let values = entries(estimate).flat_map(|entry| contents(estimate, entry).0);
        let known: std::collections::BTreeSet<_> =
            values.filter_map(Value::label).map(Text::as_str).collect();
        unknown("category", name, known)
    }
}

struct Renaming {
    from: Text,
    to: Text,
}

impl Renaming {
    fn reaches(&self, value: &Value) -> bool {
        value
            .walk()
            .any(|(_, it)| it.label() == Some(&self.from) || self.is_summed_by(&it.terms().formula))
    }

    fn is_summed_by(&self, formula: &Option<Formula>) -> bool {
        let mut steps = formula.iter().flat_map(Formula::steps);
        steps.any(
            |step| matches!(step, Step::Total { category: Some(name), .. } if *name == self.from),
        )
    }

    fn in_part(&self, part: Part<'_>) {
        match part {
            Part::Category(name) => self.in_name(name),
            Part::Entry(entry) => change_formula(entry, |formula| self.in_formula(formula)),
            Part::Value(value) => self.in_value(value),
            Part::Quantity(quantity) => self.in_quantity(quantity),
            Part::Item(_) | Part::Schedule(_) => {}
        }
    }

    fn in_name(&self, name: &mut Text) {
        if *name == self.from {
            *name = self.to.clone();
        }
    }

    fn in_formula(&self, formula: &mut Formula) {
        if let Some(renamed) = formula.with_category_renamed(&self.from, &self.to) {
            *formula = renamed;
        }
    }

    fn in_value(&self, value: &mut Value) {
        let mut stack = vec![value];
        while let Some(value) = stack.pop() {
            if self.reaches(value) {
                let terms = value.terms_mut();
                terms.category.iter_mut().for_each(|name| self.in_name(name));
                terms.formula.iter_mut().for_each(|formula| self.in_formula(formula));
                stack.extend(&mut terms.components);
            }
        }
    }

    fn in_quantity(&self, quantity: &mut Quantity) {
        if self.is_summed_by(&quantity.terms().formula) {
            quantity.terms_mut().formula.iter_mut().for_each(|formula| self.in_formula(formula));
        }
    }
}
