// The map of the inputs or of a plan, and the tools that work on it.
import { CurveChart, PlanMap, counted, figure, withWholeStretches } from "../map.js";
import { button, byId, h, render } from "./dom.js";
import { isAt } from "./draft.js";
import { loadExample } from "./files.js";
import { edit, wishFor } from "./reading.js";
import { comparison, curveOf } from "./result.js";
import { redraw, set, state } from "./state.js";

const [INK, FORBIDDEN, ADDED] = ["#1c2733", "#b5524a", "#5a4a9c"];
const SAME_CORNER_PIXELS = 10;
// What is on the screen, and how it places a position.
let [drawn, pixelOf, chart] = [{}, null, {}];

// About ten centimetres.
const rounded = ({ longitude, latitude }) => ({ longitude: Number(longitude.toFixed(6)), latitude: Number(latitude.toFixed(6)) });

function useTool(tool) {
  drawn.map?.dismiss();
  set({ tool, corners: [] });
  if (tool) byId("map").querySelector(".surface").focus({ preventScroll: true });
}

function finishArea() {
  const { corners } = state;
  edit(({ areas }) => areas.push(corners));
  useTool(null);
}

function addCorner(position) {
  const isNear = (corner) => corner && Math.hypot(...pixelOf(corner).map((pixel, axis) => pixel - pixelOf(position)[axis])) < SAME_CORNER_PIXELS;
  const { corners } = state;
  if (!isNear(corners[0]) && !isNear(corners.at(-1))) set({ corners: [...corners, position] });
  else if (corners.length >= 3) finishArea();
}

function addSite(position) {
  const numbers = state.draft.edits.map(({ name }) => Number(/^New site (\d+)$/.exec(name)?.[1] ?? 0));
  edit(({ edits }) => edits.push({ name: `New site ${Math.max(0, ...numbers) + 1}`, ...position, wish: "free", isAdded: true }));
  useTool(null);
}

const editor = {
  tap(position) {
    const use = { site: addSite, area: addCorner }[state.tool];
    use?.(rounded(position));
    return Boolean(use);
  },

  actions(place) {
    if (!["sensor", "site"].includes(place.kind)) return null;
    const site = { ...place, name: place.kind === "site" ? place.name : place.site };
    const wish = state.draft.edits.find(isAt(site))?.wish ?? place.standing;
    const offer = (own, words) => own !== wish && button(words, () => (wishFor(site, own), drawn.map.dismiss()));
    const element = Object.assign(document.createElement("div"), { className: "actions" });
    render(element, offer("required", "Require this site"), offer("excluded", "Exclude this site"), ["required", "excluded"].includes(wish) && offer("free", "Leave it free"),
      place.site === null && h("small", {}, "linecover chose this spot, and may take the next one along. To keep clear of more, draw a forbidden area."));
    return element;
  },

  paint(pen, placing) {
    pixelOf = placing;
    const outline = (colour, width, dashes, trace) => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: width }).setLineDash(dashes);
      pen.beginPath();
      trace();
      pen.stroke();
    };
    const through = (points) => points.forEach(([x, y]) => pen.lineTo(x, y));
    pen.save();
    pen.fillStyle = `${FORBIDDEN}30`;
    for (const ring of [...state.draft.areas, state.corners]) {
      outline(FORBIDDEN, 2, ring === state.corners ? [6, 4] : [], () => (through(ring.map(pixelOf)), pen.closePath()));
      pen.fill();
    }
    for (const [x, y] of state.corners.map(pixelOf)) outline(FORBIDDEN, 3, [], () => pen.arc(x, y, 3, 0, 7));
    for (const [x, y] of (drawn.gone ?? []).map(pixelOf)) outline(INK, 1.5, [3, 3], () => pen.arc(x, y, 9, 0, 7));
    // Until the map has them itself.
    for (const site of state.draft.edits.filter((own) => !state.showsPlan || !state.shown.draft.edits.some((old) => isAt(own)(old) && old.wish === own.wish))) {
      const [x, y] = pixelOf(site);
      if (site.wish === "excluded") outline(FORBIDDEN, 3, [], () => (through([[x - 8, y - 8], [x + 8, y + 8]]), pen.moveTo(x - 8, y + 8), pen.lineTo(x + 8, y - 8)));
      else if (site.wish === "required") outline(INK, 2.5, [], () => (through([[x - 11, y], [x, y - 11], [x + 11, y], [x, y + 11]]), pen.closePath()));
      else outline(ADDED, 3, [], () => pen.rect(x - 5, y - 5, 10, 10));
    }
    pen.restore();
  },
};

