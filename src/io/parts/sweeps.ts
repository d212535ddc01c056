// A network analyser's S-parameters as parts of a measurement.
import { InputError } from '../../core/errors.js';
import { rigAdvice } from '../../core/wording.js';
import type { Sweep } from '../formats/touchstone.js';
import { badReadOption } from '../read/options.js';
import { checkAllPositive } from '../read/values.js';
import type { Antennas, Parts, Piece } from './assemble.js';
import { axesOf, type Labels } from './pattern.js';

const ROLES = ['source', 'receiver'] as const;
type Role = (typeof ROLES)[number];

/**
 * The first port of each role. The antennas that the file's name gives come first. Without any, every port
 * sends and receives, or else the sources come before the receivers.
 */
function firstPorts(
  name: string,
  ports: number,
  named: Role[],
  antennas: Antennas,
): Record<Role, number> {
  const { sources, receivers } = antennas;
  if (sources === undefined || receivers === undefined) {
    const message = `${name} has ${ports} ports, and does not say where their antennas are. ${rigAdvice(ports, ports)}`;
    throw new InputError('ambiguous-file', message, { file: name, option: 'rig' });
  }
  // One port holds an antenna's own echo, or the one path that was saved.
  if (ports === 1 && ROLES.every((role) => named.includes(role) || antennas[`${role}s`] === 1))
    return { source: 0, receiver: 0 };
  if (named.length === 0 && sources === ports && receivers === ports)
    return { source: 0, receiver: 0 };
  const [sending, receiving] = ROLES.map((role) =>
    named.includes(role) ? 1 : antennas[`${role}s`]!,
  );
  if (sending + receiving === ports)
    return named[0] === 'receiver' ? { source: 1, receiver: 0 } : { source: 0, receiver: sending };
  const needed =
    named.length > 0
      ? `, so a file for one ${named.join(' and ')} needs ${sending + receiving}`
      : '';
  throw badReadOption(
    'rig',
    `${name} has ${ports} ports, and the rig ${sources} sources and ${receivers} receivers${needed}`,
  );
}

/** −180 dB, which no analyser can measure. */
const FLOOR = 1e-9;
/** With one frequency only, a real value must be 1 or below this to count as a filler. */
const LOUDEST_FILLER = 1.001e-5;

/** Zeros for the paths that were not measured, where analysers write one value throughout: −200 dB, say, or 0 dB at 0°. */
function withoutFillers({ ports, frequencies, values }: Sweep): Float64Array {
  const length = 2 * ports ** 2;
  const isFiller = (at: number): boolean => {
    const [re, im] = values.subarray(at, at + 2);
    const constant = frequencies.every(
      (_, f) => values[f * length + at] === re && values[f * length + at + 1] === im,
    );
    const round = im === 0 && (frequencies.length > 1 || re === 1 || Math.abs(re) < LOUDEST_FILLER);
    return constant && (round || Math.hypot(re, im) < FLOOR);
  };
  const fillers = Array.from({ length: ports ** 2 }, (_, path) => isFiller(2 * path));
  return fillers.includes(true)
    ? values.map((value, i) => (fillers[(i % length) >> 1] ? 0 : value))
    : values;
}

export function sweepParts(name: string, sweep: Sweep, given: Labels, antennas: Antennas): Parts {
  const { ports, frequencies } = sweep;
  const values = withoutFillers(sweep);
  checkAllPositive(`${name}: each frequency`, frequencies.length ? frequencies : [0]);
  const own = ports === 1 && antennas.shared ? (given.source ?? given.receiver) : undefined;
  const labels = own === undefined ? given : { source: own, receiver: own, ...given };
  const named = axesOf(labels).filter((axis): axis is Role => ROLES.includes(axis as Role));
  const first = firstPorts(name, ports, named, antennas);
  const free = ROLES.filter((role) => !named.includes(role));
  const [sources, receivers] = ROLES.map((role) =>
    free.includes(role) ? antennas[`${role}s`]! : 1,
  );

  /** [frequency, source, receiver, re/im] */
  function block(from: number, count: number, { source, receiver }: typeof first): Float32Array {
    const data = new Float32Array(2 * count * sources * receivers);
    for (let row = 0; row < count * sources; row++) {
      const start =
        2 *
        (((from + Math.floor(row / sources)) * ports + source + (row % sources)) * ports +
          receiver);
      data.set(values.subarray(start, start + 2 * receivers), 2 * row * receivers);
    }
    return data;
  }

  function piecesAt(at: Labels, from: number, count: number): Piece[] {
    const there = { name, labels: at, read: () => block(from, count, first) };
    if (!antennas.shared || named.length < 2 || ports === 1) return [there];
    const back = block(from, count, { source: first.receiver, receiver: first.source });
    if (!back.some(Boolean)) return [there];
    const swapped = { ...at, source: at.receiver, receiver: at.source };
    const measured = there.read().some(Boolean) ? [there] : [];
    return [...measured, { name, labels: swapped, spare: true, read: () => back }];
  }

  const shape = free.map((role) => antennas[`${role}s`]!);
  if ('frequency' in labels) {
    // The file knows its frequencies better than its name does.
    const pieces = frequencies.flatMap((frequency, f) => piecesAt({ ...labels, frequency }, f, 1));
    return { pieces, axes: free, shape, complex: true, inHertz: true };
  }
  return {
    pieces: piecesAt(labels, 0, frequencies.length),
    axes: ['frequency', ...free],
    shape: [frequencies.length, ...shape],
    complex: true,
    frequencies,
  };
}
