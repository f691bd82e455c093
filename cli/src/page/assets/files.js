// The first step: taking in files, and a card for each with what was found in it.
import { counted } from "../map.js";
import { call, upload } from "./api.js";
import { bundleIn } from "./bundle.js";
import { button, byId, h, select } from "./dom.js";
import { MAP_ROLES, emptyDraft, freeName } from "./draft.js";
import { pickers } from "./pickers.js";
import { mayDropDraft } from "./plans.js";
import { editFiles } from "./reading.js";
import { attempt, redraw, set, state } from "./state.js";
import { remarks } from "./words.js";

const ROLES = [
  ["stock", "Price list"], ["route", "Lines to cover"], ["sites", "Sites"], ["forbid", "Forbidden areas"], ["terrain", "Terrain"],
  ["installed", "Installed: an earlier plan"], ["site-edits", "Changes to sites"], ["sidecar", "Part of another file"], ["unused", "Not used"],
];
const SHAPES = { route: ["lines", "lines"], sites: ["points", "sites"], forbid: ["polygons", "areas as forbidden areas"] };
const NOTES_IN_THE_OPEN = 2;

export async function addFiles(dropped) {
  const bundle = await bundleIn(dropped);
  if (bundle && !mayDropDraft()) return;
  if (bundle || (state.draft.isExample && confirm("Put the example away, and go on with only your own files?"))) replaceDraft({});
  state.draft.isExample = false;
  const sent = await send(bundle?.files ?? dropped);
  // All at once, since a Shapefile cannot be read without its other parts.
  editFiles((draft) => {
    if (bundle) Object.assign(draft, bundle.draft, { last: null });
    // Areas that came before the lines were taken for outlines to cover, and are judged again.
    const isOutline = (file) => file.role === "route" && !file.isChosen && state.found.has(file) && total(state.found.get(file), "lines") === 0;
    draft.files.filter(isOutline).forEach((file) => (file.role = null));
    sent.forEach((arrival) => put(draft, arrival, !bundle));
  });
}

// Returns those that have arrived.
async function send(files) {
  const { most_bytes: most, most_files: mostFiles } = state.about;
  if (state.draft.files.length + files.length > mostFiles) throw new Error(`A plan takes at most ${mostFiles} files. Put tiles of terrain in a zip.`);
  const isTwice = (file) => files.some((other) => other !== file && other.name.toLowerCase() === file.name.toLowerCase());
  const fault = (file) => (file.size > most ? `it is larger than the limit of ${most / 2 ** 30} GiB` : isTwice(file) && "several of these files have this name; rename them, or drop them in as one zip");
  const arrivals = files.map((file) => ({ name: file.name, share: 0, error: fault(file) }));
  set({ arrivals: [...state.arrivals.filter(({ error }) => !error), ...arrivals] });
  for (const [at, arrival] of arrivals.entries()) {
    if (arrival.error) continue;
    try {
      arrival.upload = await upload(files[at], (share) => redraw((arrival.share = share)));
    } catch (error) {
      arrival.error = error.message;
    }
  }
  state.arrivals = state.arrivals.filter((arrival) => arrival.error || !arrivals.includes(arrival));
  return arrivals.filter(({ upload }) => upload);
}

// A file that was saved anew takes the place of the old one, and keeps what was chosen for it.
function put(draft, { name, upload }, isNewer) {
  const namesakes = draft.files.filter((file) => file.name.toLowerCase() === name.toLowerCase());
  namesakes.forEach((file) => Object.assign(file, { name, upload, isNewer, grid: undefined }));
  if (namesakes.length === 0) draft.files.push({ name, upload, role: null });
}

