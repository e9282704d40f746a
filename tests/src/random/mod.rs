//! Seeded random estimates and edits.

mod building;
mod control;
mod edits;
mod estimate;
mod terms;
mod work;

use std::collections::BTreeMap;

use costgraph_model::formula::is_parameter_name;
use costgraph_model::{Estimate, Named, Shared, Value};
use serde::de::DeserializeOwned;

pub use control::CONTROL;
pub use edits::{kind_of, kinds};

/// Makes estimates and edits. One seed always gives the same ones.
pub struct Dice {
    rng: fastrand::Rng,
    /// The next throws, the last first, where a fuzzer has chosen them.
    loaded: Vec<u8>,
    /// How often, in a thousand, a choice is made to break something. Most seeds break little,
    /// since a broken line hides the arithmetic.
    mischief: u32,
    /// How often, in a hundred, a value is no money. Some seeds have only money.
    measured: u32,
    /// The measure of the value that is being made.
    measure: Option<&'static str>,
    names: Names,
    fresh_names: u32,
}

/// What formulas and edits may refer to.
#[derive(Default)]
struct Names {
    items: Vec<String>,
    /// Pairs of siblings, the upper one first.
    ranges: Vec<(String, String)>,
    schedules: Vec<String>,
    parameters: Vec<String>,
    values: Vec<String>,
    /// Those of them that name a measure.
    measures: BTreeMap<String, String>,
    quantities: Vec<String>,
    scenarios: Vec<String>,
    /// Resources and tasks.
    work: Vec<String>,
    orders: Vec<String>,
    approvals: Vec<String>,
}

impl Dice {
    /// The dice of `seed`.
    pub fn new(seed: u64) -> Self {
        let (rng, mischief) = (fastrand::Rng::with_seed(seed), [0, 5, 20, 70][seed as usize % 4]);
        let (measured, measure) = ([30, 0, 15][seed as usize % 3], None);
        Self {
            rng,
            loaded: Vec::new(),
            mischief,
            measured,
            measure,
            names: Names::default(),
            fresh_names: 0,
        }
    }

    /// Decides the next throws, one for each byte.
    pub fn load(&mut self, throws: &[u8]) {
        self.loaded = throws.iter().rev().copied().collect();
    }

    /// A number from 0 to just under `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        match self.loaded.pop() {
            Some(throw) => usize::from(throw) * bound / 256,
            None => self.rng.u32(..bound as u32) as usize,
        }
    }

    /// True so many times in a hundred.
    pub fn chance(&mut self, percent: u32) -> bool {
        self.below(100) < percent as usize
    }

    fn mischief(&mut self) -> bool {
        self.below(1000) < self.mischief as usize
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn known(&mut self, list: fn(&Names) -> &Vec<String>) -> Option<String> {
        let count = list(&self.names).len();
        (count > 0).then(|| self.below(count)).map(|at| list(&self.names)[at].clone())
    }

    fn fresh(&mut self, prefix: &str) -> String {
        self.fresh_names += 1;
        format!("{prefix}{}", self.fresh_names)
    }

    fn fresh_id(&mut self) -> String {
        format!("1{:0>21}", self.fresh(""))
    }
}

impl Names {
    fn of(estimate: &Estimate) -> Self {
        let Estimate { items, outline, schedules, .. } = estimate;
        let range = |first| {
            let next = outline.next(first)?;
            Some((name(estimate, first), name(estimate, outline.next(next).unwrap_or(next))))
        };
        let parameters = estimate.parameters.ids().map(|id| name(estimate, id));
        let measure = |(_, it): (_, &Shared<Value>)| {
            Some((it.key.to_string(), it.content.terms().measure.as_ref()?.to_string()))
        };
        Self {
            items: items.ids().map(|id| name(estimate, id)).collect(),
            work: estimate.work_items().map(|(id, _)| name(estimate, id)).collect(),
            ranges: items.ids().filter_map(range).collect(),
            schedules: schedules.ids().map(|id| name(estimate, id)).collect(),
            parameters: parameters.filter(|name| is_parameter_name(name)).collect(),
            values: estimate.shared_values.ids().map(|id| name(estimate, id)).collect(),
            measures: estimate.shared_values.iter().filter_map(measure).collect(),
            quantities: estimate.shared_quantities.ids().map(|id| name(estimate, id)).collect(),
            orders: estimate.control.orders.keys().map(ToString::to_string).collect(),
            approvals: estimate.control.approvals.keys().map(ToString::to_string).collect(),
            scenarios: estimate.scenarios.iter().map(|it| it.name.to_string()).collect(),
        }
    }
}

fn name(estimate: &Estimate, id: impl Named) -> String {
    id.name(estimate).unwrap_or_default().to_string()
}

fn from_json<T: DeserializeOwned>(json: serde_json::Value) -> T {
    T::deserialize(&json).unwrap_or_else(|error| panic!("the dice made {json}: {error}"))
}
