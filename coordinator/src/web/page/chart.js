// The best plan and its bound over time, as step lines with the gap shaded between them.
import { boundOf, shareOf } from "./map.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [84, 620, 30, 292];

export const precise = (value, digits = 10) => (value === null ? "–" : String(Number(value.toPrecision(digits))));

export function duration(seconds) {
  if (seconds < 120) return `${precise(seconds, seconds < 10 ? 2 : 3)} s`;
  return seconds < 7200 ? `${precise(seconds / 60, 3)} min` : `${precise(seconds / 3600, 3)} h`;
}

// The keys of the two lines, the words for their last values, and those for a tick.
export const COSTS = {
  title: "Best cost and lower bound", best: "cost", bound: "lower_bound", most: Infinity, tick: (cost) => precise(cost, 11),
  labels: (last) => [`best cost ${precise(last.cost)}`, `lower bound ${precise(last.lower_bound)}`],
};
export const SHARES = {
  title: "Best share and upper bound", best: "covered_share", bound: "upper_bound", most: 1, tick: (share) => `${precise(100 * share, 9)}%`,
  labels: (last) => [`best share ${shareOf(last.covered_share)}`, `upper bound ${boundOf(last.upper_bound)}`],
};

function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.textContent = text;
  return made;
}

function ticks(low, high) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 5));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (factor * power) <= 6);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => (first + at) * step);
}

export function drawChart(svg, all, { best, bound, most, tick, labels }) {
  const history = all.filter((sample) => sample[best] !== null && sample[bound] !== null);
  if (history.length === 0) return svg.replaceChildren();
  const [first, last] = [history[0], history.at(-1)];
  // The first bounds can be so far off that the rest would be one flat line, so they run off the chart.
  const apart = (sample) => Math.abs(sample[best] - sample[bound]);
  const scale = history.find((sample) => apart(sample) <= Math.max(8 * apart(last), 0.03 * last[best]));
  const margin = Math.max(0.06 * apart(scale), 1e-9 * scale[best]) || 1;
  const [low, high] = [Math.min(scale[best], scale[bound]) - margin, Math.min(Math.max(scale[best], scale[bound]) + margin, most)];
  const [start, end] = [history.length > 1 ? first.seconds : 0, Math.max(last.seconds, first.seconds + 1e-3)];
  const x = (seconds) => LEFT + ((RIGHT - LEFT) * (seconds - start)) / (end - start);
  const y = (value) => BOTTOM - ((BOTTOM - TOP) * (Math.min(Math.max(value, low), high) - low)) / (high - low);
  const samples = [{ ...first, seconds: start }, ...history];
  const steps = (key) => samples.slice(1).flatMap((sample, at) =>
    [`${x(samples[at].seconds)},${y(samples[at][key])}`, `${x(sample.seconds)},${y(samples[at][key])}`, `${x(sample.seconds)},${y(sample[key])}`]);
  svg.replaceChildren(
    shape("polygon", { class: "gap", points: [...steps(best), ...steps(bound).reverse()].join(" ") }),
    ...ticks(low, high).flatMap((value) => [
      shape("path", { class: "grid", d: `M${LEFT} ${y(value)}H${RIGHT}` }),
      shape("text", { x: LEFT - 8, y: y(value) + 4, "text-anchor": "end" }, tick(value)),
    ]),
    ...ticks(start, end).map((seconds) => shape("text", { x: x(seconds), y: BOTTOM + 20, "text-anchor": "middle" }, duration(seconds))),
    shape("polyline", { class: "bound", points: steps(bound).join(" ") }),
    shape("polyline", { class: "cost", points: steps(best).join(" ") }),
    shape("text", { class: "cost-label", x: LEFT, y: 14 }, `━ ${labels(last)[0]}`),
    shape("text", { class: "bound-label", x: LEFT + 220, y: 14 }, `━ ${labels(last)[1]}`),
  );
}
