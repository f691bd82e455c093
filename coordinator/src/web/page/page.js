// Everything from the coordinator enters the page as text nodes, never as markup.
import { COSTS, SHARES, drawChart, duration, precise } from "./chart.js";
import { LiveMap } from "./live-map.js";
import { boundOf, percent, shareOf } from "./map.js";

const REFRESH_MILLISECONDS = 1000;
const byId = (id) => document.getElementById(id);
const whole = (value) => Math.round(value).toLocaleString("en");
const stated = (share, show) => (share === null ? "–" : show(share));

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function fillTable(id, rows) {
  const titles = byId(id).tHead.rows[0].cells;
  const toRow = ({ cells, current }) =>
    element("tr", { ariaCurrent: String(Boolean(current)) }, ...cells.map((cell, at) => element("td", { className: titles[at].className }, cell)));
  byId(id).tBodies[0].replaceChildren(...rows.map(toRow));
  byId(`no-${id}`).hidden = rows.length > 0;
}

function showTotals(status) {
  const totals = {
    "nodes a second": whole(status.nodes_per_second),
    workers: whole(status.workers.length),
    threads: whole(status.workers.reduce((sum, worker) => sum + worker.threads, 0)),
    "last checkpoint": status.checkpoint_age_seconds === null ? "no state directory" : `${duration(status.checkpoint_age_seconds)} ago`,
  };
  const toItem = ([title, value]) => element("div", {}, element("dt", {}, title), element("dd", {}, value));
  byId("totals").replaceChildren(...Object.entries(totals).map(toItem));
}

function showJobs(jobs, selected) {
  const cells = (job) => [
    element("a", { href: `#${job.id}` }, job.id), job.name, job.status.replace("_", " ") + (job.lacks_able_worker ? ": the workers are too old for it" : ""), precise(job.cost), precise(job.lower_bound),
    stated(job.covered_share, shareOf), stated(job.upper_bound, boundOf), stated(job.gap, percent),
    whole(job.nodes), whole(job.open_nodes), whole(job.nodes_per_second), duration(job.seconds),
  ];
  byId("jobs").classList.toggle("has-budget", jobs.some((job) => job.upper_bound !== null));
  fillTable("jobs", jobs.map((job) => ({ cells: cells(job), current: job === selected })));
}

function showWorkers(workers) {
  const nodes = Math.max(1, workers.reduce((sum, worker) => sum + worker.nodes, 0));
  const share = (value) => element("span", {}, element("meter", { value }), `${(100 * value).toFixed(1)}%`);
  const cells = (worker) => [
    worker.name, worker.busy ? "searching" : "idle", whole(worker.threads), whole(worker.nodes), share(worker.nodes / nodes),
    `${worker.last_seen_seconds.toFixed(1)} s ago`,
  ];
  fillTable("workers", workers.map((worker) => ({ cells: cells(worker) })));
}

async function showDetail(job) {
  byId("detail").hidden = !job || (job.cost === null && job.model !== "ground");
  if (byId("detail").hidden) return;
  const isOnGround = job.model === "ground";
  [byId("best-plan").hidden, byId("best-cover").hidden] = [!isOnGround, isOnGround];
  // Not awaited, since the figures should go on while a large map loads.
  if (isOnGround) liveMap.follow(job);
  byId("save-map").href = address(`api/jobs/${job.id}/plan.html`);
  const series = job.upper_bound === null ? COSTS : SHARES;
  drawChart(byId("chart"), (await get(`api/jobs/${job.id}`)).history, series);
  byId("charted").textContent = series.title;
  byId("selected").textContent = job.name || job.id;
  if (isOnGround) return;
  // The drawing states the cost and the bound, so it is fetched again when either moves.
  const drawing = address(`api/jobs/${job.id}/cover.svg?at=${job.status},${job.cost},${job.lower_bound}`);
  if (byId("cover").src !== drawing) byId("cover").src = byId("full-size").href = drawing;
}

// Built from the origin, because fetch refuses an address that inherits a password from the page's own.
const address = (path) => new URL(path, location.origin + location.pathname).href;

async function get(path, patience = 5 * REFRESH_MILLISECONDS) {
  const response = await fetch(address(path), { signal: AbortSignal.timeout(patience) });
  if (!response.ok) throw new Error(`HTTP ${response.status}`);
  return response.json();
}

const liveMap = new LiveMap(byId("map"), get);

async function refresh() {
  let alert = "";
  try {
    const status = await get("api/status");
    const selected = status.jobs.find((job) => `#${job.id}` === location.hash) ?? status.jobs[0];
    showTotals(status);
    showJobs(status.jobs, selected);
    showWorkers(status.workers);
    await showDetail(selected);
    if (selected?.model === "ground") alert = liveMap.failure ?? "";
    if (status.saving_failure) alert = `Cannot save: ${status.saving_failure}`;
  } catch (error) {
    alert = `The coordinator does not answer (${error.message}). These are its last figures.`;
  }
  Object.assign(byId("alert"), { textContent: alert, hidden: !alert });
}

addEventListener("hashchange", refresh);
(async function keepRefreshing() {
  await refresh();
  setTimeout(keepRefreshing, REFRESH_MILLISECONDS);
})();
