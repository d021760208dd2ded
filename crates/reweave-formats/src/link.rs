//! The comments that link a generated file to its map.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use crate::debug_id::DebugId;
use crate::error::Error;

const MAP_KEY: &str = "sourceMappingURL=";
const ID_KEY: &str = "debugId=";

/// Readers give up on a comment with white space, quotes or `*/` in it.
const UNSAFE_IN_COMMENT: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'\'').add(b'`').add(b'*');

/// How a language spells the linking comments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CommentStyle {
    /// `//# sourceMappingURL=…`
    JavaScript,
    /// `/*# sourceMappingURL=… */`
    Css,
    /// `# sourceMappingURL=…`, which also suits shell scripts, TOML and YAML.
    Python,
}

impl CommentStyle {
    /// The style for a file with this name. Unknown kinds of file get JavaScript's.
    pub fn for_path(path: impl AsRef<Path>) -> Self {
        match path.as_ref().extension().and_then(|extension| extension.to_str()) {
            Some("css" | "scss" | "less") => Self::Css,
            Some("py" | "pyi" | "pyw" | "by" | "sh" | "rb" | "toml" | "yaml" | "yml") => Self::Python,
            _ => Self::JavaScript,
        }
    }

    fn brackets(self) -> (&'static str, &'static str) {
        match self {
            Self::JavaScript => ("//# ", ""),
            Self::Css => ("/*# ", " */"),
            Self::Python => ("# ", ""),
        }
    }
}

/// What the comments at the end of a generated file say: where its map is, and its debug id.
///
/// ```
/// use reweave_formats::{CommentStyle, Links};
///
/// let mut text = "run();".to_owned();
/// Links::new().with_map_url("my app.js.map").append_to(&mut text, CommentStyle::JavaScript);
/// assert_eq!(text, "run();\n//# sourceMappingURL=my%20app.js.map\n");
/// assert_eq!(Links::find(&text).map_url(), Some("my%20app.js.map"));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Links {
    map_url: Option<String>,
    debug_id: Option<DebugId>,
}

impl Links {
    /// No links.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the comments that end a generated text, in any [`CommentStyle`].
    ///
    /// Without a parser only the end can be trusted, so the search stops at the last line of code, and at a
    /// comment that might be the tail of a string.
    pub fn find(generated: &str) -> Self {
        let mut links = Self::new();
        for line in generated.rsplit(is_line_end).map(str::trim).filter(|line| !line.is_empty()) {
            let whole = comment(line);
            match whole.or_else(|| comment_after_code(line)) {
                Some(Comment::Map(url)) => _ = links.map_url.get_or_insert_with(|| url.to_owned()),
                Some(Comment::Id(id)) => links.debug_id = links.debug_id.or(id.parse().ok()),
                Some(Comment::Other) | None => {}
            }
            if whole.is_none() {
                break;
            }
        }
        links
    }

    /// Links to a map by its URL, relative to the generated file.
    #[must_use]
    pub fn with_map_url(mut self, url: &str) -> Self {
        self.map_url = Some(utf8_percent_encode(url, UNSAFE_IN_COMMENT).to_string());
        self
    }

    /// Puts the map itself in the link, as a `data:` URL.
    #[must_use]
    pub fn with_inline_map(mut self, json: &str) -> Self {
        self.map_url = Some(format!("data:application/json;charset=utf-8;base64,{}", STANDARD.encode(json)));
        self
    }

    /// Sets the debug id.
    #[must_use]
    pub fn with_debug_id(mut self, id: DebugId) -> Self {
        self.debug_id = Some(id);
        self
    }

    /// The map's URL, which may be a `data:` URL.
    pub fn map_url(&self) -> Option<&str> {
        self.map_url.as_deref()
    }

