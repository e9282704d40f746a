//! Adding, reordering, copying and removing the values and the quantities of an item.

use costgraph_model::edit::{
    AddQuantity, AddValue, CopyQuantity, CopyValue, MoveQuantity, MoveValue, Position,
    RemoveQuantity, RemoveValue, SetQuantities, SetValues,
};
use costgraph_model::{
    Item, ItemId, List, MAX_INLINE_DEPTH, Quantity, Ref, References, Unit, Value,
};

use crate::batch::Batch;
use crate::error::{Error, ErrorKind, Result};

/// A value or a quantity.
pub(super) trait Listed: References + Clone {
    const KIND: &'static str;
    fn of(item: &Item) -> &List<Self>;
    fn of_mut(item: &mut Item) -> &mut List<Self>;
    /// Why it cannot be taken in from outside.
    fn flaw(&self) -> Option<String>;
}

impl Listed for Value {
    const KIND: &'static str = "value";

    fn of(item: &Item) -> &List<Self> {
        &item.values
    }

    fn of_mut(item: &mut Item) -> &mut List<Self> {
        &mut item.values
    }

    fn flaw(&self) -> Option<String> {
        self.walk().any(|(depth, _)| depth > MAX_INLINE_DEPTH).then(|| {
            format!("a value nests at most {MAX_INLINE_DEPTH} deep; share the deeper parts")
        })
    }
}

impl Listed for Quantity {
    const KIND: &'static str = "quantity";

    fn of(item: &Item) -> &List<Self> {
        &item.quantities
    }

    fn of_mut(item: &mut Item) -> &mut List<Self> {
        &mut item.quantities
    }

    fn flaw(&self) -> Option<String> {
        let is_derived = self.has_references() || self.terms().live.is_some();
        (self.amount().is_none() && !is_derived && self.terms().fault.is_none())
            .then(|| "a quantity needs an amount or a formula".to_owned())
    }
}

impl Batch<'_> {
    pub(super) fn add_value(&mut self, edit: AddValue) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let value = self.admit(edit.value)?;
        if value.is_money() {
            if !item.has_price() {
                self.keep_measures(id, &mut item)?;
            }
            self.unlink(id, &mut item)?;
        }
        self.insert(id, item, value, edit.before)
    }

    pub(super) fn add_quantity(&mut self, edit: AddQuantity) -> Result<()> {
        let (id, item) = self.copy_of(&edit.item)?;
        let mut quantity = self.admit(edit.quantity)?;
        if let Some(first) =
            item.quantities.first().and_then(|it| self.estimate().resolve_quantity(it))
            && quantity.terms().unit == Unit::default()
            && quantity.terms().shared.is_none()
        {
            quantity.terms_mut().unit = first.terms().unit.clone();
        }
        self.insert(id, item, quantity, edit.before)
    }

    pub(super) fn copy_value(&mut self, edit: CopyValue) -> Result<()> {
        let value: Value = self.entry_at(&edit.item, edit.index)?;
        self.add_value(AddValue::new(edit.to_item.unwrap_or(edit.item), value))
    }

    pub(super) fn copy_quantity(&mut self, edit: CopyQuantity) -> Result<()> {
        let quantity: Quantity = self.entry_at(&edit.item, edit.index)?;
        self.add_quantity(AddQuantity::new(edit.to_item.unwrap_or(edit.item), quantity))
    }

    pub(super) fn move_value(&mut self, edit: MoveValue) -> Result<()> {
        self.take_out::<Value>(&edit.item, edit.index, Some(edit.to))
    }

    pub(super) fn move_quantity(&mut self, edit: MoveQuantity) -> Result<()> {
        self.take_out::<Quantity>(&edit.item, edit.index, Some(edit.to))
    }

    pub(super) fn remove_value(&mut self, edit: RemoveValue) -> Result<()> {
        self.take_out::<Value>(&edit.item, edit.index, None)
    }

    pub(super) fn remove_quantity(&mut self, edit: RemoveQuantity) -> Result<()> {
        self.take_out::<Quantity>(&edit.item, edit.index, None)
    }

    pub(super) fn set_values(&mut self, edit: SetValues) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        (item.link, item.values) = (None, self.admit_all(edit.values)?);
        self.replace(id, item);
        Ok(())
    }

    pub(super) fn set_quantities(&mut self, edit: SetQuantities) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        item.quantities = self.admit_all(edit.quantities)?;
        self.replace(id, item);
        Ok(())
    }

    /// Checks an entry from outside, and binds its names.
    pub(super) fn admit<T: Listed>(&self, mut entry: T) -> Result<T> {
        entry.flaw().map_or(Ok(()), |flaw| Err(Error::refused(flaw)))?;
        self.estimate().bind(&mut entry)?;
        Ok(entry)
    }

    pub(super) fn admit_all<T: Listed>(&self, entries: Vec<T>) -> Result<List<T>> {
        entries.into_iter().map(|entry| self.admit(entry)).collect()
    }

    /// `position` as an index, if the item has an entry there.
    pub(super) fn position<T: Listed>(
        &self,
        id: ItemId,
        item: &Item,
        Position(at): Position,
    ) -> Result<usize> {
        let count = T::of(item).len();
        if at < count {
            return Ok(at);
        }
        let cause = format!("{} has no {} at position {at}", self.estimate().title(id), T::KIND);
        let hint = match item.link.filter(|_| T::KIND == Value::KIND) {
            Some(rate) => format!(
                "It takes those of {}. Change that, or unlink it.",
                self.estimate().title(rate)
            ),
            None => format!("It has {count}, and positions count from 0."),
        };
        Err(Error::new(ErrorKind::NotFound, cause).with_hint(hint))
    }

    fn entry_at<T: Listed>(&self, item: &Ref<ItemId>, position: Position) -> Result<T> {
        let (id, item) = self.copy_of(item)?;
        Ok(T::of(&item)[self.position::<T>(id, &item, position)?].clone())
    }

    fn insert<T: Listed>(
        &mut self,
        id: ItemId,
        mut item: Item,
        entry: T,
        before: Option<Position>,
    ) -> Result<()> {
        let end = T::of(&item).len();
        let at = before
            .filter(|before| before.0 != end)
            .map_or(Ok(end), |before| self.position::<T>(id, &item, before))?;
        T::of_mut(&mut item).update(|entries| entries.insert(at, entry));
        self.replace(id, item);
        Ok(())
    }

    /// Takes an entry out of its list, and puts it back at `to` if that is given.
    fn take_out<T: Listed>(
        &mut self,
        item: &Ref<ItemId>,
        from: Position,
        to: Option<Position>,
    ) -> Result<()> {
        let (id, mut item) = self.copy_of(item)?;
        let from = self.position::<T>(id, &item, from)?;
        let to = to.map(|to| self.position::<T>(id, &item, to)).transpose()?;
        T::of_mut(&mut item).update(|entries| {
            let entry = entries.remove(from);
            if let Some(to) = to {
                entries.insert(to, entry);
            }
        });
        self.replace(id, item);
        Ok(())
    }
}
