/** @file Scales, searches and number formats. */

/** Return the linear function that maps `from` to `start` and `to` to `end`. */
export const scale = (from, to, start, end) => (value) =>
  start + ((value - from) / (to - from || 1)) * (end - start);

export const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

// Made once: `toLocaleString` builds a formatter on each call, which would take most of a frame.
const [WHOLE, COMPACT, PRECISE] = [
  { maximumFractionDigits: 0 },
  { notation: "compact", maximumSignificantDigits: 3 },
  { maximumSignificantDigits: 4 },
].map((options) => new Intl.NumberFormat("en", options));

export const whole = (value) => WHOLE.format(value);

export const brief = (value) =>
  Math.abs(value) >= 100 && Math.abs(value) < 1e6 ? whole(value) : COMPACT.format(value);

export const precise = (value) => (Math.abs(value) >= 1e4 ? WHOLE : PRECISE).format(value);

/** Write a probability, without rounding it to 0% or to 100%. */
export const percent = (share) =>
  share < 0.005 ? "<1%" : share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`;

/** Return how many of the sorted values are at most `limit`. */
export function countUpTo(values, limit) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Return about `count` round numbers in a range, no closer together than `finest`. */
export function ticks(from, to, count, finest = 0) {
  const rough = Math.max((to - from) / count, finest) || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((m) => m * power).find((s) => s >= rough * 0.999);
  const found = [];
  for (let i = Math.ceil(from / step); i * step <= to; i++) found.push(i * step + 0);
  return found;
}
