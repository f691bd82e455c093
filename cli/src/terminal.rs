//! Results go to standard output, all else to standard error. A closed pipe is no reason to panic.

use std::io::{self, BufWriter, ErrorKind, Write};

use linecover_formats::text::printable;

use crate::failure::Failure;

pub fn print(contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    judge(try_print(contents))
}

pub fn try_print(contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    // A console that is being closed still takes text, which nobody will see.
    #[cfg(windows)]
    if crate::interrupt::has_hung_up() && io::IsTerminal::is_terminal(&io::stdout()) {
        return Err(io::Error::other("the console is closed"));
    }
    let mut out = BufWriter::new(io::stdout().lock());
    contents(&mut out).and_then(|()| out.flush())
}

pub fn judge(printed: io::Result<()>) -> Result<(), Failure> {
    match printed {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::runtime(format_args!("cannot write the result: {cause}")))
        }
        _ => Ok(()),
    }
}

pub fn print_line(line: impl std::fmt::Display) -> Result<(), Failure> {
    print(|out| writeln!(out, "{line}"))
}

/// One line on standard error. It may quote files and peers, so it cannot steer the terminal.
pub fn tell(line: &str) {
    writeln!(io::stderr(), "{}", printable(line)).ok();
}

/// An error may go on in indented lines, one for each fault of a table.
pub fn tell_error(message: &str) {
    let openings = std::iter::once("error: ").chain(std::iter::repeat("  "));
    openings.zip(message.split("\n  ")).for_each(|(opening, line)| tell(&format!("{opening}{line}")));
}

pub fn note(text: &str) {
    tell(&format!("note: {text}"));
}
