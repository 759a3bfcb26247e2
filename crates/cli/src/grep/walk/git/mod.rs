//! Git's ignore rules, with the meaning that Git gives them.
//!
//! The `ignore` crate reads them as ripgrep's own globs, where braces are alternatives and there
//! are no named classes, and it knows one of Git's several configuration files.

mod config;
mod early_stars;
mod glob;
mod repository;
mod rules;
mod settings;

pub use self::repository::Repository;
pub use self::rules::GitRules;
pub use self::settings::GitSettings;
