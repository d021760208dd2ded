//! Carries the server's edits to the source: all of them, or none and a reason.
//!
//! That each edit has an exact source is not enough, since the text around it may mean something else
//! there. So the edited source is transpiled, and must give the output that the server asked for.

use std::cell::LazyCell;

use reweave::{Refusal, SourceId, TextRange, TextSize, WriteBackError};
use serde_json::{Value, json};

use crate::document::{Document, own};
use crate::protocol::objects;
use crate::view::View;
use crate::words;

#[derive(Clone, PartialEq)]
pub(crate) struct Edit {
    pub(crate) range: TextRange,
    pub(crate) text: String,
}

/// The edits of one file. An `Err` is a clause that says why they are refused.
pub(crate) struct Carrier<'a> {
    view: &'a View,
    document: &'a Document,
    /// It takes a parse to find, and a list of completions asks for it thousands of times.
    import_point: LazyCell<TextSize, Box<dyn FnOnce() -> TextSize + 'a>>,
}

impl<'a> Carrier<'a> {
    pub(crate) fn new(view: &'a View, document: &'a Document) -> Self {
        let text = document.source.as_str();
        let find =
            move || TextSize::new(text.floor_char_boundary((view.language.import_point)(text).into()) as u32);
        Self { view, document, import_point: LazyCell::new(Box::new(find)) }
    }

    /// The server's `TextEdit`s, as edits of the output.
    pub(crate) fn read(&self, edits: Value) -> Result<Vec<Edit>, String> {
        let read = |edit: Value| {
            Some(Edit {
                range: self.document.output.read_range(&edit["range"])?,
                text: edit["newText"].as_str()?.to_owned(),
            })
        };
        objects(edits)
            .map(read)
            .collect::<Option<_>>()
            .ok_or_else(|| "the server's edit is malformed".to_owned())
    }

    /// Edits of the source, as the editor's `TextEdit`s.
    pub(crate) fn write(&self, edits: &[Edit]) -> Value {
        edits
            .iter()
            .map(|edit| json!({ "range": self.document.source.range(edit.range), "newText": edit.text }))
            .collect()
    }

    /// Without transpiling: for the edits that come with each of a thousand completions.
    pub(crate) fn additions(&self, edits: Value) -> Option<Value> {
        let (lines, rest) = self.part_new_lines(self.read(edits).ok()?).ok()?;
        Some(self.write(&sorted([lines, self.exactly(&rest).ok()?].concat())))
    }

    pub(crate) fn fix(&self, edits: Vec<Edit>) -> Result<Vec<Edit>, String> {
        let (lines, rest) = self.part_new_lines(edits)?;
        let carried = self.exactly(&rest)?;
        if !rest.is_empty() {
            self.check(&carried, Some(&rest), None)?;
        }
        let all = sorted([&lines[..], &carried].concat());
        if !lines.is_empty() {
            self.check(&all, None, None)?;
        }
        Ok(all)
    }

    /// An occurrence in generated text is left out, and must then come back changed by itself.
    pub(crate) fn rename(&self, edits: Vec<Edit>, old: &str, new: &str) -> Result<Vec<Edit>, String> {
        let (document, names) = (self.document, Some((old, new)));
        let copied: Vec<_> =
            edits.iter().filter(|edit| document.exact(edit.range).is_some()).cloned().collect();
        let with_twins = |Edit { range, text }| {
            document.twins().with_unseen(range).map(move |range| Edit { range, text: text.clone() })
        };
        let carried = sorted(self.exactly(&copied)?.into_iter().flat_map(with_twins).collect());
        match self.check(&carried, Some(&edits), names) {
            Ok(()) => Ok(carried),
            Err(reason) if document.is_broken() => Err(reason),
            // If there is an edit of generated text, that is the better reason.
            Err(reason) => self.exactly(&edits).and(Err(reason)),
        }
    }

    fn exactly(&self, edits: &[Edit]) -> Result<Vec<Edit>, String> {
        let written = self.document.map().write_back(edits.iter().map(|edit| (edit.range, &edit.text)));
        let carry = |edit: &reweave::SourceEdit| {
            let range = own(edit.span()).ok_or("it would change text that is included from another file")?;
            self.without_generated_names(Edit { range, text: edit.text().to_owned() })
        };
        written.map_err(|error| self.explain(&error))?.iter().map(carry).collect()
    }

    fn without_generated_names(&self, edit: Edit) -> Result<Edit, String> {
        let Document { source, place, .. } = self.document;
        let is_respelled = |name: &&str| self.document.with_original_names(name) != *name;
        let made_up = self.view.language.generated_name_in(&edit.text, source.as_str());
        match made_up.or_else(|| words::tokens(&edit.text).find(is_respelled)) {
            Some(name) if place.is_source => Err(format!("`{name}` is a generated name")),
            _ => Ok(edit),
        }
    }

