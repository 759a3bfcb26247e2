//! Git's globs. They match bytes, only ASCII has case, and a malformed one matches nothing.

use crate::grep::walk::wildcard::fits;

/// A pattern for a path.
pub struct Glob {
    directories: Vec<Segment>,
    name: Vec<Token>,
    fold_case: bool,
}

enum Segment {
    /// `**`: any number of directories.
    Levels,
    Name(Vec<Token>),
}

enum Token {
    Byte(u8),
    Any,
    Star,
    Set(Box<[bool; 256]>),
}

impl Glob {
    /// `None` if `pattern` ends inside an escape or a class, or names an unknown class.
    pub fn parse(mut pattern: &[u8], fold_case: bool) -> Option<Glob> {
        let (mut directories, mut name) = (Vec::new(), Vec::new());
        let is_levels =
            |name: &[Token]| name.len() > 1 && name.iter().all(|it| matches!(it, Token::Star));
        while let Some(&byte) = pattern.split_off_first() {
            let token = match byte {
                b'*' => Token::Star,
                b'?' => Token::Any,
                b'[' => Token::Set(class(&mut pattern, fold_case)?),
                b'\\' => Token::Byte(*pattern.split_off_first()?),
                _ if fold_case => Token::Byte(byte.to_ascii_lowercase()),
                _ => Token::Byte(byte),
            };
            if matches!(token, Token::Byte(b'/')) {
                let name = std::mem::take(&mut name);
                // Before an escaped slash, `**` cannot stand for no directory at all.
                if is_levels(&name) && byte == b'\\' {
                    directories.push(Segment::Name(vec![Token::Star]));
                }
                directories.push(if is_levels(&name) {
                    Segment::Levels
                } else {
                    Segment::Name(name)
                });
            } else {
                name.push(token);
            }
        }
        if is_levels(&name) {
            directories.push(Segment::Levels);
        }
        Some(Glob { directories, name, fold_case })
    }

    /// Whether a path with `/` between its components fits.
    pub fn matches(&self, path: &[u8]) -> bool {
        let mut components: Vec<&[u8]> = path.split(|&byte| byte == b'/').collect();
        components.pop().is_some_and(|name| self.matches_name(name))
            && self.matches_directories(&components)
    }

    /// Whether the last component of a path fits.
    pub fn matches_name(&self, name: &[u8]) -> bool {
        // Most rules end in an extension, and the last byte tells most names apart.
        let ends_well = |token: &Token| name.last().is_some_and(|byte| self.takes(token, *byte));
        self.name.last().is_none_or(ends_well) && self.fits(&self.name, name)
    }

    /// Whether the components before the last fit.
    pub fn matches_directories(&self, names: &[&[u8]]) -> bool {
        let takes = |segment: &Segment, name: &&[u8]| match segment {
            Segment::Name(tokens) => self.fits(tokens, name),
            Segment::Levels => true,
        };
        fits(&self.directories, names, |segment| matches!(segment, Segment::Levels), takes)
    }

    /// The only last component that fits, if there is just one. Folded case makes it lower case.
    pub fn literal_name(&self) -> Option<Vec<u8>> {
        let byte = |token: &Token| if let Token::Byte(byte) = token { Some(*byte) } else { None };
        self.name.iter().map(byte).collect()
    }

    fn fits(&self, tokens: &[Token], name: &[u8]) -> bool {
        let is_star = |token: &Token| matches!(token, Token::Star);
        fits(tokens, name, is_star, |token, &byte| self.takes(token, byte))
    }

    fn takes(&self, token: &Token, byte: u8) -> bool {
        let byte = if self.fold_case { byte.to_ascii_lowercase() } else { byte };
        match token {
            Token::Byte(own) => *own == byte,
            Token::Any | Token::Star => true,
            Token::Set(members) => members[usize::from(byte)],
        }
    }
}

/// Reads what follows `[`. Git folds the case of ranges and named classes, but not of single bytes.
fn class(rest: &mut &[u8], fold_case: bool) -> Option<Box<[bool; 256]>> {
    let negated = matches!(rest.first(), Some(b'!' | b'^'));
    *rest = &rest[usize::from(negated)..];
    let mut members = Box::new([negated; 256]);
    let mut add = |byte: u8, folds: bool| {
        members[usize::from(if folds { byte.to_ascii_lowercase() } else { byte })] = !negated;
    };
    let unescaped = |rest: &mut &[u8]| match rest.split_off_first()? {
        b'\\' => rest.split_off_first().copied(),
        byte => Some(*byte),
    };
    let mut previous = None;
    loop {
        let name = rest.strip_prefix(b"[:").and_then(|after| {
            after[..after.iter().position(|&byte| byte == b']')?].strip_suffix(b":")
        });
        if let Some(name) = name {
            (0..=127).filter(named_class(name)?).for_each(|byte| add(byte, fold_case));
            (*rest, previous) = (&rest[name.len() + "[::]".len()..], None);
        } else if let (Some(low), [b'-', next, ..]) = (previous, *rest)
            && *next != b']'
        {
            (*rest, previous) = (&rest[1..], None);
            (low..=unescaped(rest)?).for_each(|byte| add(byte, fold_case));
        } else {
            add(*previous.insert(unescaped(rest)?), false);
        }
        if let Some(after) = rest.strip_prefix(b"]") {
            *rest = after;
            return Some(members);
        }
    }
}

fn named_class(name: &[u8]) -> Option<fn(&u8) -> bool> {
    Some(match name {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| b" \t".contains(byte),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| (b' '..=b'~').contains(byte),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => |byte| b" \t\n\r".contains(byte),
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}
