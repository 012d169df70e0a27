//! Parses an .asf file into its units and its bones.

use std::collections::HashMap;

use glam::DVec3;

use super::values::{axis_order, finite, order_applying, split_first, vector, words};
use crate::formats::error::Fault;
use crate::formats::lines::{self, Line};
use crate::formats::text;
use crate::model::error::Error;
use crate::model::limits;
use crate::model::pose::EulerOrder;

/// A degree of freedom: what one number on a bone's line of a take sets. 0 is x.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dof {
    Translation(usize),
    Rotation(usize),
    Length,
}

#[derive(Default)]
pub(super) struct Bone<'a> {
    pub name: &'a str,
    pub id: Option<&'a str>,
    pub parent: Option<usize>,
    /// A unit vector in the rest pose's model space, or zero.
    pub direction: DVec3,
    pub length: f64,
    /// The rotation of the frame that the dofs are in, in the file's angle unit. For the root, its rest orientation.
    pub axis: DVec3,
    pub axis_order: EulerOrder,
    pub dofs: Vec<Dof>,
}

pub(super) struct Skeleton<'a> {
    /// The root, then the file's bones.
    pub bones: Vec<Bone<'a>>,
    pub root_position: DVec3,
    /// Units in an inch.
    pub length_multiplier: Option<f64>,
    pub degrees_per_unit: f64,
    by_name: HashMap<&'a str, usize>,
    /// By id, and by name in lower case.
    by_alias: HashMap<String, usize>,
}

impl Bone<'_> {
    /// Rotations apply in the order of the dofs.
    pub fn dof_order(&self) -> EulerOrder {
        let axes = self.dofs.iter().filter_map(|&dof| if let Dof::Rotation(axis) = dof { Some(axis) } else { None });
        order_applying(axes).unwrap_or_default()
    }

    /// From the bone's start to its tip.
    pub fn vector(&self) -> DVec3 {
        self.direction * self.length
    }
}

impl<'a> Skeleton<'a> {
    pub fn parse(text: &'a str) -> Result<Self, Fault> {
        let dofs = [Dof::Translation, Dof::Rotation].into_iter().flat_map(|kind| (0..3).map(kind)).collect();
        let mut skeleton = Self {
            bones: vec![Bone { name: "root", dofs, ..Bone::default() }],
            root_position: DVec3::ZERO,
            length_multiplier: None,
            degrees_per_unit: 1.0,
            by_name: HashMap::from([("root", 0)]),
            by_alias: HashMap::from([("root".to_owned(), 0)]),
        };
        // `open` has the keywords of the bone being read, and `links` the lines of the hierarchy.
        let (mut section, mut open, mut links) = (String::new(), None::<Vec<Line<'a>>>, Vec::new());
        let (mut has_root, mut is_whole) = (false, false);
        for line in lines::lines(text) {
            let (word, rest) = split_first(line.content);
            let keyword = word.to_ascii_lowercase();
            match (section.as_str(), keyword.as_str(), &mut open) {
                (_, "end", Some(fields)) => {
                    skeleton.add_bone(&line, fields)?;
                    open = None;
                }
                (_, _, Some(_)) if keyword == "begin" || keyword.starts_with(':') => {
                    return Err(line.fault(text::expected("the end of the bone above", word)));
                }
                (_, _, Some(fields)) => fields.push(line),
                _ if keyword.starts_with(':') => {
                    has_root |= keyword == ":root";
                    section = keyword;
                }
                ("", ..) => return Err(line.fault(text::expected("a keyword such as :version", word))),
                (":units", ..) => skeleton.set_unit(&line, &keyword, rest)?,
                (":root", ..) => skeleton.set_root(&line, &keyword, rest)?,
                (":bonedata", "begin", _) => open = Some(Vec::new()),
                (":bonedata", ..) => return Err(line.fault(text::expected("begin or :hierarchy", word))),
                (":hierarchy", "begin" | "end", _) if rest.is_empty() => is_whole = keyword == "end",
                (":hierarchy", ..) => links.push(line),
                _ => {}
            }
        }
        links.iter().try_for_each(|line| skeleton.link(line))?;
        let cut_off =
            |wanted: &str| Err(Fault::at(text, text.len(), format!("the file is cut off: expected {wanted}")));
        match skeleton.orphans().next() {
            _ if open.is_some() => cut_off("the end of the bone"),
            Some(bone) if !is_whole => cut_off(&format!("a :hierarchy with a parent for {:?}", bone.name)),
            _ if skeleton.bones.len() == 1 && !(has_root && is_whole) => cut_off(":root, :bonedata and :hierarchy"),
            _ => Ok(()),
        }?;
        Ok(skeleton)
    }

    /// The bones to which the hierarchy gives no parent.
    pub fn orphans(&self) -> impl Iterator<Item = &Bone<'a>> {
        self.bones[1..].iter().filter(|bone| bone.parent.is_none())
    }

