//! Files: networks, lists, stored records and pictures.

pub(crate) mod draw;
pub(crate) mod family;
pub(crate) mod lists;
mod options;
pub(crate) mod read;
mod readings;
pub(crate) mod record;
pub(crate) mod speeds;
mod times;
pub(crate) mod values;
mod vertex_table;
pub(crate) mod write;
