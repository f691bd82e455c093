// Draws the layers. The work follows what can be seen: detail below a pixel and shapes out of view are passed over.
const INK = "#1c2733";
const INSTALLED = "#5b6b73";
const UNCOVERED = "#e0001b";
const SKIPPED = "#ffb000";
const MOST_NUMBERED = 150;

function trace(pen, view, points) {
  const { scale } = view;
  const [left, top] = view.toScreen(0, 0);
  let [lastX, lastY] = [points[0] * scale + left, points[1] * scale + top];
  pen.moveTo(lastX, lastY);
  for (let at = 2; at < points.length; at += 2) {
    const x = points[at] * scale + left;
    const y = points[at + 1] * scale + top;
    if (Math.abs(x - lastX) + Math.abs(y - lastY) < 1.2 && at + 2 < points.length) continue;
    pen.lineTo((lastX = x), (lastY = y));
  }
}

function traceRings(pen, view, rings) {
  pen.beginPath();
  for (const { points } of rings) {
    trace(pen, view, points);
    pen.closePath();
  }
}

function circle(pen, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

// A circle where that is right to half a pixel, and otherwise the true rim.
function traceDisc(pen, view, disc) {
  const radius = disc.radius * view.scale;
  if (radius * disc.warp < 0.5 && disc.warp < 0.1) return circle(pen, ...view.toScreen(disc.x, disc.y), Math.max(radius, 1.2));
  const corners = clamp(2 ** Math.ceil(Math.log2(5 * Math.sqrt(radius))), disc.warp < 0.1 ? 32 : 512, 8192);
  traceRings(pen, view, outlineOf(view.projection, disc, corners));
}

function paintDiscs(pen, view, discs, colourOf) {
  for (const disc of discs) {
    const radius = disc.radius * view.scale;
    pen.fillStyle = pen.strokeStyle = colourOf(disc);
    traceDisc(pen, view, disc);
    pen.globalAlpha = clamp(3 / radius, 0.22, 0.85);
    pen.fill("evenodd");
    pen.globalAlpha = 1;
    if (radius < 6) continue;
    pen.lineWidth = radius < 20 ? 1 : 1.4;
    // Dashes are laid along the whole rim, also where it is far off the screen.
    pen.setLineDash(disc.kind === "installed" && radius < 2000 ? [5, 4] : []);
    pen.stroke();
  }
  pen.setLineDash([]);
}

function paintLines(pen, view, runs, colour, width, lineCap = "round") {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineJoin: "round", lineCap });
  for (let first = 0; first < runs.length; first += 16) {
    pen.beginPath();
    runs.slice(first, first + 16).forEach((run) => trace(pen, view, run.points));
    pen.stroke();
  }
}

function hatching(pen) {
  const tile = Object.assign(document.createElement("canvas"), { width: 8, height: 8 }).getContext("2d");
  tile.fillStyle = "#b5524a14";
  tile.fillRect(0, 0, 8, 8);
  tile.fillStyle = "#b5524a66";
  for (let step = 0; step < 8; step++) tile.fillRect(step, 7 - step, 1, 1);
  return pen.createPattern(tile.canvas, "repeat");
}

function paintAreas(pen, view, areas) {
  Object.assign(pen, { fillStyle: hatching(pen), strokeStyle: "#b5524a", lineWidth: 1 });
  for (const area of areas) {
    traceRings(pen, view, area.paths);
    pen.fill("evenodd");
    pen.stroke();
  }
}

// At most one in each cell of a grid on the screen.
function paintDots(pen, view, points, colour, size) {
  const { width, height, scale } = view;
  const [cell, [left, top]] = [size + 1, view.toScreen(0, 0)];
  const columns = Math.ceil(width / cell);
  const isTaken = new Uint8Array(columns * Math.ceil(height / cell));
  pen.fillStyle = colour;
  for (let at = 0; at < points.length; at += 2) {
    const x = points[at] * scale + left;
    const y = points[at + 1] * scale + top;
    if (x < 0 || y < 0 || x >= width || y >= height) continue;
    const index = Math.floor(y / cell) * columns + Math.floor(x / cell);
    if (!isTaken[index]) pen.fillRect(x - size / 2, y - size / 2, size, size);
    isTaken[index] = 1;
  }
}

