//! Writes searches in the format of `benches/platforms/src/case.rs`, which needs no parser.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use nerode_bench::suite::{Model, Selection};

/// What ends each field of text. UTF-8 never holds this byte.
const END_OF_FIELD: u8 = 0xFF;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to write, with a file for each search that regex runs
    destination: PathBuf,
    #[command(flatten)]
    selection: Selection,
}

pub fn run(Arguments { destination, selection }: &Arguments) -> Result<()> {
    fs::create_dir_all(destination)?;
    let definitions = selection.definitions()?;
    for (folder, definition) in definitions.iter().filter(|(_, found)| found.lists("rust/regex")) {
        let Some(benchmark) = definition.load(folder)? else { continue };
        let (model, template) = match &benchmark.model {
            Model::Count => ("count", ""),
            Model::CountSpans => ("count-spans", ""),
            Model::CountCaptures => ("count-captures", ""),
            Model::Grep => ("grep", ""),
            Model::GrepCaptures => ("grep-captures", ""),
            Model::ReplaceAll(template) => ("replace-all", template.as_str()),
            Model::Compile => continue,
        };
        let query = benchmark.query("nerode");
        let options =
            [(query.unicode, 'u'), (query.case_insensitive, 'i'), (query.large_cache, 'l')];
        let options: String =
            options.iter().filter(|option| option.0).map(|option| option.1).collect();
        let head =
            [definition.name(), model, &options, template, &query.patterns.len().to_string()];
        let fields = head.into_iter().chain(query.patterns.iter().map(String::as_str));
        let mut file: Vec<u8> =
            fields.flat_map(|field| field.bytes().chain([END_OF_FIELD])).collect();
        file.extend(&benchmark.haystack);
        let path = destination.join(definition.name().replace('/', "_"));
        fs::write(&path, file).with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}
