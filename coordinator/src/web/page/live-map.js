// Keeps the map on the best plan of a ground job. Its lines and sites are fetched once, and its sensors when they change.
import { PlanMap } from "./map.js";

const PATIENCE_MILLISECONDS = 120_000;
// With a budget, a better plan may cost the same.
const versionOf = ({ status, cost }, { covered_share }) => `${status} ${cost} ${covered_share}`;

export class LiveMap {
  #shown = null;

  constructor(root, get) {
    Object.assign(this, { root, get });
  }

  async follow(job) {
    if (this.#shown?.id !== job.id) {
      this.#shown = { id: job.id };
      this.root.textContent = "Loading the map…";
    }
    const shown = this.#shown;
    if (shown.version === versionOf(job, job)) return shown.map.showFigures(job);
    if (shown.isLoading) return;
    shown.isLoading = true;
    try {
      const load = (part) => this.get(`api/jobs/${job.id}/map/${part}`, PATIENCE_MILLISECONDS);
      shown.ground ??= await load("ground");
      const plan = await load("plan");
      // Another job may have been chosen meanwhile.
      if (shown !== this.#shown) return;
      if (shown.map) shown.map.show(plan);
      else shown.map = new PlanMap(this.root, shown.ground, plan);
      [shown.version, shown.failure] = [versionOf(plan, job), null];
    } catch (error) {
      shown.failure = `The map is not up to date (${error.message}).`;
    } finally {
      shown.isLoading = false;
    }
  }

  get failure() {
    return this.#shown?.failure;
  }
}
