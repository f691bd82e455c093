// Starting, following and opening plans.
import { call } from "./api.js";
import { byId } from "./dom.js";
import { emptyDraft, isSame, keep, orderOf } from "./draft.js";
import { obstacle } from "./question.js";
import { edit, showFaultyFile, whenRead } from "./reading.js";
import { attempt, redraw, set, state } from "./state.js";

const POLL_MILLISECONDS = 250;
const RETRY_MILLISECONDS = 2000;
let isStarting = false;

export const isUnderWay = (plan) => Boolean(plan) && !["done", "failed"].includes(plan.phase);
const fileOf = (plan, name) => call(`plans/${plan.id}/files/${name}`);
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

function nameOf(draft, kind) {
  const lines = draft.files.find(({ role }) => role === "route").name.replace(/\.\w+$/, "");
  const goal = { all: "everything", share: `${draft.share.replace("%", "").trim()}%`, budget: `budget ${draft.budget}`, reachable: "all that can be covered" }[draft.goal];
  const changes = draft.edits.length + draft.areas.length;
  return `${lines}: ${kind === "curve" ? "cost against cover" : goal}${changes > 0 ? `, ${changes} change${changes > 1 ? "s" : ""}` : ""}`;
}

export const start = (kind) => attempt(async () => {
  if (isStarting || isUnderWay(state.shown?.state)) return;
  isStarting = true;
  try {
    await whenRead();
    if (obstacle(kind)) return showFaultyFile();
    const before = state.shown?.state;
    if (before?.kind === "plan" && before.cost !== null) state.draft.last = before.id;
    const draft = structuredClone(state.draft);
    keep(draft);
    const plan = await call("plans", { method: "POST", json: { ...orderOf(draft, kind), name: nameOf(draft, kind), draft } });
    show({ state: plan, draft, files: {} });
  } finally {
    isStarting = false;
  }
});

export const stop = () => attempt(() => call(`plans/${state.shown.state.id}/stop`, { method: "POST" }));

export function mayDropDraft() {
  const { draft, shown } = state;
  const isSafe = draft.files.length === 0 || (draft.isExample && draft.edits.length + draft.areas.length === 0) || (shown && isSame(draft, shown.draft));
  return isSafe || confirm("The files and settings on the left have not been planned as they are now. Replace them?");
}

// After a reload, the draft may be ahead of its plan.
export const open = (id, { keepsDraft = false } = {}) => attempt(async () => {
  const plan = await call(`plans/${encodeURIComponent(id)}`);
  const draft = { ...emptyDraft(), ...(await fileOf(plan, "order.json")).draft };
  const shown = { state: plan, draft, files: {} };
  if (!isUnderWay(plan)) await loadMaps(shown, plan);
  if (!keepsDraft && mayDropDraft()) edit((own) => Object.assign(own, structuredClone(draft)));
  show(shown);
});

export const remove = (plan) => attempt(async () => {
  if (!confirm(`Delete the plan “${plan.name}”?`)) return;
  await call(`plans/${plan.id}`, { method: "DELETE" });
  if (state.shown?.state.id === plan.id) Object.assign(state, { shown: null, showsPlan: false });
  await listPlans();
});

export const listPlans = async () => set({ plans: await call("plans") });

function show(shown) {
  const { state: plan, draft } = shown;
  set({ shown, showsPlan: true, tab: "sensors", tool: null, alert: null });
  requestAnimationFrame(() => byId("result").scrollIntoView({ block: "nearest" }));
  follow(shown);
  // It may have been deleted.
  if (draft.last && plan.kind === "plan") lastPlan(draft.last).then((last) => redraw((shown.last = last)), () => {});
}

async function lastPlan(id) {
  const plan = await call(`plans/${id}`);
  return { state: plan, map: await fileOf(plan, plan.map) };
}

async function follow(shown) {
  let complaint = null;
  while (state.shown === shown) {
    try {
      const plan = await call(`plans/${shown.state.id}`);
      // A newer map may have taken its place already, and comes with the next turn.
      await loadMaps(shown, plan).catch((error) => error.status === 404 && isUnderWay(plan) ? null : Promise.reject(error));
      shown.state = plan;
      set({ alert: state.alert === complaint ? null : state.alert });
      if (!isUnderWay(plan)) return await listPlans();
      await pause(POLL_MILLISECONDS);
    } catch (error) {
      set({ alert: (complaint = error.message) });
      if (error.status === 404) return state.shown === shown && set({ shown: null, showsPlan: false });
      await pause(RETRY_MILLISECONDS);
    }
  }
}

async function loadMaps(shown, plan) {
  const load = async (key) => (plan[key] === shown.files[key] ? shown[key] : plan[key] && fileOf(plan, plan[key]));
  const [ground, map] = await Promise.all([load("ground"), load("map")]);
  Object.assign(shown, { ground, map, files: { ground: plan.ground, map: plan.map } });
}
