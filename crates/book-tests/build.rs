//! Makes each page the documentation of an empty module, so that a new page needs no registering.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let (mut pending, mut modules) = (vec![root.join("README.md"), root.join("book/src")], String::new());
    pending.iter().for_each(|path| println!("cargo::rerun-if-changed={}", path.display()));
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending
                .extend(fs::read_dir(&path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?);
        } else if path.extension().is_some_and(|extension| extension == "md") {
            let name = path.strip_prefix(&root).unwrap_or(&path).to_string_lossy().to_lowercase();
            let name = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
            modules += &format!("#[doc = include_str!({path:?})]\nmod {name} {{}}\n");
        }
    }
    fs::write(PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default()).join("pages.rs"), modules)
}
