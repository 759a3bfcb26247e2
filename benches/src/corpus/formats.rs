//! The templates of code, logs, markup and form fields.

/// The weighted templates that the file `kind` is a sequence of.
pub fn templates(kind: &str) -> Option<&'static [(u32, &'static str)]> {
    Some(match kind {
        "code" => CODE,
        "access" => ACCESS_LOG,
        "service" => SERVICE_LOG,
        "page" => HTML,
        "records" => JSON,
        "table" => CSV,
        // What people type into a form: mostly right, else wrong in one of the usual ways.
        "emails" => {
            &[(16, "‹email›"), (1, "‹term›@‹term›"), (1, "‹term› at ‹host›"), (1, "‹host›")]
        }
        "dates" => &[(16, "‹date›"), (2, "‹1..31›/‹1..12›/‹1990..2030›"), (1, "‹date› ‹time›")],
        "uuids" => &[(16, "‹uuid›"), (1, "‹hex 32›"), (1, "‹uuid›0"), (1, "‹alnum 22›")],
        "addresses" => &[(16, "‹ip›"), (1, "‹ip›.‹0..9›"), (1, "10.‹256..999›.0.1"), (1, "‹host›")],
        "urls" => &[(16, "‹url›"), (2, "‹host›‹path›"), (1, "‹url› ‹term›")],
        "versions" => {
            &[(12, "‹version›"), (4, "‹version›-‹rc|beta›.‹1..9›"), (3, "v‹0..9›.‹0..20›")]
        }
        "numbers" => &[
            (8, "‹10000..9999999›"),
            (8, "‹|-›‹10..9999›.‹00..99›"),
            (1, "‹1..9›.‹000..999›e‹|-›‹1..30›"),
            (2, "‹1..99›,‹000..999›"),
        ],
        "passwords" => &[
            (4, "‹term›‹1..9999›"),
            (4, "‹Term›‹term›‹1..99›‹|!|#›"),
            (2, "‹alnum 16›"),
            (2, "‹term›-‹term›-‹term›"),
        ],
        "names" => &[
            (12, "‹Term› ‹Term›"),
            (4, "‹Zoë|José|Søren|Łucja|Мария|Νίκος› ‹Term›"),
            (2, "‹Term› O'‹Term›-‹Term›"),
            (2, "‹term›_‹1..99›"),
        ],
        _ => return None,
    })
}

/// The equally likely templates of the field `name`.
pub fn forms(name: &str) -> &'static [&'static str] {
    match name {
        "date" => &["‹2019..2026›-‹01..12›-‹01..28›"],
        "time" => &["‹00..23›:‹00..59›:‹00..59›"],
        "stamp" => &["2026-03-‹10..14›T‹time›.‹000..999›Z"],
        "ip" => &["‹10|172|192|203›.‹0..255›.‹0..255›.‹1..254›"],
        "uuid" => &["‹hex 8›-‹hex 4›-4‹hex 3›-‹8|9|a|b›‹hex 3›-‹hex 12›"],
        "version" => &["‹0..12›.‹0..40›.‹0..20›"],
        "host" => &["‹||www.|mail.|api.›‹term›.‹example|example|test›"],
        "email" => &["‹term›@‹host›", "‹term›.‹term›@‹host›", "‹term›‹1..99›@‹host›"],
        "url" => &["‹https|https|https|http›://‹host›‹path›"],
        "path" => &[
            "/",
            "/‹term›/‹term›.html",
            "/api/v‹1..3›/‹term›/‹1..99999›",
            "/static/‹term›.‹css|js|png|jpg|svg›",
            "/search?q=‹term›+‹term›&page=‹1..20›",
            "/blog/‹2019..2026›/‹term›-‹term›-‹term›",
        ],
        "agent" => &[
            "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 Chrome/‹110..140›.0.0.0",
            "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 Safari/605.1.15",
            "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/‹110..140›.0",
            "Mozilla/5.0 (iPhone; CPU iPhone OS ‹15..18›_0 like Mac OS X) Mobile/15E148",
            "‹curl|python-requests|SearchBot|okhttp›/‹version›",
        ],
        "referrer" => &["-", "‹url›"],
        "name" => {
            &["‹term›", "‹term›_‹term›", "‹i|n|key|value|result|path|len|buf›", "self.‹term›"]
        }
        "type" => {
            &["‹usize|u8|bool|String|&str›", "‹Term›", "‹Term›‹Term›", "‹Vec|Option›<‹Term›>"]
        }
        "value" => &[
            "‹name›",
            "‹name›.‹term›(‹name›)",
            "‹name›.‹len|clone|unwrap|iter|is_empty›()",
            "‹Term›::new(‹name›, ‹0..64›)?",
            "‹name› ‹+|-|*|==|<› ‹0..100›",
            "\"‹words›\"",
        ],
        "indent" => &["    ", "        ", "        ", "            "],
        _ => panic!("no template has the field {name}"),
    }
}

