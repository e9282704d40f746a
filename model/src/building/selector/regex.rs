//! Regular expressions on one engine. Names are short, so a choice of engines would only add size.

use std::error::Error;
use std::panic::{RefUnwindSafe, UnwindSafe};

use regex_automata::nfa::thompson::pikevm::{Cache, PikeVM};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::pool::Pool;
use regex_automata::{Anchored, Input};

use crate::limits::LARGEST_REGEX;

type NewCache = Box<dyn Fn() -> Cache + Send + Sync + UnwindSafe + RefUnwindSafe>;

pub(super) struct Regex {
    /// Every match starts with this.
    pub prefix: Box<str>,
    engine: PikeVM,
    caches: Pool<Cache, NewCache>,
}

impl Regex {
    /// The error is the cause, in one line.
    pub fn new(source: &str) -> Result<Self, String> {
        let config = thompson::Config::new().nfa_size_limit(Some(LARGEST_REGEX));
        let config = config.which_captures(WhichCaptures::Implicit);
        let engine = PikeVM::builder().thompson(config).build(source).map_err(|error| {
            let text = error.source().unwrap_or(&error).to_string();
            text.lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned()
        })?;
        let copy = engine.clone();
        let create: NewCache = Box::new(move || copy.create_cache());
        Ok(Self { prefix: prefix_of(source).into(), engine, caches: Pool::new(create) })
    }

    pub fn matches_start_of(&self, text: &str) -> bool {
        self.engine.is_match(&mut self.caches.get(), Input::new(text).anchored(Anchored::Yes))
    }
}

/// The letters that an expression starts with, as far as they are certain to be matched as written.
fn prefix_of(source: &str) -> &str {
    let source = source.strip_prefix('^').unwrap_or(source);
    let is_plain = |letter: char| letter.is_alphanumeric() || " _-:".contains(letter);
    let (plain, rest) = source.split_at(source.find(|it| !is_plain(it)).unwrap_or(source.len()));
    match plain.char_indices().last() {
        _ if rest.contains('|') => "",
        Some((last, _)) if rest.starts_with(['?', '*', '{', '+']) => &plain[..last],
        _ => plain,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_expression_matches_from_the_start_in_any_script() {
        for (source, text, matches) in [
            ("Wall|Slab", "Slab 1", true),
            ("Wall|Slab", "Base Slab", false),
            (r"\w+ \d$", "Außenwände ３", true),
            (r"(?i)СТЕНА\b", "стена 1", true),
            (r"T\b", "Tür", false),
            ("", "ä", true),
        ] {
            assert_eq!(Regex::new(source).unwrap().matches_start_of(text), matches, "{source}");
        }
    }

    #[test]
    fn a_prefix_is_only_what_every_match_has() {
        let sources = ["EF_25.*", "^Tür?", "ab{0}", "ab+?", "a(b)|c", "(?i)a", r"a\d", "^*a"];
        assert_eq!(sources.map(prefix_of), ["EF_25", "Tü", "a", "a", "", "", "a", ""]);
    }

    #[test]
    fn a_refusal_gives_its_cause() {
        assert_eq!(Regex::new("a)|(b").err().unwrap(), "unopened group");
        assert!(Regex::new(r"\w{999}{999}").err().unwrap().contains("limit"));
    }
}
