// Reads and writes one text in localStorage, and reports what is there whenever that changes.

let reported = {}; // the latest report
let outcome = {}; // of the latest write
let report;

function store(key, { id, before, text }) {
  try {
    // Another tab may have written since the server last heard, and its work must not be lost.
    if (localStorage.getItem(key) !== before) return { wrote: id, failure: "changed" };
    localStorage.setItem(key, text);
    return { wrote: id };
  } catch (error) {
    return { wrote: id, failure: error.name === "QuotaExceededError" ? "full" : "forbidden" };
  }
}

function look(key) {
  try {
    return { text: localStorage.getItem(key) };
  } catch {
    return { text: null, forbidden: true };
  }
}

addEventListener("storage", () => report?.());

export default function ({ data, setStateValue }) {
  if (data.write && data.write.id !== outcome.wrote) outcome = store(data.key, data.write);
  report = (again) => {
    const found = { ...look(data.key), ...outcome };
    if (again || JSON.stringify(found) !== JSON.stringify(reported)) {
      setStateValue("found", (reported = found));
    }
  };
  report(!data.heard);
  return () => (report = undefined);
}
