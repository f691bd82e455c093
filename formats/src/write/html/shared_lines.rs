//! The stretches of a plan run along the lines of its ground, and many plans would repeat those many times.

use std::collections::HashMap;

use serde_json::{Value, json};

/// In millionths of a degree, as steps are.
const FULL_TURN: i64 = 360_000_000;
/// A reference to fewer steps would be no shorter than they are.
const LEAST_SHARED: usize = 2;

type Step = [i64; 2];

pub(super) struct SharedLines<'a> {
    lines: Vec<&'a [Step]>,
    /// The lines and places in them that each position has.
    vertices: HashMap<Step, Vec<(usize, usize)>>,
}

fn after([east, north]: Step, step: Step) -> Step {
    [(east + step[0]).rem_euclid(FULL_TURN), north + step[1]]
}

impl<'a> SharedLines<'a> {
    pub fn new(lines: &'a [Vec<i64>]) -> Self {
        let lines: Vec<&[Step]> = lines.iter().map(|line| line.as_chunks().0).collect();
        let mut vertices: HashMap<Step, Vec<_>> = HashMap::new();
        for (line, steps) in lines.iter().enumerate() {
            let mut position = [0; 2];
            for (vertex, &step) in steps.iter().enumerate() {
                position = after(position, step);
                vertices.entry(position).or_default().push((line, vertex));
            }
        }
        Self { lines, vertices }
    }

    /// In every stretch of a plan, puts `[line, from, to]` for the steps between two vertices of a line.
    pub fn shorten(&self, plan: &mut Value) {
        let Value::Object(lists) = plan else { return };
        for item in lists.values_mut().filter_map(Value::as_array_mut).flatten() {
            item.get_mut("line").into_iter().for_each(|line| self.shorten_path(line));
            // A new sensor is a list, with its sight as the one object in it.
            let parts = match item {
                Value::Array(parts) => &mut parts[..],
                other => std::slice::from_mut(other),
            };
            let seen = parts.iter_mut().filter_map(|part| part.get_mut("stretches")?.as_array_mut());
            seen.flatten().for_each(|line| self.shorten_path(line));
        }
    }

    fn shorten_path(&self, path: &mut Value) {
        let numbers: Vec<i64> = path.as_array().into_iter().flatten().filter_map(Value::as_i64).collect();
        let (mut rest, mut position, mut short) = (numbers.as_chunks::<2>().0, [0; 2], Vec::new());
        while let Some(&next) = rest.first() {
            let count = match self.longest_run(position, rest) {
                Some([line, from, to]) => {
                    short.push(json!([line, from, to]));
                    from.abs_diff(to)
                }
                None => {
                    short.extend(next.map(Value::from));
                    1
                }
            };
            position = rest[..count].iter().copied().fold(position, after);
            rest = &rest[count..];
        }
        *path = short.into();
    }

    fn longest_run(&self, position: Step, steps: &[Step]) -> Option<[usize; 3]> {
        let runs = self.vertices.get(&position)?.iter().flat_map(|&(line, from)| {
            let own = self.lines[line];
            let ahead = own[from + 1..].iter().zip(steps).take_while(|(own, step)| own == step).count();
            let back = own[1..=from].iter().rev().zip(steps);
            let back = back.take_while(|(own, step)| own.map(|part| -part) == **step).count();
            [[line, from, from + ahead], [line, from, from - back]]
        });
        let length = |[_, from, to]: &[usize; 3]| from.abs_diff(*to);
        runs.max_by_key(length).filter(|run| length(run) >= LEAST_SHARED)
    }
}
