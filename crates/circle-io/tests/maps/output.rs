//! Replacing files safely.

use std::path::Path;
use std::{fs, io};

use circle_io::{Error, write_file};

use crate::support::assert_refused;

fn write_new(path: impl AsRef<Path>) -> Result<(), Error> {
    write_file(path, |sink| sink.write_all(b"new"))
}

#[test]
fn a_failure_leaves_the_old_file_and_no_draft() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("file");
    fs::write(&path, "old").unwrap();
    let failed = write_file(&path, |sink| {
        sink.write_all(&[0; 1 << 20])?;
        Err(io::Error::other("gave up"))
    });
    assert_refused(failed, "gave up");
    assert_eq!(fs::read(&path).unwrap(), b"old");
    assert!(write_new(folder.path()).is_err() && write_new(folder.path().join("absent/file")).is_err());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
mod unix {
    use std::io::Read;
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn permissions_are_the_umasks_or_the_old_files() {
        let folder = tempfile::tempdir().unwrap();
        let (path, plain) = (folder.path().join("file"), folder.path().join("plain"));
        let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o7777;
        fs::write(&plain, "").unwrap();
        write_new(&path).unwrap();
        assert_eq!(mode(&path), mode(&plain));
        for kept in [0o600, 0o666] {
            fs::set_permissions(&path, fs::Permissions::from_mode(kept)).unwrap();
            write_new(&path).unwrap();
            assert_eq!(mode(&path), kept);
        }
    }

    #[test]
    fn links_are_followed_even_if_they_dangle() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        symlink("target", path("link")).unwrap();
        for _ in 0..2 {
            write_new(path("link")).unwrap();
            assert!(path("link").is_symlink());
            assert_eq!(fs::read(path("target")).unwrap(), b"new");
        }
        symlink("loop", path("loop")).unwrap();
        assert_refused(write_new(path("loop")), "symbolic links");
    }

    #[test]
    fn descriptors_are_written_through() {
        let (mut reader, writer) = io::pipe().unwrap();
        write_new(format!("/dev/fd/{}", writer.as_raw_fd())).unwrap();
        let mut received = [0; 3];
        reader.read_exact(&mut received).unwrap();
        assert_eq!(&received, b"new");

        // As after `>> log` in a shell.
        let log = tempfile::NamedTempFile::new().unwrap();
        fs::write(&log, "old ").unwrap();
        let appending = fs::File::options().append(true).open(&log).unwrap();
        write_new(format!("/dev/fd/{}", appending.as_raw_fd())).unwrap();
        assert_eq!(fs::read(&log).unwrap(), b"old new");
    }
}
