// What tifffile, ImageJ and OME say of a stack in its first page's description.
import { elementCount } from '../../../core/arrays.js';
import type { ElementType } from '../../arrays/elements.js';
import type { ByteSource } from '../../bytes/source.js';
import { unsupported } from './pages.js';

interface Stack {
  /** The axes into which the pages fall, with the slowest first. */
  leading: number[];
  /** The page of each plane, where the file assigns them. */
  order?(plane: number): number;
}

const imageJField = (description: string, name: string): string | undefined =>
  description.startsWith('ImageJ=')
    ? new RegExp(`^${name}=(.*)`, 'm').exec(description)?.[1]
    : undefined;

function attribute(element: string, name: string): string | undefined {
  return new RegExp(`\\s${name}=["']([^"']*)`).exec(element)?.[1];
}

function omeStack(description: string): Stack | undefined {
  const elements = (name: string): string[] =>
    description.match(new RegExp(`<(\\w+:)?${name}\\s[^>]*`, 'g')) ?? [];
  const [pixels, ...others] = elements('Pixels');
  const files = new Set(elements('UUID').map((element) => attribute(element, 'FileName')));
  // Such a description is of more than this stack.
  if (!pixels || others.length > 0 || files.size > 1) return undefined;
  const axes = [...(attribute(pixels, 'DimensionOrder') ?? 'XYZCT').slice(2)].reverse();
  const sizes = axes.map((axis) => Number(attribute(pixels, `Size${axis}`) ?? 1));
  // Each run gives consecutive planes to consecutive pages.
  const runs = new Map(
    elements('TiffData').map((run) => [
      axes.reduce(
        (flat, axis, i) => flat * sizes[i] + Number(attribute(run, `First${axis}`) ?? 0),
        0,
      ),
      Number(attribute(run, 'IFD') ?? 0),
    ]),
  );
  function order(plane: number): number {
    let start = plane;
    while (start > 0 && !runs.has(start)) start--;
    return (runs.get(start) ?? 0) + plane - start;
  }
  return { leading: sizes.filter((size) => size !== 1), order };
}

function statedStack(description: string, page: number[]): Stack | undefined {
  const shape = /"shape": *\[([\d, ]+)\]/.exec(description)?.[1].split(',').map(Number);
  while (shape && shape.length > 2 && shape.at(-1) === 1 && page[1] !== 1) shape.pop();
  if (String(shape?.slice(-2)) === String(page)) return { leading: shape!.slice(0, -2) };
  const [images, ...axes] = ['images', 'frames', 'slices', 'channels'].map((name) =>
    Number(imageJField(description, name) ?? 1),
  );
  if (images === 1) return omeStack(description);
  return { leading: elementCount(axes) === images ? axes.filter((size) => size > 1) : [images] };
}

/** It may have more planes than the `pages` that are listed. `page` is [rows, columns]. */
export function stackOf(description: string, pages: number, page: number[]): Stack {
  const stated = statedStack(description, page);
  // Pages that were appended are not described.
  return stated && elementCount(stated.leading) >= pages
    ? stated
    : { leading: pages > 1 ? [pages] : [] };
}

type Curve = (level: number, coefficients: number[]) => number;

const polynomial: Curve = (level, coefficients) =>
  coefficients.reduceRight((sum, coefficient) => sum * level + coefficient, 0);

/** By ImageJ's numbers. */
const CURVES: Curve[] = [
  ...Array<Curve>(4).fill(polynomial),
  (level, [a, b]) => a * Math.exp(b * level),
  (level, [a, b]) => a * level ** b,
];

/** How ImageJ turns an integer level into a value, and the unit of that. */
export function calibrationOf(
  source: ByteSource,
  description: string,
  { kind, bytes }: ElementType,
): { calibrate?: (level: number) => number; unit?: string } {
  const [number, unit] = ['cf', 'vunit'].map((name) => imageJField(description, name));
  if (number === undefined || kind === 'float') return { unit };
  const coefficients = [0, 1, 2, 3, 4]
    .flatMap((i) => imageJField(description, `c${i}`) ?? [])
    .map(Number);
  const curve = CURVES[Number(number)];
  if (!curve || coefficients.length < 2 || coefficients.includes(NaN))
    throw unsupported(source, `with ImageJ's calibration function ${number}`);
  // ImageJ keeps signed levels as unsigned ones.
  const offset = kind === 'int' && bytes === 2 ? 2 ** 15 : 0;
  return { calibrate: (level) => curve(level + offset, coefficients), unit };
}
