//! The built-in libraries, written in the notations themselves.

pub const PRELUDE: &str = include_str!("prelude.lam");

/// What `#import "stdLamb.l"` gives when there is no such file.
pub const LAMB_LIBRARY: &str = include_str!("stdLamb.l");
pub const LAMB_LIBRARY_NAME: &str = "stdLamb.l";
