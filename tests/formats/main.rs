//! Files and the command line.

#[cfg(feature = "cli")]
mod ampl;
#[cfg(feature = "cli")]
mod command;
mod encodings;
mod logic;
mod lp;
mod mps;
mod nl;
mod properties;
mod qplib;
mod sdp;
mod support;
mod tools;
mod warnings;
mod writing;
