// The script of the report's page: its drawing and its controls. It draws from `data`, which
// html.hpp writes, and calls `describe`, which a page's charts define.
#pragma once

#include <string_view>

namespace etr::detail {

inline constexpr std::string_view html_helpers = R"js(
const byId = id => document.getElementById(id);

function add(parent, tag, attributes, text) {
  const node = document.createElementNS(document.querySelector("svg").namespaceURI, tag);
  for (const name in attributes) node.setAttribute(name, attributes[name]);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}
const scale = (low, high, from, to) => x => from + (x - low) / (high - low || 1) * (to - from);
)js";

inline constexpr std::string_view html_viewer = R"js(
const canvas = byId("view"), pen = canvas.getContext("2d"), ink = "#22303c";
const elementColours = {H: "#f4f4f4", N: "#3f63d8", O: "#e0392f", S: "#e8cf3f", F: "#8fd97a", Cl: "#3fae49", Br: "#a5402d"};
const plus = (a, b) => a.map((x, i) => x + b[i]);
const times = (k, a) => a.map(x => k * x);
const apply = (columns, v) => columns.map((column, j) => times(v[j], column)).reduce(plus);
const length = a => Math.hypot(...a);
const cross = (u, v) => [0, 1, 2].map(i => u[(i + 1) % 3] * v[(i + 2) % 3] - u[(i + 2) % 3] * v[(i + 1) % 3]);
let camera = [[0.87, -0.17, 0.46], [-0.5, -0.3, 0.81], [0, 0.94, 0.35]], fittedSpan = null;

function trace(points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  if (points.length === 1) pen.lineTo(points[0][0] + 1e-3, points[0][1]);
  if (points.length > 2) pen.closePath();
}
function stroke(colour, width) { pen.strokeStyle = colour; pen.lineWidth = width; pen.stroke(); }
function fill(colour) { pen.fillStyle = colour; pen.fill(); }

function drawCell(lattice, place) {
  for (let corner = 0; corner < 1 << lattice.length; ++corner) {
    const at = bits => place(apply(lattice, lattice.map((_, i) => (bits >> i) & 1)));
    lattice.forEach((_, i) => {
      if ((corner >> i) & 1) return;
      trace([at(corner), at(corner | (1 << i))]);
      stroke("#111", canvas.width / 400);
    });
  }
}

function drawPlane({lattice, copies}, cells) {
  const [a, b] = lattice, area = Math.abs(a[0] * b[1] - a[1] * b[0]), middle = times(-0.5, plus(a, b));
  const zoom = canvas.height / (cells * 1.3 * Math.max(Math.abs(b[1]), 0.7 * (Math.abs(a[0]) + Math.abs(b[0])), 2));
  const place = p => [canvas.width / 2 + zoom * (p[0] + middle[0]), canvas.height / 2 - zoom * (p[1] + middle[1])];
  const reach = 0.63 * canvas.width / zoom + 1, range = v => Math.min(80, Math.ceil(reach * length(v) / area) + 1);
  for (let i = -range(b); i <= range(b); ++i) for (let j = -range(a); j <= range(a); ++j) copies.forEach(copy => {
    const shape = data.shapes[copy.shape], own = data.palette[copy.colour];
    const at = plus(copy.at, apply(lattice, [i, j])), put = p => place(plus(at, apply(copy.turn, p)));
    if (length(plus(at, middle)) > reach) return;
    for (const [colour, line] of [[ink, 2], [own, 0.4]]) for (const part of shape.parts) {
      trace(part.points.map(put));
      fill(colour);
      stroke(colour, Math.max(2 * zoom * part.radius - 2, 0) + line);
    }
    shape.bonds.forEach((others, n) => others.forEach(m => { trace([put(shape.atoms[n].at), put(shape.atoms[m].at)]); stroke(ink, 1.2); }));
  });
  drawCell(lattice, place);
}

function ball([x, y, depth], radius, colour) {
  return {depth, draw() {
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    fill(colour);
    const shine = pen.createRadialGradient(x - radius / 3, y - radius / 3, 0, x, y, radius);
    shine.addColorStop(0, "#fff8"); shine.addColorStop(0.6, "#fff0"); shine.addColorStop(1, "#0004");
    fill(shine);
    stroke(ink, 0.6);
  }};
}

function facets(part, put, mirrored, colour) {
  const points = part.points.map(put), items = [];
  for (const face of part.faces) {
    const rim = face.map(v => points[v]), [u, v] = [1, 2].map(k => plus(rim[k], times(-1, rim[0])));
    const normal = cross(u, v);
    const [x, y, z] = times((mirrored ? 1 : -1) / length(normal), normal);
    if (!(z > 0)) continue;
    items.push({depth: rim.reduce((sum, p) => sum + p[2], 0) / rim.length, draw() {
      trace(rim);
      fill(colour);
      fill(`rgba(0,0,0,${0.3 * (1 + 0.4 * x + 0.5 * y - 0.75 * z)})`);
      if (part.faces.length < 150) stroke(ink, 0.8);
    }});
  }
  return items;
}

