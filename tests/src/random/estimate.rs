//! Random estimates, with all that a file can hold.

use costgraph_model::{
    Estimate, IdSeed, Item, ItemId, Label, Owner, Parameter, Quantity, Schedule, ScheduleId,
    ScheduleKind, Shared, Text, Value,
};
use serde_json::json;

use super::{Dice, Names, from_json, name};

impl Dice {
    /// An estimate of `size` items. Neighbours in memory stand in different sections.
    pub fn estimate(&mut self, size: usize) -> Estimate {
        let mut estimate = Estimate::default();
        estimate.id_seed = IdSeed::of(&self.rng.u64(..).to_le_bytes());
        *estimate.settings = from_json(self.settings());
        let schedules = self.schedules(&mut estimate);
        let mut sections: Vec<Owner> = schedules.iter().map(|&id| id.into()).collect();
        for _ in 0..size {
            let label = Label::new(&self.fresh_id(), &self.fresh("L"), "");
            let id = estimate.add_item(self.pick(&sections), Item::new(label));
            sections.extend(self.chance(22).then_some(Owner::Item(id)));
        }
        self.fill(&mut estimate);
        if self.chance(40) {
            let (lender, borrower) = (schedules[0], schedules[schedules.len() - 1]);
            let root = estimate.outline.first_child(lender);
            estimate
                .schedules
                .get_mut(borrower)
                .into_iter()
                .for_each(|it| it.borrowed.extend(root));
        }
        self.add_elements(&mut estimate);
        if self.chance(60) {
            self.add_work(&mut estimate);
        }
        super::control::furnish(&mut estimate);
        estimate.bind_all();
        estimate
    }

    fn settings(&mut self) -> serde_json::Value {
        json!({
            "currency": "EUR",
            "valuation_date": self.chance(85).then(|| self.date()),
            "units": [self.pick(&["m2", "cm2"])],
            "exchange_rates": [
                {"from": "GBP", "to": "EUR", "rate": "1.17"},
                {"from": "EUR", "to": "GBP", "rate": "0.83", "date": self.date()},
                {"from": "EUR", "to": "USD", "rate": "1.09", "date": "2025-06-30"},
            ],
            "conditions_off": Vec::from_iter(self.chance(30).then(|| self.condition())),
            "rounding": if self.chance(30) { self.rounding() } else { json!({}) },
        })
    }

    /// The first and the last are priced, and neither is part of the other.
    fn schedules(&mut self, estimate: &mut Estimate) -> Vec<ScheduleId> {
        let main = estimate.add_schedule(Schedule::new("Bill", ScheduleKind::Estimate));
        let part = Schedule { parent: Some(main), ..Schedule::new("Part", ScheduleKind::Tender) };
        estimate.add_schedule(part);
        estimate.add_schedule(Schedule::new("Rates", ScheduleKind::Rates));
        estimate.add_schedule(Schedule::new("Budget", ScheduleKind::Budget));
        estimate.schedule_order.to_vec()
    }

    /// Things mostly refer to those filled before them, so that cycles stay rare.
    fn fill(&mut self, estimate: &mut Estimate) {
        let rows = estimate.schedule_order.iter().flat_map(|&id| estimate.outline.descendants(id));
        let mut children_first: Vec<_> = rows.map(|(id, _)| id).collect();
        children_first.reverse();
        self.names = Names::default();
        for (at, &id) in children_first.iter().enumerate() {
            if at % 6 == 0 {
                self.add_shared(estimate);
            }
            let mut item = estimate.items.get(id).cloned().unwrap_or_default();
            let others = if self.mischief() { &children_first[..] } else { &children_first[..at] };
            self.fill_item(&mut item, estimate.has_children(id), others);
            let is_own_child = |it: &ItemId| estimate.outline.parent(*it) == Some(id);
            let nested = self.pick(&children_first);
            if self.mischief() && estimate.outline.parent(nested).is_some() {
                item.details_mut().also_nests.extend(Some(nested).filter(|it| !is_own_child(it)));
            }
            if !item.is_markup() || self.mischief() {
                self.names.items.push(name(estimate, id));
            }
            let below = estimate.outline.next(id).map(|next| name(estimate, next));
            self.names.ranges.extend(below.map(|below| (name(estimate, id), below)));
            estimate.items.get_mut(id).into_iter().for_each(|slot| *slot = item.clone());
        }
    }

    fn fill_item(&mut self, item: &mut Item, is_section: bool, others: &[ItemId]) {
        if is_section && self.chance(55) {
            return;
        }
        if !others.is_empty() && self.chance(14) {
            item.link = Some(self.pick(others));
            item.values = from_json::<Vec<Value>>(self.measure_values()).into();
        } else {
            item.values = from_json::<Vec<Value>>(self.several(|dice| dice.value(2))).into();
        }
        item.quantities = from_json::<Vec<Quantity>>(self.several(Self::quantity)).into();
        if self.chance(7) {
            item.details_mut().markup = Some(from_json(json!({
                "kind": self.pick(&["percent", "percent", "value"]),
                "on": self.pick(&["running", "base"]),
                "of_category": self.chance(25).then(|| self.category()),
            })));
        }
        if self.chance(3) {
            item.details_mut().rounding = Some(from_json(self.rounding()));
        }
    }

    /// With mischief, one may refer to itself.
    fn add_shared(&mut self, estimate: &mut Estimate) {
        let (kind, key) = (self.below(4), self.fresh("k"));
        let is_known_early = self.mischief();
        let learn = |dice: &mut Self| match kind {
            0 => dice.names.parameters.push(key.clone()),
            1 => dice.names.quantities.push(key.clone()),
            _ => dice.names.values.push(key.clone()),
        };
        if is_known_early {
            learn(self);
        }
        let key: Text = key.as_str().into();
        match kind {
            0 => {
                let quantity = from_json(match self.chance(50) {
                    true => json!({"amount": self.number()}),
                    false => json!({"formula": self.formula(1)}),
                });
                estimate.parameters.push(Parameter { name: key, quantity });
            }
            1 => {
                estimate
                    .shared_quantities
                    .push(Shared { key, content: from_json(self.quantity()) });
            }
            _ => {
                let content: Value = from_json(self.value(2));
                let measure = content.terms().measure.as_ref();
                self.names.measures.extend(measure.map(|it| (key.to_string(), it.to_string())));
                estimate.shared_values.push(Shared { key, content });
            }
        }
        learn(self);
    }
}
