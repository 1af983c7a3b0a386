// Draws the scene that scene.py describes: a section along the line, and a plan under it.

const SURFACE = 112; // pixels from the top, as are the other heights
const PLAN = 104;
const TAPE = 46;
const RADIAN = Math.PI / 180;

export function ohms(value, digits = 4) {
  const [scale, prefix] = Math.abs(value) >= 1e6 ? [1e6, "M"] : Math.abs(value) >= 1e4 ? [1e3, "k"] : [1, ""];
  return `${Number((value / scale).toPrecision(digits))} ${prefix}Ω`;
}

const metres = (value) => `${Number(value.toPrecision(4))} m`.replace("-", "−");
const resistivity = (rho) => (rho >= 1e8 ? "air" : `${ohms(rho, 3)}·m`);
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));
const colourOf = (stake) => ("AB".includes(stake.name) ? "current" : "potential");

// From the blue-grey of wet clay at 3 Ω·m to the pale buff of dry rock at 3 kΩ·m.
function soilColour(rho) {
  if (rho >= 1e8) return "#fbfaf7";
  const stops = [[122, 156, 178], [160, 178, 160], [216, 190, 138], [236, 222, 200]];
  const at = clamp(Math.log10(rho / 3), 0, 2.999);
  const [low, high] = stops.slice(Math.floor(at));
  return `rgb(${low.map((part, i) => Math.round(part + (high[i] - part) * (at % 1)))})`;
}

function add(parent, tag, attributes, text) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

const label = (parent, x, y, text, kind, anchor = "start") =>
  add(parent, "text", { x, y, class: kind, "text-anchor": anchor }, text);

// Clips what is drawn in it to a band of the picture, and keeps the picture's coordinates.
const band = (svg, width, y, height) =>
  add(svg, "svg", { y, width, height, viewBox: `0 ${y} ${width} ${height}` });

export function drawScene(svg, scene) {
  const { width, height } = svg.getBoundingClientRect();
  svg.replaceChildren();
  if (scene.test_load || !scene.stakes.length) {
    drawOnTheTable(svg, scene, width, height);
    return;
  }
  const view = frame(scene, width, height);
  drawSection(band(svg, width, SURFACE, view.floor - SURFACE), scene, view);
  drawStakes(svg, scene.stakes.map((stake) => ({ ...stake, x: view.x(stake.place_m[0]) })), width, SURFACE);
  drawTape(svg, scene, view);
  drawPlan(band(svg, width, height - PLAN, PLAN), scene, view);
}

function frame(scene, width, height) {
  const [us, vs] = [0, 1].map((axis) => scene.stakes.map((stake) => stake.place_m[axis]));
  const v = (Math.min(...vs) + Math.max(...vs)) / 2;
  const spread = Math.max(Math.max(...us) - Math.min(...us), Math.max(...vs) - Math.min(...vs));
  const features = scene.contacts.map((contact) => crossing(contact, v));
  if (scene.body) features.push(...[-1, 1].map((side) => scene.body.place_m[0] + side * scene.body.radius_m));
  const shown = [...us, ...features.filter((u) => Math.abs(u - us[0]) < 12 * spread)];
  const [left, right] = [Math.min(...shown), Math.max(...shown)];
  const span = 1.3 * Math.max(right - left, spread);
  const floor = height - PLAN - TAPE;
  const layered = scene.thickness_m.reduce((sum, h) => sum + h, 0);
  const deepest = 1.6 * Math.max(layered, scene.body?.depth_m ?? 0, scene.pipe?.depth_m ?? 0);
  const room = floor - SURFACE;
  // The plan narrows as far as it must to show the stakes and the pipe.
  const toPipe = scene.pipe ? Math.min(...scene.pipe.ends_m.map((end) => Math.abs(end[1] - v))) : 0;
  const across = Math.max(Math.max(...vs) - v, Math.min(toPipe, 5 * span));
  return {
    width, height, floor, span, v,
    acrossScale: Math.min(width / span, (PLAN / 2 - 14) / across),
    left: (left + right - span) / 2,
    x: (u) => width / 2 + ((u - (left + right) / 2) * width) / span,
    // Layers are drawn by the square root of depth, so that thin ones near the top can be seen.
    y: (depth) => SURFACE + room * (layered
      ? Math.sqrt(depth / (1.3 * deepest))
      : depth / Math.max(deepest * 1.2, (span * room) / width)),
  };
}

// Where a contact meets the line. Infinite if they are parallel.
function crossing({ toward_deg: toward, beyond_m: beyond }, v) {
  return (beyond - v * Math.sin(toward * RADIAN)) / Math.cos(toward * RADIAN);
}

