// The charts of the report's page: of a search for dense packings, and of relaxed crystals.
#pragma once

#include <string_view>

namespace etr::detail {

inline constexpr std::string_view html_charts = R"js(
const plot = {left: 46, right: 472, top: 8, bottom: 134};
const [blue, orange] = data.palette;

const label = (svg, x, text) => add(svg, "text", {x, y: plot.bottom + 15, "text-anchor": "middle"}, text);

function axis(svg, low, high, decimals) {
  svg.replaceChildren();
  const y = scale(low, high, plot.bottom, plot.top);
  for (let k = 0; k <= 4; ++k) {
    const value = low + (high - low) * k / 4;
    add(svg, "line", {x1: plot.left, x2: plot.right, y1: y(value), y2: y(value), stroke: "#e3e8ec"});
    add(svg, "text", {x: plot.left - 5, y: y(value) + 4, "text-anchor": "end"}, value.toFixed(decimals));
  }
  return y;
}

function chartGroups(chosen) {
  const best = new Map(data.groups.filter(g => g.records.length).map(g => [g.name, g.records.at(-1)[1]]));
  for (const p of data.packings) if (!best.has(p.group)) best.set(p.group, p.density);
  const svg = byId("by-group"), y = axis(svg, 0, 1, 2), width = (plot.right - plot.left) / best.size;
  [...best].sort((a, b) => b[1] - a[1]).forEach(([name, density], k) => {
    const x = plot.left + (k + 0.5) * width, bar = Math.min(0.8 * width, 40);
    const mark = add(svg, "rect", {class: "mark", x: x - bar / 2, width: bar, y: y(density),
                                   height: y(0) - y(density), fill: name === chosen ? orange : blue});
    add(mark, "title", {}, `${name}: ${density.toFixed(9)}`);
    mark.onclick = () => choose(data.packings.findIndex(p => p.group === name));
    if (k % Math.ceil(best.size / 24) === 0) {
      add(svg, "text", {transform: `translate(${x + 4} ${plot.bottom + 9}) rotate(-35)`, "text-anchor": "end"}, name);
    }
  });
}

function chartSpread(group) {
  const counts = group ? group.histogram : [], svg = byId("spread");
  byId("spread-title").textContent = group ? `Local optima of ${group.runs} runs in ${group.name}, by density`
                                           : "No record of the runs";
  const y = axis(svg, 0, 4 * Math.ceil(Math.max(1, ...counts) / 4), 0);
  const low = Math.max(0, Math.min(80, 10 * Math.floor(counts.findIndex(n => n > 0) / 10)));
  const x = scale(low, 100, plot.left, plot.right - 6);
  for (let k = low; k <= 100; k += 10) label(svg, x(k), (k / 100).toFixed(1));
  counts.forEach((count, k) => {
    if (count === 0) return;
    const bar = add(svg, "rect", {x: x(k), width: 0.9 * (x(1) - x(0)), y: y(count) - 1, height: y(0) - y(count) + 1, fill: orange});
    add(bar, "title", {}, `${count} runs from ${k / 100} to ${(k + 1) / 100}`);
  });
}

function chartConvergence(chosen) {
  const groups = data.groups.filter(g => g.records.length), svg = byId("convergence");
  const low = Math.floor(25 * Math.min(0.96, ...groups.map(g => g.records[0][1]))) / 25;
  const high = Math.max(low + 0.04, Math.ceil(25 * data.packings[0].density - 1e-6) / 25);
  const y = axis(svg, low, high, 2), most = Math.max(10, ...groups.map(g => g.runs));
  const x = runs => scale(0, Math.log(most), plot.left, plot.right - 12)(Math.log(runs));
  for (let runs = 1; runs <= most; runs *= 10) label(svg, x(runs), runs);
  for (const group of groups.sort((a, b) => (a.name === chosen) - (b.name === chosen))) {
    const steps = group.records.map(([run, density]) => `H${x(run)}V${y(density)}`).join("");
    const own = group.name === chosen;
    const line = add(svg, "path", {d: `M${x(1)} ${y(group.records[0][1])}${steps}H${x(group.runs)}`, fill: "none",
                                   stroke: own ? orange : blue, "stroke-width": own ? 2.5 : 1, opacity: own ? 1 : 0.5});
    add(line, "title", {}, group.name);
  }
}

function describe(rank) {
  const {group, density} = data.packings[rank];
  chartGroups(group);
  chartSpread(data.groups.find(g => g.name === group));
  chartConvergence(group);
  return `${group}, density ${density.toFixed(12)}`;
}
)js";

/// For the landscape, and for patterns.
inline constexpr std::string_view html_crystal_helpers = R"js(
function ticks(low, high) {
  const rough = (high - low) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(n => n * power >= rough), values = [];
  for (let k = Math.ceil(low / step); k * step <= high; ++k) values.push(Number((k * step).toPrecision(6)));
  return values;
}

// Molecules then hide only their own copies. The longest edge runs across.
function lookDownShortestEdge(lattice) {
  const [shortest, , longest] = [...lattice].sort((a, b) => length(a) - length(b)), unit = v => times(1 / length(v), v);
  const back = unit(plus(unit(shortest), times(0.06, unit(longest)))), up = unit(cross(back, longest)), right = cross(up, back);
  camera = [0, 1, 2].map(i => [right[i], up[i], back[i]]);
  const extent = axis => lattice.reduce((sum, edge) => sum + Math.abs(apply(camera, edge)[axis]), 0);
  fittedSpan = Math.max(0.75 * extent(0), extent(1));
}
)js";

