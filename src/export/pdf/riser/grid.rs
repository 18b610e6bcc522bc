//! Gives each item a cell. An item's node is at the right edge of its cell, on the line of its row.
//!
//! Level pipe runs to the right, and a side branch takes a lane above all that is already under it. Pipe that changes
//! level runs out to a column that is free on every level it passes, and stays in that column while it goes on rising.

use std::collections::{BTreeSet, HashMap};

use super::items::{Drawing, Kind};

/// A level, and a lane within it. Higher on the page is greater.
pub type Row = (usize, usize);

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub item: usize,
    pub column: usize,
    pub row: Row,
    /// Whether it is reached by a vertical line, and so has none through it.
    pub rises: bool,
}

/// A straight line between two nodes, with the item whose pipe it is.
#[derive(Clone, Copy, Debug)]
pub struct Wire {
    pub item: usize,
    pub from: (usize, Row),
    pub to: (usize, Row),
    pub critical: bool,
}

#[derive(Clone, Default)]
struct Level {
    /// The first column that nothing has used.
    free: usize,
    /// The first column that is right of every riser.
    past_risers: usize,
    /// The lanes kept open to the right for a riser that has no column yet.
    waiting: BTreeSet<usize>,
}

pub struct Grid<'a> {
    drawing: &'a Drawing,
    pub cells: Vec<Cell>,
    pub wires: Vec<Wire>,
    /// Where three lines meet, with the item that feeds them.
    pub tees: Vec<(usize, Row, usize)>,
    levels: Vec<Level>,
    /// How many items each feeds, itself included.
    weights: Vec<usize>,
}

/// The highest lane that one group of level pipes has used in each column.
#[derive(Default)]
struct Skyline {
    cells: HashMap<usize, usize>,
    /// On the line between a column and the next.
    tracks: HashMap<usize, usize>,
    /// The lanes that run on to the right without end, each with its first column.
    open: Vec<(usize, usize)>,
}

impl<'a> Grid<'a> {
    pub fn new(drawing: &'a Drawing) -> Self {
        let mut weights = vec![1; drawing.items.len()];
        for item in (0..weights.len()).rev() {
            weights[item] += drawing.items[item].children.iter().map(|&child| weights[child]).sum::<usize>();
        }
        let levels = vec![Level::default(); drawing.levels.len()];
        let mut grid = Self { drawing, cells: Vec::new(), wires: Vec::new(), tees: Vec::new(), levels, weights };
        for &root in &drawing.roots {
            let level = drawing.items[root].level;
            // Inlets stand one over another, not end to end.
            let lane =
                grid.cells.iter().filter(|cell| cell.row.0 == level).map(|cell| cell.row.1 + 1).max().unwrap_or(0);
            let is_flat = grid.cells.iter().all(|cell| cell.row.0 == level);
            let (column, lane) = if is_flat { (0, lane) } else { (grid.levels[level].free, 0) };
            let mut risers = grid.spread(Cell { item: root, column, row: (level, lane), rises: false }, None);
            while let Some((item, from)) = risers.pop() {
                risers.extend(grid.riser(item, from));
            }
        }
        grid
    }

    fn level(&self, item: usize) -> usize {
        self.drawing.items[item].level
    }

    fn heaviest(&self, item: usize, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let rank =
            |&child: &usize| (self.drawing.items[child].system == self.drawing.items[item].system, self.weights[child]);
        self.drawing.items[item].children.iter().copied().rev().filter(|&child| wanted(child)).max_by_key(rank)
    }

    fn wire(&mut self, item: usize, from: (usize, Row), to: (usize, Row)) {
        self.wires.push(Wire { item, from, to, critical: self.drawing.items[item].critical });
    }

    /// Draws a riser from the open lane at `from`, with all that is level with each of its stops. Gives the risers
    /// that leave those, last to be drawn first.
    fn riser(&mut self, first: usize, from: (usize, Row)) -> Vec<(usize, (usize, Row))> {
        let (start, items) = (from.1.0, &self.drawing.items);
        let way = self.level(first).cmp(&start);
        let goes_on = |item: usize, child: usize| {
            self.level(child).cmp(&self.level(item)) == way && items[child].system == items[item].system
        };
        let chain: Vec<usize> =
            std::iter::successors(Some(first), |&item| self.heaviest(item, |child| goes_on(item, child))).collect();
        let end = self.level(chain[chain.len() - 1]);
        // On its own level it need clear only the lanes that it rises or falls through.
        let in_the_way = self.cells.iter().filter(|cell| cell.row.0 == start && cell.row.1.cmp(&from.1.1) == way);
        let clear =
            in_the_way.map(|cell| cell.column + 1).fold(self.levels[start].past_risers.max(from.0 + 1), usize::max);
        let passed = start.min(end)..=start.max(end);
        let column =
            passed.clone().filter(|&level| level != start).map(|level| self.levels[level].free).fold(clear, usize::max);
        for level in &mut self.levels[passed] {
            (level.free, level.past_risers) = (level.free.max(column + 1), column + 1);
        }
        self.levels[start].waiting.remove(&from.1.1);
        self.wire(first, from, (column, from.1));
        let (mut row, mut leaving) = (from.1, Vec::new());
        for (index, &item) in chain.iter().enumerate() {
            let stop = (self.level(item), self.levels[self.level(item)].waiting.last().map_or(0, |lane| lane + 1));
            self.wire(item, (column, row), (column, stop));
            leaving.extend(self.spread(Cell { item, column, row: stop, rises: true }, chain.get(index + 1).copied()));
            row = stop;
        }
        leaving
    }

