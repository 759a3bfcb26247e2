//! How the cases of a suite came out.

#[derive(Default)]
pub struct Tally {
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
}

impl Tally {
    /// Counts a case, which failed if there is a `complaint` about it.
    pub fn record(&mut self, complaint: Option<String>) {
        match complaint {
            None => self.passed += 1,
            Some(complaint) => {
                self.failed += 1;
                println!("{complaint}");
            }
        }
    }
}
