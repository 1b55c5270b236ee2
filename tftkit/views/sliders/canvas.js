// Paints shapes on a canvas above each panel's axes. Python works out every number; see scene.py.
const INK = "currentColor";
const TELL_KERNEL_MS = 120;
const AT_REST_MS = 1000; // after this long without a change, the kernel draws the notebook's still picture again
const ERROR_AND_MISFIT =
  "Each ± and its band show the error from noise alone. The misfit is the gap between model and data that noise does not explain.";

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

const warp = (axis, value) => (axis.log ? Math.log10(value) : value);
const share = (axis, value) =>
  (warp(axis, value) - warp(axis, axis.low)) / (warp(axis, axis.high) - warp(axis, axis.low));
const line = (x, y, more) => ({ kind: "line", x, y, colour: INK, ...more });

function paintShape(pen, shape, points, scale) {
  pen.setLineDash(shape.dashed ? [5 * scale, 3 * scale] : []);
  pen.beginPath();
  points.forEach((point, index) => {
    if (!point) return;
    if (shape.kind === "points") {
      pen.moveTo(...point);
      pen.arc(...point, 2 * scale, 0, 7);
    } else if (points[index - 1]) pen.lineTo(...point);
    else pen.moveTo(...point);
  });
  pen.globalAlpha = shape.kind === "area" ? 0.22 : 1;
  if (shape.kind === "line") pen.stroke();
  else pen.fill();
  pen.globalAlpha = 1;
}

// A value beyond the axes waits at their edge, as an arrow.
function paintDot(pen, [x, y], top, bottom, size) {
  const inside = Math.min(Math.max(y, top + size), bottom - size);
  pen.setLineDash([]);
  pen.beginPath();
  if (y < top || y > bottom) {
    const away = Math.sign(y - inside) * size;
    for (const [dx, dy] of [
      [-size, -away],
      [size, -away],
      [0, away],
    ])
      pen.lineTo(x + dx, inside + dy);
    pen.closePath();
  } else pen.arc(x, y, size, 0, 7);
  pen.fill();
  pen.stroke();
}

function paint(canvas, panel, shapes, ink) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  const scale = width / 300;
  const [left, bottom] = [panel.box[0] * width, (1 - panel.box[1]) * height];
  const [across, up] = [panel.box[2] * width, panel.box[3] * height];
  const place = (x, y) => {
    const point = [left + across * share(panel.x, x), bottom - up * Math.min(Math.max(share(panel.y, y), -50), 50)];
    return y !== null && point.every(Number.isFinite) ? point : null;
  };
  const use = (shape) => {
    pen.fillStyle = pen.strokeStyle = shape.colour === INK ? ink : shape.colour;
  };
  pen.clearRect(0, 0, width, height);
  pen.lineWidth = 1.3 * scale;
  pen.save();
  pen.beginPath();
  pen.rect(left, bottom - up, across, up);
  pen.clip();
  for (const shape of shapes.filter((shape) => shape.kind !== "dot")) {
    use(shape);
    paintShape(
      pen,
      shape,
      shape.x.map((x, index) => place(x, shape.y[index])),
      scale,
    );
  }
  pen.restore();
  for (const shape of shapes.filter((shape) => shape.kind === "dot")) {
    use(shape);
    pen.strokeStyle = ink;
    paintDot(pen, place(shape.x[0], shape.y[0]), bottom - up, bottom, 4.5 * scale);
  }

  const named = shapes.filter((shape) => shape.name);
  pen.font = `${10.5 * scale}px sans-serif`;
  const widest = Math.max(...named.map((shape) => pen.measureText(shape.name).width));
  const x = panel.corner.endsWith("left") ? left + 6 * scale : left + across - widest - 22 * scale;
  named.forEach((shape, row) => {
    const y =
      12 * scale * (row + 0.7) +
      (panel.corner.startsWith("upper") ? bottom - up : bottom - 12.5 * scale * named.length - 3);
    use(shape);
    paintShape(
      pen,
      shape,
      (shape.kind === "line" ? [0, 14] : [7]).map((dx) => [x + dx * scale, y]),
      scale,
    );
    pen.fillStyle = ink;
    pen.fillText(shape.name, x + 18 * scale, y + 3.5 * scale);
  });
}

