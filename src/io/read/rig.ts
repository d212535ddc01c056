// The arrays that describe a rig other than the ring.
import { checkArray } from '../../core/checks.js';
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { Background, Domain, Point, Rig, SinogramLine } from '../../core/types.js';
import { LENGTH_UNIT_NAMES, unitsPerMetre } from '../../core/units.js';
import { optionName } from '../../core/wording.js';
import { checkBackground } from '../../forward/background.js';
import { scannedSources } from '../../forward/camera.js';
import { checkLineScale, unitMistake } from '../../forward/plausible.js';
import { resolveWall } from '../../forward/rig-description.js';
import type { StoredArray } from '../arrays/stored.js';
import { memoryStore } from '../bytes/source.js';
import { readJson } from '../formats/json.js';
import { formatVersion } from '../formats/open.js';
import { toWallDescription } from '../formats/rig-json.js';
import { CENTRE_NAMES, OPTICS_NAMES, SINOGRAM_NAMES } from './names.js';
import { readSmall, type Neighbours } from './neighbours.js';
import type { Reading } from './options.js';
import { leafOf, unclear } from './select.js';
import { checkAllPositive } from './values.js';

type Elements = { angles: number[] } | { positions: Point[] };

/** How many of the file's lengths make a metre, if it gives a unit. */
export function readUnit(near: Neighbours): number | undefined {
  const unit = near.text('length_unit');
  const count = unit === undefined ? undefined : unitsPerMetre(unit);
  if (unit === undefined || count) return count;
  throw unclear(
    near.catalog,
    `"length_unit" must be ${LENGTH_UNIT_NAMES}, not "${unit.trim()}"`,
    undefined,
    'bad-value',
  );
}

function readElements(near: Neighbours, role: 'source' | 'receiver'): Elements | undefined {
  const { catalog } = near;
  const angles = near.vector([`${role}_angles`]);
  const array = near.array([`${role}_positions`]);
  if (angles && array) {
    throw unclear(catalog, `it gives both ${role}_angles and ${role}_positions; keep one`);
  }
  if (angles) {
    checkArray(`${catalog.name}: "${role}_angles"`, angles, [angles.length]);
    const ours = formatVersion(catalog) !== undefined;
    if (ours || angles.every((angle) => Math.abs(angle) <= 4 * Math.PI)) return { angles };
    throw unclear(catalog, `"${role}_angles" must be in radians`, undefined, 'bad-value');
  }
  return array && { positions: readPoints(near, array, role, readUnit(near)) };
}

function readPoints(
  { catalog }: Neighbours,
  array: StoredArray,
  role: string,
  perMetre = 1,
): Point[] {
  if (array.shape.length > 2 || !array.shape.includes(2)) {
    throw unclear(catalog, `"${array.name}" must have shape [${role}, 2]`, undefined, 'bad-shape');
  }
  const values = readSmall(catalog, array).map((value) => value / perMetre);
  checkArray(`${catalog.name}: "${array.name}"`, values, [values.length]);
  const count = values.length / 2;
  const paired = (array.shape.at(-1) === 2) !== array.columnMajor;
  const point = (i: number): Point =>
    paired ? [values[2 * i], values[2 * i + 1]] : [values[i], values[count + i]];
  return Array.from({ length: count }, (_, i) => point(i));
}

function readSinogram(near: Neighbours): SinogramLine | undefined {
  const values = SINOGRAM_NAMES.map((name) => near.scalar([name]));
  if (values.every((value) => value === undefined)) return undefined;
  if (values.includes(undefined))
    throw unclear(near.catalog, `a sinogram needs all of ${SINOGRAM_NAMES.join(', ')}`);
  const [count, pitch, distance] = values as number[];
  checkAllPositive(`${near.catalog.name}: "sinogram_count" and "sinogram_pitch"`, [count, pitch]);
  const perMetre = readUnit(near) ?? 1;
  const optics = Object.entries(OPTICS_NAMES).flatMap(([field, name]) => {
    const value = near.scalar([name]);
    return value === undefined ? [] : [[field, field === 'axisOffset' ? value / perMetre : value]];
  });
  const lengths = { pitch: pitch / perMetre, distance: distance / perMetre };
  return { kind: 'sinogram', count, ...lengths, ...Object.fromEntries(optics) };
}

