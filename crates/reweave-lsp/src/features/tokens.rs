//! Semantic tokens. A token on the nearest text would colour an unrelated name, so only sure ones stay.

use reweave::{LineCol, TextRange};
use serde_json::{Value, json};

use crate::document::Document;
use crate::session::{Call, Session};

/// A range of the source, with the token's type and modifiers.
type Token = (TextRange, [u32; 2]);

pub(super) fn semantic_tokens(session: &mut Session, call: Call) {
    let question = call.question([]);
    session.relay(call, vec![question], |_, call, results| {
        let Some(data) = results.first().and_then(|tokens| tokens["data"].as_array()) else {
            return Ok(Value::Null);
        };
        let numbers: Vec<u32> =
            data.iter().map(|number| number.as_u64().unwrap_or_default() as u32).collect();
        Ok(json!({ "data": encode(&call.document, decode(&call.document, &numbers)) }))
    });
}

fn decode(document: &Document, numbers: &[u32]) -> Vec<Token> {
    let (mut line, mut column) = (0u32, 0u32);
    let tokens = numbers.as_chunks().0.iter().filter_map(|&[lines, columns, len, kind, modifiers]| {
        (line, column) =
            (line.saturating_add(lines), if lines == 0 { column.saturating_add(columns) } else { columns });
        let offset = |column| document.output.offset_of(LineCol::new(line, column));
        let output = TextRange::new(offset(column), offset(column.saturating_add(len)));
        // A name that was put in quotes is not a string to its author.
        let is_quoted = document.output.as_str()[output].starts_with(['"', '\'']);
        let source = if is_quoted { document.exact(output) } else { document.name(output) };
        Some((source.filter(|range| !range.is_empty())?, [kind, modifiers]))
    });
    tokens
        .flat_map(|(range, style)| document.twins().with_unseen(range).map(move |range| (range, style)))
        .collect()
}

fn encode(document: &Document, mut tokens: Vec<Token>) -> Vec<u32> {
    tokens.sort_by_key(|(range, _)| range.start());
    tokens.dedup_by(|(later, _), (earlier, _)| later.start() < earlier.end());
    let (mut numbers, mut last) = (Vec::new(), LineCol::default());
    for (range, [kind, modifiers]) in tokens {
        let (start, end) = (document.source.line_col(range.start()), document.source.line_col(range.end()));
        if start.line() == end.line() {
            let columns = start.column() - if start.line() == last.line() { last.column() } else { 0 };
            numbers.extend([
                start.line() - last.line(),
                columns,
                end.column() - start.column(),
                kind,
                modifiers,
            ]);
            last = start;
        }
    }
    numbers
}
