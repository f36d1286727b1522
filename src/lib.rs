#![allow(dead_code, unused_imports)]
mod support;
mod graph;
mod problem; mod encoding;
