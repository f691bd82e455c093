// Why a point is left out: the ray to it from the nearest sensor, in words and as a profile of the ground.
const CHART = { width: 380, height: 184, left: 44, right: 368, top: 32, bottom: 162 };

const metresOf = (metres) => `${figure(metres < 10 ? Math.round(10 * metres) / 10 : Math.round(metres))} m`;

// To the point of a stretch that is nearest to `near`. Only a ray that came with the plan has the ground.
function rayTo(stretch, near, shapes, ground) {
  const { projection } = shapes;
  const discs = [...shapes.sensors, ...shapes.installed];
  const apart = (place) => Math.hypot(place.x - near.x, place.y - near.y);
  const place = ([longitude, latitude]) => placeOf(projection, { longitude, latitude });
  const probe = least(stretch.probes ?? [], ({ to }) => apart(place(to)), Infinity);
  const [x, y] = least(pointsAlong(stretch.points, lengthOf(stretch.points) / 499), ([x, y]) => apart({ x, y }), Infinity) ?? [stretch.x, stretch.y];
  const to = place(probe?.to ?? projection.unproject(x, y));
  const from = probe ? (discs[probe.sensor] ?? place(probe.from)) : least(discs, (disc) => chordMetres(disc, to), Infinity);
  if (!from) return { to };
  const reachOf = (disc) => disc.metres - ground.margin * ground.unit_metres;
  const others = discs.filter((disc) => disc !== from && chordMetres(disc, to) < reachOf(disc)).length;
  const metre = 1 / projection.metresPerUnit(to.latitude);
  const watches = (disc) => (ground.sight ? disc.stretches.some(({ points }) => distanceToPath(points, to.x, to.y) < metre) : chordMetres(disc, to) < reachOf(disc));
  const watchers = ground.redundancy > 1 ? discs.filter(watches).length : 0;
  return { metres: chordMetres(from, to), reach: reachOf(from), ...probe, from, to, others, watchers };
}

const nameOf = ({ kind, number }) => ({ sensor: `sensor ${number}`, installed: "installed sensor" })[kind] ?? "site";

function verdictOf({ from, metres, reach, block, mast, heights, others, watchers }, ground) {
  const length = (value) => (ground.unit === "km" && value < 1000 ? metresOf(value) : `${figure(value / ground.unit_metres, 3)} ${ground.unit}`);
  const nearest = from.kind === "sensor" ? `The nearest sensor, number ${from.number},` : `The nearest ${nameOf(from)}`;
  const [isFar, isWhole] = [metres > reach, heights && !heights.includes(null)];
  const obstacle = block && `after ${length(block.metres)} ${ground.sight.is_flat ? "the earth's curve" : "the ground"} rises ${block.excess < 0.1 ? "just" : metresOf(block.excess)} above the ray`;
  let words;
  if (watchers > 0 && watchers < ground.redundancy) {
    words = ["Too few sensors.", `${watchers === 1 ? "One watches" : `${watchers} watch`} this point, and ${ground.redundancy} must.`];
  } else if (isFar) {
    const more = block ? ` It is hidden too: ${obstacle}.` : isWhole ? " Nothing is in the way." : "";
    words = ["Out of range.", `${nearest} is ${length(metres)} away and reaches ${length(Math.max(reach, 0))}.${more}`];
  } else if (block) {
    words = ["Hidden.", `${nearest} is ${length(metres)} away, but ${obstacle}.${mast <= 300 ? ` A mast of ${metresOf(Math.ceil(mast))} there would see this point.` : ""}`];
  } else if (heights && ground.redundancy > 1) {
    words = ["Too few sensors.", `${nearest} sees this point, but ${ground.redundancy} must.`];
  } else if (heights) {
    words = ["At the edge of sight.", `${nearest} sees this very point, but sight is judged at the middle of each step of ${metresOf(ground.sight.step)}.`];
  } else {
    words = [ground.sight ? "Hidden." : "At the edge of its range.", `${nearest} is ${length(metres)} away${ground.sight ? ", with ground in the way" : ""}.`];
  }
  const rest = ground.sight && others > 0 && !watchers && ` ${others === 1 ? "One other sensor is" : `${count(others)} other sensors are`} in range, but cannot see it.`;
  return make("p", { className: "verdict" }, make("b", {}, words[0]), ` ${words[1]}`, rest);
}

function drawn(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children.flat().filter(Boolean));
  return made;
}

