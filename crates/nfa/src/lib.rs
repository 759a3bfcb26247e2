//! Internal to nerode: alphabets, Thompson's construction and NFA simulation.
