// Starts the page, and draws all of it from the state.
import { call } from "./api.js";
import { button, byId, h, render } from "./dom.js";
import { keptDraft } from "./draft.js";
import { addFiles, filesIn, filesStep } from "./files.js";
import { drawMap, listenForKeys } from "./map-view.js";
import { listPlans, open } from "./plans.js";
import { changesStep, goStep, questionStep } from "./question.js";
import { edit } from "./reading.js";
import { result } from "./result.js";
import { attempt, drawWith, set, state } from "./state.js";
import { tables } from "./tables.js";
import { inWords } from "./words.js";

let linked = null;

function draw() {
  render(byId("alert"), state.alert && h("p", {}, inWords(state.alert), " ", button("Close", () => set({ alert: null }), { class: "link" })));
  if (!state.about) return;
  drawMap();
  for (const [id, part] of Object.entries({ files: filesStep, question: questionStep, changes: changesStep, go: goStep, result, tables })) {
    const content = part();
    render(byId(id), content);
    byId(id).hidden = !content || content.length === 0;
  }
  // The address of a plan can be kept, or sent to a colleague.
  const id = state.shown?.state.id ?? null;
  if (id !== linked) history.replaceState(null, "", (linked = id) ? `#${id}` : location.pathname);
}

function listenForDrops() {
  const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
  const hover = (isOver) => (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", isOver);
  };
  addEventListener("dragover", hover(true));
  addEventListener("dragleave", hover(false));
  addEventListener("drop", hover(false));
  addEventListener("drop", (event) => hasFiles(event) && attempt(async () => addFiles(await filesIn(event.dataTransfer))));
}

drawWith(draw);
attempt(async () => {
  const id = location.hash.slice(1);
  Object.assign(state, { about: await call("about"), draft: keptDraft() });
  listenForDrops();
  listenForKeys();
  addEventListener("hashchange", () => location.hash.length > 1 && open(location.hash.slice(1)));
  edit(() => {});
  await listPlans();
  if (id) await open(id, { keepsDraft: state.draft.files.length > 0 });
});
