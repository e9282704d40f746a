//! Removing items, and what that means for those that use them.

use std::collections::BTreeSet;

use costgraph_engine::Key;
use costgraph_model::edit::{RemoveItem, UnlinkRate};
use costgraph_model::{Change, ItemId, Ref};
use rustc_hash::FxHashSet;

use crate::batch::Batch;
use crate::error::{Error, Result, gone};
use crate::references::{entry_of, mentions};

/// How many users a refusal names.
const NAMED_USERS: usize = 10;

impl Batch<'_> {
    pub(super) fn remove_item(&mut self, edit: RemoveItem) -> Result<()> {
        let id = self.estimate().find(&edit.item)?;
        let outline = &self.estimate().outline;
        let owner = outline.owner(id).ok_or_else(gone)?;
        let items: Vec<_> = outline.subtree(id).map(|(item, _)| item).collect();
        self.release(Key::Item(id), &items)?;
        self.under(owner, |batch| batch.remove_all(&items));
        Ok(())
    }

    /// Removes released items, given in the bill's order.
    pub(super) fn remove_all(&mut self, items: &[ItemId]) {
        let mut freed = Vec::new();
        // Backwards, so that children go before their parents.
        for &id in items.iter().rev() {
            if !self.unresolved_names().is_empty() {
                freed.extend(self.estimate().items.get(id).map(|item| item.label.clone()));
            }
            self.make(Change::RemoveItem(id));
        }
        // A code that was ambiguous may no longer be.
        freed.iter().for_each(|label| self.resolve_name(label.code()));
    }

    /// Frees `items`, which make up `whole`, from all that uses them from outside, or refuses.
    pub(super) fn release(&mut self, whole: Key, items: &[ItemId]) -> Result<()> {
        let inside: FxHashSet<_> = items.iter().copied().collect();
        let engine = self.wired();
        let keys = items.iter().flat_map(|&item| [Key::Item(item), Key::Quantity(item)]);
        let readers: BTreeSet<_> = (keys.flat_map(|key| engine.readers_of(key)).map(entry_of))
            .filter(|reader| reader.item().is_none_or(|item| !inside.contains(&item)))
            .collect();
        let is_inside = |item: &Ref<ItemId>| item.id().is_some_and(|id| inside.contains(&id));
        let users = readers.iter().copied().filter(|&it| mentions(self.estimate(), it, is_inside));
        self.refuse_if_used(whole, users)?;

        // Prices are kept before any nesting ends, since that could change them.
        for line in readers.iter().rev().filter_map(|reader| reader.item()) {
            let link = self.estimate().items.get(line).and_then(|line| line.link);
            if link.is_some_and(|rate| inside.contains(&rate)) {
                self.unlink_rate(UnlinkRate::new(line))?;
            }
        }
        for reader in readers {
            match reader {
                Key::Item(parent) if self.estimate().items.get(parent).is_some() => {
                    self.end_nestings(parent, |child| inside.contains(&child))?;
                }
                Key::Schedule(id) => {
                    let Some(mut schedule) = self.estimate().schedules.get(id).cloned() else {
                        continue;
                    };
                    schedule.borrowed.retain(|item| !inside.contains(item));
                    self.replace_schedule(id, schedule);
                }
                _ => {}
            }
        }
        self.release_work(&inside)
    }

    /// Refuses to remove `used` if it has any `users`, and names them.
    pub(super) fn refuse_if_used(
        &self,
        used: Key,
        mut users: impl Iterator<Item = Key>,
    ) -> Result<()> {
        let estimate = self.estimate();
        let named: Vec<_> = users.by_ref().take(NAMED_USERS).map(|it| it.title(estimate)).collect();
        if named.is_empty() {
            return Ok(());
        }
        let more = match users.count() {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        let cause = format!(
            "{} cannot be removed: it is used by {}{more}",
            used.title(estimate),
            named.join(", ")
        );
        Err(Error::refused(cause)
            .with_hint("Change or remove those first, in the same batch if you like."))
    }
}