inline constexpr std::string_view html_landscape = R"js(
const plot = {left: 52, right: 452, top: 10, bottom: 376}, red = "#b3261e";
const highest = [...data.packings, ...data.former].reduce((a, p) => Math.max(a, p.above), 0);
const symmetries = [...new Set(data.packings.map(p => p.symmetry))].slice(0, 10);
const colourOf = p => data.palette[symmetries.includes(p.symmetry) ? symmetries.indexOf(p.symmetry) : 10];
const caption = p => `${p.symmetry}, Z′ = ${p.zPrime}, ${p.above.toFixed(2)} kJ/mol above the lowest, ` +
                     `${p.grams.toFixed(3)} g/cm³` + (p.matches ? `, RMSD15 ${p.rmsd.toFixed(2)} Å` : "");

function chartLandscape(rank) {
  const svg = byId("landscape"), top = Number(byId("window").value);
  const shown = data.packings.filter(p => p.above <= top);
  const before = data.former.slice(0, shown.length);
  const low = [...shown, ...before].reduce((a, p) => Math.min(a, p.grams), Infinity) - 0.01;
  const high = [...shown, ...before].reduce((a, p) => Math.max(a, p.grams), 0) + 0.01;
  const x = scale(low, high, plot.left, plot.right), y = scale(-0.04 * top, top, plot.bottom, plot.top);
  svg.replaceChildren();
  for (const value of ticks(0, top)) {
    add(svg, "line", {x1: plot.left, x2: plot.right, y1: y(value), y2: y(value), stroke: "#e3e8ec"});
    add(svg, "text", {x: plot.left - 6, y: y(value) + 4, "text-anchor": "end"}, value);
  }
  for (const value of ticks(low, high)) {
    add(svg, "line", {x1: x(value), x2: x(value), y1: plot.top, y2: plot.bottom, stroke: "#e3e8ec"});
    add(svg, "text", {x: x(value), y: plot.bottom + 15, "text-anchor": "middle"}, value);
  }
  add(svg, "text", {x: (plot.left + plot.right) / 2, y: plot.bottom + 36, "text-anchor": "middle"}, "Density (g/cm³)");
  add(svg, "text", {transform: `translate(14 ${plot.bottom / 2}) rotate(-90)`, "text-anchor": "middle"},
      "Energy above the lowest (kJ/mol)");
  const ring = (cx, cy, stroke, r) => add(svg, "circle", {cx, cy, r, stroke, fill: "none", "stroke-width": 2, "pointer-events": "none"});
  before.forEach((from, k) => {
    const x1 = x(from.grams), y1 = y(Math.min(from.above, top)), stroke = k === rank ? "#22303c" : "#b9c2ca";
    add(svg, "line", {class: "move", x1, y1, x2: x(shown[k].grams), y2: y(shown[k].above), stroke});
    if (from.above <= top) add(svg, "circle", {cx: x1, cy: y1, r: 2.5, fill: "#fff", stroke});
  });
  for (let k = shown.length; k-- > 0;) {
    const p = shown[k], mark = add(svg, "circle", {class: "mark", cx: x(p.grams), cy: y(p.above), r: 4.5,
                                                   fill: colourOf(p), stroke: "#fff", "stroke-width": 0.7});
    add(mark, "title", {}, `Rank ${k + 1}: ${caption(p)}`);
    mark.onclick = () => choose(k);
  }
  if (shown[rank]) ring(x(shown[rank].grams), y(shown[rank].above), "#22303c", 6);
  data.forms.forEach(({place, name}, k) => {
    if (!shown[place]) return;
    const cx = x(shown[place].grams), cy = y(shown[place].above), side = cx > (plot.left + plot.right) / 2 ? -1 : 1;
    ring(cx, cy, red, 10).id = k === 0 ? "match" : `match-${k + 1}`;
    const stacked = data.forms.slice(0, k).filter(other => other.place === place).length;
    add(svg, "text", {x: cx + 14 * side, y: cy + 4 - 13 * stacked, fill: red, "text-anchor": side < 0 ? "end" : "start",
                      "pointer-events": "none"}, `${name}, rank ${place + 1}`);
  });
  const entries = [...symmetries, ...(data.packings.some(p => !symmetries.includes(p.symmetry)) ? ["others"] : [])];
  const row = k => plot.top + 10 + 18 * k;
  entries.forEach((name, k) => {
    add(svg, "circle", {cx: plot.right + 22, cy: row(k), r: 4.5, fill: data.palette[k]});
    add(svg, "text", {x: plot.right + 36, y: row(k) + 4}, name);
  });
  if (before.length === 0) return;
  add(svg, "circle", {cx: plot.right + 22, cy: row(entries.length), r: 2.5, fill: "#fff", stroke: "#b9c2ca"});
  add(svg, "text", {x: plot.right + 36, y: row(entries.length) + 4}, "before");
}

function describe(rank) {
  const slider = byId("window");
  slider.value = Math.max(slider.value, Math.ceil(data.packings[rank].above));
  chartLandscape(rank);
  lookDownShortestEdge(data.packings[rank].lattice);
  return caption(data.packings[rank]) + (data.former.length ? `; it had rank ${data.former[rank].rank}` : "");
}

if (data.packings[0].copies.every(copy => copy.shape === data.packings[0].copies[0].shape)) elementColours.C = "#8d979f";
byId("window").max = Math.floor(highest) + 1;
byId("window").value = Math.max(15, ...data.forms.map(({place}) => Math.ceil(data.packings[place].above + 1)));
byId("window").oninput = () => chartLandscape(chosen);
)js";

}  // namespace etr::detail