export function visit(place) {
  drawn.map?.visit(place);
  byId("ground").scrollIntoView({ block: "nearest" });
}

export function listenForKeys() {
  byId("map").addEventListener("keydown", ({ key, target }) => {
    if (!state.tool || !target.matches(".surface")) return;
    if (key === "Escape") useTool(null);
    if (key === "Enter") drawn.map.tap(target.clientWidth / 2, target.clientHeight / 2, 0);
  });
}

function wanted() {
  const shown = state.showsPlan && state.shown;
  const curve = curveOf(shown);
  if (curve) {
    shown.point ??= curve.points.length - 1;
    shown.plans ??= [];
    return { ground: curve.ground, plan: (shown.plans[shown.point] ??= withWholeStretches(curve.points[shown.point], curve.ground.lines)) };
  }
  return shown?.ground && shown.map ? { ground: shown.ground, plan: shown.map, gone: comparison(shown)?.gone } : (state.reading?.map ?? {});
}

function drawCurve() {
  const shown = state.showsPlan && state.shown;
  const curve = curveOf(shown);
  byId("curve").hidden = !curve;
  if (!curve || curve === chart.curve) return;
  const choose = (point) => redraw((shown.point = point));
  chart = { curve, own: new CurveChart(curve.points.map(({ figures }) => figures), curve.ground.is_weighted ? " by weight" : "", choose, "least possible cost") };
  byId("curve").replaceChildren(chart.own.element);
}

function tools({ ground, plan, gone }) {
  const { tool, corners } = state;
  const cancel = button("Cancel", () => useTool(null));
  if (tool === "site") return [h("p", { role: "status" }, h("b", {}, "Click where the site is."), " Or move the map with the arrow keys, and press Enter."), cancel];
  if (tool === "area") {
    return [h("p", { role: "status" }, h("b", {}, "Click each corner of the area."), " Or use the arrow keys and Enter."),
      button("Finish the area", finishArea, { class: "primary", disabled: corners.length < 3 }), cancel];
  }
  const facts = `${figure(ground.length, 4)} ${ground.unit} of lines${ground.site_count ? `, ${counted(ground.site_count, "possible site")}` : ""}.`;
  return [
    h("p", {}, facts, plan.sensors.length + ground.sites.length > 0 && ` Click ${plan.sensors.length > 0 ? "a sensor" : "a site"} to require or exclude it.`, gone?.length > 0 && " A dashed ring is a sensor of the last plan."),
    button("Add a site", () => useTool("site")), button("Draw a forbidden area", () => useTool("area")),
  ];
}

const welcome = () => h("div", {},
  h("h2", {}, state.draft.files.length > 0 ? "The map appears once your lines are read" : "Where should the sensors stand?"),
  h("p", {}, "linecover finds the cheapest sensors and sites that cover your lines, and proves how near the best its plan is."),
  h("dl", {}, [
    ["Price list", "Excel or CSV, with a model, a price and a range in each row"],
    ["Lines", "KML, KMZ, GeoJSON, GPX, Shapefile or GeoPackage"],
    ["Sites, if you have them", "a table with coordinates, or a map of points"],
    ["Forbidden areas", "a map of parks, lakes or other land to keep out of"],
    ["Terrain", "GeoTIFF, SRTM or ASCII grid; then hills hide what is behind them"],
  ].map(([title, words]) => [h("dt", {}, title), h("dd", {}, words)])),
  state.draft.files.length === 0 && button("Try it with the example", loadExample, { class: "primary" }));

export function drawMap() {
  drawCurve();
  const { ground, plan, gone } = wanted();
  let { map } = drawn;
  if (ground !== drawn.ground) {
    const hasSameLines = ground && ground.length === drawn.ground?.length;
    map = ground && new PlanMap(byId("map"), ground, plan, null, editor);
    drawn.map?.close(hasSameLines && map);
  } else if (plan !== drawn.plan) {
    map.show(plan);
  }
  const marks = JSON.stringify([state.draft.edits, state.draft.areas, state.corners, gone?.length, state.showsPlan]);
  if (marks !== drawn.marks) map?.repaint();
  drawn = { ground, plan, gone, map, marks };
  [byId("map").hidden, byId("tools").hidden, byId("no-map").hidden] = [!map, !map, Boolean(map)];
  byId("map").classList.toggle("aiming", Boolean(state.tool));
  render(byId("tools"), map ? tools(drawn) : []);
  render(byId("no-map"), !map && welcome());
}

export const planOnMap = () => state.showsPlan && drawn.plan?.sensors.length > 0 && drawn;
