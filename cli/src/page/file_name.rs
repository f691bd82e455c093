//! The names of uploads, as names on a disk.

use super::order::PACKED_ORDER;

const LONGEST_NAME: usize = 150;
const PROGRAMS: [&str; 14] =
    ["bat", "cmd", "com", "cpl", "dll", "exe", "js", "jse", "msc", "py", "sh", "vbe", "vbs", "wsf"];

/// A name that every system takes for one ordinary file, and that no command takes for anything else.
pub fn harmless(name: &str) -> String {
    let is_barred = |letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter);
    let name = name.replace(is_barred, "_");
    // The end has the extension.
    let name = name[name.ceil_char_boundary(name.len().saturating_sub(LONGEST_NAME))..]
        .trim_end_matches(['.', ' '])
        .trim_start();
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let is_device = ["con", "prn", "aux", "nul", "conin$", "conout$"].contains(&&*stem)
        || (stem.chars().count() == 4
            && stem.ends_with(char::is_numeric)
            && (stem.starts_with("com") || stem.starts_with("lpt")));
    // The downloaded scripts run in the folder of these files, where Windows looks for programs first.
    let is_program = name.rsplit_once('.').is_some_and(|(_, end)| PROGRAMS.contains(&&*end.to_lowercase()));
    let is_taken = stem.is_empty()
        || name.starts_with('-')
        || is_device
        || name == "flat"
        || name.eq_ignore_ascii_case(PACKED_ORDER);
    format!("{}{name}{}", if is_taken { "_" } else { "" }, if is_program { "_" } else { "" })
}
