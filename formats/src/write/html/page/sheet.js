// The map on paper. A script cannot learn the size of the page, so it is drawn once, sharply, in a shape that suits
// both an upright and a lying page. The scale bar is a share of its width, and so holds at any size.
const SHEET = { width: 720, height: 660 };
const SHEET_SHARPNESS = 3;

// All of `box` if there is one, else what is on the screen. The background has been fetched only for the screen.
function sheetOf(stage, box) {
  const screen = stage.view;
  const view = stage.hasBackground ? screen : screen.copy(SHEET);
  if (view !== screen) view.fit(box ?? screen.box(-Math.min(44, 0.07 * screen.width, 0.07 * screen.height)), 0);
  const sharpness = (SHEET_SHARPNESS * SHEET.width) / Math.max(view.width, view.height);
  const pen = cleared(new OffscreenCanvas(1, 1), view, sharpness);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, view.width, view.height);
  stage.paintBase(pen, view);
  stage.paint(pen, view);
  // Chromium would print the strokes of an ordinary canvas, and at a size of their own.
  const picture = make("canvas", { width: pen.canvas.width, height: pen.canvas.height });
  picture.getContext("bitmaprenderer").transferFromImageBitmap(pen.canvas.transferToImageBitmap());
  const [text, pixels] = scaleBar(view, stage.unit);
  const bar = make("div", { className: "ruler" }, text);
  bar.style.width = `${(100 * pixels) / view.width}%`;
  const credit = stage.hasBackground && make("p", { className: "source" }, stage.element.querySelector(".credit").textContent);
  const sheet = make("div", { className: "sheet" }, picture, bar, credit);
  sheet.style.setProperty("--shape", view.width / view.height);
  return sheet;
}

// Calls `draw` for what is to be added to `frame` while it is printed.
function listenForPrinting(frame, draw) {
  const [medium, listening] = [matchMedia("print"), new AbortController()];
  let added = [];
  function set(isPrinting) {
    if (!frame.isConnected) return listening.abort();
    if (isPrinting && added.length) return;
    added.forEach((element) => element.remove());
    frame.append(...(added = isPrinting ? draw() : []));
  }
  const on = (target, type, listener) => target.addEventListener(type, listener, { signal: listening.signal });
  on(window, "beforeprint", () => set(true));
  on(window, "afterprint", () => set(medium.matches));
  on(medium, "change", () => set(medium.matches));
  return listening;
}
