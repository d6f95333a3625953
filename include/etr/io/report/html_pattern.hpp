// The part of the report's page that shows a fit to a powder pattern.
#pragma once

#include <string_view>

namespace etr::detail {

inline constexpr std::string_view html_pattern_panel =
    R"html(<section><h2>Measured and calculated patterns</h2><svg id="pattern" viewBox="0 0 720 430"></svg>
<p><label><input id="roots" type="checkbox"> Square root of the intensity</label>Drag across the pattern to enlarge
a part, and click to see it whole.</p><p id="verdict"></p>
</section>
)html";

inline constexpr std::string_view html_pattern = R"js(
const plot = {left: 14, right: 706, top: 26, bottom: 290, ticks: 298, difference: 350, axis: 390}, chart = byId("pattern");
const inks = {measured: "#22303c", calculated: "#d9480f", difference: "#2b6cb0", reflections: "#2a7f62"};
let range = null, angleAt = null, dragged = null;

function chartPattern(rank) {
  const {profile} = data.packings[rank], middle = {x: (plot.left + plot.right) / 2, "text-anchor": "middle"};
  chart.replaceChildren();
  if (!profile) return add(chart, "text", {...middle, y: 200}, "Only the best few crystals have a calculated pattern.");
  const [low, high] = range ?? [profile.angles[0], profile.angles.at(-1)];
  const shown = [...profile.angles.keys()].filter(k => profile.angles[k] >= low && profile.angles[k] <= high);
  const level = byId("roots").checked ? v => Math.sign(v) * Math.sqrt(Math.abs(v)) : v => v;
  const values = shown.flatMap(k => [level(profile.observed[k]), level(profile.calculated[k])]);
  const x = scale(low, high, plot.left, plot.right);
  const y = scale(values.reduce((a, b) => Math.min(a, b), 0), values.reduce((a, b) => Math.max(a, b), 0), plot.bottom, plot.top);
  angleAt = scale(plot.left, plot.right, low, high);
  for (const value of ticks(low, high)) {
    add(chart, "line", {x1: x(value), x2: x(value), y1: plot.top, y2: plot.axis, stroke: "#e3e8ec"});
    add(chart, "text", {x: x(value), y: plot.axis + 15, "text-anchor": "middle"}, value);
  }
  add(chart, "text", {...middle, y: plot.axis + 34}, `2θ (degrees), at ${profile.wavelength} Å`);
  const curve = (id, d, width) => add(chart, "path", {id, d, fill: "none", stroke: inks[id], "stroke-width": width,
                                                       "stroke-linecap": "round", "stroke-linejoin": "round"});
  const points = height => shown.map(k => `${x(profile.angles[k]).toFixed(2)} ${height(k).toFixed(2)}`);
  const [measured, calculated] = [profile.observed, profile.calculated].map(own => k => y(level(own[k])));
  curve("measured", points(measured).map(at => `M${at}h0`).join(""), 2.2);
  curve("calculated", "M" + points(calculated).join("L"), 0.9);
  curve("difference", "M" + points(k => plot.difference + measured(k) - calculated(k)).join("L"), 0.8);
  curve("reflections", profile.reflections.filter(a => a >= low && a <= high).map(a => `M${x(a).toFixed(2)} ${plot.ticks}v9`).join(""), 0.8);
  Object.entries(inks).forEach(([name, fill], k) => add(chart, "text", {x: plot.right - 340 + 88 * k, y: 12, fill, "font-weight": 600}, name));
}

const placeOf = event => Math.min(plot.right, Math.max(plot.left, new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse()).x));
chart.onpointerdown = event => {
  event.preventDefault();
  chart.setPointerCapture(event.pointerId);
  dragged = {from: placeOf(event), band: add(chart, "rect", {y: plot.top, height: plot.axis - plot.top, fill: "#2b6cb022"})};
};
chart.onpointermove = event => {
  dragged?.band.setAttribute("x", Math.min(dragged.from, placeOf(event)));
  dragged?.band.setAttribute("width", Math.abs(dragged.from - placeOf(event)));
};
chart.onpointerup = event => {
  if (!dragged || !angleAt) return;
  const ends = [dragged.from, placeOf(event)].sort((a, b) => a - b);
  range = ends[1] - ends[0] > 4 ? ends.map(angleAt) : null;
  dragged = null;
  chartPattern(chosen);
};
byId("roots").oninput = () => chartPattern(chosen);

function describe(rank) {
  const {lattice, fitted, misfit, verdict, doubted} = data.packings[rank];
  chartPattern(rank);
  lookDownShortestEdge(lattice);
  byId("verdict").textContent = verdict;
  byId("verdict").className = doubted ? "doubted" : "";
  return `${fitted}, misfit ${misfit.toFixed(4)}`;
}

elementColours.C = "#8d979f";
)js";

}  // namespace etr::detail
