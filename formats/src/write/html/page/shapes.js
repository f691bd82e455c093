// The data of a plan as shapes on the plane. A box is [left, top, right, bottom], and points are x, y, x, y, ...
const POINTS_IN_A_RUN = 128;
const STANDINGS = ["free", "forbidden", "excluded", "required"];
const SAG_METRES = 0.2;
const NEARLY_HALF_WAY_ROUND = 19950e3;

// Positions arrive as steps in millionths of a degree.
function decoded(steps) {
  const degrees = new Float64Array(steps.length);
  const sums = [0, 0];
  for (let at = 0; at < steps.length; at++) degrees[at] = (sums[at & 1] += steps[at]) / 1e6;
  return degrees;
}

function boxOf(points) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let at = 0; at < points.length; at += 2) {
    left = Math.min(left, points[at]);
    right = Math.max(right, points[at]);
    top = Math.min(top, points[at + 1]);
    bottom = Math.max(bottom, points[at + 1]);
  }
  return [left, top, right, bottom];
}

function lengthOf(points) {
  let length = 0;
  for (let at = 2; at < points.length; at += 2) length += Math.hypot(points[at] - points[at - 2], points[at + 1] - points[at - 1]);
  return length;
}

const boxAround = (shapes) => boxOf(shapes.flatMap((shape) => shape.box));
const overlap = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];

// A leg is straight in longitude and latitude, so a long one is halved until it bends as it should.
function pathOf(projection, degrees, shift = projection.near(degrees[0]) - degrees[0]) {
  const points = projection.project(degrees[0] + shift, degrees[1]);
  function follow(fromEast, fromNorth, east, north, halvings) {
    const end = projection.project(east + shift, north);
    const span = Math.abs(east - fromEast) + Math.abs(north - fromNorth);
    if (span > 0.01 && halvings < 12) {
      const half = [(fromEast + east) / 2, (fromNorth + north) / 2];
      const [x, y] = projection.project(half[0] + shift, half[1]);
      const sag = Math.hypot(x - (points.at(-2) + end[0]) / 2, y - (points.at(-1) + end[1]) / 2);
      if (span > 1 || sag * projection.metresPerUnit(half[1]) > SAG_METRES) {
        follow(fromEast, fromNorth, ...half, halvings + 1);
        return follow(...half, east, north, halvings + 1);
      }
    }
    points.push(end[0], end[1]);
  }
  for (let at = 2; at < degrees.length; at += 2) follow(degrees[at - 2], degrees[at - 1], degrees[at], degrees[at + 1], 0);
  return { points: Float64Array.from(points), box: boxOf(points) };
}

// Short runs, so that what is out of view can be passed over.
function runsOf({ points }) {
  const count = Math.max(1, Math.ceil((points.length / 2 - 1) / POINTS_IN_A_RUN));
  return Array.from({ length: count }, (_, index) => {
    const run = points.subarray(2 * index * POINTS_IN_A_RUN, 2 * (index + 1) * POINTS_IN_A_RUN + 2);
    return { points: run, box: boxOf(run) };
  });
}

function areaOf(projection, rings) {
  const middle = (ring) => (boxOf(ring)[0] + boxOf(ring)[2]) / 2;
  const centre = projection.near(middle(rings[0]));
  // A hole belongs on the same lap of the earth as its outline.
  const paths = rings.map((ring) => pathOf(projection, ring, 360 * Math.round((centre - middle(ring)) / 360)));
  return { paths, box: boxAround(paths) };
}

function dotsOf(projection, degrees) {
  const points = new Float64Array(degrees.length);
  for (let at = 0; at < degrees.length; at += 2) points.set(projection.project(projection.near(degrees[at]), degrees[at + 1]), at);
  return points;
}

function placeOf(projection, place) {
  const [x, y] = projection.project(projection.near(place.longitude), place.latitude);
  return { ...place, x, y };
}

// `warp` is how far the disc strays from a circle on the plane, as a share of its radius.
function discOf(projection, sensor, unitMetres) {
  const disc = placeOf(projection, sensor);
  disc.metres = 0.5 * sensor.diameter * unitMetres;
  disc.radius = disc.metres / projection.metresPerUnit(sensor.latitude);
  disc.warp = 0.007 + 2 * Math.PI * disc.radius;
  const reach = disc.radius * (1 + disc.warp);
  disc.box = disc.warp < 0.1 ? [disc.x - reach, disc.y - reach, disc.x + reach, disc.y + reach] : boxAround(outlineOf(projection, disc, 256));
  return disc;
}

