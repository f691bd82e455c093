// The map of a plan, in `root`. `ground` is fixed, and `show` may be called again with each better plan.
// `more` is an element that the frame should hold too. An `editor` may take a `tap` before the map does, `paint` over
// the plan, and offer `actions` on the card of a place.
export class PlanMap {
  #heading = make("div", { className: "heading" });
  #legend = make("div", { className: "legend" });
  #card = make("div", { className: "card", role: "status", hidden: true });
  #pointer = make("div", { className: "pointer" });
  #switches = new Map();
  #selected = null;
  // From the nearest sensor to the selected stretch.
  #ray = null;
  // While its buttons step through the sensors, the card stays under the finger.
  #isCardPinned = false;
  // Until the user moves the view, it keeps all of the plan in sight.
  #isFitted = true;
  #ground; #plan; #shapes; #view; #stage; #extent; #editor; #printing;

  constructor(root, ground, plan, more, editor) {
    [this.#ground, this.#shapes, this.#editor] = [ground, groundShapes(ground), editor];
    this.#view = new View(this.#shapes.projection);
    const unit = { symbol: ground.unit, metres: ground.unit_metres };
    const relief = ground.relief && new Relief(ground.relief, this.#shapes.projection, () => this.#stage.changed());
    this.#style.hasSight = Boolean(ground.sight);
    this.#stage = new Stage(this.#view, unit, tileServer(ground.tiles), {
      paint: (pen, view) => this.#paint(pen, view),
      relief: () => (this.#style.isShown("relief") ? relief : null),
      onFrame: () => this.#placeCard(),
    });
    const zoom = make("div", { className: "zoom" },
      button("+", "Zoom in", () => this.zoom(2)), button("−", "Zoom out", () => this.zoom(0.5)), button("", "Show all", () => this.fit(), "all"));
    this.#stage.element.append(zoom, this.#pointer, this.#card);
    this.show(plan);
    root.replaceChildren(make("div", { className: "frame" }, more, this.#heading, this.#stage.element, this.#legend));
    this.#printing = listenForPrinting(root.firstChild, () => [sheetOf(this.#stage, this.#isFitted ? this.#wholePlan() : null), this.#card.cloneNode(true)]);
    listenForGestures(this.#stage.surface, this);
    this.#stage.surface.addEventListener("pointerleave", () => this.#pointer.replaceChildren());
    new ResizeObserver(([{ contentRect: { width, height } }]) => {
      if (!width || !height) return;
      Object.assign(this.#view, { width, height });
      if (this.#isFitted) this.fit();
      this.#stage.changed();
    }).observe(this.#stage.surface);
  }

  show(plan) {
    const [shapes, selected] = [this.#shapes, this.#selected];
    const isFirstCover = this.#plan?.cost === null && plan.cost !== null;
    this.#plan = plan;
    Object.assign(shapes, planShapes(shapes, plan, this.#ground.unit_metres));
    this.#extent = boxAround([...shapes.lines, ...shapes.sensors, ...shapes.installed, ...shapes.forbidden, ...shapes.markedSites, { box: boxOf(shapes.generated) },
      { box: boxOf(shapes.freeSites) }, { box: boxOf(shapes.barredSites) }].filter(({ box }) => box[0] <= box[2]));
    const focused = this.#legend.contains(document.activeElement) && document.activeElement.name;
    this.#legend.replaceChildren(make("div", {}, legendOf(this.#ground, plan, this.#style)));
    if (focused) this.#legend.querySelector(`[name="${focused}"]`)?.focus({ preventScroll: true });
    this.showFigures(plan);
    if (selected?.kind === "sensor") this.#select(shapes.sensors.find(({ x, y }) => x === selected.x && y === selected.y));
    if (selected?.kind === "uncovered") this.#select(shapes.uncovered.find(({ x, y }) => x === selected.x && y === selected.y), this.#ray.to);
    if (isFirstCover && this.#isFitted && this.#view.width) this.fit();
    this.#stage.changed();
  }

  // The bound moves far more often than the plan does.
  showFigures({ lower_bound, upper_bound, gap }) {
    this.#heading.replaceChildren(...headingOf(this.#ground, { ...this.#plan, lower_bound, upper_bound, gap }));
  }

  #style = {
    // Thousands of sites would bury a plan, but without a plan they show why there is none.
    isShown: (layer) => {
      const isClutter = layer === "generated" || (["sites", "excluded"].includes(layer) && this.#ground.sites.length > (this.#ground.sight ? 100 : 500));
      return this.#switches.get(layer) ?? (!isClutter || this.#plan.cost === null);
    },
    show: (layer, isOn) => {
      this.#switches.set(layer, isOn);
      if (this.#selected && !this.#style.isShown(this.#selected.layer)) this.dismiss();
      this.#stage.changed();
    },
    colourOf: ({ model }) => model?.colour ?? INSTALLED,
  };

  #paint(pen, view) {
    const style = { ...this.#style, selected: this.#selected, ray: this.#ray, hasCover: this.#plan.cost !== null };
    for (const lap of view.laps(this.#extent)) paintLayers(pen, lap, this.#shapes, style);
    this.#editor?.paint(pen, (position) => view.pixelOf(placeOf(this.#shapes.projection, position)));
  }

  repaint() {
    this.#stage.changed();
  }

  // For another map of the same lines to go on where this one was.
  close(next) {
    this.#printing.abort();
    if (!next) return;
    next.#switches = this.#switches;
    next.show(next.#plan);
    if (!this.#isFitted) Object.assign(next.#view, { x: this.#view.x, y: this.#view.y, scale: this.#view.scale });
    next.#isFitted = this.#isFitted;
  }

  // Opens the card of the sensor or site at a position, and brings it into view.
  visit({ longitude, latitude }) {
    const place = [...this.#shapes.sensors, ...this.#shapes.sites].find((own) => own.longitude === longitude && own.latitude === latitude);
    if (!place) return;
    this.#isCardPinned = false;
    this.#select(place);
    const [[x, y], { width, height }] = [this.#view.pixelOf(place), this.#view];
    if (!overlap([x, y, x, y], [20, 20, width - 20, height - 20])) this.pan(width / 2 - x, height / 2 - y);
  }

  pan(right, down) {
    this.#view.pan(right, down);
    this.#isFitted = false;
    this.#stage.moved();
  }

  zoom(factor, left, top) {
    this.#view.zoom(factor, left, top);
    this.pan(0, 0);
  }

  #wholePlan() {
    // A sensor that stands far from the lines, or a disc that holds a pole, would leave them a speck.
    const lines = boxAround(this.#shapes.lines);
    const discs = [...this.#shapes.sensors, ...this.#shapes.installed].filter(({ box }) => overlap(box, lines) && box[3] - box[1] < 0.5);
    // Over terrain the ranges matter less than the stretches.
    return boxAround([{ box: lines }, ...discs.map((disc) => (this.#ground.sight ? { box: [disc.x, disc.y, disc.x, disc.y] } : disc))]);
  }

  fit() {
    this.#view.fit(this.#wholePlan());
    this.#isFitted = true;
    this.#stage.changed();
  }

  hover(left, top) {
    this.#pointer.textContent = coordinates(...this.#view.positionAt(left, top));
  }

  tap(left, top, slack) {
    this.#isCardPinned = false;
    const [longitude, latitude] = this.#view.positionAt(left, top);
    if (this.#editor?.tap({ longitude: wrapped(longitude), latitude })) return;
    this.#select(pick(this.#view, this.#shapes, this.#style, left, top, slack), placeOf(this.#shapes.projection, { longitude, latitude }));
  }

  dismiss() {
    this.#select(null);
  }

  // To the next sensor or uncovered stretch.
  step(direction, pinsCard = false) {
    this.#isCardPinned = pinsCard;
    const { sensors, installed, uncovered } = this.#shapes;
    const places = [...sensors, ...uncovered, ...installed].filter((place) => this.#style.isShown(place.layer));
    const at = places.indexOf(this.#selected);
    this.#select(places.at(at < 0 ? Math.min(direction, 0) : (at + direction) % places.length));
    if (!this.#selected) return;
    const [[x, y], { width, height }] = [this.#view.pixelOf(this.#selected), this.#view];
    const { offsetLeft: left, offsetTop: top, offsetWidth: across, offsetHeight: down } = this.#card;
    const around = [x - 14, y - 14, x + 14, y + 14];
    const isUnderCard = pinsCard && overlap(around, [left, top, left + across, top + down]);
    if (!isUnderCard && overlap(around, [34, 34, width - 34, height - 34])) return;
    const freeMiddle = top > height - top - down ? top / 2 : (top + down + height) / 2;
    this.pan(width / 2 - x, (pinsCard ? freeMiddle : height / 2) - y);
  }

  #select(place, near = place) {
    const focused = this.#card.contains(document.activeElement) && document.activeElement.title;
    [this.#selected, this.#card.hidden] = [place, !place];
    this.#ray = place?.kind === "uncovered" ? rayTo(place, near, this.#shapes, this.#ground) : null;
    if (place) {
      const steps = place.kind === "site" ? [] : [button("‹", "Previous", () => this.step(-1, true)), button("›", "Next", () => this.step(1, true))];
      const closer = this.#shownPaths().length > 0 && button("Zoom", "Zoom to this", () => this.#zoomToSelected(), "closer");
      this.#card.replaceChildren(...cardOf(place, this.#ray, this.#shapes, this.#ground, [closer, ...steps, button("×", "Close", () => this.dismiss())]));
      this.#card.querySelector("h3").after(this.#editor?.actions(place) ?? "");
      this.#card.classList.toggle("wide", Boolean(this.#ray?.heights));
      this.#card.style.borderTopColor = place.radius === undefined ? ({ skipped: SKIPPED, unreachable: UNCOVERED }[place.cause] ?? "") : this.#style.colourOf(place);
    }
    if (focused) (place ? this.#card.querySelector(`[title="${focused}"]`) : this.#stage.surface)?.focus({ preventScroll: true });
    this.#stage.changed();
  }

  // The ray to a stretch, or what a sensor sees.
  #shownPaths() {
    const { from, to } = this.#ray ?? {};
    return from ? [{ points: [from.x, from.y, to.x, to.y] }] : (this.#selected.stretches ?? []);
  }

  // Into the larger space that the card leaves, beside it or above or below it.
  #zoomToSelected() {
    const [view, { x, y }] = [this.#view, this.#ray?.to ?? this.#selected];
    const { offsetLeft: left, offsetTop: top, offsetWidth: across, offsetHeight: down } = this.#card;
    const spaces = [[0, 0, left, view.height], [left + across, 0, view.width, view.height], [0, 0, view.width, top], [0, top + down, view.width, view.height]];
    const space = least(spaces, (box) => -Math.min(box[2] - box[0], box[3] - box[1]), Infinity);
    const part = view.copy({ width: space[2] - space[0], height: space[3] - space[1] });
    part.fit(boxOf([x, y, ...this.#shownPaths().flatMap(({ points }) => boxOf(points))]), 0);
    part.zoom(this.#ray ? 0.6 : 0.9);
    Object.assign(view, { x: part.x, y: part.y, scale: part.scale });
    this.#isCardPinned = true;
    this.pan((space[0] + space[2] - view.width) / 2, (space[1] + space[3] - view.height) / 2);
  }

  // The pixels that the card should leave in view, each with a weight.
  #shownOnMap() {
    const { from, to } = this.#ray ?? {};
    const paths = this.#shownPaths();
    const pixels = (list, weight, apart) =>
      list.flatMap(({ points }) => pointsAlong(points, Math.max(apart / this.#view.scale, lengthOf(points) / 40))).map(([x, y]) => [...this.#view.pixelOf({ x, y }), weight]);
    const ends = [to ?? this.#selected, from].filter(Boolean).map((place) => [...this.#view.pixelOf(place), 1000]);
    return paths.length ? [...ends, ...pixels(paths, 20, 15), ...pixels(this.#shapes.lines.slice(0, 200), 1, 30)] : null;
  }

  // Clear of the ray or the stretches that it shows. Else beside its place if there is room, and otherwise above or below it.
  #placeCard() {
    if (!this.#selected) return;
    const [[x, y], { width, height, scale }] = [this.#view.pixelOf(this.#selected), this.#view];
    const { offsetWidth: across, offsetHeight: down, style } = this.#card;
    if (this.#isCardPinned && this.#card.offsetLeft + across <= width && this.#card.offsetTop + down <= height) return;
    const shown = this.#shownOnMap();
    if (shown) {
      [style.left, style.top] = freeCorner(shown, this.#view, across, down).map((pixels) => `${pixels}px`);
      return;
    }
    const clear = 14 + Math.min((this.#selected.radius ?? 0) * scale, 70);
    const side = [x + clear, x - clear - across].find((left) => left >= 8 && left + across <= width - 52);
    const top = side === undefined ? (y > height / 2 ? y - 16 - down : y + 16) : y - down + 24;
    style.left = `${clamp(side ?? x - across / 2, 8, width - across - 8)}px`;
    style.top = `${clamp(top, 8, height - down - 8)}px`;
  }
}
