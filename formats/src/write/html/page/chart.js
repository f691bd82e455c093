// The chart of cost against cover, with the slider that chooses the plan on the map.
const PLOT = { left: 44, right: 14, top: 10, bottom: 22 };

// In a stretch, [line, from, to] stands for the steps between two vertices of one of the lines.
export function withWholeStretches(plan, lines) {
  const between = ([line, from, to]) => {
    const steps = lines[line].slice(2 * Math.min(from, to) + 2, 2 * Math.max(from, to) + 2);
    return from < to ? steps : steps.map((_, at) => -steps[steps.length - 2 - at + 2 * (at % 2)]);
  };
  const whole = (path) => path.flatMap((item) => (Array.isArray(item) ? between(item) : item));
  const withSight = (part) => (part?.stretches ? { ...part, stretches: part.stretches.map(whole) } : part);
  return {
    ...plan,
    sensors: plan.sensors.map((sensor) => sensor.map(withSight)),
    installed: plan.installed.map(withSight),
    uncovered: plan.uncovered.map((stretch) => ({ ...stretch, line: whole(stretch.line) })),
  };
}

export class CurveChart {
  #chart = drawn("svg", { class: "chart", role: "img", "aria-label": "The cost of each plan against the share that it covers" });
  #readout = make("p", { className: "readout" });
  #slider; #points; #plotted; #onChoice;
  #x = () => 0;

  // Each point has the keys of a curve's `summary`. The last is chosen at first.
  constructor(points, byWeight, onChoice, boundWords = "lower bound") {
    [this.#points, this.#onChoice] = [points, onChoice];
    this.#plotted = points.filter((point) => point.cost !== null).sort((a, b) => a.covered_share - b.covered_share);
    this.#slider = make("input", { type: "range", min: 1, max: points.length, value: points.length, ariaLabel: "Point of the curve", oninput: () => this.#chosen() });
    const key = (name, words) => make("span", {}, make("i", { className: name }), words);
    this.element = make("section", { className: "curve" },
      make("header", {}, make("h1", {}, `Cost against cover${byWeight}`), make("p", {}, key("cost", "plans"), key("bound", boundWords))), this.#chart, this.#slider, this.#readout);
    for (const type of ["pointerdown", "pointermove"]) this.#chart.addEventListener(type, (event) => event.buttons === 1 && this.#point(event));
    new ResizeObserver(() => this.#draw()).observe(this.#chart);
    this.#describe();
  }

  get #current() {
    return this.#points[this.#slider.value - 1];
  }

  #point({ clientX }) {
    const across = clientX - this.#chart.getBoundingClientRect().left;
    const nearest = least(this.#plotted, (point) => Math.abs(this.#x(point.covered_share) - across), Infinity);
    if (!nearest || nearest === this.#current) return;
    this.#slider.value = nearest.point;
    this.#chosen();
  }

  #chosen() {
    this.#describe();
    this.#draw();
    this.#onChoice(this.#current.point - 1);
  }

  #describe() {
    const { point, cover, covered_share: share, cost, cost_per_percent: further } = this.#current;
    const asked = cover === "reachable" ? "all that is reachable" : `at least ${shareOf(cover)}`;
    const step = point === 1 ? "" : further === null ? "It covers no more than the point before." : `Each 1% beyond the point before costs ${money(further, cost)}.`;
    this.#readout.replaceChildren(make("b", {}, `Point ${point} of ${this.#points.length}`), `: the plan for ${asked}. `, make("br", {}), step || "Move the slider for the others.");
    this.#slider.ariaValueText = cost === null ? `no plan for ${asked}` : `${shareOf(share)} for ${money(cost)}`;
  }

  #draw() {
    const [{ width, height }, plotted, current] = [this.#chart.getBoundingClientRect(), this.#plotted, this.#current];
    if (!width || !plotted.length) return;
    const [left, right, top, bottom] = [PLOT.left, width - PLOT.right, PLOT.top, height - PLOT.bottom];
    const [widest, dearest] = [plotted.at(-1).covered_share || 1, Math.max(...plotted.map((point) => point.cost)) || 1];
    const x = (this.#x = (share) => left + ((right - left) * share) / widest);
    const y = (cost) => bottom - ((bottom - top) * cost) / dearest;
    const ticks = (most, parts) => Array.from({ length: Math.floor(most / roundBelow(most / parts) + 1e-9) + 1 }, (_, at) => at * roundBelow(most / parts));
    const corners = (key) => plotted.map((point) => `${x(point.covered_share)},${y(point[key] ?? 0)}`);
    const text = (words, across, down, anchor) => drawn("text", { x: across, y: down, "text-anchor": anchor }, words);
    const dot = (point, name, r) => drawn("circle", { class: name, cx: x(point.covered_share), cy: y(point.cost), r });
    this.#chart.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.#chart.replaceChildren(
      ...ticks(dearest, height < 150 ? 2 : 3).flatMap((cost) => [
        drawn("path", { class: "grid", d: `M${left} ${y(cost)}H${right}` }),
        text(cost.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 3 }), left - 6, y(cost) + 4, "end"),
      ]),
      ...ticks(widest, 3.5).map((share) => text(`${figure(100 * share, 4)}%`, x(share), bottom + 16, "middle")),
      drawn("polygon", { class: "band", points: [...corners("cost"), ...corners("lower_bound").reverse()].join(" ") }),
      drawn("polyline", { class: "bound", points: corners("lower_bound").join(" ") }),
      drawn("polyline", { class: "cost", points: corners("cost").join(" ") }),
      ...plotted.map((point) => dot(point, "dot", plotted.length > 50 ? 1.5 : 2.8)),
      ...(current.cost === null ? [] : [drawn("path", { class: "guide", d: `M${left} ${y(current.cost)}H${x(current.covered_share)}V${bottom}` }), dot(current, "chosen", 6)]),
    );
    // Shares are asked for in even steps, so the thumb stays about below its point.
    this.#slider.style.setProperty("--first", `${Math.min(x(plotted[0].covered_share), width / 2)}px`);
  }
}
