//! Random numbers, formulas, values and quantities, as JSON writes them.

use costgraph_model::Decimal;
use costgraph_model::formula::quote_item;
use serde_json::{Value as Json, json};

use super::Dice;

type Throw = fn(&mut Dice) -> Json;

impl Dice {
    pub(super) fn number(&mut self) -> String {
        if self.mischief() {
            let extremes = ["0", "0", "70000000000000000000000000000", "100000000000000000000"];
            return self.pick(&extremes).to_owned();
        }
        let sign = if self.chance(6) { -1 } else { 1 };
        let (digits, places) =
            self.pick(&[(9, 0), (99, 0), (9999, 2), (999, 3), (999_999_999, 11)]);
        Decimal::new(sign * (1 + self.below(digits) as i64), places).to_string()
    }

    /// A number or a formula.
    pub(super) fn entry(&mut self) -> String {
        if self.chance(65) { self.number() } else { self.formula(2) }
    }

    pub(super) fn category(&mut self) -> &'static str {
        if self.mischief() { "Labour" } else { self.pick(&["Labor", "Material", "Plant"]) }
    }

    pub(super) fn measure(&mut self) -> &'static str {
        self.pick(&["kgCO2e", "kgCO2e", "h"])
    }

    pub(super) fn condition(&mut self) -> &'static str {
        self.pick(&["winter", "night"])
    }

    pub(super) fn currency(&mut self) -> &'static str {
        if self.mischief() { "CHF" } else { self.pick(&["EUR", "GBP", "USD"]) }
    }

    pub(super) fn date(&mut self) -> &'static str {
        self.pick(&["2025-06-30", "2026-01-01", "2026-03-01", "2026-09-15"])
    }

    pub(super) fn unit(&mut self) -> &'static str {
        if self.mischief() {
            return self.pick(&["m3", "kg", "h", "mm"]);
        }
        self.pick(&["m2", "m2", "m2", "cm2", "ft2"])
    }

    pub(super) fn basis(&mut self) -> Json {
        let amount = if self.mischief() { "0" } else { self.pick(&["1", "3", "100", "0.7"]) };
        json!({"amount": amount, "unit": if self.chance(20) { "sack" } else { self.unit() }})
    }

    pub(super) fn rounding(&mut self) -> Json {
        let places = ["quantity", "rate", "amount"].map(|name| (name, self.below(5)));
        places.into_iter().filter(|&(_, places)| places < 4).collect()
    }

    pub(super) fn modifiers(&mut self) -> Json {
        let mut step = || {
            let verb = self.pick(&["add", "subtract", "multiply"]);
            let operator = format!("{verb}_{}", self.pick(&["value", "percent"]));
            json!({"operator": operator, "value": self.number()})
        };
        let steps = [step(), step()];
        json!({"steps": steps, "basis": (!self.mischief()).then(|| self.pick(&["running", "base"]))})
    }

    pub(super) fn formula(&mut self, depth: u32) -> String {
        if depth == 0 || self.chance(30) {
            return self.reference().unwrap_or_else(|| self.number());
        }
        let (left, right) = (self.formula(depth - 1), self.formula(depth - 1));
        match self.below(11) {
            0..5 => format!("({left} {} {right})", self.pick(&["+", "-", "*", "/"])),
            5 => format!("{}({left}, {right})", self.pick(&["min", "max"])),
            6 => format!("round({left}, {})", self.pick(&[-1, 0, 2])),
            7 => format!("(-abs({left}) + 8% * {right})"),
            8 if self.mischief() => format!("(({left})^round({right}))"),
            8 => format!("(abs({left})^{} + {right})", self.pick(&["2", "-1", "0.5", "-1.25"])),
            _ => {
                let test = self.pick(&["<", "<=", "=", "<>", ">=", ">"]);
                format!("if({left} {test} 5, {right}, {})", self.number())
            }
        }
    }

    fn reference(&mut self) -> Option<String> {
        let item = self.known(|names| &names.items).map(|name| quote_item(&name).into_owned());
        Some(match self.below(12) {
            _ if self.mischief() && self.chance(20) => "nothing".to_owned(),
            0..3 => self.known(|names| &names.parameters)?,
            3 => format!("total({})", item?),
            4 => format!("rate({})", item?),
            5 => format!("quantity({})", item?),
            6 => format!("category({}, {})", self.category(), item?),
            7 if !self.names.ranges.is_empty() => {
                let (first, last) = self.pick(&self.names.ranges.clone());
                format!("total({}:{})", quote_item(&first), quote_item(&last))
            }
            _ => return None,
        })
    }

    /// Up to three of something, and most often one.
    pub(super) fn several(&mut self, mut one: impl FnMut(&mut Self) -> Json) -> Json {
        (0..self.pick(&[0, 1, 1, 1, 1, 1, 2, 2, 3])).map(|_| one(self)).collect()
    }

    /// A value in money or another measure, whose components nest at most `depth` deep.
    pub(super) fn value(&mut self, depth: u32) -> Json {
        self.measure = self.chance(self.measured).then(|| self.measure());
        let mut value = self.component(depth);
        if let Some(measure) = self.measure.take() {
            value["measure"] = measure.into();
        }
        value
    }

    /// Values in other measures alone, as a linked line may have.
    pub(super) fn measure_values(&mut self) -> Json {
        let values = self.several(|dice| dice.value(2));
        values
            .as_array()
            .into_iter()
            .flatten()
            .filter(|it| it.get("measure").is_some())
            .cloned()
            .collect()
    }

    /// A shared value that names no other measure than that of the value being made, as a rule.
    fn fitting_value(&mut self) -> Option<String> {
        let key = self.known(|names| &names.values)?;
        let fits = self.names.measures.get(&key).is_none_or(|it| Some(it.as_str()) == self.measure);
        (fits || self.mischief()).then_some(key)
    }

    fn component(&mut self, depth: u32) -> Json {
        let mut value = match (self.below(20), self.fitting_value()) {
            _ if self.mischief() && self.chance(30) => {
                return self.pick(&[json!({}), json!({"fault": fault()})]);
            }
            (0..3, Some(key)) => return json!({"shared": key}),
            (3..5, _) => json!({"formula": self.formula(2)}),
            (5..8, _) if depth > 0 => {
                let operators = ["add", "add", "subtract", "multiply", "divide", "modulo"];
                let count = 1 + self.below(3);
                let components: Json = (0..count).map(|_| self.component(depth - 1)).collect();
                json!({"operator": self.pick(&operators), "components": components})
            }
            (8, _) => return json!({"category": "*"}),
            _ => json!({"amount": self.number()}),
        };
        let terms: [(_, _, Throw); 7] = [
            ("category", 45, |dice| dice.category().into()),
            ("basis", 15, Self::basis),
            ("currency", 8, |dice| dice.currency().into()),
            ("valid_from", 4, |dice| dice.date().into()),
            ("valid_until", 4, |dice| dice.date().into()),
            ("condition", 4, |dice| dice.condition().into()),
            ("modifiers", 4, Self::modifiers),
        ];
        for (name, percent, term) in terms {
            if self.chance(percent) {
                value[name] = term(self);
            }
        }
        let named =
            if self.measured > 0 && self.mischief() { Some(self.measure()) } else { self.measure };
        if let Some(measure) = named.filter(|_| self.chance(30)) {
            value["measure"] = measure.into();
        }
        value
    }

    pub(super) fn quantity(&mut self) -> Json {
        match (self.below(10), self.known(|names| &names.quantities)) {
            _ if self.mischief() && self.chance(20) => json!({"fault": fault()}),
            (0..2, Some(key)) => json!({"shared": key}),
            (2, _) => json!({"formula": self.formula(1), "unit": self.unit()}),
            _ => json!({"amount": self.number(), "unit": self.unit()}),
        }
    }
}

fn fault() -> Json {
    json!({"code": "missing-entity", "cause": "it could not be read"})
}
