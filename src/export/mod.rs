//! The outputs. Each is a view of one [`Design`](crate::design::Design); none changes a figure.

pub mod epanet;
pub mod json;
pub mod pdf;
pub mod view;
pub mod workbook;
