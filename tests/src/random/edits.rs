//! Random edits. The kinds and their fields come from the JSON schema of `Edit`, so a new kind is
//! tested from the day that it is declared.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use costgraph_model::{Edit, Estimate};
use serde_json::{Value as Json, json};

use super::{Dice, Names, from_json};

/// The fields of each kind of edit, and whether each is required.
static FIELDS: LazyLock<BTreeMap<String, Vec<(String, bool)>>> = LazyLock::new(|| {
    let schema = schemars::schema_for!(Edit).to_value();
    let variants = schema["oneOf"].as_array().expect("an edit is one of several kinds");
    let fields = variants.iter().map(|variant| {
        let kind = variant["properties"]["op"]["const"].as_str().expect("each kind has an op");
        let path = variant["$ref"].as_str().and_then(|path| path.strip_prefix('#'));
        let body = path.and_then(|path| schema.pointer(path)).unwrap_or(variant);
        let is_required =
            |name: &str| body["required"].as_array().is_some_and(|it| it.contains(&json!(name)));
        let names = body["properties"].as_object().into_iter().flat_map(|it| it.keys());
        let fields = names.filter(|name| *name != "op").map(|it| (it.clone(), is_required(it)));
        (kind.to_owned(), fields.collect())
    });
    fields.collect()
});

/// The `op` of every kind of edit.
pub fn kinds() -> Vec<&'static str> {
    FIELDS.keys().map(String::as_str).collect()
}

/// The `op` of an edit that names things in text.
pub fn kind_of(edit: &Edit) -> String {
    json!(edit)["op"].as_str().unwrap_or_default().to_owned()
}

impl Dice {
    /// A batch of edits of these `kinds`. It may well be refused.
    pub fn batch(&mut self, estimate: &Estimate, kinds: &[&str]) -> Vec<Edit> {
        self.names = Names::of(estimate);
        let count = self.pick(&[1, 1, 1, 1, 2, 2, 3, 5]);
        // Edits of one item meet in ways that edits of strangers do not.
        if count > 1 && self.chance(40) {
            self.names.items = (0..3).filter_map(|_| self.known(|it| &it.items)).collect();
        }
        let mut edit = |_| {
            let kind = self.pick(kinds);
            from_json(self.edit(kind))
        };
        (0..count).map(&mut edit).collect()
    }

    fn edit(&mut self, kind: &str) -> Json {
        let mut edit = json!({"op": kind});
        for (field, is_required) in &FIELDS[kind] {
            let percent = match field.as_str() {
                "parent" if kind.ends_with("_schedule") => 40,
                "kind" | "schedules" if kind == "set_order" => 85,
                "schedule" if kind.ends_with("_role") || kind == "request_approval" => 60,
                "parent" | "code" | "date" => 65,
                "rate" | "quantity" | "rounding" | "currency" if FIELDS[kind].len() < 3 => 80,
                "rate" | "quantity" => 50,
                "measure" => self.measured,
                "before" | "schedule" | "rate_item" | "values" | "quantities" => 12,
                _ => 25,
            };
            if *is_required || self.chance(percent) {
                edit[field] = self.field(kind, field);
            }
        }
        edit
    }

    fn field(&mut self, kind: &str, field: &str) -> Json {
        if let Some(content) = self.control_field(kind, field) {
            return content;
        }
        if let Some(value) = self.building_field(kind, field) {
            return value;
        }
        let subject = kind.split_once('_').map_or(kind, |(_, subject)| subject);
        match (subject, field) {
            ("resource" | "task", "parent") | (_, "work") => self.name(|it| &it.work),
            ("work" | "elements", "item") if self.chance(40) => self.name(|it| &it.work),
            ("resource", "kind") => {
                self.pick(&["labor", "equipment", "product", "subcontract"]).into()
            }
            ("schedule", "parent" | "before") | (_, "schedule") => self.name(|it| &it.schedules),
            ("value" | "quantity", "before" | "index" | "to") => self.pick(&[0, 0, 0, 1, 2]).into(),
            (_, "item" | "parent" | "before" | "rate_item" | "to_item") => {
                self.name(|it| &it.items)
            }
            ("shared_value", "key") => self.old_or_new(|it| &it.values),
            ("shared_quantity", "key") => self.old_or_new(|it| &it.quantities),
            ("parameter", "name" | "from") => self.old_or_new(|it| &it.parameters),
            ("parameter", "to") => self.fresh("k").into(),
            ("scenario", "name") => self.old_or_new(|it| &it.scenarios),
            ("scenario", "edits") => json!([self.edit("set_quantity"), self.edit("set_parameter")]),
            ("exchange_rate", "from" | "to") | (_, "currency") => self.currency().into(),
            ("exchange_rate", "rate") => self.number().into(),
            ("category", "from" | "to") | (_, "category" | "of_category") => self.category().into(),
            ("schedule", "kind") => self.pick(&["estimate", "budget", "rates"]).into(),
            ("markup", "kind") => self.pick(&["percent", "value"]).into(),
            (_, "quantity") if matches!(kind, "add_quantity" | "set_shared_quantity") => {
                self.quantity()
            }
            ("parameter", "value") | (_, "rate" | "quantity") => self.entry().into(),
            _ => self.plain_field(field),
        }
    }

    /// A field that means the same in every kind of edit.
    fn plain_field(&mut self, field: &str) -> Json {
        match field {
            "value" => self.value(2),
            "values" => self.several(|dice| dice.value(2)),
            "quantities" => self.several(Self::quantity),
            "id" => self.fresh_id().into(),
            "code" => self.fresh("L").into(),
            "name" | "description" | "method" => self.fresh("Mörtel 'n' \\ № ").into(),
            "unit" => self.unit().into(),
            "basis" => self.basis(),
            "date" | "valid_from" | "valid_until" => self.date().into(),
            "condition" => self.condition().into(),
            "holds" => self.chance(50).into(),
            "measure" => self.measure().into(),
            "on" => self.pick(&["running", "base"]).into(),
            "modifiers" => self.modifiers(),
            "rounding" => self.rounding(),
            "clear" => {
                json!([self.pick(&["category", "basis", "currency", "measure", "valid_until"])])
            }
            _ => panic!("teach the dice what an edit's field {field:?} holds"),
        }
    }

    pub(super) fn name(&mut self, list: fn(&Names) -> &Vec<String>) -> Json {
        self.known(list).unwrap_or_else(|| "nothing".to_owned()).into()
    }

    pub(super) fn old_or_new(&mut self, list: fn(&Names) -> &Vec<String>) -> Json {
        let old = self.known(list).filter(|_| self.chance(75));
        old.unwrap_or_else(|| self.fresh("k")).into()
    }
}
