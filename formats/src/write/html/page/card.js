// The card of whatever was clicked.
// Its title, the line above that, and its facts.
function detailsOf(place, shapes, ground) {
  const length = (value) => typeof value === "number" && `${figure(value, 6)} ${ground.unit}`;
  const where = ["lat, lon", coordinates(place.longitude, place.latitude)];
  const size = [["diameter", length(place.diameter)], ["range", length(place.diameter / 2)]];
  const alone = ["covers alone", place.alone === 0 ? "nothing" : typeof place.alone === "number" && `${figure(place.alone, 4)} ${ground.unit}, lost if it fails`];
  const isRequired = shapes.markedSites.some(({ standing, x, y }) => standing === "required" && x === place.x && y === place.y);
  const sight = place.covers === undefined ? [] : [
    ["covers", `${figure(place.covers, 4)} ${ground.unit}, in ${place.stretches.length === 1 ? "1 stretch" : `${count(place.stretches.length)} stretches`}`],
    ["height", place.height !== null && `${metresOf(place.height)} above the ground`],
    ["ground", place.elevation !== null && `${count(Math.round(place.elevation))} m above the sea`],
  ];
  switch (place.kind) {
    case "sensor":
      return [place.model.name, `sensor ${count(place.number)} of ${count(shapes.sensors.length)}`,
        [...sight, alone, ...size, ["cost", money(place.cost)], ["site", isRequired ? `${place.site} (required)` : place.site], ["along the route", length(place.along)], where]];
    case "installed":
      return [place.name, "installed sensor", [...sight, alone, ...size, ["cost", "none"], where]];
    case "site":
      return [place.name, `site ${count(place.row)}${{ free: "", forbidden: ", in a forbidden area" }[place.standing] ?? `, ${place.standing}`}`,
        [["site cost", money(place.cost)], ["largest diameter", length(place.limit)], where]];
    default: {
      const sites = ground.redundancy > 1 && `${ground.redundancy} sites`;
      const lack = sites ? `fewer than ${sites} ${ground.sight ? "in range see this" : "are in range"}` : ground.sight ? "no site in range sees this" : "no site is in range";
      return [place.cause === "skipped" ? `Skipped: ${sites || "a site"} could cover this, at a cost` : `Unreachable: ${lack}`,
        `left out: stretch ${count(place.number)} of ${count(shapes.uncovered.length)}`, [["length", length(place.length)], where]];
    }
  }
}

function cardOf(place, ray, shapes, ground, buttons) {
  const [title, kind, pairs] = detailsOf({ ...place, ...ray?.to }, shapes, ground);
  return [
    make("div", { className: "bar" }, make("span", {}, kind), buttons),
    make("h3", {}, make("bdi", {}, title)),
    ray?.from && verdictOf(ray, ground),
    ray?.heights && profileOf(ray, ground),
    facts("facts", pairs),
    place.stretches?.length > 0 && make("p", { className: "note key" }, make("i", { className: "swatch seen" }), "what it sees within its range"),
  ].flat().filter(Boolean);
}

// The left and top of a card, in the corner of the view where it hides the least of some pixels. Each of those has a weight.
function freeCorner(pixels, { width, height }, across, down) {
  const corners = [8, Math.max(8, width - across - 54)].flatMap((left) => [height - down - 48, left > 8 ? 64 : 22].map((top) => [left, Math.max(8, Math.min(top, height - down - 8))]));
  const hidden = ([left, top]) =>
    pixels.reduce((sum, [x, y, weight]) => sum + weight * overlap([x - 16, y - 16, x + 16, y + 16], [left, top, left + across, top + down]), 0);
  return least(corners, hidden, Infinity);
}
