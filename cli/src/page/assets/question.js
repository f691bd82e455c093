// The second step: what to cover, the other settings, and the changes that were made on the map.
import { button, h, select } from "./dom.js";
import { has, isUntyped } from "./files.js";
import { propertiesOf } from "./pickers.js";
import { isUnderWay, start } from "./plans.js";
import { edit, faultyFile, showFaultyFile } from "./reading.js";
import { state } from "./state.js";
import { SETTINGS, remarks } from "./words.js";

export const WISHES = [["free", "may be used"], ["required", "required"], ["excluded", "excluded"]];
export const unit = () => state.draft.settings.unit || state.about.units[0];
const typed = (change) => ({ target }) => edit(() => change(target.value), { isTyped: true });

function goals() {
  const { draft } = state;
  const goal = (name, words) =>
    h("label", {}, h("input", { type: "radio", name: "goal", checked: draft.goal === name, onchange: () => edit(() => (draft.goal = name)) }), words);
  const amount = (name, words, more) =>
    h("input", { id: name, "aria-label": words, value: draft[name], oninput: typed((text) => Object.assign(draft, { goal: name, [name]: text })), ...more });
  return h("div", { class: "goals", role: "radiogroup", "aria-label": "What to cover" },
    h("div", {}, goal("all", "Cover everything")),
    h("div", {}, goal("share", "Cover a share:"), amount("share", "Share in per cent", { inputmode: "decimal", size: 4 }), "%"),
    h("div", {}, goal("budget", "Cover the most for a budget:"), amount("budget", "Budget", { size: 9, placeholder: "400k" })),
    h("div", {}, goal("reachable", "Cover all but what no site can reach")));
}

function settings() {
  const { settings: own, files } = state.draft;
  const field = (flag, control, after) => h("label", { class: "field" }, SETTINGS[flag], h("span", {}, control, h("small", {}, after)));
  const text = (flag, placeholder, after) =>
    field(flag, h("input", { name: flag, value: own[flag] ?? "", placeholder, inputmode: "decimal", oninput: typed((value) => (own[flag] = value)) }), after);
  const list = (flag, choices) => {
    const others = own[flag] && !choices.some(([value]) => value === own[flag]) ? [[own[flag], own[flag]]] : [];
    return field(flag, select([...choices, ...others], own[flag] ?? "", (value) => edit(() => (own[flag] = value)), { name: flag }));
  };
  const properties = [...propertiesOf(files.filter(({ role }) => role === "route").flatMap((file) => state.found.get(file)?.layers ?? []))];
  const marks = properties.flatMap(([key, values]) => [...values.keys()].slice(0, 30).map((value) => [`${key}=${value}`, `${key}: ${value}`]));
  const group = (title, ...fields) => h("fieldset", {}, h("legend", {}, title), fields);
  const changed = Object.values(own).filter(Boolean).length;
  return h("details", { id: "settings" }, h("summary", {}, "More settings", changed > 0 && ` (${changed} set)`),
    list("unit", state.about.units.map((symbol, at) => [at ? symbol : "", symbol])),
    group("Sites", text("spacing", has("sites") ? "none" : "automatic", unit()), text("offset", "0", unit())),
    group("Cover", text("margin", "0", unit()), list("redundancy", [["", "at least 1"], ["2", "at least 2"], ["3", "at least 3"]]),
      list("weight", [["", "their length"], ...properties.map(([key]) => [key, key])]), list("must-cover", [["", "no lines in particular"], ...marks])),
    has("terrain") && group("Terrain", text("height", "10", "m"), text("target-height", "2", "m"), list("refraction", [["", "radar or radio"], ["0.13", "camera"]]),
      list("terrain-unit", [["", "as the file says"], ["m", "metres"], ["ft", "feet"]]), text("void-height", "unknown", "m"), text("sight-step", "automatic", unit())),
    group("Effort", list("gap", [["0.05", "within 5% of the best"], ["", "within 1% of the best"], ["0.001", "within 0.1% of the best"], ["0.000001", "the very best"]]),
      list("time-limit", [["10", "10 seconds"], ["", "1 minute, 5 for a curve"], ["10m", "10 minutes"], ["1h", "1 hour"], ["none", "no limit"]])));
}

export const questionStep = () => [h("h2", {}, "2. Your question"), goals(), settings()];

export function changesStep() {
  const { edits, areas } = state.draft;
  const undo = (list, item, name) => button("×", () => edit(() => list.splice(list.indexOf(item), 1)), { class: "remove", title: "Undo", "aria-label": `Undo ${name}` });
  const site = (own) => h("li", { key: own }, h("bdi", {}, own.name),
    own.isAdded && h("input", { value: own.cost ?? "", size: 6, placeholder: "site cost", "aria-label": `Site cost of ${own.name}`, oninput: typed((text) => (own.cost = text)) }),
    select(WISHES, own.wish, (wish) => edit(() => (own.wish = wish)), { "aria-label": `Use of ${own.name}` }), undo(edits, own, own.name));
  const area = (ring, at) => h("li", { key: ring }, h("bdi", {}, `Forbidden area ${at + 1}`), undo(areas, ring, `forbidden area ${at + 1}`));
  return edits.length + areas.length > 0 && [h("h2", {}, "Your changes"), h("ul", {}, edits.map(site), areas.map(area))];
}

// What keeps the user from planning.
export function obstacle(kind) {
  const lacks = [!has("stock") && "a price list", !has("route") && "lines to cover"].filter(Boolean);
  if (lacks.length > 0) return `Still needed: ${lacks.join(" and ")}.`;
  const faulty = faultyFile();
  if (faulty && isUntyped(faulty)) return "Type a model in the price list first.";
  if (faulty) return ["First mend ", button(h("bdi", {}, faulty.name), showFaultyFile, { class: "link" }), "."];
  if (state.reading?.errors.length > 0) return "First mend the error above.";
  return kind === "plan" && state.draft.goal === "budget" && !state.draft.budget.trim() && "Type the budget first.";
}

export function goStep() {
  const [isReading, isBusy] = [state.isReading && state.draft.files.length > 0, isUnderWay(state.shown?.state)];
  const off = (kind) => ({ "aria-disabled": String(isBusy || (!isReading && Boolean(obstacle(kind)))) });
  return [
    remarks("error", state.reading?.errors ?? []),
    h("p", { class: "summary", role: "status" }, isReading ? "Reading…" : obstacle("plan")),
    h("div", { class: "buttons" },
      button(state.shown ? "Plan again" : "Plan", () => start("plan"), { class: "primary", ...off("plan") }),
      button("Cost against cover", () => start("curve"), { title: "The cheapest plans for twenty shares, as a curve", ...off("curve") })),
  ];
}