function paintCentres(pen, view, discs, colourOf, hasSight) {
  Object.assign(pen, { strokeStyle: "#fff", font: "600 11px system-ui, sans-serif", textAlign: "left", lineJoin: "round" });
  const isSparse = discs.length <= MOST_NUMBERED;
  for (const disc of discs) {
    const [radius, [x, y]] = [disc.radius * view.scale, view.toScreen(disc.x, disc.y)];
    if (radius < 6 && !isSparse && !hasSight) continue;
    const size = clamp(0.2 * radius, (isSparse ? 3 : 1.6) + hasSight, 5 + hasSight);
    Object.assign(pen, { fillStyle: colourOf(disc), lineWidth: 1.5 });
    circle(pen, x, y, size);
    pen.fill();
    if (size >= 3) pen.stroke();
    if (!isSparse || radius < (hasSight ? 8 : 16) || !disc.number) continue;
    Object.assign(pen, { fillStyle: INK, lineWidth: 3 });
    pen.strokeText(disc.number, x + 6, y - 6);
    pen.fillText(disc.number, x + 6, y - 6);
  }
}

// A stretch too short to see gets a dot, or a ring if it is what stands in the way of a cover.
function paintUncovered(pen, view, stretches, hasCover) {
  for (const [cause, colour] of [["skipped", SKIPPED], ["unreachable", UNCOVERED]]) {
    const chosen = stretches.filter((stretch) => stretch.cause === cause);
    const shorter = (pixels) => chosen.filter(({ box }) => Math.max(box[2] - box[0], box[3] - box[1]) * view.scale <= pixels);
    paintStretches(pen, view, chosen, colour, 4.5, cause === "skipped" ? "#6b4a00" : "#fff");
    if (chosen.length <= MOST_NUMBERED) paintLines(pen, view, shorter(2), colour, 4.5);
    if (hasCover) continue;
    pen.lineWidth = 2;
    for (const { x, y } of shorter(8)) {
      circle(pen, ...view.toScreen(x, y), 7);
      pen.stroke();
    }
  }
}

function paintLayers(pen, view, shapes, { isShown, colourOf, selected, ray, hasSight, hasCover }) {
  const box = view.box(12);
  const seen = (list, layer) => list.filter((shape) => overlap(shape.box, box) && isShown(layer ?? shape.layer));
  const discs = [...seen(shapes.installed), ...seen(shapes.sensors)];
  // Among small discs a bold line would hide them.
  const isCrowded = discs.length > MOST_NUMBERED && discs[discs.length >> 1].radius * view.scale < 6;
  paintAreas(pen, view, seen(shapes.forbidden, "forbidden"));
  paintWeights(pen, view, seen(shapes.lines.filter((run) => run.band), "weights"));
  if (isCrowded) paintLines(pen, view, seen(shapes.lines, "lines"), INK, 1 / devicePixelRatio);
  if (!hasSight) paintDiscs(pen, view, discs, colourOf);
  else if (isShown("ranges")) paintRanges(pen, view, discs, colourOf);
  paintMustCover(pen, view, seen(shapes.lines.filter((run) => run.mustCover), "must"));
  if (!isCrowded) paintLines(pen, view, seen(shapes.lines, "lines"), INK, discs.length > MOST_NUMBERED ? 1 : 1.6);
  if (hasSight) paintStretches(pen, view, seen(discs.flatMap((disc) => disc.stretches), "covered"), COVERED, 3.5);
  if (isShown("generated")) paintDots(pen, view, shapes.generated, "#7d8fd1", 3);
  if (isShown("sites")) {
    const size = shapes.sites.length > MOST_NUMBERED ? 4 : 6;
    paintDots(pen, view, shapes.barredSites, "#c98f89", size);
    paintDots(pen, view, shapes.freeSites, "#5a4a9c", size);
  }
  if (selected?.kind === "uncovered") paintLines(pen, view, [selected], INK, 10);
  paintUncovered(pen, view, seen(shapes.uncovered), hasCover);
  if (selected?.stretches?.length) paintSeen(pen, view, selected);
  if (ray?.from) paintRay(pen, view, ray);
  paintMarkedSites(pen, view, seen(shapes.markedSites));
  paintCentres(pen, view, discs, colourOf, hasSight);
  if (ray?.block) paintBlock(pen, view, ray);
  if (!selected) return;
  const disc = ray?.from ?? selected;
  Object.assign(pen, { strokeStyle: INK, lineWidth: hasSight ? 1.2 : 2.2 });
  if (disc.radius * view.scale > 10) {
    pen.setLineDash(hasSight && disc.radius * view.scale < 2000 ? [6, 5] : []);
    traceDisc(pen, view, disc);
    pen.stroke();
    pen.setLineDash([]);
  }
  const { x, y } = ray?.to ?? selected;
  circle(pen, ...view.toScreen(x, y), 7 + 2 * hasSight);
  pen.lineWidth = 2.2;
  pen.stroke();
}
