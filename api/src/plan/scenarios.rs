//! Storing and applying scenarios, and keeping their names current.

use std::convert::Infallible;

use costgraph_model::edit::{ApplyScenario, Entry, Part, RemoveScenario, SetScenario};
use costgraph_model::{
    Change, Edit, Estimate, Formula, Id, ItemId, Named, ParameterId, Ref, References, Rewrite,
    Scenario, ScheduleId, Text,
};

use super::fields::{altered, required};
use crate::batch::Batch;
use crate::definitions::find_scenario;
use crate::error::{Error, Result};

impl Batch<'_> {
    pub(super) fn set_scenario(&mut self, edit: SetScenario) -> Result<()> {
        let mut scenario =
            Scenario { name: required(&edit.name, "a scenario's name")?, edits: edit.edits };
        let (items, schedules) = (self.estimate().items.bound(), self.estimate().schedules.bound());
        self.rehearse(|batch| {
            scenario.edits.iter_mut().enumerate().try_for_each(|(index, edit)| {
                let given = edit.clone();
                rewrite(edit, &Pin { estimate: batch.estimate(), items, schedules });
                batch.plan_in(&scenario.name, index, given)
            })
        })?;
        self.change_scenarios(|all| match all.iter_mut().find(|it| it.name == scenario.name) {
            Some(known) => *known = scenario,
            None => all.push(scenario),
        });
        Ok(())
    }

    pub(super) fn remove_scenario(&mut self, edit: RemoveScenario) -> Result<()> {
        find_scenario(self.estimate(), &edit.name)?;
        self.change_scenarios(|all| all.retain(|it| it.name != edit.name));
        Ok(())
    }

    pub(super) fn apply_scenario(&mut self, edit: ApplyScenario) -> Result<()> {
        let Scenario { name, edits } = find_scenario(self.estimate(), &edit.name)?.clone();
        edits.into_iter().enumerate().try_for_each(|(index, edit)| self.plan_in(&name, index, edit))
    }

    pub(super) fn rename_parameter_in_scenarios(&mut self, from: &Text, to: &Text) {
        self.update_scenarios(|edit| {
            rewrite(edit, &RenamedParameter { from, to });
            let name = match edit {
                Edit::SetParameter(edit) => &mut edit.name,
                Edit::RemoveParameter(edit) => &mut edit.name,
                Edit::RenameParameter(edit) => &mut edit.from,
                _ => return,
            };
            if name == from {
                *name = to.clone();
            }
        });
    }

    /// Changes each stored edit.
    pub(super) fn update_scenarios(&mut self, change: impl FnMut(&mut Edit)) {
        self.change_scenarios(|all| all.iter_mut().flat_map(|it| &mut it.edits).for_each(change));
    }

    fn change_scenarios(&mut self, change: impl FnOnce(&mut Vec<Scenario>)) {
        if let Some(scenarios) = altered(Some(&*self.estimate().scenarios), change) {
            self.make(Change::Scenarios(scenarios));
        }
    }

    fn plan_in(&mut self, scenario: &str, index: usize, edit: Edit) -> Result<()> {
        let outcome = match edit {
            Edit::SetScenario(_) | Edit::RemoveScenario(_) | Edit::ApplyScenario(_) => {
                Err(Error::refused("a scenario cannot set, remove or apply scenarios"))
            }
            edit => self.plan(edit),
        };
        outcome.map_err(|error| {
            error.within(format_args!("edit {} of the scenario {scenario:?}", index + 1))
        })
    }
}

/// Changes the formula of an entry, if it is one that can be read.
pub(super) fn change_formula(entry: &mut Entry, change: impl FnOnce(&mut Formula)) {
    if let Entry::Formula(text) = entry
        && let Ok(mut formula) = text.parse()
    {
        change(&mut formula);
        *text = formula.to_string().into();
    }
}

fn rewrite(edit: &mut Edit, rewrite: &impl Rewrite<Error = Infallible>) {
    edit.for_each_part(&mut |part| match part {
        Part::Item(item) => _ = rewrite.reference(item),
        Part::Schedule(schedule) => _ = rewrite.reference(schedule),
        Part::Entry(entry) => change_formula(entry, |formula| _ = formula.rewrite(rewrite)),
        Part::Value(value) => _ = value.rewrite(rewrite),
        Part::Quantity(quantity) => _ = quantity.rewrite(rewrite),
        Part::Category(_) => {}
    });
}

/// Names items and schedules by their global ids. Those from `items` and `schedules` on are the
/// scenario's own, and would get other ids next time, so they keep the names given.
struct Pin<'a> {
    estimate: &'a Estimate,
    items: usize,
    schedules: usize,
}

impl Rewrite for Pin<'_> {
    type Error = Infallible;

    fn reference<I: Named>(&self, reference: &mut Ref<I>) -> Result<(), Infallible> {
        let Ok(id) = self.estimate.find(reference) else { return Ok(()) };
        let name = if I::KIND == ItemId::KIND && id.index() < self.items {
            Some(self.estimate.global_id(ItemId::from_index(id.index())).as_str().into())
        } else if reference.id().is_some()
            || (I::KIND == ScheduleId::KIND && id.index() < self.schedules)
        {
            id.name(self.estimate)
        } else {
            None
        };
        if let Some(name) = name {
            *reference = Ref::Name(name);
        }
        Ok(())
    }
}

struct RenamedParameter<'a> {
    from: &'a Text,
    to: &'a Text,
}

impl Rewrite for RenamedParameter<'_> {
    type Error = Infallible;

    fn reference<I: Named>(&self, reference: &mut Ref<I>) -> Result<(), Infallible> {
        if I::KIND == ParameterId::KIND && matches!(reference, Ref::Name(name) if name == self.from)
        {
            *reference = Ref::Name(self.to.clone());
        }
        Ok(())
    }
}
