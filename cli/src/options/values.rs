//! Parsers for the values of flags.

use std::num::NonZeroUsize;
use std::time::Duration;

use bytesize::ByteSize;

const MOST_THREADS: usize = 4096;
/// Keeps clock arithmetic from overflowing.
const LONGEST: Duration = Duration::from_secs(100 * 365 * 24 * 3600);

fn number(text: &str, holds: fn(f64) -> bool, wanted: &str) -> Result<f64, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|&value: &f64| value.is_finite() && holds(value))
        .ok_or_else(|| format!("expected {wanted}"))
}

pub fn positive(text: &str) -> Result<f64, String> {
    number(text, |value| value > 0.0, "a positive number")
}

pub fn not_negative(text: &str) -> Result<f64, String> {
    number(text, |value| value >= 0.0, "a number that is not negative")
}

pub fn at_least_one(text: &str) -> Result<f64, String> {
    number(text, |value| value >= 1.0, "a number of at least 1")
}

/// Also in the form 1e6.
pub fn whole(text: &str) -> Result<u64, String> {
    text.parse().or_else(|_| {
        number(text, |value| value >= 0.0 && value.fract() == 0.0, "a whole number").map(|value| value as u64)
    })
}

pub fn gap(text: &str) -> Result<f64, String> {
    number(text, |value| (0.0..1.0).contains(&value), "a share from 0 to below 1, such as 1e-6")
}

/// As 95% or 0.95.
pub fn share(text: &str) -> Result<f64, String> {
    let text = text.trim().replace(',', ".");
    // Dividing by 100 would turn 99.9% into 0.9990000000000001.
    let decimal = text.strip_suffix('%').map_or(text.clone(), |percent| format!("{}e-2", percent.trim()));
    number(
        &decimal,
        |value| value > 0.0 && value <= 1.0,
        "a share above 0 and up to 100%, such as 95% or 0.95",
    )
}

/// As 400000, 400,000, 400k or 1.2M. What could be read in two ways, as 400.000, is refused.
pub fn money(text: &str) -> Result<f64, String> {
    const WANTED: &str = "a cost in the currency of the prices, such as 400000, 400k or 1.2M, or unlimited";
    let text: String = text
        .to_lowercase()
        .chars()
        .filter(|&sign| !sign.is_whitespace() && !"$€£_'".contains(sign))
        .collect();
    if text == "unlimited" {
        return Ok(f64::INFINITY);
    }
    let scaled = [('k', "e3"), ('m', "e6")]
        .into_iter()
        .find_map(|(suffix, power)| Some((text.strip_suffix(suffix)?, power)));
    let (digits, power) = scaled.unwrap_or((&text, ""));
    let is_grouped = |digits: &str, mark: char| {
        digits.split_once(mark).is_some_and(|(first, rest)| {
            (1..=3).contains(&first.len()) && first != "0" && rest.split(mark).all(|group| group.len() == 3)
        })
    };
    let is_unclear = match power {
        "" => is_grouped(digits, '.') && (digits.ends_with('0') || digits.matches('.').count() > 1),
        _ => is_grouped(digits, ','),
    };
    if is_unclear {
        let grouped = text.replace(['.', ','], "");
        return Err(format!(
            "its mark may be a decimal one or group thousands; for the second, write {grouped}"
        ));
    }
    let has_groups = power.is_empty() && is_grouped(digits.split('.').next().unwrap_or_default(), ',');
    number(&(digits.replace(',', if has_groups { "" } else { "." }) + power), |value| value >= 0.0, WANTED)
}

pub fn elevation(text: &str) -> Result<f64, String> {
    number(text, |value| value.abs() <= 12_000.0, "metres above the sea, such as 0")
}

pub fn refraction(text: &str) -> Result<f64, String> {
    number(
        text,
        |value| value.abs() <= 1.0,
        "a coefficient from -1 to 1, such as 0.25 for an earth of 4/3 the size",
    )
}

/// Seconds, or a time with units.
pub fn duration(text: &str) -> Result<Duration, String> {
    let seconds =
        not_negative(text).map(|seconds| Duration::from_secs_f64(seconds.min(LONGEST.as_secs_f64())));
    let parsed = seconds.or_else(|_| humantime::parse_duration(text));
    parsed
        .map(|duration| duration.min(LONGEST))
        .map_err(|_| "expected seconds, or a time such as 90s, 15m, 2h or 7d".into())
}

pub fn size(text: &str) -> Result<u64, String> {
    let bytes = text.parse::<ByteSize>().ok().map(|size| size.as_u64());
    bytes.filter(|&bytes| bytes > 0).ok_or_else(|| "expected a size such as 500MB or 2GiB".into())
}

pub fn thread_count(text: &str) -> Result<NonZeroUsize, String> {
    let count = text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= MOST_THREADS);
    count.ok_or_else(|| format!("expected a whole number from 1 to {MOST_THREADS}"))
}
