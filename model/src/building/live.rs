//! Live quantities: those that are measured from the elements of a selector.
//!
//! The engine prices such a quantity from its selection. Its stored amount and its counts are copies,
//! for those who read the estimate alone.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Element, Selected, Selection, Selector, Survey, Takeoff};
use crate::formula::SyntaxError;
use crate::number::agrees;
use crate::{
    Code, Diagnostic, Estimate, Fault, Item, ItemId, Quantity, SelectionId, Text, Unit, is_default,
};

/// Says which elements a quantity is measured from.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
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
    #[serde(skip)]
    selection: Option<SelectionId>,
}

/// The handle of its selection is left out, since that differs from one document to the next.
impl PartialEq for Live {
    fn eq(&self, other: &Self) -> bool {
        (&self.selector, &self.quantity, self.count, self.lacking)
            == (&other.selector, &other.quantity, other.count, other.lacking)
    }
}

impl Eq for Live {}

impl Hash for Live {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (&self.selector, &self.quantity).hash(state);
    }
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
        let (selector, (count, lacking, selection)) = (selector.parse()?, Default::default());
        let live = Live { selector, quantity: quantity.clone(), count, lacking, selection };
        let unmeasured = Self::new(None, Arc::default());
        Ok(unmeasured
            .with(|it| (it.name, it.unit, it.live) = (quantity, unit.into(), Some(live.into()))))
    }

    /// The selection that it reads, if it is the live quantity of an item in an engine.
    #[doc(hidden)]
    #[inline]
    pub fn selection(&self) -> Option<SelectionId> {
        self.terms().live.as_ref()?.selection
    }

    #[doc(hidden)]
    pub fn set_selection(&mut self, selection: Option<SelectionId>) {
        if self.selection() != selection {
            self.update_live(|live| live.selection = selection);
        }
    }

    /// Makes a live quantity's unit, stored amount and counts say what its elements do.
    #[doc(hidden)]
    pub fn store(&mut self, takeoff: &Takeoff, unit: &Unit) {
        let (amount, counts, terms) =
            (takeoff.amount(), (takeoff.count(), takeoff.lacking()), self.terms());
        let fault = amount.is_none().then(Fault::overflow);
        if terms.unit != *unit
            || terms.fault != fault
            || terms.formula.is_some()
            || terms.shared.is_some()
        {
            let terms = self.terms_mut();
            (terms.unit, terms.fault, terms.formula, terms.shared) =
                (unit.clone(), fault, None, None);
        }
        if self.terms().live.as_ref().is_some_and(|it| (it.count, it.lacking) != counts) {
            self.update_live(|live| (live.count, live.lacking) = counts);
        }
        self.set_amount(amount);
    }

    fn update_live(&mut self, change: impl FnOnce(&mut Live)) {
        self.terms_mut().live.as_mut().map(Arc::make_mut).map(change);
    }
}

/// An item's live quantities.
#[inline]
pub fn live_quantities(item: &Item) -> impl Iterator<Item = (&Quantity, &Live)> {
    item.quantities.iter().filter_map(|it| Some((it, it.terms().live.as_deref()?)))
}

impl<'a> Survey<'a> {
    /// Whether a live quantity is measured from `element`. Types are not built, so never count.
    pub fn feeds(self, live: &Live, element: &'a Element) -> bool {
        self.selects(&live.selector, element) && !element.traits.class.is_type()
    }
}

impl Estimate {
    /// Measures the live quantities of a freshly read estimate, and assigns their elements. Returns
    /// the items that had any, and their selections.
    pub fn measure_live(&mut self) -> (Vec<ItemId>, Vec<Selected>) {
        let live = self.items.iter().filter(|(_, item)| live_quantities(item).next().is_some());
        let live: Vec<_> = live.map(|(id, _)| id).collect();
        if live.is_empty() {
            return Default::default();
        }
        let (mut places, mut selections) = (FxHashMap::default(), Vec::new());
        let quantities = live.iter().filter_map(|&id| self.items.get(id)).flat_map(live_quantities);
        for selection in quantities.filter_map(|it| Selection::of(it.0)) {
            places.entry(selection).or_insert_with_key(|it| {
                selections.push(it.clone());
                selections.len() - 1
            });
        }
        let mut selected = self.survey().take_off(selections);
        selected.iter_mut().for_each(|it| it.learn_unit(self.survey()));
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
                let quantities = item.quantities.iter_mut().filter(|it| it.terms().live.is_some());
                quantities
                    .zip(&own)
                    .for_each(|(it, own)| it.store(&own.takeoff, &own.selection.unit));
                let taken = own.iter().flat_map(|it| &it.elements).copied().collect();
                for (elements, joins) in self.building.reassignment(id, taken) {
                    self.building.assign(id, elements, joins);
                }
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
        (live, selected)
    }

    fn note(&mut self, code: Code, item: ItemId, cause: &str) {
        let mut note = Diagnostic::new(code, format!("{}: {cause}", self.title(item)));
        note.items.push(self.global_id(item).into());
        self.notes.push(note);
    }
}
