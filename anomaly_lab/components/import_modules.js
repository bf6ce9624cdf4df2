/** @file The browser's half of `assets.py`: it imports ES modules that arrive as text. */

/**
 * Give each module a blob URL, point the imports at those URLs, and import the last module.
 * @param {Object<string, string>} sources The source of each module by its path, imports first.
 * @returns {Function} A function that calls the last module's default export once it has loaded.
 */
export function importMount(sources) {
  const urls = new Map();
  for (const [path, source] of Object.entries(sources)) {
    const linked = source.replace(/\bfrom "([^"]+)"/g, (text, imported) =>
      urls.has(imported) ? `from "${urls.get(imported)}"` : text);
    // The last line names the module in stack traces and in the browser's debugger.
    const parts = [linked, `\n//# sourceURL=${path}`];
    urls.set(path, URL.createObjectURL(new Blob(parts, { type: "text/javascript" })));
  }
  const entry = import([...urls.values()].at(-1));
  return async (component) => (await entry).default(component);
}
