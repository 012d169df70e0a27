//! Makes a [`Pack`](crate::Pack) from a character, and a character from a pack. Both run the pipeline.

mod error_metric;
mod fit;
mod unpack;
