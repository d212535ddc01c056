// From a rig as people write it to one with every position listed, in metres if it has a unit.
import { elementCount } from '../core/arrays.js';
import { checkArray, checkInteger, checkPositive } from '../core/checks.js';
import { badOption, InputError } from '../core/errors.js';
import { rigCounts } from '../core/geometry.js';
import type {
  Background,
  BathTable,
  Domain,
  Point,
  Rig,
  RigDescription,
  SinogramLine,
  Wall,
  WallMaterial,
} from '../core/types.js';
import { LENGTH_UNIT_NAMES, unitsPerMetre } from '../core/units.js';
import { isElectric, LIGHT_SPEED } from './background.js';
import { withCameraAsLine } from './camera.js';
import { checkRig } from './rig.js';
import { movingReceivers } from './moving-receivers.js';
import { checkWall } from './wall/description.js';

const MAX_ELEMENTS = 2 ** 16;
/** Complex values in one measurement: 1 GiB. */
const MAX_DATA_VALUES = 2 ** 27;

/** `counts` are of a measurement's axes, by their names. */
export function checkDataCount(counts: Record<string, number>): void {
  if (elementCount(Object.values(counts)) <= MAX_DATA_VALUES) return;
  const axes = Object.entries(counts).map(([name, count]) => `${count} ${name}`);
  throw new InputError(
    'too-large',
    `${axes.join(' × ')} is more than the limit of ${MAX_DATA_VALUES} values that a measurement can hold. Use a lower count.`,
  );
}

type Elements = Exclude<RigDescription['sources' | 'receivers'], string>;

function inRow(
  role: string,
  { kind, count, from, to }: Extract<Elements, { from: Point }>,
): Rig['sources' | 'receivers'] {
  checkInteger(`rig.${role}.count`, count, 2, MAX_ELEMENTS);
  checkArray(`rig.${role}.from`, from, [2]);
  checkArray(`rig.${role}.to`, to, [2]);
  if (kind !== 'line' && kind !== 'point')
    throw badOption('rig', `rig.${role} of kind "${kind}" are directions, and stand on no line.`);
  if (String(from) === String(to))
    throw badOption('rig', `rig.${role}.from and rig.${role}.to must be different places.`);
  const at = (j: number): Point =>
    from.map((start, axis) => start + ((to[axis] - start) * j) / (count - 1)) as Point;
  return { kind, positions: Array.from({ length: count }, (_, j) => at(j)) };
}

function listed(role: string, elements: Elements): Rig['sources' | 'receivers'] {
  if (
    !elements ||
    elements.kind === 'sinogram' ||
    'angles' in Object(elements) ||
    'positions' in Object(elements) ||
    !('count' in Object(elements))
  ) {
    return elements as Rig['sources'];
  }
  const counted = elements as Exclude<Extract<Elements, { count: number }>, SinogramLine>;
  if ('from' in counted) return inRow(role, counted);
  const { kind, count, radius, startDegrees = 0, clockwise } = counted;
  checkInteger(`rig.${role}.count`, count, 1, MAX_ELEMENTS);
  const angles = Array.from(
    { length: count },
    (_, j) => (Math.PI * (startDegrees % 360)) / 180 + ((clockwise ? -2 : 2) * Math.PI * j) / count,
  );
  if (kind === 'plane' || kind === 'far') {
    if (radius === undefined) return { kind, angles };
    throw badOption('rig', `rig.${role} of kind "${kind}" are directions, and take no radius.`);
  }
  checkPositive(`rig.${role}.radius`, radius as number);
  return {
    kind,
    positions: angles.map((t): Point => [radius! * Math.cos(t), radius! * Math.sin(t)]),
  };
}

function twinsOf(sources: Rig['sources']): Rig['receivers'] {
  if (sources?.kind === 'line') return { kind: 'point', positions: sources.positions };
  throw badOption(
    'rig',
    'rig.receivers can be "sources" only for line sources, which have positions.',
  );
}

function perMetre({ domain }: Partial<RigDescription>): number {
  const count = unitsPerMetre(domain?.unit ?? 'm');
  if (count) return count;
  throw badOption('rig', `rig.domain.unit must be ${LENGTH_UNIT_NAMES}, not "${domain?.unit}".`);
}

const shrunk = ([x, y]: Point, by: number): Point => [x / by, y / by];

export function resolveSlicePitch(description: Partial<RigDescription>): Pick<Rig, 'slicePitch'> {
  const { slicePitch } = description;
  if (slicePitch === undefined) return {};
  checkPositive('rig.slicePitch', slicePitch);
  return { slicePitch: slicePitch / perMetre(description) };
}

/** A background is in physical units, so it gives the domain its unit. */
export function resolveDomain(description: Partial<RigDescription>): Domain | undefined {
  const { domain, background } = description;
  if (!domain) return undefined;
  const { radius, side = 2 * radius!, centre } = domain;
  const by = perMetre(description);
  return {
    side: side / by,
    ...(centre && { centre: Array.isArray(centre) ? shrunk(centre, by) : centre }),
    ...(radius !== undefined && { radius: radius / by }),
    ...((domain.unit || background) && { unit: 'm' }),
  };
}

