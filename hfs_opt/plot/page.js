"use strict";

const chart = document.getElementById("chart");
const menu = document.getElementById("follow");
const { data, layout } = JSON.parse(document.getElementById("figure").textContent);
const config = {
  responsive: true,
  displaylogo: false,
  doubleClick: "reset",
  modeBarButtons: [["zoom2d", "pan2d", "zoomIn2d", "zoomOut2d", "resetScale2d"], ["toImage"]],
};

// Fades every bar that is not the chosen job's.
function follow() {
  const barsOf = (trace) => (trace.customdata || []).flatMap((job, at) => (job === Number(menu.value) ? [at] : []));
  return Plotly.restyle(chart, { selectedpoints: data.map((trace) => (menu.value === "" ? null : barsOf(trace))) });
}

Plotly.newPlot(chart, data, layout, config).then(() => {
  menu.addEventListener("change", follow);
  chart.on("plotly_click", ({ points: [bar] }) => {
    if (bar.customdata !== undefined) {
      menu.value = menu.value === String(bar.customdata) ? "" : String(bar.customdata);
      follow();
    }
  });
  document.body.dataset.ready = "true";
});
