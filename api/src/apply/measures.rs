//! The rates of one row in the measures other than money, against ours.

use costgraph_formats::sheet::write::{Printed, is_same};
use costgraph_model::edit::{AddValue, ChangeValue, ValueField};
use costgraph_model::{Basis, Edit, ItemId, Value};

use super::comparison::Comparison;
use super::rates::figure;
use super::sheet::printed;
use crate::plan::derived_measures;

impl Comparison<'_> {
    /// Adds a step for each measure that was typed over. No value changes its position, so the
    /// edits of the price may follow. Gives the item's values in those measures afterwards.
    pub(super) fn compare_measures(
        &mut self,
        id: ItemId,
        row: ItemId,
        ours: &Printed,
    ) -> Vec<Value> {
        let (Some(item), Some((typed, theirs))) =
            (self.ours().items.get(id), printed(&self.sheet.bill, row))
        else {
            return Vec::new();
        };
        let mut values = item.values.to_vec();
        for value in typed.measure_values() {
            let Some(name) = &value.terms().measure else { continue };
            let before = ours.measure(name);
            let after = theirs.measure(name).or(value.amount());
            let Some(after) = after.filter(|&it| !is_same(it, before.unwrap_or_default())) else {
                continue;
            };
            // A price list's rate is for the unit of its row.
            let per_row = theirs.unit.clone().map(|unit| Basis::new(1, unit));
            let basis = value.terms().basis.clone().or(per_row.filter(|_| ours.quantity.is_none()));
            let new = Value::from(after.normalize())
                .measure(name.clone())
                .with(|it| it.basis.clone_from(&basis));
            let own =
                (0..values.len()).filter(|&at| values[at].terms().measure.as_ref() == Some(name));
            let edit: Edit = match own.collect::<Vec<_>>()[..] {
                [] => {
                    values.push(new.clone());
                    AddValue::new(id, new).into()
                }
                [at] => {
                    values[at] = new;
                    let cleared = vec![ValueField::Basis, ValueField::Modifiers];
                    let mut edit = ChangeValue::new(id, at).rate(after.normalize()).clear(cleared);
                    edit.basis = basis;
                    edit.into()
                }
                _ => {
                    let title = self.ours().title(id);
                    self.found.warnings.push(format!(
                        "{title} has several values in {name}, so one figure does not say which to change; they stay as they were"
                    ));
                    continue;
                }
            };
            let texts =
                [before, Some(after)].map(|it| it.map(|it| format!("{} {name}", figure(it))));
            self.change(
                (id, Some(row)),
                "measure",
                texts.map(Option::unwrap_or_default),
                vec![edit],
            );
        }
        values.retain(|value| !value.is_money());
        let is_new =
            |it: &Value| values.iter().all(|own| own.terms().measure != it.terms().measure);
        let derived: Vec<_> =
            derived_measures(&self.bill.engine, id).into_iter().filter(is_new).collect();
        [values, derived].concat()
    }
}
