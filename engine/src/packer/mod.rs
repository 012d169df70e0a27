//! Makes a [`Pack`](crate::Pack) from a character, and a character from a pack. Both run the pipeline.

mod fit;
mod gauge;
mod unpack;
