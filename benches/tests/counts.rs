//! The project's own benchmarks are also a test of nerode on long, lifelike text.

use nerode_bench::engine::Engine;
use nerode_bench::suite::Folder;

/// Engines other than these two, `regex` on its slow rows, and the cliffs are checked by `compare`.
#[test]
fn every_count_is_reached() {
    let mut wrong = Vec::new();
    for definition in Folder::Own.definitions().unwrap() {
        let name = definition.name();
        if name.starts_with("cliffs/") {
            continue;
        }
        let benchmark = definition.load(&Folder::Own).unwrap().unwrap();
        let is_quick = name.starts_with("everyday/") && !name.contains("000");
        for engine in [Engine::Nerode].into_iter().chain(is_quick.then_some(Engine::Regex)) {
            let query = benchmark.query(engine.key()).into_owned();
            let job = engine.prepare(query, &benchmark.model, &benchmark.haystack);
            let counted = job.and_then(|mut job| job()).map_err(|error| error.to_string());
            if counted != Ok(definition.count(engine.key()).unwrap().unwrap()) {
                wrong.push(format!("{name}: {} gives {counted:?}", engine.label()));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
