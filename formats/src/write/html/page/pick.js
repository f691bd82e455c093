// What is at a pixel: a sensor's centre, else an uncovered stretch, else a site, else the disc that it lies deepest in.
// Over terrain a disc is only a range, so there it is the nearest sensor that covers the line at the pixel.
function least(list, measure, limit) {
  let found = null;
  for (const item of list) {
    const value = measure(item);
    if (value <= limit) [found, limit] = [item, value];
  }
  return found;
}

function distanceToPath(points, x, y) {
  let nearest = Math.hypot(points[0] - x, points[1] - y);
  for (let at = 2; at < points.length; at += 2) {
    const [fromX, fromY] = [points[at - 2] - x, points[at - 1] - y];
    const [alongX, alongY] = [points[at] - points[at - 2], points[at + 1] - points[at - 1]];
    const share = clamp(-(fromX * alongX + fromY * alongY) / (alongX ** 2 + alongY ** 2) || 0, 0, 1);
    nearest = Math.min(nearest, Math.hypot(fromX + share * alongX, fromY + share * alongY));
  }
  return nearest;
}

function pick(view, shapes, { isShown, hasSight }, left, top, slack) {
  const [[x, y], position] = [view.toPlane(left, top), view.positionAt(left, top)];
  const beside = (place) => (view.projection.pole ? x : x + Math.round(place.x - x));
  const distance = (place) => Math.hypot(place.x - beside(place), place.y - y);
  const discs = [...shapes.installed, ...shapes.sensors].filter((disc) => isShown(disc.layer));
  const reach = slack / view.scale;
  const covers = (disc) => disc.stretches.some(({ points }) => distanceToPath(points, beside(disc), y) <= reach);
  return (
    least(discs, distance, reach) ??
    least(shapes.uncovered.filter(({ layer }) => isShown(layer)), (stretch) => distanceToPath(stretch.points, beside(stretch), y), reach) ??
    least(shapes.sites.filter(({ layer }) => isShown(layer)), distance, 0.6 * reach) ??
    (hasSight ? least(discs.filter(covers), distance, Infinity) : least(discs, (disc) => roughMetres(position, disc) / disc.metres, 1))
  );
}
