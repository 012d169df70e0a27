//! What is drawn to help with the work: chains and targets, bone frames, ghosts and paths.

use glam::Vec3;
use sinew_engine::{Matrix, bind};

use super::figure::Figure;
use super::palette::{self, opaque};
use crate::document::{self, Tools, Workspace};
use crate::render::{DrawList, Line, NodeStyle, Rgb, SkeletonDraw};

impl<'a> Figure<'a, '_> {
    pub(super) fn add_aids(&self, styles: &mut [NodeStyle], list: &mut DrawList<'a>) {
        if self.look.bone_frames {
            self.add_bone_frames(list);
        }
        match (self.tools, self.scene.workspace) {
            (Some(tools), Workspace::Animate) => self.add_neighbours(tools, styles, list),
            (Some(_), Workspace::Reach) => self.add_chains(styles, list),
            _ => {}
        }
    }

    fn world(&self, point: Vec3) -> Vec3 {
        self.state.placement.transform_point3(point)
    }

    fn add_bone_frames(&self, list: &mut DrawList<'a>) {
        let length = 0.04 * self.scene.object_size(self.state);
        for frame in bind::bone_frames(self.state.pose.hierarchy(), self.state.pose.object()).into_iter().flatten() {
            for (axis, color) in [frame.u, frame.v, frame.w].into_iter().zip(palette::AXES) {
                list.lines.push(Line::new(
                    self.world(frame.origin),
                    self.world(frame.origin + axis * length),
                    2.0,
                    color,
                ));
            }
        }
    }

    fn add_chains(&self, styles: &mut [NodeStyle], list: &mut DrawList<'a>) {
        let arm = 0.014 * self.scene.asset_of(self.state).stage.size;
        for (place, reach) in self.state.reaches.iter().enumerate() {
            let color = palette::mix(
                palette::CHAIN,
                palette::TEXT,
                if place + 1 == self.state.reaches.len() { 0.0 } else { 0.4 },
            );
            for &[a, b] in reach.chain.nodes().array_windows() {
                // A bone is its child's, and a child is the later node.
                styles[a.max(b).get()].bone_color = opaque(color);
                [a, b].into_iter().for_each(|node| styles[node.get()].joint_color = opaque(color));
            }
            let target = self.world(reach.aimed_at);
            list.lines.extend(
                Vec3::AXES.map(|axis| Line::new(target - axis * arm, target + axis * arm, 2.5, palette::SELECTED)),
            );
            list.lines.push(Line::new(self.state.position(reach.chain.end()), target, 1.0, palette::SELECTED));
        }
    }

    fn add_neighbours(&self, tools: Tools, styles: &[NodeStyle], list: &mut DrawList<'a>) {
        let Some(controller) = &self.state.controller else { return };
        let ghosts = if tools.ghosts { document::neighbours(self.character(), controller) } else { [None, None] };
        for (ghost, color) in ghosts.into_iter().zip(palette::GHOSTS).filter_map(|(ghost, color)| Some((ghost?, color)))
        {
            list.skeletons.push(SkeletonDraw {
                object: ghost.object().to_vec().into(),
                placements: vec![Matrix::from(self.state.placement)].into(),
                styles: styles.iter().map(|style| faint(style, color)).collect(),
                joints: true,
                bones: true,
                on_top: true,
            });
        }
        for path in
            tools.path.then(|| document::path(self.character(), controller, self.scene.node())).into_iter().flatten()
        {
            list.lines.extend(
                path.array_windows().map(|&[a, b]| Line::new(self.world(a), self.world(b), 1.5, palette::SELECTED)),
            );
        }
    }
}

fn faint(style: &NodeStyle, color: Rgb) -> NodeStyle {
    NodeStyle { radius: 0.7 * style.radius, joint_color: opaque(color), bone_color: opaque(color), ..*style }
}
