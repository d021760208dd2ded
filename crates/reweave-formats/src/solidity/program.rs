//! Bytecode together with its source map.

use reweave_map::TextSize;
use sha3::{Digest, Keccak256};

use super::{Entry, Span, bytecode, decode};
use crate::{Error, ErrorKind};

/// The instructions of one piece of bytecode, each with its entry of the source map.
///
/// It ends where the map does. What follows in the bytecode is data: constants, metadata, other contracts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    instructions: Vec<Instruction>,
    byte_count: usize,
    pub(super) sources: Vec<SourceFile>,
}

impl Program {
    /// Pairs an `object`, which may hold library placeholders, with its `sourceMap`.
    ///
    /// # Errors
    ///
    /// If either is malformed, the map has more entries than the code has instructions, or the code is
    /// an EOF container.
    pub fn new(object: &str, source_map: &str) -> Result<Self, Error> {
        let bytes = bytecode::from_hex(object)?;
        let entries = decode(source_map)?;
        let mut instructions = Vec::new();
        let mut pc = 0;
        for (index, &entry) in entries.iter().enumerate() {
            let instruction = bytes.get(pc).map(|&opcode| Instruction { index, pc, opcode, entry });
            let instruction = instruction.filter(|it| it.end() <= bytes.len()).ok_or_else(|| {
                let count = entries.len();
                Error::invalid(
                    "sourceMap",
                    format!("it has {count} entries, but the code has {index} instructions"),
                )
            })?;
            pc = instruction.end();
            instructions.push(instruction);
        }
        Ok(Self { instructions, byte_count: bytes.len(), sources: Vec::new() })
    }

    /// The instructions, in order.
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    /// The first program counter after the last instruction.
    pub fn end(&self) -> usize {
        self.instructions.last().map_or(0, Instruction::end)
    }

    /// The instruction that starts at the program counter `pc`.
    ///
    /// # Errors
    ///
    /// If none does. The error says what is there instead.
    pub fn instruction_at(&self, pc: usize) -> Result<&Instruction, Error> {
        let found = self.instructions.get(self.instructions.partition_point(|it| it.end() <= pc));
        let why = match found {
            Some(instruction) if instruction.pc == pc => return Ok(instruction),
            Some(push) => format!("lies in the data of the PUSH at pc {}", push.pc),
            None if pc < self.byte_count => {
                format!("lies in the data after the code, which ends at {}", self.end())
            }
            None => format!("is past the end of the bytecode, which has {} bytes", self.byte_count),
        };
        Err(Error::invalid("", format!("pc {pc} is no instruction: it {why}")))
    }

    /// The instructions for a byte of a source, in order: those whose span starts there, or if there are
    /// none, those with the narrowest span around it.
    pub fn instructions_for(&self, source: u32, offset: TextSize) -> Vec<&Instruction> {
        self.instructions_through(source, offset, Some)
    }

    /// Like [`Self::instructions_for`], in the terms of whatever `translate` turns each span into, such as
    /// the files that the compiler's sources were generated from. See [`Span::origin`].
    pub fn instructions_through(
        &self,
        source: u32,
        offset: TextSize,
        mut translate: impl FnMut(Span) -> Option<Span>,
    ) -> Vec<&Instruction> {
        let mut distance = |instruction: &Instruction| {
            let range = translate(instruction.entry.span()?).filter(|span| span.source() == source)?.range();
            if range.start() == offset {
                Some(TextSize::new(0))
            } else {
                range.contains(offset).then(|| range.len())
            }
        };
        let candidates: Vec<_> =
            self.instructions.iter().filter_map(|it| Some((distance(it)?, it))).collect();
        let least = candidates.iter().map(|&(distance, _)| distance).min();
        candidates.into_iter().filter(|&(distance, _)| Some(distance) == least).map(|(_, it)| it).collect()
    }

    /// The files that spans may name, in order of their ids; none unless the program came from a
    /// [`CompilerOutput`](super::CompilerOutput). Generated ones differ from one program to the next.
    pub fn sources(&self) -> &[SourceFile] {
        &self.sources
    }

    /// The file with the given id.
    pub fn source(&self, id: u32) -> Option<&SourceFile> {
        self.sources.binary_search_by_key(&id, SourceFile::id).ok().map(|index| &self.sources[index])
    }
}

/// One instruction of a [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    index: usize,
    pc: usize,
    opcode: u8,
    entry: Entry,
}

impl Instruction {
    /// Its number, from 0, which is also that of its entry in the map.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its program counter: the offset of its opcode in the bytecode.
    pub fn pc(&self) -> usize {
        self.pc
    }

    /// Its first byte.
    pub fn opcode(&self) -> u8 {
        self.opcode
    }

    /// What the source map says about it.
    pub fn entry(&self) -> Entry {
        self.entry
    }

    fn end(&self) -> usize {
        self.pc + bytecode::instruction_length(self.opcode)
    }
}

/// A file that the compiler was given, or Yul that it wrote for itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceFile {
    pub(super) id: u32,
    pub(super) name: String,
    pub(super) path: String,
    pub(super) text: Option<String>,
    /// The hash of its text, as `0x` and hex digits.
    pub(super) keccak256: Option<String>,
    pub(super) is_generated: bool,
}

impl SourceFile {
    /// The number by which spans name it.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// Its name in the compiler's input, or one like `#utility.yul`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its text, if it is generated or the compiler's input came with the output.
    pub fn text(&self) -> Option<&str> {
        self.text.as_deref()
    }

    /// Its path from the [root](super::CompilerOutput::root): the name without the `project/` of Hardhat 3.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The text that the compiler read, given the file as it is `saved`. Foundry takes carriage returns out.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Stale`] if the text has changed. Only Foundry's artifacts have the hash that shows this.
    pub fn compiled_text(&self, saved: &str) -> Result<String, Error> {
        let Some(expected) = &self.keccak256 else { return Ok(saved.to_owned()) };
        let is_it = |text: &String| {
            let digits: String = Keccak256::digest(text).iter().map(|byte| format!("{byte:02x}")).collect();
            expected.strip_prefix("0x") == Some(&digits)
        };
        [saved.to_owned(), saved.replace('\r', "")].into_iter().find(is_it).ok_or_else(|| {
            let message = format!("`{}` is not the text that was compiled; build it again", self.path);
            Error::new(ErrorKind::Stale, "", message)
        })
    }

    /// Whether the compiler wrote it.
    pub fn is_generated(&self) -> bool {
        self.is_generated
    }
}
