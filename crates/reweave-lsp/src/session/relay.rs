//! Requests that the proxy makes. They get numbers of its own, so the two sides' never meet.

use std::cell::RefCell;
use std::rc::Rc;

use lsp_server::{Request, RequestId};
use reweave::TextSize;
use serde_json::{Value, json};

use super::Session;
use crate::document::{Document, Rule};
use crate::protocol::{Answer, is_interruption, refusal};
use crate::view::Snapshot;

type Continuation = Box<dyn FnOnce(&mut Session, Answer)>;

pub(super) struct Pending {
    /// The editor's request that this one serves.
    on_behalf_of: Option<RequestId>,
    pub(super) then: Continuation,
}

/// A request of the editor's about one file, with the project as it was then.
pub(crate) struct Call {
    pub(crate) id: RequestId,
    pub(crate) method: String,
    pub(crate) params: Value,
    pub(crate) view: Snapshot,
    pub(crate) document: Rc<Document>,
}

impl Call {
    /// The same request about the file's output, with `changes` for some of its fields.
    pub(crate) fn question<const N: usize>(&self, changes: [(&str, Value); N]) -> Value {
        let mut params = self.params.clone();
        params["textDocument"] = json!({ "uri": self.document.place.server_uri });
        changes.into_iter().for_each(|(field, value)| params[field] = value);
        params
    }

    /// The cursor, in the source.
    pub(crate) fn offset(&self) -> Option<TextSize> {
        self.document.source.read_position(&self.params["position"])
    }

    /// The editor's range for the one that the server gives for the cursor.
    pub(crate) fn range_at_cursor(&self, rule: Rule, range: &Value) -> Option<Value> {
        let cursor = self.offset()?;
        let nearest =
            self.document.ranges_by(rule, range).min_by_key(|range| !range.contains_inclusive(cursor));
        Some(self.document.source.range(nearest?))
    }

    pub(crate) fn question_at(&self, caret: TextSize) -> Value {
        self.question_in(&self.document, caret)
    }

    /// The same request about a place in any output.
    pub(crate) fn question_in(&self, document: &Document, caret: TextSize) -> Value {
        let file = json!({ "uri": document.place.server_uri });
        self.question([("textDocument", file), ("position", document.output.position(caret))])
    }

    /// One question for each place that the cursor has in the output.
    pub(crate) fn questions_at_cursor(&self) -> Vec<Value> {
        let carets = self.offset().map(|offset| self.document.carets(offset)).unwrap_or_default();
        carets.into_iter().map(|caret| self.question_at(caret)).collect()
    }
}

impl Session {
    /// Asks the server each question, and answers the editor with what `finish` makes of the results that
    /// are not null.
    pub(crate) fn relay(
        &mut self,
        call: Call,
        questions: Vec<Value>,
        finish: impl FnOnce(&mut Self, &Call, Vec<Value>) -> Answer + 'static,
    ) {
        let (id, method) = (call.id.clone(), call.method.clone());
        self.gather(&id, &method, questions, move |session, answers| {
            let answer = conclusion(session, &call, answers, finish);
            session.answer(call.id, answer);
        });
    }

    /// Asks the server each question for the editor's request `id`, and goes on when all are answered.
    pub(crate) fn gather(
        &mut self,
        id: &RequestId,
        method: &str,
        questions: Vec<Value>,
        then: impl FnOnce(&mut Self, Vec<Answer>) + 'static,
    ) {
        let gathering = Rc::new((RefCell::new(vec![Ok(Value::Null); questions.len()]), then));
        for (index, question) in questions.into_iter().enumerate() {
            let gathering = gathering.clone();
            self.ask_server(Some(id.clone()), method, question, move |session, answer| {
                gathering.0.borrow_mut()[index] = answer;
                conclude(session, gathering);
            });
        }
        conclude(self, gathering);
    }

    pub(crate) fn ask_server(
        &mut self,
        on_behalf_of: Option<RequestId>,
        method: &str,
        params: Value,
        then: impl FnOnce(&mut Self, Answer) + 'static,
    ) {
        if let Err(reason) = &self.server {
            let error = refusal(reason);
            return then(self, Err(error));
        }
        let id = RequestId::from(self.next_number());
        self.asked_of_server.insert(id.clone(), Pending { on_behalf_of, then: Box::new(then) });
        self.send_to_server(Request { id, method: method.to_owned(), params });
    }

    pub(crate) fn ask_editor(
        &mut self,
        method: &str,
        params: Value,
        then: impl FnOnce(&mut Self, Answer) + 'static,
    ) {
        let id = RequestId::from(self.next_number());
        self.asked_of_editor.insert(id.clone(), Pending { on_behalf_of: None, then: Box::new(then) });
        self.send_to_editor(Request { id, method: method.to_owned(), params });
    }

    pub(super) fn is_editor_waiting(&self) -> bool {
        self.asked_of_server.values().any(|pending| pending.on_behalf_of.is_some())
    }

    pub(super) fn cancel(&self, id: &Value) {
        let Ok(id) = serde_json::from_value::<RequestId>(id.clone()) else { return };
        for (ours, _) in
            self.asked_of_server.iter().filter(|(_, pending)| pending.on_behalf_of.as_ref() == Some(&id))
        {
            self.tell_server("$/cancelRequest", json!({ "id": ours }));
        }
    }
}

/// Each pending question holds one reference, so the last to let go has all the answers.
fn conclude(
    session: &mut Session,
    gathering: Rc<(RefCell<Vec<Answer>>, impl FnOnce(&mut Session, Vec<Answer>))>,
) {
    if let Some((answers, then)) = Rc::into_inner(gathering) {
        then(session, answers.into_inner());
    }
}

/// A server may decline one copy, such as a name in a string, and answer for another. But after a
/// cancellation the other answers may be only a part.
fn conclusion(
    session: &mut Session,
    call: &Call,
    answers: Vec<Answer>,
    finish: impl FnOnce(&mut Session, &Call, Vec<Value>) -> Answer,
) -> Answer {
    let (mut results, mut declined) = (Vec::new(), None);
    for answer in answers {
        match answer {
            Ok(Value::Null) => {}
            Ok(result) => results.push(result),
            Err(error) if is_interruption(&error) || !session.has_server() => return Err(error),
            Err(error) => declined = declined.or(Some(error)),
        }
    }
    match declined {
        Some(error) if results.is_empty() => Err(error),
        _ => finish(session, call, results),
    }
}
