//! The manual stays true: each `console` block is run, and must print what it shows.
//!
//! A line `...` stands for any lines. Standard error is not compared.

use std::fs;

use itertools::Itertools;

use crate::support::command::Folder;
use crate::support::in_repository;

fn matches(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        ["...", rest @ ..] => (0..=printed.len()).any(|skipped| matches(rest, &printed[skipped..])),
        [line, rest @ ..] => {
            printed.first().is_some_and(|first| first.trim_end() == *line) && matches(rest, &printed[1..])
        }
    }
}

/// Returns how many commands it ran.
pub fn run_page(page: &str, kind: &str) -> usize {
    let (text, folder, mut count) = (fs::read_to_string(in_repository(page)).unwrap(), Folder::new(), 0);
    std::os::unix::fs::symlink(in_repository("instances"), folder.path("instances")).unwrap();
    for block in text.split(&format!("```{kind}\n")).skip(1).map(|rest| rest.split("```").next().unwrap()) {
        for step in format!("\n{block}").split("\n$ ").skip(1) {
            let lines = step.lines().collect_vec();
            let ran = folder.shell(lines[0]);
            assert!(
                ran.status <= 1 && matches(&lines[1..], &ran.out.lines().collect_vec()),
                "{page}: {}\n{}{}",
                lines[0],
                ran.out,
                ran.err
            );
            count += 1;
        }
    }
    count
}

fn pages() -> Vec<String> {
    let names = |folder: &'static str| {
        fs::read_dir(in_repository(folder))
            .unwrap()
            .map(move |entry| format!("{folder}/{}", entry.unwrap().file_name().display()))
    };
    names("docs")
        .chain(names("encodings"))
        .filter(|name| name.ends_with(".md"))
        .chain(["README.md".to_owned()])
        .collect()
}

#[test]
fn the_examples_print_what_they_show() {
    let counts = pages().into_iter().map(|page| (run_page(&page, "console"), page)).collect_vec();
    assert!(
        counts.iter().all(|(count, page)| *count > 0 || !(page.starts_with("encodings") || page.contains("placing"))),
        "{counts:?}"
    );
}

#[test]
fn links_lead_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(in_repository(&page)).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|link| !link.is_empty() && !link.contains("://"))
        {
            assert!(in_repository(&page).with_file_name(link).exists(), "{page}: {link}");
        }
    }
}

#[test]
fn imports_point_one_way_and_the_architecture_page_has_every_folder() {
    const LAYERS: [&str; 16] = [
        "base",
        "graph",
        "problem",
        "io",
        "check",
        "instance",
        "bounds",
        "explain",
        "encoding",
        "backend",
        "solve",
        "placement",
        "paper",
        "merge",
        "bench",
        "cli",
    ];
    let (page, mut open) =
        (fs::read_to_string(in_repository("docs/architecture.md")).unwrap(), vec![in_repository("src")]);
    while let Some(folder) = open.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path.strip_prefix(in_repository("src")).unwrap().display().to_string();
            if path.is_dir() {
                assert!(page.contains(&format!("`{name}/`")), "{name}");
                open.push(path);
            } else if let Some(layer) = LAYERS.iter().position(|layer| name.starts_with(layer)) {
                let text = fs::read_to_string(path).unwrap();
                let barred = &LAYERS[layer + 1..];
                assert!(LAYERS[layer] != "cli" || !text.contains("crate::"), "{name} goes round the public interface");
                assert!(!barred.iter().any(|later| text.contains(&format!("use crate::{later}"))), "{name}");
            }
        }
    }
}
