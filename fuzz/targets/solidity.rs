//! Solidity: the compiler's JSON, or `OBJECT MAP` with a space between them.

#![no_main]

use reweave::TextSize;
use reweave_formats::solidity::{Code, CompilerOutput, Instruction, Program, Span, decode, encode};
use reweave_fuzz::mutate_json;

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max: usize, seed: u32| {
    mutate_json(data, size, max, seed)
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(text) = str::from_utf8(data) else { return };
    if let Ok(output) = CompilerOutput::from_json(text) {
        for (file, name) in output.contracts() {
            for contract in [name.to_owned(), format!("{file}:{name}")] {
                let programs = [Code::Runtime, Code::Creation].map(|code| output.program(&contract, code));
                programs.iter().flatten().for_each(check_program);
            }
        }
    }
    let (object, map) = text.split_once(' ').unwrap_or(("", text));
    check_map(map);
    if let Ok(program) = Program::new(object, map) {
        assert!(program.instructions().iter().map(Instruction::entry).eq(decode(map).unwrap()));
        check_program(&program);
    }
    if let Ok(span) = map.parse::<Span>() {
        assert_eq!(decode(map).unwrap()[0].span(), Some(span));
        assert_eq!(span.to_string().parse().ok(), Some(span));
    }
});

fn check_map(map: &str) {
    let entries = match decode(map) {
        Ok(entries) => entries,
        Err(error) => return assert!(error.offset().is_some_and(|at| map.is_char_boundary(at)), "{error}"),
    };
    assert_eq!(decode(&encode(&entries)).unwrap(), entries);
    assert_eq!(entries.len(), if map.is_empty() { 0 } else { map.split(';').count() });

    let mut fields = ["-1", "-1", "-1", "-", "0"];
    for (entry, written) in entries.iter().zip(map.split(';')) {
        for (field, given) in fields.iter_mut().zip(written.split(':')).filter(|(_, it)| !it.is_empty()) {
            *field = given;
        }
        let [start, length, source, depth] = [0, 1, 2, 4].map(|at| fields[at].parse::<i64>().unwrap());
        let found = entry.span().map(|it| [it.range().start().into(), it.range().len().into(), it.source()]);
        let expected = Some([start, length, source]).filter(|numbers| !numbers.contains(&-1));
        assert_eq!(found.map(|numbers| numbers.map(i64::from)), expected);
        assert_eq!((&*entry.jump().to_string(), entry.modifier_depth().into()), (fields[3], depth));
    }
}

fn check_program(program: &Program) {
    let mut pc = 0;
    for (index, instruction) in program.instructions().iter().enumerate() {
        assert_eq!((instruction.index(), instruction.pc()), (index, pc));
        assert_eq!(program.instruction_at(pc).ok(), Some(instruction));
        let pushed = if let opcode @ 0x60..=0x7f = instruction.opcode() { opcode - 0x5f } else { 0 };
        pc += 1 + usize::from(pushed);
        assert!(pushed == 0 || program.instruction_at(pc - 1).is_err());
    }
    assert_eq!(program.end(), pc);
    assert!(program.instruction_at(pc).is_err());

    for span in program.instructions().iter().filter_map(|it| it.entry().span()).take(8) {
        for offset in [span.range().start(), span.range().end()] {
            assert_eq!(program.instructions_for(span.source(), offset), scan(program, span.source(), offset));
        }
    }
    for source in program.sources() {
        assert_eq!(program.source(source.id()).map(|found| found.id()), Some(source.id()));
    }
}

/// The instructions whose span starts at an offset, or else those with the narrowest span around it.
fn scan(program: &Program, source: u32, offset: TextSize) -> Vec<&Instruction> {
    let ranges = program.instructions().iter().filter_map(|instruction| {
        Some((instruction, instruction.entry().span().filter(|span| span.source() == source)?.range()))
    });
    let mut found: Vec<_> = ranges.clone().filter(|(_, range)| range.start() == offset).collect();
    if found.is_empty() {
        found.extend(ranges.filter(|(_, range)| range.contains(offset)));
        let narrowest = found.iter().map(|(_, range)| range.len()).min();
        found.retain(|(_, range)| Some(range.len()) == narrowest);
    }
    found.into_iter().map(|(instruction, _)| instruction).collect()
}