// The ground is raised by the earth's curve, less what refraction takes away, so that the ray is straight.
function profileOf({ from, metres, reach, block, heights, eye, target }, ground) {
  const { width, height, left, right, top, bottom } = CHART;
  const bulge = (along) => (along * (metres - along) * (1 - ground.sight.refraction)) / (2 * 6371e3);
  const ray = (along) => eye + ((target - eye) * along) / metres;
  let decimetres = 0;
  const samples = heights.map((step, at) => {
    const along = (metres * at) / (heights.length - 1);
    return [along, step === null ? null : (decimetres += step) / 10 + bulge(along)];
  });
  if (block) samples.splice(samples.findIndex(([along]) => along >= block.metres), 0, [block.metres, ray(block.metres) + block.excess]);
  const levels = [eye, target, ...samples.map(([, level]) => level).filter((level) => level !== null)];
  const [lowest, highest] = [Math.min(...levels), Math.max(...levels)];
  const low = lowest - 0.12 * Math.max(highest - lowest, 4);
  const x = (along) => left + 6 + ((right - left - 6) * along) / metres;
  const y = (level) => bottom - ((bottom - top) * (level - low)) / (highest - low);
  const path = (name, corners) => drawn("path", { class: name, d: `M${corners.map(([along, level]) => `${x(along)} ${y(level)}`).join("L")}` });
  const text = (words, across, down, anchor, name = "") => drawn("text", { x: across, y: down, "text-anchor": anchor, class: name }, words);
  const ticks = (first, last, step) => Array.from({ length: Math.floor(last / step) - Math.ceil(first / step) + 1 }, (_, at) => (Math.ceil(first / step) + at) * step + 0);

  // Missing ground breaks the profile.
  const pieces = [[]];
  samples.forEach((sample) => (sample[1] === null ? pieces.push([]) : pieces.at(-1).push(sample)));
  const known = pieces.filter((piece) => piece.length > 1);
  const above = (piece) => piece.flatMap(([along, level], at) => {
    const [before, was] = piece[at - 1] ?? [along, level];
    const [then, now] = [was - ray(before), level - ray(along)];
    const crossing = before + ((along - before) * then) / (then - now);
    return [...(then * now < 0 ? [[crossing, ray(crossing)]] : []), [along, Math.max(level, ray(along))]];
  });
  const onRay = (...alongs) => alongs.map((along) => [along, ray(along)]);
  const entry = block && above(known.flat()).find(([along, level], at, all) => along >= block.metres || all[at + 1]?.[1] > ray(all[at + 1]?.[0]))[0];
  const [end, units] = [clamp(Math.min(reach, entry ?? metres), 0, metres), ground.unit_metres];
  const edge = x(Math.max(reach, 0));
  const mark = block && [x(block.metres), y(ray(block.metres) + block.excess)];
  const chart = drawn("svg", { class: "profile", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": "The ground below the ray" },
    reach < metres && [drawn("rect", { class: "beyond", x: edge, y: top - 8, width: right - edge, height: bottom - top + 8 })],
    ticks(low, highest, roundBelow((highest - low) / 2.2)).flatMap((level) =>
      [drawn("path", { class: "grid", d: `M${left} ${y(level)}H${right}` }), text(`${figure(level)} m`, left - 3, y(level) + 3, "end")]),
    ticks(0, metres / units, roundBelow(metres / units / 2.5)).map((along) => text(`${figure(along)} ${ground.unit}`, Math.min(x(along * units), right - 8), bottom + 14, "middle")),
    known.map((piece) => path("ground", [[piece[0][0], low], ...piece, [piece.at(-1)[0], low]])),
    block && known.map((piece) => path("obstacle", [...above(piece), ...onRay(piece.at(-1)[0], piece[0][0])])),
    path("ray", onRay(0, end)), path("ray lost", onRay(end, metres)),
    path("mast", [samples[0], [0, eye]]), path("mast", [samples.at(-1), [metres, target]]),
    drawn("circle", { class: "eye", cx: x(0), cy: y(eye), r: 3.5 }), drawn("circle", { class: "target", cx: x(metres), cy: y(target), r: 3.5 }),
    text(`${nameOf(from)}, ${metresOf(eye - samples[0][1])} up`, left, 10, "start", "end"), text(`this point, ${metresOf(ground.sight.target_height)} up`, right, 10, "end", "end"),
    reach < metres && [drawn("path", { class: "edge", d: `M${edge} ${top - 8}V${bottom}` }), text("end of range", edge + (edge > 290 ? -4 : 4), bottom - 5, edge > 290 ? "end" : "start", "halo")],
    block && text("blocked", clamp(mark[0], left + 34, right - 26), mark[1] - 5, "middle", "blocked halo"));
  const curve = bulge(metres / 2) >= 0.5 && `The ground is drawn with the earth's curve, which adds up to ${metresOf(bulge(metres / 2))} after refraction. `;
  const gaps = heights.includes(null) && "Part of the ground is beyond the terrain that was read.";
  return [chart, (curve || gaps) && make("p", { className: "note" }, curve, gaps)];
}
