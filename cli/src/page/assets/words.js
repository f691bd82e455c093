// The command's messages in the page's words: a flag becomes the name of its setting, and advice becomes a button.
import { button, h } from "./dom.js";
import { edit } from "./reading.js";
import { state } from "./state.js";

export const SETTINGS = {
  unit: "Unit of length", spacing: "Sites along the lines, every", offset: "Sites beside the lines, up to", margin: "Reach beyond the lines",
  redundancy: "Sensors on each point", weight: "Weigh the lines by", "must-cover": "Always cover",
  height: "Mast height", "target-height": "Target height", refraction: "Kind of sensor", "terrain-unit": "Terrain heights are in",
  "void-height": "Height of gaps in the terrain", "sight-step": "Test sight every", gap: "Close enough", "time-limit": "Stop after",
};
const NAMES = {
  ...SETTINGS, spacing: "Sites along the lines", offset: "Sites beside the lines", "sight-step": "Test sight every", cover: "A share", budget: "Budget",
  crs: "Coordinate system", layer: "Layers", where: "Only features with", sheet: "Sheet", encoding: "Text encoding", decimal: "Decimal mark",
  column: "Columns", "ignore-column": "not used",
};
const FILES = { route: "lines", sites: "sites", forbid: "forbidden areas", terrain: "terrain", installed: "installed sensors" };

export const COLUMNS = {
  name: "name", fixed_cost: "price", Range: "range", "Min range": "least range", count: "number in stock", height: "mast height",
  max_diameter: "largest diameter", min_diameter: "least diameter", linear_cost: "cost per unit of diameter", quadratic_cost: "cost per diameter squared",
  latitude: "latitude", longitude: "longitude", easting: "easting", northing: "northing", site_cost: "site cost",
  installed_diameter: "diameter of a sensor already there", required: "required", excluded: "excluded",
};

const siteNumbered = (row) => state.reading?.map?.ground.sites.find((site) => site[2] === Number(row))?.[3];
const siteAt = (east, north) => state.draft.edits.find(({ longitude, latitude }) => Math.hypot(longitude - east, latitude - north) < 2e-6)?.name;

const PHRASES = [
  [/^site (\d+): it /, (_, row) => (siteNumbered(row) ? `the site "${siteNumbered(row)}" ` : "a site ")],
  [/the site at longitude (\S+), latitude (\S+) lies outside the terrain.*/, (all, east, north) =>
    (siteAt(east, north) ? `the site "${siteAt(east, north)}" lies outside the terrain; undo it under "Your changes"` : all)],
  [/^invalid value '.*' for '--cover.*/, "the share must be a number above 0 and up to 100"],
  [/its mark may be a decimal one or group thousands; for the second, write/, "it can be read in two ways. If you mean thousands, write"],
  [/; it can cover \S+ with (--cover \S+), and --budget unlimited gives the most; what was asked for takes/, ". Ask for $1, or for --budget unlimited to see the most that it can cover. Otherwise it takes"],
  [/; these sites allow (--cover \S+), or --cover reachable, if the counts in stock suffice/, ". Or ask for $1, or for --cover reachable"],
  [/the areas of --forbid/g, "the forbidden areas"],
  [/ \(\d+ sites? in all\)/, ""],
  [/^(infeasible|no plan on these sites): /, ""],
  [/half of max_diameter/g, "the range"],
  [/half of min_diameter/g, "the least range"],
  [/the fixed cost/g, "the price"],
  [/"(range|min range)" is the (least )?range(; |$)/gi, ""],
  [/cell (\w+), in row \d+ \(line \d+\)/g, "cell $1"],
  [/row \d+ \(line (\d+)\)/g, "row $1"],
  [/choose with --layer NAME.*/, "tick the ones that you mean under --layer"],
  [/name the system with --crs.*/, "say what they are in under --crs"],
  [/, as in --crs \S+/g, ""],
  [/(, or |, and )leave (it out|out the rest),? (as )?with --ignore-column ("[^"]*"|\S+)/g, "$1set $2 to “not used” in the table"],
  [/set it out to/g, "set it to"],
  [/set out the rest/g, "set the rest"],
  [/say which with --decimal point or --decimal comma/, "say which under --decimal"],
  [/; a condition for other files starts with.*/, ""],
  [/^the header has no price:.*/, "no column is known to hold the price; choose it in the table"],
  [/^the header has no range,.*/, "no column is known to hold the range; choose it in the table"],
  [/^the header is missing the column (\w+);.*/, "no column is known to hold the $1; choose it in the table"],
  [/; rename it, /g, "; choose what it is, "],
  [/(?<!")\b(max_diameter|min_diameter|fixed_cost|site_cost)\b(?!")/g, (column) => COLUMNS[column]],
  [/(?<!")\bdisc(s?)\b(?!")/g, "model$1"],
  [/; `linecover [^;]*/g, ""],
];
// What is in quotes comes from a file, and stays as it is.
const FLAG = /"[^"]*"|'?--([a-z]+(?:-[a-z]+)*)(?: <[^>]+>')?(?: (\d[\d.]*\d%?|\d%?|reachable|unlimited)(?![\w=]))?/g;

function advice(flag, value) {
  const apply = (words, change) => button(words, () => edit(change), { class: "link", title: "Use this setting" });
  if (flag === "cover" && value === "reachable") return apply("“all but what no site can reach”", (draft) => (draft.goal = "reachable"));
  if (flag === "cover") return apply(`a share of ${value}`, (draft) => Object.assign(draft, { goal: "share", share: value.replace("%", "") }));
  if (flag === "budget") return apply(value === "unlimited" ? "an unlimited budget" : `a budget of ${value}`, (draft) => Object.assign(draft, { goal: "budget", budget: value }));
  if (flag === "gap") return apply(`“${NAMES.gap}” at ${100 * value}%`, (draft) => (draft.settings.gap = value));
  return flag in SETTINGS ? apply(`“${NAMES[flag]}” at ${value}`, (draft) => (draft.settings[flag] = value)) : `“${NAMES[flag] ?? flag}” ${value}`;
}

export function inWords(message) {
  const text = PHRASES.reduce((text, [pattern, words]) => text.replace(pattern, words), message.trim());
  const parts = [];
  let end = 0;
  for (const { 0: whole, 1: flag, 2: value, index } of text.matchAll(FLAG)) {
    if (!flag) continue;
    parts.push(text.slice(end, index), value ? advice(flag, value) : (FILES[flag] ?? `“${NAMES[flag] ?? flag}”`));
    end = index + whole.length;
  }
  parts.push(text.slice(end));
  parts[0] = parts[0].replace(/^(?!linecover|\S+\.\w)./, (first) => first.toUpperCase());
  return parts;
}

// `kind` is "error" or "note".
export const remarks = (kind, list) =>
  list.length > 0 && h("ul", { class: `remarks ${kind}` }, list.map((remark) => h("li", {}, inWords(remark.text ?? remark))));
