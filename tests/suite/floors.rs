//! Each part of the library uses only those below it, in the order of the manual's code map.

use std::fs;
use std::path::Path;

fn sources(path: &Path) -> Vec<String> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).into_iter().collect(),
    }
}

#[test]
fn no_part_uses_one_above_it() {
    let page = fs::read_to_string("docs/architecture.md").unwrap();
    let map = page.split("## ").find(|section| section.starts_with("Code map")).unwrap();
    let parts: Vec<&str> = map.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    assert_eq!(parts.len(), fs::read_dir("src").unwrap().count() - ["lib.rs", "main.rs"].len());
    for (floor, part) in parts.iter().enumerate() {
        for above in &parts[..floor] {
            let import = format!("crate::{}::", above.trim_end_matches(".rs").trim_end_matches('/'));
            assert!(!sources(&Path::new("src").join(part)).concat().contains(&import), "{part} uses {above}");
        }
    }
}
