//! The end-to-end tests, in one binary so that they link once.

mod breadth;
mod cases;
mod control;
mod cut_files;
mod cycles;
mod damage;
mod depth;
mod diagnostics;
mod edges;
mod fuzzed;
mod generations;
mod groups;
mod limits;
mod manual;
mod measures;
mod properties;
mod regressions;
mod resources;
mod rules;
mod saving;
mod views;
mod work;
