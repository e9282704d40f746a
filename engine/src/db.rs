//! The salsa database: an input for each program and each setting, and the query that runs one.
//!
//! The query is given the database and nothing else, so all that it reads is tracked. It reads its
//! operands' outputs as inputs and calls no other query: a bill of any depth needs no stack, and an
//! edit verifies no memo that the wave did not reach.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use costgraph_model::{
    Cost, CowVec, Date, Dimension, ExchangeRate, ItemId, Rounding, Settings, SharedValueId, Text,
    Unit, Value,
};
use petgraph::stable_graph::NodeIndex;
use rustc_hash::FxHashMap;
use salsa::Setter;

use crate::key::Key;
use crate::pricing::{Inputs, Output, Pricer};
use crate::program::{Program, Range};

/// A program, linked to the inputs that it reads.
pub struct Linked {
    pub program: Program<'static>,
    /// Sorted by key.
    pub operands: Box<[(Key, NodeInput)]>,
    /// Sorted by their ends.
    pub ranges: Box<[([ItemId; 2], Option<Range>)]>,
    pub is_read: bool,
}

/// A rate, a build-up, a markup, a parameter or anything else that is shared.
#[salsa::input]
pub struct NodeInput {
    linked: Option<Linked>,
    /// What its children come to.
    children: Option<Cost>,
    /// What its readers see. The wave sets it when it differs, and only then.
    output: Option<Output>,
}

/// Each setting is a field, so that a new date reprices only what looked at the date.
#[salsa::input(singleton)]
struct SettingsInput {
    #[returns(copy)]
    valuation_date: Option<Date>,
    conditions_off: BTreeSet<Text>,
    exchange: (Option<Text>, Vec<ExchangeRate>),
    units: Vec<Unit>,
    #[returns(copy)]
    rounding: Rounding,
}

#[salsa::db]
trait CountsQueries: salsa::Database {
    fn count_query(&self);
}

#[salsa::db]
#[derive(Default)]
struct Database {
    storage: salsa::Storage<Self>,
    queries: Cell<usize>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl CountsQueries for Database {
    fn count_query(&self) {
        self.queries.set(self.queries.get() + 1);
    }
}

/// The output of one node, from its program, its children and its operands.
#[salsa::tracked(no_eq)]
fn evaluate(db: &dyn CountsQueries, node: NodeInput) -> Option<Output> {
    db.count_query();
    let linked = node.linked(db).as_ref()?;
    let reader =
        Reader { db, settings: SettingsInput::get(db), linked, nested: RefCell::default() };
    Some(Pricer::new(&reader).run(&linked.program, node.children(db).as_ref(), linked.is_read))
}

/// The database, and the input of each node that has needed one. A fork starts without any.
pub struct Db {
    database: Database,
    /// By node, with whether the input holds its present program. Salsa never frees an input, so
    /// it stays for the next node that takes the index.
    inputs: CowVec<Option<(NodeInput, bool)>>,
}

impl Db {
    pub fn new(settings: &Settings) -> Self {
        let database = Database::default();
        let Settings { valuation_date: date, conditions_off: off, units, rounding, .. } = settings;
        SettingsInput::new(
            &database,
            *date,
            off.clone(),
            exchange(settings),
            units.clone(),
            *rounding,
        );
        Self { database, inputs: CowVec::default() }
    }

    /// Salsa's setters do not compare, so equal values are skipped here.
    pub fn set_settings(&mut self, settings: &Settings) {
        let (input, db) = (SettingsInput::get(&self.database), &mut self.database);
        if input.valuation_date(db) != settings.valuation_date {
            input.set_valuation_date(db).to(settings.valuation_date);
        }
        if *input.conditions_off(db) != settings.conditions_off {
            input.set_conditions_off(db).to(settings.conditions_off.clone());
        }
        if *input.exchange(db) != exchange(settings) {
            input.set_exchange(db).to(exchange(settings));
        }
        if *input.units(db) != settings.units {
            input.set_units(db).to(settings.units.clone());
        }
        if input.rounding(db) != settings.rounding {
            input.set_rounding(db).to(settings.rounding);
        }
    }

    #[inline]
    fn input(&self, node: NodeIndex) -> Option<(NodeInput, bool)> {
        *self.inputs.get(node.index())?
    }

    #[inline]
    pub fn is_linked(&self, node: NodeIndex) -> bool {
        self.input(node).is_some_and(|it| it.1)
    }

