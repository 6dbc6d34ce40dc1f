//! Finds a faster program for a slow definition, proves it equal and fast, and runs it.
