//! Diagnostics as people read them.

use std::io::{self, Write};
use std::path::Path;

use anstyle::Style;
use costgraph::{Diagnostic, Severity};

use crate::output::{note, page_width};
use crate::style::{ERROR, FAINT, HINT, WARNING};
use crate::text::{counted, safe, shown, wrap};

/// How many diagnostics a note beside another result quotes.
const NOTED: usize = 3;
/// How many of a diagnostic's items are named by id.
const LISTED_IDS: usize = 3;

/// Writes each diagnostic with where it is and what to do.
pub fn write(out: &mut impl Write, file: &Path, diagnostics: &[Diagnostic]) -> io::Result<()> {
    let (file, columns) = (shown(file), page_width().saturating_sub(8).max(20));
    for diagnostic in diagnostics {
        writeln!(out, "{}", headline(diagnostic))?;
        writeln!(out, "  {FAINT}where:{FAINT:#} {}", place(&file, diagnostic))?;
        for (index, line) in wrap(&safe(&diagnostic.help), columns).enumerate() {
            writeln!(out, "  {HINT}{:5}{HINT:#} {line}", if index == 0 { "help:" } else { "" })?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Quotes the first few diagnostics on standard error, and counts them all.
pub fn note_briefly(file: &Path, diagnostics: &[Diagnostic]) {
    if diagnostics.is_empty() {
        return;
    }
    note("");
    diagnostics.iter().take(NOTED).for_each(|diagnostic| note(headline(diagnostic)));
    note(format_args!(
        "{}: `costgraph check {}` says what to do.",
        counts(diagnostics),
        shown(file)
    ));
}

/// "1 error and 2 warnings", with those that are only counted.
pub fn counts(diagnostics: &[Diagnostic]) -> String {
    let count = |is_error: bool| -> usize {
        let those = diagnostics.iter().filter(|it| (it.severity == Severity::Error) == is_error);
        those.map(|it| it.unlisted.unwrap_or(1)).sum()
    };
    match (count(true), count(false)) {
        (0, 0) => "No errors and no warnings".to_owned(),
        (errors, 0) => counted(errors, "error"),
        (0, warnings) => counted(warnings, "warning"),
        (errors, warnings) => {
            format!("{} and {}", counted(errors, "error"), counted(warnings, "warning"))
        }
    }
}

/// A diagnostic's severity, code and message, in style.
pub fn headline(diagnostic: &Diagnostic) -> String {
    let (style, severity): (Style, _) = match diagnostic.severity {
        Severity::Error => (ERROR, "error"),
        _ => (WARNING, "warning"),
    };
    format!("{style}{severity}[{}]:{style:#} {}", diagnostic.code, safe(&diagnostic.message))
}

fn place(file: &str, Diagnostic { line, items, .. }: &Diagnostic) -> String {
    let line = line.map(|line| format!(":{line}")).unwrap_or_default();
    let ids = items[..items.len().min(LISTED_IDS)].join(", ");
    let ids = match items.len() {
        0 => String::new(),
        1 => format!(", item {ids}"),
        2..=LISTED_IDS => format!(", items {ids}"),
        count => format!(", items {ids} and {} more", count - LISTED_IDS),
    };
    format!("{file}{line}{}", safe(&ids))
}
