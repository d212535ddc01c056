// Names with blanks in them, such as tx{source}_rx{receiver}.s2p.
import { badOption } from '../../core/errors.js';

/** The axes along which data may be cut into parts, in our order. */
export const LABELLED_AXES = ['sample', 'frequency', 'source', 'receiver'] as const;
export type LabelledAxis = (typeof LABELLED_AXES)[number];

/** The numbers that say where a part belongs, in the order in which its name gives them. */
export type Labels = Partial<Record<LabelledAxis, number>>;

const BLANK = /\{(sample|slice|frequency|source|angle|receiver|pixel|part)\}/gi;
/** The words of tomography for our axes. */
const SYNONYMS: Record<string, LabelledAxis> = {
  slice: 'sample',
  angle: 'source',
  pixel: 'receiver',
};
/** A name may spell its decimal mark as in 2p5GHz. */
const NUMBER = String.raw`-?\d+(?:[.,p]\d+)?(?:e[+-]?\d+)?`;
const PART = 'amplitude|magnitude|phase|real|imaginary|imag|re|im';
const HERTZ = ['hz', 'khz', 'mhz', 'ghz', 'thz'];

export const isPattern = (name: string): boolean => name.search(BLANK) >= 0;

/** Undefined for a word that is no unit of frequency. */
export function hertzPerUnit(unit: string): number | undefined {
  const power = HERTZ.indexOf(unit.toLowerCase());
  return power < 0 ? undefined : 1000 ** power;
}

/** The unit that a pattern writes after its frequency, in hertz. */
export const frequencyUnitOf = (pattern: string): number | undefined =>
  hertzPerUnit(/\{frequency\}[\s_-]?([kmgt]?hz)/i.exec(pattern)?.[1] ?? '');

export const axesOf = (labels: Labels): LabelledAxis[] => Object.keys(labels) as LabelledAxis[];

export interface Match {
  labels: Labels;
  /** Another pattern, with this name's text in its blanks. */
  fill(pattern: string): string;
}

/** Matches the end of a name, from a "/" on. With `loose`, case does not count, and a dot is a "/" too. */
export function patternMatcher(pattern: string, loose = false): (name: string) => Match | null {
  const seen = new Set<string>();
  const source = pattern.split(BLANK).map((piece, i) => {
    if (i % 2 === 0)
      return piece.replace(/[^\w\s]/g, (mark) =>
        /[\\/]/.test(mark) || (loose && mark === '.')
          ? String.raw`[\\/${loose ? '.' : ''}]`
          : `\\${mark}`,
      );
    const blank = piece.toLowerCase();
    if (seen.has(blank)) return `\\k<${blank}>`;
    seen.add(blank);
    return `(?<${blank}>${blank === 'part' ? PART : NUMBER})`;
  });
  for (const [word, axis] of Object.entries(SYNONYMS)) {
    const message = `${pattern} has both {${axis}} and {${word}}, which number the same axis. Keep one.`;
    if (seen.has(word) && seen.has(axis)) throw badOption('pattern', message);
  }
  const expression = new RegExp(String.raw`(?:^|[\\/])${source.join('')}$`, loose ? 'i' : '');
  return (name) => {
    const match = expression.exec(name);
    if (!match) return null;
    const { groups = {} } = match;
    const numbers = Object.entries(groups)
      .filter(([blank]) => blank !== 'part')
      .map(([blank, text]) => [SYNONYMS[blank] ?? blank, Number(text.replace(/[,p]/i, '.'))]);
    return {
      labels: Object.fromEntries(numbers),
      fill: (other) => other.replace(BLANK, (whole, blank) => groups[blank.toLowerCase()] ?? whole),
    };
  };
}
