// Numbers, times and names as the page prints them.

export const OBJECTIVES = ["Makespan", "Earliness cost", "Tardiness cost"];
export const MEASURES = OBJECTIVES.concat("Total cost");

/**
 * Groups the digits of a decimal with narrow spaces, which no reader takes for a decimal mark.
 * @param {string | number} value
 */
export function grouped(value) {
  return String(value).replace(/^\d{4,}/, whole => whole.replace(/\B(?=(\d{3})+$)/g, "\u202f"));
}

/**
 * The exact decimal of a whole number of thousandths (3 places) or millionths (6).
 * @param {number | bigint} whole
 */
export function decimal(whole, places = 3) {
  const digits = String(whole).padStart(places + 1, "0");
  const fraction = digits.slice(-places).replace(/0+$/, "");
  return grouped(digits.slice(0, -places)) + (fraction && `.${fraction}`);
}

/**
 * Pads a decimal with blanks as wide as digits, so that those of a column line up at the point.
 * @param {string} text
 * @param {number} places
 */
export function aligned(text, places) {
  const own = decimalPlaces(text);
  return text + (places > 0 && own === 0 ? "\u2008" : "") + "\u2007".repeat(Math.max(0, places - own));
}

/** @param {string} text */
export function decimalPlaces(text) {
  return (text.split(".")[1] || "").length;
}

/**
 * @param {number} n
 * @param {string} noun
 */
export function counted(n, noun) {
  return `${grouped(n)} ${noun}${n === 1 ? "" : "s"}`;
}

/**
 * Isolates a name, so that one written from right to left does not reorder the text around it.
 * @param {string} name
 */
export function isolated(name) {
  return `\u2068${name}\u2069`;
}

/**
 * The date of a time on the 24-hour clock, whatever the reader's zone, or "" if it has none.
 * @param {Clock | null} clock
 * @param {number} time
 */
export function dateOf(clock, time) {
  if (!clock) return "";
  const date = new Date(Math.round((clock.start + time * clock.unit / 1000) / 1000) * 1000);
  return date.getUTCFullYear() <= 9999 ? date.toISOString().slice(0, 19).replace("T", " ").replace(/:00$/, "") : "";
}

/**
 * A time, with its date if it has one.
 * @param {Clock | null} clock
 * @param {number} time
 */
export function moment(clock, time) {
  const date = dateOf(clock, time);
  return date ? `${date} (${decimal(time)})` : decimal(time);
}

/**
 * Round values from low to high, at most about `most` of them, each with a short label.
 * @param {number} low
 * @param {number} high above low
 * @param {number} most
 */
export function roundTicks(low, high, most, whole = false) {
  const rough = Math.max((high - low) / Math.max(most, 1), whole ? 1 : 0, Math.abs(high) * 1e-12);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find(factor => factor * power >= rough) || 10);
  const scale = ["", "k", "M", "G", "T", "P"].map((suffix, i) => ({ suffix, size: 1000 ** i }))
    .filter(({ size }) => size === 1 || (high >= Math.max(size, 10000) && step >= size / 100)).pop();
  const ticks = [];
  for (let n = Math.ceil(low / step); scale && n * step <= high; n++) {
    ticks.push({ value: n * step, label: n ? grouped(Number((n * step / scale.size).toPrecision(14))) + scale.suffix : "0" });
  }
  return ticks;
}

const MINUTE = 60000;
const DAY = 1440 * MINUTE;
const DATE_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map(n => n * MINUTE)
  .concat([1, 2, 4, 7, 14, 28, 56, 91, 182, 364].map(n => n * DAY));

/** The pixels that a tick needs for an hour, for a date, and for a day without its month. */
const [HOUR_ROOM, DATE_ROOM, DAY_ROOM] = [110, 80, 46];

/**
 * Ticks for a time axis: round dates where there is a clock, and round numbers otherwise. On a narrow one, only
 * the first day of a month names it.
 * @param {Clock | null} clock
 * @param {number} from
 * @param {number} to
 * @param {number} width in pixels
 */
export function timeTicks(clock, from, to, width) {
  const span = clock && dateOf(clock, to) ? (to - from) * clock.unit / 1000 : 0;
  const isNarrow = width < 4 * HOUR_ROOM;
  const room = (/** @type {number} */ size) => !isNarrow ? HOUR_ROOM : size >= DAY && size <= 14 * DAY ? DAY_ROOM : DATE_ROOM;
  const step = span >= 3 * MINUTE && DATE_STEPS.find(size => width * size / span >= room(size));
  if (!clock || !step) return roundTicks(from / 1000, to / 1000, Math.max(width / 70, 2.5)).map(({ value, label }) => ({ value: value * 1000, label }));
  const monday = 4 * DAY;
  const ticks = [];
  const first = clock.start + from * clock.unit / 1000;
  let lastMonth = "";
  for (let at = Math.ceil((first - monday) / step) * step + monday; at <= first + span; at += step) {
    const [weekday, day, month, year, time] = new Date(at).toUTCString().replace(",", "").split(" ");
    const short = month === lastMonth ? `${weekday} ${Number(day)}` : `${Number(day)} ${month}`;
    const date = step > 14 * DAY ? `${Number(day)} ${month} ${year}` : isNarrow ? short : `${weekday} ${Number(day)} ${month}`;
    /** @type {string} */
    const lead = ticks.length === 0 ? `${date} ` : "";
    ticks.push({ value: (at - clock.start) * 1000 / clock.unit, label: at % DAY === 0 ? date : lead + time.slice(0, 5) });
    lastMonth = month;
  }
  return ticks;
}

/**
 * The day of a time, as in "8 Mar", or "" if it has none.
 * @param {Clock | null} clock
 * @param {number} time
 */
export function dayOf(clock, time) {
  const date = dateOf(clock, time);
  return date && new Date(date.slice(0, 10)).toUTCString().slice(5, 11).replace(/^0/, "");
}

/** @param {number} milliseconds */
export function unitName(milliseconds) {
  /** @type {Record<number, string>} */
  const names = { 1000: "seconds", 60000: "minutes", 3600000: "hours", 86400000: "days" };
  return names[milliseconds] || `units of ${milliseconds % 60000 ? `${milliseconds / 1000} s` : `${milliseconds / 60000} min`}`;
}
