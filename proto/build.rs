//! Compiles the .proto files with protox, so that nobody needs protoc.

use std::path::PathBuf;

use prost::Message;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=linecover");
    let [jobs, work, store] = ["jobs", "work", "store"].map(|name| format!("linecover/v1/{name}.proto"));
    let served = protox::compile([&jobs, &work], ["."])?;
    std::fs::write(PathBuf::from(std::env::var("OUT_DIR")?).join("descriptors.bin"), served.encode_to_vec())?;
    tonic_prost_build::configure().compile_fds(protox::compile([jobs, work, store], ["."])?)?;
    Ok(())
}
