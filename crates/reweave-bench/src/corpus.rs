//! The Python standard library as input, and the random numbers that every run shares.

use std::io;
use std::path::PathBuf;

use crate::test_support;

const PYTHON: &str = "3.11";

/// The library's UTF-8 files without its tests, in sorted order.
pub(crate) struct Corpus {
    pub(crate) files: Vec<(PathBuf, String)>,
}

impl Corpus {
    pub(crate) fn load() -> io::Result<Self> {
        let (root, mut files) = (test_support::stdlib(PYTHON), Vec::new());
        for path in test_support::stdlib_files(PYTHON) {
            let relative = path.strip_prefix(&root).unwrap_or(&path).to_owned();
            if !relative
                .iter()
                .any(|folder| ["test", "tests", "idle_test"].iter().any(|test| folder == *test))
            {
                files.extend(String::from_utf8(std::fs::read(path)?).ok().map(|text| (relative, text)));
            }
        }
        Ok(Self { files })
    }

    /// The files joined, and cut at the last line end within `len` bytes.
    pub(crate) fn text(&self, len: usize) -> String {
        let mut text = String::with_capacity(len);
        for (_, file) in self.files.iter().cycle() {
            if text.len() >= len {
                break;
            }
            text.push_str(file);
        }
        text.truncate(text.as_bytes()[..len].iter().rposition(|&byte| byte == b'\n').map_or(0, |at| at + 1));
        text
    }
}

/// A linear congruential generator with a fixed seed.
#[derive(Default)]
pub(crate) struct Random(u64);

impl Random {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).rev().for_each(|last| items.swap(last, self.below(last + 1)));
    }
}
