// All that the page knows. Change it, then call `redraw`.
export const state = {
  // The limits and lists of the coordinator.
  about: null,
  // The inputs as the user has them now.
  draft: null,
  // What was last read of them, and for each file of the draft what was found in it.
  reading: null,
  found: new WeakMap(),
  isReading: false,
  // Files on their way, or refused.
  arrivals: [],
  plans: [],
  // The plan that was opened last, and whether the map shows it rather than the inputs.
  shown: null,
  showsPlan: false,
  tab: null,
  // The file whose cells and columns are open.
  sheet: null,
  // What a click on the map does, and the corners of an area so far.
  tool: null,
  corners: [],
  alert: null,
};

let [draw, isDue] = [null, false];

export function drawWith(all) {
  draw = all;
}

export function redraw() {
  if (isDue) return;
  isDue = true;
  queueMicrotask(() => {
    isDue = false;
    draw();
  });
}

export function set(changes) {
  Object.assign(state, changes);
  redraw();
}

// Shows the error of an action, if it has one.
export const attempt = (action) => action().catch((error) => set({ alert: error.message }));
