//! How each kind of value is read from a line of the text form, and written to one.

use std::fmt::{Display, Write};

use glam::Vec3;

use super::definition::OneShot;
use super::machine::{Condition, Fade, Test};
use super::tokens::{Tokens, unexpected, write_name};
use super::value::Value;
use crate::model::error::Error;

pub(super) trait Field {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error>;
    /// Appends each word after a space.
    fn write(&self, out: &mut String);
}

fn write_word(word: impl Display, out: &mut String) {
    _ = write!(out, " {word}");
}

fn parse<T: std::str::FromStr>(tokens: &mut Tokens, wanted: &str, is_valid: fn(&T) -> bool) -> Result<T, Error> {
    let word = tokens.next(wanted)?.text;
    word.parse().ok().filter(is_valid).ok_or_else(|| unexpected(&word, wanted))
}

macro_rules! number {
    ($type:ty, $wanted:literal, $is_valid:expr) => {
        impl Field for $type {
            fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
                parse(tokens, $wanted, $is_valid).map(|number| *self = number)
            }

            fn write(&self, out: &mut String) {
                write_word(self, out);
            }
        }
    };
}
number!(f32, "a finite number", |number: &f32| number.is_finite());
number!(i32, "a whole number", |_| true);
number!(u32, "a whole number from 0", |_| true);

impl Field for String {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        tokens.next("a name").map(|token| *self = token.text)
    }

    fn write(&self, out: &mut String) {
        write_name(self, out);
    }
}

/// A flag, which its keyword alone sets.
impl Field for bool {
    fn read(&mut self, _: &mut Tokens) -> Result<(), Error> {
        *self = true;
        Ok(())
    }

    /// Only so that it differs from the default; a line's trailing spaces are dropped.
    fn write(&self, out: &mut String) {
        out.extend(self.then_some(' '));
    }
}

impl<T: Field + Default> Field for Option<T> {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        self.insert(T::default()).read(tokens)
    }

    fn write(&self, out: &mut String) {
        self.iter().for_each(|value| value.write(out));
    }
}

impl<T: Field, const N: usize> Field for [T; N] {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        self.iter_mut().try_for_each(|value| value.read(tokens))
    }

    fn write(&self, out: &mut String) {
        self.iter().for_each(|value| value.write(out));
    }
}

impl Field for Vec3 {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        AsMut::<[f32; 3]>::as_mut(self).read(tokens)
    }

    fn write(&self, out: &mut String) {
        self.to_array().write(out);
    }
}

impl Field for Value {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        *self = match tokens.next_is_number() {
            true => Self::Constant(parse(tokens, "a finite number", |number: &f32| number.is_finite())?),
            false => Self::Parameter(tokens.next("a number or a parameter")?.text),
        };
        Ok(())
    }

    fn write(&self, out: &mut String) {
        match self {
            Self::Constant(number) => number.write(out),
            Self::Parameter(name) => name.write(out),
        }
    }
}

/// A blend point's position, whose second number may be left out.
pub(super) struct Position<'a>(pub &'a mut [f32; 2]);

impl Field for Position<'_> {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        self.0[0].read(tokens)?;
        if tokens.next_is_number() { self.0[1].read(tokens) } else { Ok(()) }
    }

    fn write(&self, out: &mut String) {
        self.0.iter().take(if self.0[1] == 0.0 { 1 } else { 2 }).for_each(|number| number.write(out));
    }
}

/// The state that a transition leaves, or `any`.
pub(super) struct Origin<'a>(pub &'a mut Option<String>);

impl Field for Origin<'_> {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        if tokens.eat("any") { Ok(()) } else { self.0.read(tokens) }
    }

    fn write(&self, out: &mut String) {
        match &self.0 {
            Some(state) => state.write(out),
            None => write_word("any", out),
        }
    }
}

impl Field for OneShot {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        self.trigger.read(tokens)?;
        if tokens.next_is_number() { self.fades.read(tokens) } else { Ok(()) }
    }

    fn write(&self, out: &mut String) {
        self.trigger.write(out);
        self.fades.write(out);
    }
}

impl Field for Fade {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        let mut seconds = 0.0;
        seconds.read(tokens)?;
        *self = if tokens.eat("inertialized") { Self::Inertialize(seconds) } else { Self::Cross(seconds) };
        Ok(())
    }

    fn write(&self, out: &mut String) {
        match self {
            Self::Cross(seconds) => write_word(seconds, out),
            Self::Inertialize(seconds) => write_word(format_args!("{seconds} inertialized"), out),
        }
    }
}

type Comparison = (&'static str, fn(f32) -> Test);
const COMPARISONS: [Comparison; 5] =
    [(">", Test::Above), (">=", Test::AtLeast), ("<", Test::Below), ("<=", Test::AtMost), ("==", Test::Equal)];

impl Field for Vec<Condition> {
    fn read(&mut self, tokens: &mut Tokens) -> Result<(), Error> {
        loop {
            let is_negated = tokens.eat("not");
            let mut condition =
                Condition::new(tokens.next("a parameter")?.text, if is_negated { Test::NotSet } else { Test::Set });
            if let Some((_, test)) = COMPARISONS.iter().find(|(symbol, _)| !is_negated && tokens.eat(symbol)) {
                let mut limit = 0.0;
                limit.read(tokens)?;
                condition.test = test(limit);
            }
            self.push(condition);
            if !tokens.eat("and") {
                return Ok(());
            }
        }
    }

    fn write(&self, out: &mut String) {
        for (place, Condition { parameter, test }) in self.iter().enumerate() {
            out.extend((place > 0).then_some(" and"));
            out.extend((*test == Test::NotSet).then_some(" not"));
            parameter.write(out);
            if let Some((symbol, _)) = COMPARISONS.iter().find(|(_, other)| other(test.limit()) == *test) {
                write_word(format_args!("{symbol} {}", test.limit()), out);
            }
        }
    }
}
