//! The front end of specc: from source text to bytecode.
