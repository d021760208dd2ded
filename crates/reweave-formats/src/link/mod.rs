//! The comments that link a generated file to its map.

mod comment;
mod style;
pub(crate) mod wasm;

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, STANDARD_NO_PAD};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use self::comment::{Comment, ID_KEY, MAP_KEY};
pub use self::style::{CommentSigns, CommentStyle};
use crate::debug_id::DebugId;
use crate::error::Error;

/// A debug id counts in this many lines at the end of a file, whatever follows it.
const DEBUG_ID_LINES: usize = 5;

/// Readers give up on a comment with white space, quotes or `*/` in it.
const UNSAFE_IN_COMMENT: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'\'').add(b'`').add(b'*');

/// The comments at the end of a generated file that give its map's URL and its debug id.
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
    /// Creates a value with no map URL and no debug id.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the comments at the end of a generated text. They may have any [`CommentStyle`] or
    /// [`CommentSigns`].
    ///
    /// The text is not parsed, so only its end can be trusted. The search goes backwards, and stops at the
    /// last line of code, or at a comment that might really be the end of a string. A debug id is also found
    /// anywhere in the last five lines.
    pub fn find(generated: &str) -> Self {
        let mut links = Self::new();
        let mut is_past_code = false;
        for (index, line) in lines_from_end(generated.trim_end()).enumerate() {
            if is_past_code && index >= DEBUG_ID_LINES {
                break;
            }
            let whole = Comment::whole(line);
            match whole.or_else(|| Comment::after_code(line)) {
                Some(Comment::Map(url)) if !is_past_code => {
                    links.map_url.get_or_insert_with(|| url.to_owned());
                }
                Some(Comment::Id(id)) => links.debug_id = links.debug_id.or(id.parse().ok()),
                _ => {}
            }
            is_past_code |= whole.is_none() && !line.is_empty();
        }
        links
    }

    /// The last lines of a generated text that hold nothing but these comments. It is empty if there are
    /// none.
    pub fn comments_in(generated: &str) -> &str {
        generated[without_links(generated).len()..].trim_start()
    }

    /// Like [`Self::find`], for any file. A WebAssembly module has its link in a custom section.
    pub fn find_in_bytes(generated: &[u8]) -> Self {
        if !wasm::is_module(generated) {
            return Self::find(&String::from_utf8_lossy(generated));
        }
        Self { map_url: wasm::map_url(generated).map(str::to_owned), debug_id: None }
    }

    /// Links to a map by its URL, relative to the generated file.
    #[must_use]
    pub fn with_map_url(mut self, url: &str) -> Self {
        self.map_url = Some(utf8_percent_encode(url, UNSAFE_IN_COMMENT).to_string());
        self
    }

    /// Embeds the whole map in the comment, as a `data:` URL.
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
        let parts = self.map_url().and_then(|url| url.split_once(':'));
        let Some((_, data)) = parts.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("data")) else {
            return Ok(None);
        };
        let data = data.split_once('#').map_or(data, |(data, _fragment)| data);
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

    /// Appends the comments to a generated text, using the same line ends as the text.
    pub fn append_to(&self, generated: &mut String, style: CommentStyle) {
        self.append_with(generated, style.into());
    }

    /// Like [`Self::append_to`], for a language with comment signs of its own.
    pub fn append_with(&self, generated: &mut String, signs: CommentSigns) {
        let uses_crlf = generated.rfind('\n').is_some_and(|end| generated[..end].ends_with('\r'));
        let line_end = if uses_crlf { "\r\n" } else { "\n" };
        let id = self.debug_id.map(|id| id.to_string());
        for (key, value) in [(ID_KEY, &id), (MAP_KEY, &self.map_url)] {
            let Some(value) = value else { continue };
            if !generated.is_empty() && !generated.ends_with(['\n', '\r']) {
                generated.push_str(line_end);
            }
            generated.extend([&signs.comment(key, value), line_end]);
        }
    }
}

/// Whether `tail` is what adding links to a file leaves after its text, or nothing.
pub(crate) fn is_only_links(tail: &str) -> bool {
    let mut lines = lines_from_end(tail).filter(|line| !line.is_empty()).peekable();
    tail.is_empty() || lines.peek().is_some() && lines.all(Comment::is_link)
}

/// The text without the linking comments and white space that end it.
pub(crate) fn without_links(generated: &str) -> &str {
    let mut text = generated.trim_end();
    loop {
        let last_line = text.rsplit(is_line_end).next().unwrap_or_default();
        if !Comment::is_link(last_line.trim()) {
            return text;
        }
        text = text[..text.len() - last_line.len()].trim_end();
    }
}

/// The lines of a text, trimmed, last first.
fn lines_from_end(text: &str) -> impl Iterator<Item = &str> {
    let lines = text.rsplit('\n').map(|line| line.strip_suffix('\r').unwrap_or(line));
    lines.flat_map(|line| line.rsplit(is_line_end)).map(str::trim)
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{2028}' | '\u{2029}')
}
