// Has the coordinator read the draft again after each change.
import { call } from "./api.js";
import { isAt, keep, orderOf } from "./draft.js";
import { redraw, set, state } from "./state.js";

const TYPING_MILLISECONDS = 450;
let [timer, calling, waiting] = [0, null, []];

// Makes a change to the draft. While the user types, the reading waits for a pause.
export function edit(change, { isTyped = false } = {}) {
  change(state.draft);
  keep(state.draft);
  clearTimeout(timer);
  calling?.abort();
  timer = setTimeout(read, isTyped ? TYPING_MILLISECONDS : 0);
  set({ isReading: true, alert: null });
}

// The same for a change to the files, which a plan on the map would hide.
export function editFiles(change, options) {
  state.showsPlan = false;
  edit(change, options);
}

export const whenRead = () => (state.isReading ? new Promise((resolve) => waiting.push(resolve)) : Promise.resolve());

// A site without a name is one that linecover chose.
export function wishFor({ name, longitude, latitude }, wish) {
  edit(({ edits }) => {
    const site = { name: name ?? `${latitude.toFixed(4)} ${longitude.toFixed(4)}`, longitude, latitude, isGiven: name !== null };
    (edits.find(isAt(site)) ?? edits[edits.push(site) - 1]).wish = wish;
  });
}

async function read() {
  const [{ signal }, files] = [(calling = new AbortController()), [...state.draft.files]];
  try {
    take(files.length > 0 ? await call("readings", { method: "POST", json: orderOf(state.draft), signal }) : null, files);
  } catch (error) {
    if (signal.aborted) return;
    state.reading = { ...state.reading, files: [], notes: [], errors: [{ text: error.message }] };
  }
  state.isReading = false;
  waiting.splice(0).forEach((resolve) => resolve());
  redraw();
}

function take(reading, files) {
  files.forEach((file, at) => {
    const [found, isNew] = [reading.files[at], !file.role];
    file.role = found.role;
    state.found.set(file, found);
    if (isNew && found.errors.length > 0) requestAnimationFrame(showFaultyFile);
    if (isNew && found.table && found.errors.length > 0) Object.assign(state, { sheet: file, tab: file.role });
  });
  keep(state.draft);
  if (reading) {
    const [before, { map }] = [state.reading?.map, reading];
    // What was drawn on the map has no card of its own.
    reading.errors.push(...reading.files.slice(files.length).flatMap((found) => found.errors));
    const isGone = (site) => site.isGiven && reading.added_sites.some(isAt(site));
    reading.errors.push(...state.draft.edits.filter(isGone).map(({ name }) => ({ text: `the site "${name}" is no longer in your files; undo it under "Your changes"` })));
    // A change that is refused can be taken back only while the map is there.
    const isKept = map ? map.ground === before?.text : reading.errors.length > 0;
    reading.map = isKept ? before : map && { text: map.ground, ground: JSON.parse(map.ground), plan: JSON.parse(map.plan) };
  }
  state.reading = reading;
}

export const faultyFile = () => state.draft.files.find((file) => state.found.get(file)?.errors.length > 0);
export const showFaultyFile = () => document.querySelector(".file.faulty")?.scrollIntoView({ block: "nearest" });
