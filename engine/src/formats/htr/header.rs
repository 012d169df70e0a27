//! The `[Header]` section.

use crate::formats::error::Fault;
use crate::formats::lines::{self, Line};
use crate::formats::text;
use crate::model::pose::EulerOrder;
use crate::model::space::{Axis, Unit};

/// Each member is `None` until its keyword is met.
#[derive(Default)]
pub(super) struct Header {
    pub segments: Option<usize>,
    pub frames: Option<usize>,
    pub rate: Option<f64>,
    pub order: Option<EulerOrder>,
    pub unit: Option<Unit>,
    pub degrees_per_unit: Option<f64>,
    pub up: Option<Axis>,
    pub scale: Option<f64>,
}

impl Header {
    /// Parses one header line. Keywords that Sinew does not use are ignored.
    pub fn set(&mut self, line: &Line<'_>) -> Result<(), Fault> {
        let mut words = lines::words(line.content);
        let (keyword, value) = (words.next().unwrap_or_default().to_ascii_lowercase(), words.next());
        let count = || line.expect(value, "a count", |word| word.parse().ok());
        let finite = |word: &str| text::number(word).filter(|number| number.is_finite());
        match keyword.as_str() {
            "fileversion" if value.and_then(text::number).is_some_and(|version| version >= 2.0) => {
                return Err(line.fault("only version 1 of HTR can be read"));
            }
            "numsegments" => self.segments = Some(count()?),
            "numframes" => self.frames = Some(count()?),
            "dataframerate" => self.rate = Some(line.expect(value, "frames a second", finite)?),
            "eulerrotationorder" => {
                self.order = Some(line.expect(value, "an order such as ZYX", |word| word.parse().ok())?)
            }
            // This field is often wrong, so an unknown unit is not an error.
            "calibrationunits" => self.unit = value.and_then(|word| word.parse().ok()),
            "rotationunits" => {
                self.degrees_per_unit = Some(line.expect(value, "Degrees or Radians", text::degrees_in)?)
            }
            "globalaxisofgravity" => self.up = Some(line.expect(value, "X, Y or Z", |word| word.parse().ok())?),
            "scalefactor" => {
                self.scale =
                    Some(line.expect(value, "a scale above 0", |word| finite(word).filter(|&scale| scale > 0.0))?);
            }
            _ => {}
        }
        Ok(())
    }
}
