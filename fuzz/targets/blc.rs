#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| lambada_fuzz::exercise(bytes, lambada::Syntax::Blc));
