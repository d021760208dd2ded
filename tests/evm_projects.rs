//! `evm` on the files of Foundry and Hardhat 3, in the shapes that forge 1.7 and Hardhat 3.18 write.

use std::fs;

use serde_json::{Value, json};

use crate::harness::{Outcome, Sandbox};

const VAULT: &str = "// é\ncontract Vault {}";
/// The hash of `VAULT`, as the npm package js-sha3 gives it.
const VAULT_KECCAK: &str = "0xff80cb2b752e55e3253834cc36227399a13576e399e9df18f0f485f1c5795895";

fn evm(sandbox: &Sandbox, args: &str) -> Outcome {
    sandbox.run(&["evm"].into_iter().chain(args.split(' ')).collect::<Vec<_>>())
}

/// Three instructions: from `Vault`, from `Owned` in source 0, and from the compiler's own Yul.
fn code() -> Value {
    json!({"object": "0x5f5f5f", "sourceMap": "15:5:2:-:0;9:5:0;1:1:3"})
}

/// A project that was built twice. The older run numbered the sources otherwise.
fn foundry() -> Sandbox {
    let metadata = json!({
        "settings": {"compilationTarget": {"src/Vault.sol": "Vault"}},
        "sources": {"src/Vault.sol": {"keccak256": VAULT_KECCAK}, "lib/Owned.sol": {}},
    });
    let info = |paths: [&str; 3]| {
        json!({"source_id_to_path": {"0": paths[0], "1": paths[1], "2": paths[2]}}).to_string()
    };
    let entry = json!({"0.8.39": {"default": {"path": "Vault.sol/Vault.json", "build_id": "new"}}});
    let cache =
        json!({"paths": {"artifacts": "out"}, "files": {"src/Vault.sol": {"artifacts": {"Vault": entry}}}});
    let sandbox = Sandbox::new();
    sandbox
        .write("src/Vault.sol", VAULT)
        .write("lib/Owned.sol", "contract Owned {}")
        .write(
            "out/Vault.sol/Vault.json",
            json!({"deployedBytecode": code(), "metadata": metadata, "id": 2}).to_string(),
        )
        .write("out/build-info/new.json", info(["lib/Owned.sol", "lib/Z.sol", "src/Vault.sol"]))
        .write("out/build-info/old.json", info(["lib/A.sol", "lib/Owned.sol", "src/Vault.sol"]))
        .write("cache/solidity-files-cache.json", cache.to_string());
    sandbox
}

#[test]
fn foundry_s_artifact_is_read_with_the_run_that_made_it() {
    let sandbox = foundry();
    let expected =
        "pc 0, instruction 0: src/Vault.sol:2:10 `Vault`\npc 1, instruction 1: lib/Owned.sol:1:10 `Owned`\n";
    for start in [
        "out/Vault.sol/Vault.json",
        "out/build-info/new.json --contract Vault",
        "out/build-info/old.json --contract Vault",
    ] {
        let outcome = evm(&sandbox, &format!("{start} --pc 0 --pc 1"));
        assert_eq!((outcome.stderr.clone(), outcome.success()), (String::new(), expected.to_owned()));
    }
    let back = evm(&sandbox, "out/Vault.sol/Vault.json --at Owned.sol:1:10");
    assert!(back.stderr.is_empty() && back.stdout.starts_with("pc 1,"), "{back:?}");
    assert!(evm(&sandbox, "out/Vault.sol/Vault.json --pc 2").stderr.contains("generatedSources"));

    fs::remove_dir_all(sandbox.path("cache")).unwrap();
    evm(&sandbox, "out/Vault.sol/Vault.json --pc 1").failure(1, &["more than one file in `out/build-info`"]);
    fs::remove_file(sandbox.path("out/build-info/old.json")).unwrap();
    assert_eq!(evm(&sandbox, "out/Vault.sol/Vault.json --pc 0 --pc 1").success(), expected);
    fs::remove_dir_all(sandbox.path("out/build-info")).unwrap();
    evm(&sandbox, "out/Vault.sol/Vault.json --pc 1").failure(1, &["`build-info`"]);
}