const CODE: &[(u32, &str)] = &[
    (200, "‹indent›let ‹||mut ›‹term› = ‹value›;"),
    (120, "‹indent›‹name›.‹term›(‹value›);"),
    (70, "        if ‹value› {\n            return ‹Ok|Some|Err›(‹value›);\n        }"),
    (30, "        for ‹term› in ‹name›.iter() {\n            ‹name› += ‹value›;\n        }"),
    (
        70,
        "    }\n\n    /// ‹Term› ‹words›.\n    ‹|pub ›fn ‹term›(&self, ‹term›: ‹type›) -> ‹type› {",
    ),
    (60, "‹indent›// ‹Term› ‹words›."),
    (15, "/* ‹Term› ‹words›\n * ‹words›, ‹words›.\n */"),
    (20, "use ‹crate|std|super›::‹term›::{‹Term›, ‹Term›};"),
    (20, "}\n\n#[derive(Debug)]\nstruct ‹Term› {\n    ‹term›: ‹type›,\n}\n\nimpl ‹Term› {"),
    (12, "const ‹TERM›_‹TERM›: u32 = 0x‹hex 4›;"),
    (15, "‹indent›println!(\"‹words›: \\\"{}\\\"\\n\", ‹name›);"),
    (8, "‹indent›return Err(‹Term›Error(‹value›)); "),
    (3, "‹indent›// ‹TODO|TODO|FIXME|XXX›: ‹words›"),
];

const ACCESS_LOG: &[(u32, &str)] = &[
    (
        90,
        "‹ip› - - [‹10..14›/Mar/2026:‹time› +0000] \"‹GET|GET|GET|GET|POST› ‹path› HTTP/1.1\" \
         ‹200|200|200|200|304|301› ‹100..90000› \"‹referrer›\" \"‹agent›\"",
    ),
    (
        10,
        "‹ip› - ‹term› [‹10..14›/Mar/2026:‹time› +0000] \"‹GET|PUT|DELETE› ‹path› HTTP/2.0\" \
         ‹404|404|403|500|503› ‹0..900› \"‹referrer›\" \"‹agent›\"",
    ),
];

const SERVICE_LOG: &[(u32, &str)] = &[
    (300, "‹stamp› INFO [‹term›::‹term›] request done id=‹uuid› path=‹path› took=‹1..900›ms"),
    (250, "‹stamp› DEBUG [‹term›] ‹Term› ‹words›"),
    (200, "‹stamp› INFO [‹term›] ‹words› count=‹0..5000› size=‹1..99›.‹0..9›MB"),
    (80, "‹stamp› INFO [auth] user ‹email› signed in from ‹ip›"),
    (60, "‹stamp› WARN [‹term›::‹term›] ‹words›, retrying in ‹1..30›s"),
    (20, "‹stamp› ERROR [‹term›] connection to ‹ip›:‹1024..9999› ‹refused|timed out|reset›"),
    (2, "‹stamp› DEBUG [config] loaded ‹api_key|token|Secret›=‹alnum 32›"),
    (1, "‹stamp› FATAL [‹term›] out of memory"),
];

const HTML: &[(u32, &str)] = &[
    (30, "    <p>‹Term› ‹words›, ‹words›. ‹Term› ‹words› <em>‹term›</em> ‹words›.</p>"),
    (20, "      <li><a href=\"‹url›\">‹Term› ‹words›</a></li>"),
    (10, "      <li><a class=\"‹term›\" href=\"‹path›\">‹Term›</a></li>"),
    (20, "  </div>\n  <div class=\"‹term› ‹term›-‹term›\" id=\"‹term›-‹1..999›\">"),
    (8, "    <h2>‹Term› ‹&amp;|&mdash;|and|of› ‹words›</h2>"),
    (6, "    <img src=\"/static/‹term›.‹png|jpg›\" alt=\"‹words›\" width=\"‹16..1200›\">"),
    (8, "    <tr><td>‹Term›</td><td style=\"color: #‹hex 6›\">$‹1..999›.‹00..99›</td></tr>"),
    (2, "    <!-- ‹words›\n         ‹words› -->"),
    (1, "    <script>\n      if (‹term› < ‹1..99›) { ‹term›.‹term›('‹words›'); }\n    </script>"),
];

const JSON: &[(u32, &str)] = &[
    (
        9,
        "{\"id\": ‹1..999999›, \"name\": \"‹Term› ‹Term›\", \"email\": \"‹email›\", \"score\": \
         ‹0..99›.‹0..99›, \"active\": ‹true|false›, \"tags\": [\"‹term›\", \"‹term›\"]}",
    ),
    (1, "{\"id\": ‹1..999999›, \"note\": \"‹words› \\\"‹term›\\\"\\n‹words›\", \"owner\": null}"),
];

const CSV: &[(u32, &str)] = &[
    (4, "‹1..999999›,‹Term› ‹Term›,‹date›,‹200..999›-555-01‹00..99›,‹1..9999›.‹00..99›,‹words›"),
    (1, "‹1..999999›,\"‹Term›, ‹Term›\",‹date›,,‹1..9999›.‹00..99›,"),
];
