// Rings and rigs in the solver's terms: a domain of side 1 about the origin, and speed 1.
import {
  checkArray,
  checkChoice,
  checkFrequencies,
  checkInteger,
  checkPositive,
} from '../core/checks.js';
import { badOption, InputError } from '../core/errors.js';
import type { Domain, Point, Rig, Ring, SinogramLine } from '../core/types.js';
import { optionName } from '../core/wording.js';
import { polar, scaled, times, wave } from '../numerics/complex.js';
import { checkBackground, isLossy, wavenumberOf } from './background.js';
import { checkOptics, checkPlanar } from './camera.js';
import type { Mixing } from './chain/mixing.js';
import { checkLineScale } from './plausible.js';
import { type Detector, directionsNeeded } from './sinogram.js';
import { checkSpreading, type Section, sectionsOf } from './spreading.js';
import { checkWall, domainReach } from './wall/description.js';
import { type Vessel, vesselOf } from './wall/reflection.js';
import { type Wavenumber, waveSampler, type WaveSet } from './waves.js';

const MAX_PIXELS = 2 ** 16;

export function rigOf(acquisition: Acquisition): Rig {
  return 'rig' in acquisition ? acquisition.rig : ringRig(acquisition);
}

/** What a measurement says about how it was made. */
export type Acquisition = Ring | { frequencies: number[]; rig: Rig };

/** One frequency. The data of a pair are Σ over nodes of receiver wave · η̃ · total field. */
export interface UnitRig extends Wavenumber {
  sources: WaveSet;
  receivers: WaveSet;
  /** A receiver's wave over the wave that a source in its place would send. */
  receiverGain: number;
  /** For a sinogram, whose pixels follow from the far field that `receivers` take. */
  detector?: Detector;
  /** The polarization is TE. */
  transverse?: boolean;
  wall?: UnitWall;
  /** With a wall: the combinations in which its data are given. */
  mixing?: Mixing;
  /** For antennas that are points: the problems in the plane whose sum stands for them. */
  sections?: Section[];
}

export interface UnitWall extends Vessel {
  centre: Point;
  /** The object lies within this distance of that centre. */
  reach: number;
}

/** How many data each source gives. */
export function dataPerSource({ receivers, detector }: UnitRig): number {
  return detector?.count ?? receivers.amplitudes.length;
}

export function ringRig({ angles: count, radius }: Omit<Ring, 'frequencies'>): Rig {
  checkInteger('angles', count, 1);
  if (radius !== Infinity) checkPositive('radius', radius);
  const angles = Array.from({ length: count }, (_, j) => (2 * Math.PI * j) / count);
  const positions = angles.map((t): Point => [radius * Math.cos(t), radius * Math.sin(t)]);
  return {
    sources: { kind: 'plane', angles },
    receivers: radius === Infinity ? { kind: 'far', angles } : { kind: 'point', positions },
  };
}

function checkElements(
  name: string,
  elements: Rig['sources' | 'receivers'],
  kinds: string[],
): void {
  checkChoice(`kind of ${name}`, elements?.kind, kinds);
  const field = elements.kind === kinds[0] ? 'angles' : 'positions';
  const other = field === 'angles' ? 'positions' : 'angles';
  const list = (elements as unknown as Record<string, number[] | Point[]>)[field];
  if (!Array.isArray(list) || list.length === 0 || other in elements) {
    throw new InputError(
      'bad-option',
      `rig.${name} of kind "${elements.kind}" needs a non-empty array of ${field}, and no ${other}.`,
    );
  }
  if (field === 'angles') checkArray(`rig.${name}.angles`, list as number[], [list.length]);
  else list.forEach((point, i) => checkArray(`rig.${name}.positions[${i}]`, point as Point, [2]));
}

function checkSinogram(rig: Rig, line: SinogramLine): void {
  const { count, pitch, distance } = line;
  checkInteger('rig.receivers.count', count, 2, MAX_PIXELS);
  checkPositive('rig.receivers.pitch', pitch);
  checkArray('rig.receivers.distance', [distance], [1]);
  checkOptics(rig, line);
  if (rig.sources.kind === 'plane' && !isLossy(rig)) return;
  throw new InputError(
    'bad-option',
    'A sinogram needs sources of kind "plane", and a background without loss.',
  );
}

export function checkDomain({ side, centre, radius }: Domain): void {
  if (radius !== undefined) checkPositive("The domain's radius", radius);
  checkPositive("The domain's side", side);
  if (centre) checkArray("The domain's centre", centre, [2]);
}

export function checkRig(rig: Rig): void {
  checkElements('sources', rig?.sources, ['plane', 'line']);
  if (rig.receivers?.kind === 'sinogram') checkSinogram(rig, rig.receivers);
  else checkElements('receivers', rig.receivers, ['far', 'point', 'sinogram']);
  if (rig.speed !== undefined) checkPositive('rig.speed', rig.speed);
  checkBackground(rig);
  checkChoice('rig.polarization', rig.polarization ?? 'TM', ['TM', 'TE']);
  if (rig.domain) checkDomain(rig.domain);
  checkSpreading(rig);
  checkWall(rig);
}

