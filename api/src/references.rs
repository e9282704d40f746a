//! Who refers to what, and which names in a file lead nowhere.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::convert::Infallible;

use costgraph_engine::Key;
use costgraph_model::{
    Baseline, Estimate, Item, Named, Quantity, Ref, References, Rewrite, Text, Value,
};
use rustc_hash::FxHashMap;

use crate::error::Result;

/// Whether an item uses anything but its own numbers and children.
pub(crate) fn refers(item: &Item) -> bool {
    item.link.is_some()
        || item.values.has_references()
        || item.quantities.has_references()
        || !item.details().also_nests.is_empty()
        || item.work().is_some()
}

/// The key under which the data of `key` is stored.
pub(crate) fn entry_of(key: Key) -> Key {
    key.item().map_or(key, Key::Item)
}

/// Everything that holds values or quantities.
pub(crate) fn entries(estimate: &Estimate) -> impl Iterator<Item = Key> {
    (estimate.items.ids().map(Key::Item))
        .chain(estimate.parameters.ids().map(Key::Parameter))
        .chain(estimate.shared_values.ids().map(Key::SharedValue))
        .chain(estimate.shared_quantities.ids().map(Key::SharedQuantity))
}

/// The values and the quantities of `entry`.
pub(crate) fn contents(estimate: &Estimate, entry: Key) -> (&[Value], &[Quantity]) {
    use std::slice::from_ref;
    let contents = match entry {
        Key::Item(id) => estimate.items.get(id).map(|it| (&*it.values, &*it.quantities)),
        Key::Parameter(id) => {
            estimate.parameters.get(id).map(|it| (&[][..], from_ref(&it.quantity)))
        }
        Key::SharedValue(id) => {
            estimate.shared_values.get(id).map(|it| (from_ref(&it.content), &[][..]))
        }
        Key::SharedQuantity(id) => {
            estimate.shared_quantities.get(id).map(|it| (&[][..], from_ref(&it.content)))
        }
        _ => None,
    };
    contents.unwrap_or_default()
}

/// Whether a value or a quantity of `entry` has a reference that passes `test`.
pub(crate) fn mentions<I: Named>(
    estimate: &Estimate,
    entry: Key,
    test: impl Fn(&Ref<I>) -> bool,
) -> bool {
    let (values, quantities) = contents(estimate, entry);
    let mut found = false;
    each_reference(values, quantities, |kind, reference| {
        found |= kind == I::KIND
            && reference.id().is_some_and(|index| test(&Ref::Id(I::from_index(index))));
    });
    found
}

/// Shows `visit` the kind of each reference, and its name or its index.
fn each_reference(values: &[Value], quantities: &[Quantity], visit: impl FnMut(&str, Ref<usize>)) {
    struct Visit<F>(RefCell<F>);

    impl<F: FnMut(&str, Ref<usize>)> Rewrite for Visit<F> {
        type Error = Infallible;

        fn reference<I: Named>(&self, reference: &mut Ref<I>) -> Result<(), Infallible> {
            match reference {
                Ref::Id(id) => self.0.borrow_mut()(I::KIND, Ref::Id(id.index())),
                Ref::Name(name) => self.0.borrow_mut()(I::KIND, Ref::Name(name.clone())),
                _ => {}
            }
            Ok(())
        }
    }

    let visit = Visit(RefCell::new(visit));
    values.iter().filter(|it| it.has_references()).for_each(|it| _ = it.clone().rewrite(&visit));
    quantities
        .iter()
        .filter(|it| it.has_references())
        .for_each(|it| _ = it.clone().rewrite(&visit));
}

/// For each name that led nowhere, everything that may use it. An undo can bring a use back, so
/// none is ever struck off.
#[derive(Clone, Default)]
pub(crate) struct UnresolvedNames(FxHashMap<Text, BTreeSet<Key>>);

impl UnresolvedNames {
    pub fn new(estimate: &Estimate, opened: &Baseline<'_>) -> Self {
        use std::slice::from_ref;
        let mut names = Self::default();
        for entry in entries(estimate) {
            let (values, quantities) = contents(estimate, entry);
            names.note(entry, values, quantities);
        }
        for (&id, item) in &opened.items {
            item.iter().for_each(|item| names.note_item(Key::Item(id), item));
        }
        for (&id, old) in &opened.parameters {
            old.iter().for_each(|it| names.note(Key::Parameter(id), &[], from_ref(&it.quantity)));
        }
        for (&id, old) in &opened.shared_values {
            old.iter().for_each(|it| names.note(Key::SharedValue(id), from_ref(&it.content), &[]));
        }
        for (&id, old) in &opened.shared_quantities {
            old.iter()
                .for_each(|it| names.note(Key::SharedQuantity(id), &[], from_ref(&it.content)));
        }
        names
    }

    pub fn users_of(&self, name: &str) -> BTreeSet<Key> {
        self.0.get(name).cloned().unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn note_item(&mut self, entry: Key, item: &Item) {
        self.note(entry, &item.values, &item.quantities);
    }

    fn note(&mut self, entry: Key, values: &[Value], quantities: &[Quantity]) {
        each_reference(values, quantities, |_, reference| {
            if let Ref::Name(name) = reference {
                self.0.entry(name).or_default().insert(entry);
            }
        });
    }
}
