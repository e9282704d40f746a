//! Parameters, shared values and shared quantities.

use std::collections::BTreeSet;

use costgraph_engine::Key;
use costgraph_model::edit::{
    RemoveParameter, RemoveSharedQuantity, RemoveSharedValue, RenameParameter, SetParameter,
    SetSharedQuantity, SetSharedValue,
};
use costgraph_model::formula::is_parameter_name;
use costgraph_model::{Change, Named, Parameter, ParameterId, Quantity, Ref, Shared, Text, Unit};

use super::fields::{required, set_text};
use super::quantities;
use crate::batch::Batch;
use crate::error::{Error, Result, gone};
use crate::references::{entries, entry_of, mentions};

impl Batch<'_> {
    pub(super) fn set_parameter(&mut self, edit: SetParameter) -> Result<()> {
        let name = parameter_name(&edit.name)?;
        let (amount, formula) = self.read_entry(edit.value)?;
        let parameters = &self.estimate().parameters;
        let id = self.estimate().lookup(&name).unwrap_or_else(|| parameters.next_id());
        let old = parameters.get(id).map(|it| &it.quantity);
        let mut quantity = old.cloned().unwrap_or_else(|| Quantity::of(0, ""));
        quantities::overwrite(&mut quantity, amount, formula, edit.unit);
        if edit.description.is_some() {
            set_text(&mut quantity.terms_mut().description, edit.description);
        }
        if old != Some(&quantity) {
            let change = Change::Parameter(id, Some(Parameter { name: name.clone(), quantity }));
            self.put(change, old.is_none().then_some(&name));
        }
        Ok(())
    }

    pub(super) fn rename_parameter(&mut self, edit: RenameParameter) -> Result<()> {
        let id: ParameterId = self.estimate().find(&Ref::Name(edit.from.clone()))?;
        let name = parameter_name(&edit.to)?;
        match self.estimate().lookup::<ParameterId>(&name) {
            Some(entry) if entry == id => return Ok(()),
            Some(_) => {
                return Err(Error::refused(format!("there is already a parameter {name:?}")));
            }
            None => {}
        }
        let quantity = self.estimate().parameters.get(id).ok_or_else(gone)?.quantity.clone();
        self.put(
            Change::Parameter(id, Some(Parameter { name: name.clone(), quantity })),
            Some(&name),
        );
        self.rename_parameter_in_scenarios(&edit.from, &name);
        Ok(())
    }

    pub(super) fn remove_parameter(&mut self, edit: RemoveParameter) -> Result<()> {
        let id = self.estimate().find(&Ref::Name(edit.name))?;
        let key = Key::Parameter(id);
        let readers: BTreeSet<_> = self.wired().readers_of(key).map(entry_of).collect();
        self.refuse_if_mentioned(id, key, readers.into_iter())?;
        self.make(Change::Parameter(id, None));
        Ok(())
    }

    pub(super) fn set_shared_value(&mut self, edit: SetSharedValue) -> Result<()> {
        let (key, content) = (required(&edit.key, "a key")?, self.admit(edit.value)?);
        let table = &self.estimate().shared_values;
        let id = self.estimate().lookup(&key).unwrap_or_else(|| table.next_id());
        let (old, new) = (table.get(id), Shared { key: key.clone(), content });
        if old != Some(&new) {
            self.put(Change::SharedValue(id, Some(new)), old.is_none().then_some(&key));
        }
        Ok(())
    }

    pub(super) fn set_shared_quantity(&mut self, edit: SetSharedQuantity) -> Result<()> {
        let (key, mut content) = (required(&edit.key, "a key")?, self.admit(edit.quantity)?);
        let table = &self.estimate().shared_quantities;
        let id = self.estimate().lookup(&key).unwrap_or_else(|| table.next_id());
        let old = table.get(id);
        if let Some(old) =
            old.map(|it| it.content.terms()).filter(|_| content.terms().shared.is_none())
        {
            let terms = content.terms_mut();
            terms.name = terms.name.take().or_else(|| old.name.clone());
            if terms.unit == Unit::default() {
                terms.unit = old.unit.clone();
            }
        }
        // Only an item's quantity follows elements.
        content.terms_mut().live = None;
        let new = Shared { key: key.clone(), content };
        if old != Some(&new) {
            self.put(Change::SharedQuantity(id, Some(new)), old.is_none().then_some(&key));
        }
        Ok(())
    }

    pub(super) fn remove_shared_value(&mut self, edit: RemoveSharedValue) -> Result<()> {
        let id = self.estimate().find(&Ref::Name(edit.key))?;
        // A mere breakdown may list it too, and the graph does not know those.
        self.refuse_if_mentioned(id, Key::SharedValue(id), entries(self.estimate()))?;
        self.make(Change::SharedValue(id, None));
        Ok(())
    }

    pub(super) fn remove_shared_quantity(&mut self, edit: RemoveSharedQuantity) -> Result<()> {
        let id = self.estimate().find(&Ref::Name(edit.key))?;
        let key = Key::SharedQuantity(id);
        let readers: BTreeSet<_> = self.wired().readers_of(key).map(entry_of).collect();
        self.refuse_if_mentioned(id, key, readers.into_iter())?;
        self.unshare(id);
        self.make(Change::SharedQuantity(id, None));
        Ok(())
    }

    fn refuse_if_mentioned<I: Named>(
        &self,
        id: I,
        key: Key,
        by: impl Iterator<Item = Key>,
    ) -> Result<()> {
        let is_user = |&entry: &Key| {
            entry != key && mentions(self.estimate(), entry, |it| *it == Ref::Id(id))
        };
        self.refuse_if_used(key, by.filter(is_user))
    }

    /// Stores an entry, which may bring a name that was not there.
    fn put(&mut self, change: Change, new_name: Option<&Text>) {
        let Some(name) = new_name else { return self.make(change) };
        self.make(Change::Bounds(self.estimate().bounds()));
        self.make(change);
        self.resolve_name(name);
    }
}

fn parameter_name(name: &str) -> Result<Text> {
    if !is_parameter_name(name.trim()) {
        let cause = format!("{name:?} cannot stand in a formula as a parameter's name");
        return Err(
            Error::refused(cause).with_hint("Use letters, digits and _, and no digit first.")
        );
    }
    Ok(name.trim().into())
}
