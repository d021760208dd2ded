//! string_wizard, with a mapping at every word boundary.

use oxc_sourcemap_9::{SourceMap, SourceMapBuilder};
use string_wizard::{Hires, MagicString, SourceMapOptions};

use super::NAME;
use super::script::{Action, CLOSE, Edit, NEW_NAME, OPEN, preamble};
use crate::harness::Deadline;

pub(super) fn apply<'a>(text: &'a str, script: &[Edit], deadline: Deadline) -> Option<MagicString<'a>> {
    let mut string = MagicString::new(text);
    for (step, &Edit { ref word, action, .. }) in script.iter().enumerate() {
        deadline.check(step)?;
        let done = match action {
            Action::Replace => string.update(word.start, word.end, NEW_NAME),
            Action::Wrap => wrap(&mut string, word.start, word.end),
            Action::Delete => string.remove(word.start, word.end),
            Action::Hoist => string.relocate(word.start, word.end, text.len() as u32),
            Action::Nested { until } => string
                .update(word.start, word.end, NEW_NAME)
                .and_then(|string| wrap(string, word.start, until)),
        };
        done.expect("the script is valid");
    }
    Some(string)
}

fn wrap<'a, 'text>(
    string: &'a mut MagicString<'text>,
    start: u32,
    end: u32,
) -> Result<&'a mut MagicString<'text>, String> {
    string.prepend_right(start, OPEN)?.append_left(end, CLOSE)
}

/// The last text and the JSON of one map for all phases, whose own maps are joined by lookups.
pub(super) fn with_map(text: &str, scripts: &[Vec<Edit>], deadline: Deadline) -> Option<(String, String)> {
    let (mut output, mut maps) = (None::<String>, Vec::new());
    for script in scripts {
        let mut string = apply(output.as_deref().unwrap_or(text), script, deadline)?;
        if let Some(imports) = maps.is_empty().then(|| preamble(script)).filter(|it| !it.is_empty()) {
            string.prepend(imports);
        }
        let options = SourceMapOptions {
            include_content: maps.is_empty(),
            source: NAME.into(),
            hires: Hires::Boundary,
        };
        maps.push(string.source_map(options));
        output = Some(string.to_string());
    }
    let (last, earlier) = maps.split_last()?;
    Some((output?, if earlier.is_empty() { last.to_json_string() } else { joined(text, earlier, last) }))
}

fn joined(text: &str, earlier: &[SourceMap<'_>], last: &SourceMap<'_>) -> String {
    let tables: Vec<_> = earlier.iter().rev().map(|map| (map, map.generate_lookup_table())).collect();
    let mut builder = SourceMapBuilder::default();
    let source = builder.set_source_and_content(NAME, text);
    for token in last.get_tokens() {
        let origin = tables
            .iter()
            .try_fold(token, |at, (map, table)| map.lookup_token(table, at.get_src_line(), at.get_src_col()));
        if let Some(origin) = origin {
            let (line, column) = (origin.get_src_line(), origin.get_src_col());
            builder.add_token(token.get_dst_line(), token.get_dst_col(), line, column, Some(source), None);
        }
    }
    builder.into_sourcemap().to_json_string()
}