    /// A bone, by its name in any letter case or by its id.
    pub fn find(&self, name: &str) -> Result<usize, Error> {
        let found = self.by_name.get(name).or_else(|| self.by_alias.get(&name.to_lowercase()));
        found.copied().ok_or_else(|| Error::unknown_name("bone", name, self.bones.iter().map(|bone| bone.name)))
    }

    fn set_unit(&mut self, line: &Line<'_>, keyword: &str, rest: &str) -> Result<(), Fault> {
        match keyword {
            "length" => match finite(line, keyword, rest)? {
                [multiplier] if multiplier > 0.0 => self.length_multiplier = Some(multiplier),
                _ => return Err(line.fault(text::expected("a length multiplier above 0", rest.trim()))),
            },
            "angle" => self.degrees_per_unit = line.expect(words(rest).next(), "deg or rad", text::degrees_in)?,
            _ => {}
        }
        Ok(())
    }

    fn set_root(&mut self, line: &Line<'_>, keyword: &str, rest: &str) -> Result<(), Fault> {
        let root = &mut self.bones[0];
        match keyword {
            "order" => root.dofs = dofs(line, rest)?,
            "axis" => root.axis_order = line.expect(words(rest).next(), "an order such as XYZ", axis_order)?,
            "position" => self.root_position = vector(line, keyword, rest)?,
            "orientation" => root.axis = vector(line, keyword, rest)?,
            _ => {}
        }
        Ok(())
    }

    fn add_bone(&mut self, end: &Line<'_>, fields: &[Line<'a>]) -> Result<(), Fault> {
        let (mut bone, mut missing) = (Bone::default(), vec!["name", "direction", "length"]);
        for line in fields {
            let (keyword, rest) = split_first(line.content);
            missing.retain(|field| !field.eq_ignore_ascii_case(keyword));
            match keyword.to_ascii_lowercase().as_str() {
                "id" => bone.id = words(rest).next(),
                "name" => {
                    let mut names = words(rest);
                    bone.name = names.next().ok_or_else(|| line.fault("the line ends too soon: expected a name"))?;
                    if names.next().is_some() {
                        return Err(line.fault(text::expected("a name of one word", rest.trim())));
                    }
                    if self.by_name.insert(bone.name, self.bones.len()).is_some() {
                        return Err(line.fault(format!("there is already a bone named {:?}", bone.name)));
                    }
                }
                "direction" => bone.direction = vector(line, keyword, rest)?.normalize_or_zero(),
                "length" => [bone.length] = finite(line, keyword, rest)?,
                "axis" => {
                    // The order may be left out.
                    let last = words(rest).next_back().unwrap_or_default();
                    let order = axis_order(last);
                    let angles = order.and(rest.rfind(last)).map_or(rest, |start| &rest[..start]);
                    (bone.axis, bone.axis_order) = (vector(line, keyword, angles)?, order.unwrap_or_default());
                }
                "dof" => bone.dofs = dofs(line, rest)?,
                // Limits and masses move no joint.
                _ => {}
            }
        }
        if let Some(field) = missing.first() {
            return Err(end.fault(format!("the bone that ends here has no {field}")));
        }
        limits::check("nodes", self.bones.len() + 1, limits::NODES)?;
        for alias in bone.id.into_iter().chain([bone.name]) {
            self.by_alias.entry(alias.to_lowercase()).or_insert(self.bones.len());
        }
        self.bones.push(bone);
        Ok(())
    }

    /// Parses a line of the hierarchy: a parent, then its children.
    fn link(&mut self, line: &Line<'_>) -> Result<(), Fault> {
        let (parent, children) = split_first(line.content);
        let parent = self.find(parent).map_err(|error| line.fault(error))?;
        for name in words(children) {
            let child = self.find(name).map_err(|error| line.fault(error))?;
            if child == 0 {
                return Err(line.fault("the root cannot have a parent"));
            }
            if self.bones[child].parent.replace(parent).is_some_and(|other| other != parent) {
                return Err(line.fault(format!("{name:?} already has a parent")));
            }
        }
        Ok(())
    }
}

fn dofs(line: &Line<'_>, rest: &str) -> Result<Vec<Dof>, Fault> {
    let dof = |word: &str| match *word.to_ascii_lowercase().as_bytes() {
        [b't', axis @ b'x'..=b'z'] => Some(Dof::Translation(usize::from(axis - b'x'))),
        [b'r', axis @ b'x'..=b'z'] => Some(Dof::Rotation(usize::from(axis - b'x'))),
        [b'l'] => Some(Dof::Length),
        _ => None,
    };
    let mut dofs = Vec::new();
    for word in words(rest) {
        let new = |word: &str| dof(word).filter(|dof| !dofs.contains(dof));
        dofs.push(line.expect(Some(word), "tx, ty, tz, rx, ry, rz or l, each at most once", new)?);
    }
    Ok(dofs)
}