    fn explain(&self, error: &WriteBackError) -> String {
        let place = self.document.describe(self.document.map().to_source(error.output().start()).offset());
        match (error.refusal(), error.pass()) {
            (Refusal::Conflict, _) => format!("it would change the text at {place} in two ways"),
            (_, Some(pass)) => format!("it would change code that `{pass}` generates for {place}"),
            (_, None) => format!("it would change generated code at {place}"),
        }
    }

    /// Sets apart the new statements, such as imports, and carries them. Returns the rest as they are.
    fn part_new_lines(&self, edits: Vec<Edit>) -> Result<(Vec<Edit>, Vec<Edit>), String> {
        let (mut lines, mut rest) = (Vec::new(), Vec::new());
        for edit in edits {
            match self.new_lines(&edit) {
                Some(carried) => lines.push(self.without_generated_names(carried)?),
                None => rest.push(edit),
            }
        }
        Ok((lines, rest))
    }

    fn new_lines(&self, edit: &Edit) -> Option<Edit> {
        let Document { source, output, place, .. } = self.document;
        let (at, line) = (edit.range.start(), output.line_at(edit.range.start()));
        if !place.is_source || !edit.range.is_empty() {
            return None;
        }
        let is_above = at == line.start() && edit.text.ends_with(['\n', '\r']);
        let is_below = at == line.end() && edit.text.starts_with(['\n', '\r']);
        if let Some(range) = self.document.exact(edit.range) {
            let line = source.line_at(range.start());
            if is_above && range.start() == line.start() || is_below && range.end() == line.end() {
                return Some(Edit { range, text: edit.text.clone() });
            }
        }
        let point = *self.import_point;
        let is_in_preamble = at <= self.document.map().to_output(SourceId::FIRST, point).offset();
        let statement = match is_above || is_below {
            _ if !is_in_preamble || self.document.exact(edit.range).is_some() => return None,
            true => edit.text.trim_matches(['\n', '\r']).to_owned(),
            false => (self.view.language.restate_import)(&output.as_str()[line], &edit.text)?,
        };
        let line_end = source.line_end();
        let lead = if source.line_at(point).start() == point { "" } else { line_end };
        let text = statement.lines().fold(lead.to_owned(), |text, line| text + line + line_end);
        Some(Edit { range: TextRange::empty(point), text })
    }

    /// Checks that the source with `carried` transpiles, and to the output with `asked`.
    fn check(
        &self,
        carried: &[Edit],
        asked: Option<&[Edit]>,
        names: Option<(&str, &str)>,
    ) -> Result<(), String> {
        let (document, name) = (self.document, self.document.file_name());
        if !document.place.is_source {
            return Ok(());
        }
        if let Some(error) = document.translation.error() {
            return Err(format!("{name} has an error to mend first: {}", error.message()));
        }
        let clash = || format!("it would change some text of {name} in two ways");
        let edited =
            self.view.translate(&document.place, apply(document.source.as_str(), carried).ok_or_else(clash)?);
        if let Some(error) = edited.error() {
            return Err(format!("it would break {name}: {}", error.message()));
        }
        let Some(asked) = asked else { return Ok(()) };
        let expected = apply(document.output.as_str(), &sorted(asked.to_vec())).ok_or_else(clash)?;
        match agree(&expected, edited.text(), names) {
            true => Ok(()),
            false => Err(format!("it would change the code generated for {name} in other ways too")),
        }
    }
}

/// Whether two outputs are the same program. A pass may repeat a name as a string, where no server
/// renames it.
fn agree(expected: &str, actual: &str, names: Option<(&str, &str)>) -> bool {
    let (expected, actual): (Vec<_>, Vec<_>) =
        (words::tokens(expected).collect(), words::tokens(actual).collect());
    let is_quoted =
        |at: usize| matches!(actual.get(at.wrapping_sub(1)..at + 2), Some(["\"", _, "\""] | ["'", _, "'"]));
    let is_same =
        |at: usize| expected[at] == actual[at] || names == Some((expected[at], actual[at])) && is_quoted(at);
    expected.len() == actual.len() && (0..actual.len()).all(is_same)
}

pub(crate) fn sorted(mut edits: Vec<Edit>) -> Vec<Edit> {
    edits.sort_by_key(|edit| (edit.range.start(), edit.range.end()));
    edits.dedup();
    edits
}

/// None if the sorted edits overlap.
pub(crate) fn apply(text: &str, edits: &[Edit]) -> Option<String> {
    let (mut edited, mut done) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        edited.extend([text.get(done..edit.range.start().into())?, &edit.text]);
        done = edit.range.end().into();
    }
    Some(edited + &text[done..])
}
