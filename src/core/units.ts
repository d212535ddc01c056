const LENGTH_UNITS: [spelling: RegExp, perMetre: number][] = [
  [/^(m|met(re|er)s?)$/i, 1],
  [/^(cm|centimet(re|er)s?)$/i, 1e2],
  [/^(mm|millimet(re|er)s?)$/i, 1e3],
  [/^([uµμ]m|microns?|micromet(re|er)s?)$/i, 1e6],
  [/^(nm|nanomet(re|er)s?)$/i, 1e9],
];

export const LENGTH_UNIT_NAMES = '"m", "cm", "mm", "µm" or "nm"';

/** How many of a unit of length make a metre; undefined for one that we do not know. */
export function unitsPerMetre(unit: string): number | undefined {
  return LENGTH_UNITS.find(([spelling]) => spelling.test(String(unit).trim()))?.[1];
}
