// Options that each change one thing about a measurement or its rig, so that an assumption can be stated by a flag.
import { checkChoice, checkNotNegative, checkPositive } from '../core/checks.js';
import { badOption, type Remedy } from '../core/errors.js';
import { bandOf } from '../core/geometry.js';
import type { Measurement, Rig } from '../core/types.js';
import { listed, optionName, optionValues } from '../core/wording.js';
import { checkRig, rigOf } from '../forward/rig.js';
import { polar } from '../numerics/complex.js';
import { conjugated, multiplyInPlace } from '../numerics/complex-vectors.js';
import type { Header } from './calibrate.js';
import { isConjugated } from './convention.js';
import { asRig } from './pairs.js';
import { isThinning } from './sweep.js';

export interface RigStatements {
  /** In place of the rig's. */
  polarization?: Rig['polarization'];
  /** The width of the domain, in metres if the rig has units. */
  domainSide?: number;
  /** The bath's, in S/m, for a rig that gives its permittivity. */
  bathConductivity?: number;
  /** The bath's, in dB/(cm·MHz), for a rig that gives its speed. */
  bathAttenuation?: number;
  /** In place of a sinogram's `axisOffset`, in metres if the rig has units. */
  axisOffset?: number;
  /** In place of the `distance` of a sinogram or a camera, likewise. */
  focusDistance?: number;
}

export const RIG_STATEMENTS = {
  polarization: 1,
  domainSide: 1,
  bathConductivity: 1,
  bathAttenuation: 1,
  axisOffset: 1,
  focusDistance: 1,
} as const;

export const statesRig = (options: RigStatements): boolean =>
  Object.keys(RIG_STATEMENTS).some((name) => options[name as keyof RigStatements] !== undefined);

export function checkRigStatements(options: RigStatements): void {
  const { polarization = 'TM', domainSide = 1, bathConductivity, bathAttenuation } = options;
  checkChoice('polarization', polarization, ['TM', 'TE']);
  checkPositive('domainSide', domainSide);
  checkNotNegative('bathConductivity', bathConductivity ?? 0);
  checkNotNegative('bathAttenuation', bathAttenuation ?? 0);
}

/** The option that gives a loss to this rig's bath. */
export const lossOption = ({ background }: Rig): 'bathConductivity' | 'bathAttenuation' =>
  background?.permittivity || background?.table ? 'bathConductivity' : 'bathAttenuation';

function withLoss(rig: Rig, options: RigStatements): Rig {
  const own = lossOption(rig);
  const other = own === 'bathConductivity' ? 'bathAttenuation' : 'bathConductivity';
  if (options[other] !== undefined)
    throw badOption(other, `${other} does not suit this rig's bath. Give ${optionName(own)}.`);
  const loss = options[own];
  if (loss === undefined) return rig;
  const { speed = 1, background: { table, permittivity } = {} } = rig;
  if (own === 'bathAttenuation') return { ...rig, speed, background: { attenuation: loss } };
  const background = table
    ? { table: { ...table, conductivity: table.frequencies.map(() => loss) } }
    : { permittivity, conductivity: loss };
  return { ...rig, background };
}

function restatedLine({ receivers }: Rig, options: RigStatements): Rig['receivers'] {
  const { axisOffset, focusDistance: distance } = options;
  if (axisOffset === undefined && distance === undefined) return receivers;
  if (receivers.kind === 'sinogram')
    return {
      ...receivers,
      ...(axisOffset !== undefined && { axisOffset }),
      ...(distance !== undefined && { distance }),
    };
  const option = axisOffset === undefined ? 'focusDistance' : 'axisOffset';
  throw badOption(option, `${option} applies only to a sinogram or a camera's frames.`);
}

export function withRigStatements<H extends Header>(header: H, options: RigStatements): H {
  if (!statesRig(options)) return header;
  const { polarization, domainSide: side } = options;
  const own = rigOf(header);
  const rig = {
    ...withLoss(own, options),
    receivers: restatedLine(own, options),
    ...(polarization && { polarization }),
    ...(side && {
      domain: { ...own.domain, side, ...(own.domain?.radius && { radius: side / 2 }) },
    }),
  };
  checkRig(rig);
  return { ...asRig(header as Header as Measurement), rig } as Header as H;
}

/** The data with `delay` taken out, in place of any that was. */
export function withoutDelay(measurement: Measurement, delay?: number): Measurement {
  const { frequencies, prepared } = measurement;
  const more = delay === undefined ? 0 : delay - (prepared?.delay ?? 0);
  if (more === 0) return measurement;
  const data = measurement.data.slice();
  frequencies.forEach((frequency, f) =>
    multiplyInPlace(bandOf({ frequencies, data }, f), polar(1, -2 * Math.PI * frequency * more)),
  );
  return { ...measurement, data, prepared: { ...prepared, delay } };
}

/** The data as they would be had they been read in `timeConvention`. */
export function inConvention(measurement: Measurement, timeConvention?: string): Measurement {
  if (timeConvention === undefined) return measurement;
  const { data, incident, prepared: { timeConvention: read, ...prepared } = {} } = measurement;
  if (read === 'settled')
    throw badOption(
      'timeConvention',
      `The format of these data settles their time convention, so leave out ${optionName('timeConvention')}.`,
    );
  const flipped = isConjugated({ timeConvention });
  if (flipped === !!read) return measurement;
  // A delay that was taken out before the data were conjugated has been added.
  const { delay } = prepared;
  const turned = {
    ...measurement,
    data: conjugated(data),
    ...(incident && { incident: conjugated(incident) }),
    prepared: {
      ...prepared,
      ...(delay && { delay: -delay }),
      ...(flipped && { timeConvention: 'exp(+iwt)' as const }),
    },
  };
  return withoutDelay(turned, delay);
}

/** The options that are not to be overruled: those that were given, now or on reading, and those that the rig states. */
export function statementsOf(measurement: Measurement, options: object): string[] {
  const rig = rigOf(measurement);
  const given = Object.entries(options).filter(
    ([name, value]) => value !== undefined && !(name === 'select' && isThinning(value)),
  );
  const { conductivity, attenuation, table } = rig.background ?? {};
  const hasLoss = (conductivity ?? attenuation ?? table?.conductivity) !== undefined;
  const all = [
    ...given.map(([name]) => name),
    ...(given.some(([name]) => name === 'model') ? ['method'] : []),
    ...(measurement.stated ?? []),
    ...(rig.polarization ? ['polarization'] : []),
    ...('axisOffset' in rig.receivers ? ['axisOffset'] : []),
    ...(hasLoss ? [lossOption(rig)] : []),
  ];
  // A domain that is too small is widened, whoever gave it.
  return [...new Set(all)].filter((name) => name !== 'domainSide');
}

/** What each option is about, where its name does not say. */
const TOPICS: Record<string, string> = {
  timeConvention: 'time convention',
  select: 'choice of frequencies',
  calibrate: 'calibration',
  absorbing: 'lack of absorption',
  bathConductivity: 'loss of the bath',
  bathAttenuation: 'loss of the bath',
  axisOffset: 'place of the axis',
  focusDistance: 'focus',
};

/** How to mend a doubt, which names the `refuted` statements. */
export function adviceFor(remedy: Remedy, refuted: string[] = []): string {
  if (refuted.length === 0) return `Give ${optionValues(remedy)}.`;
  const topics = refuted.map((option) => TOPICS[option] ?? option);
  return `That refutes the stated ${listed(topics, Infinity, ' and ')}, which was kept. To change it, give ${optionValues(remedy)}.`;
}
