//! What one drawing shows, before anything has a position.

use smallvec::SmallVec;
use typed_index_collections::TiVec;

use crate::model::{DeviceKind, Feet, Order, id};

id!(
    /// A run of a drawing. Each comes after its feeder.
    RunId
);
pub type PerRun<T> = TiVec<RunId, T>;
/// One for each of the runs side by side, which are seldom more than three.
pub type SideBySide<T> = SmallVec<[T; 4]>;

/// In the order that their lines are drawn side by side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Water {
    Cold,
    Hot,
    Tempered,
    Return,
}

impl Water {
    pub const ALL: [Self; 4] = [Self::Cold, Self::Hot, Self::Tempered, Self::Return];

    pub fn is_heated_supply(self) -> bool {
        matches!(self, Self::Hot | Self::Tempered)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// Where water enters the drawing.
    Inlet,
    Pipe,
    Device(DeviceKind),
    /// A short line with no label, such as the cold feed just ahead of a heater.
    Joint,
}

/// A pipe or a device. Returns are held outward from the heater, so their water runs toward their feeders.
#[derive(Clone, Debug)]
pub struct Run {
    /// `None` for an inlet.
    pub feeder: Option<RunId>,
    /// A mixing valve's cold feed.
    pub side_feed: Option<RunId>,
    pub part: Part,
    pub water: Water,
    pub is_existing: bool,
    pub is_critical: bool,
    pub name: String,
    /// Such as its size and load.
    pub detail: String,
    /// Such as `typical of 11`. It may have several lines.
    pub note: String,
    /// For an inlet that comes from another drawing, the run there.
    pub see: Option<Reference>,
    /// Of the end that is away from its feeder.
    pub elevation: Feet,
    /// The floor of a stack that it ends on.
    pub floor: Option<u32>,
    pub length: Feet,
    /// The full name of its segment.
    pub segment: Option<String>,
    /// Its id before its drawing was cut into parts.
    pub key: Option<RunId>,
}

impl Run {
    pub fn new(part: Part, water: Water, elevation: Feet) -> Self {
        Self {
            feeder: None,
            side_feed: None,
            part,
            water,
            is_existing: false,
            is_critical: false,
            name: String::new(),
            detail: String::new(),
            note: String::new(),
            see: None,
            elevation,
            floor: None,
            length: Feet(0.0),
            segment: None,
            key: None,
        }
    }

    /// The runs that must be drawn before it.
    pub fn inputs(&self) -> impl Iterator<Item = RunId> + use<> {
        self.feeder.into_iter().chain(self.side_feed)
    }
}

/// Points to a run in another drawing.
#[derive(Clone, Copy, Debug)]
pub struct Reference {
    pub key: RunId,
    /// That drawing's number. Until it is known, it is one that takes as much room as any.
    pub detail: usize,
}

impl Reference {
    pub fn to(key: RunId) -> Self {
        Self { key, detail: 88 }
    }
}

/// Joins the far ends of two runs: a tie, or a hot pipe and the return that leaves it.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: RunId,
    /// The link is drawn in this one's style.
    pub to: RunId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum TerminalKind {
    Fixtures,
    /// Copies of a typical that has a drawing of its own.
    Typical,
    /// Piping that is drawn elsewhere, or is like some that is.
    Continuation,
}

/// What is connected to the far ends of one run, or of a cold, a hot and a return run together.
#[derive(Clone, Debug)]
pub struct Terminal {
    pub runs: Vec<RunId>,
    pub kind: TerminalKind,
    /// Each starts a new line.
    pub words: Vec<String>,
    pub see: Option<Reference>,
    /// Whether it stands for piping that rises.
    pub is_upward: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Piping {
    pub title: String,
    pub runs: PerRun<Run>,
    pub links: Vec<Link>,
    pub terminals: Vec<Terminal>,
    /// For a typical, the elevation of its inlet, from which its levels are measured.
    pub datum: Option<Feet>,
}

impl Piping {
    pub fn add(&mut self, mut run: Run) -> RunId {
        run.key = Some(self.runs.next_key());
        self.runs.push_and_get_key(run)
    }

    /// `run`, its feeder, and so on to an inlet.
    pub fn upstream(&self, run: RunId) -> impl Iterator<Item = RunId> {
        std::iter::successors(Some(run), |&run| self.runs[run].feeder)
    }

    /// The nearest pipe or inlet ahead of a run.
    pub fn feeding_pipe(&self, run: RunId) -> Option<RunId> {
        self.upstream(run).skip(1).find(|&other| matches!(self.runs[other].part, Part::Pipe | Part::Inlet))
    }

    pub fn per_run<T: Clone>(&self, value: T) -> PerRun<T> {
        vec![value; self.runs.len()].into()
    }

    /// Makes one terminal of those of a kind on the same runs.
    pub fn merge_terminals(&mut self) {
        let mut terminals = std::mem::take(&mut self.terminals);
        terminals.order_by(|a, b| (&a.runs, a.kind).cmp(&(&b.runs, b.kind)));
        for terminal in terminals {
            match self.terminals.last_mut() {
                Some(last)
                    if last.runs == terminal.runs
                        && last.kind == terminal.kind
                        && last.see.is_none()
                        && terminal.see.is_none() =>
                {
                    last.words.extend(terminal.words);
                }
                _ => self.terminals.push(terminal),
            }
        }
    }
}

/// `3 × L-1`, or the name alone for one.
pub fn counted(count: usize, name: &str) -> String {
    if count == 1 { name.into() } else { format!("{count} × {name}") }
}
