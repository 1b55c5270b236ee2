// Stands in for the kernel in a saved page. It follows canvas.js in one script.
const { state, scenes, layers, shared } = JSON.parse(document.getElementById("data").textContent);
const listeners = [];

function sceneNow() {
  const scene = scenes[`${state.device}|${state.method}|${state.compare}`];
  const whole = (panel) => ({ ...panel, svg: shared[panel.svg], shapes: panel.shapes.map((shape) => shared[shape]) });
  return {
    ...scene,
    stops: shared[scene.stops],
    panels: scene.panels.map(whole),
    layers: scene.layers.map((key) => layers[key]),
  };
}

function set(name, value) {
  state[name] = value;
  if (name === "i_min") return;
  state.scene = sceneNow();
  if (name === "device") state.i_min = state.scene.start;
  for (const listener of listeners) listener();
}

state.scene = sceneNow();
render({
  el: document.querySelector("main"),
  model: {
    get: (name) => state[name],
    set,
    on: (event, listener) => event === "change:scene" && listeners.push(listener),
    save_changes() {},
  },
});
