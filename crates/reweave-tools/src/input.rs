//! Reading files, with errors that name the file, the cause and the place. `-` is standard input.

use std::cell::LazyCell;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use regex_lite::Regex;
use reweave_map::{ColumnUnit, LineEnds, LineIndex, TextSize};

/// The most that is read from one file or stream.
pub const MAX_BYTES: u64 = 500_000_000;

/// Reads UTF-8 text exactly as it is: a byte order mark and every line end stay.
pub fn read_text(path: &Path) -> Result<String> {
    decode(read_bytes(path)?, &name(path))
}

/// The loader of every command.
pub fn load(path: &Path) -> io::Result<String> {
    decode(read_named(path)?, &path.to_string_lossy()).map_err(io::Error::other)
}

/// Reads a file that a source or a map names, which could be anything: a device, a pipe, a folder. The kind of
/// the error tells a missing file from a bad one.
pub(crate) fn read_named(path: &Path) -> io::Result<Vec<u8>> {
    // Joined, so that a file named `-` is not taken for standard input.
    let path = Path::new(".").join(path);
    match fs::metadata(&path)? {
        found if found.is_file() => read_bounded(&path).map_err(io::Error::other),
        found => {
            let kind = if found.is_dir() { io::ErrorKind::IsADirectory } else { io::ErrorKind::Other };
            Err(io::Error::new(kind, "it is not a regular file"))
        }
    }
}

/// Reads at most [`MAX_BYTES`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    read_bounded(path).with_context(|| format!("cannot read {}", name(path)))
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages and maps call an input.
pub(crate) fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

fn read_bounded(path: &Path) -> Result<Vec<u8>> {
    let too_large = || anyhow!("it is larger than the limit of {} MB", MAX_BYTES / 1_000_000);
    let mut bytes = Vec::new();
    let reader: Box<dyn Read> = if is_stdin(path) {
        Box::new(io::stdin().lock())
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > MAX_BYTES {
            return Err(too_large());
        }
        bytes.try_reserve_exact(size as usize)?;
        Box::new(file)
    };
    reader.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
}

fn decode(bytes: Vec<u8>, name: &str) -> Result<String> {
    check_narrow(&bytes, name)?;
    String::from_utf8(bytes).map_err(|error| {
        let (bytes, offset) = (error.as_bytes(), error.utf8_error().valid_up_to());
        let lines = LineIndex::new(&String::from_utf8_lossy(&bytes[..offset]), LineEnds::for_path(name));
        let place = lines.line_col(TextSize::new(offset as u32), ColumnUnit::Utf16).one_based();
        let cause = match (declared_encoding(bytes), error.utf8_error().error_len()) {
            (Some(encoding), _) => {
                format!("the file declares the encoding {encoding}; save it as UTF-8, without that line")
            }
            (None, None) if bytes.len() - offset > 1 => "the file ends inside a character".to_owned(),
            (None, _) => "if the file is in Latin-1, Windows-1252 or the like, save it as UTF-8".to_owned(),
        };
        anyhow!("{name}:{place}: invalid UTF-8 (byte 0x{:02X} at offset {offset}): {cause}", bytes[offset])
    })
}

/// Refuses UTF-16 and UTF-32.
pub fn check_narrow(bytes: &[u8], name: &str) -> Result<()> {
    wide_encoding(bytes).map_or(Ok(()), |encoding| bail!("{name} is {encoding} text; save it as UTF-8"))
}

/// Recognises UTF-16 and UTF-32 by their mark, or by where the zero bytes of their first ASCII
/// characters fall. Without a mark they can pass for UTF-8, so this comes before decoding.
fn wide_encoding(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, 1..=255, 0, 0, 0, ..] => Some("UTF-32 (little-endian)"),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=255, 0, 0, 0, 1..=255, ..] => Some("UTF-32 (big-endian)"),
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, 1..=255, 0, ..] => Some("UTF-16 (little-endian)"),
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, 0, 1..=255, ..] => Some("UTF-16 (big-endian)"),
        _ => None,
    }
}

/// The encoding other than UTF-8 that a `coding:` comment names, on the first two lines as Python reads them.
pub fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let lines = bytes.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    let lines =
        lines.flat_map(|line| line.split(|&byte| byte == b'\r')).take(2).map(<[u8]>::trim_ascii_start);
    let mut comments = lines.take_while(|line| line.is_empty() || line.starts_with(b"#"));
    let pattern = LazyCell::new(|| Regex::new(r"coding[:=][ \t]*([-\w.]+)").expect("the pattern is valid"));
    let name =
        comments.find_map(|line| Some(pattern.captures(&String::from_utf8_lossy(line))?[1].to_owned()))?;
    let plain = name.to_ascii_lowercase().replace(['-', '_'], "");
    (!plain.starts_with("utf8") && !["utf", "u8", "cp65001"].contains(&&*plain)).then_some(name)
}
