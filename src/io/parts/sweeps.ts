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

export function sweepParts(name: string, sweep: Sweep, labels: Labels, antennas: Antennas): Parts {
  const { ports, frequencies, values } = sweep;
  checkAllPositive(`${name}: each frequency`, frequencies.length ? frequencies : [0]);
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
    if (!antennas.shared || named.length < 2) return [there];
    const back = block(from, count, { source: first.receiver, receiver: first.source });
    // An analyser that measures one way only writes zeros for the other.
    if (!back.some(Boolean)) return [there];
    const swapped = { ...at, source: at.receiver, receiver: at.source };
    return [there, { name, labels: swapped, spare: true, read: () => back }];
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
