//! The library's messages name its options, and the command's name its flags.

/// Each option as the library writes it, and what stands for it here.
const FLAGS: &[(&str, &str)] = &[
    ("FAMILIES", "`centroidal generate --list`"),
    ("all", "--all"),
    ("clock_error", "--clock-error"),
    ("columns", "--columns"),
    ("format", "--input-format"),
    ("header", "--header"),
    ("max_bytes", "--max-bytes"),
    ("max_cost", "--max-cost"),
    ("max_edges", "--max-edges"),
    ("max_nesting", "--max-nesting"),
    ("max_size", "--max-size"),
    ("max_vertices", "--max-vertices"),
    ("model_format", "--model-format"),
    ("part", "--part"),
    ("range", "--range"),
    ("resolution", "--resolution"),
    ("shard", "--shard"),
    ("sheet", "--sheet"),
    ("shuffle", "--shuffle"),
    ("speed", "--speed"),
    ("step", "--step"),
    ("survive", "--survive"),
    ("weight", "--weight"),
    ("without", "--without"),
    ("zero_length", "--zero-length"),
];

/// `` `max_size` `` becomes `--max-size`, and `` `header: yes` `` becomes `--header yes`.
pub fn as_flags(message: &str) -> String {
    let mut rewritten = String::new();
    let mut rest = message;
    while let Some((before, after)) = rest.split_once('`') {
        rewritten += before;
        match after.split_once('`').and_then(|(option, after)| Some((flag_for(option)?, after))) {
            Some((flag, after)) => {
                rewritten += &flag;
                rest = after;
            }
            None => {
                rewritten.push('`');
                rest = after;
            }
        }
    }
    rewritten + rest
}

fn flag_for(option: &str) -> Option<String> {
    let (name, value) = option.split_once(':').unwrap_or((option, ""));
    FLAGS.iter().find(|(known, _)| *known == name).map(|(_, flag)| format!("{flag}{value}"))
}
