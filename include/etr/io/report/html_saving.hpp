// The buttons by which the report's page saves its parts.
#pragma once

#include <string_view>

namespace etr::detail {

inline constexpr std::string_view html_buttons =
    R"html(<p>Save <button id="save-chart">the chart, SVG</button> <button id="save-view">the drawing, PNG</button>
<button id="save-table">the table, CSV</button> <button id="save-cif">the chosen crystal, CIF</button></p>
)html";

inline constexpr std::string_view html_saving = R"js(
function save(ending, content) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content]));
  link.download = data.name + ending;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
byId("save-chart").onclick = () => {
  const chart = document.querySelector("svg").cloneNode(true);
  chart.setAttribute("style", "font: 11px sans-serif; fill: #22303c; background: #fff");
  save(".svg", new XMLSerializer().serializeToString(chart));
};
byId("save-view").onclick = () => canvas.toBlob(picture => save(`_${chosen + 1}.png`, picture));
byId("save-table").onclick = () => save(".csv", data.table);
byId("save-cif").onclick = () => save(`_${chosen + 1}.cif`, data.cifs[chosen]);
byId("save-cif").hidden = data.cifs.length === 0;
)js";

}  // namespace etr::detail
