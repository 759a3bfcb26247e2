//! Automaton files: transition tables, five-tuples and edge lists, JFLAP's XML, and JSON.

mod cells;
mod declarations;
mod definition;
mod detect;
mod encoding;
mod jflap;
mod json;
mod labels;
mod latex;
mod moves;
mod names;
mod strings;
mod table;
mod tuple;

pub(crate) use cells::{is_epsilon, is_plain_name};
pub(crate) use encoding::read;
pub(crate) use strings::read as strings;
