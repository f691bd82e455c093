// What a plan comes to, in a planner's words, beside the plan before it.
import { boundOf, counted, figure, money, shareOf } from "../map.js";
import { address } from "./api.js";
import { button, h } from "./dom.js";
import { isAt, isSame } from "./draft.js";
import { isUnderWay, start, stop } from "./plans.js";
import { edit } from "./reading.js";
import { set, state } from "./state.js";
import { remarks } from "./words.js";

const DOWNLOADS = {
  xlsx: ["Excel workbook", "to read and to order from"], html: ["Map to send", "one file that opens in any browser"], kml: ["KML", "for Google Earth"],
  gpkg: ["GeoPackage", "for QGIS or ArcGIS"], geojson: ["GeoJSON", "for web maps"], svg: ["Picture", "for a report"], csv: ["CSV", "a plain table"], json: ["JSON", "for programs"],
};

// Rounded up, so that a gap never looks smaller than it is.
const percent = (gap) => gap < 1e-6 ? "0%" : `${figure(Math.ceil(gap * (gap < 1e-3 ? 1e4 : 1e3) - 1e-9) / (gap < 1e-3 ? 100 : 10) + 0)}%`;

export const sensorsOf = ({ sensors, models }) => {
  const names = new Map(models.map(({ row, name }) => [row, name]));
  return sensors.map(([longitude, latitude, row, diameter, cost, site, , sight, alone]) =>
    ({ longitude, latitude, model: names.get(row), range: diameter / 2, cost, site, covers: sight?.covers, alone }));
};

// The sensors of one plan whose sites the other does not use.
export function onlyIn(plan, other) {
  const place = ([longitude, latitude]) => `${longitude} ${latitude}`;
  const taken = new Set(other.sensors.map(place));
  return sensorsOf({ ...plan, sensors: plan.sensors.filter((sensor) => !taken.has(place(sensor))) });
}

function activity({ phase, sight, seconds, cost, kind, searches }) {
  const words = {
    reading: "Reading the files", sight: `Working out what each site sees: ${Math.floor(100 * sight)}%`, writing: "Writing the files",
    blocked: "The plan is made, but linecover's disk is full. Free some of it, or delete other plans. Waiting for that",
    waiting: seconds < 2 ? "Starting" : "Waiting for a worker, since none is connected or all are busy",
    searching: kind === "curve" ? `Planning for each share, step ${searches}` : cost === null ? "Looking for a first plan" : "Looking for a better plan",
  };
  return `${words[phase]}… ${Math.floor(seconds)} s`;
}

function verdict({ phase, status, cost, gap, kind, upper_bound: most, map, ground, sensors }) {
  if (phase === "failed") return ["bad", "This plan could not be made."];
  if (kind === "curve" && map && !ground) {
    const how = "Each point is a whole plan. Move the slider to see it.";
    return status === "optimal" ? ["good", how] : ["fair", `It ended early, so the true curve may lie anywhere in the shaded band. ${how}`];
  }
  if (status === "infeasible") return ["bad", "No plan is possible with these inputs."];
  const ending = { time_limit: "The time ran out", interrupted: "It was stopped", cancelled: "It was stopped", memory_limit: "The memory ran out" }[status];
  if (cost === null) return ["bad", ending ? `${ending} before a plan was found. There may still be one.` : "No plan was found on these sites. Others may allow one."];
  if (sensors === 0 && most !== null && gap < 1e-6) return ["fair", "No new sensor that would cover more fits this budget."];
  const rival = most === null ? `saves more than ${percent(gap)}` : `covers more than ${boundOf(most)} within the budget`;
  if (status !== "optimal") return ["fair", `${ending ?? "It ended early"}. This plan is valid, and no plan on these sites ${rival}.`];
  return ["good", gap < 1e-6 ? "Done. This is the best plan on these sites." : `Done. It is proved that no plan on these sites ${rival}.`];
}

