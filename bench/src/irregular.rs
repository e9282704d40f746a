//! A bill with no pattern in it, drawn from a seeded generator.
//!
//! Sections are three to six deep and hold from one to 200 lines, and one in eight has a markup.
//! Every line links to a build-up of two to six resources. A few build-ups and resources take most
//! of the use, and those lie anywhere in the book. `peers/irregular.py` makes the same draws in the
//! same order.

use costgraph::{Builder, Decimal, ItemId, NewItem, Owner};

use crate::realistic::{CATEGORIES, markup, resource};
use crate::{Bill, quantity};

pub fn build(lines: usize) -> Bill {
    let (mut builder, mut draw) = (Builder::new(), Draw(1));
    let schedule = builder.schedule("Estimate").into();
    let book = builder.rates("Rates");
    let add = |at| builder.add(book, resource(&format!("R{at}"), at));
    let resources: Vec<_> = (0..(lines / 200).max(CATEGORIES.len())).map(add).collect();
    let build_up = |at: usize| {
        let whole = builder.add(book, NewItem::new(&format!("U{at}"), ""));
        for place in 0..2 + draw.below(5) {
            // The first is taken in turn, so that every resource is used.
            let part =
                if place == 0 { resources[at % resources.len()] } else { draw.popular(&resources) };
            let share = Decimal::new(1 + draw.below(200) as i64, 2);
            builder.add(whole, NewItem::new("", "").quantity(share, "").link(part));
        }
        whole
    };
    let build_ups: Vec<_> = (0..(lines / 50).max(1)).map(build_up).collect();

    let (mut open, mut added) = (Vec::<Section>::new(), Vec::with_capacity(lines));
    while added.len() < lines {
        let depth = (3 + draw.below(4)).max(open.len() + 1);
        let mut owner = open.last().map_or(schedule, |section| section.id);
        while open.len() < depth {
            let code = format!("S{}.{}", open.len() + 1, added.len());
            owner = builder.add(owner, NewItem::new(&code, "")).into();
            open.push(Section { id: owner, markup: draw.markup() });
        }
        for index in added.len()..lines.min(added.len() + 1 + draw.skewed(200)) {
            let code = format!("L{index}");
            let line = NewItem::new(&code, "").quantity(quantity(index), "m2");
            added.push(builder.add(owner, line.link(draw.popular(&build_ups))));
        }
        let kept = if added.len() < lines { depth - 1 - draw.skewed(depth) } else { 0 };
        for section in open.drain(kept..).rev() {
            if let Some(markup) = section.markup {
                builder.add(section.id, markup);
            }
        }
    }
    Bill { document: builder.build().unwrap(), lines: added, rates: resources }
}

/// An open section, and the markup that will close it.
struct Section {
    id: Owner,
    markup: Option<NewItem<'static>>,
}

/// A linear congruential generator, which is short enough to write in both languages.
struct Draw(u64);

impl Draw {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 33) as usize % bound
    }

    /// Mostly small: the mean is an eighth of the bound.
    fn skewed(&mut self, bound: usize) -> usize {
        (0..3).fold(bound, |bound, _| self.below(bound) + 1) - 1
    }

    /// The prime scatters the popular ones.
    fn popular(&mut self, items: &[ItemId]) -> ItemId {
        items[self.skewed(items.len()) * 7919 % items.len()]
    }

    fn markup(&mut self) -> Option<NewItem<'static>> {
        let (kind, percent) = (self.below(16), 2 + self.below(10) as i32);
        (kind < 2).then(|| markup("", "Overhead", percent, (kind == 1).then_some(CATEGORIES[0])))
    }
}
