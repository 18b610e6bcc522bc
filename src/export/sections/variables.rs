//! The variables that the PDF's templates see.

use std::collections::BTreeSet;

use serde::Serialize;
use tera::Context;

use crate::export::table::{Table, Titled};

/// The names of the variables and columns that a set of templates may read. The rest need not be worked out.
pub enum NamesRead {
    All,
    Only(BTreeSet<&'static str>),
}

impl NamesRead {
    pub fn include(&self, name: &str) -> bool {
        match self {
            Self::All => true,
            Self::Only(names) => names.contains(name),
        }
    }
}

pub struct Variables<'a> {
    pub context: Context,
    pub names_read: &'a NamesRead,
}

impl Variables<'_> {
    pub fn insert(&mut self, name: &'static str, value: &(impl Serialize + ?Sized)) {
        self.context.insert(name, value);
    }

    pub fn insert_table(&mut self, name: &'static str, mut table: Table) {
        self.drop_unread_columns(&mut table);
        self.insert(name, &table);
    }

    pub fn insert_tables(&mut self, name: &'static str, mut tables: Vec<Titled>) {
        for table in &mut tables {
            self.drop_unread_columns(&mut table.rows);
        }
        self.insert(name, &tables);
    }

    fn drop_unread_columns(&self, table: &mut Table) {
        table.columns.retain(|column| self.names_read.include(column.key));
    }
}