// The true rim, as rings to fill by the even-odd rule. The last one that was asked for is kept.
function outlineOf(projection, disc, corners) {
  if (disc.corners === corners) return disc.outline;
  const centre = projection.near(disc.longitude);
  const rim = [];
  for (let corner = 0; corner <= corners; corner++) {
    const [longitude, latitude] = moved(centre, disc.latitude, Math.min(disc.metres, NEARLY_HALF_WAY_ROUND), (360 * corner) / corners);
    const previous = rim.at(-1)?.[0] ?? centre;
    rim.push([previous + wrapped(longitude - previous), latitude]);
  }
  const goesRound = Math.abs(rim.at(-1)[0] - rim[0][0]) > 180;
  const holdsFarPole = (pole) => disc.metres > 10001966 + 111133 * pole * disc.latitude - 16039 * Math.sin(2 * pole * disc.latitude * RADIAN);
  if (goesRound && !projection.pole) {
    const pole = disc.latitude < 0 ? -90 : 90;
    rim.push([rim.at(-1)[0], pole], [rim[0][0], pole]);
  }
  const rings = [rim.flatMap((corner) => projection.project(...corner))];
  // What holds the point that the projection sends to infinity is the outside of its rim.
  if (projection.pole ? holdsFarPole(projection.pole) : holdsFarPole(1) && holdsFarPole(-1)) {
    const [left, right] = projection.pole ? [-40, 40] : [rings[0][0] - 0.5, rings[0][0] + 0.5];
    rings.push([left, -40, right, -40, right, 40, left, 40]);
  }
  Object.assign(disc, { corners, outline: rings.map((points) => ({ points, box: boxOf(points) })) });
  return disc.outline;
}

// What stays the same while a search runs.
function groundShapes(ground) {
  const lines = ground.lines.map(decoded);
  const projection = projectionFor(lines);
  const sites = ground.sites.map(([longitude, latitude, row, name, cost, limit, code]) =>
    placeOf(projection, { kind: "site", layer: code > 1 ? STANDINGS[code] : "sites", standing: STANDINGS[code], longitude, latitude, row, name, cost, limit }));
  const greatest = ground.priorities.reduce((most, [weight]) => Math.max(most, weight), 0);
  const ranked = (run, [weight, mustCover] = []) => ({ ...run, band: ground.is_weighted ? bandWidth(weight, greatest) : 0, mustCover });
  const dots = (chosen) => Float64Array.from(chosen.flatMap((site) => [site.x, site.y]));
  return {
    projection,
    sites,
    lines: lines.flatMap((line, index) => runsOf(pathOf(projection, line)).map((run) => ranked(run, ground.priorities[index]))),
    markedSites: sites.filter((site) => site.layer !== "sites").map((site) => ({ ...site, box: boxOf([site.x, site.y]) })),
    forbidden: ground.forbidden.map((rings) => areaOf(projection, rings.map(decoded))),
    freeSites: dots(sites.filter((site) => site.standing === "free")),
    barredSites: dots(sites.filter((site) => site.standing === "forbidden")),
    generated: dotsOf(projection, decoded(ground.generated)),
    installed: ground.installed.map((old) => discOf(projection, { ...old, kind: "installed", layer: "installed" }, ground.unit_metres)),
  };
}

// Over terrain each sensor comes with its `sight`: its heights, and the stretches that it covers.
function planShapes({ projection, installed }, plan, unitMetres) {
  const models = new Map(plan.models.map((model) => [model.row, model]));
  function withSight(disc, sight) {
    const stretches = (sight?.stretches ?? []).map((line) => pathOf(projection, decoded(line)));
    return Object.assign(disc, sight, { stretches, coveredOnPlane: stretches.reduce((sum, { points }) => sum + lengthOf(points), 0) });
  }
  const sensors = plan.sensors.map(([longitude, latitude, row, diameter, cost, site, along, sight, alone], index) => {
    const sensor = { kind: "sensor", layer: `model ${row}`, number: index + 1, model: models.get(row), longitude, latitude, diameter, cost, site, along, alone };
    return withSight(discOf(projection, sensor, unitMetres), sight);
  });
  const uncovered = plan.uncovered.map(({ line, ...stretch }, index) =>
    ({ ...placeOf(projection, stretch), ...pathOf(projection, decoded(line)), kind: "uncovered", layer: stretch.cause, number: index + 1 }));
  return { sensors, uncovered, installed: installed.map((old, index) => withSight(Object.assign(old, { alone: plan.installed_alone[index] }), plan.installed[index])) };
}
