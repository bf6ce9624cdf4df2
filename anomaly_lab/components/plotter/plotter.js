/** @file Draws a Plotly figure in the page's colours, and keeps it fitted to its container. */

/* global Plotly */

import { loadPlotly } from "./load_plotly.js";

const plotters = new WeakMap();
let fontsReady;
const FULL_SCREEN_ICON = {
  width: 16,
  height: 16,
  path: "M1 1h5v2H3v3H1zM15 1v5h-2V3h-3V1zM1 15v-5h2v3h3v2zM15 15h-5v-2h3v-3h2z",
};

/** Return a toolbar icon that shows a file format's name. */
function formatIcon(label) {
  const text = `<text x="14" y="12.5" text-anchor="middle">${label}</text>`;
  return { svg: `<svg class="format" viewBox="0 0 28 16" xmlns="http://www.w3.org/2000/svg">${text}</svg>` };
}

/** Return a Plotly template with the colours and the font of an element's computed style. */
function template(style) {
  const [ink, family] = [style.color, style.fontFamily];
  const paper = style.getPropertyValue("--st-background-color");
  const [soft, half, faint] = [0.8, 0.5, 0.1].map((a) => `rgba(${ink.slice(4, -1)}, ${a})`);
  const axis = { gridcolor: faint, zerolinecolor: faint };
  return {
    // Plotly would choose the colour as if the page were white, which fails on a translucent bar.
    data: { bar: [{ insidetextfont: { color: ink } }] },
    layout: {
      font: { family, size: 13, color: soft },
      title: { x: 0, xanchor: "left", pad: { l: 4 }, font: { color: ink, weight: 600 } },
      legend: { font: { color: ink } },
      paper_bgcolor: paper,
      plot_bgcolor: paper,
      margin: { pad: 8 },
      xaxis: { ...axis, showgrid: false, zeroline: false },
      yaxis: axis,
      hoverlabel: { bgcolor: paper, bordercolor: soft, font: { family, color: ink } },
      modebar: { bgcolor: "rgba(0, 0, 0, 0)", color: half, activecolor: ink },
    },
  };
}

/** One chart, which is updated in place. */
class Plotter {
  constructor(root) {
    this.root = root;
    root.classList.add("plotter");
    this.chart = Object.assign(document.createElement("div"), { role: "figure" });
    root.replaceChildren(this.chart);
    this.resizes = new ResizeObserver(([{ contentRect }]) => {
      const { width, height } = contentRect;
      const changed = width !== this.size?.width || height !== this.size?.height;
      this.size = { width, height };
      if (changed) requestAnimationFrame(() => this.draw());
    });
    this.resizes.observe(root);
  }

  load({ figure, label, file }, onDrag) {
    Object.assign(this, { source: figure, file, onDrag });
    this.chart.ariaLabel = label;
    this.reset();
  }

  reset() {
    this.figure = JSON.parse(this.source); // Plotly writes the user's zoom into it
    this.draw();
  }

  buttons() {
    // Plotly's own reset goes back to the ranges of the first figure that it was given.
    const reset = { name: "Reset axes", icon: Plotly.Icons.home, click: () => this.reset() };
    const toggle = () =>
      document.fullscreenElement ? document.exitFullscreen() : this.root.requestFullscreen();
    const save = (format, scale) => ({
      name: `Save as ${format.toUpperCase()}`,
      icon: formatIcon(format.toUpperCase()),
      click: (chart) => {
        const { width, height } = chart.layout;
        Plotly.downloadImage(chart, { format, scale, width, height, filename: this.file });
      },
    });
    return [
      save("png", 2),
      save("svg", 1),
      "zoom2d",
      this.figure.layout.selectdirection && "select2d",
      reset,
      document.fullscreenEnabled && { name: "Full screen", icon: FULL_SCREEN_ICON, click: toggle },
    ].filter(Boolean);
  }

  draw() {
    if (!this.size?.width || !this.root.isConnected) return;
    const { chart, figure } = this;
    const first = !chart.on;
    const { height } = this.size;
    const width = Math.max(this.size.width, figure.layout.meta?.least_width ?? 0);
    const look = { width, height, template: template(getComputedStyle(this.root)) };
    const config = {
      displaylogo: false,
      doubleClick: false,
      modeBarButtons: (this.toolbar ??= [this.buttons()]), // a new one would force a full redraw
    };
    Plotly.react(chart, figure.data, { ...figure.layout, ...look }, config);
    for (const svg of chart.querySelectorAll(".main-svg")) {
      svg.setAttribute("viewBox", `0 0 ${width} ${height}`); // so that it can shrink for print
    }
    if (!first) return;
    const resetSoon = () => requestAnimationFrame(() => this.reset());
    chart.on("plotly_doubleclick", resetSoon);
    chart.on("plotly_click", ({ points }) => {
      const hit = points.find((point) => point.data.meta === "clickable");
      if (hit) this.onDrag([hit.x, hit.x]);
    });
    chart.on("plotly_selected", (event) => {
      if (!event?.range) return;
      this.onDrag(event.range.x);
      resetSoon(); // the new figure shows the selected range, so the box can go
    });
  }

  stop() {
    this.resizes.disconnect();
    Plotly.purge(this.chart);
    plotters.delete(this.root);
  }
}

/** Show the chart. Streamlit calls this again whenever the data or the theme changes. */
export default async function mount({ parentElement, data, setTriggerValue }) {
  if (!plotters.has(parentElement)) parentElement.textContent = "Loading the chart…";
  try {
    await loadPlotly(data.library);
    await (fontsReady ??= document.fonts.ready); // Plotly measures each label only once
  } catch {
    setTriggerValue("failed", true); // the server then sends Streamlit's own charts
    return;
  }
  if (!plotters.has(parentElement)) plotters.set(parentElement, new Plotter(parentElement));
  const plotter = plotters.get(parentElement);
  plotter.load(data, (ends) => setTriggerValue("drag", ends));
  // Streamlit also cleans up a call that a newer one overtook, which still needs the chart.
  return () => parentElement.isConnected || plotter.stop();
}
