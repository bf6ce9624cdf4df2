/** @file Scales the page so that it fills the window as one slide. */

const SLIDE = { width: 1024, height: 548 };
const LEAST_SCALE = 0.7; // a slide that would have to shrink further scrolls instead
const PHONE_WIDTH = 640;
const SIDEBAR_HEIGHT = 768;

/**
 * Set the slide's width, scale and position as CSS properties on the root element.
 * @param {HTMLElement} slide The container of the page's exhibits.
 * @param {number} height The height that is available, in pixels.
 * @returns {boolean} Whether the slide is too tall to fit, and scrolls.
 */
export function fitSlide(slide, height) {
  const { style, classList } = document.documentElement;
  const onPhone = innerWidth < PHONE_WIDTH;
  style.setProperty("--slide-sidebar-zoom", Math.max(1, innerHeight / SIDEBAR_HEIGHT));
  // The open sidebar would hide what its sliders change, so the slide shrinks to fit beside it.
  const sidebar = document.querySelector("[data-testid=stSidebar]");
  const left = onPhone ? 0 : sidebar?.getBoundingClientRect().width ?? 0;

  // The layout width depends on the window alone. If it followed the scale, the slide's height and
  // its scale would keep changing each other.
  const width = innerWidth / Math.max(1, Math.min(innerWidth / SLIDE.width, height / SLIDE.height));
  style.setProperty("--slide-width", `${width}px`);
  const top = slide.getBoundingClientRect().top + slide.closest("[data-testid=stMain]").scrollTop;
  const byWidth = (innerWidth - left) / width;
  const byHeight = (height - top) / slide.offsetHeight;
  const scrolls = byHeight < LEAST_SCALE || onPhone;
  const scale = scrolls ? byWidth : Math.min(byWidth, byHeight);

  classList.toggle("scrolling", scrolls);
  style.setProperty("--slide-scale", scale);
  style.setProperty("--slide-shift", `${left + (innerWidth - left - scale * width) / 2}px`);
  style.setProperty("--slide-left", `${left}px`);
  return scrolls;
}