// The shapes that follow the Imin slider.
function shapesAt(scene, place, panel) {
  const { value, first } = scene.stops[place];
  const frames = scene.layers.map((layer) => layer.frames[layer.at[place]] ?? { lines: {}, values: {} });
  if (panel.name !== "curve" && panel.name !== "ratio") {
    const dots = frames.map((frame, n) => ({
      kind: "dot",
      x: [value],
      y: [frame.values[panel.name]],
      colour: scene.colours[n],
    }));
    const upright = line([value, value], [panel.y.low, panel.y.high], { dashed: true });
    return [upright, ...dots.filter((dot) => Number.isFinite(dot.y[0]))];
  }
  const [points] = panel.shapes;
  const name = points.name && "kept";
  const kept = { kind: "points", x: points.x.slice(first), y: points.y.slice(first), colour: scene.colours[0], name };
  const fits = scene.layers.map((layer, n) =>
    line(layer.x, frames[n].lines[panel.name], { name: layer.name, colour: n ? scene.colours[n] : INK }),
  );
  const cut = line([panel.x.low, panel.x.high], [value, value], { dashed: true, name: "Imin" });
  return [kept, ...fits.filter((fit) => fit.y), ...(panel.name === "curve" ? [cut] : [])];
}

function showValues(box, scene, place) {
  box.replaceChildren();
  scene.layers.forEach((layer, n) => {
    const frame = layer.frames[layer.at[place]] ?? { rows: [], agreement: [], message: "Fitting…" };
    const row = add(box, "div");
    if (scene.layers.length > 1)
      add(row, "span", { textContent: layer.name }).style.borderBottom = `3px solid ${scene.colours[n]}`;
    if (frame.message) add(row, "b", { textContent: frame.message });
    for (const [symbol, text] of frame.rows) add(row, "span", { textContent: `${symbol} = ${text}` });
    const agreement = frame.agreement.map(([name, text]) => `${name} = ${text}`).join(", ");
    if (agreement) add(row, "b", { textContent: agreement });
  });
}

// The Imin explorer's menus, slider and text. `moved` is called whenever the position changes.
function addControls(root, model, moved) {
  const bar = add(root, "div", { className: "tft-menus" });
  const menus = Object.entries({ device: "Device", method: "Method", compare: "Compare with" }).map(([name, label]) => {
    const menu = add(add(bar, "label", { textContent: label }), "select", { ariaLabel: label });
    menu.onchange = () => {
      model.set(name, name === "device" ? menu.selectedIndex : menu.value);
      model.save_changes();
    };
    return [name, menu];
  });
  const row = add(root, "label", { className: "tft-slider", textContent: "Imin" });
  const slider = add(row, "input", { type: "range", step: "any", ariaLabel: "Imin, the current cut-off" });
  const readout = add(row, "span");
  const values = add(root, "div", { className: "tft-values", role: "status" });
  const remarks = add(root, "div", { className: "tft-remarks" });
  let timer = null;

  const controls = {
    place: 0,
    nearest(logValue) {
      const gaps = model.get("scene").stops.map((stop) => Math.abs(Math.log10(stop.value) - logValue));
      return gaps.indexOf(Math.min(...gaps));
    },
    moveTo(place) {
      controls.place = Math.min(Math.max(place, 0), model.get("scene").stops.length - 1);
      const { value } = model.get("scene").stops[controls.place];
      controls.held = value;
      moved();
      clearTimeout(timer);
      timer = setTimeout(() => {
        controls.held = null;
        model.set("i_min", value);
        model.save_changes();
      }, TELL_KERNEL_MS);
    },
    follow() {
      const scene = model.get("scene");
      for (const [name, menu] of menus) {
        if (!menu.length) for (const text of scene.menus[name]) add(menu, "option", { textContent: text, value: text });
        menu.selectedIndex = name === "device" ? model.get(name) : scene.menus[name].indexOf(model.get(name));
      }
      [slider.min, slider.max] = [scene.stops[0], scene.stops.at(-1)].map((stop) => Math.log10(stop.value));
      controls.place = controls.nearest(Math.log10(controls.held ?? model.get("i_min")));
    },
    show() {
      const scene = model.get("scene");
      const stop = scene.stops[controls.place];
      slider.value = Math.log10(stop.value);
      slider.dataset.amperes = stop.value;
      readout.textContent = slider.ariaValueText = `${stop.text}, ${stop.kept} points kept`;
      showValues(values, scene, controls.place);
      const warnings = scene.layers.flatMap((layer) => layer.frames[layer.at[controls.place]]?.remarks ?? []);
      const progress = scene.done < 1 ? `Fitting at every Imin: ${Math.floor(100 * scene.done)} % done.` : scene.steady;
      const hasMisfit = scene.layers.some((layer) => layer.frames.some((frame) => frame.agreement.length));
      remarks.textContent = [hasMisfit && ERROR_AND_MISFIT, progress, ...new Set(warnings)].filter(Boolean).join("\n");
    },
  };
  slider.oninput = () => controls.moveTo(controls.nearest(slider.valueAsNumber));
  slider.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -20, PageUp: 20 }[event.key];
    if (!step) return;
    event.preventDefault();
    controls.moveTo(controls.place + step);
  };
  slider.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes the arrow keys
  return controls;
}

