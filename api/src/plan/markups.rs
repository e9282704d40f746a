//! Markups.

use costgraph_model::edit::{AddItem, AddMarkup, ClearMarkup, Entry, SetMarkup, SetRate};
use costgraph_model::{Item, MarkupKind, number};

use super::fields::set_text;
use crate::batch::Batch;
use crate::error::{Error, Result};

impl Batch<'_> {
    pub(super) fn add_markup(&mut self, edit: AddMarkup) -> Result<()> {
        let mut line =
            AddItem::new().rate(as_meant(edit.rate, Some(edit.kind.unwrap_or_default())));
        (line.parent, line.schedule, line.before) = (edit.parent, edit.schedule, edit.before);
        (line.id, line.code, line.name, line.category) =
            (edit.id, edit.code, edit.name, edit.category);
        let mut markup = SetMarkup::new(self.add(line)?);
        (markup.kind, markup.on, markup.of_category) = (edit.kind, edit.on, edit.of_category);
        self.set_markup(markup)
    }

    pub(super) fn set_markup(&mut self, edit: SetMarkup) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        if !item.is_markup() && self.estimate().has_children(id) {
            let cause =
                format!("{} has children, and a markup is a line", self.estimate().title(id));
            return Err(Error::refused(cause).with_hint("Add a markup beside it or under it."));
        }
        let markup = item.details_mut().markup.get_or_insert_default();
        markup.kind = edit.kind.unwrap_or(markup.kind);
        markup.on = edit.on.unwrap_or(markup.on);
        set_text(&mut markup.of_category, edit.of_category);
        self.replace(id, item);
        edit.rate.map_or(Ok(()), |rate| self.set_rate(SetRate::new(id, rate)))
    }

    pub(super) fn clear_markup(&mut self, edit: ClearMarkup) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        item.details_mut().markup = None;
        self.replace(id, item);
        Ok(())
    }
}

/// A rate that was typed for `item`.
#[inline]
pub(super) fn rate_for(item: &Item, rate: Entry) -> Entry {
    as_meant(rate, item.details().markup.as_ref().map(|markup| markup.kind))
}

/// A markup's rate is a percentage already, so `8%` means 8 there, and not 0.08.
fn as_meant(rate: Entry, markup: Option<MarkupKind>) -> Entry {
    let (Entry::Formula(text), Some(MarkupKind::Percent)) = (&rate, markup) else { return rate };
    number::percentage(text).map_or(rate, Entry::Number)
}