function hydrogenBonds(donors, acceptors, place, width) {
  const items = [];
  for (const h of donors) for (const a of acceptors) {
    const reach = plus(a.at, times(-1, h.at)), arm = plus(h.at, times(-1, h.host)), span = length(reach);
    const longest = (a.element === "N" || a.element === "O" || a.element === "F" ? 2.5 : 2.9) * data.angstrom;
    if (a.molecule === h.molecule || span > longest) continue;
    if (reach.reduce((sum, x, i) => sum + x * arm[i], 0) < 0.4 * span * length(arm)) continue;
    const ends = [place(h.at), place(a.at)];
    items.push({depth: Math.min(ends[0][2], ends[1][2]) - 1e-3, draw() {
      pen.setLineDash([1.2 * width, 2 * width]);
      trace(ends);
      stroke("#0a9bb5", width);
      pen.setLineDash([]);
    }});
  }
  return items;
}

function drawSpace({lattice, copies}, cells) {
  const middle = apply(lattice, [-cells / 2, -cells / 2, -cells / 2]), items = [];
  const corners = [[1, 1, 1], [-1, 1, 1], [1, -1, 1], [1, 1, -1]].map(signs => length(apply(lattice, signs)));
  const zoom = canvas.height / (fittedSpan ? cells * fittedSpan + 2.4 : cells * Math.max(...corners) + 1.2);
  const place = p => {
    const [x, y, z] = times(zoom, apply(camera, plus(p, middle)));
    return [canvas.width / 2 + x, canvas.height / 2 - y, z];
  };
  const sticks = byId("sticks").checked, donors = [], acceptors = [];
  for (let n = 0; n < cells ** 3; ++n) copies.forEach(copy => {
    const shape = data.shapes[copy.shape], own = data.palette[copy.colour];
    const at = plus(copy.at, apply(lattice, [1, cells, cells ** 2].map(step => Math.floor(n / step) % cells)));
    const put = p => place(plus(at, apply(copy.turn, p))), [a, b, c] = copy.turn;
    const mirrored = cross(b, c).reduce((sum, x, i) => sum + x * a[i], 0) < 0;
    const atoms = sticks ? shape.atoms.map(atom => put(atom.at)) : [], unit = zoom * data.angstrom;
    atoms.forEach((point, i) => {
      const {element, donates, accepts} = shape.atoms[i], real = k => plus(at, apply(copy.turn, shape.atoms[k].at));
      if (donates) donors.push({at: real(i), host: real(shape.bonds[i][0]), molecule: at});
      if (accepts) acceptors.push({at: real(i), element, molecule: at});
      items.push(ball(point, unit * (element === "H" ? 0.25 : 0.42), elementColours[element] ?? (element === "C" ? own : "#c58fd0")));
      for (const j of shape.bonds[i]) if (j < i) items.push({depth: Math.min(point[2], atoms[j][2]) - 1e-3, draw() {
        trace([point, atoms[j]]);
        stroke("#56636e", 0.2 * unit);
      }});
    });
    for (const part of atoms.length > 0 ? [] : shape.parts) {
      if (part.radius > 0) items.push(ball(put(part.points[0]), zoom * part.radius, own));
      else items.push(...facets(part, put, mirrored, own));
    }
  });
  const bonds = hydrogenBonds(donors, acceptors, place, 0.13 * zoom * data.angstrom);
  canvas.dataset.hydrogenBonds = bonds.length;
  for (const item of items.concat(bonds).sort((p, q) => p.depth - q.depth)) item.draw();
  drawCell(lattice, place);
}
)js";

inline constexpr std::string_view html_controls = R"js(
const rows = document.querySelector("tbody").rows;
let chosen = 0;

function draw() {
  canvas.width = Math.max(canvas.clientWidth, 300) * devicePixelRatio;
  canvas.height = canvas.width * 0.75;
  pen.lineJoin = pen.lineCap = "round";
  (data.dimension === 2 ? drawPlane : drawSpace)(data.packings[chosen], Number(byId("cells").value));
}

function choose(rank) {
  if (!(rank >= 0 && rank < data.packings.length)) return;
  rows[chosen].classList.remove("chosen");
  rows[chosen = rank].classList.add("chosen");
  const {copies} = data.packings[rank];
  byId("caption").textContent = `Rank ${rank + 1}: ${describe(rank)}`;
  if (data.dimension === 3) byId("cells").value = copies.length > 12 ? 1 : 2;
  // In a frame, as in a notebook, the page may not change its address.
  if (window === top) history.replaceState(null, "", `#${rank + 1}`);
  draw();
}

document.querySelector("tbody").onclick = event => choose(event.target.closest("tr").sectionRowIndex);
onkeydown = event => {
  const step = {ArrowDown: 1, ArrowUp: -1}[event.key];
  if (!step) return;
  event.preventDefault();
  choose(chosen + step);
  rows[chosen].scrollIntoView({block: "nearest"});
};
let grip = null;
canvas.onpointerdown = event => { grip = event; };
onpointerup = () => { grip = null; };
onpointermove = event => {
  if (!grip || data.dimension === 2) return;
  const turn = (v, i, angle) => {
    const w = [...v];
    w[i] = Math.cos(angle) * v[i] + Math.sin(angle) * v[2];
    w[2] = Math.cos(angle) * v[2] - Math.sin(angle) * v[i];
    return w;
  };
  camera = camera.map(v => turn(turn(v, 0, (event.clientX - grip.clientX) / 150), 1, (grip.clientY - event.clientY) / 150));
  grip = event;
  draw();
};
onresize = byId("cells").oninput = byId("sticks").oninput = draw;
byId("hint").hidden = data.dimension === 2;
byId("atoms-choice").hidden = data.dimension === 2 || data.shapes.every(shape => shape.atoms.length === 0);
choose(Math.min(Math.max(parseInt(location.hash.slice(1)) || 1, 1), data.packings.length) - 1);
)js";

}  // namespace etr::detail
