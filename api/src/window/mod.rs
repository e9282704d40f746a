//! Windows of a bill, at a cost that follows the window and not the bill.

mod search;

use std::sync::Arc;

use costgraph_model::ItemId;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) use self::search::search;
pub use self::search::{Found, FoundRow};
use crate::bill::{Item, Schedule};
use crate::report::Row;
use crate::rows::{Entry, Listing, Selection, View};

/// Some rows of a schedule.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Window {
    /// The schedule's global id.
    pub schedule: Option<String>,
    /// The offset that was asked for.
    pub offset: usize,
    /// How many rows are visible in all.
    pub row_count: usize,
    /// The rows.
    pub rows: Vec<TreeRow>,
}

/// A row, with what a tree grid needs to draw it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct TreeRow {
    /// What the bill prints for it.
    #[serde(flatten)]
    pub row: Row,
    /// How many items stand directly under it, visible or not.
    pub children: usize,
    /// Whether it has children, and folding hides them.
    pub folded: bool,
}

/// Where an item's row is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Location {
    /// The global id of its schedule.
    pub schedule: Option<String>,
    /// Its offset among the visible rows, unless the view hides it.
    pub offset: Option<usize>,
    /// The global ids of the sections above it, from the root.
    pub ancestors: Vec<String>,
}

impl<'a> Schedule<'a> {
    /// Up to `limit` rows, from the one at `offset`.
    ///
    /// The first call on a document numbers all its rows. Later calls cost what they return.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let rows = document.schedule("E-01")?.window(2, 3);
    /// assert_eq!(rows[0].code.as_deref(), Some("1.1"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn window(&self, offset: usize, limit: usize) -> Vec<Row> {
        let rows = self.entries_from(offset).take(limit);
        rows.filter_map(|(id, depth)| Some(Item::new(self.bill, id)?.row_at(depth))).collect()
    }

    /// As [`Self::window`], among the rows that `view` shows.
    ///
    /// The first call with a view lists its rows. They are kept until an edit can have altered them.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let mut view = View::default();
    /// view.depth = Some(1);
    /// let window = document.schedule("E-01")?.window_in(&view, 0, 50);
    /// assert!(window.rows.iter().all(|it| it.row.depth == 1) && window.rows[0].folded);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn window_in(&self, view: &View, offset: usize, limit: usize) -> Window {
        let listing = self.listing(view);
        let row = |entry @ (id, depth): Entry| {
            let children = self.bill.row_index().children(id);
            let folded =
                children > 0 && listing.as_ref().is_some_and(|it| it.selection.folds(entry));
            Some(TreeRow { row: Item::new(self.bill, id)?.row_at(depth), children, folded })
        };
        let (row_count, rows) = match listing.as_ref().map(|it| &it.rows) {
            Some(all) => {
                (all.len(), all.iter().skip(offset).take(limit).copied().filter_map(row).collect())
            }
            None => {
                (self.row_count(), self.entries_from(offset).take(limit).filter_map(row).collect())
            }
        };
        Window { schedule: self.global_id().map(str::to_owned), offset, row_count, rows }
    }

    /// How many rows it has.
    pub fn row_count(&self) -> usize {
        self.bill.row_index().count(self.id()) + self.borrowed_rows().count()
    }

    /// The offset of an item's row, if it has one here.
    pub fn offset_of(&self, item: ItemId) -> Option<usize> {
        let index = self.bill.row_index();
        index.offset_of(self.id(), item).or_else(|| {
            Some(index.count(self.id()) + self.borrowed_rows().position(|(id, _)| id == item)?)
        })
    }

    /// `None` where the index of all rows serves, which no edit makes stale.
    fn listing(&self, view: &View) -> Option<Arc<Listing>> {
        let selection = Selection::new(view, self.bill.estimate());
        let is_indexed = selection.is_everything() && self.data.borrowed.is_empty();
        let list = |it: &Selection| it.rows(&self.bill.engine, self.id(), self.entries_from(0));
        (!is_indexed).then(|| self.bill.rows.views.listing(self.id(), selection, list))
    }

    fn entries_from(&self, offset: usize) -> impl Iterator<Item = Entry> + use<'a> {
        let index = self.bill.row_index();
        let borrowed = self.borrowed_rows().skip(offset.saturating_sub(index.count(self.id())));
        index.rows_from(self.id(), offset).chain(borrowed)
    }

    fn borrowed_rows(&self) -> impl Iterator<Item = Entry> + use<'a> {
        self.bill.estimate().borrowed_rows(self.id(), u32::MAX)
    }
}

impl Item<'_> {
    /// Where its row is when its own schedule is shown in `view`.
    pub fn locate(&self, view: &View) -> Location {
        let (estimate, id, schedule) = (self.bill.estimate(), self.id(), self.schedule());
        let offset = schedule.and_then(|schedule| match schedule.listing(view) {
            Some(listing) => listing.offset_of(id),
            None => schedule.offset_of(id),
        });
        let mut ancestors: Vec<_> =
            estimate.outline.ancestors(id).map(|it| estimate.global_id(it).into()).collect();
        ancestors.reverse();
        let schedule = schedule.and_then(|it| it.global_id()).map(str::to_owned);
        Location { schedule, offset, ancestors }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::{Budget, Builder, Document, Filter, NewItem, View, edit};

    /// Whether a fold, a text filter and a filter of problems are each still cached after `work`.
    fn kept_after(work: impl FnOnce(&mut Document)) -> [bool; 3] {
        let mut builder = Builder::new();
        let bill = builder.schedule("Bill");
        let walls = builder.add(bill, NewItem::new("1", "Walls"));
        builder.add(walls, NewItem::new("1.1", "Brickwork").rate(65));
        let mut document = builder.build().unwrap();
        let filtered = |filter| View { filter: Some(filter), ..View::default() };
        let views = [
            View { depth: Some(1), ..View::default() },
            filtered(Filter { text: Some("brick".into()), ..Filter::default() }),
            filtered(Filter { problems: true, ..Filter::default() }),
        ];
        let listings = |document: &Document| {
            views.each_ref().map(|view| document.main_schedule().unwrap().listing(view).unwrap())
        };
        let before = listings(&document);
        work(&mut document);
        let after = listings(&document);
        [0, 1, 2].map(|at| Arc::ptr_eq(&before[at], &after[at]))
    }

    #[test]
    fn a_view_is_listed_again_only_after_what_can_alter_it() {
        let add = || [edit::AddItem::new().code("2")];
        let rename = [edit::RenameItem::new("1.1").name("Blockwork")];
        assert_eq!(kept_after(|_| {}), [true; 3]);
        assert_eq!(kept_after(|it| _ = it.what_if(add()).unwrap()), [true; 3]);
        assert_eq!(kept_after(|it| _ = it.impact("1", 10, Budget::default()).unwrap()), [true; 3]);
        assert_eq!(kept_after(|it| _ = it.set_rate("1.1", 70).unwrap()), [true, true, false]);
        assert_eq!(kept_after(|it| _ = it.edit(rename).unwrap()), [true, false, false]);
        assert_eq!(kept_after(|it| _ = it.edit(add()).unwrap()), [false; 3]);
    }
}
