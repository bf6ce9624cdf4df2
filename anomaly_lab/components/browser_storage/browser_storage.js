/** @file Reads and writes one text in localStorage, and tells the server whenever it changes. */

let lastReport = {};
let lastWrite = {}; // the id of the latest write, and why it failed if it did
let report;

/** Store the text unless another tab has changed it since the server last heard. */
function write(key, { id, before, text }) {
  try {
    if (localStorage.getItem(key) !== before) return { wrote: id, failure: "changed" };
    localStorage.setItem(key, text);
    return { wrote: id };
  } catch (error) {
    return { wrote: id, failure: error.name === "QuotaExceededError" ? "full" : "forbidden" };
  }
}

function read(key) {
  try {
    return { text: localStorage.getItem(key) };
  } catch {
    return { text: null, forbidden: true };
  }
}

addEventListener("storage", () => report?.());

/** Carry out a pending write, and report what is stored. Streamlit calls this on every change. */
export default function mount({ data, setStateValue }) {
  if (data.write && data.write.id !== lastWrite.wrote) lastWrite = write(data.key, data.write);
  report = (evenIfUnchanged) => {
    const found = { ...read(data.key), ...lastWrite };
    if (evenIfUnchanged || JSON.stringify(found) !== JSON.stringify(lastReport)) {
      lastReport = found;
      setStateValue("found", found);
    }
  };
  report(!data.heard);
  return () => (report = undefined);
}
