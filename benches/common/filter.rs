//! Filters for the cases' names, in which a typed `x` also stands for `×`.

use regex::Regex;

/// Criterion's options that take no value. It tells nobody its filter, so we must find that too.
const SWITCHES: [&str; 15] = [
    "--bench",
    "--discard-baseline",
    "--exact",
    "--include-ignored",
    "--list",
    "--nocapture",
    "--noplot",
    "--quick",
    "--quiet",
    "--show-output",
    "--test",
    "--verbose",
    "--",
    "-n",
    "-v",
];

/// Whether `name` holds `text`.
pub fn holds(name: &str, text: &str) -> bool {
    name.replace('×', "x").contains(&text.replace('×', "x"))
}

/// The filter among arguments that criterion has accepted, or `None` to leave criterion's own.
pub fn criterion_filter(args: &[String]) -> Option<Regex> {
    let has = |switch: &str| args.iter().any(|arg| arg == switch);
    let takes_value = |arg: &str| {
        let is_bare =
            arg.starts_with("--") && !arg.contains('=') || ["-b", "-c", "-s"].contains(&arg);
        is_bare && !SWITCHES.contains(&arg)
    };
    let mut previous = "";
    let filter = args.iter().find(|arg| {
        let is_value = takes_value(std::mem::replace(&mut previous, arg));
        !is_value && !arg.starts_with('-')
    });
    let filter = filter.filter(|_| !has("--ignored"))?;
    let pattern =
        if has("--exact") { format!("^{}$", regex::escape(filter)) } else { filter.clone() };
    // This fails only where an `x` is a part of the syntax, as in `\x41`.
    Regex::new(&pattern.replace('x', "[x×]")).ok()
}
