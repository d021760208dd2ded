//! Replaces each `import` with the file that it names.

use std::path::Path;

use reweave::{Context, Includer, Phase, Pipeline};
use reweave_formats::relative_url;

use crate::syntax::{Directive, Directives, Solidity};

pub(crate) fn pipeline() -> Pipeline {
    Pipeline::new()
        .includes("flatten", Solidity, imports)
        .phase(Phase::new("tidy", Solidity).pass_fn("one-licence", one_licence))
}

fn imports(directives: &Directives, cx: &mut Includer<Solidity>) {
    // As in solc, a path that does not start with a dot is from the working directory.
    let folder = Path::new(cx.file_name()).parent().unwrap_or(Path::new(""));
    for (range, directive) in directives {
        match directive {
            Directive::Import(path) if path.starts_with('.') => cx.include_once(range, path),
            Directive::Import(path) => cx.include_once(range, relative_url(path.as_ref(), folder)),
            Directive::Alias => cx.error(range, "an import with `as` cannot be flattened"),
            Directive::Licence => {}
        }
    }
}

/// solc refuses a text with two licence lines, so those of imported files go.
fn one_licence(directives: &Directives, cx: &mut Context<Solidity>) {
    for (range, directive) in directives {
        if matches!(directive, Directive::Licence) && !cx.sites(range).is_empty() {
            cx.delete(range);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_file_comes_once_and_before_its_users_with_its_origins() {
        let vault = include_str!("../contracts/Vault.sol").replace("./lib/Fees", "contracts/lib/Fees");
        let pipeline = pipeline();
        let run = pipeline.with(&()).loader(|path| std::fs::read_to_string(path));
        let flat = run.run(reweave::Source::new("contracts/Vault.sol", vault)).unwrap();
        let (map, text) = (flat.map(), flat.text());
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
