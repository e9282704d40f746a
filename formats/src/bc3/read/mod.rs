//! From a book of concepts to an estimate: a bill of chapters, and a schedule of rates.

mod indirect;
mod lines;
mod percentage;

use costgraph_model::{
    Basis, Decimal, Estimate, Id, IdSeed, Item, ItemId, Label, List, Owner, ParameterId, Place,
    Rounding, Schedule, ScheduleId, ScheduleKind, Text, Unit, Value,
};
use rustc_hash::FxHashMap;

use super::Origin;
use super::book::{self, Book, Concept, Rank};
use super::measures::Measures;
use super::record;
use super::rules::{Nature, Rules};
use crate::{Progress, ReadError, Stage};

/// How many concepts are read between two reports of progress.
const PROGRESS_STEP: usize = 4096;

pub struct Built {
    pub estimate: Estimate,
    pub origins: Vec<Origin>,
    pub indirect_costs: Option<ParameterId>,
}

struct Builder<'a> {
    book: &'a Book<'a>,
    rules: &'a Rules,
    estimate: Estimate,
    origins: Vec<Origin>,
    /// By concept.
    units: Vec<Unit>,
    /// By concept: its rate with indirect costs, once a chapter has used it.
    loaded: Vec<Option<ItemId>>,
    loaded_schedule: Option<ScheduleId>,
    indirect_costs: Option<ParameterId>,
    /// How often each code was asked for.
    codes: FxHashMap<String, usize>,
}

/// The item of a concept has the concept's position in the book.
pub fn item_of(concept: usize) -> ItemId {
    ItemId::from_index(concept)
}

pub fn build(
    book: &Book<'_>,
    rules: &Rules,
    seed: IdSeed,
    progress: &Progress,
) -> Result<Built, ReadError> {
    let mut builder = Builder::new(book, rules, seed);
    (0..book.concepts.len()).for_each(|concept| builder.concept(concept));
    builder.add_measures();
    builder.place_concepts(progress)?;
    let Builder { estimate, origins, indirect_costs, .. } = builder;
    Ok(Built { estimate, origins, indirect_costs })
}

impl<'a> Builder<'a> {
    fn new(book: &'a Book<'a>, rules: &'a Rules, seed: IdSeed) -> Self {
        let mut estimate = Estimate::default();
        estimate.id_seed = seed;
        *estimate.notes = book.notes.clone();
        estimate.settings.currency = rules.currency.as_deref().map(Text::from);
        estimate.settings.valuation_date = rules.date;
        estimate.settings.rounding = rounding(Some(rules.rate), Some(rules.amount));
        let mut known = FxHashMap::default();
        let unit =
            |it: &Concept<'a>| known.entry(it.unit).or_insert_with(|| Unit::from(it.unit)).clone();
        Self {
            book,
            rules,
            estimate,
            origins: Vec::new(),
            units: book.concepts.iter().map(unit).collect(),
            loaded: vec![None; book.concepts.len()],
            loaded_schedule: None,
            indirect_costs: None,
            codes: book.concepts.iter().map(|it| (it.code.to_owned(), 1)).collect(),
        }
    }

    /// Adds the item of a concept, which has no place yet.
    fn concept(&mut self, at: usize) {
        let (concept, nature) = (&self.book.concepts[at], self.book.concepts[at].nature());
        let mut item = Item::new(Label::new("", concept.code, &concept.name()));
        let price = record::number_in(concept.price, "price", concept.record);
        let stored = price.clone().ok().flatten();
        let is_empty_chapter = nature == Nature::Chapter && stored.is_none_or(|it| it.is_zero());
        let mut value = Value::default();
        if !concept.lines.is_empty() || is_empty_chapter {
            value = Value::sum_of_children();
            if let Err(fault) = price {
                let message = format!("{}: {}", concept.code, fault.cause());
                self.estimate.notes.push(book::note(concept.record, message));
            }
        } else if let Err(fault) = price {
            value.terms_mut().fault = Some(fault);
        } else if let Some(category) = concept.category().filter(|_| !concept.is_percentage()) {
            value = value.category(category);
        }
        // A percentage has its fraction on each line, and needs no price of its own.
        let is_zero = concept.lines.is_empty() && (is_empty_chapter || concept.is_percentage());
        value.set_amount(stored.or(is_zero.then_some(Decimal::ZERO)));
        if nature != Nature::Chapter && !concept.is_percentage() && !concept.unit.is_empty() {
            value = value.per(Basis::new(1, self.units[at].clone()));
        }
        item.values = List::one(value);
        let details = item.details_mut();
        details.description = Text::non_empty(&concept.description());
        details.fault.clone_from(&concept.fault);
        details.rounding = Some(match nature {
            Nature::Simple => Rounding::default(),
            Nature::Chapter => rounding(None, Some(self.rules.amount)),
            Nature::Work | Nature::Auxiliary => rounding(None, Some(self.rules.direct)),
        });
        self.estimate.items.push(item);
        self.origins.push(Origin { concept: Some(at), ..Origin::default() });
    }