#[test]
fn foundry_s_sources_are_held_against_their_hashes() {
    let sandbox = foundry();
    sandbox.write("src/Vault.sol", VAULT.replace('\n', "\r\n"));
    assert!(evm(&sandbox, "out/Vault.sol/Vault.json --pc 0").success().ends_with(":2:10 `Vault`\n"));
    sandbox.write("src/Vault.sol", format!("\n{VAULT}"));
    evm(&sandbox, "out/Vault.sol/Vault.json --pc 0")
        .failure(1, &["`src/Vault.sol` is not the text that was compiled"]);
}

#[test]
fn any_of_hardhat_s_three_files_leads_to_the_others() {
    let (vault, owned) = ("project/contracts/Vault.sol", "npm/lib@1.0.0/Owned.sol");
    let input =
        json!({"input": {"sources": {vault: {"content": VAULT}, owned: {"content": "contract Owned {}"}}}});
    let output = json!({"_format": "hh3-sol-build-info-output-1", "output": {
        "sources": {owned: {"id": 0}, vault: {"id": 2}},
        "contracts": {vault: {"Vault": {"evm": {"deployedBytecode": code()}}}, owned: {"Owned": {}}},
    }});
    let artifact = json!({"contractName": "Vault", "inputSourceName": vault, "bytecode": "0x", "buildInfoId": "solc-0_8-1f"});
    let sandbox = Sandbox::new();
    sandbox
        .write("artifacts/build-info/solc-0_8-1f.json", input.to_string())
        .write("artifacts/build-info/solc-0_8-1f.output.json", output.to_string())
        .write("artifacts/contracts/Vault.sol/Vault.json", artifact.to_string());
    let starts = [
        "build-info/solc-0_8-1f.json --contract contracts/Vault.sol:Vault",
        "build-info/solc-0_8-1f.output.json --contract project/contracts/Vault.sol:Vault",
        "contracts/Vault.sol/Vault.json",
    ];
    let expected = format!(
        "pc 0, instruction 0: contracts/Vault.sol:2:10 `Vault`\npc 1, instruction 1: {owned}:1:10 `Owned`\n"
    );
    for start in starts {
        assert_eq!(evm(&sandbox, &format!("artifacts/{start} --pc 0 --pc 1")).success(), expected);
    }
    evm(&sandbox, "artifacts/build-info/solc-0_8-1f.json --pc 0").failure(2, &["--contract"]);

    // The map of a generated source lies beside it in the project.
    let map = json!({"version": 3, "sources": ["v.dsl"], "sourcesContent": ["vault"], "mappings": ";SAAA"});
    sandbox.write("contracts/Vault.sol.map", map.to_string());
    let followed = evm(&sandbox, "artifacts/contracts/Vault.sol/Vault.json --pc 0").success();
    assert_eq!(followed, "pc 0, instruction 0: contracts/v.dsl:1:1 `vault`\n");
}

#[test]
fn an_entry_past_the_end_of_its_file_does_not_stop_the_other_answers() {
    let code = json!({"object": "5f5f", "sourceMap": "9:1:0:-:0;900:5"});
    let output = json!({"sources": {"a.sol": {"id": 0}}, "contracts": {"a.sol": {"A": {"evm": {"deployedBytecode": code}}}}});
    let sandbox = Sandbox::new();
    sandbox.write("a.sol", "contract A { }\n").write("out.json", output.to_string());
    let outcome = evm(&sandbox, "out.json --pc 0 --pc 1");
    assert!(outcome.stderr.starts_with("warning: `a.sol` has no bytes 900..905 for pc 1"), "{outcome:?}");
    assert_eq!(
        outcome.success(),
        "pc 0, instruction 0: a.sol:1:10 `A`\npc 1, instruction 1: a.sol offset 900\n"
    );
}
