// The fixed markup and style of the report's page.
#pragma once

#include <string_view>

namespace etr::detail {

inline constexpr std::string_view html_head = R"html(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body { font: 15px/1.4 system-ui, sans-serif; color: #22303c; background: #fff; max-width: 1240px;
       margin: 0 auto; padding: 16px; }
h1 { font-size: 24px; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 15px; margin: 0 0 4px; }
p { color: #5c6b78; margin: 2px 0 12px; overflow-wrap: anywhere; }
main { display: grid; grid-template-columns: 3fr 2fr; gap: 24px; }
main.even { grid-template-columns: 1fr 1fr; }
@media (max-width: 800px) { main, main.even { grid-template-columns: 1fr; } }
canvas { width: 100%; aspect-ratio: 4 / 3; border: 1px solid #d5dce2; touch-action: none; }
svg { width: 100%; display: block; margin-bottom: 8px; font-size: 11px; fill: #5c6b78; }
label { margin-right: 16px; white-space: nowrap; }
p.doubted { color: #b3261e; font-weight: 600; }
#pattern { font-size: 13px; cursor: crosshair; touch-action: pan-y; }
.mark { cursor: pointer; }
.rows { max-height: 45vh; overflow: auto; margin-top: 8px; border: 1px solid #d5dce2; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { padding: 2px 8px; text-align: right; white-space: nowrap; }
th { position: sticky; top: 0; background: #eef2f5; }
tbody tr { cursor: pointer; }
tbody tr:hover { background: #f5f8fa; }
tbody tr.match { font-weight: 600; color: #b3261e; }
tbody tr.chosen { background: #fde9cf; }
</style>
)html";

inline constexpr std::string_view html_view =
    R"html(<section><h2 id="caption"></h2><canvas id="view"></canvas>
<p id="controls"><label>Cells <input id="cells" type="range" min="1" max="4" value="2"></label>
<label id="atoms-choice"><input id="sticks" type="checkbox" checked> Ball and stick</label>
<span id="hint">Drag to rotate.</span> Click a row, or press ↑ and ↓, to draw another packing.</p>
</section>
)html";

inline constexpr std::string_view html_search_panel =
    R"html(<section><h2>Best density in each group</h2><svg id="by-group" viewBox="0 0 480 170"></svg>
<h2 id="spread-title"></h2><svg id="spread" viewBox="0 0 480 170"></svg>
<h2>Best density so far, against runs</h2><svg id="convergence" viewBox="0 0 480 170"></svg>
</section>
)html";

inline constexpr std::string_view html_landscape_panel =
    R"html(<section><h2>Energy against density</h2><svg id="landscape" viewBox="0 0 560 420"></svg>
<p><label>Up to <input id="window" type="range" min="1" step="1"></label>Click a point to draw that
crystal. Dashed lines are hydrogen bonds.</p>
</section>
)html";

}  // namespace etr::detail
