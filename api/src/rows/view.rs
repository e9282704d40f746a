//! Which rows a grid shows: those outside folded sections, or those that pass a filter.

use costgraph_engine::Engine;
use costgraph_model::{Amounts, Estimate, ItemId, ScheduleId};
use rustc_hash::FxHashSet;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::index::Entry;

/// Which rows of a schedule are visible. By default all are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct View {
    /// Sections at this depth and deeper are folded. Roots have depth 1.
    pub depth: Option<u32>,
    /// The ids of sections that are folded where `depth` says not, and the reverse.
    #[serde(default)]
    pub toggled: Vec<String>,
    /// Shows only its matches and the sections above them. Nothing is then folded.
    pub filter: Option<Filter>,
}

/// What a row must have to match: all that is given.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Filter {
    /// This text in its code or its name, in any letter case.
    pub text: Option<String>,
    /// A part of its total in this category.
    pub category: Option<String>,
    /// A total that is broken or incomplete.
    #[serde(default)]
    pub problems: bool,
}

/// A view with its names looked up, and without what has no effect.
#[derive(PartialEq)]
pub(crate) enum Selection {
    Folded { depth: u32, toggled: FxHashSet<ItemId> },
    Filtered(Filter),
}

impl Selection {
    pub fn new(view: &View, estimate: &Estimate) -> Self {
        let given = |text: &Option<String>| text.clone().filter(|it| !it.is_empty());
        let filter = view.filter.as_ref().map(|Filter { text, category, problems }| Filter {
            text: given(text),
            category: given(category),
            problems: *problems,
        });
        if let Some(filter) = filter.filter(|it| *it != Filter::default()) {
            return Self::Filtered(filter);
        }
        // A section may have been removed since it was folded.
        let find = |id: &String| estimate.item_by_id(id).or_else(|| estimate.lookup(id));
        let toggled = view.toggled.iter().filter_map(find).collect();
        Self::Folded { depth: view.depth.unwrap_or(u32::MAX), toggled }
    }

    pub fn is_everything(&self) -> bool {
        matches!(self, Self::Folded { depth: u32::MAX, toggled } if toggled.is_empty())
    }

    /// Whether an item's children, if it has any, are hidden.
    pub fn folds(&self, (item, at): Entry) -> bool {
        matches!(self, Self::Folded { depth, toggled } if (at >= *depth) != toggled.contains(&item))
    }

    /// Those among `all` the rows of `schedule` that are visible.
    pub fn rows(
        &self,
        engine: &Engine,
        schedule: ScheduleId,
        all: impl Iterator<Item = Entry>,
    ) -> Vec<Entry> {
        match self {
            Self::Folded { .. } => self.unfolded(engine.estimate(), schedule),
            Self::Filtered(filter) => filter.rows(engine, all),
        }
    }

    /// Never looks inside a folded section.
    fn unfolded(&self, estimate: &Estimate, schedule: ScheduleId) -> Vec<Entry> {
        let (outline, mut rows) = (&estimate.outline, Vec::new());
        for root in estimate.rows(schedule, 1) {
            rows.extend(std::iter::successors(Some(root), |&(mut item, mut depth)| {
                if let Some(child) =
                    outline.first_child(item).filter(|_| !self.folds((item, depth)))
                {
                    return Some((child, depth + 1));
                }
                while depth > 1 && outline.next(item).is_none() {
                    (item, depth) = (outline.parent(item)?, depth - 1);
                }
                Some((outline.next(item).filter(|_| depth > 1)?, depth))
            }));
        }
        rows
    }
}

impl Filter {
    pub(crate) fn reads_amounts(&self) -> bool {
        self.problems || self.category.is_some()
    }

    fn rows(&self, engine: &Engine, all: impl Iterator<Item = Entry>) -> Vec<Entry> {
        let mut wanted = self.text.as_deref().map(SearchText::new);
        let mut matches = |item| {
            let cost = || engine.cost(item);
            (!self.problems || !cost().is_complete())
                && self.category.as_deref().is_none_or(|name| cost().category(name).is_some())
                && wanted.as_mut().is_none_or(|it| it.is_in_label(engine.estimate(), item))
        };
        // The path to the present row, and how much of it is listed already.
        let (mut rows, mut path, mut listed) = (Vec::new(), Vec::new(), 0);
        for (item, depth) in all {
            path.truncate(depth as usize - 1);
            listed = listed.min(path.len());
            path.push((item, depth));
            if matches(item) {
                rows.extend_from_slice(&path[listed..]);
                listed = path.len();
            }
        }
        rows
    }
}

/// A text to look for in any letter case.
pub(crate) struct SearchText {
    lowered: String,
    /// Spares an allocation for each row.
    scratch: String,
}

impl SearchText {
    pub fn new(text: &str) -> Self {
        let mut lowered = String::new();
        lower(text, &mut lowered);
        Self { lowered, scratch: String::new() }
    }

    pub fn is_in_label(&mut self, estimate: &Estimate, item: ItemId) -> bool {
        let label = estimate.items.get(item).map(|it| &it.label);
        label.is_some_and(|it| self.is_in(it.code()) || self.is_in(it.name()))
    }

    fn is_in(&mut self, text: &str) -> bool {
        lower(text, &mut self.scratch);
        self.scratch.contains(&self.lowered)
    }
}

fn lower(text: &str, into: &mut String) {
    into.clear();
    if text.is_ascii() {
        into.push_str(text);
        into.make_ascii_lowercase();
    } else {
        // By way of capitals, ß meets SS and ς meets σ.
        into.extend(text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase));
    }
}
