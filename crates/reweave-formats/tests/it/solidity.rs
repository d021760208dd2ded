//! Solidity's source maps.

use std::fs;

use expect_test::expect;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use reweave_formats::ErrorKind;
use reweave_formats::solidity::{Code, CompilerOutput, Entry, Jump, Program, Span, decode, encode};
use reweave_map::TextRange;
use serde_json::{Value, json};
use test_support::shared;

type Extent = (usize, usize);

/// Each sample contract, with the entry count and end of its creation code and of its runtime code.
const SAMPLES: [(&str, &str, [Extent; 2]); 4] = [
    ("modifiers", "Turnstile", [(41, 90), (350, 568)]),
    ("library", "Ledger", [(76, 100), (248, 421)]),
    ("library", "Tally", [(36, 49), (96, 139)]),
    ("unicode", "Greeter", [(41, 52), (315, 488)]),
];

fn read(folder: &str, file: &str) -> String {
    fs::read_to_string(shared(&format!("conformance/solidity/{folder}/{file}"))).unwrap()
}

fn sample(folder: &str, contract: &str, code: Code) -> Program {
    CompilerOutput::from_json(&read(folder, "output.json")).unwrap().program(contract, code).unwrap()
}

#[test]
#[ignore = "needs conformance/solidity"]
fn solc_s_maps_come_back_byte_for_byte_and_agree_with_its_disassembly() {
    for (folder, contract, sizes) in SAMPLES {
        let output: Value = serde_json::from_str(&read(folder, "output.json")).unwrap();
        let mut files = output["contracts"].as_object().unwrap().values();
        let evm = &files.find_map(|file| file.get(contract)).unwrap()["evm"];
        let codes = [(Code::Creation, &evm["bytecode"]), (Code::Runtime, &evm["deployedBytecode"])];
        for ((code, bytecode), size) in codes.into_iter().zip(sizes) {
            let text = bytecode["sourceMap"].as_str().unwrap();
            assert_eq!(encode(&decode(text).unwrap()), text);

            let program = sample(folder, contract, code);
            assert_eq!((program.instructions().len(), program.end()), size, "{contract}");
            let mnemonics =
                bytecode["opcodes"].as_str().unwrap().split(' ').filter(|it| !it.starts_with("0x"));
            let mut pc = 0;
            for (instruction, mnemonic) in program.instructions().iter().zip(mnemonics) {
                assert_eq!(program.instruction_at(pc), Ok(instruction));
                assert!(instruction.entry().jump() == Jump::Regular || mnemonic == "JUMP");
                assert!(
                    instruction.entry().span().is_none_or(|span| program.source(span.source()).is_some())
                );
                pc += 1 + mnemonic.strip_prefix("PUSH").map_or(0, |width| width.parse().unwrap());
            }
        }
    }
}

#[test]
#[ignore = "needs conformance/solidity"]
fn every_declaration_s_src_comes_back() {
    for (folder, ..) in SAMPLES {
        let output: Value = serde_json::from_str(&read(folder, "output.json")).unwrap();
        for (file, source) in output["sources"].as_object().unwrap() {
            for node in source["astNodes"].as_array().unwrap() {
                let span: Span = node["src"].as_str().unwrap().parse().unwrap();
                assert_eq!(
                    (json!(span.to_string()), json!(span.source())),
                    (node["src"].clone(), source["id"].clone())
                );
                assert!(read(folder, file)[span.range()].contains(node["name"].as_str().unwrap()));
            }
        }
    }
}

#[test]
#[ignore = "needs conformance/solidity"]
fn a_statement_in_a_modifier_has_its_depth() {
    let (program, text) =
        (sample("modifiers", "Turnstile", Code::Runtime), read("modifiers", "Turnstile.sol"));
    let depth = |needle| {
        let found = program.instructions_for(0, (text.find(needle).unwrap() as u32).into());
        found.iter().map(|it| it.entry().modifier_depth()).max().unwrap()
    };
    assert_eq!([depth("require"), depth("turns += 1"), depth("turns = capped")], [0, 1, 2]);
}

#[test]
#[ignore = "needs conformance/solidity"]
fn generated_sources_belong_to_one_piece_of_bytecode() {
    let yul = |code| sample("library", "Ledger", code).source(2).unwrap().clone();
    let (creation, runtime) = (yul(Code::Creation), yul(Code::Runtime));
    assert_eq!((creation.name(), creation.is_generated()), ("#utility.yul", true));
    assert_ne!(creation.text().unwrap(), runtime.text().unwrap());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn entries_round_trip(choices in prop::collection::vec((0..3u32, 0..3u32, 0..3u32, 0..3usize, 0..2u32), 0..20)) {
        let entry = |&(start, length, source, jump, depth): &(u32, u32, u32, usize, u32)| {
            let span = (source < 2).then(|| Span::new(source, TextRange::at(start.into(), length.into())));
            Entry::new(span).with_jump([Jump::Regular, Jump::Into, Jump::Out][jump]).with_modifier_depth(depth)
        };
        let entries: Vec<_> = choices.iter().map(entry).collect();
        prop_assert_eq!(decode(&encode(&entries)).unwrap(), entries);
    }
}

