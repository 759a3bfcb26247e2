//! Rules, with the text that they run on and what is asked of them.

/// What is asked about each text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// The first rule, in the file's order, that matches anywhere, and its groups.
    FirstRule,
    /// Every match of every rule, as if each had been searched alone.
    EveryMatch,
}

/// One benchmark of a rule file.
#[derive(Clone, Debug)]
pub struct RuleFile {
    /// The name in tables.
    pub name: String,
    /// The patterns, each with its own flags inline.
    pub rules: Vec<String>,
    /// What is asked about each text.
    pub task: Task,
    /// Lines or whole files, each of which is searched alone.
    pub texts: Vec<String>,
}
