//! The JSON grammar of RFC 8259.

use super::{Member, Object, Text, Value, string};
use crate::error::{Error, ErrorKind};
use crate::limits::{MAX_JSON_DEPTH, MAX_JSON_VALUES, MAX_TEXT_BYTES};
use crate::sink::Sink;

/// Past so many values a document is only checked, and read again if it passes: a refusal then costs no memory.
const KEPT_AT_FIRST: usize = 1 << 19;

/// Reads the document that begins at byte `start` of `text`.
pub(crate) fn parse(text: &str, start: usize) -> Result<Value<'_>, Error> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(Error::too_long());
    }
    read_keeping(text, start, KEPT_AT_FIRST)
}

fn read_keeping(text: &str, start: usize, kept: usize) -> Result<Value<'_>, Error> {
    let mut parser = Parser { text, offset: start, values: 0, kept, scratch: Sink::default() };
    let value = parser.value(0)?;
    match parser.next_token() {
        Some(_) => Err(parser.expected("the end of the text")),
        None if parser.values <= kept => Ok(value),
        None => {
            drop(value);
            read_keeping(text, start, parser.values)
        }
    }
}

struct Parser<'a> {
    text: &'a str,
    offset: usize,
    values: usize,
    /// How many values go into the result.
    kept: usize,
    scratch: Sink,
}

impl<'a> Parser<'a> {
    fn value(&mut self, depth: usize) -> Result<Value<'a>, Error> {
        self.values += 1;
        if depth > MAX_JSON_DEPTH || self.values > MAX_JSON_VALUES {
            return Err(self.past_limit());
        }
        match self.next_token() {
            Some(b'"') => self.string().map(Value::String),
            Some(b'[') => self.array(depth).map(Value::Array),
            Some(b'{') => self.object(depth).map(Value::Object),
            Some(b'-' | b'0'..=b'9') => self.number().map(Value::Number),
            _ if self.eat_word("null") => Ok(Value::Null),
            _ if self.eat_word("true") => Ok(Value::Bool(true)),
            _ if self.eat_word("false") => Ok(Value::Bool(false)),
            _ => Err(self.expected("a value")),
        }
    }

    fn array(&mut self, depth: usize) -> Result<Vec<Value<'a>>, Error> {
        let (mut items, mut index) = (Vec::new(), 0);
        self.sequence(b']', |parser| {
            let item =
                parser.value(depth + 1).map_err(|error| within(error, &format!("[{index}]"), depth))?;
            parser.keep(item, &mut items);
            index += 1;
            Ok(())
        })?;
        Ok(fitted(items))
    }

    fn object(&mut self, depth: usize) -> Result<Object<'a>, Error> {
        let mut members = Vec::new();
        self.sequence(b'}', |parser| {
            let member = parser.member(depth)?;
            parser.keep(member, &mut members);
            Ok(())
        })?;
        Ok(Object { members: fitted(members) })
    }

    fn keep<T>(&self, item: T, items: &mut Vec<T>) {
        if self.values <= self.kept {
            items.push(item);
        }
    }

    fn member(&mut self, depth: usize) -> Result<Member<'a>, Error> {
        if self.next_token() != Some(b'"') {
            return Err(self.expected("a field name in double quotes"));
        }
        let key = self.string()?;
        if !self.eat_token(b':') {
            return Err(self.expected("`:`"));
        }
        self.next_token();
        let start = self.offset;
        let value = self.value(depth + 1).map_err(|error| within(error, &key, depth))?;
        Ok(Member { key, value, json: &self.text[start..self.offset] })
    }

    /// Reads items parted by commas, from the opening bracket to `close`.
    fn sequence(
        &mut self,
        close: u8,
        mut item: impl FnMut(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.offset += 1;
        if self.eat_token(close) {
            return Ok(());
        }
        loop {
            item(self)?;
            if self.eat_token(close) {
                return Ok(());
            }
            if !self.eat_token(b',') {
                return Err(self.expected(&format!("`,` or `{}`", char::from(close))));
            }
        }
    }

    fn string(&mut self) -> Result<Text<'a>, Error> {
        self.offset += 1;
        string::read(self.text, &mut self.offset, &mut self.scratch).map_err(|wanted| self.expected(wanted))
    }

    fn number(&mut self) -> Result<&'a str, Error> {
        let start = self.offset;
        self.eat_word("-");
        if !self.eat_word("0") {
            self.digits()?;
        }
        if self.eat_word(".") {
            self.digits()?;
        }
        if self.eat_word("e") || self.eat_word("E") {
            let _ = self.eat_word("+") || self.eat_word("-");
            self.digits()?;
        }
        Ok(&self.text[start..self.offset])
    }

    fn digits(&mut self) -> Result<(), Error> {
        let count = self.text[self.offset..].bytes().take_while(u8::is_ascii_digit).count();
        self.offset += count;
        if count == 0 { Err(self.expected("a digit")) } else { Ok(()) }
    }

    /// Passes over white space, and gives the byte after it.
    fn next_token(&mut self) -> Option<u8> {
        loop {
            match self.text.as_bytes().get(self.offset) {
                Some(b' ' | b'\t' | b'\n' | b'\r') => self.offset += 1,
                byte => return byte.copied(),
            }
        }
    }

    fn eat_token(&mut self, byte: u8) -> bool {
        let found = self.next_token() == Some(byte);
        self.offset += usize::from(found);
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        let found = self.text[self.offset..].starts_with(word);
        self.offset += if found { word.len() } else { 0 };
        found
    }

    #[cold]
    fn expected(&self, wanted: &str) -> Error {
        let found = match self.text[self.offset..].chars().next() {
            Some(character) => format!("{character:?}"),
            None => "the end of the text".to_owned(),
        };
        self.fault(ErrorKind::Syntax, &format!("not JSON: expected {wanted}, found {found}"))
    }

    #[cold]
    fn past_limit(&self) -> Error {
        let message = if self.values > MAX_JSON_VALUES {
            format!("the JSON has more than {MAX_JSON_VALUES} values")
        } else {
            format!("the JSON nests more than {MAX_JSON_DEPTH} levels deep")
        };
        self.fault(ErrorKind::TooLarge, &message)
    }

    fn fault(&self, kind: ErrorKind, message: &str) -> Error {
        let before = &self.text[..self.offset];
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        Error::new(kind, "", format_args!("{message} (line {line}, column {column})")).at(self.offset)
    }
}

/// Spare room in millions of small lists would multiply what a document within the limits can take.
fn fitted<T>(mut items: Vec<T>) -> Vec<T> {
    items.shrink_to_fit();
    items
}

/// Adds a step to the path in an error, but only the first few: a longer path helps nobody.
fn within(error: Error, step: &str, depth: usize) -> Error {
    if depth < 6 { error.inside(step) } else { error }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_document_that_is_read_twice_is_whole_and_its_faults_keep_their_paths() {
        for kept in 0..8 {
            let Ok(Value::Array(items)) = read_keeping("[1, [2, 3], {\"a\": 4}]", 0, kept) else { panic!() };
            let [_, Value::Array(inner), Value::Object(last)] = &items[..] else { panic!("keeping {kept}") };
            assert_eq!((inner.len(), last.members[0].json), (2, "4"));
            let fault = read_keeping("[1, [2, 3, ?]]", 0, kept).err().unwrap().to_string();
            assert!(fault.contains("[1][2]"), "{fault}");
        }
    }
}