// A folder stands for all the files in it.
export async function filesIn({ items, files }) {
  const entries = [...items].map((item) => item.webkitGetAsEntry?.());
  if (!entries.some((entry) => entry?.isDirectory)) return [...files];
  async function under(entry) {
    if (!entry || /^(\.|~\$|Thumbs\.db$|desktop\.ini$)/.test(entry.name)) return [];
    if (entry.isFile) return [await new Promise((resolve, reject) => entry.file(resolve, reject))];
    const [reader, found] = [entry.createReader(), []];
    for (let batch; (batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length > 0; ) found.push(...batch);
    return (await Promise.all(found.map(under))).flat();
  }
  return (await Promise.all(entries.map(under))).flat();
}

function replaceDraft(parts) {
  Object.assign(state, { shown: null, tab: null, sheet: null, arrivals: [] });
  editFiles((draft) => Object.assign(draft, emptyDraft(), parts));
}

export const loadExample = () => attempt(async () => {
  const { files, share } = await call("example", { method: "POST" });
  replaceDraft({ files, share, goal: "share", isExample: true });
});

const startAfresh = () => mayDropDraft() && replaceDraft({});

// What was done on the map of some lines means nothing for others.
function removeFile(file) {
  const { files, edits, areas } = state.draft;
  const endsLines = file.role === "route" && files.filter(({ role }) => role === "route").length === 1;
  const loss = file.grid ? "what you have typed in it" : endsLines && edits.length + areas.length > 0 && "your changes on its map";
  if (loss && !confirm(`Remove ${file.name}, and ${loss}?`)) return;
  if (endsLines) state.shown = null;
  editFiles((draft) => Object.assign(draft, { files: files.filter((other) => other !== file) }, endsLines && { edits: [], areas: [], last: null }));
}

function typeStock() {
  const titles = ["Model", "Price", `Range (${state.draft.settings.unit || state.about.units[0]})`, "In stock", "Mast height (m)"];
  const file = { name: freeName(state.draft, "price-list", "csv"), role: "stock", grid: { titles, rows: [0, 1, 2].map(() => titles.map(() => "")), delimiter: "," } };
  editFiles((draft) => draft.files.push(file));
  openSheet(file);
}

function openSheet(file) {
  set({ sheet: file, tab: file.role });
  requestAnimationFrame(() => {
    const sheet = byId("tables").querySelector(".sheet");
    sheet?.scrollIntoView({ block: "nearest" });
    (sheet?.querySelector("td input") ?? sheet?.querySelector("select"))?.focus();
  });
}

function giveRole(file, role) {
  editFiles(({ files }) => {
    if (["stock", "site-edits"].includes(role)) files.filter((other) => other.role === role).forEach((other) => (other.role = "unused"));
    Object.assign(file, { role, isChosen: true, layers: [], where: undefined, columns: {} });
  });
}

function summary(file, found) {
  if (!found) return "Reading…";
  if (file.role === "unused") return "Not used: it is a second price list, or nothing that linecover knows. To use it, choose what it is.";
  if (file.role === "stock") return found.errors.length === 0 && counted(state.reading.model_count, "model");
  if (file.role === "terrain") return !(has("stock") && has("route")) && "It is read once the price list and the lines are there.";
  const amounts = [["lines", "line"], ["points", "point"], ["polygons", "area"]].map(([key, noun]) => [total(found, key), noun]);
  return (found.layers.length > 0 ? amounts : [[found.table?.row_count, "row"]]).filter(([count]) => count).map(([count, noun]) => counted(count, noun)).join(", ");
}

const total = (found, key) => found.layers.reduce((sum, layer) => sum + layer[key], 0);
export const isUntyped = (file) => Boolean(file.grid?.rows.flat().every((cell) => !cell?.trim()));
export const has = (role) => state.draft.files.some((file) => file.role === role);

// One map may hold lines, sites and areas.
function otherUses(file, found) {
  const isUsedAs = (role) => state.draft.files.some((other) => other.name === file.name && other.role === role);
  const isOutline = (role) => role === "forbid" && file.role === "route" && total(found, "lines") === 0;
  const offer = (role) => button(`Use its ${SHAPES[role][1]} too`,
    () => editFiles(({ files }) => files.splice(files.indexOf(file) + 1, 0, { name: file.name, upload: file.upload, role })), { class: "link" });
  const holds = (role) => total(found, SHAPES[role][0]) > 0 || (role === "sites" && found.has_sites);
  return h("p", { class: "offers" }, MAP_ROLES.filter((role) => holds(role) && !isUsedAs(role) && !isOutline(role)).map(offer));
}

function card(file) {
  const found = state.found.get(file);
  const [errors, notes] = [found?.errors ?? [], found?.notes ?? []];
  const isBlank = isUntyped(file);
  return h("li", { class: `file ${errors.length > 0 && !isBlank ? "faulty" : ""}`, key: file },
    h("div", { class: "top" },
      h("b", {}, h("bdi", {}, file.name)),
      file.role && select(ROLES, file.role, (role) => giveRole(file, role), { "aria-label": `What ${file.name} is` }),
      button("×", () => removeFile(file), { class: "remove", "aria-label": `Remove ${file.name}`, title: "Remove" })),
    h("p", { class: "summary" }, isBlank ? "Type a model in the table." : summary(file, found), " ",
      (found?.table || file.grid) && button(file.role === "stock" ? "Edit, or choose columns" : "Choose columns", () => openSheet(file), { class: "link" })),
    file.isNewer && h("p", { class: "summary" }, "It has replaced the earlier file of this name. To use both, rename one."),
    file.role === "stock" && !file.grid && found?.table?.sheets.length > 1 && h("label", { class: "field" }, "Sheet",
      select(found.table.sheets.map((name) => [name, name]), found.table.sheet, (sheet) => editFiles(() => Object.assign(file, { sheet, columns: {} })))),
    !isBlank && remarks("error", errors),
    notes.length > NOTES_IN_THE_OPEN ? h("details", {}, h("summary", {}, counted(notes.length, "note")), remarks("note", notes)) : remarks("note", notes),
    found && otherUses(file, found),
    found && pickers(file, found));
}

// Shown in one line, or a Shapefile would fill the list.
function sidecars(files) {
  const remove = () => editFiles((draft) => (draft.files = draft.files.filter((file) => !files.includes(file))));
  return files.length > 0 && h("li", { class: "file" }, h("div", { class: "top" },
    h("p", { class: "summary" }, "Read with the Shapefile or terrain of the same name: ", h("bdi", {}, files.map(({ name }) => name).join(", "))),
    button("×", remove, { class: "remove", "aria-label": "Remove these parts", title: "Remove" })));
}

const arrival = ({ name, share, error }) =>
  h("li", { class: `file ${error ? "faulty" : ""}` }, h("b", {}, h("bdi", {}, name)), error ? remarks("error", [error]) : h("progress", { value: share, "aria-label": `Sending ${name}` }));

export function filesStep() {
  const { files } = state.draft;
  function take({ target }) {
    const chosen = [...target.files];
    attempt(() => addFiles(chosen));
    target.value = "";
  }
  return [
    h("h2", {}, "1. Your files", files.length > 0 && button("Start afresh", startAfresh, { class: "link" })),
    h("div", { class: "drop" },
      h("p", {}, files.length > 0 ? "Drop in more files, or" : "Drop a price list and a map of your lines anywhere on the page. Add sites, forbidden areas and terrain if you like."),
      h("div", { class: "buttons" },
        button("Choose files", () => byId("chooser").click()),
        !has("stock") && button("Type a price list", typeStock),
        files.length === 0 && button("Load the example", loadExample)),
      h("input", { id: "chooser", type: "file", multiple: true, hidden: true, onchange: take })),
    h("ul", { class: "files" }, files.filter(({ role }) => role !== "sidecar").map(card)),
    h("ul", { class: "files" }, sidecars(files.filter(({ role }) => role === "sidecar")), state.arrivals.map(arrival)),
    remarks("note", state.reading?.notes ?? []),
  ];
}
