//! The Cranelift back end of specc, with the interpreter's exact step counts.
