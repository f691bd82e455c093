use std::fs::File;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use super::{Folder, eventually};

pub fn linecover(args: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_linecover"));
    for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("LINECOVER_")) {
        command.env_remove(name);
    }
    command.args(args).stdin(Stdio::null());
    command
}

#[track_caller]
pub fn run(args: &[&str]) -> Finished {
    Running::start(&mut linecover(args)).finish()
}

#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Finished {
    #[track_caller]
    pub fn text(&self, code: i32) -> &str {
        assert_eq!(self.code, Some(code), "{self:?}");
        self.stdout.trim_end()
    }

    #[track_caller]
    pub fn json(&self, code: i32) -> Value {
        serde_json::from_str(self.text(code)).unwrap_or_else(|_| panic!("{self:?}"))
    }

    #[track_caller]
    pub fn assert_fails(&self, code: i32, words: &[&str]) {
        assert!(self.code == Some(code) && words.iter().all(|word| self.stderr.contains(word)), "{self:?}");
    }
}

/// A process that is killed when the test ends, however it ends.
pub struct Running {
    child: Child,
    outputs: Folder,
}

impl Running {
    pub fn start(command: &mut Command) -> Self {
        let outputs = Folder::new();
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| File::create(outputs.path(name)).unwrap());
        Self { child: command.stdout(stdout).stderr(stderr).spawn().unwrap(), outputs }
    }

    pub fn pid(&self) -> Pid {
        Pid::from_child(&self.child)
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(self.pid(), signal).unwrap();
    }

    pub fn stderr(&self) -> String {
        std::fs::read_to_string(self.outputs.path("stderr")).unwrap()
    }

    /// The first whole line on standard error that holds `text`.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> String {
        eventually(text, || {
            let (has_exited, stderr) = (self.child.try_wait().unwrap().is_some(), self.stderr());
            let line = stderr.split_inclusive('\n').find(|line| line.contains(text) && line.ends_with('\n'));
            assert!(line.is_some() || !has_exited, "it exited without saying {text}: {stderr}");
            line.map(String::from)
        })
    }

    #[track_caller]
    pub fn finish(&mut self) -> Finished {
        let code = eventually("the process to exit", || self.child.try_wait().unwrap()).code();
        Finished {
            code,
            stdout: std::fs::read_to_string(self.outputs.path("stdout")).unwrap(),
            stderr: self.stderr(),
        }
    }

    #[track_caller]
    pub fn stop(&mut self, signal: Signal) -> Finished {
        self.signal(signal);
        self.finish()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
