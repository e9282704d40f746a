//! Which column takes each role, by its title or by what stands below it.

use costgraph_model::Text;

use super::{Header, Layout, Role};
use crate::sheet::read::adjusters::{Adjuster, Claim, MOST_ADJUSTERS};
use crate::sheet::read::grid::Row;
use crate::sheet::read::titles::{
    category_of, is_chain, is_number, is_prose, is_row_count, multiply, split_amount,
};
use crate::sheet::read::words::{self, fold};
use crate::sheet::tags;

/// How many columns are tried for a rate and an amount.
const MOST_TRIED: usize = 32;

impl Header {
    pub(super) fn claim_by_layout(&mut self, below: &[Row]) {
        let find = |title| self.folded.iter().position(|it| it == title);
        let depth = find("index").or(find("hierarchy"));
        if let Some(column) = find(tags::TITLE) {
            self.claim_export(column);
        } else if ["schedule", "kind", "depth", "complete"].iter().all(|it| find(it).is_some()) {
            self.layout = Layout::Report;
            for role in [Role::Schedule, Role::Kind, Role::Complete, Role::Categories] {
                self.claim_title(role, role.as_str());
            }
        } else if let Some(depth) = depth.filter(|_| find("name").is_some()) {
            if is_row_count(depth, find("quantity"), below) {
                self.assign(depth, None, None);
                return;
            }
            self.layout = Layout::Ifc5d;
            for &(role, list) in words::IFC5D_TITLES {
                match role {
                    Some(role) => self.claim_title(role, list),
                    None => (self.taken.iter_mut().zip(&self.folded))
                        .for_each(|(taken, title)| *taken |= words::is(list, title)),
                }
            }
        }
    }

    /// Whether a column called Level holds storeys: a depth does not grow below a measured line.
    pub(super) fn has_storeys(&self, rows: &[Row]) -> bool {
        let is_level = |title: &String| words::is("level|nivel|niveau|ebene|livello", title);
        let Some(column) = self.folded.iter().position(is_level) else { return false };
        let level = |row: &Row| row.cell(column).text.parse::<i32>().ok();
        let holds = |row: &Row, role| self.column(role).is_some_and(|it| is_number(row.cell(it)));
        let is_measured = |row: &Row| holds(row, Role::Quantity) && holds(row, Role::Rate);
        let starts_measured = rows.iter().find(|it| level(it).is_some()).is_some_and(is_measured);
        let deepens = |pair: &[Row]| is_measured(&pair[0]) && level(&pair[1]) > level(&pair[0]);
        is_prose(column, rows) || starts_measured && rows.windows(2).any(deepens)
    }

    fn claim_export(&mut self, tag_column: usize) {
        let title = std::mem::replace(&mut self.columns[tag_column].title, tags::TITLE.to_owned());
        let json = title.split_once('(').and_then(|it| it.1.strip_suffix(')'));
        // In other letters it is still JSON, but says nothing.
        let stamp = json.and_then(|json| serde_json::from_str(json).ok());
        self.stamp = stamp.filter(|it| *it != tags::Stamp::default());
        self.layout = Layout::Export;
        self.assign(tag_column, Some(Role::Kind), None);
        self.claim(Role::Working, |title| (title == fold(tags::DERIVED)).then_some(0));
        // Retyping the titles spoils the stamp, and the titles then have to do.
        let titled = || self.columns.iter().filter_map(|it| measure_in(&it.title)).collect();
        for measure in self.stamp.as_ref().map_or_else(titled, |it| it.measures.clone()) {
            self.claim_measure(&measure);
        }
        self.claim_title(Role::Depth, "level|index");
        self.claim_title(Role::Id, "id");
        for column in 0..self.columns.len() {
            let title = self.columns[column].title.clone();
            match title.strip_prefix(tags::PART) {
                _ if self.taken[column] => {}
                Some(category) => self.assign(column, Some(Role::Category), Some(category)),
                None if title == tags::REST => self.assign(column, Some(Role::Category), None),
                None if title == tags::NOTE || title.starts_with(tags::SHARE) => {
                    self.assign(column, Some(Role::Working), None);
                }
                None => {}
            }
        }
    }

    fn claim_measure(&mut self, measure: &str) {
        let [rate, amount, derived] = tags::measure_titles(measure).map(|title| {
            let free = || (0..self.columns.len()).filter(|&it| !self.taken[it]);
            let exact = free().find(|&it| self.columns[it].title == title);
            exact.or_else(|| free().find(|&it| fold(&self.columns[it].title) == fold(&title)))
        });
        for column in amount.into_iter().chain(derived) {
            self.assign(column, Some(Role::Working), None);
        }
        if let Some(column) = rate {
            self.assign(column, Some(Role::Measure), Some(measure));
            self.measures.last_mut().into_iter().for_each(|it| it.derived = derived);
        }
    }

    pub(super) fn claim_title(&mut self, role: Role, list: &str) {
        // Without a Value, `ifc5d` adds up all columns of prices, and one called Rate is among them.
        if !(role == Role::Rate && self.layout == Layout::Ifc5d && list != "value") {
            self.claim(role, |title| words::rank(list, title));
        } else if !self.has(Role::Rate) {
            let is_rate = |it: &usize| !self.taken[*it] && words::is(list, &self.folded[*it]);
            if let Some(column) = (0..self.taken.len()).find(is_rate) {
                self.assign(column, Some(Role::Category), None);
            }
        }
    }

