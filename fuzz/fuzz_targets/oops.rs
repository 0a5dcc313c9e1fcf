//! Any text as a program in the notation of OOPS.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| setnarr_fuzz::exercise(text, setnarr::Notation::Oops));
