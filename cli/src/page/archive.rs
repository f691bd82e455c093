//! The inputs of a plan in one zip, with the command that plans on them.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;
use std::sync::Mutex;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::Page;
use super::order::{INPUTS, Order, PACKED_ORDER};
use super::refusal::Refusal;
use super::shell::{CommandLine, SCRIPTS};

impl Page {
    /// The file has no name, and goes when it is closed.
    pub(super) fn pack_inputs(&self, folder: &Path) -> Result<File, Refusal> {
        // One at a time, or each would count on the same free space.
        static TURN: Mutex<()> = Mutex::new(());
        let (_turn, order) = (TURN.lock(), Order::read(folder)?);
        let sizes =
            order.files.iter().filter_map(|file| fs::metadata(folder.join(INPUTS).join(&file.name)).ok());
        self.require_space(sizes.map(|facts| facts.len()).sum())?;
        Ok(pack(&order, folder)?)
    }
}

fn pack(order: &Order, folder: &Path) -> io::Result<File> {
    let mut zip = ZipWriter::new(BufWriter::new(tempfile::tempfile_in(folder)?));
    // Most of what is large is packed already, and so the page can take the zip apart again.
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    zip.start_file(PACKED_ORDER, options)?;
    serde_json::to_writer(&mut zip, order)?;
    for (name, script) in SCRIPTS.into_iter().zip(CommandLine::of(order).scripts()) {
        zip.start_file(name, options.unix_permissions(0o755))?;
        zip.write_all(script.as_bytes())?;
    }
    for name in BTreeSet::from_iter(order.files.iter().map(|file| &file.name)) {
        zip.start_file(name, options)?;
        io::copy(&mut File::open(folder.join(INPUTS).join(name))?, &mut zip)?;
    }
    let mut file = zip.finish()?.into_inner()?;
    file.rewind().map(|()| file)
}
