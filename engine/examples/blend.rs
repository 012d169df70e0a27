//! Cuts from one part of a clip to another, and holds one arm up throughout: `cargo run --example blend`.

use sinew_engine::{Animator, Blend, Character, ClipIndex, HierarchyState, Mask, Track, formats};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let Character { pool, clips, .. } = formats::read("assets/leap.motion.json", &Default::default())?.character;
    let from = |seconds| {
        let mut track = Track::new(ClipIndex(0));
        track.seek(&clips, seconds).map(|()| track)
    };
    let hierarchy = pool.hierarchy();
    let (mut animator, mut state) = (Animator::new([from(0.0)?]), HierarchyState::new(hierarchy));

    let arm = Mask::subtree(hierarchy, hierarchy.find("right_collar")?)?;
    let mut raised = from(3.4)?.with_blend(Blend::Over(arm));
    raised.set_paused(true);
    animator.fade_in(raised, 0.4)?;

    let wrist = hierarchy.find("right_wrist")?;
    for frame in 0..20 {
        match frame {
            6 => animator.cross_fade([from(1.0)?], 0.3)?,
            14 => animator.inertialize(&pool, &clips, [from(0.0)?], 0.3)?,
            _ => {}
        }
        animator.update(&clips, 0.1)?;
        state.animate(&pool, &clips, &animator)?;
        println!(
            "{} tracks; the wrist is at {:.3}",
            animator.tracks().len(),
            state.object()[wrist.get()].translation()
        );
    }
    Ok(())
}