// The cut-off follows the pointer: up and down on the curve, sideways on a parameter's panel.
function dragOn(canvas, panelNow, controls) {
  const follow = (event) => {
    const panel = panelNow();
    if (!(event.buttons & 1) || panel.name === "ratio") return;
    const [axis, part] =
      panel.name === "curve"
        ? [panel.y, (1 - event.offsetY / canvas.clientHeight - panel.box[1]) / panel.box[3]]
        : [panel.x, (event.offsetX / canvas.clientWidth - panel.box[0]) / panel.box[2]];
    controls.moveTo(controls.nearest(Math.log10(axis.low) + part * Math.log10(axis.high / axis.low)));
  };
  canvas.onpointermove = (event) => canvas.hasPointerCapture(event.pointerId) && follow(event);
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    follow(event);
  };
}

function render({ model, el }) {
  const root = add(el, "div", { className: "tft-explorer" });
  const controls = model.get("scene").stops && addControls(root, model, redraw);
  const grid = add(root, "div", { className: "tft-panels" });
  let waiting = false;
  let restTimer = null;

  function redraw() {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      const scene = model.get("scene");
      const ink = getComputedStyle(root).color;
      scene.panels.forEach((panel, n) => {
        const moving = controls ? shapesAt(scene, controls.place, panel) : (model.get("moving")[n] ?? []);
        paint(grid.children[n].lastChild, panel, [...panel.shapes, ...moving], ink);
      });
      controls?.show();
      root.dataset.pictures = Number(root.dataset.pictures ?? 0) + 1;
    });
  }

  function rebuild() {
    const scene = model.get("scene");
    while (grid.children.length > scene.panels.length) grid.lastChild.remove();
    scene.panels.forEach((panel, n) => {
      if (!grid.children[n]) {
        const box = add(grid, "div", { role: "img" });
        add(box, "div", { ariaHidden: "true" });
        const canvas = add(box, "canvas");
        if (controls) dragOn(canvas, () => model.get("scene").panels[n], controls);
      }
      const box = grid.children[n];
      box.ariaLabel = `${panel.y.label} against ${panel.x.label}`;
      box.dataset.panel = panel.name;
      box.firstChild.innerHTML = panel.svg; // matplotlib's axes, which hold no user's text
    });
    controls?.follow();
    redraw();
    if (scene.done < 1) model.send("more");
  }

  function reportRest() {
    clearTimeout(restTimer);
    restTimer = setTimeout(() => model.send("at rest"), AT_REST_MS);
  }

  for (const name of ["moving", "i_min", "device", "method", "compare"]) model.on(`change:${name}`, reportRest);
  model.on("change:scene", rebuild);
  model.on("change:moving", redraw);
  model.on("change:i_min", () => {
    controls.follow();
    redraw();
  });
  const [resizing, theme] = [new ResizeObserver(redraw), new MutationObserver(redraw)];
  resizing.observe(grid);
  theme.observe(document.body, { attributes: true });
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw);
  rebuild();
  return () => {
    clearTimeout(restTimer);
    resizing.disconnect();
    theme.disconnect();
  };
}

export default { render };
