//! Large bills, built in code. The first four are those of `peers/make_schedule.py`.

use std::fmt::Write;

use costgraph::{Builder, Decimal, Document, ItemId, NewItem, Owner};

/// How many rates the lines of a `shared` bill link to.
const SHARED_RATES: usize = 1000;

/// The shape of a bill.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Ten children to a section.
    Tree,
    /// One section.
    Flat,
    /// One chain of sections, with a line in each.
    Deep,
    /// A tree whose lines link to a thousand rates.
    Shared,
    /// A tree with categories, built-up rates, units, markups and references.
    Realistic,
    /// Uneven sections, whose lines all link to build-ups, of which a few take most of the use.
    Irregular,
    /// A tree whose rates and quantities are all formulas.
    Formulas,
    /// `Realistic`, with carbon beside every price.
    Carbon,
}

/// A priced bill, with handles for editing it.
pub struct Bill {
    /// The document.
    pub document: Document,
    /// Its lines, in order.
    pub lines: Vec<ItemId>,
    /// The items that hold its rates: the lines themselves, or what they link to.
    pub rates: Vec<ItemId>,
}

/// The rate of line `index`.
pub fn rate(index: usize) -> Decimal {
    Decimal::new((index * 7919 % 99_991 + 1) as i64, 2)
}

/// The quantity of line `index`.
pub fn quantity(index: usize) -> Decimal {
    Decimal::new((index * 104_729 % 9973 + 1) as i64, 3)
}

impl Shape {
    /// Every shape.
    pub const ALL: [Self; 8] = [
        Self::Tree,
        Self::Flat,
        Self::Deep,
        Self::Shared,
        Self::Realistic,
        Self::Irregular,
        Self::Formulas,
        Self::Carbon,
    ];

    /// Its name in lower case.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Builds and prices a bill of `lines` lines. Line i has the code `L<i>`, and rate i `R<i>`.
    pub fn build(self, lines: usize) -> Bill {
        match self {
            Self::Tree | Self::Flat | Self::Deep | Self::Shared => self.plain(lines),
            Self::Realistic | Self::Carbon => crate::realistic::build(lines, self == Self::Carbon),
            Self::Irregular => crate::irregular::build(lines),
            Self::Formulas => crate::formulas::build(lines),
        }
    }

    fn plain(self, lines: usize) -> Bill {
        let mut builder = Builder::new();
        let mut sections = Sections::new(builder.schedule("Estimate").into(), self, lines);
        let rates = if self == Self::Shared { shared_rates(&mut builder) } else { Vec::new() };
        let mut code = String::new();
        let add = |index| {
            let section = sections.next(&mut builder);
            code.clear();
            write!(code, "L{index}").unwrap();
            let line = NewItem::new(&code, "").quantity(quantity(index), "m2");
            match rates.get(index % SHARED_RATES) {
                Some(&shared) => builder.add(section, line.link(shared)),
                None => builder.add(section, line.rate(rate(index))),
            }
        };
        let lines: Vec<_> = (0..lines).map(add).collect();
        let rates = if rates.is_empty() { lines.clone() } else { rates };
        Bill { document: builder.build().unwrap(), lines, rates }
    }
}

/// Adds a schedule of a thousand plain rates.
pub(crate) fn shared_rates(builder: &mut Builder) -> Vec<ItemId> {
    let book = builder.rates("Rates");
    let add = |at| builder.add(book, NewItem::new(&format!("R{at}"), "").rate(rate(at)));
    (0..SHARED_RATES).map(add).collect()
}

/// Opens sections as lines arrive, in the order in which a bill is read.
pub(crate) struct Sections {
    shape: Shape,
    /// The schedule, and the open section of each level below it.
    open: Vec<Owner>,
    levels: u32,
    lines: usize,
}

impl Sections {
    pub fn new(schedule: Owner, shape: Shape, lines: usize) -> Self {
        let levels = if shape == Shape::Flat { 1 } else { (lines.max(2) - 1).ilog10() + 1 };
        Self { shape, open: vec![schedule], levels, lines: 0 }
    }

    /// The open sections, from the root down.
    pub fn open(&self) -> &[Owner] {
        &self.open[1..]
    }

    /// The section for the next line.
    pub fn next(&mut self, builder: &mut Builder) -> Owner {
        let full =
            (1..self.levels).take_while(|&level| self.lines.is_multiple_of(10_usize.pow(level)));
        let wanted = match self.shape {
            Shape::Deep => self.open.len() + 1,
            _ => {
                self.open.truncate(1 + self.levels as usize - full.count());
                1 + self.levels as usize
            }
        };
        while self.open.len() < wanted {
            let code = format!("S{}.{}", self.open.len(), self.lines);
            let section = builder.add(*self.open.last().unwrap(), NewItem::new(&code, ""));
            self.open.push(section.into());
        }
        self.lines += 1;
        *self.open.last().unwrap()
    }
}
