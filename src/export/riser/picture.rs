//! Marks sorted into layers: what the PDF, the SVG and the DXF are all written from.

use compact_str::CompactString;

use super::piping::Water;
use crate::export::graphics::marks::{Mark, Point};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    /// Under the critical path. It belongs to the calculation, and not on the drawings.
    Highlight,
    Levels,
    Pipe {
        water: Water,
        is_existing: bool,
    },
    PipeText(Water),
    Equipment,
    Fixtures,
    Notes,
}

impl Layer {
    /// After the pattern of the US National CAD Standard.
    pub fn name(self) -> String {
        let system = |water| match water {
            Water::Cold => "P-DOMW-COLD",
            Water::Hot => "P-DOMW-HOT",
            Water::Tempered => "P-DOMW-TEMPERED",
            Water::Return => "P-DOMW-RETURN",
        };
        match self {
            Self::Highlight => "P-ANNO-CRITICAL".into(),
            Self::Levels => "P-ANNO-LEVELS".into(),
            Self::Pipe { water, is_existing } => {
                format!("{}{}", system(water), if is_existing { "-EXISTING" } else { "" })
            }
            Self::PipeText(water) => format!("{}-TEXT", system(water)),
            Self::Equipment => "P-DOMW-EQUIPMENT".into(),
            Self::Fixtures => "P-DOMW-FIXTURES".into(),
            Self::Notes => "P-ANNO-NOTES".into(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Element {
    pub layer: Layer,
    pub mark: Mark,
    /// The full name of the segment that it draws or labels.
    pub segment: Option<CompactString>,
}

#[derive(Clone, Debug, Default)]
pub struct Picture {
    pub size: Point,
    pub elements: Vec<Element>,
}

impl Picture {
    pub fn add(&mut self, layer: Layer, marks: impl IntoIterator<Item = Mark>) {
        self.add_for(None, layer, marks);
    }

    pub fn add_for(&mut self, segment: Option<&String>, layer: Layer, marks: impl IntoIterator<Item = Mark>) {
        self.elements.extend(marks.into_iter().map(|mark| Element {
            layer,
            mark,
            segment: segment.map(CompactString::from),
        }));
    }

    /// Adds another picture with its top left corner at `at`, and grows to hold it.
    pub fn place(&mut self, other: Self, at: Point) {
        let ((width, height), (other_width, other_height), (x, y)) = (self.size, other.size, at);
        self.size = (width.max(x + other_width), height.max(y + other_height));
        self.elements
            .extend(other.elements.into_iter().map(|element| Element { mark: element.mark.moved(at), ..element }));
    }

    pub fn scaled(self, by: f32) -> Self {
        let (width, height) = self.size;
        let elements = self.elements.into_iter().map(|element| Element { mark: element.mark.scaled(by), ..element });
        Self { size: (width * by, height * by), elements: elements.collect() }
    }
}
