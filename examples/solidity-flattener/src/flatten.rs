//! Replaces each `import` with the file that it names.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use reweave::{Source, TrackedBuffer};

use crate::Result;
use crate::syntax::{Directive, directives};

/// The text of `entry` with everything that it imports, each file once. Names start from `root`.
pub(crate) fn flatten(root: &Path, entry: &str) -> Result<TrackedBuffer> {
    flatten_file(root, entry, &mut HashSet::from([entry.to_owned()]))
}

fn flatten_file(root: &Path, name: &str, seen: &mut HashSet<String>) -> Result<TrackedBuffer> {
    let is_entry = seen.len() == 1;
    let text = fs::read_to_string(root.join(name)).map_err(|error| format!("cannot read {name}: {error}"))?;
    let mut buffer = TrackedBuffer::new(Source::new(name, &text));
    for (range, directive) in directives(&text) {
        let edits = buffer.edit("flatten");
        match directive {
            Directive::Licence if is_entry => continue,
            // solc refuses a text with two licence lines.
            Directive::Licence => edits.delete(range),
            Directive::Alias => return Err(format!("{name}: `{}` cannot be flattened", &text[range]).into()),
            Directive::Import(path) => match resolve(name, path) {
                // A buffer can be part of a template. It brings its own sources and origins along.
                path if seen.insert(path.clone()) => edits.replace(range, flatten_file(root, &path, seen)?),
                _ => edits.delete(range),
            },
        };
    }
    buffer.commit()?;
    Ok(buffer)
}

/// As in solc, a path that starts with a dot is relative to the importer, and any other to the root.
fn resolve(importer: &str, path: &str) -> String {
    if !path.starts_with('.') {
        return path.to_owned();
    }
    let mut parts: Vec<_> = importer.split('/').collect();
    parts.pop();
    for part in path.split('/') {
        match part {
            "." => {}
            ".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_comes_once_and_before_its_users_with_its_origins() {
        let flat = flatten(&Path::new(env!("CARGO_MANIFEST_DIR")).join("contracts"), "Vault.sol").unwrap();
        let origin = |needle| {
            let [(offset, _)] = flat.text().match_indices(needle).collect::<Vec<_>>()[..] else {
                panic!("{needle}")
            };
            let found = flat.map().to_source((offset as u32).into());
            let source = flat.map().source(found.source());
            assert!(source.text().unwrap()[found.offset().into()..].starts_with(needle));
            (offset, source.name())
        };
        let found =
            ["SPDX", "error NotOwner", "contract Owned", "library Fees", "contract Vault"].map(origin);
        assert!(found.is_sorted());
        let names = ["Vault.sol", "lib/Errors.sol", "lib/Owned.sol", "lib/Fees.sol", "Vault.sol"];
        assert_eq!(found.map(|(_, name)| name), names);
    }
}
