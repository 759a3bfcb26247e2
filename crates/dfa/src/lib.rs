//! Internal to nerode: subset construction, minimisation and products.
