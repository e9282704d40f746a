//! Turns a formula into postfix steps with an operator stack, so that no nesting is too deep.

use std::ops::{Range, RangeInclusive};

use super::lexer::{Lexer, starts_word};
use super::{Comparison, Formula, Function, Mention, Step, SyntaxError, Target};
use crate::{Operator, Ref, Text, nearest};

const COMPARISON: u8 = 1;
const SUM: u8 = 2;
const PRODUCT: u8 = 3;
const POWER: u8 = 4;
const SIGN: u8 = 5;

/// Longer signs come first, so that `<=` is not read as `<`.
const INFIX: &[(&str, u8, Step)] = &[
    ("<=", COMPARISON, Step::Compare(Comparison::AtMost)),
    (">=", COMPARISON, Step::Compare(Comparison::AtLeast)),
    ("<>", COMPARISON, Step::Compare(Comparison::Unequal)),
    ("!=", COMPARISON, Step::Compare(Comparison::Unequal)),
    ("==", COMPARISON, Step::Compare(Comparison::Equal)),
    ("=", COMPARISON, Step::Compare(Comparison::Equal)),
    ("<", COMPARISON, Step::Compare(Comparison::Less)),
    (">", COMPARISON, Step::Compare(Comparison::Greater)),
    ("+", SUM, Step::Arithmetic(Operator::Add)),
    ("-", SUM, Step::Arithmetic(Operator::Subtract)),
    ("*", PRODUCT, Step::Arithmetic(Operator::Multiply)),
    ("×", PRODUCT, Step::Arithmetic(Operator::Multiply)),
    ("/", PRODUCT, Step::Arithmetic(Operator::Divide)),
];

/// A function's name, its step and how many arguments it takes, as a range and in words.
type Signature = (&'static str, fn(usize) -> Step, RangeInclusive<usize>, &'static str);

const FUNCTIONS: &[Signature] = &[
    ("min", |count| Step::Call(Function::Min, count), 2..=usize::MAX, "two or more numbers"),
    ("max", |count| Step::Call(Function::Max, count), 2..=usize::MAX, "two or more numbers"),
    ("round", |count| Step::Call(Function::Round, count), 1..=2, "a number and its places"),
    ("abs", |count| Step::Call(Function::Abs, count), 1..=1, "one number"),
    ("if", |count| Step::Call(Function::If, count), 3..=3, "a test and two numbers"),
    ("mod", |_| Step::Arithmetic(Operator::Modulo), 2..=2, "two numbers"),
];

const REFERENCES: [&str; 4] = ["total", "category", "rate", "quantity"];

enum Waiting {
    Operator { binds: u8, step: Step },
    Bracket { at: usize, function: Option<&'static Signature>, arguments: usize },
}

/// Each category, and where it stands in the text.
type Categories = Vec<(Text, Range<usize>)>;

struct Parser<'a> {
    lexer: Lexer<'a>,
    waiting: Vec<Waiting>,
    steps: Vec<Step>,
    mentions: Vec<Mention>,
    categories: Categories,
}

/// The formula, and the categories that it sums.
pub fn parse(text: &str) -> Result<(Formula, Categories), SyntaxError> {
    let (waiting, steps, mentions, categories) = Default::default();
    let mut parser = Parser { lexer: Lexer::new(text), waiting, steps, mentions, categories };
    // People who come from spreadsheets begin with an equals sign.
    parser.lexer.eat("=");
    loop {
        parser.operand()?;
        if !parser.operator()? {
            break;
        }
    }
    parser.flush(0);
    if let Some(Waiting::Bracket { at, .. }) = parser.waiting.last() {
        return Err(parser.lexer.error_at(*at, "this bracket is never closed"));
    }
    let (steps, mentions) = (parser.steps.into(), parser.mentions.into());
    Ok((Formula { text: text.into(), steps, mentions }, parser.categories))
}