    /// The JSON of the map, if the link is a `data:` URL.
    ///
    /// # Errors
    ///
    /// If the URL's content cannot be decoded.
    pub fn inline_map(&self) -> Result<Option<String>, Error> {
        let Some(data) = self.map_url().and_then(|url| url.strip_prefix("data:")) else { return Ok(None) };
        let fault = |why: &dyn std::fmt::Display| {
            Error::invalid("sourceMappingURL", format_args!("bad `data:` URL: {why}"))
        };
        let (media_type, content) = data.split_once(',').ok_or_else(|| fault(&"it has no `,`"))?;
        let mut bytes: Vec<u8> = percent_decode_str(content).collect();
        if media_type.to_ascii_lowercase().ends_with(";base64") {
            let unpadded = bytes.iter().rposition(|&byte| byte != b'=').map_or(0, |last| last + 1);
            bytes = STANDARD_NO_PAD.decode(&bytes[..unpadded]).map_err(|error| fault(&error))?;
        }
        String::from_utf8(bytes).map(Some).map_err(|error| fault(&error))
    }

    /// The debug id.
    pub fn debug_id(&self) -> Option<DebugId> {
        self.debug_id
    }

    /// Adds the comments to the end of a generated text, with the line ends that the text uses.
    pub fn append_to(&self, generated: &mut String, style: CommentStyle) {
        let uses_crlf = generated.rfind('\n').is_some_and(|end| generated[..end].ends_with('\r'));
        let line_end = if uses_crlf { "\r\n" } else { "\n" };
        let (open, close) = style.brackets();
        let id = self.debug_id.map(|id| id.to_string());
        for (key, value) in [(ID_KEY, &id), (MAP_KEY, &self.map_url)] {
            let Some(value) = value else { continue };
            if !generated.is_empty() && !generated.ends_with(['\n', '\r']) {
                generated.push_str(line_end);
            }
            generated.extend([open, key, value, close, line_end]);
        }
    }
}

/// Whether `tail` is what adding links to a file leaves after its text, or nothing.
pub(crate) fn is_only_links(tail: &str) -> bool {
    let mut lines = tail.split(is_line_end).map(str::trim).filter(|line| !line.is_empty()).peekable();
    tail.is_empty()
        || lines.peek().is_some()
            && lines.all(|line| matches!(comment(line), Some(Comment::Map(_) | Comment::Id(_))))
}

/// The text without the linking comments and white space that end it.
pub(crate) fn without_links(generated: &str) -> &str {
    let mut text = generated.trim_end();
    loop {
        let last_line = text.rsplit(is_line_end).next().unwrap_or_default();
        if !matches!(comment(last_line.trim()), Some(Comment::Map(_) | Comment::Id(_))) {
            return text;
        }
        text = text[..text.len() - last_line.len()].trim_end();
    }
}

#[derive(Clone, Copy)]
enum Comment<'a> {
    Map(&'a str),
    Id(&'a str),
    Other,
}

/// Reads a line that is one comment, and cannot be the tail of a string or of a longer comment.
fn comment(line: &str) -> Option<Comment<'_>> {
    let body = (line.strip_prefix("//"))
        .or_else(|| line.strip_prefix("/*")?.strip_suffix("*/"))
        .or_else(|| line.starts_with('#').then_some(line))?;
    if body.contains(['"', '\'', '`']) || body.contains("*/") {
        return None;
    }
    let Some(directive) = body.strip_prefix(['#', '@']) else { return Some(Comment::Other) };
    // In Python, some tools put the standard's `#` after the comment sign.
    let directive = directive.trim_start_matches(['#', ' ', '\t']).trim_end();
    Some(match (directive.strip_prefix(MAP_KEY), directive.strip_prefix(ID_KEY)) {
        _ if directive.contains(char::is_whitespace) => Comment::Other,
        (Some(url), _) if !url.is_empty() => Comment::Map(url),
        (_, Some(id)) => Comment::Id(id),
        _ => Comment::Other,
    })
}

/// CSS minifiers put the comment on the last line of code.
fn comment_after_code(line: &str) -> Option<Comment<'_>> {
    comment(&line[line.rfind("/*")?..])
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}
