//! Bad graphs and bad text.

use sinew_engine::graph::{Definition, Graph, Parameter, ParameterKind};

use crate::replay::EVERYTHING;
use crate::rig::*;

#[test]
fn a_bad_graph_names_its_node_and_its_cause() {
    let hero = character();
    let machine = "machine main\nstate A plays idle\nstate B plays idle\nstate C plays idle";
    let cases = [
        ("layer main plays other over idle\nlayer other plays main over idle".to_owned(), "\"main\": it feeds itself"),
        ("clip main plays wlak".to_owned(), "\"main\": no clip is named \"wlak\""),
        (
            "clip main plays walk\nclip spare plays walk rate fast".to_owned(),
            "\"spare\": no parameter is named \"fast\"",
        ),
        ("blend main by x".to_owned(), "\"main\": a blend space's number of points"),
        ("blend main by x\npoint walk at 1\npoint run at 1".to_owned(), "\"main\": a point's position"),
        ("layer main plays idle over idle\nmask tail 1".to_owned(), "\"main\": no node is named \"tail\""),
        ("clip idle plays walk".to_owned(), "\"idle\": two nodes have this name"),
        ("reach main on idle limb foot shin thigh".to_owned(), "\"main\": a limb's joints"),
        ("machine main".to_owned(), "\"main\": a machine's number of states"),
        (String::new(), "\"output\": no node is named \"main\""),
        (format!("{machine}\nfrom A to D"), "\"main\": no state is named \"D\""),
        (format!("{machine}\nfrom A to B fade -1"), "\"main\": a fade must be"),
        (format!("{machine}\nfrom A to A"), "\"main\": the states \"A\" chase"),
        (
            format!("{machine}\nfrom A to B when x > 1\nfrom B to C\nfrom C to A when x < 2"),
            "\"A\", \"B\", \"C\" chase each other",
        ),
    ];
    for (lines, cause) in cases {
        let graph = definition(&format!("float x\nclip idle plays idle\n{lines}\noutput main"));
        let said = Graph::new(graph, hero.animations()).unwrap_err().to_string();
        assert!(said.contains(cause), "{said}");
    }
    for transitions in ["from A to B when x > 1\nfrom B to A when x <= 1", "from A to B after 1\nfrom B to A"] {
        Player::new(&format!("float x\nclip idle plays idle\n{machine}\n{transitions}\noutput main"));
    }
}

#[test]
fn a_graph_that_is_too_deep_or_doubles_too_often_is_refused() {
    for (levels, layer) in [(1000, "idle"), (30, "")] {
        let line = |level: u32| {
            format!(
                "layer n{level} over n{} plays {}\n",
                level + 1,
                if layer.is_empty() { format!("n{}", level + 1) } else { layer.to_owned() }
            )
        };
        let lines = format!(
            "clip idle plays idle\n{}clip n{levels} plays idle\noutput n0",
            String::from_iter((0..levels).map(line))
        );
        assert!(Graph::new(definition(&lines), character().animations()).unwrap_err().to_string().contains("limit"));
    }
}

#[test]
fn bad_text_names_its_line() {
    let cases = [
        ("", "starts with the line"),
        ("sinew graph 2", "needs a newer Sinew"),
        ("sinew graph 1\n\nclip a plays b rate nan", "line 3: \"nan\" is where a finite number"),
        ("sinew graph 1\r\nclip a play b", "line 2: \"play\" is where one of plays, once"),
        ("sinew graph 1\npoint walk", "line 2: \"point\""),
        ("sinew graph 1\nclip \"a", "line 2: a quotation mark is not closed"),
        ("sinew graph 1\noutput", "line 2: the line ends"),
    ];
    for (text, cause) in cases {
        let said = text.parse::<Definition>().unwrap_err().to_string();
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn any_name_survives_the_text_form() {
    for name in ["", "1.5", "not", "NaN", "a b", "#", "\"\\", "two\nlines\r", "\u{202e}é\u{2028}", "when", "it's"] {
        let mut graph = Definition::default();
        graph.parameters.push(Parameter::new(name, ParameterKind::Float));
        graph.turn = sinew_engine::graph::Value::Parameter(name.to_owned());
        assert_eq!(graph.to_string().parse::<Definition>().unwrap(), graph, "{graph}");
    }
}

#[test]
fn no_change_to_a_word_of_the_text_panics() {
    let (hero, words, mut played) = (character(), Vec::from_iter(EVERYTHING.split(' ')), 0);
    for (place, other) in
        (0..words.len()).flat_map(|place| ["0", "-1", "3e38", "1e-40", "idle", "main"].map(|other| (place, other)))
    {
        let mut changed = words.clone();
        changed[place] = other;
        let graph =
            changed.join(" ").parse::<Definition>().and_then(|definition| Graph::new(definition, hero.animations()));
        let Ok(graph) = graph else { continue };
        let (mut instance, mut evaluator) = (graph.instance(), sinew_engine::graph::Evaluator::new(hero.hierarchy()));
        for value in [1.0, 3e38, -1.0, 0.0] {
            let parameters = graph.definition().parameters.iter();
            parameters.for_each(|parameter| instance.set(graph.parameter(&parameter.name).unwrap(), value).unwrap());
            graph.update(&mut instance, 0.1).unwrap();
            _ = evaluator.evaluate(&graph, hero.animations(), &mut instance);
        }
        played += 1;
    }
    assert!(played > 100, "{played}");
}
