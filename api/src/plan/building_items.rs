//! Assigning elements to items by hand or by selector, and bringing stored quantities up to date with them.

use costgraph_model::building::live_quantities;
use costgraph_model::edit::{RefreshQuantities, SetLiveQuantity};
use costgraph_model::{Change, Dimension, Fault, Item, ItemId, List, Quantity, Ref, Text, Unit};

use crate::batch::Batch;
use crate::building::measured_by;
use crate::error::{Error, Result};

impl Batch<'_> {
    pub(super) fn assign_elements(
        &mut self,
        item: &Ref<ItemId>,
        elements: &[Text],
        joins: bool,
    ) -> Result<()> {
        let id = self.estimate().find(item)?;
        if self.estimate().items.get(id).is_some_and(is_live) {
            let cause =
                format!("{} takes its elements from its selector", self.estimate().title(id));
            return Err(Error::refused(cause)
                .with_hint("Change the selector, or give it a fixed quantity first."));
        }
        if self.estimate().items.get(id).is_some_and(Item::is_resource) {
            self.refuse_work(id, "given elements")?;
        }
        let work = self.estimate().work_schedule().map_or(&[][..], |_| elements);
        let mut items = work.iter().filter_map(|it| self.estimate().item_by_id(it));
        items.try_for_each(|it| self.refuse_work(it, "assigned as an element"))?;
        let elements = elements.iter().map(|id| Ok(self.element(id)?.0)).collect::<Result<_>>()?;
        self.make(Change::Assign(id, elements, joins));
        Ok(())
    }

    pub(super) fn set_live_quantity(&mut self, edit: SetLiveQuantity) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let survey = self.estimate().survey();
        let selector = edit.selector.parse()?;
        let selected: Vec<_> = survey.select(&selector).map(|(_, element)| element).collect();
        let (name, unit) = measured_by(survey, &selected, edit.quantity.as_deref())?;
        let unit = self.unit_to_measure(&item, name, unit, edit.unit)?;
        item.quantities = List::one(Quantity::live(&edit.selector, name, unit)?);
        self.make(Change::ReplaceItem(id, item));
        Ok(())
    }

    /// The unit `asked` for, or else the item's, which its rate is per, or else the elements' own.
    fn unit_to_measure(
        &self,
        item: &Item,
        name: Option<&str>,
        own: Option<Unit>,
        asked: Option<Unit>,
    ) -> Result<Unit> {
        let kind = if name.is_none() {
            Some(Dimension::Count)
        } else {
            own.as_ref().map(|it| it.dimension)
        };
        let fits = |unit: &Unit| kind.is_none_or(|kind| unit.dimension == kind);
        if let Some(unit) = asked.as_ref().filter(|unit| !fits(unit)) {
            let what = name.unwrap_or("a count of elements");
            return Err(Error::refused(format!("{what} cannot be measured in {:?}", unit.symbol)));
        }
        let first = item.quantities.first().and_then(|it| self.estimate().resolve_quantity(it));
        let items =
            first.map(|it| it.terms().unit.clone()).filter(|unit| kind.is_some() && fits(unit));
        Ok(asked.or(items).or(own).unwrap_or_default())
    }

    pub(super) fn refresh_quantities(&mut self, edit: RefreshQuantities) -> Result<()> {
        match (edit.item, edit.quantity) {
            (Some(item), Some(name)) => self.measure_anew(&item, &name),
            (None, Some(_)) => Err(Error::refused("a quantity to go by needs an item")),
            (Some(item), None) => {
                let (id, item) = self.copy_of(&item)?;
                if is_live(&item) || self.refresh(id)? {
                    return Ok(());
                }
                let cause = format!(
                    "{} has no quantity that assigned elements have too",
                    self.estimate().title(id)
                );
                Err(Error::refused(cause)
                    .with_hint("Assign its elements, and name the quantity to go by, or `count`."))
            }
            (None, None) => {
                let items = self.estimate().assigned_items();
                items.into_iter().try_for_each(|item| self.refresh(item).map(drop))
            }
        }
    }

    /// Replaces the quantities that disagree with the elements. False if there is no telling.
    fn refresh(&mut self, id: ItemId) -> Result<bool> {
        let (estimate, survey) = (self.estimate(), self.estimate().survey());
        let Some(found) = survey.compare(id) else { return Ok(false) };
        if found.is_stale {
            let (_, mut item) = self.copy_of(&id.into())?;
            let name_of = |it| estimate.resolve_quantity(it).and_then(|it| it.terms().name.clone());
            let name = found.name.clone().or_else(|| name_of(item.quantities.first()?));
            let model = Quantity::of(0, found.unit).with(|terms| terms.name = name);
            let fresh = survey.refreshed(id, found.name.as_deref(), &model).ok_or_else(overflow)?;
            let others = item
                .quantities
                .iter()
                .filter(|it| found.name.is_some() && name_of(it) != found.name);
            let quantities: List<_> = fresh.iter().chain(others).cloned().collect();
            item.quantities = quantities;
            self.replace(id, item);
        }
        Ok(true)
    }

    fn measure_anew(&mut self, item: &Ref<ItemId>, name: &str) -> Result<()> {
        let ((id, mut item), survey) = (self.copy_of(item)?, self.estimate().survey());
        let products: Vec<_> = survey.measured(id).map(|(_, element)| element).collect();
        if products.is_empty() {
            return Err(Error::refused(format!(
                "{} has no elements assigned",
                self.estimate().title(id)
            )));
        }
        let (name, unit) = measured_by(survey, &products, Some(name))?;
        let unit = self.unit_to_measure(&item, name, unit, None)?;
        let model = Quantity::of(0, unit).with(|terms| terms.name = name.map(Text::from));
        item.quantities = survey.refreshed(id, name, &model).ok_or_else(overflow)?;
        self.replace(id, item);
        Ok(())
    }
}

fn is_live(item: &Item) -> bool {
    live_quantities(item).next().is_some()
}

fn overflow() -> Error {
    Error::refused(Fault::overflow().cause())
}
