//! Runs the example with solc from npm.

use std::process::Command;

use expect_test::expect;
use test_support::{npm_package, stdout_of};

#[test]
#[ignore = "needs Node and solc"]
fn each_revert_leads_back_to_the_file_that_it_was_written_in() {
    let mut example = Command::new(env!("CARGO_BIN_EXE_example-solidity-flattener"));
    example.args(["reverts", "Vault.sol", "Vault"]).current_dir("contracts");
    expect![[r#"
        Flattened 4 files into 44 lines.
        pc  14: Vault.sol:7:1: contract Vault is Owned {
        pc  55: Vault.sol:7:1: contract Vault is Owned {
        pc 246: lib/Owned.sol:10:41: NotOwner()
        pc 348: lib/Fees.sol:10:35: TooSmall()
    "#]]
    .assert_eq(&stdout_of(example.env("SOLC", npm_package("solc/solc.js"))));
}
