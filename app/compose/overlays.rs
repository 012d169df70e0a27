//! Editing overlays: IK chains and targets, bone frames, onion skins and motion paths.

use glam::Vec3;
use sinew_engine::{Matrix, bind};

use super::instance::InstanceDrawer;
use super::palette::{self, opaque};
use crate::document::{self, Tools, Workspace};
use crate::render::{DrawList, Line, NodeStyle, Rgb, SkeletonDraw};

impl<'a> InstanceDrawer<'a, '_> {
    pub(super) fn add_overlays(&self, styles: &mut [NodeStyle], list: &mut DrawList<'a>) {
        if self.display.bone_frames {
            self.add_bone_frames(list);
        }
        match self.tools {
            Some((Workspace::Animate, tools)) => self.add_ghosts_and_path(tools, styles, list),
            Some((Workspace::Ik, _)) => self.add_chains(styles, list),
            _ => {}
        }
    }

    fn world(&self, point: Vec3) -> Vec3 {
        self.instance.placement.transform_point3(point)
    }

    fn add_bone_frames(&self, list: &mut DrawList<'a>) {
        let length = 0.04 * self.scene.model_size(self.instance);
        for frame in
            bind::bone_frames(self.instance.pose.hierarchy(), self.instance.pose.object()).into_iter().flatten()
        {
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
        let arm = 0.014 * self.scene.asset_of(self.instance).fit.size;
        for (place, chain) in self.instance.chains.iter().enumerate() {
            let color = palette::mix(
                palette::CHAIN,
                palette::TEXT,
                if place + 1 == self.instance.chains.len() { 0.0 } else { 0.4 },
            );
            for &[a, b] in chain.path.nodes().array_windows() {
                // A bone belongs to its child, which is the later node.
                styles[a.max(b).get()].bone_color = opaque(color);
                [a, b].into_iter().for_each(|node| styles[node.get()].joint_color = opaque(color));
            }
            let target = self.world(chain.current_target);
            list.lines.extend(
                Vec3::AXES.map(|axis| Line::new(target - axis * arm, target + axis * arm, 2.5, palette::SELECTED)),
            );
            list.lines.push(Line::new(self.instance.position(chain.path.end()), target, 1.0, palette::SELECTED));
        }
    }

    fn add_ghosts_and_path(&self, tools: Tools, styles: &[NodeStyle], list: &mut DrawList<'a>) {
        let asset = self.scene.asset_of(self.instance);
        let ghosts = if tools.ghosts { document::ghosts(asset, self.instance) } else { [None, None] };
        for (ghost, color) in ghosts.into_iter().zip(palette::GHOSTS).filter_map(|(ghost, color)| Some((ghost?, color)))
        {
            list.skeletons.push(SkeletonDraw {
                object: ghost.object().to_vec().into(),
                placements: vec![Matrix::from(self.instance.placement)].into(),
                styles: styles.iter().map(|style| faint(style, color)).collect(),
                joints: true,
                bones: true,
                on_top: true,
            });
        }
        for path in tools.path.then(|| document::path(asset, self.instance, self.scene.node())).into_iter().flatten() {
            list.lines.extend(
                path.array_windows().map(|&[a, b]| Line::new(self.world(a), self.world(b), 1.5, palette::SELECTED)),
            );
        }
    }
}

fn faint(style: &NodeStyle, color: Rgb) -> NodeStyle {
    NodeStyle { radius: 0.7 * style.radius, joint_color: opaque(color), bone_color: opaque(color), ..*style }
}
