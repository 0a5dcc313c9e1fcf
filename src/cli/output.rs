//! Where results go. A file is written under another name beside its place and renamed at the end,
//! so it is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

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
        draft: TempPath,
        place: PathBuf,
    },
}

impl Output {
    /// Opens a file, or else standard output.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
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
        matches!(self.writer.get_ref(), Sink::Standard(out) if has_no_reader(out))
    }

    /// Puts a file in its place.
    pub fn finish(mut self) -> io::Result<()> {
        self.flush()?;
        if let Sink::Replacement { file, draft, place } = self.writer.into_parts().0 {
            file.sync_all()?;
            draft.persist(place)?;
        }
        Ok(())
    }
}

impl Sink {
    fn open(path: &Path) -> io::Result<Self> {
        // Opening the old file, which truncates nothing, asks the system whether it may be changed.
        let old = match File::options().append(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() || names_a_descriptor(path) => {
                return Ok(Self::Special(file));
            }
            Ok(file) => Some(file.metadata()?.permissions()),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => None,
            Err(cause) => return Err(cause),
        };
        let place = through_links(path);
        let folder = place.parent().filter(|folder| !folder.as_os_str().is_empty());
        let draft = tempfile::Builder::new()
            .prefix(".setnarr-")
            .make_in(folder.unwrap_or(Path::new(".")), |path| File::create_new(path))?;
        let (file, draft) = draft.into_parts();
        if let Some(permissions) = old {
            file.set_permissions(permissions)?;
        }
        Ok(Self::Replacement { file, draft, place })
    }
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
fn has_no_reader(out: &io::Stdout) -> bool {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    let mut watched = [PollFd::new(out, PollFlags::empty())];
    poll(&mut watched, Some(&Timespec::default())).is_ok()
        && watched[0].revents().intersects(PollFlags::ERR | PollFlags::HUP)
}

#[cfg(not(unix))]
fn has_no_reader(_: &io::Stdout) -> bool {
    false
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
