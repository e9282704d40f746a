//! Visits everything once, operands first, and finds the cycles: Tarjan's algorithm with a stack.

use costgraph_model::{Estimate, Id};
use rustc_hash::FxHashMap;

use super::{Thing, needs};

pub enum Step {
    /// All that it needs has been visited.
    Ready(Thing),
    /// These need each other, and all else that they need has been visited.
    Cycle(Vec<Thing>),
}

const UNSEEN: u32 = 0;
const DONE: u32 = u32::MAX;

struct Frame {
    /// Its position among the open things, from 1.
    position: u32,
    /// The lowest position that it leads back to.
    leads_back_to: u32,
    /// Where its needs begin in the list of them.
    first_need: usize,
}

struct Walk<'a, F> {
    estimate: &'a Estimate,
    visit: F,
    item_marks: Vec<u32>,
    other_marks: FxHashMap<Thing, u32>,
    open: Vec<Thing>,
    frames: Vec<Frame>,
    needs: Vec<Thing>,
}

pub fn operands_first(estimate: &Estimate, visit: impl FnMut(Step)) {
    let item_marks = vec![UNSEEN; estimate.items.bound()];
    let (other_marks, open, frames, needs) = Default::default();
    let mut walk = Walk { estimate, visit, item_marks, other_marks, open, frames, needs };
    let roots = (estimate.schedules.ids().map(Thing::Schedule))
        .chain(estimate.work_items().map(|it| Thing::Work(it.0)))
        .chain(estimate.parameters.ids().map(Thing::Parameter))
        .chain(estimate.shared_values.ids().map(Thing::Value))
        .chain(estimate.shared_quantities.ids().map(Thing::Quantity));
    for root in roots {
        walk.reach(root);
        walk.finish();
    }
}

impl<F: FnMut(Step)> Walk<'_, F> {
    fn finish(&mut self) {
        while let Some(frame) = self.frames.last() {
            let has_needs = self.needs.len() > frame.first_need;
            match self.needs.pop_if(|_| has_needs) {
                Some(need) => self.reach(need),
                None => self.leave(),
            }
        }
    }

    fn reach(&mut self, thing: Thing) {
        let mark = *self.mark(thing);
        if mark != UNSEEN {
            return self.lead_back_to(mark);
        }
        let first_need = self.needs.len();
        needs::of(self.estimate, thing, &mut self.needs);
        if self.needs.len() == first_need {
            *self.mark(thing) = DONE;
            return (self.visit)(Step::Ready(thing));
        }
        self.needs[first_need..].reverse();
        self.open.push(thing);
        let position = self.open.len() as u32;
        *self.mark(thing) = position;
        self.frames.push(Frame { position, leads_back_to: DONE, first_need });
    }

    fn leave(&mut self) {
        let Some(Frame { position, leads_back_to, .. }) = self.frames.pop() else { return };
        if leads_back_to < position {
            self.lead_back_to(leads_back_to);
        } else if leads_back_to == position {
            let members = self.open.split_off(position as usize - 1);
            members.iter().for_each(|&member| *self.mark(member) = DONE);
            (self.visit)(Step::Cycle(members));
        } else if let Some(thing) = self.open.pop() {
            *self.mark(thing) = DONE;
            (self.visit)(Step::Ready(thing));
        }
    }

    fn lead_back_to(&mut self, position: u32) {
        if let Some(frame) = self.frames.last_mut() {
            frame.leads_back_to = frame.leads_back_to.min(position);
        }
    }

    fn mark(&mut self, thing: Thing) -> &mut u32 {
        match thing {
            Thing::Total(item) => &mut self.item_marks[item.index()],
            _ => self.other_marks.entry(thing).or_default(),
        }
    }
}