export function readDomain(near: Neighbours): Domain | undefined {
  const { catalog } = near;
  const radius = near.scalar(['domain_radius']);
  if (radius !== undefined) checkAllPositive(`${catalog.name}: "domain_radius"`, [radius]);
  const side = near.scalar(['domain_side']) ?? (radius && 2 * radius);
  const centre = near.vector(CENTRE_NAMES);
  if (side === undefined) {
    if (centre) throw unclear(catalog, '"domain_centre" needs "domain_side"');
    return undefined;
  }
  checkAllPositive(`${catalog.name}: "domain_side"`, [side]);
  if (centre && !(centre.length === 2 && centre.every(Number.isFinite))) {
    throw unclear(catalog, '"domain_centre" must be two finite numbers', undefined, 'bad-shape');
  }
  const perMetre = readUnit(near);
  const [x, y] = centre?.map((value) => value / (perMetre ?? 1)) ?? [];
  return {
    side: side / (perMetre ?? 1),
    ...(centre && { centre: [x, y] }),
    ...(radius && { radius: radius / (perMetre ?? 1) }),
    ...(perMetre && { unit: 'm' }),
  };
}

function readBackground(near: Neighbours): Background | undefined {
  const frequencies = near.vector(['background_frequencies']);
  if (frequencies) {
    const [permittivity, conductivity] = ['permittivity', 'conductivity'].map((name) =>
      near.vector([`background_${name}`]),
    );
    return {
      table: { frequencies, permittivity: permittivity!, ...(conductivity && { conductivity }) },
    };
  }
  const entries = ['permittivity', 'conductivity', 'attenuation']
    .map((name) => [name, near.scalar([`background_${name}`])])
    .filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Other people's files may say anything here, such as "vertical". */
const isTransverse = ({ catalog, text }: Neighbours): boolean =>
  [...catalog.texts.keys()].some((name) => leafOf(name) === 'polarization') &&
  /^\s*TEz?\s*$/i.test(text('polarization')!);

/** Its radius is a number of its own, since each sample may have one. */
function readWall(near: Neighbours): Pick<Rig, 'wall'> {
  const radius = near.scalar(['wall_radius']);
  if (radius === undefined) return {};
  const { name } = near.catalog;
  const text = near.text('wall_materials');
  if (text === undefined)
    throw unclear(near.catalog, '"wall_radius" needs "wall_materials", as in {"outside": "metal"}');
  const materials = readJson(
    memoryStore(`${name}: "wall_materials"`, new TextEncoder().encode(text)),
  );
  const wall = toWallDescription({ ...Object(materials), radius });
  const unit = near.text('length_unit')?.trim() as 'm' | undefined;
  return resolveWall({ wall, domain: { side: 1, unit } });
}

export function readRig(near: Neighbours): Rig | undefined {
  const tilts = near.array(['source_tilts']);
  const sources = tilts
    ? scannedSources(readPoints(near, tilts, 'source'))
    : readElements(near, 'source');
  const receivers = readSinogram(near) ?? readElements(near, 'receiver');
  if (!sources && !receivers) return undefined;
  if (!sources || !receivers) {
    const role = sources ? 'receiver' : 'source';
    throw unclear(near.catalog, `a rig also needs ${role}_angles or ${role}_positions`);
  }
  const speed = near.scalar(['speed']);
  if (speed !== undefined) checkAllPositive(`${near.catalog.name}: "speed"`, [speed]);
  const domain = readDomain(near);
  const background = readBackground(near);
  checkBackground({ speed, background });
  const slicePitch = near.scalar(['slice_pitch']);
  if (slicePitch !== undefined)
    checkAllPositive(`${near.catalog.name}: "slice_pitch"`, [slicePitch]);
  return {
    sources: 'angles' in sources ? { kind: 'plane', ...sources } : { kind: 'line', ...sources },
    receivers:
      'kind' in receivers
        ? receivers
        : 'angles' in receivers
          ? { kind: 'far', ...receivers }
          : { kind: 'point', ...receivers },
    ...(near.scalar(['receiver_moves']) ? { receiverMoves: true } : {}),
    ...(speed !== undefined && { speed }),
    ...(background && { background }),
    ...(isTransverse(near) && { polarization: 'TE' }),
    ...(near.scalar(['spherical_spreading']) ? { spreading: 'spherical' } : {}),
    ...readWall(near),
    ...(domain && { domain }),
    ...(slicePitch && { slicePitch: slicePitch / (readUnit(near) ?? 1) }),
  };
}

/** Our own file opens whatever its rig, so there a mistake is only a warning. */
export function checkRigUnits(
  { catalog }: Neighbours,
  rig: Rig,
  frequencies: number[],
  options: Reading,
): void {
  const asStored = !options.rig && formatVersion(catalog) !== undefined;
  if (!asStored) checkLineScale(rig, frequencies);
  // A whole rig was checked when it was given.
  const mistake = !options.rig?.sources && unitMistake(rig);
  if (!mistake) return;
  const message = `${catalog.name}: ${mistake}. You can correct the file's rig with ${optionName('rig')}.`;
  if (!asStored) throw new InputError('bad-value', message, { file: catalog.name, option: 'rig' });
  warn(options, { code: 'doubtful-rig', message });
}
