//! The `anno` section: each clip's root-motion mode, float curves, events and sync markers.

use super::bytes::{Reader, Writer};
use super::sections::Sections;
use super::values::MODES;
use crate::model::error::{Error, check_size};
use crate::model::index::ClipIndex;
use crate::model::time::{Annotations, ClipPool, Curve, CurveKey, Marker, RootMode};

const TAG: &[u8; 4] = b"anno";
const ROOT_MODES: [Option<RootMode>; 4] =
    [None, Some(RootMode::KeepTurn), Some(RootMode::BakeTurn), Some(RootMode::InPlace)];

impl Writer {
    /// Writes the section, unless no clip has any annotations.
    pub fn annotations(&mut self, clips: &ClipPool) {
        if clips.clips().iter().any(|clip| !clip.annotations().is_empty()) {
            self.section(TAG, |writer| writer.list(clips.clips(), |writer, clip| put(writer, clip.annotations())));
        }
    }
}

impl Sections<'_> {
    /// Reads the section, if there is one, into the clips.
    pub fn annotations(&mut self, clips: &mut ClipPool) -> Result<(), Error> {
        let read = self.read_optional(TAG, |reader| {
            check_size("the number of clips", clips.clips().len(), reader.u32()? as usize)?;
            for clip in (0..clips.clips().len()).map(ClipIndex::at) {
                *clips.annotations_mut(clip)? = take(reader)?;
            }
            Ok(())
        });
        read.map(drop)
    }
}

fn put(writer: &mut Writer, Annotations { root_mode, curves, events, sync_markers }: &Annotations) {
    writer.code(&ROOT_MODES, *root_mode);
    writer.list(curves, |writer, curve| {
        writer.text(curve.name());
        writer.list(curve.keys(), |writer, &CurveKey { seconds, value, interpolation }| {
            writer.u64(seconds.to_bits());
            writer.floats(&[value]);
            writer.code(&MODES, interpolation);
        });
    });
    for markers in [events, sync_markers] {
        writer.list(markers, |writer, Marker { name, time }| {
            writer.text(name);
            writer.u64(*time as u64);
        });
    }
}

fn take(reader: &mut Reader<'_>) -> Result<Annotations, Error> {
    let root_mode = reader.code(&ROOT_MODES, "root-motion mode")?;
    let curves = reader.list(|reader| Curve::new(reader.text()?, reader.list(take_key)?))?;
    if !curves.is_sorted_by(|a, b| a.name() < b.name()) {
        return Err(Error::unreadable("a clip's curves are not in the order of their names"));
    }
    Ok(Annotations { root_mode, curves, events: take_markers(reader)?, sync_markers: take_markers(reader)? })
}

fn take_key(reader: &mut Reader<'_>) -> Result<CurveKey, Error> {
    let (seconds, [value]) = (f64::from_bits(reader.u64()?), reader.floats()?);
    Ok(CurveKey::new(seconds, value, reader.code(&MODES, "interpolation")?))
}

fn take_markers(reader: &mut Reader<'_>) -> Result<Vec<Marker>, Error> {
    let markers = reader.list(|reader| Ok(Marker { name: reader.text()?.to_owned(), time: reader.u64()? as i64 }))?;
    if !std::iter::once(0).chain(markers.iter().map(|marker| marker.time)).is_sorted() {
        return Err(Error::unreadable("a clip's events or sync markers are not in time order"));
    }
    Ok(markers)
}
