//! The plumbing codes' rules: fixture loads, demand, limits and sizing tables. Nothing here knows of files.

pub mod calculator;
pub mod counted;
pub mod demand;
pub mod fixture;
pub mod fixture_type;
pub mod rules;
pub mod size_table;
