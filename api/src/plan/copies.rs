//! Copying items with all that stands under them.

use std::convert::Infallible;

use costgraph_model::edit::CopyItem;
use costgraph_model::{
    Change, Id, IdSeed, Item, ItemId, Label, Named, Owner, Place, Ref, References, Rewrite, Text,
};
use rustc_hash::FxHashMap;

use crate::batch::Batch;
use crate::error::{Result, gone};
use crate::references::refers;

/// The handle that the copy of each original is to have.
pub(super) struct Copies(FxHashMap<ItemId, ItemId>);

impl Copies {
    /// For `originals` that are inserted in this order, from the handle `next` on.
    pub fn new(originals: &[ItemId], next: ItemId) -> Self {
        Self(originals.iter().copied().zip((next.index()..).map(ItemId::from_index)).collect())
    }

    /// The copy of `item`, or the item itself if it is not copied.
    pub fn of(&self, item: ItemId) -> ItemId {
        self.0.get(&item).copied().unwrap_or(item)
    }

    /// A copy of `original` that refers to the other copies.
    pub fn copy(&self, original: &Item) -> Item {
        let mut item = original.clone();
        let Ok(()) = item.values.rewrite(self);
        let Ok(()) = item.quantities.rewrite(self);
        item.link = item.link.map(|rate| self.of(rate));
        if !item.details().also_nests.is_empty() {
            item.details_mut().also_nests.iter_mut().for_each(|child| *child = self.of(*child));
        }
        item
    }
}

impl Rewrite for Copies {
    type Error = Infallible;

    fn reference<I: Named>(&self, reference: &mut Ref<I>) -> Result<(), Infallible> {
        if let Some(id) = reference.id().filter(|_| I::KIND == ItemId::KIND) {
            *reference = Ref::Id(I::from_index(self.of(ItemId::from_index(id.index())).index()));
        }
        Ok(())
    }
}

/// The id of the copy at `position`, if the caller chose an id for the whole.
pub(super) fn derived_id(whole: Option<&str>, position: usize) -> Option<Text> {
    whole.map(|whole| IdSeed::of(whole.as_bytes()).id(position).as_str().into())
}

impl Batch<'_> {
    pub(super) fn copy_item(&mut self, edit: CopyItem) -> Result<()> {
        let (root, original) = self.copy_of(&edit.item)?;
        self.refuse_work(root, "copied")?;
        let (estimate, outline) = (self.estimate(), &self.estimate().outline);
        let place = self.place(&edit.parent, &edit.schedule, &edit.before)?;
        let place = place.or_else(|| outline.place(root)).ok_or_else(gone)?;
        let old_code = original.label.code();
        let code = match edit.code.as_deref().map(str::trim) {
            Some(code) => self.refuse_taken_code(code, place.owner).map(|()| code.to_owned())?,
            None => self.free_code(old_code),
        };
        let originals: Vec<_> = outline.subtree(root).map(|(item, _)| item).collect();
        let copies = Copies::new(&originals, estimate.items.next_id());
        // All is read before anything is made, since the copy may go inside the original.
        let read = |&id: &ItemId| {
            Some((copies.copy(estimate.items.get(id)?), copies.of(outline.parent(id)?)))
        };
        let parts: Vec<_> = originals[1..].iter().filter_map(read).collect();

        let mut item = copies.copy(&original);
        item.label = Label::new("", &code, edit.name.as_deref().unwrap_or(original.label.name()));
        self.under(place.owner, |batch| batch.insert_copy(item, edit.id.as_deref(), place))?;
        for (position, (mut item, parent)) in parts.into_iter().enumerate() {
            let code = self.free_code(&renumbered(item.label.code(), old_code, &code));
            item.label = Label::new("", &code, item.label.name());
            let id = derived_id(edit.id.as_deref(), position);
            self.insert_copy(item, id.as_deref(), Place::last(Owner::Item(parent)))?;
        }
        for copy in originals.into_iter().map(|original| copies.of(original)) {
            let Some(item) = self.estimate().items.get(copy) else { continue };
            self.resolve_name(item.label.clone().code());
        }
        Ok(())
    }

    /// Inserts a copy under the next handle, with the global id `wanted` or a fresh one.
    pub(super) fn insert_copy(
        &mut self,
        mut item: Item,
        wanted: Option<&str>,
        place: Place,
    ) -> Result<()> {
        let (id, global_id) = (self.estimate().items.next_id(), self.new_global_id(wanted)?);
        item.label =
            Label::new(&global_id.unwrap_or_default(), item.label.code(), item.label.name());
        if refers(&item) {
            self.note_unresolved_names(id, &item);
        }
        self.make(Change::InsertItem(id, item, place));
        Ok(())
    }

    /// `code` if no item has it, and else that code marked as a copy.
    fn free_code(&self, code: &str) -> String {
        let estimate = self.estimate();
        // Counting on from the size of the bill finds a free number at once, however many copies.
        let numbered = (estimate.items.bound()..).map(|number| format!("{code}-copy{number}"));
        let mut codes = [code.to_owned(), format!("{code}-copy")].into_iter().chain(numbered);
        codes.find(|code| ItemId::matches(estimate, code).next().is_none()).unwrap_or_default()
    }
}

/// `1.2` under a section that goes from `1` to `5` becomes `5.2`.
fn renumbered(code: &str, old: &str, new: &str) -> String {
    match code.strip_prefix(old) {
        Some(rest)
            if !old.is_empty() && !new.is_empty() && !rest.starts_with(char::is_alphanumeric) =>
        {
            format!("{new}{rest}")
        }
        _ => code.to_owned(),
    }
}
