//! Finds the mapping of a generated position by counting bits.
//!
//! A search misses the cache at each step and then mispredicts. A count branches on nothing that it loads, so
//! the processor works on many lookups at once.

use std::ops::Range;

use crate::mappings::Mapping;
use crate::position::Position;

/// Cuts each generated line into cells of [`WIDTH`] columns.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    /// The first cell of each line up to the last mapping's, and then the closing cell.
    rows: Vec<u32>,
    /// A line has at least one. Its last also stands for all columns after it.
    cells: Vec<Cell>,
    mappings: usize,
}

#[derive(Clone, Copy, Debug)]
struct Cell {
    /// The number of mappings before the cell, with [`CROWDED`] added.
    before: u32,
    /// A bit for each column at which a mapping starts.
    starts: u32,
}

const WIDTH: usize = u32::BITS as usize;

/// The bits do not tell the cell's mappings apart: some share a column, or it stands for a whole sparse line.
const CROWDED: u32 = 1 << 31;

/// Keeps the grid in proportion to the map, however far apart the mappings are.
const MOST_CELLS_PER_MAPPING: usize = 4;
const MOST_LINES_PER_MAPPING: usize = 16;

pub(super) enum Found {
    /// So many mappings start at or before the position, and no two of them right at it.
    After(usize),
    /// The mappings before this range start before the position, and those after it start after it.
    Among(Range<usize>),
}

impl Grid {
    pub(super) fn new(mappings: &[Mapping]) -> Self {
        let mut grid = Self { rows: Vec::new(), cells: Vec::new(), mappings: mappings.len() };
        let lines = mappings.last().map_or(0, |last| last.generated.line as usize);
        if lines > MOST_LINES_PER_MAPPING * mappings.len() {
            return grid;
        }
        let mut before = 0;
        for line in mappings.chunk_by(|a, b| a.generated.line == b.generated.line) {
            while grid.rows.len() < line[0].generated.line as usize {
                grid.push_row(before);
            }
            grid.push_line(line, before);
            before += line.len() as u32;
        }
        grid.push_row(before);
        grid
    }

    /// Starts a line with one cell, which has no bits.
    fn push_row(&mut self, before: u32) {
        self.rows.push(self.cells.len() as u32);
        self.cells.push(Cell { before, starts: 0 });
    }

    fn push_line(&mut self, line: &[Mapping], before: u32) {
        if line[line.len() - 1].generated.column as usize / WIDTH > MOST_CELLS_PER_MAPPING * line.len() {
            return self.push_row(before | CROWDED);
        }
        let first = self.cells.len();
        self.push_row(before);
        for (before, mapping) in (before..).zip(line) {
            let column = mapping.generated.column as usize;
            let (index, bit) = (first + column / WIDTH, 1 << (column % WIDTH));
            self.cells.resize(index + 1, Cell { before, starts: 0 });
            let cell = &mut self.cells[index];
            cell.before |= if cell.starts & bit == 0 { 0 } else { CROWDED };
            cell.starts |= bit;
        }
    }

    #[inline]
    pub(super) fn find(&self, position: Position) -> Found {
        let row = self.rows.get(position.line as usize..).and_then(<[u32]>::first_chunk);
        let Some(&[first, end]) = row else { return Found::Among(0..self.mappings) };
        let column = (position.column as usize).min((end - first) as usize * WIDTH - 1);
        let index = first as usize + column / WIDTH;
        let Cell { before, starts } = self.cells[index];
        if before & CROWDED == 0 {
            Found::After((before + (starts << (WIDTH - 1 - column % WIDTH)).count_ones()) as usize)
        } else {
            Found::Among((before & !CROWDED) as usize..(self.cells[index + 1].before & !CROWDED) as usize)
        }
    }
}
