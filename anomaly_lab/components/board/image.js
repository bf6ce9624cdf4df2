// The board as a PNG file: a copy of it, drawn inside an SVG image.

const IMAGE_MARGIN = 16, IMAGE_SCALE = 2;

async function saveImage(root) {
  const theme = getComputedStyle(root);
  const copy = root.cloneNode(true);
  copy.classList.remove("live");
  for (const part of copy.querySelectorAll("input, .hint")) part.remove();
  for (const name of ["--st-text-color", "--st-background-color", "--st-primary-color"]) {
    copy.style.setProperty(name, theme.getPropertyValue(name));
  }
  copy.style.setProperty("--st-font", "system-ui, sans-serif"); // an image cannot load the page's
  Object.assign(copy.style, { width: `${root.clientWidth}px`, padding: `${IMAGE_MARGIN}px` });
  copy.style.background = "var(--paper)";
  root.after(copy);
  const [width, height] = [copy.offsetWidth, copy.offsetHeight];
  copy.remove();
  copy.append(...[...root.getRootNode().querySelectorAll("style")].map((sheet) => sheet.cloneNode(true)));

  const size = `width="${width}" height="${height}"`;
  const content = `<foreignObject ${size}>${new XMLSerializer().serializeToString(copy)}</foreignObject>`;
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(`<svg xmlns="http://www.w3.org/2000/svg" ${size}>${content}</svg>`)}`;
  await image.decode();
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = [width * IMAGE_SCALE, height * IMAGE_SCALE];
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  Object.assign(document.createElement("a"), { href: canvas.toDataURL(), download: "order.png" }).click();
}