function drawSection(svg, scene, { x, y, v, width, floor }) {
  const labels = [];
  let depth = 0;
  scene.rho_ohm_m.forEach((rho, index) => {
    const top = y(depth);
    add(svg, "rect", { y: top, width, height: floor - top, fill: soilColour(rho) });
    if (depth) add(svg, "line", { x2: width, y1: top, y2: top, class: "seam" });
    const above = depth;
    depth += scene.thickness_m[index] ?? Infinity;
    const bottom = Math.min(floor, y(depth));
    if (bottom - top < 16) return;
    const text = scene.played_back ? "A measured sounding, played back" : resistivity(rho);
    labels.push([8, top + Math.min(19, (bottom - top + 10) / 2), text, "soil"]);
    if (above) labels.push([width - 8, top + 14, `${metres(above)} down`, "soil", "end"]);
  });
  for (const contact of scene.contacts) {
    const edge = clamp(x(crossing(contact, v)), 0, width);
    const onRight = Math.cos(contact.toward_deg * RADIAN) > 0;
    const [from, to] = onRight ? [edge, width] : [0, edge];
    const fill = soilColour(contact.rho_ohm_m);
    add(svg, "rect", { x: from, y: SURFACE, width: to - from, height: floor - SURFACE, fill, class: "seam" });
    const at = onRight ? [width - 8, floor - 8] : [8, floor - 8];
    if (to - from > 30) labels.push([...at, resistivity(contact.rho_ohm_m), "soil", onRight ? "end" : "start"]);
  }
  if (scene.body) {
    const { place_m: [u], depth_m: down, radius_m: radius, rho_ohm_m: rho } = scene.body;
    const size = { rx: x(radius) - x(0), ry: y(down + radius) - y(down) };
    add(svg, "ellipse", { cx: x(u), cy: y(down), ...size, fill: soilColour(rho), class: "seam" });
    labels.push([x(u), size.rx > 30 ? y(down) + 4 : y(down + radius) + 15, resistivity(rho), "soil", "middle"]);
  }
  if (scene.pipe) {
    const [x1, x2] = scene.pipe.ends_m.map(([u]) => clamp(x(u), -9, width + 9));
    const level = y(scene.pipe.depth_m);
    add(svg, "line", { x1, x2, y1: level, y2: level, class: "pipe", "stroke-linecap": "round", opacity: 0.6 });
  }
  drawCurrent(svg, scene.stakes, x, y);
  for (const parts of labels) label(svg, ...parts);
  add(svg, "line", { x2: width, y1: SURFACE + 1, y2: SURFACE + 1, class: "turf" });
}

// A sketch: the paths go deeper as A and B part, but do not bend at the layers.
function drawCurrent(svg, stakes, x, y) {
  const [a, b] = ["A", "B"].map((name) => stakes.find((stake) => stake.name === name)?.place_m[0]);
  if (a === undefined || b === undefined) return;
  for (const share of [0.04, 0.14, 0.3, 0.5]) {
    const down = SURFACE + (y(share * Math.abs(b - a)) - SURFACE) / 0.75;
    const lean = (x(b) - x(a)) * (0.25 - 0.6 * share);
    const path = `M${x(a)} ${SURFACE} C${x(a) + lean} ${down} ${x(b) - lean} ${down} ${x(b)} ${SURFACE}`;
    add(svg, "path", { d: path, class: "flow" });
  }
}

function drawStakes(svg, stakes, width, surface) {
  stakes.sort((one, other) => one.x - other.x);
  // Where stakes crowd together, their names stand apart and lean toward them.
  const names = stakes.map((stake) => stake.x);
  for (let pass = 0; pass < 30; pass++) {
    for (let i = 1; i < names.length; i++) {
      const lack = Math.max(0, 23 - names[i] + names[i - 1]) / 2;
      names[i - 1] -= lack;
      names[i] += lack;
    }
  }
  const middle = clamp((names[0] + names.at(-1)) / 2, 30, width - 30);
  const [head, socket] = [surface - 28, surface - 70];
  stakes.forEach((stake, index) => {
    const from = middle + 8 * (index - (stakes.length - 1) / 2);
    const path = `M${from} ${socket} C${from} ${head - 8} ${names[index]} ${socket + 4} ${names[index]} ${head}`;
    add(svg, "path", { d: path, class: `cable ${colourOf(stake)}${stake.open ? " open" : ""}` });
    const rod = `M${names[index]} ${head} L${stake.x} ${surface - 8} V${surface + 10}`;
    add(svg, "path", { d: rod, class: "rod", fill: "none" });
    add(svg, "circle", { cx: names[index], cy: head, r: 10, class: colourOf(stake), "fill-opacity": stake.open ? 0.3 : 1 });
    label(svg, names[index], head + 4, stake.name, "name", "middle");
  });
  add(svg, "rect", { x: middle - 19, y: socket - 30, width: 38, height: 32, rx: 6, fill: "#f2b21b" });
  add(svg, "rect", { x: middle - 13, y: socket - 24, width: 26, height: 14, rx: 2, fill: "#2a2e34" });
}

