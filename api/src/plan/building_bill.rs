//! Writes a bill from the rates that say which elements they price.

use costgraph_model::building::Selection;
use costgraph_model::edit::{AddItem, AddSchedule, SetCurrency};
use costgraph_model::{ItemId, Named, ScheduleId, ScheduleKind, Text, Value};
use rustc_hash::FxHashMap;

use super::frozen::frozen;
use super::measures::measures_of;
use crate::batch::Batch;
use crate::bill::Bill;
use crate::building::{Generated, MatchingRate, generated, matching_rates};
use crate::error::{Result, gone};
use crate::history::History;

pub(crate) fn generate_bill(
    bill: &mut Bill,
    history: &mut History,
    rates: Option<&Bill>,
) -> Result<Generated> {
    let (rules, diagnostics) = matching_rates(bill.estimate(), rates.map(Bill::estimate))?;
    let (schedule, mut lines) = (bill.estimate().schedules.next_id(), Vec::new());
    Batch::run(bill, history, |batch| batch.write_bill(&rules, rates).map(|it| lines = it))?;
    Ok(generated(bill.schedule(schedule)?, &lines, diagnostics))
}

impl Batch<'_> {
    /// Adds a bill with a line for each rule, under the sections that their rates have. The rates
    /// are those of `list`, which are copied, or else the document's own.
    fn write_bill(&mut self, rules: &[MatchingRate], list: Option<&Bill>) -> Result<Vec<ItemId>> {
        let bill = self.new_schedule("Bill of quantities", ScheduleKind::PricedBill)?;
        let rates = match list {
            Some(list) => self.copy_rates(rules, list)?,
            None => rules.iter().map(|rule| rule.rate).collect(),
        };
        self.expect_selections(
            rules.iter().flat_map(|it| &it.quantities).filter_map(Selection::of).collect(),
        );
        let mut groups = Vec::<Vec<usize>>::new();
        let mut by_section = FxHashMap::default();
        for (at, rule) in rules.iter().enumerate() {
            let known =
                rule.section.as_ref().map(|it| *by_section.entry(it.0).or_insert(groups.len()));
            match known.and_then(|known| groups.get_mut(known)) {
                Some(group) => group.push(at),
                None => groups.push(vec![at]),
            }
        }
        let (prefix, mut lines) = (self.free_prefix(&groups), vec![None; rules.len()]);
        // Other IFC programs expect one summary item in a schedule.
        let summary = self.add(AddItem::new().schedule(bill).name("All work"))?;
        for (number, group) in (1..).zip(&groups) {
            let entry = AddItem::new().parent(summary).code(format!("{prefix}{number}"));
            let section = rules[group[0]]
                .section
                .as_ref()
                .map(|it| self.add(entry.clone().name(it.1.clone())));
            let section = section.transpose()?;
            for (place, &at) in (1..).zip(group) {
                let within = |section| {
                    AddItem::new().parent(section).code(format!("{prefix}{number}.{place}"))
                };
                let line =
                    section.map_or_else(|| entry.clone(), within).name(rules[at].name.clone());
                lines[at] = Some(
                    self.add(line.rate_item(rates[at]).quantities(rules[at].quantities.clone()))?,
                );
            }
        }
        Ok(lines.into_iter().flatten().collect())
    }

    fn new_schedule(&mut self, name: &str, kind: ScheduleKind) -> Result<ScheduleId> {
        let id = self.estimate().schedules.next_id();
        self.add_schedule(AddSchedule::new(name).kind(kind)).map(|()| id)
    }

    /// What to put before the bill's numbers, so that no code names two items.
    fn free_prefix(&self, groups: &[Vec<usize>]) -> String {
        let is_free = |code: String| ItemId::matches(self.estimate(), &code).next().is_none();
        let fits = |prefix: &String| {
            (1..).zip(groups).all(|(number, group)| {
                is_free(format!("{prefix}{number}"))
                    && (1..=group.len()).all(|place| is_free(format!("{prefix}{number}.{place}")))
            })
        };
        let numbered = (2..).map(|round: u32| format!("B{round}-"));
        [String::new(), "B".to_owned()].into_iter().chain(numbered).find(fits).unwrap_or_default()
    }

    fn copy_rates(&mut self, rules: &[MatchingRate], list: &Bill) -> Result<Vec<ItemId>> {
        let theirs = list.settings().currency.as_ref();
        if let (None, Some(currency)) = (&self.estimate().settings.currency, theirs) {
            self.set_currency(SetCurrency::new().currency(currency.clone()))?;
        }
        let foreign = theirs.filter(|&it| Some(it) != self.estimate().settings.currency.as_ref());
        let schedule = self.new_schedule("Schedule of rates", ScheduleKind::Rates)?;
        let copy = |rule: &MatchingRate| {
            let rate = list.estimate().items.get(rule.rate).ok_or_else(gone)?;
            let mut copy = AddItem::new().schedule(schedule).name(rule.name.clone());
            copy.description = rate.details().description.clone();
            copy.code = Text::non_empty(rate.label.code())
                .filter(|it| self.refuse_taken_code(it, schedule.into()).is_ok());
            self.add(copy.values(price_of(list, rule.rate, foreign)))
        };
        rules.iter().map(copy).collect()
    }
}

/// What a rate comes to in its list, as stored amounts in the list's currency and its measures.
fn price_of(list: &Bill, rate: ItemId, foreign: Option<&Text>) -> Vec<Value> {
    let mut values = frozen(list.engine.price(rate, None)).to_vec();
    if let Some(currency) = foreign {
        values.iter_mut().for_each(|value| value.terms_mut().currency = Some(currency.clone()));
    }
    for name in measures_of(&list.engine, rate) {
        let price = frozen(list.engine.price(rate, Some(&name)));
        values.extend(price.iter().map(|it| it.clone().measure(name.clone())));
    }
    values
}
