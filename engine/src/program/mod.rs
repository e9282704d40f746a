//! Compiles each thing that has an amount into a program: all that pricing it takes, with every
//! name, neighbour and range resolved.
//!
//! The rules run a program, the graph's edges are its operands, and explanations follow it. One
//! that a query runs owns its data, so the query never looks at the estimate.

mod operands;

use std::borrow::Cow;
use std::collections::BTreeSet;

use costgraph_model::building::Takeoff;
use costgraph_model::formula::Target;
use costgraph_model::{
    ALL_CATEGORIES, Code, Estimate, Expr, Fault, Formula, ItemId, Markup, MarkupKind, Named, Owner,
    Quantity, Ref, Rounding, Unit, Value,
};

pub(crate) use self::operands::siblings;
pub use self::operands::{Operands, Range};
use crate::key::Key;

/// How one thing comes by its amount.
#[derive(Clone, Debug)]
pub enum Program<'a> {
    /// An item's price and total.
    Item(ItemProgram<'a>),
    /// The sum of an item's quantities, and the item's own rounding.
    Quantities(Cow<'a, [Quantity]>, Option<Rounding>),
    /// A parameter or a shared quantity.
    Quantity(Quantity),
    /// A shared value.
    Value(Value),
    /// What the elements of a selection come to, in its unit.
    Selection(Takeoff, Unit),
    /// Its children, with some items that stand elsewhere.
    Sum {
        /// What a schedule borrows.
        borrowed: Vec<ItemId>,
        /// False if part of a schedule could not be read.
        is_whole: bool,
    },
    /// The resources that an item stands for.
    Work {
        /// The item, if it counts for itself and not for what is assigned to it.
        own: Option<ItemId>,
        /// What is directly assigned to it or part of it, each once.
        assigned: Box<[ItemId]>,
    },
    /// It was removed, and something still refers to it.
    Missing,
}

/// How an item comes by its price and its total.
#[derive(Clone, Debug)]
pub struct ItemProgram<'a> {
    /// Where its price in money comes from.
    pub source: Source,
    /// Its own values, in all measures.
    pub values: Cow<'a, [Value]>,
    /// Its quantities.
    pub quantities: Cow<'a, [Quantity]>,
    /// Its own rounding, in place of the estimate's.
    pub rounding: Option<Rounding>,
    /// Why it could not be read.
    pub fault: Option<Fault>,
    /// Set if it is a markup.
    pub markup: Option<Box<MarkupProgram>>,
    /// Children that stayed with other parents. It reads none, but they may lead back to it.
    also_nests: Box<[ItemId]>,
}

/// Where an item's price in money comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    /// The rate that it is linked to.
    Link(ItemId),
    /// Its own values.
    Values,
    /// The sum of its children.
    Children,
    /// The sum of the resources in the [`Key::Work`] of this item, if there are any.
    Resources(ItemId),
    /// Nowhere: it counts as zero.
    Unpriced,
}

/// What a markup is worked out on.
#[derive(Clone, Debug)]
pub struct MarkupProgram {
    /// Its terms.
    pub terms: Markup,
    /// Whose children make its base.
    pub owner: Owner,
    /// The markup above it.
    pub previous: Option<ItemId>,
}

impl<'a> Program<'a> {
    /// `previous` is the markup above `key`, if that is a markup.
    #[inline]
    pub fn compile(estimate: &'a Estimate, key: Key, previous: Option<ItemId>) -> Self {
        let sum = |borrowed, is_whole| Self::Sum { borrowed, is_whole };
        let program = match key {
            Key::Item(id) => ItemProgram::compile(estimate, id, previous).map(Self::Item),
            Key::Quantity(id) => (estimate.items.get(id))
                .map(|it| Self::Quantities(Cow::Borrowed(&it.quantities), it.details().rounding)),
            Key::Parameter(id) => {
                estimate.parameters.get(id).map(|it| Self::Quantity(it.quantity.clone()))
            }
            Key::SharedQuantity(id) => {
                estimate.shared_quantities.get(id).map(|it| Self::Quantity(it.content.clone()))
            }
            Key::SharedValue(id) => {
                estimate.shared_values.get(id).map(|it| Self::Value(it.content.clone()))
            }
            // The engine holds these, and the estimate does not.
            Key::Selection(_) => None,
            Key::Work(id) => estimate.items.get(id).map(|it| Self::Work {
                own: it.work_kind().filter(|_| !it.stands_for_others()).map(|_| id),
                assigned: BTreeSet::from_iter(estimate.needed_work(id)).into_iter().collect(),
            }),
            Key::Base(_) => Some(sum(Vec::new(), true)),
            Key::Schedule(id) => {
                estimate.schedules.get(id).map(|it| sum(it.borrowed.clone(), it.fault.is_none()))
            }
        };
        program.unwrap_or(Self::Missing)
    }