function drawTape(svg, scene, { x, left, span, width, floor, acrossScale }) {
  const rough = (span * 70) / width;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= rough);
  for (let i = Math.ceil(left / step); i * step < left + span; i++) {
    const at = x(i * step);
    add(svg, "line", { x1: at, x2: at, y1: floor, y2: floor + 5, class: "rule" });
    if (at > 22 && at < width - 22) label(svg, at, floor + 18, metres(i * step), "faint", "middle");
  }
  const far = [..."ABMN"].filter((name) => !scene.stakes.some((stake) => stake.name === name));
  const notes = [
    "From above",
    acrossScale < width / span && "narrowed",
    scene.azimuth_deg && `bearing ${Math.round(scene.azimuth_deg)}°`,
    far.length && `${far.join(" and ")} far away`,
  ];
  label(svg, 0, floor + TAPE - 6, notes.filter(Boolean).join(", "), "faint");
}

function drawPlan(svg, scene, { x, v, acrossScale: scale, width, height, span }) {
  const middle = height - PLAN / 2;
  const y = (place) => middle - (place - v) * scale;
  const point = ([u, side]) => `${x(u)},${y(side)}`;
  add(svg, "rect", { y: height - PLAN, width, height: PLAN, fill: soilColour(scene.rho_ohm_m[0]) });
  const far = 30 * span + Math.abs(v);
  const turned = (degrees) => (ahead, aside) => {
    const [cos, sin] = [Math.cos(degrees * RADIAN), Math.sin(degrees * RADIAN)];
    return point([ahead * cos - aside * sin, ahead * sin + aside * cos]);
  };
  for (const { toward_deg: toward, beyond_m: beyond, rho_ohm_m: rho } of scene.contacts) {
    const at = turned(toward);
    const points = [at(beyond, -far), at(beyond, far), at(beyond + far, far), at(beyond + far, -far)];
    add(svg, "polygon", { points: points.join(" "), fill: soilColour(rho), class: "seam" });
  }
  for (let i = -40; scene.strike_deg !== null && i <= 40; i++) {
    const points = [-far, far].map((ahead) => turned(scene.strike_deg)(ahead, (i * span) / 30));
    add(svg, "polyline", { points: points.join(" "), class: "seam", opacity: 0.5 });
  }
  if (scene.body) {
    const { place_m: [u, side], radius_m: radius, rho_ohm_m: rho } = scene.body;
    const size = { rx: x(radius) - x(0), ry: radius * scale };
    add(svg, "ellipse", { cx: x(u), cy: y(side), ...size, fill: soilColour(rho), class: "seam", opacity: 0.7 });
  }
  if (scene.pipe) {
    add(svg, "polyline", { points: scene.pipe.ends_m.map(point).join(" "), class: "pipe" });
    label(svg, 8, height - 8, `Pipe, ${metres(scene.pipe.depth_m)} down`, "soil");
  }
  add(svg, "line", { x2: width, y1: middle, y2: middle, class: "seam", "stroke-dasharray": "3 5" });
  for (const stake of scene.stakes) {
    add(svg, "circle", { cx: x(stake.place_m[0]), cy: y(stake.place_m[1]), r: 4, class: colourOf(stake) });
  }
}

// The test load, or a soil box.
function drawOnTheTable(svg, scene, width, height) {
  const [top, size] = [height / 2, Math.min(width - 20, 380)];
  const left = (width - size) / 2;
  const fill = scene.test_load ? "#c9ced4" : soilColour(scene.rho_ohm_m[0]);
  add(svg, "rect", { x: left, y: top, width: size, height: 90, rx: 8, fill, class: "seam" });
  const text = scene.test_load
    ? `Test load, ${ohms(scene.resistance_ohm, 3)}`
    : `Soil box, ${resistivity(scene.rho_ohm_m[0])}`;
  label(svg, width / 2, top + 54, text, "soil", "middle");
  const stakes = [..."AMNB"].map((name, index) => ({ name, x: left + size * (0.08 + 0.28 * index) }));
  drawStakes(svg, stakes, width, top);
}
