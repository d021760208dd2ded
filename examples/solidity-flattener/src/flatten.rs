//! Replaces each `import` with the file that it names.

use std::collections::HashSet;
use std::fs;

use reweave::{ProvenanceMap, Source, StepError, TrackedBuffer};

use crate::syntax::{Directive, directives};

/// The text of `entry` with everything that it imports, each file once, and its map.
pub(crate) fn flatten(entry: &Source) -> Result<ProvenanceMap, StepError> {
    Ok(flatten_file(entry, &mut HashSet::from([resolve("", entry.name())]))?.map().clone())
}

fn flatten_file(source: &Source, seen: &mut HashSet<String>) -> Result<TrackedBuffer, StepError> {
    let (name, text, is_entry) = (source.name(), source.require_text()?, seen.len() == 1);
    let mut buffer = TrackedBuffer::new(source.clone());
    for (range, directive) in directives(text) {
        let edits = buffer.edit("flatten");
        match directive {
            Directive::Licence if is_entry => continue,
            // solc refuses a text with two licence lines.
            Directive::Licence => edits.delete(range),
            Directive::Alias => return Err(format!("{name}: `{}` cannot be flattened", &text[range]).into()),
            Directive::Import(path) => match resolve(name, path) {
                // A buffer can be part of a template. It brings its own sources and origins along.
                path if seen.insert(path.clone()) => {
                    let text = fs::read_to_string(&path)
                        .map_err(|error| format!("{name} imports {path}: {error}"))?;
                    edits.replace(range, flatten_file(&Source::new(path, text), seen)?)
                }
                _ => edits.delete(range),
            },
        };
    }
    buffer.commit()?;
    Ok(buffer)
}

/// As in solc, a path that starts with a dot is relative to the importer, and any other to the working
/// directory.
fn resolve(importer: &str, path: &str) -> String {
    if !path.starts_with('.') {
        return path.to_owned();
    }
    let folder = importer.rsplit_once('/').into_iter().flat_map(|(folder, _)| folder.split('/'));
    let mut parts = Vec::new();
    for part in folder.chain(path.split('/')) {
        match part {
            "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => _ = parts.pop(),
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
        let map =
            flatten(&Source::new("contracts/Vault.sol", include_str!("../contracts/Vault.sol"))).unwrap();
        let text = map.output().text().unwrap();
        let origin = |needle| {
            let [(offset, _)] = text.match_indices(needle).collect::<Vec<_>>()[..] else {
                panic!("{needle}")
            };
            let found = map.to_source((offset as u32).into());
            let source = map.source(found.source());
            assert!(source.text().unwrap()[found.offset().into()..].starts_with(needle));
            (offset, source.name().strip_prefix("contracts/").unwrap())
        };
        let found =
            ["SPDX", "error NotOwner", "contract Owned", "library Fees", "contract Vault"].map(origin);
        assert!(found.is_sorted());
        let names = ["Vault.sol", "lib/Errors.sol", "lib/Owned.sol", "lib/Fees.sol", "Vault.sol"];
        assert_eq!(found.map(|(_, name)| name), names);
    }
}