function figures(shown) {
  const { last } = shown;
  const plan = { ...shown.state, ...curveOf(shown)?.points[shown.point].figures };
  const tile = (title, key, show, change) => {
    const [now, was] = [plan[key], last?.state[key] ?? null];
    const step = was !== null && (show(now) === show(was) ? "as before" : `was ${show(was)}${change ? ` (${now > was ? "+" : "−"}${change(Math.abs(now - was))})` : ""}`);
    return now !== null && h("div", { class: key }, h("dt", {}, title), h("dd", {}, show(now)), step && h("dd", { class: "was" }, step));
  };
  const room = plan.upper_bound === null ? ["Could be cheaper by at most", percent(plan.gap ?? 0)] : ["Could cover at most", boundOf(plan.upper_bound)];
  return plan.cost !== null && h("dl", { class: "tiles" },
    tile("Cost", "cost", money, (step) => money(step, plan.cost)),
    tile("Covered", "covered_share", shareOf),
    tile("Sensors", "sensors", figure),
    h("div", { class: "gap" }, h("dt", {}, room[0]), h("dd", {}, room[1])));
}

export const curveOf = (shown) => (shown?.map?.points ? shown.map : null);

function takePoint() {
  const { cover } = state.shown.map.points[state.shown.point].figures;
  edit((draft) => Object.assign(draft, cover === "reachable" ? { goal: cover } : { goal: "share", share: String(Math.floor(1e4 * cover + 1e-6) / 100) }));
  start("plan");
}

export function result() {
  const { shown, showsPlan } = state;
  if (!shown) return null;
  if (!showsPlan) return h("p", { class: "aside" }, "The map shows your files. ", button("Back to the plan", () => set({ showsPlan: true }), { class: "link" }));
  const [plan, isBusy] = [shown.state, isUnderWay(shown.state)];
  const [mood, words] = isBusy ? ["busy", activity(plan)] : verdict(plan);
  const known = new Set([state.reading, ...(state.reading?.files ?? [])].flatMap((found) => found?.notes ?? []).map(({ text }) => text));
  const notes = plan.notes.filter((note) => !known.has(note) && !known.has(note.slice(note.indexOf(": ") + 2)));
  const download = () => {
    set({ tab: "downloads" });
    requestAnimationFrame(() => document.querySelector(".downloads a")?.focus());
  };
  return [
    h("div", { class: "top" },
      h("div", {}, h("h2", {}, h("bdi", {}, plan.name)), h("p", { class: `verdict ${mood}`, role: isBusy ? "timer" : "status" }, words)),
      h("div", { class: "buttons" },
        curveOf(shown) && button("Plan for this share", takePoint),
        isBusy ? button("Stop and keep the best", stop) : plan.downloads.length > 0 && button("Download", download))),
    figures(shown),
    remarks("error", plan.causes.slice(0, 1)),
    plan.causes.length > 1 && h("details", {}, h("summary", {}, "Where"), remarks("note", plan.causes.slice(1))),
    remarks("note", notes),
    !isBusy && !isSame(state.draft, shown.draft) && h("p", { class: "aside" }, "You have made changes since this plan. ", button("Plan with them", () => start("plan"), { class: "link" })),
  ];
}

export function comparison({ map, last }) {
  if (!last || !map?.sensors?.length) return null;
  const [gone, fresh] = [onlyIn(last.map, map), onlyIn(map, last.map)];
  const words = gone.length + fresh.length === 0 ? "the same sites" : `${counted(fresh.length, "new site")}, and ${gone.length} no longer used`;
  return { gone, isNew: (sensor) => fresh.some(isAt(sensor)), words: `Against the last plan: ${words}.` };
}

export function downloads({ state: plan }) {
  const link = (name, title, hint) => h("li", {}, h("a", { href: address(`plans/${plan.id}/files/${name}`), download: name }, title), h("small", {}, `${name}, ${hint}`));
  const own = Object.entries(DOWNLOADS).flatMap(([extension, words]) => plan.downloads.filter((name) => name.endsWith(`.${extension}`)).map((name) => link(name, ...words)));
  return [
    h("ul", { class: "downloads" }, own, link("inputs.zip", "All the inputs", "with your settings and the command below. Drop it on this page to go on another day")),
    h("p", { class: "summary" }, "In the folder of those inputs, this command asks the same question. Where several plans are close enough, it may give another of them."),
    h("pre", { tabindex: 0 }, plan.command[navigator.userAgent.includes("Windows") ? "cmd" : "sh"]),
    !state.about.keeps_plans && h("p", { class: "aside" }, "Plans are kept only until linecover is closed, so download what you need."),
  ];
}
