//! The command line. Results go to standard output, and all else to standard error.

mod bench;
mod bind;
mod convert;
mod destination;
mod edit;
mod ik;
mod info;
mod input;
mod locomotion;
mod moment;
mod motion;
mod output;
mod pack;
mod pose;
mod render;
mod simulate;
mod steps;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use sinew_engine::Kernels;

use crate::document::{Opening, Workbench};
use crate::paths::shown_text;
use crate::window;

/// A skeletal-animation workbench. With no command, it opens the window.
#[derive(Parser)]
#[command(name = "sinew", version)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// Files to open. With none, the built-in scene opens.
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Force a SIMD level, such as avx2 or sse2 [default: the machine's best]
    #[arg(long, global = true, env = "SINEW_SIMD", value_name = "LEVEL", display_order = 100)]
    simd: Option<String>,
    /// The frames a second of an AMC take, whether it is the input or a motion [default: the take's own, or 120]
    #[arg(long, global = true, value_name = "N", allow_hyphen_values = true, display_order = 99)]
    capture_fps: Option<f64>,
    #[command(flatten)]
    reading: input::Reading,
}

#[derive(Subcommand)]
enum Command {
    Info(info::Info),
    Pose(pose::Pose),
    Convert(convert::Convert),
    Edit(edit::Edit),
    Locomotion(locomotion::Locomotion),
    Simulate(simulate::Simulate),
    Ik(ik::Ik),
    Bind(bind::Bind),
    Render(render::Render),
    Pack(pack::Pack),
    Bench(bench::Bench),
    /// Print a shell's completion script
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Exits with 0, with 1 for a bad file or request, or with 2 for bad usage.
pub fn run() -> ExitCode {
    let result = match Cli::from_arguments() {
        Ok(cli) => cli.run(),
        Err(usage) if usage.use_stderr() => usage.exit(),
        Err(help) => output::written(help.print().and_then(|()| std::io::stdout().flush())),
    };
    result.inspect_err(output::error).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

impl Cli {
    fn from_arguments() -> Result<Self, clap::Error> {
        let cli = Self::try_parse().map_err(|error| {
            // clap repeats a bad argument as it is, and a wildcard can make one of any file's name.
            let spelled_out = std::env::args_os().map(|argument| shown_text(&argument.to_string_lossy()));
            Self::try_parse_from(spelled_out).err().unwrap_or(error)
        })?;
        let describes = cli.reading.describes_a_file();
        let misuse = match (&cli.command, cli.files.is_empty()) {
            (Some(_), no_files) if describes || !no_files => "a command's files and flags go after its name",
            (None, true) if describes => "--unit, --up, --clips and --graph describe a file, and none was given",
            _ => return Ok(cli),
        };
        Err(Self::command().error(ErrorKind::ArgumentConflict, misuse))
    }

    fn run(self) -> anyhow::Result<()> {
        let level = self.simd.as_deref().filter(|level| !level.is_empty());
        let kernels = level.map_or(Ok(Kernels::default()), Kernels::named)?;
        match self.command {
            Some(Command::Info(info)) => info.run(),
            Some(Command::Pose(pose)) => pose.run(kernels),
            Some(Command::Convert(convert)) => convert.run(),
            Some(Command::Edit(edit)) => edit.run(),
            Some(Command::Locomotion(locomotion)) => locomotion.run(),
            Some(Command::Simulate(simulate)) => simulate.run(kernels),
            Some(Command::Ik(ik)) => ik.run(kernels),
            Some(Command::Bind(bind)) => bind.run(),
            Some(Command::Pack(pack)) => pack.run(kernels),
            Some(Command::Bench(bench)) => bench.run(kernels),
            Some(Command::Render(render)) => render.run(kernels),
            Some(Command::Completions { shell }) => {
                // Into memory first, since the generator panics if it cannot write.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "sinew", &mut script);
                output::result(|out| out.write_all(&script))
            }
            None => window::run(|waker| {
                let mut bench = Workbench::new(kernels, &data_folder(), waker)?;
                if !self.files.is_empty() {
                    bench.open(self.files, Opening::Instead, &self.reading.options());
                }
                Ok(bench)
            }),
        }
    }
}

/// Where the motion library and the autosaves are kept.
fn data_folder() -> PathBuf {
    dirs::data_dir().map_or(PathBuf::from(".sinew"), |data| data.join("sinew"))
}