    /// Places `start` and all that it feeds on its own level, but for `onward`, which goes on up or down from it.
    fn spread(&mut self, start: Cell, onward: Option<usize>) -> Vec<(usize, (usize, Row))> {
        let (level, items) = (start.row.0, &self.drawing.items);
        let mut skyline = Skyline::default();
        let mut risers = Vec::new();
        let mut tops = HashMap::<usize, Vec<Row>>::new();
        let mut waiting: Vec<(usize, Option<Cell>)> = vec![(start.item, None)];
        while let Some((first, parent)) = waiting.pop() {
            let next = |&item: &usize| {
                let is_level = |child: usize| self.level(child) == level;
                self.heaviest(item, is_level)
                    .or_else(|| self.heaviest(item, |child| Some(child) != onward))
                    .filter(|_| is_level(item))
            };
            let mut chain: Vec<usize> = std::iter::successors(Some(first), next).collect();
            let leaves = chain.pop_if(|last| self.level(*last) != level);
            let column = parent.map_or(start.column, |parent| parent.column + 1);
            let ends_in_text = leaves.is_none()
                && chain
                    .last()
                    .is_some_and(|&last| matches!(items[last].kind, Kind::Fixtures | Kind::Typical | Kind::Link));
            let lane = parent.map_or(start.row.1, |parent| {
                skyline.above(column, chain.len(), ends_in_text, leaves.is_some()).max(parent.row.1 + 1)
            });
            skyline.take(column, chain.len(), ends_in_text, leaves.is_some(), lane);
            let row = (level, lane);
            if let Some(parent) = parent {
                let top = skyline.tracks.entry(parent.column).or_default();
                *top = lane.max(*top);
                tops.entry(parent.item).or_default().push(row);
                // The upright takes its feeder's line style, but is critical only if the branch is.
                self.wires.push(Wire {
                    item: parent.item,
                    from: (parent.column, parent.row),
                    to: (parent.column, row),
                    critical: items[first].critical,
                });
            }
            for (index, &item) in chain.iter().enumerate() {
                let cell = Cell { item, column: column + index, row, rises: item == start.item && start.rises };
                self.cells.push(cell);
                let follows = chain.get(index + 1).copied().or(leaves);
                let sides: Vec<usize> = items[item]
                    .children
                    .iter()
                    .copied()
                    .filter(|&child| Some(child) != follows && Some(child) != onward)
                    .collect();
                self.tees.extend((items[item].children.len() > 1).then_some((cell.column, row, item)));
                waiting.extend(sides.into_iter().rev().map(|child| (child, Some(cell))));
            }
            self.levels[level].free = self.levels[level].free.max(column + chain.len());
            if let Some(item) = leaves {
                self.levels[level].waiting.insert(lane);
                risers.push((item, (column + chain.len() - 1, row)));
            }
        }
        for cell in self.cells.iter().rev().filter(|cell| tops.contains_key(&cell.item)).take(tops.len()) {
            let passes_through = cell.item == start.item
                && (self.wires.iter().any(|wire| wire.item == cell.item && wire.from.1 > wire.to.1)
                    || onward.is_some_and(|onward| self.level(onward) > level));
            let rows = &tops[&cell.item];
            self.tees.extend(
                rows[..rows.len() - usize::from(!passes_through)].iter().map(|&row| (cell.column, row, cell.item)),
            );
        }
        // The highest lane rises first, and the lowest falls first, so that they need not cross.
        risers.sort_by_key(
            |&(item, (_, row))| if self.level(item) > level { row.1 as isize } else { -1 - row.1 as isize },
        );
        risers
    }
}

impl Skyline {
    /// The first lane over everything that `length` cells from `column` would pass.
    fn above(&self, column: usize, length: usize, ends_in_text: bool, open_ended: bool) -> usize {
        let end = if open_ended { usize::MAX } else { column + length };
        let highest = |heights: &HashMap<usize, usize>, end: usize| {
            heights.iter().filter(|(at, _)| (column..end).contains(*at)).map(|(_, lane)| lane + 1).max()
        };
        let open = self.open.iter().filter(|(first, _)| *first < end).map(|(_, lane)| lane + 1).max();
        highest(&self.cells, end).max(highest(&self.tracks, end - usize::from(ends_in_text))).max(open).unwrap_or(0)
    }

    fn take(&mut self, column: usize, length: usize, ends_in_text: bool, open_ended: bool, lane: usize) {
        self.cells.extend((column..column + length).map(|at| (at, lane)));
        self.tracks.extend((column..column + length - usize::from(ends_in_text)).map(|at| (at, lane)));
        self.open.extend(open_ended.then_some((column + length, lane)));
    }
}

impl Wire {
    pub fn is_level(&self) -> bool {
        self.from.1 == self.to.1
    }

    /// Its lowest and highest row.
    pub fn rows(&self) -> (Row, Row) {
        (self.from.1.min(self.to.1), self.from.1.max(self.to.1))
    }
}