    /// Notes that the program of `node` has changed.
    pub fn unlink(&mut self, node: NodeIndex) {
        if let Some((input, true)) = self.input(node) {
            *self.inputs.entry(node.index()) = Some((input, false));
        }
    }

    pub fn link(&mut self, node: NodeIndex, linked: Linked, children: Option<Cost>) {
        let input = match self.input(node) {
            Some((input, _)) => {
                input.set_linked(&mut self.database).to(Some(linked));
                self.set_children(node, children);
                input
            }
            None => NodeInput::new(&self.database, Some(linked), children, None),
        };
        *self.inputs.entry(node.index()) = Some((input, true));
    }

    #[inline]
    pub fn set_children(&mut self, node: NodeIndex, children: Option<Cost>) {
        let db = &mut self.database;
        if let Some(Some((input, _))) = self.inputs.get(node.index())
            && *input.children(db) != children
        {
            input.set_children(db).to(children);
        }
    }

    /// The input from which queries read `output` as that of `node`.
    #[inline]
    pub fn publish(&mut self, node: NodeIndex, output: Option<Output>) -> NodeInput {
        let Some((input, _)) = self.input(node) else {
            let input = NodeInput::new(&self.database, None, None, output);
            *self.inputs.entry(node.index()) = Some((input, false));
            return input;
        };
        if *input.output(&self.database) != output {
            input.set_output(&mut self.database).to(output);
        }
        input
    }

    /// Runs the query of a linked node, unless salsa finds that nothing it read has changed.
    #[inline]
    pub fn evaluate(&self, node: NodeIndex) -> Option<Output> {
        evaluate(&self.database, self.input(node)?.0).clone()
    }

    /// How many queries have run since the last call.
    pub fn take_queries(&mut self) -> usize {
        self.database.queries.take()
    }
}

fn exchange(settings: &Settings) -> (Option<Text>, Vec<ExchangeRate>) {
    (settings.currency.clone(), settings.exchange_rates.clone())
}

/// Gives the pricing rules their inputs from the database.
struct Reader<'db> {
    db: &'db dyn CountsQueries,
    settings: SettingsInput,
    linked: &'db Linked,
    nested: RefCell<Nested<'db>>,
}

/// What the shared values read that this node has evaluated among its own children.
#[derive(Default)]
struct Nested<'db> {
    operands: FxHashMap<Key, NodeInput>,
    ranges: FxHashMap<[ItemId; 2], &'db Option<Range>>,
}

impl Reader<'_> {
    #[inline]
    fn operand(&self, key: Key) -> Option<NodeInput> {
        match self.linked.operands.binary_search_by_key(&key, |it| it.0) {
            Ok(at) => Some(self.linked.operands[at].1),
            Err(_) => self.nested.borrow().operands.get(&key).copied(),
        }
    }
}

impl Inputs for Reader<'_> {
    fn output(&self, key: Key) -> Option<&Output> {
        self.operand(key)?.output(self.db).as_ref()
    }

    fn range(&self, first: ItemId, last: ItemId) -> Option<Range> {
        match self.linked.ranges.binary_search_by_key(&[first, last], |it| it.0) {
            Ok(at) => self.linked.ranges[at].1.clone(),
            Err(_) => (*self.nested.borrow().ranges.get(&[first, last])?).clone(),
        }
    }

    fn shared_value(&self, id: SharedValueId) -> Option<&Value> {
        let linked = self.operand(Key::SharedValue(id))?.linked(self.db).as_ref()?;
        let mut nested = self.nested.borrow_mut();
        nested.operands.extend(linked.operands.iter().copied());
        nested.ranges.extend(linked.ranges.iter().map(|(ends, range)| (*ends, range)));
        if let Program::Value(value) = &linked.program { Some(value) } else { None }
    }

    fn valuation_date(&self) -> Option<Date> {
        self.settings.valuation_date(self.db)
    }

    fn conditions_off(&self) -> &BTreeSet<Text> {
        self.settings.conditions_off(self.db)
    }

    fn exchange(&self) -> (Option<&Text>, &[ExchangeRate]) {
        let (currency, rates) = self.settings.exchange(self.db);
        (currency.as_ref(), rates)
    }

    fn unit(&self, dimension: Dimension) -> Unit {
        let unit = self.settings.units(self.db).iter().find(|unit| unit.dimension == dimension);
        unit.cloned().unwrap_or_else(|| Unit::base(dimension))
    }

    fn rounding(&self) -> Rounding {
        self.settings.rounding(self.db)
    }
}
