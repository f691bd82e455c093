// The lists that choose the layers, the features and the coordinate system of a file.
import { counted } from "../map.js";
import { h, select } from "./dom.js";
import { MAP_ROLES } from "./draft.js";
import { editFiles } from "./reading.js";
import { state } from "./state.js";

const zones = (first, last, name, code) => Array.from({ length: last - first + 1 }, (_, at) => [`EPSG:${code + first + at}`, name(first + at)]);
const OTHER = "other";
const SYSTEMS = [
  ["EPSG:4326", "Longitude and latitude (WGS 84)"], ["EPSG:3857", "Web Mercator"], ["EPSG:27700", "British National Grid"], ["EPSG:2157", "Irish Transverse Mercator"],
  ["EPSG:2154", "France, Lambert-93"], ["EPSG:28992", "Netherlands, RD New"], ["EPSG:2056", "Switzerland, LV95"], ["EPSG:2180", "Poland, CS92"],
  ["EPSG:3035", "Europe, LAEA"], ["EPSG:5070", "United States, Albers"], ["EPSG:2193", "New Zealand, NZTM"],
  ...zones(28, 37, (zone) => `Europe, ETRS89, UTM zone ${zone}N`, 25800),
  ...zones(10, 19, (zone) => `North America, NAD83, UTM zone ${zone}N`, 26900),
  ...zones(1, 60, (zone) => `WGS 84, UTM zone ${zone}N`, 32600),
  ...zones(1, 60, (zone) => `WGS 84, UTM zone ${zone}S`, 32700),
];

const toggled = (list, item) => (list.includes(item) ? list.filter((other) => other !== item) : [...list, item]);
const tick = (isOn, toggle, name, hint) =>
  h("label", { class: "tick" }, h("input", { type: "checkbox", checked: isOn, onchange: () => editFiles(toggle) }), h("bdi", {}, name), h("small", {}, hint));

// The command takes these choices for all files of one use together, so each of those shows them.
export const alike = (file) => state.draft.files.filter(({ role }) => role === file.role);
export const forAllAlike = (file) => alike(file).length > 1 && h("p", { class: "aside" }, `What you choose here holds for all ${alike(file).length} files of this kind.`);
const chosenLayers = (file, layers) => alike(file).flatMap((own) => own.layers ?? []).filter((name) => layers.some((layer) => layer.name === name) || file.layers?.includes(name));
const condition = (file) => alike(file).find(({ where }) => where?.key)?.where;

function layerList(file, layers) {
  const [chosen, named] = [chosenLayers(file, layers), layers.filter(({ name }) => name)];
  const toggle = (name) => alike(file).forEach((own) => (own.layers = own === file ? toggled(chosen, name) : own.layers?.filter((other) => other !== name)));
  const amounts = (layer) => [[layer.lines, "line"], [layer.points, "point"], [layer.polygons, "area"]].filter(([count]) => count).map(([count, noun]) => counted(count, noun));
  const row = (layer) => tick(chosen.includes(layer.name), () => toggle(layer.name), layer.name, amounts(layer).join(", "));
  return (named.length > 1 || chosen.length > 0) && h("fieldset", {}, h("legend", {}, "Layers"), h("div", { class: "ticks" }, named.map(row)));
}

// For each property its values, and how many features have each.
export function propertiesOf(layers) {
  const all = new Map();
  for (const [key, values] of layers.flatMap((layer) => Object.entries(layer.properties))) {
    const counts = all.get(key) ?? all.set(key, new Map()).get(key);
    for (const [value, count] of Object.entries(values)) counts.set(value, count + (counts.get(value) ?? 0));
  }
  return all;
}

function featureList(file, layers) {
  const chosen = chosenLayers(file, layers);
  const properties = propertiesOf(layers.filter(({ name }) => chosen.length === 0 || chosen.includes(name)));
  const { key = "", values = [] } = condition(file) ?? {};
  const choose = (where) => alike(file).forEach((own) => (own.where = own === file ? where : undefined));
  const keys = [["", "(all features)"], ...[...new Set([...properties.keys(), key])].filter(Boolean).map((own) => [own, own])];
  const counts = new Map(properties.get(key));
  values.filter((value) => !counts.has(value)).forEach((value) => counts.set(value, 0));
  const row = ([value, count]) => tick(values.includes(value), () => choose({ key, values: toggled(values, value) }), value, count);
  return keys.length > 1 && h("div", {},
    h("label", { class: "field" }, "Only features with", select(keys, key, (own) => editFiles(() => choose({ key: own, values: [] })))),
    key && h("div", { class: "ticks", role: "group", "aria-label": `Values of ${key}` }, [...counts].map(row)));
}

function systemList({ role }) {
  const { systems } = state.draft;
  const type = ({ target }) => editFiles(() => (systems[role] = target.value || " "), { isTyped: true });
  const system = systems[role] ?? "";
  const isListed = !system || SYSTEMS.some(([code]) => code === system);
  const choose = (code) => editFiles(() => (systems[role] = code === OTHER ? " " : code));
  return h("div", {},
    h("label", { class: "field" }, "Coordinate system", select([["", "as the file says"], [OTHER, "another: type its code"], ...SYSTEMS], isListed ? system : OTHER, choose)),
    system && h("label", { class: "field" }, "Its code", h("input", { value: system.trim(), placeholder: "EPSG:25832", oninput: type })));
}

export function pickers(file, { layers, errors }) {
  if (![...MAP_ROLES, "terrain"].includes(file.role)) return null;
  const [ofLayers, ofFeatures] = [layerList(file, layers), featureList(file, layers)];
  const topics = [ofLayers && "layers", ofFeatures && "features", "coordinate system"].filter(Boolean);
  // Once it is open it stays so, while the user ticks on.
  const isNeeded = errors.some(({ text }) => /--(layer|where|crs)/.test(text)) || chosenLayers(file, layers).length > 0 || Boolean(condition(file) || state.draft.systems[file.role]);
  return h("details", { open: isNeeded }, h("summary", {}, `Choose ${new Intl.ListFormat("en-GB").format(topics)}`), forAllAlike(file), ofLayers, ofFeatures, systemList(file));
}
