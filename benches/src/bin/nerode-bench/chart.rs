//! Draws every row's ratio as a bar on a logarithmic axis, so that half as fast is as long to the
//! left as twice as fast is to the right. The sections flow down two columns.

use nerode_bench::timing::rounded;

use crate::results::{Pair, Rival, Row};

const COLUMN: f64 = 520.0;
const LINE: f64 = 14.0;
const TOP: f64 = 66.0;
/// Lines that a section takes besides its rows: title, axis and a gap.
const FRAME: usize = 4;
/// Where a column's axis begins and ends, and the powers of two there. Longer bars are cut short.
const AXIS: [f64; 2] = [236.0, 466.0];
const POWERS: [i32; 2] = [-4, 6];

const WIN: &str = "#2b6cb0";
const LOSS: &str = "#d9480f";
const INK: &str = "#1a202c";
const GRID: &str = "#d8dde4";

pub fn draw(pairs: &[&Pair], processor: &str) -> String {
    let mut canvas = Canvas::default();
    canvas.text(
        12.0,
        24.0,
        r#"font-size="16" font-weight="bold""#,
        "How many times as fast nerode is",
    );
    canvas.legend(pairs, processor);
    // The longest sections first, each under the shorter column.
    let mut order = pairs.to_vec();
    order.sort_by_key(|pair| std::cmp::Reverse(pair.main.rows.len()));
    let mut lines = [0, 0];
    for pair in order {
        let column = usize::from(lines[1] < lines[0]);
        canvas.section(pair, column as f64 * COLUMN, TOP + lines[column] as f64 * LINE);
        lines[column] += pair.main.rows.len() + FRAME;
    }
    let (width, height) = (2.0 * COLUMN, TOP + lines[0].max(lines[1]) as f64 * LINE);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"10.5\" \
         fill=\"{INK}\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>\n",
        canvas.0
    )
}

/// Where a ratio lies, from the left edge of its column.
fn position(ratio: f64) -> f64 {
    let [low, high] = POWERS.map(f64::from);
    AXIS[0] + (ratio.log2().clamp(low, high) - low) / (high - low) * (AXIS[1] - AXIS[0])
}

#[derive(Default)]
struct Canvas(String);

impl Canvas {
    fn legend(&mut self, pairs: &[&Pair], processor: &str) {
        let y = 42.0;
        for (x, colour, label) in [(12.0, WIN, "faster"), (82.0, LOSS, "slower")] {
            self.bar([x, x + 16.0], y, colour);
            self.text(x + 21.0, y, "", label);
        }
        self.ring(162.0, y);
        self.text(171.0, y, "", "against the best peer of the row");
        if pairs.iter().any(|pair| pair.avx2.is_some()) {
            self.tick(366.0, y);
            self.text(374.0, y, "", "with NERODE_SIMD=avx2");
        }
        let note = format!("Marks stop at the ends of the axis. One core of: {processor}");
        self.text(2.0 * COLUMN - 12.0, y, r#"text-anchor="end""#, &note);
    }

    fn section(&mut self, pair: &Pair, left: f64, top: f64) {
        let baseline = pair.baseline();
        let Some(summary) = pair.main.summary(baseline) else { return };
        let (title, mean) = (&pair.main.title, rounded(summary.mean));
        let title = format!("{title}, against {}: geometric mean {mean}", baseline.label());
        self.text(left + 12.0, top + 4.0, r#"font-size="12" font-weight="bold""#, &title);

        let mut rows: Vec<(f64, &Row)> =
            pair.main.rows.iter().filter_map(|&row| Some((row.ratio(baseline)?, row))).collect();
        rows.sort_by(|a, b| b.0.total_cmp(&a.0));
        let first = top + 2.5 * LINE;
        self.axis(left, first - LINE / 2.0, rows.len() as f64 * LINE);
        for (index, (ratio, row)) in rows.into_iter().enumerate() {
            let y = first + index as f64 * LINE;
            let colour = if ratio < 1.0 { LOSS } else { WIN };
            self.text(left + AXIS[0] - 8.0, y, r#"text-anchor="end""#, row.short_name());
            self.bar([left + position(1.0), left + position(ratio)], y, colour);
            let style = format!(r#"text-anchor="end" fill="{colour}""#);
            self.text(left + COLUMN - 12.0, y, &style, &rounded(ratio));
            if let Some(avx2) = pair.avx2_ratio(&row.name) {
                self.tick(left + position(avx2), y);
            }
            if let Some(best) = row.ratio(Rival::Best).filter(|&best| best < ratio) {
                self.ring(left + position(best), y);
            }
        }
    }

    fn axis(&mut self, left: f64, top: f64, height: f64) {
        for power in POWERS[0]..=POWERS[1] {
            let x = left + position(2f64.powi(power));
            let colour = if power == 0 { INK } else { GRID };
            self.0 += &format!("<path d=\"M{x:.1} {top}v{height}\" stroke=\"{colour}\"/>\n");
            if power % 2 == 0 {
                let label = format!("{}{}×", if power < 0 { "1/" } else { "" }, 1 << power.abs());
                self.text(x, top - 7.0, r#"text-anchor="middle""#, &label);
            }
        }
    }

    fn bar(&mut self, [from, to]: [f64; 2], y: f64, colour: &str) {
        self.0 += &format!(
            "<path d=\"M{from:.1} {y}H{to:.1}\" stroke=\"{colour}\" stroke-width=\"9\"/>\n"
        );
    }

    fn tick(&mut self, x: f64, y: f64) {
        let top = y - 6.0;
        self.0 += &format!("<path d=\"M{x:.1} {top}v12\" stroke=\"{INK}\" stroke-width=\"2\"/>\n");
    }

    fn ring(&mut self, x: f64, y: f64) {
        self.0 += &format!(
            "<circle cx=\"{x:.1}\" cy=\"{y}\" r=\"3\" fill=\"white\" stroke=\"{INK}\"/>\n"
        );
    }

    /// Text whose middle is at the height `y`.
    fn text(&mut self, x: f64, y: f64, style: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let text = text.replace(char::is_control, " ");
        self.0 += &format!("<text x=\"{x:.1}\" y=\"{:.1}\" {style}>{text}</text>\n", y + 3.5);
    }
}
