//! What may follow a member of a compressed file: zeros, as tapes and disks add, or another member.

use std::io::{self, BufRead};

/// Reads past any zeros, and tells whether something follows them.
pub(super) fn pass_padding(input: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = input.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => input.consume(zeros),
        }
    }
}

/// The fault of a file that goes on with anything else.
pub(super) fn trailing_bytes() -> io::Error {
    io::Error::other("it is followed by bytes that are not in this format")
}
