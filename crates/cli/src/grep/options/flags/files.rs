//! The flags that say which files are searched, and how they are read.

use std::path::PathBuf;

use clap::{ArgAction, Args, ValueEnum};

use super::numbers::byte_count;
use crate::grep::walk::{DeviceAction, SortKey};

#[derive(Args)]
pub struct FileFlags {
    /// Search every file under each directory, ignored, hidden or binary
    #[arg(short, long)]
    pub recursive: bool,
    /// As -r, and follow symbolic links
    #[arg(short = 'R', long)]
    pub dereference_recursive: bool,
    /// What to do with a directory
    #[arg(short, long, value_name = "ACTION", value_enum, overrides_with = "recursive")]
    pub directories: Option<DirectoryAction>,
    /// What to do with devices, pipes and sockets [default: read those that are named]
    #[arg(short = 'D', long, value_name = "ACTION", value_enum)]
    pub devices: Option<DeviceAction>,
    /// Search only the files whose name matches GLOB
    #[arg(long, value_name = "GLOB")]
    pub include: Vec<String>,
    /// Skip the files whose name matches GLOB
    #[arg(long, value_name = "GLOB")]
    pub exclude: Vec<String>,
    /// Read globs for --exclude from FILE
    #[arg(long, value_name = "FILE")]
    pub exclude_from: Vec<PathBuf>,
    /// Skip the directories whose name matches GLOB
    #[arg(long, value_name = "GLOB")]
    pub exclude_dir: Vec<String>,
    /// Search only the paths that match GLOB, in .gitignore syntax; !GLOB skips them
    #[arg(short, long)]
    pub glob: Vec<String>,
    /// As --glob, whatever the case
    #[arg(long, value_name = "GLOB")]
    pub iglob: Vec<String>,
    /// Read every --glob as --iglob
    #[arg(long)]
    pub glob_case_insensitive: bool,
    /// Search only files of TYPE, such as rust or py
    #[arg(short = 't', long = "type", value_name = "TYPE")]
    pub types: Vec<String>,
    /// Skip files of TYPE
    #[arg(short = 'T', long, value_name = "TYPE")]
    pub type_not: Vec<String>,
    /// Add to a type, as in web:*.html or web:include:css,js
    #[arg(long, value_name = "TYPE:GLOB")]
    pub type_add: Vec<String>,
    /// Forget the globs of TYPE
    #[arg(long, value_name = "TYPE")]
    pub type_clear: Vec<String>,
    /// List the file types and their globs
    #[arg(long)]
    pub type_list: bool,
    /// Search hidden files and directories too
    #[arg(short = '.', long)]
    pub hidden: bool,
    /// Once, --no-ignore; twice, --hidden too; three times, binary files too
    #[arg(short, long, action = ArgAction::Count)]
    pub unrestricted: u8,
    /// Go at most NUM levels into a directory; -d NUM means the same
    #[arg(long, alias = "maxdepth", value_name = "NUM")]
    pub max_depth: Option<usize>,
    /// Skip the files in directories that have more than BYTES, such as 500K or 2M
    #[arg(long, value_name = "BYTES", value_parser = byte_count)]
    pub max_filesize: Option<u64>,
    /// Skip the directories that lie on another file system
    #[arg(long)]
    pub one_file_system: bool,
    /// Follow symbolic links in directories
    #[arg(long)]
    pub follow: bool,
    /// Search files in ascending order of KEY
    #[arg(long, value_name = "KEY", value_enum, overrides_with = "sortr")]
    pub sort: Option<SortKey>,
    /// Search files in descending order of KEY
    #[arg(long, value_name = "KEY", value_enum)]
    pub sortr: Option<SortKey>,
    #[arg(long, hide = true)]
    sort_files: bool,
}

#[derive(Args)]
pub struct IgnoreFlags {
    /// Search what .gitignore, .ignore and .rgignore exclude too
    #[arg(long)]
    pub no_ignore: bool,
    /// Leave out all of Git's rules
    #[arg(long)]
    pub no_ignore_vcs: bool,
    /// Leave out .ignore and .rgignore
    #[arg(long)]
    pub no_ignore_dot: bool,
    /// Leave out .git/info/exclude
    #[arg(long)]
    pub no_ignore_exclude: bool,
    /// Leave out Git's core.excludesFile
    #[arg(long)]
    pub no_ignore_global: bool,
    /// Leave out the ignore files above the directory that is searched
    #[arg(long)]
    pub no_ignore_parent: bool,
    /// Follow Git's rules outside a repository too
    #[arg(long)]
    pub no_require_git: bool,
    /// Also skip what FILE excludes, from the current directory down
    #[arg(long, value_name = "FILE")]
    pub ignore_file: Vec<PathBuf>,
    /// Leave out every --ignore-file
    #[arg(long)]
    pub no_ignore_files: bool,
    /// Let ignore rules match whatever the case
    #[arg(long)]
    pub ignore_file_case_insensitive: bool,
    /// Say nothing about malformed ignore files
    #[arg(long)]
    pub no_ignore_messages: bool,
}

#[derive(Args)]
pub struct ReadFlags {
    /// Treat binary files as text
    #[arg(short = 'a', long, overrides_with_all = ["skip_binary", "binary_files"])]
    pub text: bool,
    /// Treat binary files as having no match
    #[arg(short = 'I', overrides_with = "binary_files")]
    pub skip_binary: bool,
    /// How to treat a file that holds a NUL byte
    #[arg(long, value_name = "TYPE", value_enum)]
    pub binary_files: Option<BinaryFiles>,
    /// Lines end in a NUL byte, not a newline
    #[arg(short = 'z', long)]
    pub null_data: bool,
    /// Decode files with no byte-order mark from NAME, such as latin1, shift_jis or utf-16le
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// Take the bytes as they are: no decoding, and CR is an ordinary character
    #[arg(short = 'U', long, conflicts_with = "encoding")]
    pub binary: bool,
    /// Search what gzip, zstd, xz and bzip2 files hold
    #[arg(long)]
    pub search_zip: bool,
    /// Map large files into memory, even if the page cache does not hold them
    #[arg(long, overrides_with = "no_mmap")]
    pub mmap: bool,
    /// Never map files into memory
    #[arg(long)]
    pub no_mmap: bool,
    #[arg(long, hide = true)]
    crlf: bool,
    /// Search on NUM threads [default: one a core, at most 12]
    #[arg(short = 'j', long, value_name = "NUM")]
    pub threads: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum DirectoryAction {
    Read,
    Recurse,
    Skip,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum BinaryFiles {
    Binary,
    Text,
    WithoutMatch,
}
