//! Asking for approvals, giving them and refusing them. No approval is given before its parts.

use std::iter::successors;

use costgraph_model::control::{Approval, Standing};
use costgraph_model::edit::{
    ChangeApproval, GiveApproval, RejectApproval, RemoveApproval, RequestApproval,
};
use costgraph_model::{Change, Decimal, Text};

use super::control::{copy_of, named};
use super::fields::{required, set_text};
use crate::batch::Batch;
use crate::control::Ledger;
use crate::error::{Error, ErrorKind, Result};

impl Batch<'_> {
    pub(super) fn request_approval(&mut self, edit: RequestApproval) -> Result<()> {
        let code = required(&edit.approval, "an approval's number")?;
        if self.estimate().control.approvals.contains_key(&code) {
            return Err(Error::refused(format!("there is an approval {code:?} already")));
        }
        let mut approval = Approval { status: Some("Requested".into()), ..Approval::default() };
        if let Some(schedule) = edit.schedule {
            approval.schedules.push(self.real_schedule(&schedule)?.0);
        }
        if let Some(order) = edit.order {
            approval.orders.insert(self.copy_of_order(&order)?.0);
        }
        approval.part_of = self.whole_for(&code, edit.part_of)?;
        if !approval.has_subject() && approval.part_of.is_none() {
            let cause = "an approval needs a schedule, an order, or an approval to be part of";
            return Err(Error::refused(cause));
        }
        set_text(&mut approval.name, edit.name);
        set_text(&mut approval.description, edit.description);
        (approval.requested_by, approval.requested_on) =
            (edit.by.map(named).transpose()?, edit.date);
        self.replace_part(code, approval)
    }

    pub(super) fn change_approval(&mut self, edit: ChangeApproval) -> Result<()> {
        let (code, mut approval) = self.copy_of_approval(&edit.approval)?;
        set_text(&mut approval.name, edit.name);
        set_text(&mut approval.description, edit.description);
        if edit.part_of.is_none() && edit.status.is_none() {
            self.replace_approval(code, approval);
            return Ok(());
        }
        if edit.part_of.is_some() {
            approval.part_of = self.whole_for(&code, edit.part_of)?;
        }
        if let Some(status) = edit.status {
            if Standing::of(Some(&status)) == Standing::Approved {
                return Err(Error::refused("an approval is not given by changing its status")
                    .with_hint("Use give_approval, which takes the day and notes the amount."));
            }
            set_text(&mut approval.status, Some(status));
            (approval.decided_by, approval.decided_on, approval.approved_amount) =
                (None, None, None);
        }
        self.replace_part(code, approval)
    }

    pub(super) fn give_approval(&mut self, edit: GiveApproval) -> Result<()> {
        let (code, mut approval) = self.copy_of_approval(&edit.approval)?;
        let mut parts = self.parts_of(&code).into_iter();
        if let Some((part, _)) = parts.find(|(_, it)| it.standing() != Standing::Approved) {
            let cause = format!("the approval {code:?} waits for its part {part:?}");
            return Err(Error::refused(cause).with_hint("Give its parts first."));
        }
        approval.status = Some("Approved".into());
        (approval.decided_by, approval.decided_on) =
            (edit.by.map(named).transpose()?, Some(edit.date));
        approval.approved_amount = self.amount_to_approve(&code)?;
        self.replace_approval(code, approval);
        Ok(())
    }

    pub(super) fn reject_approval(&mut self, edit: RejectApproval) -> Result<()> {
        let (code, mut approval) = self.copy_of_approval(&edit.approval)?;
        (approval.status, approval.approved_amount) = (Some("Rejected".into()), None);
        (approval.decided_by, approval.decided_on) =
            (edit.by.map(named).transpose()?, Some(edit.date));
        self.replace_part(code, approval)
    }

    pub(super) fn remove_approval(&mut self, edit: RemoveApproval) -> Result<()> {
        let (code, _) = self.copy_of_approval(&edit.approval)?;
        let parts: Vec<_> = self.parts_of(&code).into_iter().map(|it| it.0.clone()).collect();
        for code in parts.into_iter().rev().chain([code]) {
            self.make(Change::Approval(code, None));
        }
        Ok(())
    }

    fn amount_to_approve(&mut self, code: &Text) -> Result<Option<Decimal>> {
        let engine = self.settled()?;
        let approvals = &engine.estimate().control.approvals;
        let mut upward = successors(approvals.get(code), |it| approvals.get(it.part_of.as_ref()?));
        let subject = upward.find(|it| it.has_subject());
        match subject.and_then(|it| Ledger::new(engine).subject_of(it)) {
            Some(sum) if !sum.is_complete => {
                let cause = format!("the amount of the approval {code:?} is incomplete");
                Err(Error::new(ErrorKind::Incomplete, cause)
                    .with_hint("Fix the broken lines first. The diagnostics say which."))
            }
            sum => Ok(sum.and_then(|it| it.amount)),
        }
    }

    /// The parts of an approval at any depth, each before its own.
    fn parts_of(&self, code: &Text) -> Vec<(&Text, &Approval)> {
        let control = &self.estimate().control;
        if control.approvals.values().all(|it| it.part_of.as_ref() != Some(code)) {
            return Vec::new();
        }
        let mut tree = control.approval_tree().into_iter().skip_while(|it| it.0 != code);
        let depth = tree.next().map_or(0, |it| it.2);
        tree.take_while(|it| it.2 > depth).map(|(code, part, _)| (code, part)).collect()
    }

    /// The approval that `part` is to be part of, unless that would close a loop.
    fn whole_for(&self, part: &Text, whole: Option<Text>) -> Result<Option<Text>> {
        let Some(whole) = whole.filter(|it| !it.trim().is_empty()) else { return Ok(None) };
        let (whole, _) = self.copy_of_approval(&whole)?;
        let approvals = &self.estimate().control.approvals;
        let upward = || successors(Some(&whole), |&it| approvals.get(it)?.part_of.as_ref());
        let is_new = !approvals.contains_key(part);
        let Some(steps) = upward().take_while(|_| !is_new).position(|it| it == part) else {
            return Ok(Some(whole));
        };
        let mut members: Vec<_> = upward().take(steps + 1).map(Text::to_string).collect();
        members.reverse();
        let cause = format!("the approval {part:?} would be part of itself");
        Err(Error::new(ErrorKind::Cycle, cause).with_cycle(members))
    }

    /// Stores an approval, unless that leaves one that is given waiting for it.
    fn replace_part(&mut self, code: Text, approval: Approval) -> Result<()> {
        let approvals = &self.estimate().control.approvals;
        if let Some(whole) = &approval.part_of
            && approval.standing() != Standing::Approved
            && approvals.get(whole).is_some_and(|it| it.standing() == Standing::Approved)
        {
            let cause = format!("the approval {whole:?} is given, so its part {code:?} must be");
            return Err(Error::refused(cause).with_hint("Change its status to Requested first."));
        }
        self.replace_approval(code, approval);
        Ok(())
    }

    pub(super) fn replace_approval(&mut self, code: Text, approval: Approval) {
        if self.estimate().control.approvals.get(&code) != Some(&approval) {
            self.make(Change::Approval(code, Some(Box::new(approval))));
        }
    }

    fn copy_of_approval(&self, code: &str) -> Result<(Text, Approval)> {
        copy_of(&self.estimate().control.approvals, "approval", code)
    }
}
