// Draws what matters more than the rest: a band as wide as a line's weight, ties across what must be covered, and marks on sites.
const WEIGHT_BAND = "#c3cad0";
const EXCLUDED = "#9a3b33";

// Even the narrowest shows beside a stretch that lies on it.
const bandWidth = (weight, greatest) => (weight > 0 ? 7 + Math.round((15 * weight) / greatest) : 0);

function paintWeights(pen, view, runs) {
  for (const width of new Set(runs.map((run) => run.band))) {
    if (width) paintLines(pen, view, runs.filter((run) => run.band === width), WEIGHT_BAND, width, "butt");
  }
}

function paintMustCover(pen, view, runs) {
  for (const run of runs) {
    // Dashes are laid along the whole of a run, also where it is far off the screen.
    const isNear = lengthOf(run.points) * view.scale > 50000;
    pen.setLineDash(isNear ? [] : [1.6, 4]);
    paintLines(pen, view, [run], INK, isNear ? 5 : 13, "butt");
  }
  pen.setLineDash([]);
}

// A diamond round each required site, wide enough to hold its sensor, and a cross on each excluded one.
function paintMarkedSites(pen, view, sites) {
  const marks = (layer, shapes, pixels) =>
    sites.filter((site) => site.layer === layer).flatMap(({ x, y }) =>
      shapes.map((corners) => ({ points: corners.map((offset, at) => (at % 2 ? y : x) + (offset * pixels) / view.scale) })));
  paintLines(pen, view, marks("excluded", [[-1, -1, 1, 1], [-1, 1, 1, -1]], 4), EXCLUDED, 1.8);
  const diamonds = marks("required", [[0, -1, 1, 0, 0, 1, -1, 0, 0, -1]], 10);
  paintLines(pen, view, diamonds, "#fff", 4);
  paintLines(pen, view, diamonds, INK, 1.8);
}

// A few of the weights in use, each with its band.
function weightKey({ priorities }) {
  const all = [...new Set(priorities.map(([weight]) => weight))].sort((a, b) => a - b);
  const chosen = all.length > 5 ? [all[0], all[all.length >> 1], all.at(-1)] : all;
  return make("div", { className: "weights" }, chosen.map((weight) => {
    const band = make("i", {});
    band.style.height = `${bandWidth(weight, all.at(-1))}px`;
    return make("span", {}, band, figure(weight, 4));
  }));
}
