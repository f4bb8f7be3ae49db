//! What a fresh machine may lack: installed where that is possible, and otherwise named with its command.

use std::path::PathBuf;
use std::process::Command;

use crate::shell::{Result, cargo, command, run, scratch, succeeds};

/// Each package manager, with the command that refreshes its lists and the one that installs.
const MANAGERS: [(&str, Option<&str>, &str); 6] = [
    ("apt-get", Some("update -qq"), "install -y"),
    ("dnf", None, "install -y"),
    ("zypper", None, "install -y"),
    ("pacman", None, "-S --noconfirm"),
    ("apk", None, "add"),
    ("brew", None, "install"),
];

fn is_on_path(program: &str) -> bool {
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .any(|folder| folder.join(program).is_file())
}

/// The programs that building GMP and MPFR needs. Asking first saves failing minutes into that build.
pub(crate) fn for_rug() -> Result {
    ["m4", "make"].into_iter().try_for_each(|program| require(program, || is_on_path(program)))
}

pub(crate) fn for_lints() -> Result {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if !succeeds(cargo(&format!("{subcommand} --version"))) {
            run(command("rustup", &format!("component add {component}")))?;
        }
    }
    Ok(())
}

fn require(package: &str, is_present: impl Fn() -> bool) -> Result {
    if is_present() {
        return Ok(());
    }
    let Some((manager, refresh, install)) = MANAGERS.into_iter().find(|(manager, ..)| is_on_path(manager))
    else {
        return Err(format!(
            "{package} is missing; on Debian or Ubuntu, run: sudo apt-get install -y {package}"
        )
        .into());
    };
    let is_root = Command::new("id").arg("-u").output().is_ok_and(|output| output.stdout == b"0\n");
    let needs_sudo = !is_root && manager != "brew";
    // `sudo -n` fails where it would ask for a password.
    let manage = |arguments: &str| {
        run(if needs_sudo {
            command("sudo", &format!("-n {manager} {arguments}"))
        } else {
            command(manager, arguments)
        })
    };
    eprintln!("{package} is missing; installing it with {manager}");
    // Old lists may still do, so only the installation decides.
    let _ = refresh.map(manage);
    if manage(&format!("{install} {package}")).is_ok() && is_present() {
        return Ok(());
    }
    let sudo = if needs_sudo { "sudo " } else { "" };
    Err(format!("{package} is missing and could not be installed; run: {sudo}{manager} {install} {package}")
        .into())
}

/// A virtual environment under the target folder.
pub(crate) struct Python(PathBuf);

impl Python {
    /// Creates the environment if need be, and installs a requirements file.
    pub(crate) fn new(name: &str, requirements: &str) -> Result<Self> {
        let python = Self(scratch(name)?);
        if !succeeds(python.module("pip --version")) {
            require("python3", || is_on_path("python3"))?;
            require("python3-venv", || succeeds(command("python3", "-m ensurepip --version")))?;
            let mut create = command("python3", "-m venv --clear");
            create.arg(&python.0);
            run(create)?;
        }
        run(python.module(&format!("pip install --quiet --requirement {requirements}")))?;
        Ok(python)
    }

    pub(crate) fn interpreter(&self, arguments: &str) -> Command {
        let programs = self.0.join("bin");
        let mut python = command(programs.join("python"), arguments);
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths([programs].into_iter().chain(std::env::split_paths(&inherited)));
        python.env("VIRTUAL_ENV", &self.0).env("PATH", path.unwrap_or(inherited));
        python
    }

    pub(crate) fn module(&self, arguments: &str) -> Command {
        self.interpreter(&format!("-m {arguments}"))
    }

    /// Builds the wheel in a cargo profile and installs it.
    pub(crate) fn install_package(&self, profile: &str) -> Result {
        let wheels = self.0.join("wheels");
        if wheels.exists() {
            std::fs::remove_dir_all(&wheels)?;
        }
        let mut build = self.module(&format!("maturin build --locked --profile {profile} --out"));
        build.arg(&wheels);
        run(build)?;
        let mut install = self.module("pip install --quiet --force-reinstall --no-deps");
        for wheel in std::fs::read_dir(&wheels)? {
            install.arg(wheel?.path());
        }
        run(install)
    }
}