impl Parser<'_> {
    /// Reads signs and opening brackets up to and including a number or a reference.
    fn operand(&mut self) -> Result<(), SyntaxError> {
        loop {
            let at = self.lexer.position();
            if self.lexer.eat("-") {
                self.waiting.push(Waiting::Operator { binds: SIGN, step: Step::Negate });
            } else if self.lexer.eat("(") {
                self.waiting.push(Waiting::Bracket { at, function: None, arguments: 1 });
            } else if self.lexer.peek().is_some_and(|next| next.is_ascii_digit() || next == '.') {
                self.steps.push(Step::Number(self.lexer.number()?));
                return Ok(());
            } else if self.lexer.peek().is_some_and(starts_word) {
                if self.word(at)? {
                    return Ok(());
                }
            } else if !self.lexer.eat("+") {
                return Err(self.lexer.expected("a number, a name or a bracket"));
            }
        }
    }

    /// Reads a parameter, a reference or the start of a call. False if an operand is still due.
    fn word(&mut self, at: usize) -> Result<bool, SyntaxError> {
        let word = self.lexer.word();
        let bracket = self.lexer.position();
        if !self.lexer.eat("(") {
            self.steps.push(Step::Parameter(self.mentions.len()));
            let target = Target::Parameter(word.into());
            self.mentions.push(Mention { span: at..at + word.len(), target });
            return Ok(true);
        }
        let name = word.to_lowercase();
        if REFERENCES.contains(&name.as_str()) {
            return self.reference(&name).map(|()| true);
        }
        let Some(function) = FUNCTIONS.iter().find(|function| function.0 == name) else {
            let known = || FUNCTIONS.iter().map(|function| function.0).chain(REFERENCES);
            let advice = match nearest(&name, known()) {
                Some(nearest) => format!("did you mean {nearest}?"),
                None => format!("there are {}", known().collect::<Vec<_>>().join(", ")),
            };
            return Err(self.lexer.error_at(at, format!("there is no function {word} ({advice})")));
        };
        self.waiting.push(Waiting::Bracket { at: bracket, function: Some(function), arguments: 1 });
        Ok(false)
    }

    fn reference(&mut self, name: &str) -> Result<(), SyntaxError> {
        match name {
            "rate" => self.item().map(|item| self.steps.push(Step::Rate(item)))?,
            "quantity" => self.item().map(|item| self.steps.push(Step::Quantity(item)))?,
            "category" => {
                let (category, span) = self.lexer.name("a category")?;
                self.categories.push((category.clone(), span));
                self.lexer.expect(",")?;
                self.totals(Some(category))?;
            }
            _ => self.totals(None)?,
        }
        self.lexer.expect(")")
    }

    /// Reads `1, 3:5` as the sum of those items and runs of siblings.
    fn totals(&mut self, category: Option<Text>) -> Result<(), SyntaxError> {
        for count in 0.. {
            let first = self.item()?;
            let last = if self.lexer.eat(":") { self.item()? } else { first };
            self.steps.push(Step::Total { first, last, category: category.clone() });
            self.steps.extend((count > 0).then_some(Step::Arithmetic(Operator::Add)));
            if !self.lexer.eat(",") {
                break;
            }
        }
        Ok(())
    }

    fn item(&mut self) -> Result<usize, SyntaxError> {
        let (name, span) = self.lexer.name("an item's code")?;
        self.mentions.push(Mention { span, target: Target::Item(Ref::Name(name)) });
        Ok(self.mentions.len() - 1)
    }

    /// Reads closing brackets and percent signs, then what joins the next operand. False at the end.
    fn operator(&mut self) -> Result<bool, SyntaxError> {
        loop {
            let at = self.lexer.position();
            if self.lexer.eat("%") {
                self.steps.push(Step::Percent);
            } else if self.lexer.eat(")") {
                self.close(at)?;
            } else if self.lexer.eat(",") {
                return self.next_argument(at).map(|()| true);
            } else if self.lexer.eat("^") {
                return self.power(at).map(|()| true);
            } else if let Some((_, binds, step)) = INFIX.iter().find(|sign| self.lexer.eat(sign.0))
            {
                self.flush(*binds);
                self.waiting.push(Waiting::Operator { binds: *binds, step: step.clone() });
                return Ok(true);
            } else if self.lexer.peek().is_some() {
                return Err(self.lexer.expected("an operator"));
            } else {
                return Ok(false);
            }
        }
    }

    /// Spreadsheets and textbooks give different amounts for `-2^2` and for `2^3^2`, so neither
    /// is guessed at.
    fn power(&mut self, at: usize) -> Result<(), SyntaxError> {
        let cause = match self.waiting.last() {
            Some(Waiting::Operator { binds: SIGN, .. }) => {
                "a minus before a power needs brackets: -(a^b) or (-a)^b"
            }
            Some(Waiting::Operator { binds: POWER, .. }) => {
                "a power of a power needs brackets: (a^b)^c or a^(b^c)"
            }
            _ => {
                self.waiting.push(Waiting::Operator { binds: POWER, step: Step::Power });
                return Ok(());
            }
        };
        Err(self.lexer.error_at(at, cause))
    }

    fn next_argument(&mut self, at: usize) -> Result<(), SyntaxError> {
        self.flush(0);
        let Some(Waiting::Bracket { function: Some(_), arguments, .. }) = self.waiting.last_mut()
        else {
            let cause = "a comma only separates arguments; write numbers as 1234.56";
            return Err(self.lexer.error_at(at, cause));
        };
        *arguments += 1;
        Ok(())
    }

    fn close(&mut self, at: usize) -> Result<(), SyntaxError> {
        self.flush(0);
        let Some(Waiting::Bracket { at: opened, function, arguments }) = self.waiting.pop() else {
            return Err(self.lexer.error_at(at, "this bracket closes nothing"));
        };
        if let Some((name, step, counts, takes)) = function {
            if !counts.contains(&arguments) {
                return Err(self.lexer.error_at(opened, format!("{name} takes {takes}")));
            }
            self.steps.push(step(arguments));
        }
        Ok(())
    }

    /// Emits the waiting operators that bind at least as tightly as `level`.
    fn flush(&mut self, level: u8) {
        let is_due =
            |top: &mut Waiting| matches!(top, Waiting::Operator { binds, .. } if *binds >= level);
        while let Some(Waiting::Operator { step, .. }) = self.waiting.pop_if(is_due) {
            self.steps.push(step);
        }
    }
}
