//! The untrusted search of specc: automation, derivations and bounds.
