//! Orders and approvals, which name their schedules in a file.

use costgraph_model::control::{Approval, Control, Order};
use costgraph_model::{Estimate, Named, ScheduleId, Text};

use super::scalars::Keyed;
use crate::ReadError;

/// Orders and approvals as they are written.
#[derive(Default)]
pub(super) struct Written {
    pub orders: Keyed<Order<Text>>,
    pub approvals: Keyed<Approval<Text>>,
}

impl Written {
    pub fn of(estimate: &Estimate) -> Self {
        let names = |ids: &[ScheduleId]| -> Vec<_> {
            ids.iter().filter_map(|id| id.name(estimate)).collect()
        };
        let Control { orders, approvals } = &*estimate.control;
        let orders = (orders.iter())
            .map(|(code, it)| (code.clone(), it.clone().with_schedules(names(&it.schedules))));
        let approvals = (approvals.iter())
            .map(|(code, it)| (code.clone(), it.clone().with_schedules(names(&it.schedules))));
        Self { orders: orders.collect(), approvals: approvals.collect() }
    }

    /// Call once the schedules are read.
    pub fn resolve(self, estimate: &Estimate) -> Result<Control, ReadError> {
        let refuse = |kind: &str, code: &Text, why: String| {
            ReadError::new(format!("in the {kind} {code:?}, {why}"))
        };
        let find = |names: &[Text]| -> Result<Vec<ScheduleId>, String> {
            let find = |name: &Text| estimate.find(&name.as_str().into());
            names.iter().map(find).collect::<Result<_, _>>().map_err(|why| why.to_string())
        };
        let mut control = Control::default();
        for (code, order) in self.orders.0 {
            let ids = find(&order.schedules).map_err(|why| refuse("order", &code, why))?;
            control.orders.insert(code, order.with_schedules(ids));
        }
        for (code, approval) in self.approvals.0 {
            let ids = find(&approval.schedules).map_err(|why| refuse("approval", &code, why))?;
            control.approvals.insert(code, approval.with_schedules(ids));
        }
        for (code, approval) in &control.approvals {
            let order = approval.orders.iter().find(|it| !control.orders.contains_key(*it));
            let whole = approval.part_of.iter().find(|it| !control.approvals.contains_key(*it));
            if let Some((kind, name)) =
                order.map(|it| ("order", it)).or(whole.map(|it| ("approval", it)))
            {
                return Err(refuse("approval", code, format!("there is no {kind} {name:?}")));
            }
        }
        match control.approval_in_loop() {
            Some(code) => Err(refuse("approval", code, "\"part_of\" leads into a loop".into())),
            None => Ok(control),
        }
    }
}
