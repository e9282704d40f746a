//! Live quantities: those that are measured from the elements of a selector.
//!
//! Such a quantity stores its amount like any other, so pricing knows nothing of elements. The sum
//! is exact, so one element's change moves it by a difference and needs no other element.

use std::collections::BTreeSet;
use std::sync::Arc;

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Element, Selected, Selection, Selector, Sum, Survey};
use crate::formula::SyntaxError;
use crate::number::agrees;
use crate::{
    Code, Diagnostic, ElementId, Estimate, Fault, Item, ItemId, Quantity, Text, Unit, is_default,
};

/// Says which elements a quantity is measured from.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Live {
    pub(super) selector: Selector,
    /// The elements' quantity to sum, as Name or Set.Name. Without it they are counted.
    #[serde(default, skip_serializing_if = "is_default")]
    pub(super) quantity: Option<Text>,
    #[serde(skip)]
    count: usize,
    #[serde(skip)]
    lacking: usize,
}

impl Live {
    /// The selector, as it was typed.
    pub fn selector(&self) -> &str {
        self.selector.as_str()
    }

    /// The elements' quantity that is summed, unless they are counted.
    pub fn quantity(&self) -> Option<&str> {
        self.quantity.as_deref()
    }

    /// How many elements the selector takes.
    pub fn count(&self) -> usize {
        self.count
    }

    /// How many of them lack the quantity, and so are not in the sum.
    pub fn lacking(&self) -> usize {
        self.lacking
    }
}

impl Quantity {
    /// The sum of `quantity` over the elements of `selector`, or with none their count. It is
    /// measured when it joins a document. An empty `unit` becomes the project's.
    ///
    /// # Errors
    /// If the selector cannot be read.
    pub fn live(
        selector: &str,
        quantity: Option<&str>,
        unit: impl Into<Unit>,
    ) -> Result<Self, SyntaxError> {
        let quantity = quantity.map(Text::from);
        let live =
            Live { selector: selector.parse()?, quantity: quantity.clone(), count: 0, lacking: 0 };
        let unmeasured = Self::new(None, Arc::default());
        Ok(unmeasured
            .with(|it| (it.name, it.unit, it.live) = (quantity, unit.into(), Some(live.into()))))
    }
}

/// An item's live quantities.
#[inline]
pub fn live_quantities(item: &Item) -> impl Iterator<Item = (&Quantity, &Live)> {
    item.quantities.iter().filter_map(|it| Some((it, it.terms().live.as_deref()?)))
}

/// What some elements give a live quantity.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Those that its selector takes.
    pub taken: Vec<ElementId>,
    sum: Sum,
    lacking: usize,
    /// One of those lacking has the quantity, in a unit of another kind.
    has_other_unit: bool,
}

impl Tally {
    /// `quantity` with `before` taken out of it and this put in. `None` if it has to be measured
    /// afresh: its sum was too large, or it has yet to learn its unit.
    pub fn replacing(&self, before: &Self, quantity: &Quantity) -> Option<Quantity> {
        let (terms, live) = (quantity.terms(), quantity.terms().live.as_deref()?);
        if self.has_other_unit && terms.unit == Unit::default() && live.count == live.lacking {
            return None;
        }
        let mut sum = self.sum;
        sum.add(quantity.amount()?);
        sum.add(-before.sum.total()?);
        let count = (live.count + self.taken.len()).checked_sub(before.taken.len())?;
        let lacking = (live.lacking + self.lacking).checked_sub(before.lacking)?;
        Some(holding(quantity.clone(), Some(sum.total()?), count, lacking))
    }
}

fn holding(
    mut quantity: Quantity,
    amount: Option<Decimal>,
    count: usize,
    lacking: usize,
) -> Quantity {
    quantity.set_amount(amount);
    if quantity.terms().live.as_ref().is_some_and(|it| (it.count, it.lacking) != (count, lacking))
        && let Some(live) = quantity.terms_mut().live.as_mut().map(Arc::make_mut)
    {
        (live.count, live.lacking) = (count, lacking);
    }
    quantity
}

impl<'a> Survey<'a> {
    /// Whether a live quantity is measured from `element`. Types are not built, so never count.
    pub fn feeds(self, live: &Live, element: &'a Element) -> bool {
        self.selects(&live.selector, element) && !element.traits.class.is_type()
    }

