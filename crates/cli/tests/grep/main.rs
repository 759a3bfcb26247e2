//! `nerode grep` as its users run it.

mod compressed;
mod faults;
mod forms;
#[cfg(unix)]
mod git;
#[cfg(unix)]
mod gnu;
mod hints;
#[cfg(unix)]
mod link;
mod ripgrep;
mod switching;
#[cfg(windows)]
mod windows;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

/// The number in the environment variable `name`, or else `default`.
#[cfg(unix)]
fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// A scratch folder to run commands in.
struct Folder(tempfile::TempDir);

/// What a command gave.
#[derive(Debug, PartialEq)]
struct Outcome {
    /// With the bytes that are not UTF-8 written as `\xNN`.
    stdout: String,
    stderr: String,
    code: i32,
}

impl Folder {
    fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Folder {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    /// `program`, to be run here with none of the user's settings.
    fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        for name in ["GREP_COLOR", "GREP_COLORS", "NO_COLOR", "POSIXLY_CORRECT", "XDG_CONFIG_HOME"]
        {
            command.env_remove(name);
        }
        for (name, _) in env::vars_os().filter(|it| it.0.as_encoded_bytes().starts_with(b"GIT_")) {
            command.env_remove(name);
        }
        command.env_remove("NERODE_CONFIG_PATH").env("GIT_CONFIG_NOSYSTEM", "1");
        command.current_dir(self.path()).env("HOME", self.path()).env("LC_ALL", "C.UTF-8");
        command
            .env_remove("LANGUAGE")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(env!("CARGO_BIN_EXE_nerode"));
        // One spelling of paths then serves every system.
        command.arg("grep").args(cfg!(windows).then_some("--path-separator=/")).args(arguments);
        command
    }

    /// The command as it is run through a link called `name`.
    #[cfg(unix)]
    fn linked(&self, name: &str) -> Command {
        use std::os::unix::process::CommandExt;

        let mut command = self.program(env!("CARGO_BIN_EXE_nerode"));
        command.arg0(format!("/some/where/{name}"));
        command
    }

    /// Runs `nerode grep` with `arguments`, which are parted by spaces.
    fn grep(&self, arguments: &str) -> Outcome {
        self.pipe(b"", arguments)
    }

    fn pipe(&self, input: &[u8], arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(&arguments.split(' ').collect::<Vec<_>>()), input)
    }

    /// The output of a search that must succeed with nothing to remark.
    #[track_caller]
    fn found(&self, arguments: &str) -> String {
        let outcome = self.grep(arguments);
        assert_eq!((outcome.code, &*outcome.stderr), (0, ""), "{arguments}");
        outcome.stdout
    }
}

impl Outcome {
    fn of(command: &mut Command, input: &[u8]) -> Outcome {
        let mut child = command.spawn().unwrap();
        let stdin = child.stdin.take();
        let output = std::thread::scope(|scope| {
            // The command need not read its input.
            scope.spawn(move || stdin.map(|mut stdin| stdin.write_all(input)));
            child.wait_with_output().unwrap()
        });
        let text = |bytes: &[u8]| {
            let piece = |chunk: std::str::Utf8Chunk| {
                format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii())
            };
            bytes.utf8_chunks().map(piece).collect()
        };
        let code = output.status.code().expect("the command was not killed");
        Outcome { stdout: text(&output.stdout), stderr: text(&output.stderr), code }
    }
}
