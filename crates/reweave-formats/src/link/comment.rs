//! Recognises a linking comment in one line, without knowing the language.

pub(super) const MAP_KEY: &str = "sourceMappingURL=";
pub(super) const ID_KEY: &str = "debugId=";

const QUOTES: [char; 3] = ['"', '\'', '`'];

#[derive(Clone, Copy)]
pub(super) enum Comment<'a> {
    Map(&'a str),
    Id(&'a str),
    Other,
}

impl<'a> Comment<'a> {
    /// Reads a trimmed line that is one comment, and cannot be the tail of a string or of a longer comment.
    pub(super) fn whole(line: &'a str) -> Option<Self> {
        Self::between_any_signs(line).or_else(|| Self::between_known_signs(line))
    }

    /// CSS and HTML minifiers put the comment on the last line of code.
    pub(super) fn after_code(line: &'a str) -> Option<Self> {
        let open = if line.ends_with("*/") { "/*" } else { line.ends_with("-->").then_some("<!--")? };
        Self::between_known_signs(&line[line.rfind(open)?..])
    }

    pub(super) fn is_link(line: &str) -> bool {
        matches!(Comment::whole(line), Some(Comment::Map(_) | Comment::Id(_)))
    }

    fn between_known_signs(line: &'a str) -> Option<Self> {
        let body = (line.strip_prefix("//"))
            .or_else(|| line.strip_prefix("/*")?.strip_suffix("*/"))
            .or_else(|| line.strip_prefix("<!--")?.strip_suffix("-->").filter(|body| !body.contains("-->")))
            // In JavaScript, `--x` is code.
            .or_else(|| line.strip_prefix("--").filter(|body| body.starts_with(['#', ' '])))
            .or_else(|| line.starts_with('#').then_some(line))?;
        if body.contains(QUOTES) || body.contains("*/") {
            return None;
        }
        // In Python, some tools put the standard's `#` after the comment sign.
        let directive = body.strip_prefix(['#', '@']).map(|rest| rest.trim_start_matches(['#', ' ', '\t']));
        Some(directive.and_then(|directive| Self::link(directive.trim_end())).unwrap_or(Self::Other))
    }

    /// `OPEN # LINK CLOSE`, as [`CommentSigns`](super::CommentSigns) writes it.
    fn between_any_signs(line: &'a str) -> Option<Self> {
        let (open, rest) = line.split_once(' ')?;
        let rest = rest.strip_prefix("# ")?;
        let (link, close) = rest.split_once(' ').unwrap_or((rest, ""));
        let is_comment = !open.ends_with(')') && !link.contains(QUOTES) && !close.contains(' ');
        Self::link(link).filter(|_| is_comment)
    }

    fn link(directive: &'a str) -> Option<Self> {
        match (directive.strip_prefix(MAP_KEY), directive.strip_prefix(ID_KEY)) {
            _ if directive.contains(char::is_whitespace) => None,
            (Some(url), _) if !url.is_empty() => Some(Self::Map(url)),
            (_, id) => id.map(Self::Id),
        }
    }
}
