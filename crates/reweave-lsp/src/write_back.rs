//! Carries the server's edits to the source: all of them, or none and a reason.
//!
//! That each edit has an exact source is not enough, since the text around it may mean something else
//! there. So the edited source is transpiled, and must give the output that the server asked for.

use std::cell::LazyCell;
use std::collections::{BTreeMap, HashMap, HashSet};
use std::io;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use reweave::{Refusal, TextRange, TextSize, WriteBackError};
use serde_json::{Value, json};

use crate::document::Document;
use crate::protocol::objects;
use crate::view::{Snapshot, View};
use crate::words;

#[derive(Clone, PartialEq)]
pub(crate) struct Edit {
    pub(crate) range: TextRange,
    pub(crate) text: String,
}

/// The server's edits of each output.
pub(crate) type Asked = Vec<(Rc<Document>, Vec<Edit>)>;

/// Edits of the author's files. An `Err` in their place is a clause that says why they are refused.
#[derive(Clone, Default)]
pub(crate) struct Carried(pub(crate) BTreeMap<PathBuf, (Rc<Document>, Vec<Edit>)>);

pub(crate) fn fix(view: &Snapshot, mut asked: Asked) -> Result<Carried, String> {
    let (mut exact, mut all, mut has_new_lines) = (Carried::default(), Carried::default(), false);
    for (whole, edits) in &mut asked {
        for (part, in_part) in by_file(view, whole, std::mem::take(edits)) {
            let carrier = Carrier::new(view, &part);
            let (lines, rest) = carrier.part_new_lines(in_part)?;
            let carried = carrier.exactly(&rest)?;
            has_new_lines |= !lines.is_empty();
            all.add(&part, [&lines[..], &carried].concat());
            exact.add(&part, carried);
            edits.extend(rest);
        }
    }
    for (whole, rest) in &asked {
        if !rest.is_empty() {
            exact.check(view, whole, Some(rest), None)?;
        }
        if has_new_lines {
            all.check(view, whole, None, None)?;
        }
    }
    Ok(all)
}

/// An occurrence in generated text is left out, and must then come back changed by itself.
pub(crate) fn rename(view: &Snapshot, asked: &Asked, old: &str, new: &str) -> Result<Carried, String> {
    let mut carried = Carried::default();
    for (part, mut edits) in asked.iter().flat_map(|(whole, edits)| by_file(view, whole, edits.clone())) {
        edits.retain(|edit| part.exact(edit.range).is_some());
        let with_twins = |Edit { range, text }| {
            part.twins().with_unseen(range).map(move |range| Edit { range, text: text.clone() })
        };
        carried.add(
            &part,
            Carrier::new(view, &part).exactly(&edits)?.into_iter().flat_map(with_twins).collect(),
        );
    }
    for (whole, edits) in asked {
        let Err(reason) = carried.check(view, whole, Some(edits), Some((old, new))) else { continue };
        // If there is an edit of generated text, that is the better reason.
        for (part, edits) in by_file(view, whole, edits.clone()).filter(|_| !whole.is_broken()) {
            Carrier::new(view, &part).exactly(&edits)?;
        }
        return Err(reason);
    }
    carried.check_other_readers(view, asked, old).map(|()| carried)
}

/// Edits of one output, by the file that each falls in.
fn by_file(
    view: &Snapshot,
    whole: &Rc<Document>,
    edits: Vec<Edit>,
) -> impl Iterator<Item = (Rc<Document>, Vec<Edit>)> + use<> {
    let mut files = BTreeMap::new();
    for edit in edits {
        let part = view.part_at(whole, edit.range);
        files.entry(part.id).or_insert((part, Vec::new())).1.push(edit);
    }
    files.into_values()
}

impl Carried {
    fn add(&mut self, document: &Rc<Document>, edits: Vec<Edit>) {
        let (_, known) = self.0.entry(document.place.path.clone()).or_insert((document.clone(), Vec::new()));
        *known = sorted([&known[..], &edits].concat());
    }

    /// The text of a file after the edits, if it has any.
    fn edited(&self, path: &Path) -> Result<Option<String>, String> {
        let edit = |(document, edits): &(Rc<Document>, Vec<Edit>)| {
            apply(document.source.as_str(), edits).ok_or_else(|| clash(document))
        };
        self.0.get(path).map(edit).transpose()
    }

