//! Line directives, for compilers and debuggers that read no source map.

mod c;
mod go;
#[cfg(test)]
mod tests;

use std::path::{self, Path};
use std::{fmt, io};

use reweave::{Origin, ProvenanceMap, SourceId, TextRange, TextSize, TrackedBuffer};

/// Adds `#line` to generated C, or `//line` to generated Go, so that compilers and debuggers show the
/// author's files and lines.
///
/// A directive is written only where the numbering would otherwise go wrong, and never inside a string,
/// a comment or a continued line. Lines that stand for nothing are numbered as lines of the generated file.
///
/// ```
/// use reweave::{Source, TrackedBuffer};
/// use reweave_tools::LineDirectives;
///
/// let mut buffer = TrackedBuffer::new(Source::new("app.dc", "int a;\nint b;\n"));
/// buffer.edit("include").prepend("#include <stdio.h>\n");
/// buffer.commit()?;
///
/// let map = LineDirectives::c().add_to(buffer.map(), "app.c")?;
/// assert_eq!(map.output().text(), Some("#include <stdio.h>\n#line 1 \"app.dc\"\nint a;\nint b;\n"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineDirectives {
    syntax: Syntax,
    absolute: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Syntax {
    C,
    Go,
}

/// A line of the generated text, as its compiler counts lines.
struct Line {
    /// With its terminator.
    range: TextRange,
    /// Whether a directive can go before it, and is of any use there.
    takes_directive: bool,
    /// Whether the compiler may have another numbering after this line than our last directive set.
    ends_numbering: bool,
}

/// What the compiler takes a line to be: a 1-based line of a source, or else of the generated file.
#[derive(Clone, Copy, PartialEq)]
struct Numbering {
    source: Option<SourceId>,
    line: u32,
}

impl LineDirectives {
    /// `#line 12 "app.dc"`, for C, C++, Objective-C and CUDA.
    pub fn c() -> Self {
        Self { syntax: Syntax::C, absolute: false }
    }

    /// `//line app.gx:12`, for Go.
    pub fn go() -> Self {
        Self { syntax: Syntax::Go, absolute: false }
    }

    /// The kind that suits a generated file of this name, if its language has line directives.
    pub fn for_path(path: impl AsRef<Path>) -> Option<Self> {
        match &*path.as_ref().extension()?.to_str()?.to_ascii_lowercase() {
            "c" | "h" | "i" | "cc" | "cpp" | "cxx" | "c++" | "hh" | "hpp" | "hxx" | "h++" | "ii" | "inl"
            | "ipp" | "tpp" | "cppm" | "ixx" | "ino" | "m" | "mm" | "cu" | "cuh" | "hip" | "metal" => {
                Some(Self::c())
            }
            "go" => Some(Self::go()),
            _ => None,
        }
    }

    /// Sets whether paths are made absolute, as some debuggers need. By default they are the sources' names.
    #[must_use]
    pub fn absolute(self, absolute: bool) -> Self {
        Self { absolute, ..self }
    }

    /// The same choices, for a generated file that may be in another language.
    pub(crate) fn adapted_to(self, path: &Path) -> Option<Self> {
        Some(Self::for_path(path)?.absolute(self.absolute))
    }

    /// The map of the same text with directives in it. `generated` is the path that this text will have.
    ///
    /// # Errors
    ///
    /// If the map lacks the text of its output or of a source in use, or a directive cannot spell a path.
    pub fn add_to(
        self,
        map: &ProvenanceMap,
        generated: impl AsRef<Path>,
    ) -> Result<ProvenanceMap, DirectiveError> {
        let mut buffer = TrackedBuffer::from_map(map).map_err(DirectiveError::new)?;
        let text = map.output().require_text().map_err(DirectiveError::new)?;
        let newline =
            if text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r')) { "\r\n" } else { "\n" };
        let lines = match self.syntax {
            Syntax::C => c::lines(text),
            Syntax::Go => go::lines(text),
        };
        let mut generated_line = 1;
        let mut presumed = Some(Numbering { source: None, line: generated_line });
        for line in lines {
            if line.takes_directive && !text[line.range].trim_ascii().is_empty() {
                let origin = origin_of(map, text, line.range)?;
                if presumed != origin.or(Some(Numbering { source: None, line: generated_line })) {
                    generated_line += 1;
                    let wanted = origin.unwrap_or(Numbering { source: None, line: generated_line });
                    let path = wanted.source.map_or(generated.as_ref(), |id| map.source(id).name().as_ref());
                    let directive = self.spell(path, wanted.line)? + newline;
                    buffer.edit("line-directives").insert(line.range.start(), directive);
                    presumed = Some(wanted);
                }
            }
            generated_line += 1;
            presumed =
                presumed.filter(|_| !line.ends_numbering).map(|at| Numbering { line: at.line + 1, ..at });
        }
        buffer.commit().map_err(DirectiveError::new)?;
        Ok(buffer.map().clone())
    }

    fn spell(self, path: &Path, line: u32) -> Result<String, DirectiveError> {
        // A name such as `<stdin>` is no path.
        let is_path = !path.to_string_lossy().starts_with('<');
        let absolute = (self.absolute && is_path).then(|| path::absolute(path)).transpose();
        let absolute =
            absolute.map_err(|error: io::Error| DirectiveError::new(format_args!("{path:?}: {error}")))?;
        let path = absolute.as_deref().unwrap_or(path).to_string_lossy();
        match self.syntax {
            Syntax::C => Ok(c::directive(&path, line)),
            Syntax::Go => go::directive(&path, line)
                .ok_or_else(|| DirectiveError::new(format_args!("Go cannot name the file {path:?}"))),
        }
    }
}

/// The author's line that a generated line stands for.
///
/// Text that the author wrote in this very place decides. Derived or inlined text decides only where there
/// is none of that, since a wrapper's closing bracket stands for a construct that began lines earlier.
fn origin_of(map: &ProvenanceMap, text: &str, line: TextRange) -> Result<Option<Numbering>, DirectiveError> {
    let candidates = map.segments_in(line).filter_map(|segment| {
        let shown = segment.output().intersect(line)?;
        let first =
            shown.start() + TextSize::new(text[shown].find(|c: char| !c.is_ascii_whitespace())? as u32);
        let span = segment.origin().span()?;
        Some(match segment.origin() {
            Origin::Copied(_) => (
                segment.sites().len(),
                span.source(),
                span.range().start() + (first - segment.output().start()),
            ),
            _ => (segment.sites().len() + 1, span.source(), span.range().start()),
        })
    });
    let Some((_, source, offset)) = candidates.min_by_key(|&(distance, ..)| distance) else {
        return Ok(None);
    };
    map.source(source).require_text().map_err(DirectiveError::new)?;
    let line = map.source(source).line_index().map_or(0, |lines| lines.line(offset)) + 1;
    Ok(Some(Numbering { source: Some(source), line }))
}

/// Where the first line starts: a byte order mark must stay before any directive.
fn start_of(text: &str) -> usize {
    text.len() - text.trim_start_matches('\u{feff}').len()
}

fn range(start: usize, end: usize) -> TextRange {
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}

/// Why [`LineDirectives`] could not be added.
#[derive(Clone, Debug)]
pub struct DirectiveError(String);

impl DirectiveError {
    fn new(cause: impl fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

impl fmt::Display for DirectiveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot write line directives: {}", self.0)
    }
}

impl std::error::Error for DirectiveError {}
