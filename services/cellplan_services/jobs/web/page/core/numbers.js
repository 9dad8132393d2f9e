// Reads numbers as people type them, and writes them.

/**
 * What a text can mean: nothing, one number, or two if its one mark may be either kind.
 * @param {string} typed @returns {number[]}
 */
export function meaningsOf(typed) {
  const text = typed.trim().replace("−", "-");
  const meanings = [",", "."].flatMap((decimal) => {
    const group = decimal === "," ? "[.\\s'’]" : "[,\\s'’]";
    const whole = `[1-9]\\d{0,2}(?:${group}\\d{3})+|\\d*`;
    const found = new RegExp(`^([-+]?)(${whole})(?:[${decimal}](\\d*))?$`).exec(text);
    if (!found || !/\d/.test(text)) return [];
    return [Number(`${found[1]}0${found[2].replace(/\D/g, "")}.${found[3] ?? ""}`)];
  });
  return [...new Set(meanings)].filter(Number.isFinite).sort((one, other) => other - one);
}

/** With no marks between thousands, so that nobody can misread it. @param {number} value */
export const plain = (value) =>
  value.toLocaleString("en", { useGrouping: false, maximumSignificantDigits: 12 });

/** @param {number} value */
export const number = (value) =>
  value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 100 ? 1 : 0 });

/** @param {number} share */
export const percent = (share) => `${Math.round(share * 100).toLocaleString("en")} %`;

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} time */
export const when = (time) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
