//! How each language spells a comment.

use std::path::Path;

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

/// The comment syntax of a family of languages, for writing [`Links`](crate::Links). For any other language,
/// see [`CommentSigns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CommentStyle {
    /// `//# sourceMappingURL=…`
    JavaScript,
    /// `/*# sourceMappingURL=… */`
    Css,
    /// `# sourceMappingURL=…`, which also suits shell scripts, TOML and YAML.
    Python,
    /// `--# sourceMappingURL=…`, which also suits Lua, Ada and VHDL.
    Sql,
    /// `<!--# sourceMappingURL=… -->`, which also suits XML and Markdown.
    Html,
    /// `-- # sourceMappingURL=…`, because `--#` is an operator in Haskell.
    Haskell,
    /// `;; # sourceMappingURL=…`, which also suits WebAssembly text and LLVM IR.
    Lisp,
    /// `% # sourceMappingURL=…`, which also suits TeX.
    Erlang,
    /// `(* # sourceMappingURL=… *)`, which also suits Pascal.
    OCaml,
}

impl CommentStyle {
    /// Chooses the style by the file's name. Unknown kinds of file get the JavaScript style.
    pub fn for_path(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let kind = path.extension().or(path.file_name()).unwrap_or_default();
        match kind.to_string_lossy().to_ascii_lowercase().as_str() {
            "css" | "scss" | "less" => Self::Css,
            "py" | "pyi" | "pyw" | "pyx" | "by" | "bzl" | "sh" | "bash" | "zsh" | "fish" | "ps1" | "rb"
            | "pl" | "pm" | "r" | "jl" | "ex" | "exs" | "nim" | "nix" | "coffee" | "graphql" | "toml"
            | "yaml" | "yml" | "cmake" | "mk" | "makefile" | "dockerfile" => Self::Python,
            "sql" | "psql" | "pgsql" | "lua" | "luau" | "ada" | "adb" | "ads" | "vhd" | "vhdl" => Self::Sql,
            "html" | "htm" | "xhtml" | "xml" | "svg" | "xsl" | "xslt" | "vue" | "svelte" | "md"
            | "markdown" => Self::Html,
            "hs" | "purs" | "elm" | "agda" | "idr" | "lean" => Self::Haskell,
            "lisp" | "el" | "scm" | "rkt" | "clj" | "cljs" | "cljc" | "fnl" | "wat" | "ll" => Self::Lisp,
            "erl" | "hrl" | "tex" | "sty" => Self::Erlang,
            "ml" | "mli" | "sml" | "pas" => Self::OCaml,
            _ => Self::JavaScript,
        }
    }
}

/// The signs that open and close a comment, for a language that has no [`CommentStyle`].
///
/// [`Links::find`](crate::Links::find) reads such comments back without being told the signs.
///
/// ```
/// use reweave_formats::{CommentSigns, Links};
///
/// let mut text = "{{ name }}\n".to_owned();
/// Links::new().with_map_url("page.map").append_with(&mut text, CommentSigns::block("{#", "#}"));
/// assert_eq!(text, "{{ name }}\n{# # sourceMappingURL=page.map #}\n");
/// assert_eq!(Links::find(&text).map_url(), Some("page.map"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CommentSigns {
    open: &'static str,
    /// What stands between the opening sign and the link.
    marker: &'static str,
    /// Empty for a comment that ends with its line.
    close: &'static str,
}

impl CommentSigns {
    /// A comment that runs from `open` to the end of its line.
    ///
    /// # Panics
    ///
    /// The same as for [`Self::block`].
    pub fn line(open: &'static str) -> Self {
        Self::block(open, "")
    }

    /// A comment between `open` and `close`.
    ///
    /// # Panics
    ///
    /// If a sign has white space inside it, since such a comment could not be told from code.
    pub fn block(open: &'static str, close: &'static str) -> Self {
        let (open, close) = (open.trim(), close.trim());
        for sign in [open, close] {
            assert!(!sign.contains(char::is_whitespace), "the comment sign `{sign}` has white space in it");
        }
        let family = [CommentStyle::JavaScript, CommentStyle::Css, CommentStyle::Python, CommentStyle::Html];
        let standard = family.map(Self::from).into_iter().find(|it| (it.open, it.close) == (open, close));
        standard.unwrap_or(Self { open, marker: " # ", close })
    }

    /// The comment that says `key` and `value`. Whatever would end it early is percent-encoded.
    pub(super) fn comment(self, key: &str, value: &str) -> String {
        let Self { open, marker, close } = self;
        if close.is_empty() {
            return format!("{open}{marker}{key}{value}");
        }
        // Some block comments nest, and XML allows no `--` in one.
        let value = [close, open, "--"]
            .into_iter()
            .filter(|sign| !sign.is_empty())
            .fold(value.to_owned(), |value, sign| {
                value.replace(sign, &utf8_percent_encode(sign, NON_ALPHANUMERIC).to_string())
            });
        format!("{open}{marker}{key}{value} {close}")
    }
}

impl From<CommentStyle> for CommentSigns {
    fn from(style: CommentStyle) -> Self {
        let (open, marker, close) = match style {
            CommentStyle::JavaScript => ("//", "# ", ""),
            CommentStyle::Css => ("/*", "# ", "*/"),
            CommentStyle::Python => ("#", " ", ""),
            CommentStyle::Sql => ("--", "# ", ""),
            CommentStyle::Html => ("<!--", "# ", "-->"),
            CommentStyle::Haskell => ("--", " # ", ""),
            CommentStyle::Lisp => (";;", " # ", ""),
            CommentStyle::Erlang => ("%", " # ", ""),
            CommentStyle::OCaml => ("(*", " # ", "*)"),
        };
        Self { open, marker, close }
    }
}
