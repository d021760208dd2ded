//! Requests that must reach every use of a name.
//!
//! Each file that includes a header has its own copy of the header's names, and to the server these may be
//! unrelated. So the name is first followed by its references, from each output to the others that hold the same
//! text. The request is then made in all of them.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use reweave::{SourceId, TextRange};
use serde_json::{Value, json};

use crate::document::Document;
use crate::protocol::{Answer, content_modified, is_interruption, objects};
use crate::session::{Call, Session};
use crate::words;

type Finish = fn(&mut Session, &Call, Vec<Value>) -> Answer;

struct Search {
    call: Call,
    finish: Finish,
    questions: Vec<Value>,
    /// The outputs that those are about, by the server's path.
    asked: HashSet<PathBuf>,
    /// Where the name is in the author's files.
    found: HashMap<PathBuf, HashSet<TextRange>>,
    /// The files in which it was found through a host.
    included: HashSet<PathBuf>,
}

/// Like [`Session::relay`] with the questions at the cursor.
pub(super) fn relay(session: &mut Session, call: Call, finish: Finish) {
    let questions = call.questions_at_cursor();
    if call.view.documents.values().all(|document| document.translation.included().next().is_none()) {
        return session.relay(call, questions, finish);
    }
    let (asked, (found, included)) =
        (HashSet::from([call.document.place.server_path.clone()]), Default::default());
    Search { call, finish, questions: Vec::new(), asked, found, included }.follow(session, questions);
}

impl Search {
    fn follow(mut self, session: &mut Session, questions: Vec<Value>) {
        if questions.is_empty() {
            return session.relay(self.call, self.questions, self.finish);
        }
        let context = json!({ "includeDeclaration": true });
        let scout = |it: &Value| json!({ "textDocument": it["textDocument"], "position": it["position"], "context": context });
        let (id, scouts) = (self.call.id.clone(), questions.iter().map(scout).collect());
        self.questions.extend(questions);
        session.gather(&id, "textDocument/references", scouts, move |session, answers| {
            if let Some(error) =
                answers.iter().filter_map(|it| it.as_ref().err()).find(|it| is_interruption(it))
            {
                return session.answer(self.call.id, Err(error.clone()));
            }
            answers.into_iter().flatten().flat_map(objects).for_each(|location| self.note(&location));
            match self.further_questions(session) {
                Some(questions) => self.follow(session, questions),
                None => session.answer(self.call.id, Err(content_modified())),
            }
        });
    }

    fn note(&mut self, location: &Value) {
        let Some(document) = self.call.view.behind(location) else { return };
        let path = &document.place.path;
        self.found
            .entry(path.clone())
            .or_default()
            .extend(document.ranges_by(Document::name, &location["range"]));
        self.included.extend(document.host.as_ref().map(|_| path.clone()));
    }

    /// None if an output that must be asked about has changed since the request.
    fn further_questions(&mut self, session: &mut Session) -> Option<Vec<Value>> {
        let (view, mut questions) = (&self.call.view, Vec::new());
        for whole in view.documents.values().filter(|whole| whole.place.is_source) {
            let is_shared =
                |&(id, path): &(SourceId, &Path)| id != SourceId::FIRST || self.included.contains(path);
            let first_use =
                |(id, path)| Some((id, self.found.get::<Path>(path)?.iter().map(|it| it.start()).min()?));
            let Some((id, offset)) = whole.files().filter(is_shared).find_map(first_use) else { continue };
            let (carets, output) = (view.part(whole, id).carets(offset), whole.output.as_str());
            // Most files that include a header use few of its names.
            let is_known = |path: &Path, range| {
                path != whole.place.path && self.found.get(path).is_some_and(|found| found.contains(&range))
            };
            let has_more = |&caret: &_| whole.has_other_uses(&output[words::around(output, caret)], is_known);
            if !self.asked.contains(&whole.place.server_path) && carets.first().is_some_and(has_more) {
                session.view.is_current(whole).then(|| session.lend(&whole.place.server_path))?;
                self.asked.insert(whole.place.server_path.clone());
                questions.extend(carets.into_iter().map(|caret| self.call.question_in(whole, caret)));
            }
        }
        Some(questions)
    }
}
