//! A tree in which pairs of lines take their rates from each other, as a damaged file may have it.

use costgraph::{Builder, Formula, NewItem};

use crate::shapes::Sections;
use crate::{Bill, Shape, quantity, rate};

/// Builds a bill with `count` cycles, evenly spread. Its `rates` are the first line of each.
pub fn build(lines: usize, count: usize) -> Bill {
    let (mut builder, step) = (Builder::new(), lines / count);
    assert!(step >= 2, "each cycle takes two lines");
    let mut sections = Sections::new(builder.schedule("Estimate").into(), Shape::Tree, lines);
    let line = |index: usize| {
        let (section, code) = (sections.next(&mut builder), format!("L{index}"));
        let line = NewItem::new(&code, "").quantity(quantity(index), "m2");
        let rate_of = |other: usize| format!("rate(L{other})").parse::<Formula>().unwrap();
        let line = match (index / step < count, index % step) {
            (true, 0) => line.value(rate_of(index + 1)),
            (true, 1) => line.value(rate_of(index - 1)),
            _ => line.rate(rate(index)),
        };
        builder.add(section, line)
    };
    let lines: Vec<_> = (0..lines).map(line).collect();
    let rates = lines.iter().copied().step_by(step).take(count).collect();
    Bill { document: builder.build().unwrap(), lines, rates }
}