/** For each source, the receiver that takes its place when the two swap roles, or -1. */
export function twinReceivers({ sources, receivers, domain }: Rig): number[] {
  if (sources.kind === 'plane' && receivers.kind === 'far') {
    return sources.angles.map((angle) =>
      receivers.angles.findIndex((other) => Math.abs(Math.cos((angle - other) / 2)) < 1e-6),
    );
  }
  if (sources.kind === 'line' && receivers.kind === 'point') {
    const tolerance = 1e-6 * (domain?.side ?? 1);
    return sources.positions.map(([x, y]) =>
      receivers.positions.findIndex((other) => Math.hypot(x - other[0], y - other[1]) < tolerance),
    );
  }
  return [];
}

/** The acquisition at each frequency, for a grid of `size` nodes across `domain` (the rig's by default). */
export function toUnitRigs(acquisition: Acquisition, size: number, domain?: Domain): UnitRig[] {
  checkFrequencies(acquisition.frequencies);
  const rig = rigOf(acquisition);
  checkRig(rig);
  if (rig.receiverMoves)
    throw badOption(
      'select',
      `A whole sweep from a receiver that moves is only for delay-and-sum. Choose a few frequencies with ${optionName('select')}.`,
    );
  checkPlanar(rig);
  checkLineScale(rig, acquisition.frequencies);
  const { side = 1, centre: [cx, cy] = [0, 0] } = domain ?? rig.domain ?? {};
  const area = (size - 1) ** -2;

  return acquisition.frequencies.map((frequency) => {
    const wavenumber = wavenumberOf(rig, frequency);
    const [omega, decay] = [wavenumber[0] * side, wavenumber[1] / wavenumber[0]];
    const { sources, receivers: given } = rig;
    const detector = given.kind === 'sinogram' && {
      ...given,
      wavenumber: wavenumber[0],
      angles: (sources as { angles: number[] }).angles,
      directions: directionsNeeded(wavenumber[0], domain ?? rig.domain),
    };
    const receivers = (
      detector ? ringRig({ angles: detector.directions, radius: Infinity }).receivers : given
    ) as Exclude<Rig['receivers'], SinogramLine>;
    // The field at a point has the factor k². Sources take half its phase, so that the gain is real.
    const turn = receivers.kind === 'far' ? 0 : Math.atan(decay);
    const plane = (angles: number[], scale: number): WaveSet => ({
      angles,
      // Phases count from the rig's origin, not from the domain's centre.
      amplitudes: angles.map((angle) =>
        times(
          polar(scale, turn),
          wave(scaled(wavenumber, cx * Math.cos(angle) + cy * Math.sin(angle))),
        ),
      ),
    });
    const line = (positions: Point[], scale: number): WaveSet => ({
      positions: positions.map(([x, y]) => [(x - cx) / side, (y - cy) / side]),
      amplitudes: positions.map(() => times(polar(scale, turn), [0, 1 / 4])),
    });
    const { sections, strength = 1 } = sectionsOf(rig, wavenumber, side) ?? {};
    const receiverGain =
      strength * area * (receivers.kind === 'far' ? side : omega * Math.hypot(1, decay)) ** 2;
    return {
      omega,
      decay,
      sources: sources.kind === 'plane' ? plane(sources.angles, 1) : line(sources.positions, 1),
      receivers:
        receivers.kind === 'far'
          ? plane(
              receivers.angles.map((angle) => angle + Math.PI),
              receiverGain,
            )
          : line(receivers.positions, receiverGain),
      receiverGain,
      ...(detector && { detector }),
      ...(rig.polarization === 'TE' && { transverse: true }),
      ...(sections && { sections }),
      ...(rig.wall && {
        wall: {
          ...vesselOf(rig, frequency, side),
          centre: [-cx / side, -cy / side] as Point,
          reach: domainReach(domain ?? rig.domain) / side,
        },
      }),
    };
  });
}

/** The waves at every node, [wave, y, x, re/im]: a rig's incident fields, or its receivers' kernels. */
export function sampleWaves(waves: WaveSet, wavenumber: Wavenumber, size: number): Float32Array {
  const sample = waveSampler(waves, wavenumber, size);
  const fields = new Float32Array(2 * waves.amplitudes.length * size ** 2);
  for (let node = 0; node < size ** 2; node++) {
    const values = sample(node % size, Math.floor(node / size));
    for (let j = 0, at = 2 * node; j < values.length; j += 2, at += 2 * size ** 2) {
      fields[at] = values[j];
      fields[at + 1] = values[j + 1];
    }
  }
  return fields;
}