    /// Checks that `whole` transpiles after the edits, and to its output with `asked`.
    fn check(
        &self,
        view: &View,
        whole: &Document,
        asked: Option<&[Edit]>,
        names: Option<(&str, &str)>,
    ) -> Result<(), String> {
        let name = whole.file_name();
        if !whole.place.is_source {
            return Ok(());
        }
        whole.refuse_if_broken()?;
        let text = self.edited(&whole.place.path)?.unwrap_or_else(|| whole.source.as_str().to_owned());
        let load =
            |path: &Path| self.edited(path).map_err(io::Error::other)?.map_or_else(|| view.text_of(path), Ok);
        let edited = view.translate_with(&whole.place, text, &load);
        if let Some(error) = edited.error() {
            return Err(format!("it would break {name}: {}", error.message()));
        }
        let Some(asked) = asked else { return Ok(()) };
        let expected = apply(whole.output.as_str(), &sorted(asked.to_vec())).ok_or_else(|| clash(whole))?;
        match agree(&expected, edited.text(), names, &view.language.is_generated) {
            true => Ok(()),
            false => Err(format!("it would change the code generated for {name} in other ways too")),
        }
    }

    /// Checks that no file which the server left alone would lose a name that it gets from an edited file.
    fn check_other_readers(&self, view: &View, asked: &Asked, name: &str) -> Result<(), String> {
        let asked: HashSet<_> = asked.iter().map(|(whole, _)| &whole.place.path).collect();
        let is_edited = |path: &Path, range| {
            self.0
                .get(path)
                .is_some_and(|(_, edits)| edits.iter().any(|edit| edit.range.contains_range(range)))
        };
        for other in view.documents.values().filter(|other| !asked.contains(&other.place.path)) {
            // A run that failed has included nothing.
            let read = other.translation.reads.keys().filter(|_| other.is_broken()).map(PathBuf::as_path);
            if let Some((shared, _)) =
                other.files().map(|(_, path)| path).chain(read).find_map(|it| self.0.get(it))
                && other.has_other_uses(name, is_edited)
            {
                other.refuse_if_broken()?;
                let (other, shared) = (other.file_name(), shared.file_name());
                return Err(format!(
                    "{other} has `{name}` from {shared} too, and the server does not rename it there"
                ));
            }
        }
        Ok(())
    }
}

fn clash(document: &Document) -> String {
    format!("it would change some text of {} in two ways", document.file_name())
}

/// Carries the edits that fall in one file.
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

    fn exactly(&self, edits: &[Edit]) -> Result<Vec<Edit>, String> {
        let written = self.document.map().write_back(edits.iter().map(|edit| (edit.range, &edit.text)));
        let carry = |edit: &reweave::SourceEdit| {
            let range = self
                .document
                .own(edit.span())
                .ok_or("it would change text that is included from another file")?;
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
        let (document, found) = (self.document, self.document.map().to_source(error.output().start()));
        let place = if found.source() == document.id {
            document.describe(found.offset())
        } else {
            document.file_name()
        };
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
        let (point, map) = (*self.import_point, self.document.map());
        // Blank lines that part an import from the generated lines below it are not for the source.
        let opens_preamble = |range: &TextRange| {
            let is_generated = map.segment_at(at).is_some_and(|segment| !segment.origin().is_copied());
            is_above && range.start() == point && is_generated
        };
        let exact = self.document.exact(edit.range).filter(|range| !opens_preamble(range));
        if let Some(range) = exact {
            let line = source.line_at(range.start());
            if is_above && range.start() == line.start() || is_below && range.end() == line.end() {
                return Some(Edit { range, text: edit.text.clone() });
            }
        }
        let is_in_preamble = at <= map.to_output(self.document.id, point).offset();
        let statement = match is_above || is_below {
            _ if !is_in_preamble || exact.is_some() => return None,
            true => edit.text.trim_matches(['\n', '\r']).to_owned(),
            false => (self.view.language.restate_import)(&output.as_str()[line], &edit.text)?,
        };
        let line_end = source.line_end();
        let lead = if source.line_at(point).start() == point { "" } else { line_end };
        let text = statement.lines().fold(lead.to_owned(), |text, line| text + line + line_end);
        Some(Edit { range: TextRange::empty(point), text })
    }
}

/// Whether two outputs are the same program. A pass may repeat a name as a string, where no server
/// renames it. It may also make up its own names from the author's, so those need only correspond.
fn agree(
    expected: &str,
    actual: &str,
    names: Option<(&str, &str)>,
    is_generated: &dyn Fn(&str) -> bool,
) -> bool {
    let (expected, actual): (Vec<_>, Vec<_>) =
        (words::tokens(expected).collect(), words::tokens(actual).collect());
    let is_quoted =
        |at: usize| matches!(actual.get(at.wrapping_sub(1)..at + 2), Some(["\"", _, "\""] | ["'", _, "'"]));
    let (mut forth, mut back) = (HashMap::new(), HashMap::new());
    let is_same = |at: usize| match (expected[at], actual[at]) {
        pair if names == Some(pair) && is_quoted(at) => true,
        (old, new) if is_generated(old) && is_generated(new) => {
            *forth.entry(old).or_insert(new) == new && *back.entry(new).or_insert(old) == old
        }
        (old, new) => old == new,
    };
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
