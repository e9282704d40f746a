//! Turns each kind of edit into changes, or refuses it. A refusal may come half way: the batch
//! takes back what was made.

mod building;
mod building_bill;
mod building_items;
mod categories;
mod control;
mod control_approvals;
mod copies;
mod fields;
mod frozen;
mod items;
mod links;
mod lists;
mod markups;
mod measures;
mod moves;
mod named;
mod names;
mod quantities;
mod rates;
mod removal;
mod scenarios;
mod schedules;
mod settings;
mod values;
mod work;

use costgraph_model::edit::Entry;
use costgraph_model::{Change, Decimal, Edit, Formula, Item, ItemId, Ref};

pub(crate) use self::building_bill::generate_bill;
#[cfg(feature = "csv")]
pub(crate) use self::measures::derived_measures;
use crate::batch::Batch;
use crate::error::{Error, Result, gone};

impl Batch<'_> {
    /// Plans and makes each edit.
    #[inline]
    pub(crate) fn plan_all(
        &mut self,
        edits: impl IntoIterator<Item = impl Into<Edit>>,
    ) -> Result<()> {
        let plan = |(index, edit): (_, Edit)| self.plan(edit).map_err(|error| error.in_edit(index));
        edits.into_iter().map(Into::into).enumerate().try_for_each(plan)
    }

    #[inline]
    pub(crate) fn plan(&mut self, edit: Edit) -> Result<()> {
        match edit {
            Edit::SetRate(edit) => self.set_rate(edit),
            Edit::SetQuantity(edit) => self.set_quantity(edit),
            edit => self.plan_other(edit),
        }
    }

    /// Apart, so that setting a rate does not pay for the stack of all the rest.
    #[inline(never)]
    fn plan_other(&mut self, edit: Edit) -> Result<()> {
        match edit {
            Edit::SetUnit(edit) => self.set_unit(edit),
            Edit::LinkRate(edit) => self.link_rate(edit),
            Edit::UnlinkRate(edit) => self.unlink_rate(edit),
            Edit::AddItem(edit) => self.add_item(edit),
            Edit::RenameItem(edit) => self.rename_item(edit),
            Edit::MoveItem(edit) => self.move_item(edit),
            Edit::CopyItem(edit) => self.copy_item(edit),
            Edit::RemoveItem(edit) => self.remove_item(edit),
            Edit::AddMarkup(edit) => self.add_markup(edit),
            Edit::SetMarkup(edit) => self.set_markup(edit),
            Edit::ClearMarkup(edit) => self.clear_markup(edit),
            Edit::AddValue(edit) => self.add_value(edit),
            Edit::ChangeValue(edit) => self.change_value(edit),
            Edit::MoveValue(edit) => self.move_value(edit),
            Edit::CopyValue(edit) => self.copy_value(edit),
            Edit::RemoveValue(edit) => self.remove_value(edit),
            Edit::SetValues(edit) => self.set_values(edit),
            Edit::SetSharedValue(edit) => self.set_shared_value(edit),
            Edit::RemoveSharedValue(edit) => self.remove_shared_value(edit),
            Edit::RenameCategory(edit) => self.rename_category(edit),
            Edit::AddQuantity(edit) => self.add_quantity(edit),
            Edit::ChangeQuantity(edit) => self.change_quantity(edit),
            Edit::MoveQuantity(edit) => self.move_quantity(edit),
            Edit::CopyQuantity(edit) => self.copy_quantity(edit),
            Edit::RemoveQuantity(edit) => self.remove_quantity(edit),
            Edit::SetQuantities(edit) => self.set_quantities(edit),
            Edit::SetSharedQuantity(edit) => self.set_shared_quantity(edit),
            Edit::RemoveSharedQuantity(edit) => self.remove_shared_quantity(edit),
            Edit::AddSchedule(edit) => self.add_schedule(edit),
            Edit::ChangeSchedule(edit) => self.change_schedule(edit),
            Edit::MoveSchedule(edit) => self.move_schedule(edit),
            Edit::CopySchedule(edit) => self.copy_schedule(edit),
            Edit::RemoveSchedule(edit) => self.remove_schedule(edit),
            Edit::SetHead(edit) => self.set_head(edit),
            Edit::AddRole(edit) => self.add_role(edit),
            Edit::RemoveRole(edit) => self.remove_role(edit),
            Edit::Classify(edit) => self.classify(edit),
            Edit::Unclassify(edit) => self.unclassify(edit),
            Edit::SetOrder(edit) => self.set_order(edit),
            Edit::RemoveOrder(edit) => self.remove_order(edit),
            Edit::RequestApproval(edit) => self.request_approval(edit),
            Edit::ChangeApproval(edit) => self.change_approval(edit),
            Edit::GiveApproval(edit) => self.give_approval(edit),
            Edit::RejectApproval(edit) => self.reject_approval(edit),
            Edit::RemoveApproval(edit) => self.remove_approval(edit),
            Edit::SetParameter(edit) => self.set_parameter(edit),
            Edit::RenameParameter(edit) => self.rename_parameter(edit),
            Edit::RemoveParameter(edit) => self.remove_parameter(edit),
            Edit::SetValuationDate(edit) => self.set_valuation_date(edit),
            Edit::SetCondition(edit) => self.set_condition(edit),
            Edit::SetCurrency(edit) => self.set_currency(edit),
            Edit::SetExchangeRate(edit) => self.set_exchange_rate(edit),
            Edit::RemoveExchangeRate(edit) => self.remove_exchange_rate(edit),
            Edit::SetProjectUnit(edit) => self.set_project_unit(edit),
            Edit::SetRounding(edit) => self.set_rounding(edit),
            Edit::AddElement(edit) => self.add_element(edit.element),
            Edit::ChangeElement(edit) => self.change_element(edit.element),
            Edit::RetypeElement(edit) => self.retype_element(edit),
            Edit::RemoveElement(edit) => self.remove_element(&edit.element),
            Edit::SetElementQuantity(edit) => self.set_element_quantity(edit),
            Edit::AssignElements(edit) => self.assign_elements(&edit.item, &edit.elements, true),
            Edit::UnassignElements(edit) => self.assign_elements(&edit.item, &edit.elements, false),
            Edit::RefreshQuantities(edit) => self.refresh_quantities(edit),
            Edit::SetLiveQuantity(edit) => self.set_live_quantity(edit),
            Edit::AddResource(edit) => self.add_resource(edit),
            Edit::AddTask(edit) => self.add_task(edit),
            Edit::AssignWork(edit) => self.assign_work(&edit.item, &edit.work, true),
            Edit::UnassignWork(edit) => self.assign_work(&edit.item, &edit.work, false),
            Edit::SetScenario(edit) => self.set_scenario(edit),
            Edit::RemoveScenario(edit) => self.remove_scenario(edit),
            Edit::ApplyScenario(edit) => self.apply_scenario(edit),
            edit => Err(Error::refused(format!("this build cannot make the edit {edit:?}"))),
        }
    }

    /// The item named, and a copy of it to change.
    #[inline]
    fn copy_of(&self, item: &Ref<ItemId>) -> Result<(ItemId, Item)> {
        let id = self.estimate().find(item)?;
        Ok((id, self.estimate().items.get(id).ok_or_else(gone)?.clone()))
    }

    /// Stores a changed copy. One that is not changed costs no query.
    #[inline]
    fn replace(&mut self, id: ItemId, item: Item) {
        if self.estimate().items.get(id) != Some(&item) {
            self.make(Change::ReplaceItem(id, item));
        }
    }

    /// An entry as a stored amount or as a bound formula.
    #[inline]
    fn read_entry(&self, entry: Entry) -> Result<(Option<Decimal>, Option<Formula>)> {
        match entry {
            Entry::Number(number) => Ok((Some(number), None)),
            Entry::Formula(text) => {
                let mut formula: Formula = text.parse()?;
                self.estimate().bind(&mut formula)?;
                Ok((None, Some(formula)))
            }
            entry => Err(Error::refused(format!("this build cannot read the entry {entry:?}"))),
        }
    }
}