    /// Gives each concept the measures that it stores, unless they only add up its decomposition.
    fn add_measures(&mut self) {
        let measures = Measures::of(self.book);
        let sums = measures.sums(self.book);
        for (&at, entries) in &measures.entries {
            let item = self.estimate.items.get_mut(item_of(at));
            let Some(item) = item.filter(|_| !self.book.concepts[at].is_percentage()) else {
                continue;
            };
            let basis = item.values.first().and_then(|price| price.terms().basis.clone());
            for entry in entries.iter().filter(|it| !sums.contains(&(at, it.measure.clone()))) {
                let amount = record::number_in(
                    entry.amount,
                    &entry.measure,
                    self.book.records[entry.record],
                );
                let mut value = Value::default().measure(entry.measure.clone());
                value.set_amount(amount.clone().ok().flatten());
                (value.terms_mut().basis, value.terms_mut().fault) = (basis.clone(), amount.err());
                item.values.update(|values| values.push(value));
            }
        }
    }

    /// Places the chapters first, so that each stands where the bill first uses it.
    fn place_concepts(&mut self, progress: &Progress) -> Result<(), ReadError> {
        let (book, count) = (self.book, self.book.concepts.len());
        let mut is_used = vec![false; count];
        let lines = book.concepts.iter().flat_map(|concept| &concept.lines);
        lines.filter_map(|line| book.find(line.code)).for_each(|child| is_used[child] = true);
        let chapters = || (0..count).filter(|&at| book.concepts[at].rank != Rank::Plain);
        let root = chapters().find(|&at| book.concepts[at].rank == Rank::Root);
        if chapters().next().is_some() {
            let bill = self.estimate.add_schedule(bill(root.map(|at| &book.concepts[at])));
            match root {
                Some(root) => self.place(root, bill),
                None => chapters().filter(|&at| !is_used[at]).for_each(|at| self.place(at, bill)),
            }
        }
        let rates = self.estimate.add_schedule(Schedule::new("Concepts", ScheduleKind::Rates));
        let (inner, outer): (Vec<_>, Vec<_>) = chapters().partition(|&at| is_used[at]);
        for at in outer.into_iter().chain(inner) {
            if self.estimate.outline.owner(item_of(at)).is_none() {
                let Concept { code, record, .. } = book.concepts[at];
                let message = format!(
                    "the chapter {code} is not under the root, so it stands among the concepts"
                );
                self.estimate.notes.push(book::note(record, message));
                self.place(at, rates);
            }
        }
        for at in 0..count {
            if at % PROGRESS_STEP == 0 {
                progress.report(Stage::Decoding, at as u64, count as u64)?;
            }
            if book.concepts[at].rank == Rank::Plain {
                self.place(at, rates);
            }
        }
        // The concepts come before what is derived from them.
        self.estimate.schedule_order.sort_by_key(|&id| Some(id) == self.loaded_schedule);
        Ok(())
    }

    /// Puts a concept at the top of a schedule, with its lines and the chapters below it.
    fn place(&mut self, concept: usize, schedule: ScheduleId) {
        self.estimate.outline.attach(item_of(concept), Place::last(schedule));
        let mut waiting = vec![concept];
        while let Some(parent) = waiting.pop() {
            waiting.extend(self.lines(parent).into_iter().rev());
        }
    }

    fn add(&mut self, owner: impl Into<Owner>, item: Item, origin: Origin) -> ItemId {
        self.origins.push(origin);
        self.estimate.add_item(owner, item)
    }

    /// `code`, with a number after it if something has it already.
    fn unique(&mut self, code: String) -> String {
        let mut candidate = code.clone();
        while self.codes.contains_key(&candidate) {
            let uses = self.codes.entry(code.clone()).or_default();
            *uses += 1;
            candidate = format!("{code}/{uses}");
        }
        self.codes.insert(candidate.clone(), 1);
        candidate
    }
}

fn bill(root: Option<&Concept<'_>>) -> Schedule {
    let name =
        root.map(|root| if root.summary.is_empty() { root.code.into() } else { root.name() });
    let mut bill = Schedule::new(name.as_deref().unwrap_or("Budget"), ScheduleKind::Budget);
    bill.code = root.and_then(|root| Text::non_empty(root.code));
    bill
}

/// Quantities are never rounded: the stored yield is trusted.
fn rounding(rate: Option<u8>, amount: Option<u8>) -> Rounding {
    let mut rounding = Rounding::default();
    (rounding.rate, rounding.amount) = (rate, amount);
    rounding
}
