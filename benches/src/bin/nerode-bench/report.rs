//! Markdown tables from a saved run, with a run under `NERODE_SIMD=avx2` beside it.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use nerode_bench::engine::Engine;
use nerode_bench::timing::rounded;

use crate::chart;
use crate::results::{Pair, Rival, Run, Section};

#[derive(clap::Args)]
pub struct Arguments {
    /// A file that `compare --save` wrote
    run: PathBuf,
    /// The same benchmarks, run with NERODE_SIMD=avx2
    #[arg(long, value_name = "FILE")]
    avx2: Option<PathBuf>,
    /// Draw the ratios in this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// The sets to draw, separated by commas [default: all]
    #[arg(long, value_name = "SETS", value_delimiter = ',', requires = "chart")]
    chart_sets: Vec<String>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let run = read_clean(&arguments.run)?;
    let avx2 = arguments.avx2.as_deref().map(read_clean).transpose()?;
    if let (Some(path), Some(avx2)) = (&arguments.avx2, &avx2) {
        let is_capped = avx2.simd.as_deref() == Some("avx2");
        ensure!(is_capped, "{} was not run with NERODE_SIMD=avx2", path.display());
    }
    let (sections, capped) = (run.sections(), avx2.as_ref().map(Run::sections).unwrap_or_default());
    let pairs: Vec<Pair> = sections
        .iter()
        .map(|main| Pair { main, avx2: capped.iter().find(|other| other.title == main.title) })
        .collect();
    if let Some(path) = &arguments.chart {
        let sets = &arguments.chart_sets;
        let is_in = |pair: &Pair, set: &String| pair.main.title.starts_with(&format!("{set},"));
        for set in sets {
            ensure!(pairs.iter().any(|pair| is_in(pair, set)), "the run has no set called {set}");
        }
        let drawn = pairs.iter().filter(|p| sets.is_empty() || sets.iter().any(|s| is_in(p, s)));
        crate::output::write(path, &chart::draw(&drawn.collect::<Vec<_>>(), &run.processor))?;
    }
    let cap = run.simd.as_ref().map(|level| format!(", with `NERODE_SIMD={level}`"));
    println!("Measured on one core of: {}{}.", run.processor, cap.unwrap_or_default());
    println!("A ratio is nerode's speed over the peer's. Losses are in **bold**.\n");
    print_summary(&pairs);
    pairs.iter().for_each(print_rows);
    Ok(())
}

/// A run with a wrong count in it is not for publishing.
fn read_clean(path: &Path) -> Result<Run> {
    let run = Run::read(path)?;
    ensure!(
        run.failures.is_empty(),
        "{} has failures:\n{}",
        path.display(),
        run.failures.join("\n")
    );
    Ok(run)
}

fn print_summary(pairs: &[Pair]) {
    let has_avx2 = pairs.iter().any(|pair| pair.avx2.is_some());
    let mut head = vec!["Benchmarks", "Against", "Rows", "Geometric mean", "Worst"];
    head.extend(["Mean, AVX2", "Worst, AVX2"].iter().filter(|_| has_avx2));
    print_head(&head, 2);
    for pair in pairs {
        for rival in pair.main.rivals() {
            let Some(main) = pair.main.summary(rival) else { continue };
            let mut cells = vec![text(&pair.main.title), rival.label().to_owned()];
            cells.extend([main.rows.to_string(), ratio(Some(main.mean)), ratio(Some(main.worst))]);
            if has_avx2 {
                // A mean over other rows, or against fewer peers, would not be comparable.
                let is_alike =
                    |s: &&Section| rival != Rival::Best || s.rivals() == pair.main.rivals();
                let avx2 = pair.avx2.filter(is_alike).and_then(|section| section.summary(rival));
                let avx2 = avx2.filter(|avx2| avx2.rows == main.rows);
                cells.extend([avx2.as_ref().map(|s| s.mean), avx2.map(|s| s.worst)].map(ratio));
            }
            print_cells(&cells);
        }
    }
}

fn print_rows(pair: &Pair) {
    println!("\n### {}\n", text(&pair.main.title));
    let rivals = pair.main.rivals();
    let mut head = vec!["Benchmark".to_owned(), "nerode".to_owned()];
    head.extend(rivals.iter().map(|rival| format!("÷ {}", rival.label())));
    head.extend(pair.avx2.map(|_| format!("AVX2 ÷ {}", pair.baseline().label())));
    print_head(&head, 1);
    for row in &pair.main.rows {
        let mut cells = vec![text(row.short_name()), row.speed(Engine::Nerode).unwrap_or_default()];
        cells.extend(rivals.iter().map(|&rival| ratio(row.ratio(rival))));
        cells.extend(pair.avx2.map(|_| ratio(pair.avx2_ratio(&row.name))));
        print_cells(&cells);
    }
}

/// The first `words` columns are set to the left, the rest are numbers.
fn print_head(head: &[impl AsRef<str>], words: usize) {
    print_cells(head);
    println!("|{}{}", "---|".repeat(words), "--:|".repeat(head.len() - words));
}

fn print_cells(cells: &[impl AsRef<str>]) {
    println!("| {} |", cells.iter().map(AsRef::as_ref).collect::<Vec<_>>().join(" | "));
}

fn ratio(ratio: Option<f64>) -> String {
    match ratio {
        Some(loss) if loss < 1.0 => format!("**{}**", rounded(loss)),
        Some(win) => rounded(win),
        None => "–".to_owned(),
    }
}

/// A name, escaped so that Markdown shows it as it is.
fn text(name: &str) -> String {
    let escape = |c| r"\`*_[]<>|&#~".contains(c).then_some('\\').into_iter().chain([c]);
    name.replace('\n', " ").chars().flat_map(escape).collect()
}
