//! Puts diagnostics into the author's files, each with the macro calls and includes that lead to it.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use reweave::{Diagnostic, Label, SourceId};
use serde_json::{Value, json};

use crate::document::Document;
use crate::protocol::{Text, distinct, objects, take};
use crate::view::Snapshot;

const ERROR: u8 = 1;
const WARNING: u8 = 2;

/// A diagnostic as the editor takes it, and the file that it is in.
pub(super) struct Finding {
    pub(super) path: PathBuf,
    pub(super) item: Value,
}

/// The transpiler's diagnostics of `whole`, and these of the server's.
pub(super) fn all(
    view: &Snapshot,
    whole: &Rc<Document>,
    from_server: impl Iterator<Item = Value>,
) -> Vec<Finding> {
    let files = Files { view, whole };
    let ours = whole.translation.diagnostics.iter().flat_map(|diagnostic| files.of_transpiler(diagnostic));
    ours.chain(from_server.filter_map(|item| files.of_server(item)).flatten()).collect()
}

/// The files of one run.
struct Files<'a> {
    view: &'a Snapshot,
    whole: &'a Rc<Document>,
}

impl Files<'_> {
    fn of_transpiler(&self, diagnostic: &Diagnostic) -> Vec<Finding> {
        let mut labels = diagnostic.labels().iter().filter(|label| self.path(label).is_some());
        let start = Label::new(self.whole.map().source(SourceId::FIRST).clone(), Default::default());
        let label = labels.next().unwrap_or(&start);
        let lines: Vec<_> =
            [diagnostic.message()].into_iter().chain(diagnostic.notes()).chain(diagnostic.help()).collect();
        let mut item = json!({
            "range": self.range(label),
            "severity": if diagnostic.is_error() { ERROR } else { WARNING },
            "source": "reweave",
            "message": lines.join("\n"),
            "relatedInformation": labels.filter_map(|it| self.related(it, it.message())).collect::<Value>(),
        });
        diagnostic.pass().into_iter().for_each(|pass| item["code"] = pass.into());
        self.with_chain(self.path(label).unwrap_or(&self.whole.place.path), item, label)
    }

    fn of_server(&self, item: Value) -> Option<Vec<Finding>> {
        let output = self.whole.output.read_range(&item["range"])?;
        let (part, label) =
            (self.view.part_at(self.whole, output), Label::in_output(self.whole.map(), output));
        Some(self.with_chain(&part.place.path, translate(self.view, &part, item)?, &label))
    }

    /// An error in another file is also shown where the chain ends, since that file may not be on the screen.
    fn with_chain(&self, path: &Path, mut item: Value, label: &Label) -> Vec<Finding> {
        let (own, mut findings) = (&self.whole.place.path, Vec::new());
        let steps = label.chain().filter_map(|(kind, site)| self.related(site, &format!("{kind} here")));
        let steps: Vec<_> = steps.collect();
        if path != own && item["severity"].as_u64().is_none_or(|severity| severity == u64::from(ERROR)) {
            let site = label.chain().rfind(|(_, site)| self.path(site) == Some(own));
            let (name, mut echo) = (path.file_name().unwrap_or_default().display(), item.clone());
            echo["range"] =
                site.map_or_else(|| self.whole.source.range(Default::default()), |(_, it)| self.range(it));
            echo["message"] = format!("in {name}: {}", item["message"].as_str().unwrap_or_default()).into();
            let place = json!({ "uri": self.view.uri_of(path), "range": item["range"] });
            echo["relatedInformation"] = json!([{ "location": place, "message": "the error is here" }]);
            findings.push(Finding { path: own.clone(), item: echo });
        }
        if !steps.is_empty() {
            item["relatedInformation"] =
                objects(take(&mut item, "relatedInformation")).chain(steps).collect();
        }
        findings.push(Finding { path: path.to_owned(), item });
        findings
    }

    fn path<'a>(&'a self, label: &'a Label) -> Option<&'a Path> {
        let is_own = || label.source().has_same_content(self.whole.map().source(SourceId::FIRST));
        self.whole.translation.path_of(label.source()).or_else(|| is_own().then_some(&self.whole.place.path))
    }

    fn range(&self, label: &Label) -> Value {
        Text::new(label.source(), self.view.units.editor).range(label.range())
    }

    fn related(&self, label: &Label, message: &str) -> Option<Value> {
        let location = json!({ "uri": self.view.uri_of(self.path(label)?), "range": self.range(label) });
        Some(json!({ "location": location, "message": message }))
    }
}

pub(super) fn translate_all(view: &Snapshot, document: &Document, items: Value) -> Vec<Value> {
    distinct(objects(items).filter_map(|item| translate(view, document, item)))
}

/// Lints about generated code are no use to the author, but an error there is a fault that they should
/// hear of.
fn translate(view: &Snapshot, document: &Document, mut item: Value) -> Option<Value> {
    let output = document.output.read_range(&item["range"])?;
    let severity = item["severity"].as_u64().unwrap_or(ERROR.into());
    let shown_at = if severity > WARNING.into() { document.name(output) } else { document.hull(output) };
    let mut message = view.as_written(document, item["message"].as_str()?);
    if shown_at.is_none() {
        if severity != u64::from(ERROR) {
            return None;
        }
        message.insert_str(0, "in generated code: ");
    }
    let range =
        shown_at.or_else(|| document.own(document.map().range_to_source(output).span())).unwrap_or_default();
    (item["range"], item["message"]) = (document.source.range(range), message.into());
    take(&mut item, "data");
    let related = distinct(objects(take(&mut item, "relatedInformation")).filter_map(|mut related| {
        related["location"] = view.location(Document::hull, &related["location"])?;
        view.reword(document, &mut related["message"]);
        Some(related)
    }));
    if !related.is_empty() {
        item["relatedInformation"] = related.into();
    }
    Some(item)
}
