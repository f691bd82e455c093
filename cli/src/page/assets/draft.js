// The inputs, and the order that they make: files and flags, as the command takes them.
const KEPT_AS = "linecover draft";
export const MAP_ROLES = ["route", "sites", "forbid"];

// A file has a `name`, a `role`, and an `upload` or the `grid` of its cells. `settings` go by the names of their flags.
// `edits` are the sites that were changed or added on the map, and `areas` the rings that were drawn on it.
export const emptyDraft = () => ({ files: [], goal: "all", share: "90", budget: "", settings: {}, systems: {}, edits: [], areas: [], last: null, isExample: false });

export const keep = (draft) => withStorage(() => sessionStorage.setItem(KEPT_AS, JSON.stringify(draft)));
export const keptDraft = () => ({ ...emptyDraft(), ...withStorage(() => JSON.parse(sessionStorage.getItem(KEPT_AS))) });

// A browser may refuse it, and then only a reload loses the draft.
function withStorage(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

export const oneLine = (text) => text.replace(/\s*[\r\n]\s*/g, " ");

function csv(rows, delimiter = ",") {
  const cell = (text) => (text.includes(delimiter) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((row) => `${row.map((value) => cell(oneLine(String(value ?? "")))).join(delimiter)}\r\n`).join("");
}

export function freeName(draft, stem, extension) {
  const isTaken = (name) => draft.files.some((file) => file.name.toLowerCase() === name.toLowerCase());
  for (let number = 1; ; number++) {
    const name = `${stem}${number > 1 ? `-${number}` : ""}.${extension}`;
    if (!isTaken(name)) return name;
  }
}

function drawnFiles(draft) {
  const row = ({ name, latitude, longitude, wish, cost }) =>
    [name, latitude, longitude, wish === "required" ? "yes" : "no", wish === "excluded" ? "yes" : "no", cost];
  const sites = [["name", "latitude", "longitude", "required", "excluded", "site_cost"], ...draft.edits.map(row)];
  const feature = (ring) =>
    ({ type: "Feature", properties: {}, geometry: { type: "Polygon", coordinates: [[...ring, ring[0]].map(({ longitude, latitude }) => [longitude, latitude])] } });
  // It names its system, so that one which is given for other files is not taken for it.
  const areas = { type: "FeatureCollection", crs: { type: "name", properties: { name: "urn:ogc:def:crs:OGC:1.3:CRS84" } }, features: draft.areas.map(feature) };
  return [
    draft.edits.length > 0 && { name: freeName(draft, "site-edits", "csv"), role: "site-edits", text: csv(sites) },
    draft.areas.length > 0 && { name: freeName(draft, "drawn-areas", "geojson"), role: "forbid", text: JSON.stringify(areas) },
  ].filter(Boolean);
}

function flagsOfFile({ role, layers = [], where, columns = {}, sheet, encoding }) {
  const ofMap = [...layers.map((name) => ["layer", name]), ...(where?.values ?? []).map((value) => ["where", `${where.key}=${value}`])];
  const ofTable = Object.entries(columns).map(([title, { use, unit }]) => ["column", `${title}=${use}${use && unit ? ` (${unit})` : ""}`]);
  const scoped = [...(MAP_ROLES.includes(role) ? ofMap : []), ...(["stock", "sites"].includes(role) ? ofTable : [])];
  return [...scoped.map(([flag, value]) => [flag, `${role}:${value}`]), ...(role === "stock" ? [["sheet", sheet], ["encoding", encoding]] : [])];
}

function goalFlags({ goal, share, budget }) {
  const perCent = `${share.trim().replace(/\s*%$/, "")}%`;
  return { all: [], share: [["cover", perCent]], reachable: [["cover", "reachable"]], budget: [["budget", budget]] }[goal];
}

export function orderOf(draft, kind = "plan") {
  const input = ({ name, role, upload, grid }) => (grid ? { name, role, text: csv([grid.titles, ...grid.rows], grid.delimiter) } : { name, role, upload });
  // An edited table keeps the mark of its file, or changing one cell could change what the others mean.
  const decimal = draft.settings.decimal || draft.files.find(({ role }) => role === "stock")?.grid?.decimal;
  const flags = [
    ...draft.files.flatMap(flagsOfFile),
    ...Object.entries(draft.systems).map(([role, system]) => ["crs", system.trim() && `${role}:${oneLine(system.trim())}`]),
    ...(kind === "plan" ? goalFlags(draft) : []),
    // A cluster has no limit of its own.
    ...Object.entries({ ...draft.settings, decimal, "time-limit": draft.settings["time-limit"] || (kind === "plan" ? "1m" : "5m") }),
  ];
  const given = flags.filter(([, value]) => value?.trim()).map(([flag, value]) => JSON.stringify([flag, value.trim()]));
  return { kind, files: [...draft.files.map(input), ...drawnFiles(draft)], flags: [...new Set(given)].map((pair) => JSON.parse(pair)) };
}

export const isSame = (one, other) => JSON.stringify(orderOf(one)) === JSON.stringify(orderOf(other));
export const isAt = (place) => (other) => other.longitude === place.longitude && other.latitude === place.latitude;
