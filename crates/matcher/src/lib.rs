//! Internal to nerode: plans a search and runs it through dense tables.
