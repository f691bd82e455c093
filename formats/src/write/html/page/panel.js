// The words beside the map and on its card. Whatever comes from a plan enters the page as text nodes, never as markup.
function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  children.flat().filter(Boolean).forEach((child) => made.append(child));
  return made;
}

const button = (text, title, onclick, className = "") => make("button", { type: "button", title, ariaLabel: title, onclick, className }, text);
export const figure = (value, digits = 5) =>
  value.toLocaleString("en", { maximumSignificantDigits: digits, notation: value && (value < 1e-5 || value >= 1e15) ? "scientific" : "standard" });
const count = (value) => value.toLocaleString("en");
export const counted = (value, noun) => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
const coordinates = (longitude, latitude) => `${latitude.toFixed(6)}, ${wrapped(longitude).toFixed(6)}`;
const facts = (className, pairs) =>
  make("dl", { className }, pairs.filter(([, value]) => value).map(([title, value]) => make("div", {}, make("dt", {}, title), make("dd", {}, make("bdi", {}, value)))));

// The costs in a column take their decimals from its total.
export function money(value, total = value) {
  const decimals = total >= 1e4 ? 0 : 2;
  if (total < 10 || total >= 1e15) return figure(value, 6);
  return value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

// Rounded up, so that a gap never looks smaller than it is.
export function percent(share) {
  const step = 10 ** (Math.floor(Math.log10(100 * share)) - 2);
  return `${share > 0 ? figure(Math.ceil((100 * share) / step - 1e-9) * step, 3) : 0}%`;
}

// Rounded down, so that a plan never seems to cover more than it does.
export const shareOf = (share) => `${figure(Math.floor(1000 * share + 1e-7) / 10)}%`;
// Rounded up, so that it stays a bound.
export const boundOf = (share) => `${figure(Math.ceil(1000 * share - 1e-7) / 10 + 0)}%`;

function headingOf(ground, plan) {
  const { status, cost, lower_bound: bound, upper_bound: most, gap } = plan;
  const [length, byWeight] = [`${figure(ground.length)} ${ground.unit}`, ground.is_weighted ? " by weight" : ""];
  const sensors = counted(plan.sensors.length, ground.installed.length ? "new sensor" : "sensor");
  const wanted = plan.cover === null || plan.cover === 1 ? length : `${figure(100 * plan.cover)}% of ${length}${byWeight}`;
  const [thing, aim] = ground.budget === null ? ["cover", `for ${wanted}`] : ["plan", ground.budget === "unlimited" ? "with this stock" : "within the budget"];
  const lack = `No ${thing} ${status === "infeasible" ? "exists" : "yet"} ${aim}`;
  const part = byWeight ? `${figure(plan.covered, 4)} of ${length}: ${shareOf(plan.covered_share)}${byWeight}` : `${shareOf(plan.covered_share)} of ${length}`;
  const covered = plan.uncovered.length ? part : length;
  const origin = { checked: "A given plan: ", invalid: "An invalid plan: " }[status] ?? "";
  const sites = ground.site_count !== null && `on ${counted(ground.site_count, "possible site")}`;
  const times = ground.redundancy > 1 && `, each point watched ${ground.redundancy === 2 ? "twice" : `${ground.redundancy} times`}`;
  const budget = typeof ground.budget === "number" ? money(ground.budget) : ground.budget;
  return [
    make("h2", {}, cost === null ? lack : `${origin}${sensors} for ${covered}`),
    make("p", { className: "status" }, make("span", { className: status }, status.replace("_", " ")), sites, cost !== null && times),
    facts("figures", [
      ["cost", cost !== null && money(cost)], ["budget", budget], ["lower bound", bound !== null && money(bound, cost ?? bound)],
      ["upper bound", most !== null && boundOf(most)], ["gap", gap !== null && percent(gap)],
    ]),
  ];
}

// The legend, whose entries switch the layers.
function legendOf(ground, plan, { isShown, show }) {
  function entry(layer, name, colour) {
    const box = make("input", { type: "checkbox", name: layer, checked: isShown(layer), onchange: () => show(layer, box.checked) });
    const swatch = make("i", { className: `swatch ${colour ? (ground.sight ? "mast" : "disc") : layer}` });
    if (colour) swatch.style.color = colour;
    return make("label", {}, box, swatch, make("bdi", {}, name));
  }
  const row = (tag, cells, className = "") => make("tr", { className }, cells.map((cell) => make(tag, {}, cell)));
  const modelRow = (model) => {
    const used = [count(model.used), model.in_stock !== null && make("small", {}, ` of ${model.in_stock === "unlimited" ? model.in_stock : figure(model.in_stock, 12)}`)];
    const layer = `model ${model.row}`;
    if (!model.used) return row("td", [make("bdi", {}, model.name), used, "–"], "unused");
    return row("td", [entry(layer, model.name, model.colour), used, money(model.cost, plan.cost)]);
  };
  const models = [...plan.models].sort((a, b) => !a.used - !b.used);
  const hasLongNumbers = plan.cost >= 1e8 || models.some((model) => model.in_stock >= 1000);
  const hasCover = plan.cost !== null;
  const amount = (length) => `${figure(length, 4)} ${ground.unit}`;
  const leftOut = (cause, name) => {
    const stretches = plan.uncovered.filter((stretch) => stretch.cause === cause);
    return [cause, name, stretches.length, amount(stretches.reduce((sum, stretch) => sum + stretch.length, 0))];
  };
  const [several, mustCover] = [ground.redundancy > 1 && `${ground.redundancy} sites`, ground.priorities.filter(([, must]) => must).length];
  const siteCount = (...standings) => ground.sites.filter((site) => standings.includes(STANDINGS[site.at(-1)])).length;
  const lack = ground.sight ? "unreachable: no site can see it" : hasCover ? "unreachable: no site is in range" : "uncovered stretches";
  const layers = [
    ["covered", several ? "in sight and in range of a sensor" : "covered: in sight and in range", ground.sight && hasCover, several ? " " : amount(plan.covered ?? 0)],
    leftOut("skipped", `skipped: ${several || "a site"} could cover it`),
    leftOut("unreachable", several ? `unreachable: fewer than ${several} can cover it` : lack),
    ["lines", "lines", true, `${figure(ground.length)} ${ground.unit}`],
    ["must", "lines that must be covered", mustCover],
    ["weights", "weights", ground.is_weighted, ground.is_weighted && weightKey(ground)],
    ["ranges", "ranges, whatever is in the way", ground.sight && plan.sensors.length + ground.installed.length, " "],
    ["relief", "shaded relief", ground.relief, " "],
    ["installed", "installed sensors", ground.installed.length],
    ["sites", "given sites", siteCount("free", "forbidden")],
    ["required", "required sites", siteCount("required")],
    ["excluded", "excluded sites", siteCount("excluded")],
    ["generated", "generated sites", ground.generated.length / 2],
    ["forbidden", "forbidden areas", ground.forbidden.length],
  ];
  const hints = [plan.sensors.length && `a sensor for ${ground.sight ? "what it sees" : "its details"}`, plan.uncovered.length && "a stretch that is left out for the reason"].filter(Boolean);
  const layerRows = layers.filter((layer) => layer[2]).map(([layer, name, number, text]) => row("td", [entry(layer, name), text ?? count(number)]));
  return [
    plan.remarks.length > 0 && make("ul", { className: "remarks" }, plan.remarks.map((remark) => make("li", {}, remark))),
    plan.sensors.length > 0 &&
      make("table", { className: hasLongNumbers ? "models long" : "models" }, make("thead", {}, row("th", ["model", "used", "cost"])), make("tbody", {}, models.map(modelRow)),
        make("tfoot", {}, row("td", ["total", count(plan.sensors.length), money(plan.cost)]))),
    plan.cause && make("p", { className: "cause" }, `${plan.cause[0].toUpperCase()}${plan.cause.slice(1)}.`),
    make("table", { className: "layers" }, make("thead", {}, row("th", ["layers", ""])), make("tbody", {}, layerRows)),
    hints.length > 0 && make("p", { className: "hint" }, `Click ${hints.join(", or ")}.`),
    ground.notes.map((note) => make("p", { className: "note" }, note)),
    plan.upper_bound !== null && make("p", { className: "note proof" }, "No plan on these sites that keeps to the budget covers more than the upper bound."),
    hasCover && plan.lower_bound !== null &&
      make("p", { className: "note proof" }, `No plan ${ground.site_count === null ? "along this route" : "on these sites"} ${plan.uncovered.length ? `that covers ${ground.budget === null ? "what was asked for" : "as much"} ` : ""}costs less than the lower bound.`,
        plan.status === "optimal" && plan.gap > 1e-6 && " “Optimal” means within the gap that was asked for.",
        plan.status.endsWith("_limit") && ground.budget === null && " The search stopped at a limit: the plan is valid, and another could save at most the gap."),
  ].flat().filter(Boolean);
}
