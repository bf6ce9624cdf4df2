/** @file Loads plotly.js, once for each browser tab. */

// Each component has its own copy of this module, so they share the promise through `window`.
const LOADING = Symbol.for("plotly.js is loading");

/** Return a promise that is fulfilled once `window.Plotly` can be used. */
export function loadPlotly(url) {
  return (window[LOADING] ??= fetchAndRun(url));
}

async function fetchAndRun(url) {
  // The server sends no expiry date, so a plain script tag would download it on every visit.
  let response = await fetch(url, { cache: "force-cache" });
  if (!response.ok) response = await fetch(url, { cache: "reload" });
  if (!response.ok) throw new Error(response.statusText);
  const src = URL.createObjectURL(await response.blob());
  await new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror }));
  });
  if (!window.Plotly) throw new Error("The server sent something other than plotly.js.");
}
