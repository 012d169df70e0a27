#![no_main]

use std::sync::Arc;

use sinew_engine::graph::{Definition, Evaluator, Graph};
use sinew_fuzz::ARM;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(definition) = text.parse::<Definition>() else { return };
    assert_eq!(definition.to_string().parse::<Definition>().unwrap(), definition);
    let Ok(graph) = Graph::new(Arc::new(definition), ARM.animations()) else { return };
    let (mut instance, mut evaluator) = (graph.instance(), Evaluator::new(ARM.hierarchy()));
    for step in 0..40_u8 {
        for parameter in &graph.definition().parameters {
            instance.set(graph.parameter(&parameter.name).unwrap(), f32::from(step % 3)).unwrap();
        }
        graph.update(&mut instance, 0.05).unwrap();
        evaluator.evaluate(&graph, ARM.animations(), &mut instance).unwrap();
    }
});
