//! `//line`, and as much of Go's lexical rules as tells where it can go.

use super::{Line, range, start_of};

/// None if the path cannot be written: Go has no escapes here.
pub(super) fn directive(path: &str, line: u32) -> Option<String> {
    // Go reads from the right, and would take the end of a path such as `a:1` for the line.
    let ends_in_number = path.rsplit_once(':').is_some_and(|(_, end)| end.parse::<u64>().is_ok());
    let column = if ends_in_number { ":1" } else { "" };
    (!path.contains(['\n', '\r', '\0', '\u{feff}'])).then(|| format!("//line {path}:{line}{column}"))
}

pub(super) fn lines(text: &str) -> Vec<Line> {
    let mut start = start_of(text);
    // What closes the raw string or comment that the next line starts in.
    let mut closer = None;
    let mut follows_comment = false;
    let line = |line: &str| {
        let (is_inside, code) = (closer.is_some(), line.trim_ascii());
        // cgo compiles the comment before `import "C"` as C, and a directive there would be part of it.
        let is_cgo = follows_comment && (code.starts_with("import") || code.starts_with("\"C\""));
        let is_comment = code.starts_with("//") || (code.starts_with("/*") && !has_code_after_comment(code));
        let ends_in_comment;
        (closer, ends_in_comment) = scan(line, closer);
        follows_comment = ends_in_comment;
        start += line.len();
        Line {
            range: range(start - line.len(), start),
            takes_directive: !is_inside && !is_comment && !is_cgo,
            ends_numbering: line.starts_with("//line ") || line.contains("/*line "),
        }
    };
    text[start_of(text)..].split_inclusive('\n').map(line).collect()
}

fn has_code_after_comment(line: &str) -> bool {
    line.split_once("*/").is_some_and(|(_, after)| !after.is_empty())
}

/// Gives the closer that is still awaited at the end of the line, and whether the line ends in a comment.
fn scan(mut rest: &str, mut closer: Option<&'static str>) -> (Option<&'static str>, bool) {
    let mut in_comment = false;
    loop {
        if let Some(awaited) = closer.take() {
            in_comment = awaited == "*/";
            let Some((_, after)) = rest.split_once(awaited) else { return (Some(awaited), in_comment) };
            rest = after;
        }
        rest = rest.trim_ascii_start();
        let mut characters = rest.chars();
        match characters.next() {
            None => return (None, in_comment),
            Some('/') if rest.starts_with("//") => return (None, true),
            Some('/') if rest.starts_with("/*") => closer = characters.next().map(|_| "*/"),
            Some('`') => closer = Some("`"),
            Some(quote @ ('"' | '\'')) => {
                while let Some(next) = characters.next().filter(|&next| next != quote) {
                    if next == '\\' {
                        characters.next();
                    }
                }
            }
            Some(_) => {}
        }
        (rest, in_comment) = (characters.as_str(), false);
    }
}
