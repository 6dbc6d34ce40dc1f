//! How large a program may be. Past these limits the front end gives an error, where it would otherwise run out of
//! stack, memory or time.

/// Bytes in one source file.
pub const FILE_SIZE: usize = 4 << 20;

/// Files in one chain of `use` items.
pub const USE_DEPTH: usize = 100;

/// Levels of an expression, pattern or type.
pub const NESTING: u32 = 500;

/// Parts of one inferred type.
pub const TYPE_SIZE: usize = 1_000;

/// Constructors of one type. The code of its `==` grows with the square of this.
pub const CONSTRUCTORS: usize = 256;

/// Type parameters of one function.
pub const TYPE_PARAMETERS: usize = 64;

/// Tests that are weighed in turning one `match` into a decision graph.
pub const MATCH_WORK: usize = 5_000_000;

/// Characters in the name of a specialised function or type, which spells out all its arguments.
pub const INSTANCE_NAME: usize = 4_000;

/// Specialised functions in one program, and likewise types.
pub const INSTANCES: usize = 50_000;

/// Bits in an integer that the compiler works out itself.
pub const FOLDED_BITS: usize = 1_024;
