//! Adding and renaming items.

use costgraph_model::edit::{AddItem, Entry, RenameItem, SetUnit};
use costgraph_model::{
    Change, Id, Item, ItemId, Label, List, Named, Owner, Place, Quantity, ScheduleId, Text, Unit,
    Value,
};

use super::fields::{required, set_text};
use super::quantities;
use crate::batch::Batch;
use crate::error::{Error, Result, gone};

impl Batch<'_> {
    pub(super) fn add_item(&mut self, edit: AddItem) -> Result<()> {
        self.add(edit).map(drop)
    }

    pub(super) fn add(&mut self, edit: AddItem) -> Result<ItemId> {
        let place = match self.place(&edit.parent, &edit.schedule, &edit.before)? {
            Some(place) => place,
            None => Place::last(self.main_schedule()?),
        };
        let code = edit.code.as_deref().unwrap_or_default().trim();
        self.refuse_taken_code(code, place.owner)?;
        let global_id = self.new_global_id(edit.id.as_deref())?.unwrap_or_default();
        let mut item =
            Item::new(Label::new(&global_id, code, edit.name.as_deref().unwrap_or_default()));
        if edit.description.is_some() {
            set_text(&mut item.details_mut().description, edit.description);
        }
        let has_price = edit.rate.is_some() || edit.values.iter().flatten().any(Value::is_money);
        if edit.rate_item.is_some() && has_price {
            return Err(Error::refused("a line takes a rate of its own or a rate item, not both"));
        }
        item.link = edit.rate_item.map(|rate| self.estimate().find(&rate)).transpose()?;
        item.values = self.new_values(edit.rate, edit.category, edit.values)?;
        let unit = edit.unit.clone().filter(|_| edit.quantity.is_none());
        item.quantities = self.new_quantities(edit.quantity, edit.unit, edit.quantities)?;

        let id = self.estimate().items.next_id();
        let label = item.label.clone();
        self.under(place.owner, |batch| batch.make(Change::InsertItem(id, item, place)));
        self.resolve_name(label.code());
        self.resolve_name(label.id());
        unit.map_or(Ok(()), |unit| self.set_unit(SetUnit::new(id, unit)))?;
        Ok(id)
    }

    pub(super) fn rename_item(&mut self, edit: RenameItem) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let old = item.label.clone();
        let code = edit.code.as_deref().map_or(old.code(), str::trim);
        if code != old.code() {
            self.refuse_taken_code(code, self.estimate().outline.owner(id).ok_or_else(gone)?)?;
        }
        item.label = Label::new(old.id(), code, edit.name.as_deref().unwrap_or(old.name()));
        if edit.description.is_some() {
            set_text(&mut item.details_mut().description, edit.description);
        }
        self.replace(id, item);
        if code != old.code() {
            self.resolve_name(code);
            self.resolve_name(old.code());
        }
        Ok(())
    }

    fn new_values(
        &self,
        rate: Option<Entry>,
        category: Option<Text>,
        values: Option<Vec<Value>>,
    ) -> Result<List<Value>> {
        let mut value = Value::default();
        match (rate, values) {
            (None, _) if category.is_some() => {
                return Err(Error::refused("a category needs a rate to label"));
            }
            (None, values) => return self.admit_all(values.unwrap_or_default()),
            (Some(_), Some(_)) => return Err(Error::refused("give a rate or values, not both")),
            (Some(rate), None) => {
                let (amount, formula) = self.read_entry(rate)?;
                self.overwrite(&mut value, amount, formula, false);
            }
        }
        if let Some(category) = category {
            value = value.category(super::categories::label(&category)?);
        }
        Ok(List::one(value))
    }

    fn new_quantities(
        &self,
        quantity: Option<Entry>,
        unit: Option<Unit>,
        quantities: Option<Vec<Quantity>>,
    ) -> Result<List<Quantity>> {
        match (quantity, quantities) {
            (None, quantities) => self.admit_all(quantities.unwrap_or_default()),
            (Some(_), Some(_)) => Err(Error::refused("give a quantity or quantities, not both")),
            (Some(entry), None) => {
                let (amount, formula) = self.read_entry(entry)?;
                let mut quantity = Quantity::new(None, Default::default());
                quantities::overwrite(&mut quantity, amount, formula, unit);
                Ok(List::one(quantity))
            }
        }
    }

    /// The id to store on the next new item. `None` stands for the one derived from its handle.
    pub(super) fn new_global_id(&self, wanted: Option<&str>) -> Result<Option<Text>> {
        if let Some(wanted) = wanted {
            return self.free_global_id(wanted).map(Some);
        }
        let estimate = self.estimate();
        let (index, mut seed) = (estimate.items.next_id().index(), estimate.id_seed);
        // A caller may have chosen that id for an earlier item.
        while estimate.item_by_id(&seed.id(index)).is_some() {
            seed = seed.fork(2);
        }
        Ok((seed != estimate.id_seed).then(|| seed.id(index).as_str().into()))
    }

    /// `wanted`, unless it already names an item or a schedule.
    pub(super) fn free_global_id(&self, wanted: &str) -> Result<Text> {
        let (id, estimate) = (required(wanted, "an id")?, self.estimate());
        if ItemId::matches(estimate, &id).next().is_some()
            || ScheduleId::matches(estimate, &id).next().is_some()
        {
            let hint = "Choose another, or give none to get a fresh one.";
            return Err(Error::refused(format!("the id {id:?} is taken")).with_hint(hint));
        }
        Ok(id)
    }

    /// Refuses a code that an item has in the schedule of `owner`.
    pub(super) fn refuse_taken_code(&self, code: &str, owner: Owner) -> Result<()> {
        let estimate = self.estimate();
        let mut others = ItemId::matches(estimate, code).peekable();
        if others.peek().is_none() {
            return Ok(());
        }
        let schedule = match owner {
            Owner::Item(parent) => estimate.outline.schedule_of(parent),
            Owner::Schedule(schedule) => Some(schedule),
        };
        others.find(|&it| estimate.outline.schedule_of(it) == schedule).map_or(Ok(()), |other| {
            let cause = format!("the code {code:?} is taken by {}", estimate.title(other));
            Err(Error::refused(cause)
                .with_hint("Choose another code, or change that item's first."))
        })
    }
}
