//! Tells the crate of NEON on 32-bit ARM, which stable Rust does not.
//!
//! With the feature `header`, also generates the C header into `OUT_DIR`. `make check-header` compares
//! it with `include/nrpolar.h`, and `make header` refreshes that.

use std::env;
use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var("TARGET")?.starts_with("thumbv7neon-") {
        println!("cargo::rustc-cfg=nrpolar_thumbv7neon");
    }
    #[cfg(feature = "header")]
    generate_header()?;
    Ok(())
}

#[cfg(feature = "header")]
fn generate_header() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-changed=src/ffi");

    let mut config = cbindgen::Config::from_file("cbindgen.toml")?;
    let mut version = format!("\n#define NRPOLAR_VERSION \"{}\"", env::var("CARGO_PKG_VERSION")?);
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}"))?;
        version += &format!("\n#define NRPOLAR_VERSION_{part} {number}");
    }
    config.after_includes = Some(version);

    // `with_crate` would run a nested cargo, which writes into a dependent's copy of the source.
    let header =
        cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate()?;
    header.write_to_file(std::path::PathBuf::from(env::var("OUT_DIR")?).join("nrpolar.h"));
    Ok(())
}