    /// A copy that borrows nothing.
    pub fn into_owned(self) -> Program<'static> {
        match self {
            Self::Item(item) => Program::Item(item.into_owned()),
            Self::Quantities(all, rounding) => {
                Program::Quantities(all.into_owned().into(), rounding)
            }
            Self::Quantity(quantity) => Program::Quantity(quantity),
            Self::Value(value) => Program::Value(value),
            Self::Selection(takeoff, unit) => Program::Selection(takeoff, unit),
            Self::Sum { borrowed, is_whole } => Program::Sum { borrowed, is_whole },
            Self::Work { own, assigned } => Program::Work { own, assigned },
            Self::Missing => Program::Missing,
        }
    }

    /// Whether it costs just what its children do, as long as bill rounding leaves their sum alone.
    pub fn only_adds_up(&self) -> bool {
        match self {
            Self::Item(item) => item.also_nests.is_empty() && item.only_adds_up(),
            Self::Sum { borrowed, is_whole } => borrowed.is_empty() && *is_whole,
            _ => false,
        }
    }
}

impl<'a> ItemProgram<'a> {
    /// `previous` is the markup above the item, if that is a markup.
    #[inline]
    pub fn compile(estimate: &'a Estimate, id: ItemId, previous: Option<ItemId>) -> Option<Self> {
        let item = estimate.items.get(id)?;
        let details = item.details();
        let source = match item.link {
            Some(rate) => Source::Link(rate),
            None if item.has_price() => Source::Values,
            None if estimate.has_children(id) => Source::Children,
            None if estimate.costs_work(id) => Source::Resources(id),
            None => Source::Unpriced,
        };
        let markup = details.markup.clone().and_then(|terms| {
            Some(Box::new(MarkupProgram { terms, owner: estimate.outline.owner(id)?, previous }))
        });
        Some(Self {
            source,
            values: Cow::Borrowed(&item.values),
            quantities: Cow::Borrowed(&item.quantities),
            rounding: details.rounding,
            fault: details.fault.clone(),
            markup,
            also_nests: details.also_nests.as_slice().into(),
        })
    }

    /// A line of these values, or of this link, that is yet to be given a quantity.
    pub(crate) fn of_price(link: Option<ItemId>, values: &'a [Value]) -> Self {
        let has_price = values.iter().any(Value::is_money);
        let own = if has_price { Source::Values } else { Source::Unpriced };
        let (quantities, rounding, fault, markup, also_nests) = Default::default();
        let (source, values) = (link.map_or(own, Source::Link), Cow::Borrowed(values));
        Self { source, values, quantities, rounding, fault, markup, also_nests }
    }

    fn into_owned(self) -> ItemProgram<'static> {
        let (values, quantities) = (self.values.into_owned(), self.quantities.into_owned());
        ItemProgram { values: values.into(), quantities: quantities.into(), ..self }
    }

    /// Its markup, if its rate is a percentage of its siblings.
    #[inline]
    pub fn percentage(&self) -> Option<&MarkupProgram> {
        self.markup.as_deref().filter(|it| it.terms.kind == MarkupKind::Percent)
    }

    /// Whether it has a link, or a value in money.
    #[inline]
    pub fn has_price(&self) -> bool {
        matches!(self.source, Source::Link(_) | Source::Values)
    }

    /// Whether it is a plain section, given that it has children.
    pub(crate) fn only_adds_up(&self) -> bool {
        let sums_all = |value: &Value| {
            let is_all = value.terms().category.as_deref() == Some(ALL_CATEGORIES);
            is_all && value.is_money() && is_unconditional(value) && !value.terms().label_only
        };
        let is_ordinary = self.fault.is_none() && self.markup.is_none();
        match (&self.source, &*self.values) {
            (Source::Children, []) => is_ordinary,
            (Source::Values, [value]) => {
                is_ordinary && self.quantities.is_empty() && sums_all(value)
            }
            _ => false,
        }
    }

    /// Whether it costs its price times its quantity, and reads nothing else.
    pub(crate) fn is_plain_line(&self) -> bool {
        self.has_price() && self.fault.is_none() && self.also_nests.is_empty()
    }

    /// Whether a setting other than bill rounding may move it by itself.
    pub(crate) fn reads_settings(&self) -> bool {
        self.quantities.len() > 1 || !self.values.iter().all(is_unconditional)
    }
}

/// A stored amount or a sum of children, in the estimate's currency and on any day.
#[inline]
pub(crate) fn is_unconditional(value: &Value) -> bool {
    let terms = value.terms();
    let is_limited = terms.valid_from.is_some() | terms.valid_until.is_some();
    let is_qualified = terms.condition.is_some() | terms.currency.is_some();
    matches!(value.expr(false), Expr::Amount(_))
        && !(is_limited | is_qualified | terms.modifiers.is_some())
}

/// The item that a formula names.
pub(crate) fn item_at(formula: &Formula, at: usize) -> Result<ItemId, Fault> {
    match formula.target(at) {
        Some(Target::Item(item)) => bound(item),
        _ => Err(missing()),
    }
}

/// The id behind a reference that should have been bound.
pub(crate) fn bound<I: Named>(reference: &Ref<I>) -> Result<I, Fault> {
    reference.id().ok_or_else(|| {
        Fault::new(Code::UnknownName, format!("\"{reference}\" does not name one {}", I::KIND))
    })
}

#[cold]
pub(crate) fn missing() -> Fault {
    Fault::new(Code::MissingEntity, "it refers to something that was removed")
}