    /// What `elements` give a live quantity in `unit`.
    pub fn tally(
        self,
        live: &Live,
        unit: &Unit,
        elements: impl Iterator<Item = ElementId>,
    ) -> Tally {
        let mut tally = Tally::default();
        for id in elements {
            let Some(element) = self.elements.get(id).filter(|it| self.feeds(live, it)) else {
                continue;
            };
            tally.taken.push(id);
            match self.amount(element, live.quantity(), unit) {
                Some(amount) => tally.sum.add(amount),
                None => {
                    tally.lacking += 1;
                    tally.has_other_unit |=
                        live.quantity().is_some_and(|it| self.quantity(element, it).is_some());
                }
            }
        }
        tally
    }

    /// Measures an item's live quantities from all the elements, and returns those that they take.
    pub fn measure(self, item: &mut Item) -> Vec<ElementId> {
        let selections = item.quantities.iter().filter_map(Selection::of).collect();
        hold(item, self.take_off(selections).iter())
    }
}

/// Gives an item's live quantities what was `selected` for each, and returns their elements.
fn hold<'a>(item: &mut Item, selected: impl Iterator<Item = &'a Selected>) -> Vec<ElementId> {
    let mut taken = Vec::new();
    let live = item.quantities.iter_mut().filter(|it| it.terms().live.is_some());
    for (quantity, Selected { selection, takeoff, elements }) in live.zip(selected) {
        let (amount, terms) = (takeoff.amount(), quantity.terms_mut());
        (terms.unit, terms.fault) =
            (selection.unit.clone(), amount.is_none().then(Fault::overflow));
        (terms.formula, terms.shared) = (None, None);
        *quantity = holding(quantity.clone(), amount, takeoff.count(), takeoff.lacking());
        taken.extend(elements);
    }
    taken.sort_unstable();
    taken.dedup();
    taken
}

impl Estimate {
    /// Measures the live quantities of a freshly read estimate, and returns the items with any.
    pub fn measure_live(&mut self) -> BTreeSet<ItemId> {
        let live = self.items.iter().filter(|(_, item)| live_quantities(item).next().is_some());
        let live: BTreeSet<_> = live.map(|(id, _)| id).collect();
        if live.is_empty() {
            return live;
        }
        let (mut places, mut selections) = (FxHashMap::default(), Vec::new());
        let quantities = live.iter().filter_map(|&id| self.items.get(id)).flat_map(live_quantities);
        for selection in quantities.filter_map(|it| Selection::of(it.0)) {
            places.entry(selection).or_insert_with_key(|it| {
                selections.push(it.clone());
                selections.len() - 1
            });
        }
        let selected = self.survey().take_off(selections);
        // A file of costs alone may still list resources, tasks and actors among its elements.
        let has_building =
            self.building.elements().iter().any(|it| it.1.traits.class.is_product_or_its_type());
        for &id in &live {
            let Some(mut item) = self.items.get(id).cloned() else { continue };
            let stored =
                |item: &Item| live_quantities(item).map(|it| it.0.amount()).collect::<Vec<_>>();
            let before = stored(&item);
            let own = item.quantities.iter().filter_map(Selection::of);
            let own: Vec<_> = own.filter_map(|it| selected.get(*places.get(&it)?)).collect();
            let finds_nothing = !has_building && own.iter().all(|it| it.elements.is_empty());
            if finds_nothing && before.iter().flatten().any(|it| !it.is_zero()) {
                item.quantities.iter_mut().for_each(|it| it.terms_mut().live = None);
                let cause = "there are no elements, so its quantity no longer follows its selector";
                self.note(Code::StaleCount, id, cause);
            } else {
                let taken = hold(&mut item, own.into_iter());
                let old = self.building.elements_of(id);
                let left = old.filter(|it| taken.binary_search(it).is_err()).collect();
                self.building.assign(id, left, false);
                self.building.assign(id, taken, true);
            }
            let mut pairs =
                before.into_iter().zip(stored(&item)).filter_map(|(then, now)| then.zip(now));
            if let Some((then, now)) = pairs.find(|&(then, now)| !agrees(then, now)) {
                let cause =
                    format!("its stored quantity is {then}, and its elements now come to {now}");
                self.note(Code::StaleAmount, id, &cause);
            }
            self.items.put(id, Some(item));
        }
        live
    }

    fn note(&mut self, code: Code, item: ItemId, cause: &str) {
        let mut note = Diagnostic::new(code, format!("{}: {cause}", self.title(item)));
        note.items.push(self.global_id(item).into());
        self.notes.push(note);
    }
}