/** `measured`, [source, receiver], less the pairs that the description lacks. */
export function withoutPairs(
  rig: Rig,
  description: Partial<RigDescription> = {},
  measured?: Uint8Array,
): Uint8Array | undefined {
  const { missing } = description;
  const { columns } = (!rig.receiverMoves && movingReceivers(description, rig.sources)) || {};
  if (!missing?.length && !columns) return measured;
  const { sources, receivers } = rigCounts(rig);
  const left = new Uint8Array(sources * receivers).fill(columns ? 0 : 1);
  columns?.forEach((row, source) =>
    row.forEach((receiver) => (left[source * receivers + receiver] = 1)),
  );
  missing?.forEach(([source, receiver], i) => {
    checkInteger(`The source of rig.missing[${i}]`, source, 0, sources - 1);
    checkInteger(
      `The receiver of rig.missing[${i}]`,
      receiver,
      0,
      (columns?.[0].length ?? receivers) - 1,
    );
    left[source * receivers + (columns?.[source][receiver] ?? receiver)] = 0;
  });
  return measured ? left.map((present, pair) => present && measured[pair]) : left;
}

/** A refractive index becomes a permittivity, and lists a table. */
function resolveMaterial(
  material: NonNullable<RigDescription['background']>,
  path: string,
): WallMaterial {
  if ('frequencies' in Object(material)) return { table: material as BathTable };
  const { index, ...rest } = material as Background & { index?: number };
  if (index === undefined) return rest;
  checkPositive(`${path}.index`, index);
  if (rest.permittivity === undefined) return { ...rest, permittivity: index ** 2 };
  throw badOption('rig', `${path} takes an index or a permittivity, not both.`);
}

export const resolveBackground = ({
  background,
}: Partial<RigDescription>): Background | undefined =>
  background && resolveMaterial(background, 'rig.background');

export function resolveWall(description: Partial<RigDescription>): Pick<Rig, 'wall'> {
  if (!description.wall) return {};
  const { radius, layers = [], outside } = description.wall;
  if (!Array.isArray(layers)) throw badOption('rig', 'rig.wall.layers must be a list.');
  const inMetres = (path: string, length: number): number => {
    checkPositive(path, length);
    return length / perMetre(description);
  };
  const wall: Wall = { radius: inMetres('rig.wall.radius', radius) };
  if (layers.length > 0)
    wall.layers = layers.map((layer, i) => {
      const { thickness, ...material } = layer ?? {};
      return {
        thickness: inMetres(`rig.wall.layers[${i}].thickness`, thickness),
        ...resolveMaterial(material, `rig.wall.layers[${i}]`),
      };
    });
  if (outside)
    wall.outside =
      typeof outside === 'object' ? resolveMaterial(outside, 'rig.wall.outside') : outside;
  return { wall };
}

/** The frequency that a rig's `wavelength` stands for, if it has one. */
export function frequenciesOf(description?: Partial<RigDescription>): number[] | undefined {
  if (description?.wavelength === undefined) return undefined;
  checkPositive('rig.wavelength', description.wavelength);
  if (isElectric({ background: resolveBackground(description) }))
    return [(LIGHT_SPEED * perMetre(description)) / description.wavelength];
  throw badOption(
    'rig',
    'rig.wavelength is that in a vacuum, so it needs the medium\'s index too, as in "background": {"index": 1.333}.',
  );
}

/** The square that a sinogram's line spans, if no domain is given. */
function withDefaultDomain(description: RigDescription): RigDescription {
  const { receivers, domain } = description;
  if (typeof receivers !== 'object' || receivers?.kind !== 'sinogram' || domain) return description;
  return { ...description, domain: { side: receivers.pitch * (receivers.count - 1) } };
}

export function resolveRig(written: RigDescription): Rig {
  const given = withCameraAsLine(written);
  const sources = listed('sources', given?.sources) as Rig['sources'];
  const description = withDefaultDomain(given);
  const receivers =
    description.receivers === 'sources'
      ? twinsOf(sources)
      : (movingReceivers(description, sources)?.receivers ??
        listed('receivers', description.receivers));
  const background = resolveBackground(description);
  const rig = { ...description, sources, receivers, ...(background && { background }) } as Rig &
    Pick<RigDescription, 'missing' | 'wavelength'>;
  delete rig.missing;
  delete rig.wavelength;
  const domain = resolveDomain(description);
  checkRig({ ...rig, domain, wall: undefined });
  checkDataCount(rigCounts(rig));
  const by = perMetre(description);
  function inMetres<E extends Rig['sources' | 'receivers']>(elements: E): E {
    if ('pitch' in elements)
      return {
        ...elements,
        pitch: elements.pitch / by,
        distance: elements.distance / by,
        ...(elements.axisOffset && { axisOffset: elements.axisOffset / by }),
      };
    if (!('positions' in elements)) return elements;
    return { ...elements, positions: elements.positions.map((point) => shrunk(point, by)) };
  }
  const resolved = {
    ...rig,
    sources: inMetres(rig.sources),
    receivers: inMetres(rig.receivers),
    ...(domain && { domain }),
    ...resolveSlicePitch(description),
    ...resolveWall(description),
  };
  checkWall(resolved);
  return resolved;
}