#[test]
fn old_and_sparse_maps_come_back_as_they_were() {
    for text in
        ["", "1:2:0:-;;3::1:i;", "1:2:0;4", ":::-:0;5:1:0", "-1:-1:-1:-:0;;0:9:0", "4:2:-1:o:3;;;", ":"]
    {
        assert_eq!(encode(&decode(text).unwrap()), text);
    }
    let spans: Vec<_> =
        decode(":::-:0;5:1:0;::-1;::0").unwrap().iter().map(|it| it.span().is_some()).collect();
    assert_eq!(spans, [false, true, false, true]);
}

#[test]
fn pushes_and_placeholders_take_their_width() {
    let placeholders = format!("73__${}$__73__{:_<38}", "ab".repeat(17), "Tally.sol:Tally");
    let program =
        Program::new(&format!("0x5f6001{placeholders}7f{}00fe61", "5b".repeat(32)), ";;;;;").unwrap();
    let pcs: Vec<_> = program.instructions().iter().map(|it| it.pc()).collect();
    assert_eq!(pcs, [0, 1, 3, 24, 45, 78]);
    let messages = [2, 79, 81].map(|pc| format!("{}\n", program.instruction_at(pc).unwrap_err()));
    expect![[r#"
        pc 2 is no instruction: it lies in the data of the PUSH at pc 1
        pc 79 is no instruction: it lies in the data after the code, which ends at 79
        pc 81 is no instruction: it is past the end of the bytecode, which has 81 bytes
    "#]]
    .assert_eq(&messages.concat());
}

#[test]
fn each_fault_is_named_with_its_place() {
    let cases = [
        ("00", "1:x"),
        ("00", "1:2:0;-2"),
        ("00", "1:2:0:j"),
        ("00", "1:2:0:-:-1"),
        ("00", "1:2:0:-:0:"),
        ("00", "99999999999"),
        ("00", ";"),
        ("6100", "1"),
        ("0g", ""),
        ("é0", ""),
        ("600", ""),
        ("73__$ab", ""),
        ("ef0001", ""),
    ];
    let messages = cases.map(|(object, map)| format!("{}\n", Program::new(object, map).unwrap_err()));
    expect![[r#"
        `sourceMap`, at byte 2: in entry 0, "x" is not a length
        `sourceMap`, at byte 6: in entry 1, "-2" is not an offset
        `sourceMap`, at byte 6: in entry 0, "j" is not a jump: `i`, `o` or `-`
        `sourceMap`, at byte 8: in entry 0, "-1" is not a modifier depth
        `sourceMap`, at byte 10: in entry 0, there are more than five fields
        `sourceMap`, at byte 0: in entry 0, "99999999999" is not an offset
        `sourceMap`: it has 2 entries, but the code has 1 instructions
        `sourceMap`: it has 1 entries, but the code has 0 instructions
        `object`, at byte 0: expected two hex digits
        `object`, at byte 0: expected two hex digits
        `object`, at byte 2: the last byte has only one hex digit
        `object`, at byte 2: a library placeholder is cut off
        `object`: this is an EOF container; only legacy bytecode can be mapped
    "#]]
    .assert_eq(&messages.concat());
}

#[test]
fn a_contract_is_found_by_its_name_or_with_its_file() {
    let contract = |object| json!({"evm": {"deployedBytecode": {"object": object, "sourceMap": "0:1:0"}}});
    let contracts =
        json!({"a.sol": {"A": contract("00"), "I": contract("")}, "c:/b.sol": {"A": contract("5f")}});
    let output = CompilerOutput::from_json(&json!({"contracts": contracts}).to_string()).unwrap();
    assert_eq!(output.program("c:/b.sol:A", Code::Runtime).unwrap().instructions()[0].opcode(), 0x5f);
    assert_eq!(output.program("A", Code::Runtime).unwrap_err().kind(), ErrorKind::Ambiguous);
    let cases =
        [("A", Code::Runtime), ("B", Code::Runtime), ("I", Code::Runtime), ("a.sol:A", Code::Creation)];
    let messages = cases.map(|(name, code)| format!("{}\n", output.program(name, code).unwrap_err()));
    expect![[r#"
        "A" is ambiguous; name one of a.sol:A, c:/b.sol:A
        no contract "B"; there are a.sol:A, a.sol:I, c:/b.sol:A
        I has no code: it is abstract, or an interface
        `contracts["a.sol"].A.evm.bytecode.object`: it is missing; add `evm.bytecode.object` to the compiler's `outputSelection`
    "#]].assert_eq(&messages.concat());
}

#[test]
fn a_build_info_file_gives_the_texts_and_a_deep_ast_is_passed_over() {
    let ast = format!("{}{}", "[".repeat(100_000), "]".repeat(100_000));
    let json = format!(
        r#"{{"input": {{"sources": {{"a.sol": {{"content": "contract A {{}}"}}}}}},
            "output": {{"sources": {{"a.sol": {{"id": 0, "ast": {ast}}}}},
            "contracts": {{"a.sol": {{"A": {{"evm": {{"bytecode": {{"object": "00", "sourceMap": ""}}}}}}}}}}}}}}"#
    );
    let program = CompilerOutput::from_json(&json).unwrap().program("A", Code::Creation).unwrap();
    assert_eq!(program.source(0).unwrap().text(), Some("contract A {}"));
}

#[test]
fn a_failed_compilation_gives_the_compiler_s_reason() {
    let json = ">>> A note\n{\"errors\": [{\"severity\": \"error\", \"message\": \"Expected ';'\"}]}";
    assert!(CompilerOutput::from_json(json).unwrap_err().to_string().ends_with("failed: Expected ';'"));
}
