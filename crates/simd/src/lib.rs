//! Internal to nerode: vector scans for literals, literal sets and byte classes.
