//! Holds the standard dialect to `regex-syntax`. The fuzz targets use this file too.

use nerode_parser::{Anchor, Boundary, Expr, Options, Pattern, Unit, parse};
use regex_automata::nfa::thompson::{self, NFA, pikevm::PikeVM};
use regex_syntax::hir::{self, Hir, Look};

/// Panics unless both parsers refuse `text`, or both give it the same groups and meaning.
/// Returns whether it is valid.
pub fn check_against_regex(text: &str, options: &Options) -> bool {
    let theirs = regex_syntax::ParserBuilder::new()
        .case_insensitive(options.case_insensitive)
        .multi_line(options.multi_line)
        .dot_matches_new_line(options.dot_matches_new_line)
        .crlf(options.crlf)
        .line_terminator(options.line_terminator)
        .swap_greed(options.swap_greed)
        .ignore_whitespace(options.ignore_whitespace)
        .unicode(options.unicode)
        .utf8(options.utf8)
        .octal(options.octal)
        .nest_limit(options.nest_limit)
        .build()
        .parse(text);
    match (parse(text, options), theirs) {
        (Ok(ours), Ok(theirs)) => {
            check_shape(&ours);
            check_same(&ours, &theirs, &format!("{text:?} under {options:?}"));
            return true;
        }
        (Err(_), Err(_)) => {}
        (Ok(ours), Err(error)) if is_extension(text, &error) => check_shape(&ours),
        (Ok(_), Err(error)) => panic!("accepted {text:?} under {options:?}\n{error}"),
        (Err(error), Ok(_)) => panic!("refused {text:?} under {options:?}\n{error}"),
    }
    false
}

/// Panics unless the tree is as deep as the pattern says.
pub fn check_depth(pattern: &Pattern) {
    fn depth(expr: &Expr) -> u32 {
        1 + expr.children().iter().map(depth).max().unwrap_or(0)
    }
    assert_eq!(pattern.depth, depth(&pattern.expr), "{pattern:?}");
}

/// Panics unless the tree has its depth and, if linking has not rewritten it, is in normal form.
pub fn check_shape(pattern: &Pattern) {
    check_depth(pattern);
    let is_group = |expr: &Expr| matches!(expr, Expr::Group(_));
    let is_linked = |expr: &Expr| {
        expr.rule().is_some() || matches!(expr, Expr::Around(_)) && expr.descendants().any(is_group)
    };
    if pattern.expr.descendants().any(is_linked) {
        return;
    }
    let is_literal = |expr: &Expr| matches!(expr, Expr::Literal(_));
    for expr in pattern.expr.descendants() {
        let is_normal = match expr {
            Expr::Literal(bytes) => !bytes.is_empty(),
            Expr::Class(class) => !matches!(class.ranges(), [(low, high)] if low == high),
            Expr::Repeat(repeat) => repeat.max.is_none_or(|max| max > 1 || repeat.min < max),
            Expr::Concat(parts) => {
                parts.len() > 1
                    && !parts.iter().any(|part| matches!(part, Expr::Empty | Expr::Concat(_)))
                    && !parts.windows(2).any(|pair| pair.iter().all(is_literal))
            }
            Expr::Union(parts) => {
                parts.len() > 1 && !parts.iter().any(|part| matches!(part, Expr::Union(_)))
            }
            _ => true,
        };
        assert!(is_normal, "{expr:?}");
    }
}

fn is_extension(text: &str, error: &regex_syntax::Error) -> bool {
    use regex_syntax::ast::ErrorKind;
    let regex_syntax::Error::Parse(error) = error else { return false };
    let rest = &text[error.span().start.offset..];
    match error.kind() {
        ErrorKind::UnsupportedLookAround | ErrorKind::UnsupportedBackreference => true,
        ErrorKind::FlagUnrecognized => ["b", ">", "P="].iter().any(|sign| rest.starts_with(sign)),
        ErrorKind::EscapeUnrecognized => {
            [r"\g", r"\k", r"\8", r"\9"].iter().any(|sign| rest.starts_with(sign))
        }
        _ => false,
    }
}

