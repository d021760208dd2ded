//! What each side is told about the other: only what the proxy translates.

use serde_json::{Value, json};

use crate::features::COMMANDS;
use crate::protocol::{ENCODINGS, take};

/// The requests that are relayed: the method, the editor's capability, and the server's.
pub(crate) const RELAYED: [(&str, &str, &str); 16] = [
    ("textDocument/hover", "hover", "hoverProvider"),
    ("textDocument/definition", "definition", "definitionProvider"),
    ("textDocument/declaration", "declaration", "declarationProvider"),
    ("textDocument/typeDefinition", "typeDefinition", "typeDefinitionProvider"),
    ("textDocument/implementation", "implementation", "implementationProvider"),
    ("textDocument/references", "references", "referencesProvider"),
    ("textDocument/documentHighlight", "documentHighlight", "documentHighlightProvider"),
    ("textDocument/prepareRename", "rename", "renameProvider"),
    ("textDocument/rename", "rename", "renameProvider"),
    ("textDocument/inlayHint", "inlayHint", "inlayHintProvider"),
    ("textDocument/completion", "completion", "completionProvider"),
    ("textDocument/signatureHelp", "signatureHelp", "signatureHelpProvider"),
    ("textDocument/documentSymbol", "documentSymbol", "documentSymbolProvider"),
    ("textDocument/semanticTokens/full", "semanticTokens", "semanticTokensProvider"),
    ("textDocument/codeAction", "codeAction", "codeActionProvider"),
    ("workspace/symbol", "symbol", "workspaceSymbolProvider"),
];

/// What would make a server register late, put edits off until `resolve`, or answer in a second shape.
const WITHHELD: [&str; 8] = [
    "dynamicRegistration",
    "resolveSupport",
    "dataSupport",
    "linkSupport",
    "completionList",
    "honorsChangeAnnotations",
    "prepareSupportDefaultBehavior",
    "multilineTokenSupport",
];

pub(crate) fn is_on(capability: &Value) -> bool {
    !matches!(capability, Value::Null | Value::Bool(false))
}

/// The capabilities that the server is given, from the editor's.
pub(crate) fn for_server(editor: &Value) -> Value {
    let mut document = json!({
        "synchronization": { "didSave": true },
        "diagnostic": {},
        "publishDiagnostics": {
            "versionSupport": true,
            "dataSupport": true,
            "relatedInformation": true,
            "tagSupport": { "valueSet": [1, 2] },
        },
    });
    for (_, name, _) in RELAYED {
        if let Some(mut capability) = editor["textDocument"].get(name).filter(|it| it.is_object()).cloned() {
            WITHHELD.iter().for_each(|field| drop(take(&mut capability, field)));
            document[name] = capability;
        }
    }
    if let Some(Value::Object(resolve)) = document.pointer_mut("/completion/completionItem/resolveSupport") {
        resolve.insert("properties".to_owned(), json!(["documentation", "detail"]));
    }
    document["rename"] = json!({ "prepareSupport": true });
    document["codeAction"] =
        json!({ "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } });
    let refresh =
        |feature: &str| json!({ "refreshSupport": editor["workspace"][feature]["refreshSupport"] == true });
    json!({
        "general": { "positionEncodings": ENCODINGS.map(|(name, _)| name) },
        "window": { "workDoneProgress": editor["window"]["workDoneProgress"] == true },
        "textDocument": document,
        "workspace": {
            "applyEdit": editor["workspace"]["applyEdit"] == true,
            "configuration": true,
            "workspaceFolders": true,
            "workspaceEdit": { "documentChanges": true },
            "didChangeWatchedFiles": { "dynamicRegistration": true },
            "diagnostics": { "refreshSupport": true },
            "inlayHint": refresh("inlayHint"),
            "semanticTokens": refresh("semanticTokens"),
        },
    })
}

/// The capabilities that the editor is given, from the server's.
pub(crate) fn for_editor(server: &Value, encoding: &str, editor_pulls: bool) -> Value {
    let mut ours = json!({
        "positionEncoding": encoding,
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "executeCommandProvider": { "commands": COMMANDS },
    });
    for (_, _, name) in RELAYED.into_iter().filter(|(_, _, name)| is_on(&server[name])) {
        let theirs = &server[name];
        ours[name] = match name {
            "completionProvider" | "signatureHelpProvider" => theirs.clone(),
            "renameProvider" => json!({ "prepareProvider": theirs["prepareProvider"] == true }),
            "semanticTokensProvider" if !is_on(&theirs["full"]) => continue,
            "semanticTokensProvider" => json!({ "legend": theirs["legend"], "full": true }),
            _ => true.into(),
        };
    }
    ours["codeActionProvider"] = json!({ "codeActionKinds": ["quickfix", "refactor.rewrite", "source"] });
    if editor_pulls {
        ours["diagnosticProvider"] = json!({ "interFileDependencies": true, "workspaceDiagnostics": false });
    }
    ours
}
