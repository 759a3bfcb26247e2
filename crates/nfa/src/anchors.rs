//! Anchors as tests of the two neighbouring symbols.
//!
//! `\b` is "a word behind and none ahead, or the other way round". Written so, it needs nothing
//! of the later stages but [`State::Peek`].

use alloc::boxed::Box;
use alloc::vec::Vec;

use nerode_parser::{Anchor, Around, Boundary, Class, Expr, Side, Unit, perl_class};

use crate::builder::Fragment;
use crate::compiler::Compiler;
use crate::{State, StateId, SymbolSet, TooBig};

pub(crate) fn ascii_word() -> &'static Class {
    perl_class('w', Unit::Byte)
}

pub(crate) fn unicode_word() -> &'static Class {
    perl_class('w', Unit::Char)
}

/// What one side of a position must be.
#[derive(Clone, Copy)]
enum Need {
    Anything,
    Word,
    /// No word character, whatever else it is.
    NoWord,
    /// The edge, or a valid character that is not a word character.
    Gap,
}

/// The mutually exclusive ways, behind and ahead, in which a boundary can hold.
fn cases(boundary: Boundary) -> &'static [[Need; 2]] {
    use Need::{Anything, Gap, NoWord, Word};
    match boundary {
        Boundary::Either => &[[NoWord, Word], [Word, NoWord]],
        Boundary::Neither => &[[Word, Word], [Gap, Gap]],
        Boundary::Start => &[[NoWord, Word]],
        Boundary::End => &[[Word, NoWord]],
        Boundary::StartHalf => &[[Gap, Anything]],
        Boundary::EndHalf => &[[Anything, Gap]],
    }
}

impl Compiler<'_, '_> {
    #[inline(never)]
    pub(crate) fn anchor(&mut self, anchor: Anchor, exit: StateId) -> Result<StateId, TooBig> {
        if let Some(fragment) = self.anchors.get(&anchor) {
            return self.builder.copy(fragment, exit);
        }
        let start = self.builder.len();
        let entry = self.new_anchor(anchor, exit)?;
        self.anchors
            .insert_new(anchor, Fragment { states: start..self.builder.len(), entry, exit });
        Ok(entry)
    }

    fn new_anchor(&mut self, anchor: Anchor, next: StateId) -> Result<StateId, TooBig> {
        match anchor {
            Anchor::TextStart => self.peek(Side::Behind, self.edge_or(&[]), next),
            Anchor::TextEnd => self.peek(Side::Ahead, self.edge_or(&[]), next),
            Anchor::LineStart(byte) => self.peek(Side::Behind, self.edge_or(&[byte]), next),
            Anchor::LineEnd(byte) => self.peek(Side::Ahead, self.edge_or(&[byte]), next),
            Anchor::CrlfStart => self.crlf([(Side::Behind, b'\n'), (Side::Ahead, b'\r')], next),
            Anchor::CrlfEnd => self.crlf([(Side::Ahead, b'\r'), (Side::Behind, b'\n')], next),
            Anchor::AsciiWord(boundary) => self.boundary(boundary, ascii_word(), next),
            Anchor::UnicodeWord(boundary) => self.boundary(boundary, unicode_word(), next),
        }
    }

    #[inline(never)]
    fn edge_or(&self, bytes: &[u8]) -> SymbolSet {
        let mut set = SymbolSet::of(self.alphabet.edge());
        bytes.iter().for_each(|&byte| set.insert(self.alphabet.symbol(byte.into())));
        set
    }

    /// On `side` lies the edge or `sure`, or else `unsure` with no `sure` on the `other` side.
    fn crlf(&mut self, ends: [(Side, u8); 2], next: StateId) -> Result<StateId, TooBig> {
        let [(side, sure), (other, unsure)] = ends;
        let only = |byte: u8| SymbolSet::of(self.alphabet.symbol(byte.into()));
        let (unpaired, unsure) = (self.alphabet.outside(&only(sure)), only(unsure));
        let alone = self.peek(other, unpaired, next)?;
        let alone = self.peek(side, unsure, alone)?;
        let plain = self.peek(side, self.edge_or(&[sure]), next)?;
        self.builder.add(State::Split(plain, alone))
    }

    fn boundary(&mut self, kind: Boundary, word: &Class, next: StateId) -> Result<StateId, TooBig> {
        let mut ways = Vec::new();
        for &[behind, ahead] in cases(kind) {
            let ahead = self.need(Side::Ahead, ahead, word, next)?;
            ways.push(self.need(Side::Behind, behind, word, ahead)?);
        }
        self.builder.fork(&ways)
    }

    /// In an alphabet of bytes, a Unicode word character takes a look-around to recognise.
    fn need(
        &mut self,
        side: Side,
        need: Need,
        word: &Class,
        next: StateId,
    ) -> Result<StateId, TooBig> {
        let around = |negated, class| Around { side, negated, sub: Box::new(Expr::Class(class)) };
        match need {
            Need::Anything => Ok(next),
            Need::Word => self.around(&around(false, word.clone()), next),
            Need::NoWord => self.around(&around(true, word.clone()), next),
            Need::Gap if word.is_ascii() => self.need(side, Need::NoWord, word, next),
            Need::Gap if self.reads_at_once(word) => {
                let mut no_gap = self.alphabet.set(word);
                no_gap.insert(self.alphabet.invalid());
                self.peek(side, self.alphabet.outside(&no_gap), next)
            }
            Need::Gap => {
                let other =
                    self.around(&around(false, perl_class('W', Unit::Char).clone()), next)?;
                let edge = self.peek(side, self.edge_or(&[]), next)?;
                self.builder.add(State::Split(edge, other))
            }
        }
    }
}