fn check_same(ours: &Pattern, theirs: &Hir, case: &str) {
    let static_groups = theirs.properties().static_explicit_captures_len().map(|len| len + 1);
    assert_eq!(ours.static_groups, static_groups, "{case}");
    let converted = to_hir(&ours.expr, ours);
    if converted == *theirs && ours.names.is_empty() {
        return;
    }
    let (Some(left), Some(right)) = (compile(&converted), compile(theirs)) else { return };
    let names = right.get_nfa().group_info().all_names().skip(1).map(|(_, _, name)| name);
    assert!(names.eq(ours.names.iter().map(Option::as_deref)), "{case}");
    if converted == *theirs {
        return;
    }
    // The two normal forms differ a little, so compare what they find.
    let haystack = [case.as_bytes(), "aab\r\nkK\u{212A}é _-1\n".as_bytes(), b"\xFFa"].concat();
    let [left, right] = [left, right].map(|engine| {
        let mut cache = engine.create_cache();
        let all = engine.captures_iter(&mut cache, &haystack);
        all.map(|groups| groups.iter().collect::<Vec<_>>()).collect::<Vec<_>>()
    });
    assert_eq!(left, right, "{case}");
}

fn compile(hir: &Hir) -> Option<PikeVM> {
    let config = thompson::Config::new().utf8(false).nfa_size_limit(Some(1 << 20));
    PikeVM::new_from_nfa(NFA::compiler().configure(config).build_from_hir(hir).ok()?).ok()
}

fn to_hir(expr: &Expr, pattern: &Pattern) -> Hir {
    let mut subs: Vec<Hir> = expr.children().iter().map(|sub| to_hir(sub, pattern)).collect();
    let character = |value| char::from_u32(value).unwrap();
    match expr {
        Expr::Empty => Hir::empty(),
        Expr::Literal(bytes) => Hir::literal(bytes.clone()),
        Expr::Class(class) => {
            let ranges = class.ranges().iter();
            Hir::class(match class.unit() {
                Unit::Char => {
                    hir::Class::Unicode(hir::ClassUnicode::new(ranges.map(|&(low, high)| {
                        hir::ClassUnicodeRange::new(character(low), character(high))
                    })))
                }
                Unit::Byte => hir::Class::Bytes(hir::ClassBytes::new(
                    ranges.map(|&(low, high)| hir::ClassBytesRange::new(low as u8, high as u8)),
                )),
            })
        }
        Expr::Anchor(anchor) => Hir::look(to_look(*anchor)),
        Expr::Repeat(repeat) => Hir::repetition(hir::Repetition {
            min: repeat.min,
            max: repeat.max,
            greedy: repeat.greedy,
            sub: Box::new(subs.remove(0)),
        }),
        Expr::Group(group) => Hir::capture(hir::Capture {
            index: group.index,
            name: pattern.names[group.index as usize - 1].clone(),
            sub: Box::new(subs.remove(0)),
        }),
        Expr::Concat(_) => Hir::concat(subs),
        Expr::Union(_) => Hir::alternation(subs),
        _ => panic!("`regex` has nothing like {expr:?}"),
    }
}

/// The same test in the terms of `regex-syntax`, which keeps the line terminator elsewhere.
pub fn to_look(anchor: Anchor) -> Look {
    let word = |kind| match kind {
        Boundary::Either => (Look::WordAscii, Look::WordUnicode),
        Boundary::Neither => (Look::WordAsciiNegate, Look::WordUnicodeNegate),
        Boundary::Start => (Look::WordStartAscii, Look::WordStartUnicode),
        Boundary::End => (Look::WordEndAscii, Look::WordEndUnicode),
        Boundary::StartHalf => (Look::WordStartHalfAscii, Look::WordStartHalfUnicode),
        Boundary::EndHalf => (Look::WordEndHalfAscii, Look::WordEndHalfUnicode),
    };
    match anchor {
        Anchor::TextStart => Look::Start,
        Anchor::TextEnd => Look::End,
        Anchor::LineStart(_) => Look::StartLF,
        Anchor::LineEnd(_) => Look::EndLF,
        Anchor::CrlfStart => Look::StartCRLF,
        Anchor::CrlfEnd => Look::EndCRLF,
        Anchor::AsciiWord(kind) => word(kind).0,
        Anchor::UnicodeWord(kind) => word(kind).1,
    }
}
