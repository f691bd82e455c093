// The tables below the map.
import { figure, money, shareOf } from "../map.js";
import { button, h, select, table } from "./dom.js";
import { isAt } from "./draft.js";
import { has } from "./files.js";
import { planOnMap, visit } from "./map-view.js";
import { isUnderWay, listPlans, open, remove } from "./plans.js";
import { WISHES, unit } from "./question.js";
import { wishFor } from "./reading.js";
import { comparison, downloads, sensorsOf } from "./result.js";
import { sheet } from "./sheet.js";
import { attempt, redraw, set, state } from "./state.js";

const MOST_ROWS = 200;
// In the order of the map's codes. A site in a forbidden area cannot be changed.
const STANDINGS = ["free", null, "excluded", "required"];
let sought = "";

const name = (text) => h("bdi", {}, text);
const toMap = (place, text) => button(name(text), () => visit(place), { class: "link", title: "Show on the map" });
const position = ({ latitude, longitude }) => `${latitude.toFixed(5)},\u00a0${longitude.toFixed(5)}`;
const rest = (count, advice) => count > MOST_ROWS && h("p", { class: "summary" }, `These are the first ${MOST_ROWS} of ${figure(count, 12)}. ${advice}`);

function wishList(site, standing) {
  const wish = state.draft.edits.find(isAt(site))?.wish ?? standing;
  return wish ? select(WISHES, wish, (own) => wishFor(site, own), { "aria-label": `Use of ${site.name ?? position(site)}` }) : "in a forbidden area";
}

function sensorTable() {
  const { ground, plan } = planOnMap();
  const [sensors, change] = [sensorsOf(plan), state.shown.state.kind === "plan" && comparison(state.shown)];
  const required = ground.sites.filter((site) => STANDINGS[site.at(-1)] === "required").map(([longitude, latitude]) => ({ longitude, latitude }));
  function row(sensor, at) {
    const site = { ...sensor, name: sensor.site };
    return [at + 1, [toMap(sensor, sensor.site ?? position(sensor)), change?.isNew?.(sensor) && h("mark", {}, "new")], name(sensor.model), figure(sensor.range, 3),
      money(sensor.cost, plan.cost), sensor.alone === null ? "" : figure(sensor.alone, 3), wishList(site, required.some(isAt(sensor)) ? "required" : "free")];
  }
  return [
    change && h("p", { class: "summary" }, change.words),
    table(["#", "Site", "Model", `#Range (${ground.unit})`, "#Cost", `#Covers alone (${ground.unit})`, "In the next plan"], sensors.slice(0, MOST_ROWS).map(row)),
    rest(sensors.length, "The workbook has them all."),
  ];
}

function stockTable() {
  const { models = [], model_count: count } = state.reading ?? {};
  const span = (least, most, show) => (most === null ? `from ${show(least)}` : least === most || least === 0 ? show(most) : `${show(least)} to ${show(most)}`);
  const price = (cost) => cost.toLocaleString("en", { maximumFractionDigits: cost < 1 ? 6 : 2, minimumFractionDigits: cost % 1 ? 2 : 0 });
  const hasMasts = models.some(({ height }) => height !== null);
  const row = (model) => [name(model.name), span(model.least_cost, model.cost, price), span(model.least_range, model.range, figure),
    model.count === null ? "unlimited" : figure(model.count, 12), ...(hasMasts ? [model.height === null ? "" : figure(model.height)] : [])];
  return models.length > 0 && [
    state.sheet?.role === "stock" && h("h3", {}, "As linecover reads it"),
    table(["Model", "#Price", `#Range (${unit()})`, "#In stock", ...(hasMasts ? ["#Mast (m)"] : [])], models.slice(0, MOST_ROWS).map(row), { class: "stock" }),
    rest(count, ""),
  ];
}

function siteTable() {
  const all = state.reading?.map?.ground.sites ?? [];
  const sites = all.filter((site) => site[3].toLowerCase().includes(sought.toLowerCase()));
  function row([longitude, latitude, , own, cost, , code]) {
    const site = { name: own, longitude, latitude };
    return [toMap(site, own), position(site), money(cost), wishList(site, STANDINGS[code])];
  }
  return all.length > 0 && [
    all.length > 20 && h("label", { class: "search" }, "Find a site", h("input", { type: "search", value: sought, oninput: ({ target }) => redraw((sought = target.value)) })),
    table(["Site", "Latitude, longitude", "#Site cost", "In the next plan"], sites.slice(0, MOST_ROWS).map(row), { class: "sites" }),
    rest(sites.length, "Type a name to find the others."),
  ];
}

function planTable() {
  const when = (plan) => new Date(plan.created).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const outcome = (plan) => (isUnderWay(plan) ? "under way" : plan.phase === "failed" ? "failed" : plan.kind === "curve" ? "curve" : plan.cost === null ? "no plan" : plan.status === "optimal" ? "done" : "stopped early");
  const stated = (value, show) => (value === null ? "" : show(value));
  const row = (plan) => [
    button(name(plan.name || plan.id), () => open(plan.id), { class: "link", "aria-current": String(plan.id === state.shown?.state.id) }), when(plan), outcome(plan),
    stated(plan.cost, money), stated(plan.covered_share, shareOf), stated(plan.sensors, figure),
    !isUnderWay(plan) && button("Delete", () => remove(plan), { class: "link", "aria-label": `Delete ${plan.name}` }),
  ];
  return [table(["Plan", "Made", "State", "#Cost", "#Covered", "#Sensors", ""], state.plans.slice(0, MOST_ROWS).map(row), { class: "plans" }), rest(state.plans.length, "")];
}

function withSheet(role, read) {
  const own = state.draft.files.filter((file) => file.role === role);
  // Without lines there is no map, and so nothing but the file itself to show.
  const file = own.includes(state.sheet) ? state.sheet : !read && own.find((other) => state.found.get(other)?.table);
  return [h("div", {}, file && sheet(file)), read];
}

export function tables() {
  const { shown, showsPlan, reading, plans } = state;
  const tabs = [
    ["sensors", "Sensors", planOnMap(), sensorTable],
    ["stock", "Price list", has("stock"), () => withSheet("stock", stockTable())],
    ["sites", "Sites", has("sites") || reading?.map?.ground.sites.length, () => withSheet("sites", siteTable())],
    ["downloads", "Downloads", showsPlan && shown && !isUnderWay(shown.state), () => downloads(shown)],
    ["plans", `All plans (${plans.length})`, plans.length, planTable],
  ].map((tab) => tab[2] && tab);
  const current = tabs.find((tab) => tab && tab[0] === state.tab) ?? tabs.find(Boolean);
  const choose = (key) => () => {
    set({ tab: key });
    if (key === "plans") attempt(listPlans);
  };
  return current ? [
    h("div", { class: "tabs" }, tabs.map((tab) => Boolean(tab) && button(tab[1], choose(tab[0]), { "aria-pressed": String(tab === current) }))),
    h("div", { key: current[0] }, current[3]()),
  ] : [];
}
