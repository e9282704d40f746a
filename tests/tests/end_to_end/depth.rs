//! Nothing recurses on an estimate: very long chains are priced, edited and dropped on a small stack.

use costgraph::internal::from_estimate;
use costgraph::{Code, Decimal, Operator, Owner, ScheduleKind, Value};
use costgraph_model::{Amounts, Estimate, Id, Item, ItemId, Label, List, Schedule, Shared};
use costgraph_tests::naive;

const DEPTH: usize = 200_000;
const STACK: usize = 256 << 10;

fn item(code: &str, value: Option<Value>) -> Item {
    let mut item = Item::new(Label::new("", code, ""));
    item.values = List::from_iter(value);
    item
}

/// `chain` builds on a line `start` at 2, and gives the bill's total for each of that line.
fn check(chain: fn(&mut Estimate, Owner, Owner), times: usize) {
    let test = move || {
        let mut estimate = Estimate::default();
        let bill = estimate.add_schedule(Schedule::new("Bill", ScheduleKind::Estimate));
        let rates = estimate.add_schedule(Schedule::new("Rates", ScheduleKind::Rates));
        chain(&mut estimate, bill.into(), rates.into());
        estimate.bind_all();
        let expected = naive::evaluate(&estimate).schedule(bill).clone();
        assert_eq!(expected.total(), Ok(Decimal::from(2 * times)));

        let mut document = from_estimate(estimate);
        assert_eq!(costgraph::internal::engine(&document).schedule_cost(bill), expected);
        document.set_rate("start", 3).unwrap();
        assert_eq!(document.total().unwrap(), Decimal::from(3 * times));
        assert_eq!(document.check(), []);
    };
    on_a_small_stack(test);
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(STACK).spawn(test).unwrap().join().unwrap();
}

fn start() -> Item {
    item("start", Some(Decimal::TWO.into()))
}

#[test]
fn a_chain_of_nesting() {
    let chain = |estimate: &mut Estimate, bill, _| {
        let last =
            (0..DEPTH).fold(bill, |above, _| estimate.add_item(above, item("", None)).into());
        estimate.add_item(last, start());
    };
    check(chain, 1);
}

#[test]
fn a_chain_of_links() {
    let chain = |estimate: &mut Estimate, bill, rates| {
        (0..DEPTH).fold(estimate.add_item(rates, start()), |rate, _| {
            let mut line = item("", None);
            line.link = Some(rate);
            estimate.add_item(bill, line)
        });
    };
    check(chain, DEPTH);
}

/// The first formula sums children, so the section has to walk the whole chain for itself.
#[test]
fn a_chain_of_shared_formulas() {
    let chain = |estimate: &mut Estimate, bill, _| {
        let last = (0..DEPTH).fold(Value::sum_of_children(), |inner, at| {
            let content = Value::fold(Operator::Add, [inner]);
            let key = at.to_string().into();
            Value::shared(estimate.shared_values.push(Shared { key, content }))
        });
        let section = estimate.add_item(bill, item("section", Some(last)));
        estimate.add_item(section, start());
    };
    check(chain, 1);
}

#[test]
fn a_ring_of_links_is_one_cycle() {
    on_a_small_stack(|| {
        const LENGTH: usize = DEPTH / 10;
        let mut estimate = Estimate::default();
        let bill = estimate.add_schedule(Schedule::new("Bill", ScheduleKind::Estimate));
        for at in 0..LENGTH {
            let mut line = item(&at.to_string(), None);
            line.link = Some(ItemId::from_index((at + 1) % LENGTH));
            estimate.add_item(bill, line);
        }
        let mut document = from_estimate(estimate);
        let found: Vec<_> = document.check().iter().map(|it| (it.code, it.items.len())).collect();
        assert_eq!(found, [(Code::Cycle, LENGTH)]);

        let mend = costgraph::edit::SetValues::new("0", [Value::from(Decimal::ONE)]);
        document.edit([mend]).unwrap();
        assert_eq!(document.total().unwrap(), Decimal::from(LENGTH));
    });
}
