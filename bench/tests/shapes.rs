//! The bills that are timed must be priced right.

use costgraph::{Code, Decimal, internal};
use costgraph_bench::building::{self, By};
use costgraph_bench::{CARBON, Shape, carbon, cycles, edits, quantity, rate};
use costgraph_engine::Key;
use costgraph_tests::naive;

#[test]
fn the_plain_shapes_give_their_exact_totals() {
    for shape in [Shape::Tree, Shape::Flat, Shape::Deep, Shape::Shared] {
        let bill = shape.build(2500);
        let line = |index| rate(index % bill.rates.len()) * quantity(index);
        assert_eq!(
            bill.document.total().unwrap(),
            (0..2500).map(line).sum::<Decimal>(),
            "{shape:?}"
        );
    }
}

#[test]
fn every_shape_follows_its_edits() {
    for shape in Shape::ALL {
        let mut bill = shape.build(1200);
        for (item, rate) in edits(&bill.rates).take(20) {
            bill.document.set_rate(item, rate).unwrap();
        }
        let (engine, schedule) =
            (internal::engine(&bill.document), bill.document.main_schedule().unwrap());
        let expected = naive::evaluate(engine.estimate()).schedule(schedule.id()).total().unwrap();
        assert_eq!(bill.document.total().unwrap(), expected, "{shape:?}");
        assert_eq!(bill.document.check(), [], "{shape:?}");
    }
}

#[test]
fn carbon_is_totalled_beside_the_same_money() {
    let (lines, rates) = (1200, 12);
    let document = Shape::Carbon.build(lines).document;
    assert_eq!(document.total().unwrap(), Shape::Realistic.build(lines).document.total().unwrap());

    // Half and a quarter of two neighbours, twice over.
    let shares = [Decimal::new(25, 2), Decimal::new(25, 2), Decimal::new(625, 4)];
    let built_up = |at: usize| (0..3).map(move |step| shares[step] * carbon((at + step) % rates));
    let line = |at: usize| match at % 10 {
        1 => carbon(at) * quantity(at - 1) * Decimal::TWO,
        3 | 5 | 7 | 9 => carbon(at) * quantity(at),
        _ => built_up(at / 2).sum::<Decimal>() * quantity(at),
    };
    let schedule = Key::Schedule(document.main_schedule().unwrap().id());
    let cost = internal::engine(&document).cost_of(schedule);
    assert_eq!(cost.measure(CARBON).unwrap().total(), Ok((0..lines).map(line).sum()));
}

#[test]
fn each_wall_is_in_one_line() {
    for by in [By::Type, By::Property] {
        assert_eq!(building::build(500, 30, by).total().unwrap(), building::total(500, 30));
    }
}

#[test]
fn one_rate_breaks_each_cycle() {
    let mut bill = cycles::build(100, 7);
    for (broken, &item) in bill.rates.iter().enumerate() {
        let left = bill.document.check().iter().filter(|it| it.code == Code::Cycle).count();
        assert_eq!(left, 7 - broken);
        bill.document.set_rate(item, 5).unwrap();
    }
    assert!(bill.document.is_complete());
}

/// The totals are those of `exact_total` in `peers/sheets.py`.
#[test]
fn the_peers_have_the_same_bills() {
    for (shape, exact) in [
        (Shape::Realistic, "8597015.3548615518"),
        (Shape::Irregular, "6807331.654226061"),
        (Shape::Formulas, "20142139.08826324"),
    ] {
        let total = shape.build(2000).document.total().unwrap();
        let rounding = (total - exact.parse::<Decimal>().unwrap()).abs();
        assert!(rounding < Decimal::new(1, 8), "{shape:?} comes to {total}");
    }
}
