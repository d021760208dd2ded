//! The list `s:l:f:j:m;...`, with one entry for each instruction.

use std::fmt::{self, Write};

use super::Span;
use super::span::number;
use crate::Error;

/// Reads a `sourceMap` string. The empty string has no entries.
///
/// ```
/// use reweave_formats::solidity::{decode, encode};
///
/// let entries = decode("7:30:0:-:0;7:30:0:-:0;9:4:0:i:0;9:4:1:-:0")?;
/// assert_eq!(encode(&entries), "7:30:0:-:0;;9:4::i;::1:-");
/// # Ok::<(), reweave_formats::Error>(())
/// ```
///
/// # Errors
///
/// If a field is not what its place calls for. The error names the entry and the byte.
pub fn decode(text: &str) -> Result<Vec<Entry>, Error> {
    if text.is_empty() {
        return Ok(Vec::new());
    }
    let mut entry = Entry::BLANK;
    let mut offset = 0;
    let read_entry = |(index, fields): (usize, &str)| {
        for (place, field) in fields.split(':').enumerate() {
            entry.update(place, field).map_err(|why| {
                Error::invalid("sourceMap", format_args!("in entry {index}, {why}")).at(offset)
            })?;
            offset += field.len() + 1;
        }
        Ok(entry)
    };
    text.split(';').enumerate().map(read_entry).collect()
}

/// Writes a `sourceMap` string as solc does: a field that repeats the one before it is left blank.
pub fn encode(entries: &[Entry]) -> String {
    let mut out = String::new();
    let mut last = Entry::BLANK;
    for &entry in entries {
        let [start, length, source] = entry.numbers;
        write_field(&mut out, start, &mut last.numbers[0], -1);
        write_field(&mut out, length, &mut last.numbers[1], -1);
        write_field(&mut out, source, &mut last.numbers[2], -1);
        write_field(&mut out, entry.jump, &mut last.jump, Jump::Regular);
        write_field(&mut out, entry.modifier_depth, &mut last.modifier_depth, 0);
        out.truncate(out.trim_end_matches(':').len());
        out.push(';');
    }
    out.pop();
    if out.is_empty() && !entries.is_empty() {
        // One blank entry would read as none.
        out.push(':');
    }
    out
}

fn write_field<T: Copy + PartialEq + fmt::Display>(
    out: &mut String,
    value: Option<T>,
    last: &mut Option<T>,
    default: T,
) {
    // Once a field has been given, leaving it blank would repeat it.
    let value = value.or(last.map(|_| default));
    if let Some(value) = value.filter(|_| value != *last) {
        write!(out, "{value}").expect("writing to a string cannot fail");
        *last = Some(value);
    }
    out.push(':');
}

/// What a source map says about one instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    // A field is `None` until a map gives it. Compilers before 0.6 never give the depth, and solc leaves
    // a leading −1 blank; both must come back as they were written.
    numbers: [Option<i64>; 3],
    jump: Option<Jump>,
    modifier_depth: Option<u32>,
}

impl Entry {
    const BLANK: Self = Self { numbers: [None; 3], jump: None, modifier_depth: None };

    /// An entry for an instruction that was compiled from `span`, or from nothing.
    pub fn new(span: Option<Span>) -> Self {
        let numbers = span.map_or([-1; 3], Span::numbers).map(Some);
        Self { numbers, jump: Some(Jump::Regular), modifier_depth: Some(0) }
    }

    /// Sets the kind of jump.
    pub fn with_jump(self, jump: Jump) -> Self {
        Self { jump: Some(jump), ..self }
    }

    /// Sets the modifier depth.
    pub fn with_modifier_depth(self, depth: u32) -> Self {
        Self { modifier_depth: Some(depth), ..self }
    }

    /// The source text that the instruction was compiled from.
    pub fn span(&self) -> Option<Span> {
        Span::from_numbers(self.numbers.map(|number| number.unwrap_or(-1)))
    }

    /// Whether the instruction enters or leaves a function.
    pub fn jump(&self) -> Jump {
        self.jump.unwrap_or_default()
    }

    /// How many modifier placeholders (`_`) the instruction lies inside.
    pub fn modifier_depth(&self) -> u32 {
        self.modifier_depth.unwrap_or(0)
    }

    fn update(&mut self, place: usize, field: &str) -> Result<(), String> {
        let bad = |what: &str| format!("{:?} is not {what}", field.chars().take(24).collect::<String>());
        match place {
            5.. => return Err("there are more than five fields".to_owned()),
            _ if field.is_empty() => {}
            3 => self.jump = Some(Jump::from_letter(field).ok_or_else(|| bad("a jump: `i`, `o` or `-`"))?),
            4 => {
                let depth = number(field).and_then(|depth| depth.try_into().ok());
                self.modifier_depth = Some(depth.ok_or_else(|| bad("a modifier depth"))?);
            }
            _ => {
                let what = ["an offset", "a length", "a source id"][place];
                self.numbers[place] = Some(number(field).ok_or_else(|| bad(what))?);
            }
        }
        Ok(())
    }
}

/// What an instruction does to the call stack. It displays as its letter in the map.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Jump {
    /// `i`: it jumps into a function.
    Into,
    /// `o`: it returns from one.
    Out,
    /// `-`: neither.
    #[default]
    Regular,
}

impl Jump {
    fn from_letter(letter: &str) -> Option<Self> {
        [Self::Into, Self::Out, Self::Regular].into_iter().find(|jump| jump.letter() == letter)
    }

    fn letter(self) -> &'static str {
        match self {
            Self::Into => "i",
            Self::Out => "o",
            Self::Regular => "-",
        }
    }
}

impl fmt::Display for Jump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.letter())
    }
}
