//! The real window, on a virtual X server, driven by real key and mouse events.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use super::process::{Running, eventually};
use super::*;

const WIDTH: usize = 1400;

struct Desktop {
    _server: Running,
    display: String,
    folder: Folder,
}

impl Desktop {
    fn new() -> Self {
        let folder = Folder::new();
        let mut command = Command::new("Xvfb");
        command.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-screen",
            "0",
            &format!("{WIDTH}x800x24"),
            "-fbdir",
        ]);
        let mut server =
            Running(command.arg(folder.path("")).stdout(Stdio::piped()).spawn().expect("this test needs Xvfb"));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        Self { _server: server, display: format!(":{}", number.trim()), folder }
    }

    /// The command's output, if it succeeded.
    fn try_xdotool(&self, arguments: &str) -> Option<String> {
        let output = Command::new("xdotool").args(arguments.split(' ')).env("DISPLAY", &self.display).output();
        let output = output.expect("this test needs xdotool");
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    fn xdotool(&self, arguments: &str) {
        self.try_xdotool(arguments).unwrap_or_else(|| panic!("xdotool {arguments} failed"));
    }

    /// The pixels of a part of the screen. Xvfb keeps the screen in a file that ends with them.
    fn pixels(&self, [left, top, right, bottom]: [usize; 4]) -> Vec<u32> {
        let file = std::fs::read(self.folder.path("Xvfb_screen0")).unwrap();
        let (screen, _) = file[file.len() - WIDTH * 800 * 4..].as_chunks();
        let rows = (top..bottom).flat_map(|y| &screen[y * WIDTH..][left..right]);
        rows.map(|&pixel| u32::from_le_bytes(pixel) & 0xff_ffff).collect()
    }
}

#[test]
fn the_window_answers_keys_and_the_mouse_and_survives_resizing_and_hiding() {
    let desktop = Desktop::new();
    let mut command = desktop.folder.command("");
    // With no bus and no zenity, the window has to ask for a path itself.
    command
        .env("DISPLAY", &desktop.display)
        .env("PATH", "")
        .env_remove("DBUS_SESSION_BUS_ADDRESS")
        .env_remove("XDG_RUNTIME_DIR");
    let mut sinew = Running(command.spawn().unwrap());
    let window = eventually(|| desktop.try_xdotool("search --onlyvisible --name ^Sinew$"));
    desktop.xdotool(&format!("windowmove {window} 0 0 windowfocus --sync {window} mousemove 1390 790"));

    // Which pixels of the viewport have the green of the key-pose figure.
    let is_green = |pixel: u32| {
        let [blue, green, red, _] = pixel.to_le_bytes().map(i32::from);
        green > red + 30 && green > blue
    };
    let figure = || desktop.pixels([240, 70, 940, 590]).into_iter().map(is_green).collect::<Vec<_>>();
    let is_drawn = |figure: &Vec<bool>| figure.iter().filter(|&&green| green).count() > 300;
    // Neither an early frame nor a half-copied one stays the same for long.
    let mut seen = Vec::new();
    let waving = eventually(|| {
        seen.push(figure());
        seen.last()
            .filter(|last| is_drawn(last) && seen.iter().rev().take_while(|other| other == last).count() > 20)
            .cloned()
    });

    desktop.xdotool("key p");
    eventually(|| Some(figure()).filter(|now| is_drawn(now) && *now != waving));
    desktop.xdotool("key shift+p");
    eventually(|| (figure() == waving).then_some(()));

    desktop.xdotool(&format!("windowunmap --sync {window}"));
    eventually(|| (!is_drawn(&figure())).then_some(()));
    desktop.xdotool(&format!("windowmap --sync {window} windowsize {window} 1400 800"));
    eventually(|| (desktop.pixels([1396, 790, 1397, 791]) == [0x1b_1e24]).then_some(()));
    desktop.xdotool(&format!("windowsize {window} 1280 720 windowfocus --sync {window}"));
    eventually(|| (figure() == waving).then_some(()));

    desktop.xdotool(
        "mousemove 400 120 mousedown 1 sleep 0.3 mousemove 450 130 sleep 0.3 mousemove 500 140 sleep 0.3 mouseup 1",
    );
    eventually(|| Some(figure()).filter(|now| is_drawn(now) && *now != waving));

    // The path field has the only long white line in the viewport.
    desktop.xdotool("key ctrl+o");
    let has_field =
        || desktop.pixels([240, 300, 940, 420]).split(|&pixel| pixel != 0xff_ffff).any(|run| run.len() > 400);
    eventually(|| has_field().then_some(()));
    desktop.xdotool("type arm.bvh");
    desktop.xdotool("key Return");
    let tree_is_short = || desktop.pixels([20, 300, 190, 580]).iter().all(|&pixel| pixel == 0x1b_1e24);
    eventually(|| tree_is_short().then_some(()));
    desktop.xdotool("key ctrl+q");
    assert!(eventually(|| sinew.0.try_wait().unwrap()).success());
}
