// TE data (magnetic field along the cylinders) obey another equation, and would invert to a
// plausible but wrong picture.
import { InputError } from '../../core/errors.js';
import { warn } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';
import { separation, type Layout } from './layout.js';
import type { Row } from './rows.js';

type Polarization = 'TE' | 'TM';

/** Above this the targets are large enough to have nulls of their own. */
const DIPOLE_GIGAHERTZ = 2;
/** Series solutions for the sets' dielectric targets give about 0.1 in TE and 0.7 or more in TM. */
const DIPOLE_NULL = 0.25;

function statedIn(text: string, te: RegExp, tm: RegExp): Polarization | undefined {
  const [saysTE, saysTM] = [te.test(text), tm.test(text)];
  if (saysTE === saysTM) return undefined;
  return saysTE ? 'TE' : 'TM';
}

function fromHeader(header: string[]): Polarization | undefined {
  const line = header.find((text) => /polari[sz]/i.test(text));
  const labelled = line && statedIn(line, /\bTE\b|\bH ?\/\//i, /\bTM\b|\bE ?\/\//i);
  return labelled || statedIn(header.join('\n'), /(?<![A-Z])TE\b/, /(?<![A-Z])TM\b/);
}

function fromName(name: string): Polarization | undefined {
  const base = name.split(/[\\/]/).at(-1) ?? '';
  return (
    statedIn(base, /(?<![A-Z])TE(?![A-Za-z])/, /(?<![A-Z])TM(?![A-Za-z])/) ??
    statedIn(base, /(ext|int|diel|rect)te(?![a-z])/i, /(ext|int|diel|rect)tm(?![a-z])/i)
  );
}

/** A small dielectric lit in TE radiates as a dipole: hardly at all at right angles to the beam. */
function hasDipoleNull(rows: Row[], layout: Layout): boolean {
  const lowest = rows.reduce((least, row) => Math.min(least, row.gigahertz), Infinity);
  if (lowest > DIPOLE_GIGAHERTZ) return false;
  // The median over the views, so that one bad row does not decide.
  const power = (deflection: number): number => {
    const powers = rows
      .filter(({ view, receiver, gigahertz }) => {
        const turned = Math.abs(separation(layout, view - 1, receiver - 1) - 180);
        return gigahertz === lowest && turned === deflection;
      })
      .map(({ fields }) => (fields[0] - fields[2]) ** 2 + (fields[1] - fields[3]) ** 2);
    return powers.sort((a, b) => a - b)[powers.length >> 1];
  };
  return power(95) < DIPOLE_NULL * Math.sqrt(power(60) * power(120));
}

function refusal(subject: string, evidence: string, advice = ''): InputError {
  return new InputError(
    'unsupported',
    `${subject} holds TE data, by ${evidence}. Only TM data (electric field along the cylinders) follow the equation solved here: use the target's TM file.${advice}`,
  );
}

/** Throws if the header or the name says TE, and returns whether either says TM. */
export function checkStatedPolarization(header: string[], name: string, subject: string): boolean {
  const [inHeader, inName] = [fromHeader(header), fromName(name)];
  if (inHeader === 'TE') throw refusal(subject, 'its header');
  if (inName === 'TE') throw refusal(subject, 'its name');
  return inHeader === 'TM' || inName === 'TM';
}

/** For a file that does not say. The pattern gives away only small dielectrics, so any other gets a warning. */
export function assumeTM(
  rows: Row[],
  layout: Layout,
  subject: string,
  options: Pick<TaskOptions, 'onWarning'>,
): void {
  const advice = 'add the header line "Polarization: TM"';
  if (hasDipoleNull(rows, layout))
    throw refusal(
      subject,
      'the null in its scattering at right angles',
      ` If it is TM after all, ${advice}.`,
    );
  const message = `${subject} does not state its polarization, so TM was assumed. TE data would give a plausible but wrong picture. To confirm TM, ${advice}.`;
  warn(options, { code: 'polarization-assumed', message });
}