    /// A rate or an amount whose title is unknown shows in how the rows multiply.
    pub(super) fn claim_by_arithmetic(&mut self, below: &[Row]) {
        let Some(quantity) = self.column(Role::Quantity) else { return };
        if let Some(amount) = self.column(Role::Amount).filter(|_| self.has(Role::Category)) {
            let parts: Vec<_> = self.prices.iter().map(|it| it.0).collect();
            self.has_split_amounts = split_amount(quantity, &parts, amount, below);
        }
        let free = || (0..self.taken.len().min(MOST_TRIED)).filter(|&it| !self.taken[it]).collect();
        let rates: Vec<_> = match self.prices[..] {
            [] => free(),
            [(only, _)] => vec![only],
            _ => return,
        };
        let amounts: Vec<_> = self.column(Role::Amount).map_or_else(free, |it| vec![it]);
        let mut pairs =
            rates.iter().flat_map(|&rate| amounts.iter().map(move |&it| [quantity, rate, it]));
        let Some([_, rate, amount]) = pairs.find(|&it| multiply(it, below)) else { return };
        for (column, role) in [(rate, Role::Rate), (amount, Role::Amount)] {
            if !self.taken[column] {
                self.assign(column, Some(role), None);
            }
        }
    }

    pub(super) fn claim_adjusters(&mut self, below: &[Row]) {
        let lists =
            [(words::ADJUSTERS, Claim::Titled), (words::POSSIBLE_ADJUSTERS, Claim::Possible)];
        let titled: Vec<_> =
            (0..self.taken.len()).filter(|&it| !self.folded[it].is_empty()).collect();
        for (lists, claim) in lists {
            for &column in &titled {
                let is_tail =
                    |rest: &str| rest.is_empty() || words::is(words::ADJUSTER_TAILS, rest);
                let is_titled =
                    |list| words::after(list, &self.folded[column]).is_some_and(is_tail);
                let is_free = !self.taken[column] && self.adjusters.len() < MOST_ADJUSTERS;
                if let Some(&(role, _)) = lists.iter().find(|it| is_free && is_titled(it.1))
                    && (!is_prose(column, below)
                        || below.iter().any(|it| is_chain(it.cell(column))))
                {
                    self.assign(column, Some(role), None);
                    self.adjusters.push(Adjuster::new(column, role, claim));
                }
            }
        }
        self.adjusters.sort_unstable_by_key(|it| it.column);
    }

    /// Titles that start as a known one does, such as `Rate 2026`.
    pub(super) fn claim_first_words(&mut self) {
        let longest = |title: &str| {
            let starts =
                title.rmatch_indices(' ').map(|(at, _)| &title[..at]).filter(|it| it.len() > 1);
            let mut known =
                starts.filter(|it| words::TITLES.iter().any(|(_, list)| words::is(list, it)));
            known.next().filter(|_| !words::mentions(words::CATEGORIES, title)).map(str::to_owned)
        };
        for &(role, list) in words::TITLES {
            let is_priced = role == Role::Rate && !self.prices.is_empty();
            if !is_priced && !matches!(role, Role::Id | Role::Depth) {
                self.claim(role, |title| words::rank(list, &longest(title)?));
            }
        }
    }

    fn claim(&mut self, role: Role, rank: impl Fn(&str) -> Option<usize>) {
        if self.has(role) {
            return;
        }
        let free =
            (0..self.taken.len()).filter(|&it| !self.taken[it] && !self.folded[it].is_empty());
        let mut claims: Vec<_> =
            free.filter_map(|it| Some((rank(&self.folded[it])?, it))).collect();
        claims.sort_unstable();
        let Some(&(best, column)) = claims.first() else { return };
        if let Some(&(_, rival)) = claims.get(1).filter(|next| next.0 == best)
            && matches!(role, Role::Quantity | Role::Rate)
        {
            self.rivals = Some((role, column, rival));
        }
        self.assign(column, Some(role), None);
    }

    pub(super) fn claim_categories(&mut self, below: &[Row], admits: impl Fn(&str) -> bool) {
        for column in 0..self.taken.len() {
            let is_free = !self.taken[column] && !self.folded[column].is_empty();
            if is_free
                && !self.has(Role::Rate)
                && admits(&self.folded[column])
                && !is_prose(column, below)
            {
                let title = self.columns[column].title.clone();
                // Exports call a price without a category General.
                let name = category_of(&title);
                let name = if self.layout == Layout::Ordinary {
                    name.trim_end_matches(" Unit")
                } else {
                    name
                };
                let category = Some(name).filter(|_| self.folded[column] != "general cost");
                self.assign(column, Some(Role::Category), category);
                // Any title could be a category, so it is no sign of a header.
                self.score -= usize::from(self.layout == Layout::Ifc5d);
            }
        }
    }
}

/// The kgCO2e of `kgCO2e per unit`.
fn measure_in(title: &str) -> Option<Text> {
    let [tail, ..] = tags::measure_titles("");
    let (name, rest) = title.split_at_checked(title.len().checked_sub(tail.len())?)?;
    Text::non_empty(name)
        .filter(|_| fold(rest) == fold(&tail) && !fold(name).starts_with("derived "))
}
