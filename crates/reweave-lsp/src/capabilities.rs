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

/// Whether the editor has the capability, if there is one, that this message to it needs.
pub(crate) fn editor_takes(editor: &Value, method: &str) -> bool {
    let capability = match method {
        "$/progress" | "window/workDoneProgress/create" => "/window/workDoneProgress",
        "workspace/applyEdit" => "/workspace/applyEdit",
        "workspace/configuration" => "/workspace/configuration",
        "workspace/inlayHint/refresh" => "/workspace/inlayHint/refreshSupport",
        "workspace/semanticTokens/refresh" => "/workspace/semanticTokens/refreshSupport",
        _ => return true,
    };
    editor.pointer(capability).is_some_and(is_on)
}

/// Whether the editor takes `CodeAction`s, and not only commands. One that supports a field of theirs does.
pub(crate) fn takes_code_actions(editor: &Value) -> bool {
    ["codeActionLiteralSupport", "disabledSupport", "isPreferredSupport", "dataSupport", "resolveSupport"]
        .iter()
        .any(|name| is_on(&editor["textDocument"]["codeAction"][name]))
}

/// Removes the parts of a diagnostic that the editor has not asked for.
pub(crate) fn fit_diagnostic(editor: &Value, mut diagnostic: Value) -> Value {
    let support = |name: &str| {
        let [pushed, pulled] =
            ["publishDiagnostics", "diagnostic"].map(|it| &editor["textDocument"][it][name]);
        if pushed.is_null() { pulled } else { pushed }
    };
    for (field, capability) in [
        ("relatedInformation", "relatedInformation"),
        ("codeDescription", "codeDescriptionSupport"),
        ("tags", "tagSupport"),
    ] {
        if !is_on(support(capability)) {
            take(&mut diagnostic, field);
        }
    }
    if let (Some(Value::Array(tags)), Value::Array(known)) =
        (diagnostic.get_mut("tags"), &support("tagSupport")["valueSet"])
    {
        tags.retain(|tag| known.contains(tag));
    }
    diagnostic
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
pub(crate) fn for_editor(server: &Value, editor: &Value, encoding: &str, editor_pulls: bool) -> Value {
    let mut ours = json!({
        "positionEncoding": encoding,
        "textDocumentSync": { "openClose": true, "change": 2, "save": true },
        "executeCommandProvider": { "commands": COMMANDS },
    });
    for (_, _, name) in RELAYED.into_iter().filter(|(_, _, name)| is_on(&server[name])) {
        let theirs = &server[name];
        ours[name] = match name {
            "completionProvider" | "signatureHelpProvider" => theirs.clone(),
            "renameProvider" if editor["textDocument"]["rename"]["prepareSupport"] == true => {
                json!({ "prepareProvider": theirs["prepareProvider"] == true })
            }
            "semanticTokensProvider" if !is_on(&theirs["full"]) => continue,
            "semanticTokensProvider" => json!({ "legend": theirs["legend"], "full": true }),
            _ => true.into(),
        };
    }
    ours["codeActionProvider"] = match takes_code_actions(editor) {
        true => json!({ "codeActionKinds": ["quickfix", "refactor.rewrite", "source"] }),
        false => true.into(),
    };
    if editor_pulls {
        ours["diagnosticProvider"] = json!({ "interFileDependencies": true, "workspaceDiagnostics": false });
    }
    ours
}
