//! The trusted proof checker of specc.
