// Draw each chart as wide as its place, and again when that width changes.
const charts = [...document.querySelectorAll(".chart")].map((holder) => ({
  holder,
  spec: holder.firstElementChild.textContent,
  width: 0,
}));

async function draw(chart) {
  // A folded chart has no width yet, so it takes its section's.
  const width = chart.holder.closest("section").clientWidth;
  if (width === chart.width || width === 0) return;
  chart.width = width;
  chart.drawn?.finalize();
  const spec = { ...JSON.parse(chart.spec), width };
  chart.drawn = await vegaEmbed(chart.holder, spec, { mode: "vega-lite", renderer: "svg", actions: false });
}

async function drawAll() {
  for (const chart of charts) await draw(chart);
  document.body.dataset.drawn = "true";
}

let drawing = drawAll();
addEventListener("resize", () => (drawing = drawing.then(drawAll)));

// Paper has nothing to click on, so folded parts are opened for it.
let opened = [];
addEventListener("beforeprint", () => {
  opened = [...document.querySelectorAll("details:not([open])")];
  for (const details of opened) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of opened) details.open = false;
});
