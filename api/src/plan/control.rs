//! Schedules' heads, roles, classifications and project orders.

use std::collections::BTreeMap;

use costgraph_model::control::{Actor, Classification, Order, Role, sorted};
use costgraph_model::edit::{
    AddRole, Classify, HeadDate, RemoveOrder, RemoveRole, SetHead, SetOrder, Unclassify,
};
use costgraph_model::{Change, Ref, Schedule, ScheduleId, ScheduleKind, Text};
use rustc_hash::FxHashSet;

use super::fields::{required, set_text};
use crate::batch::Batch;
use crate::error::{Error, ErrorKind, Result, unknown};

impl Batch<'_> {
    pub(super) fn set_head(&mut self, edit: SetHead) -> Result<()> {
        let (id, mut schedule) = self.real_schedule(&edit.schedule)?;
        let head = &mut schedule.head;
        set_text(&mut head.status, edit.status);
        set_text(&mut head.intended_use, edit.intended_use);
        if let Some(comments) = edit.comments {
            head.comments = comments.into_iter().filter(|it| !it.trim().is_empty()).collect();
        }
        for (field, actors) in [
            (&mut head.prepared_by, edit.prepared_by),
            (&mut head.submitted_by, edit.submitted_by),
            (&mut head.approved_by, edit.approved_by),
            (&mut head.target_users, edit.target_users),
        ] {
            if let Some(actors) = actors {
                *field = actors.into_iter().map(named).collect::<Result<_>>()?;
            }
        }
        let cleared = edit.clear.unwrap_or_default();
        for (which, field, date) in [
            (HeadDate::SubmittedOn, &mut head.submitted_on, edit.submitted_on),
            (HeadDate::UpdatedOn, &mut head.updated_on, edit.updated_on),
            (HeadDate::ValidFrom, &mut head.valid_from, edit.valid_from),
            (HeadDate::ValidUntil, &mut head.valid_until, edit.valid_until),
        ] {
            *field = date.or(field.filter(|_| !cleared.contains(&which)));
        }
        if let (Some(from), Some(until)) = (head.valid_from, head.valid_until)
            && from > until
            && edit.valid_from.or(edit.valid_until).is_some()
        {
            let cause = format!("the validity would end on {until}, before it begins on {from}");
            return Err(Error::refused(cause));
        }
        self.replace_schedule(id, schedule);
        Ok(())
    }

    pub(super) fn add_role(&mut self, edit: AddRole) -> Result<()> {
        let role = Role::new(edit.role.trim(), named(edit.actor)?);
        self.set_role(role, true, edit.schedule, edit.order).map(drop)
    }

    pub(super) fn remove_role(&mut self, edit: RemoveRole) -> Result<()> {
        let role = Role::new(edit.role.trim(), named(edit.actor)?);
        let cause = format!("{} does not have the role {:?} there", role.actor, role.role);
        let was_played = self.set_role(role, false, edit.schedule, edit.order)?;
        was_played.then_some(()).ok_or_else(|| Error::new(ErrorKind::NotFound, cause))
    }

    /// Tells whether the role was played before.
    fn set_role(
        &mut self,
        role: Role,
        is_played: bool,
        schedule: Option<Ref<ScheduleId>>,
        order: Option<Text>,
    ) -> Result<bool> {
        match (schedule, order) {
            (Some(schedule), None) => {
                let (id, mut schedule) = self.real_schedule(&schedule)?;
                let was_played = schedule.head.remove_role(&role);
                if is_played {
                    schedule.head.add_role(role);
                }
                self.replace_schedule(id, schedule);
                Ok(was_played)
            }
            (None, Some(code)) => {
                let (code, mut order) = self.copy_of_order(&code)?;
                let was_played = order.roles.remove(&role);
                order.roles.extend(is_played.then_some(role));
                self.replace_order(code, order);
                Ok(was_played)
            }
            _ => Err(Error::refused("a role needs either a schedule or an order")),
        }
    }

    pub(super) fn classify(&mut self, edit: Classify) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let (system, code) = (required(&edit.system, "a system")?, required(&edit.code, "a code")?);
        let entries = &mut item.details_mut().classifications;
        let known = entries.iter().find(|it| it.system == system && it.code == code);
        let name = edit.name.or(known.map(|it| it.name.clone())).unwrap_or_default();
        entries.retain(|it| it.system != system);
        entries.push(Classification::new(&system, &code, name.trim()));
        entries.sort();
        self.replace(id, item);
        Ok(())
    }

    pub(super) fn unclassify(&mut self, edit: Unclassify) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let entries = &mut item.details_mut().classifications;
        let system = edit.system.as_deref().map(str::trim);
        if let Some(system) = system.filter(|&it| entries.iter().all(|entry| entry.system != it)) {
            let cause = format!("{} is not classified by {system:?}", self.estimate().title(id));
            return Err(Error::new(ErrorKind::NotFound, cause));
        }
        entries.retain(|it| system.is_some_and(|system| it.system != system));
        self.replace(id, item);
        Ok(())
    }

    pub(super) fn set_order(&mut self, edit: SetOrder) -> Result<()> {
        let (code, mut order) = match (self.copy_of_order(&edit.order), edit.kind) {
            (Ok(known), _) => known,
            (Err(_), Some(kind)) => (required(&edit.order, "an order's number")?, Order::new(kind)),
            (Err(error), None) => return Err(error.with_hint("To add an order, give its kind.")),
        };
        order.kind = edit.kind.unwrap_or(order.kind);
        set_text(&mut order.name, edit.name);
        set_text(&mut order.description, edit.description);
        set_text(&mut order.status, edit.status);
        if let Some(schedules) = edit.schedules {
            let ids = schedules.iter().map(|it| Ok(self.real_schedule(it)?.0));
            order.schedules = sorted(ids.collect::<Result<Vec<_>>>()?);
        }
        self.replace_order(code, order);
        Ok(())
    }

    pub(super) fn remove_order(&mut self, edit: RemoveOrder) -> Result<()> {
        let (code, _) = self.copy_of_order(&edit.order)?;
        let approvals = &self.estimate().control.approvals;
        for (number, mut approval) in copies(approvals, |it| it.orders.contains(&code)) {
            approval.orders.remove(&code);
            self.replace_approval(number, approval);
        }
        self.make(Change::Order(code, None));
        Ok(())
    }

    /// Takes schedules that are about to be removed out of all orders and approvals.
    pub(super) fn release_from_control(&mut self, removed: &FxHashSet<ScheduleId>) {
        let lists_one = |ids: &[ScheduleId]| ids.iter().any(|id| removed.contains(id));
        let control = &self.estimate().control;
        let approvals = copies(&control.approvals, |it| lists_one(&it.schedules));
        for (code, mut order) in copies(&control.orders, |it| lists_one(&it.schedules)) {
            order.schedules.retain(|id| !removed.contains(id));
            self.replace_order(code, order);
        }
        for (code, mut approval) in approvals {
            approval.schedules.retain(|id| !removed.contains(id));
            self.replace_approval(code, approval);
        }
    }

    /// A copy of a schedule that files have a record for.
    pub(super) fn real_schedule(&self, named: &Ref<ScheduleId>) -> Result<(ScheduleId, Schedule)> {
        let (id, schedule) = self.copy_of_schedule(named)?;
        if schedule.kind == ScheduleKind::Unscheduled {
            let cause = "the items that are in no schedule have no head, order or approval";
            let hint = "Give them a name first, which makes them a schedule.";
            return Err(Error::refused(cause).with_hint(hint));
        }
        if !schedule.is_real() {
            let cause =
                format!("{:?} is no bill, and has no head, order or approval", schedule.name);
            return Err(Error::refused(cause));
        }
        Ok((id, schedule))
    }

    pub(super) fn copy_of_order(&self, code: &str) -> Result<(Text, Order)> {
        copy_of(&self.estimate().control.orders, "order", code)
    }

    fn replace_order(&mut self, code: Text, order: Order) {
        if self.estimate().control.orders.get(&code) != Some(&order) {
            self.make(Change::Order(code, Some(Box::new(order))));
        }
    }
}

/// The number and a copy of the order or the approval called `code`.
pub(super) fn copy_of<T: Clone>(
    entries: &BTreeMap<Text, T>,
    kind: &'static str,
    code: &str,
) -> Result<(Text, T)> {
    let found = entries.get_key_value(code).or_else(|| entries.get_key_value(code.trim()));
    found.map(|(code, entry)| (code.clone(), entry.clone())).ok_or_else(|| {
        // A suggestion is not worth a long wait.
        unknown(kind, code, entries.keys().take(1000).map(Text::as_str))
    })
}

fn copies<T: Clone>(entries: &BTreeMap<Text, T>, wanted: impl Fn(&T) -> bool) -> Vec<(Text, T)> {
    let found = entries.iter().filter(|(_, entry)| wanted(entry));
    found.map(|(code, entry)| (code.clone(), entry.clone())).collect()
}

/// `actor` without the space around its names, unless it has none.
pub(super) fn named(actor: Actor) -> Result<Actor> {
    Actor::new(&actor.person.unwrap_or_default(), &actor.organisation.unwrap_or_default())
        .ok_or_else(|| Error::refused("an actor needs a person or an organisation"))
}
