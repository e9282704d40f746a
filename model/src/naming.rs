//! Looks things up by name, and says why a name leads nowhere.

use crate::directory::Directory;
use crate::{
    Estimate, Id, ItemId, ParameterId, Ref, ScheduleId, SharedQuantityId, SharedValueId, Text,
};

/// How many candidates an ambiguous name lists.
const CANDIDATES: usize = 10;

/// A name that does not lead to one thing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NameError {
    /// Nothing has the name.
    #[error("there is no {kind} {name:?}{}", suggest(.nearest.as_deref()))]
    Unknown {
        /// What was looked for, such as "item".
        kind: &'static str,
        /// The name given.
        name: String,
        /// A name that exists and is close to it.
        nearest: Option<String>,
    },
    /// Several things have the name.
    #[error("more than one {kind} is called {name:?}; use one of these ids: {}", .candidates.join(", "))]
    Ambiguous {
        /// What was looked for.
        kind: &'static str,
        /// The name given.
        name: String,
        /// The id and the name of each of the first few.
        candidates: Vec<String>,
    },
}

fn suggest(nearest: Option<&str>) -> String {
    nearest.map(|name| format!("; did you mean {name:?}?")).unwrap_or_default()
}

/// The candidate that `name` is most likely a misspelling of.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, reach) = (name.to_lowercase(), (name.chars().count() / 3).clamp(1, 4));
    candidates
        .into_iter()
        .filter(|candidate| !candidate.is_empty() && candidate.len().abs_diff(name.len()) <= reach)
        .map(|candidate| (strsim::osa_distance(&name, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= reach)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// An id whose owner can be named in text.
pub trait Named: Id {
    /// The word for such a thing in a message.
    const KIND: &'static str;
    /// Everything that goes by `name`.
    fn matches(estimate: &Estimate, name: &str) -> impl Iterator<Item = Self>;
    /// The names that people would type, to suggest one.
    fn names(estimate: &Estimate) -> impl Iterator<Item = &str>;
    /// A name that leads to this and nothing else, unless it was removed.
    fn name(self, estimate: &Estimate) -> Option<Text>;
    /// Tells this from others of the same name.
    fn describe(self, estimate: &Estimate) -> String {
        self.name(estimate).unwrap_or_default().to_string()
    }
    /// Whether the estimate still holds it.
    fn exists(self, estimate: &Estimate) -> bool {
        self.name(estimate).is_some()
    }
}

impl Named for ItemId {
    const KIND: &'static str = "item";

    fn matches(estimate: &Estimate, name: &str) -> impl Iterator<Item = Self> {
        let coded = estimate.by_code(name);
        // Tasks are often numbered like the bill, and must not make its codes ambiguous.
        let is_cost =
            |&id: &Self| estimate.items.get(id).is_some_and(|it| it.work_kind().is_none());
        let has_cost = coded.clone().any(|id| is_cost(&id));
        let mut by_code = coded.filter(move |id| !has_cost || is_cost(id)).peekable();
        let by_id = by_code.peek().is_none().then(|| estimate.item_by_id(name)).flatten();
        by_code.chain(by_id)
    }

    fn names(estimate: &Estimate) -> impl Iterator<Item = &str> {
        // A suggestion is not worth a long wait.
        estimate.items.iter().take(100_000).map(|(_, item)| item.label.code())
    }

    fn name(self, estimate: &Estimate) -> Option<Text> {
        let code = estimate.items.get(self)?.label.code();
        let unique = Self::matches(estimate, code).eq([self]);
        Some(if unique { code.into() } else { estimate.global_id(self).as_str().into() })
    }

    fn describe(self, estimate: &Estimate) -> String {
        let name = estimate.items.get(self).map_or("", |item| item.label.name());
        format!("{} ({name})", estimate.global_id(self))
    }

    fn exists(self, estimate: &Estimate) -> bool {
        estimate.items.get(self).is_some()
    }
}

impl Named for ScheduleId {
    const KIND: &'static str = "schedule";

    fn matches(estimate: &Estimate, name: &str) -> impl Iterator<Item = Self> {
        let named = estimate.schedules.iter().filter(move |it| it.1.names().any(|it| it == name));
        named.map(|(id, _)| id)
    }

    fn names(estimate: &Estimate) -> impl Iterator<Item = &str> {
        estimate.schedules.iter().map(|(_, schedule)| schedule.name.as_str())
    }

    fn name(self, estimate: &Estimate) -> Option<Text> {
        let schedule = estimate.schedules.get(self)?;
        Some(schedule.id.as_ref().unwrap_or(&schedule.name).clone())
    }
}

macro_rules! named_by_key {
    ($id:ty, $kind:literal, $table:ident . $key:ident) => {
        impl Named for $id {
            const KIND: &'static str = $kind;

            fn matches(estimate: &Estimate, name: &str) -> impl Iterator<Item = Self> {
                let index = &estimate.directory().$table;
                index.find(&estimate.$table, |entry| &entry.$key, name).last().into_iter()
            }

            fn names(estimate: &Estimate) -> impl Iterator<Item = &str> {
                estimate.$table.iter().map(|(_, entry)| entry.$key.as_str())
            }

            fn name(self, estimate: &Estimate) -> Option<Text> {
                Some(estimate.$table.get(self)?.$key.clone())
            }
        }
    };
}

named_by_key!(ParameterId, "parameter", parameters.name);
named_by_key!(SharedValueId, "shared value", shared_values.key);
named_by_key!(SharedQuantityId, "shared quantity", shared_quantities.key);

impl Estimate {
    fn directory(&self) -> &Directory {
        self.directory.get_or_build(Directory::default)
    }

    fn by_code(&self, code: &str) -> impl Iterator<Item = ItemId> + Clone + use<'_> {
        self.directory().codes.find(&self.items, |item| item.label.code(), code)
    }

    /// Indexes the codes now, for this estimate and its clones, and not at the first look-up.
    pub fn index_codes(&self) {
        _ = self.by_code("");
    }

    /// The one resource or task with this code, whatever cost items have it too.
    pub fn work_by_code(&self, code: &str) -> Option<ItemId> {
        let is_work = |&id: &ItemId| self.items.get(id).is_some_and(|it| it.work_kind().is_some());
        let mut found = self.by_code(code).filter(is_work);
        found.next().filter(|_| found.next().is_none())
    }

    /// The item with this global id, stored or derived.
    pub fn item_by_id(&self, id: &str) -> Option<ItemId> {
        let derived = self.id_seed.index_of(id).map(ItemId::from_index);
        let derived =
            derived.filter(|&item| self.items.get(item).is_some_and(|it| it.label.id().is_empty()));
        derived
            .or_else(|| self.directory().ids.find(&self.items, |item| item.label.id(), id).next())
    }

    /// The one thing called `name`, without the cost of explaining why there is none.
    pub fn lookup<I: Named>(&self, name: &str) -> Option<I> {
        let mut matches = I::matches(self, name);
        matches.next().filter(|_| matches.next().is_none())
    }

    /// The one thing that `reference` names.
    pub fn find<I: Named>(&self, reference: &Ref<I>) -> Result<I, NameError> {
        let found = match reference {
            Ref::Id(id) => Some(*id).filter(|id| id.exists(self)),
            Ref::Name(name) => self.lookup(name),
        };
        found.ok_or_else(|| self.why_not_found::<I>(reference.to_string()))
    }

    /// Why [`Self::lookup`] gave nothing.
    pub fn why_not_found<I: Named>(&self, name: String) -> NameError {
        let matches = I::matches(self, &name).take(CANDIDATES);
        let candidates: Vec<_> = matches.map(|id| id.describe(self)).collect();
        if candidates.is_empty() {
            let nearest = nearest(&name, I::names(self)).map(str::to_owned);
            return NameError::Unknown { kind: I::KIND, name, nearest };
        }
        NameError::Ambiguous { kind: I::KIND, name, candidates }
    }
}
