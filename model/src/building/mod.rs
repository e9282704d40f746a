//! The building that an estimate prices: its elements, and which items they are assigned to.
//!
//! Types, storeys, groups, tasks and resources are elements too. Elements name each other by
//! global id, so they may come in any order, and an id that no element has is only a label.
//!
//! Invariants:
//! - An assignment outlives its item and its element, so that removing either costs nothing and
//!   undoing brings it back. Readers skip what is gone.
//! - An item with a live quantity is assigned exactly the elements that its selectors take.
//! - A clone shares all its memory, even what is read or indexed later, until one side is changed.

mod class;
mod element;
mod elements;
mod live;
mod lookup;
mod pairs;
mod selection;
mod selector;
mod shares;
mod stored;
mod traits;
mod written;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Arc, OnceLock};

pub use class::{Class, Edition, UnknownClass};
pub use element::Element;
pub use elements::{Elements, shared_by};
pub use live::{Live, live_quantities};
pub use lookup::{Sum, Survey};
pub use selection::{Selected, Selection, Takeoff};
pub use selector::{Selector, SelectorIndex};
pub use shares::{Share, part_of};
pub use stored::Comparison;
pub use traits::{
    Classification, Material, Measurement, MeasurementTerms, Property, PropertySet, Traits,
};

use self::pairs::Pairs;
use crate::{CowBox, ElementId, Id, ItemId};

/// Where elements wait until they are needed.
pub trait ElementSource: Send + Sync {
    /// Reads the elements that `wanted` accepts, and all types. An element's id is always the same.
    fn read(&self, wanted: &dyn Fn(ElementId, Class, Edition) -> bool) -> Elements;
}

/// The elements of an estimate, read on first need, and the items that they are assigned to.
#[derive(Clone, Default)]
pub struct Building {
    source: Option<Arc<dyn ElementSource>>,
    elements: CowBox<OnceLock<Elements>>,
    /// The assigned elements alone, which are enough to check an estimate.
    assigned: CowBox<OnceLock<Elements>>,
    by_item: Pairs<ItemId, ElementId>,
    by_element: Pairs<ElementId, ItemId>,
}

impl Building {
    /// Leaves the elements in `source` until they are asked for.
    pub fn defer(&mut self, source: Arc<dyn ElementSource>) {
        self.source = Some(source);
    }

    /// All the elements.
    pub fn elements(&self) -> &Elements {
        let read = |source: &Arc<dyn ElementSource>| source.read(&|_, _, _| true);
        self.elements.get_or_init(|| self.source.as_ref().map(read).unwrap_or_default())
    }

    /// At least the elements that are assigned to items, and their types.
    pub fn assigned_elements(&self) -> &Elements {
        match (self.elements.get(), &self.source) {
            (None, Some(source)) => self
                .assigned
                .get_or_init(|| source.read(&|id, _, _| self.items_of(id).next().is_some())),
            _ => self.elements(),
        }
    }

    /// At least the elements that it takes to select by `selector` and to measure the result.
    pub fn elements_for(&self, selector: &Selector) -> Cow<'_, Elements> {
        match (self.elements.get(), &self.source) {
            (None, Some(source)) => {
                Cow::Owned(source.read(&|_, class, edition| selector.may_need(class, edition)))
            }
            _ => Cow::Borrowed(self.elements()),
        }
    }

    /// Changes the elements. Once read, an estimate changes them only through a `Change`.
    pub fn update<T>(&mut self, change: impl FnOnce(&mut Elements) -> T) -> T {
        self.elements();
        let mut elements = self.elements.take().unwrap_or_default();
        let result = change(&mut elements);
        *self.elements = elements.into();
        result
    }

    /// Assigns elements to an item or takes them from it, and returns those that this changed.
    pub fn assign(
        &mut self,
        item: ItemId,
        mut elements: Vec<ElementId>,
        joins: bool,
    ) -> Vec<ElementId> {
        elements.retain(|&element| {
            self.by_item.set(item, element, joins) && self.by_element.set(element, item, joins)
        });
        if self.elements.get().is_none() {
            self.assigned = CowBox::default();
        }
        elements
    }

    /// What to take from an item and what to assign to it, for it to have just these `elements`.
    pub fn reassignment(
        &self,
        item: ItemId,
        mut elements: Vec<ElementId>,
    ) -> [(Vec<ElementId>, bool); 2] {
        elements.sort_unstable();
        let left =
            self.elements_of(item).filter(|it| elements.binary_search(it).is_err()).collect();
        [(left, false), (elements, true)]
    }

    /// Whether an element is still there. This reads none, since removing one reads them all.
    pub fn has(&self, element: ElementId) -> bool {
        self.elements.get().is_none_or(|all| all.get(element).is_some())
    }

    /// Whether an element is assigned to an item.
    pub(crate) fn is_assigned(&self, item: ItemId, element: ElementId) -> bool {
        self.by_item.contains(item, element)
    }

    /// The elements assigned to an item, in order.
    pub fn elements_of(&self, item: ItemId) -> impl Iterator<Item = ElementId> {
        self.by_item.with(item)
    }

    /// The items that an element is assigned to, in order.
    pub fn items_of(&self, element: ElementId) -> impl Iterator<Item = ItemId> {
        self.by_element.with(element)
    }

    /// The items that have elements assigned, in order.
    pub fn items(&self) -> impl Iterator<Item = ItemId> {
        let from = |index| self.by_item.from(index).next();
        std::iter::successors(from(0), move |pair| from(pair.0.index() + 1)).map(|pair| pair.0)
    }
}

impl fmt::Debug for Building {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut building = f.debug_struct("Building");
        building.field("elements", &self.elements.get()).field("assignments", &self.by_item);
        building.finish_non_exhaustive()
    }
}

/// The second halves of the pairs that start with `first`, in order.
pub(crate) fn paired_with<A: Id, B: Id>(
    pairs: &BTreeSet<(A, B)>,
    first: A,
) -> impl Iterator<Item = B> {
    pairs.range((first, B::from_index(0))..).take_while(move |it| it.0 == first).map(|it| it.1)
}
