//! Where results go. A file is replaced whole or not at all.
//!
//! Its new text gathers in a nameless file, of which even a killed process leaves nothing. At the
//! end that is copied beside its place and renamed.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use super::exit::Failure;
use super::terminal;

const BUFFER_BYTES: usize = 1 << 16;

/// As many symbolic links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// An open destination. Dropped before [`Output::finish`], it leaves the old file as it was.
pub struct Output {
    name: String,
    writer: BufWriter<Sink>,
}

enum Sink {
    Standard(io::Stdout),
    /// Standard output on a screen, which the progress line may share.
    Screen(io::Stdout),
    /// A device or a named pipe, which cannot be replaced.
    Special(File),
    Replacement {
        file: File,
        place: PathBuf,
        permissions: Option<Permissions>,
    },
}

impl Output {
    /// Opens a file, or else standard output.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        system::survive_size_limit();
        let name = path.map_or("the standard output".into(), |path| path.display().to_string());
        let sink = match path {
            Some(path) => Sink::open(path).map_err(|cause| Failure::cannot_write(&name, &cause))?,
            None if io::stdout().is_terminal() => Sink::Screen(io::stdout()),
            None => Sink::Standard(io::stdout()),
        };
        Ok(Self { name, writer: BufWriter::with_capacity(BUFFER_BYTES, sink) })
    }

    /// Replaces a file by `bytes`.
    pub fn replace(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
        let mut output = Self::open(Some(path))?;
        let written = output.write(bytes).and_then(|()| output.finish());
        written.map_err(|cause| Failure::cannot_write(path.display(), &cause))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }

    /// Whether this is a pipe whose reader has gone. A write would tell too, but a search may run
    /// for ever without another.
    pub fn is_abandoned(&self) -> bool {
        matches!(self.writer.get_ref(), Sink::Standard(out) if system::has_no_reader(out))
    }

    /// Puts a file in its place.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        let Sink::Replacement { mut file, place, permissions } = self.writer.into_parts().0 else {
            return Ok(());
        };
        let mut draft = tempfile::Builder::new()
            .prefix(".setnarr-")
            .make_in(folder_of(&place), |path| File::create_new(path))?;
        if let Some(permissions) = permissions {
            draft.as_file().set_permissions(permissions)?;
        }
        file.rewind()?;
        io::copy(&mut file, draft.as_file_mut())?;
        draft.as_file().sync_all()?;
        draft.persist(place)?;
        Ok(())
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<Self> {
        // Opening the old file, which truncates nothing, asks the system whether it may be changed.
        let permissions = match File::options().append(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() || names_a_descriptor(path) => {
                return Ok(Self::Special(file));
            }
            Ok(file) => Some(file.metadata()?.permissions()),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            Err(cause) => return Err(cause),
        };
        let place = through_links(path);
        Ok(Self::Replacement {
            file: tempfile::tempfile_in(folder_of(&place))?,
            place,
            permissions,
        })
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `/dev/stdout` may lead to a file that the shell holds open, and would lose if it were replaced.
fn names_a_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
}

/// The file that a path leads to, which need not exist, so that a link to it stays a link.
fn through_links(path: &Path) -> PathBuf {
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    let chain = std::iter::successors(Some(path.to_owned()), follow);
    chain.take(MAX_LINKS + 1).last().unwrap_or_default()
}

#[cfg(unix)]
mod system {
    use std::os::fd::AsFd;

    use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
    use nix::sys::signal::{SigSet, Signal};

    pub fn has_no_reader(out: &std::io::Stdout) -> bool {
        let mut watched = [PollFd::new(out.as_fd(), PollFlags::empty())];
        let gone = |events: PollFlags| events.intersects(PollFlags::POLLERR | PollFlags::POLLHUP);
        poll(&mut watched, PollTimeout::ZERO).is_ok() && watched[0].revents().is_some_and(gone)
    }

    /// Makes a write past `ulimit -f` an error like a full disk, where it would kill the process.
    pub fn survive_size_limit() {
        let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
    }
}

#[cfg(not(unix))]
mod system {
    pub fn has_no_reader(_: &std::io::Stdout) -> bool {
        false
    }

    pub fn survive_size_limit() {}
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Standard(out) => out.write(bytes),
            Self::Screen(out) => {
                let _hidden = terminal::hide_progress();
                out.write(bytes)
            }
            Self::Special(file) | Self::Replacement { file, .. } => file.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Standard(out) | Self::Screen(out) => out.flush(),
            Self::Special(file) | Self::Replacement { file, .. } => file.flush(),
        }
    }
}
