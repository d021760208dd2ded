//! The editor's requests, one file a family.

mod actions;
mod completion;
mod convert;
mod diagnostics;
mod everywhere;
mod findings;
mod hints;
mod navigation;
mod preview;
mod rename;
mod symbols;
mod tokens;
mod workspace_edit;

use lsp_server::{ErrorCode, Request};
use serde_json::Value;

pub(crate) use self::actions::carry_fix;
pub(crate) use self::completion::Completions;
pub(crate) use self::diagnostics::Diagnostics;
use crate::capabilities::{RELAYED, is_on};
use crate::protocol::{error, take};
use crate::session::{Call, Session};

pub(crate) const COMMANDS: [&str; 2] = [preview::COMMAND, convert::WARN];

pub(crate) fn handle(session: &mut Session, Request { id, method, mut params }: Request) {
    // Partial results would bypass the translation, and several questions cannot share one progress bar.
    take(&mut params, "partialResultToken");
    take(&mut params, "workDoneToken");
    let unknown = || error(ErrorCode::MethodNotFound, format!("`{method}` is not supported"));
    let is_offered =
        |(name, _, provider): &(&str, &str, &str)| *name != method || is_on(&session.server_can[provider]);
    let feature = match &*method {
        "textDocument/codeAction" => actions::code_actions,
        "textDocument/diagnostic" => diagnostics::pull,
        _ if session.has_server() && !RELAYED.iter().all(is_offered) => {
            return session.answer(id, Err(unknown()));
        }
        "textDocument/hover" => navigation::hover,
        "textDocument/definition"
        | "textDocument/declaration"
        | "textDocument/typeDefinition"
        | "textDocument/implementation" => navigation::go_to,
        "textDocument/references" => navigation::references,
        "textDocument/documentHighlight" => navigation::highlights,
        "textDocument/prepareRename" => rename::prepare,
        "textDocument/rename" => rename::rename,
        "textDocument/completion" => completion::complete,
        "textDocument/signatureHelp" => completion::signature_help,
        "textDocument/inlayHint" => hints::inlay_hints,
        "textDocument/documentSymbol" => symbols::in_document,
        "textDocument/semanticTokens/full" => tokens::semantic_tokens,
        "completionItem/resolve" => return completion::resolve(session, id, params),
        "workspace/symbol" => return symbols::in_workspace(session, id, params),
        "workspace/executeCommand" => {
            let answer = match params["command"].as_str() {
                Some(preview::COMMAND) => preview::show(session, &params["arguments"]),
                Some(convert::WARN) => convert::warn(session, &params["arguments"]),
                _ => {
                    Err(error(ErrorCode::InvalidParams, format!("there is no command {}", params["command"])))
                }
            };
            return session.answer(id, answer);
        }
        _ => return session.answer(id, Err(unknown())),
    };
    if matches!(&*method, "textDocument/rename" | "textDocument/references") {
        session.scan_now();
    }
    let view = session.view.snapshot();
    match session.document_to_ask_about(&view, &params["textDocument"]["uri"]) {
        Some(document) => feature(session, Call { id, method, params, view, document }),
        None if method == "textDocument/diagnostic" => {
            session.answer(id, Ok(diagnostics::report(Vec::new())))
        }
        None => session.answer(id, Ok(Value::Null)),
    }
}
