//! GPT-2's splitter as a lexer that `logos` turns into Rust code. It takes no pattern at run time,
//! so it shows what compiling ahead of time can reach.

use anyhow::{Result, anyhow};
use logos::Logos;

use super::searcher::Searcher;

#[derive(Logos, PartialEq)]
#[logos(utf8 = false)]
enum Token {
    #[regex(r"'(?:[stmd]|re|ve|ll)| ?\p{L}+| ?\p{N}+| ?[^\s\p{L}\p{N}]+")]
    Piece,
    #[regex(r"\s+")]
    Space,
}

pub struct Gpt2Lexer;

impl Searcher for Gpt2Lexer {
    fn sum(&mut self, hay: &[u8], weigh: impl Fn(usize, usize) -> usize) -> Result<usize> {
        let (mut lexer, mut sum) = (Token::lexer(hay), 0);
        while let Some(token) = lexer.next() {
            let mut span = lexer.span();
            let token = token.map_err(|()| anyhow!("no token starts at {}", span.start))?;
            // `logos` has no look-ahead, so `\s+(?!\S)` gives back its last character here.
            if token == Token::Space && span.end < hay.len() {
                let (_, last) = bstr::decode_last_utf8(lexer.slice());
                if last < span.len() {
                    span.end -= last;
                    lexer = Token::lexer(hay);
                    lexer.bump(span.end);
                }
            }
            sum += weigh(span.start, span.end);
        }
        Ok(sum)
    }

    fn is_match(&mut self, hay: &[u8]) -> Result<bool> {
        Ok(!hay.is_empty())
    }
}
