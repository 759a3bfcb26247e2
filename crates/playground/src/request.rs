//! The questions that the page asks.

use serde::Deserialize;
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::source::Source;
use crate::toolbox::{self, Subject};

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    Search { source: Source, text: String },
    Show { subject: Subject },
    Trace { subject: Subject, input: String, at: usize },
    Export { subject: Subject, format: String },
    Compare { sources: [Source; 2] },
    Relate { sources: [Source; 2] },
    Open { bytes: Vec<u8> },
}

/// `{"value": …}` or `{"failure": …}`.
pub fn reply(request: &[u8]) -> Value {
    match serde_json::from_slice(request).map_err(Failure::new).and_then(answer) {
        Ok(value) => json!({ "value": value }),
        Err(failure) => json!({ "failure": failure }),
    }
}

fn answer(request: Request) -> Result<Value, Failure> {
    match request {
        Request::Search { source, text } => crate::search::search(&source, &text),
        Request::Show { subject } => subject.show(),
        Request::Trace { subject, input, at } => subject.trace(&input, at),
        Request::Export { subject, format } => subject.export(&format),
        Request::Compare { sources } => toolbox::compare(&sources),
        Request::Relate { sources } => toolbox::relate(&sources),
        Request::Open { bytes } => toolbox::open(&bytes),
    }
}
