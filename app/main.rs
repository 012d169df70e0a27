//! The Sinew workbench and command line.

mod cli;
mod compose;
mod document;
mod export;
mod interrupt;
mod paths;
mod render;
mod script;
mod ui;
mod video;
mod window;

fn main() -> std::process::ExitCode {
    cli::run()
}
