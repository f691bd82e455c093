//! The command line of an order, as a user would type it.

use serde::{Deserialize, Serialize};

use super::order::{Kind, Order};

pub const SCRIPTS: [&str; 2] = ["run-linecover.sh", "run-linecover.cmd"];

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct CommandLine {
    pub sh: String,
    /// For the command prompt of Windows.
    pub cmd: String,
}

impl CommandLine {
    pub fn of(order: &Order) -> Self {
        let mut stem = String::from(if order.kind == Kind::Curve { "new-curve" } else { "new-plan" });
        while order.files.iter().any(|file| file.name.to_lowercase().starts_with(&format!("{stem}."))) {
            stem.insert_str(0, "new-");
        }
        let outputs = ["--output".into(), format!("{stem}.xlsx"), "--plot".into(), format!("{stem}.html")];
        let words = [&["linecover".into()], &order.arguments()[..], &outputs].concat();
        let line = |quote: fn(&str) -> String| {
            let is_plain = |word: &str| {
                !word.is_empty()
                    && word.chars().all(|letter| letter.is_alphanumeric() || "-_.:=%+".contains(letter))
            };
            Vec::from_iter(words.iter().map(|word| if is_plain(word) { word.clone() } else { quote(word) }))
                .join(" ")
        };
        Self { sh: line(|word| format!("'{}'", word.replace('\'', r"'\''"))), cmd: line(for_cmd) }
    }

    /// In the order of `SCRIPTS`.
    pub fn scripts(&self) -> [String; 2] {
        [
            format!("#!/bin/sh\ncd \"$(dirname \"$0\")\" && exec {} \"$@\"\n", self.sh),
            format!("@chcp 65001 >nul\r\n@cd /d \"%~dp0\"\r\n{} %*\r\n", self.cmd.replace('%', "%%")),
        ]
    }
}

/// A doubled quote keeps the rest of the word quoted for the prompt too, which a backslash would not.
fn for_cmd(word: &str) -> String {
    let protect_backslashes = |part: &str| format!("{part}{}", &part[part.trim_end_matches('\\').len()..]);
    let parts = Vec::from_iter(word.split('"').map(protect_backslashes));
    format!("\"{}\"", parts.join("\"\"").replace(char::is_control, " "))
}
