//! The optional `grph` section, which holds a graph's text form.

use std::sync::Arc;

use super::bytes::Writer;
use super::sections::Sections;
use crate::model::error::Error;
use crate::model::graph::Definition;

impl Writer {
    pub fn graph(&mut self, graph: Option<&Arc<Definition>>) {
        graph.into_iter().for_each(|graph| self.section(b"grph", |writer| writer.text(&graph.to_string())));
    }
}

impl Sections<'_> {
    pub fn graph(&mut self) -> Result<Option<Arc<Definition>>, Error> {
        self.read_optional(b"grph", |reader| reader.text()?.parse().map(Arc::new))
    }
}
