//! Links the C++ library into the command where the compiler has it as an archive.
//!
//! Loading it at run time takes longer than solving a small graph.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

const ARCHIVE: &str = "libstdc++.a";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=CXX");
    if let Some(folder) = folder_with_archive() {
        // The linker takes the first folder that has the library in either form.
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    }
}

fn folder_with_archive() -> Option<PathBuf> {
    let target = env::var("TARGET").ok().filter(|target| target.ends_with("linux-gnu"))?;
    env::var("HOST").ok().filter(|host| *host == target)?;
    let compiler = env::var_os("CXX").unwrap_or_else(|| "c++".into());
    let answer = Command::new(compiler).arg(format!("-print-file-name={ARCHIVE}")).output().ok()?;
    let folder = PathBuf::from(env::var_os("OUT_DIR")?);
    fs::copy(String::from_utf8(answer.stdout).ok()?.trim(), folder.join(ARCHIVE)).ok()?;
    Some(folder)
}
