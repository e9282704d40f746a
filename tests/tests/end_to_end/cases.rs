//! Each file in `cases/` shows one rule, and `expected.json` has the answers and their reasons.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use costgraph::{Code, Decimal, Document, OpenOptions};
use costgraph_tests::judge::{self, Snapshot, Verdict, same};
use serde::Deserialize;

/// The groups whose files can be opened.
const GROUPS: [&str; 3] = ["core", "generations", "measures"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    group: String,
    why: String,
    /// The file, if the case is not named after it.
    file: Option<String>,
    #[serde(default)]
    args: Vec<String>,
    /// Of the first schedule, like `complete`, `categories` and `items`.
    total: Option<Decimal>,
    complete: bool,
    categories: Option<BTreeMap<String, Decimal>>,
    #[serde(default)]
    items: BTreeMap<String, Option<Decimal>>,
    /// What the first schedule comes to in each measure other than money.
    #[serde(default)]
    measures: BTreeMap<String, Decimal>,
    /// The totals of all schedules, in order.
    schedules: Option<Vec<Option<Decimal>>>,
    /// Every code that is reported.
    #[serde(default)]
    diagnostics: BTreeSet<Code>,
    /// The codes of the members of the one cycle, in order.
    cycle: Option<Vec<String>>,
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("cases")
}

fn cases() -> BTreeMap<String, Case> {
    serde_json::from_slice(&std::fs::read(folder().join("expected.json")).unwrap()).unwrap()
}

fn open(name: &str, case: &Case) -> costgraph::Result<Document> {
    let options = match &case.args[..] {
        [] => OpenOptions::new(),
        [flag, date] if flag == "--date" => {
            OpenOptions::new().valuation_date(date.parse().unwrap())
        }
        other => panic!("{name} has the unknown arguments {other:?}"),
    };
    options.open(folder().join(case.file.as_deref().unwrap_or(name)))
}

fn check(name: &str, case: &Case) -> Verdict {
    let document = open(name, case).map_err(|error| error.to_string())?;
    let report = document.report(None);
    let first = report.schedules.first().ok_or("there is no schedule")?;
    same("total", first.total, case.total)?;
    same("complete", (first.complete, document.is_complete()), (case.complete, case.complete))?;
    if let Some(categories) = &case.categories {
        same("categories", &first.categories, categories)?;
    }
    same("measures", &crate::measures::totals(&document), &case.measures)?;
    for (code, &total) in &case.items {
        let row = first.items.iter().find(|row| row.code.as_ref() == Some(code));
        same(code, row.map(|row| row.total), Some(total))?;
    }
    if let Some(totals) = &case.schedules {
        same("schedules", &report.schedules.iter().map(|it| it.total).collect(), totals)?;
    }
    let codes = report.diagnostics.iter().map(|it| it.code).collect();
    same(&report.diagnostics, &codes, &case.diagnostics)?;
    if let Some(members) = &case.cycle {
        let code = |id: &String| document.item(id).unwrap().code().to_owned();
        let cycles = report.diagnostics.iter().filter(|it| it.code == Code::Cycle);
        let listed = cycles.map(|it| it.items.iter().map(code).collect());
        same("cycles", listed.collect(), vec![members.clone()])?;
    }
    judge::amounts(&document, &Snapshot::of(&document))
}

#[test]
fn every_case_gives_its_answer() {
    let chosen = cases().into_iter().filter(|(_, case)| GROUPS.contains(&case.group.as_str()));
    let failure = |(name, case): (String, Case)| {
        Some(format!("{name}: {}\n{}", case.why, check(&name, &case).err()?))
    };
    let failures: Vec<_> = chosen.filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}

#[test]
fn every_file_has_an_answer() {
    let cases = cases();
    for entry in std::fs::read_dir(folder()).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(name == "expected.json" || cases.contains_key(&name), "{name} has no answer");
    }
}
