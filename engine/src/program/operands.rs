//! What a program reads: the edges that the graph holds for it.

use costgraph_model::formula::{Step, Target};
use costgraph_model::{Expr, Formula, ItemId, Outline, Quantity, Ref, Value};
use smallvec::SmallVec;

use super::{ItemProgram, Program, Source};
use crate::key::Key;

/// The siblings that a formula sums, from the first to the last.
pub type Range = SmallVec<[ItemId; 4]>;

/// All that a program may read, apart from its children and the settings.
#[derive(Default)]
pub struct Operands {
    /// Sorted, and each once.
    pub keys: SmallVec<[Key; 4]>,
    /// By their ends, sorted. A range whose ends are not in order has no items.
    pub ranges: Vec<([ItemId; 2], Option<Range>)>,
}

impl Program<'_> {
    /// What it may read, whatever applies today and whichever branch an `if` takes.
    #[inline]
    pub fn operands(&self, outline: &Outline) -> Operands {
        let mut found = Operands::default();
        match self {
            Self::Item(item) => found.item(item, outline),
            Self::Quantities(all, _) => all.iter().for_each(|it| found.quantity(it, outline)),
            Self::Quantity(quantity) => found.quantity(quantity, outline),
            Self::Value(value) => found.value(value, outline),
            Self::Sum { borrowed, .. } => found.items(borrowed),
            Self::Work { own, assigned } => {
                found.keys.extend(assigned.iter().copied().map(Key::Work).chain(own.map(Key::Item)))
            }
            Self::Selection(..) | Self::Missing => {}
        }
        if found.keys.len() > 1 {
            found.keys.sort_unstable();
            found.keys.dedup();
            found.ranges.sort_unstable();
        }
        found
    }
}

impl Operands {
    fn items(&mut self, items: &[ItemId]) {
        self.keys.extend(items.iter().copied().map(Key::Item));
    }

    #[inline]
    fn item(&mut self, item: &ItemProgram<'_>, outline: &Outline) {
        match item.source {
            Source::Link(rate) => self.keys.push(Key::Item(rate)),
            Source::Resources(id) => self.keys.push(Key::Work(id)),
            Source::Values | Source::Children | Source::Unpriced => {}
        }
        let is_linked = matches!(item.source, Source::Link(_));
        let values = item.values.iter().filter(|value| !(is_linked && value.is_money()));
        values.for_each(|value| self.value(value, outline));
        item.quantities.iter().for_each(|quantity| self.quantity(quantity, outline));
        self.items(&item.also_nests);
        if let Some(markup) = &item.markup {
            self.keys.push(Key::Base(markup.owner));
            self.keys.extend(markup.previous.map(Key::Item));
        }
    }

    #[inline]
    fn value(&mut self, value: &Value, outline: &Outline) {
        let (mut later, mut next) = (Vec::new(), Some(value));
        while let Some(value) = next {
            match value.written(false) {
                Expr::Shared(shared) => self.keys.extend(shared.id().map(Key::SharedValue)),
                Expr::Formula(formula) => self.formula(formula, outline),
                Expr::Fold(_, components) => later.extend(components),
                Expr::Broken(_) | Expr::Children(_) | Expr::Amount(_) => {}
            }
            next = later.pop();
        }
    }

    #[inline]
    pub(crate) fn quantity(&mut self, quantity: &Quantity, outline: &Outline) {
        if let Some(selection) = quantity.selection() {
            return self.keys.push(Key::Selection(selection));
        }
        match (&quantity.terms().shared, &quantity.terms().formula) {
            (Some(shared), _) => self.keys.extend(shared.id().map(Key::SharedQuantity)),
            (None, Some(formula)) => self.formula(formula, outline),
            (None, None) => {}
        }
    }

    fn formula(&mut self, formula: &Formula, outline: &Outline) {
        let item = |at: &usize| match formula.target(*at)? {
            Target::Item(item) => item.id(),
            Target::Parameter(_) => None,
        };
        for step in formula.steps() {
            match step {
                Step::Parameter(at) => {
                    if let Some(Target::Parameter(Ref::Id(id))) = formula.target(*at) {
                        self.keys.push(Key::Parameter(*id));
                    }
                }
                Step::Quantity(at) => self.keys.extend(item(at).map(Key::Quantity)),
                Step::Rate(at) => self.keys.extend(item(at).map(Key::Item)),
                Step::Total { first, last, .. } => match item(first).zip(item(last)) {
                    Some((first, last)) if first == last => self.items(&[first]),
                    Some((first, last)) => {
                        let range = siblings(outline, first, last);
                        self.items(range.as_deref().unwrap_or(&[first, last]));
                        self.ranges.push(([first, last], range));
                    }
                    None => {}
                },
                _ => {}
            }
        }
    }
}

/// The siblings from `first` down to `last`, if they stand so.
pub(crate) fn siblings(outline: &Outline, first: ItemId, last: ItemId) -> Option<Range> {
    let mut run = SmallVec::from_elem(first, 1);
    while run.last() != Some(&last) {
        run.push(outline.next(*run.last()?)?);
    }
    Some(run)
}
