// Which polarization a file holds. Taken for the other, its data would invert to a plausible but wrong picture.
import { warn } from '../../core/task.js';
import type { TaskOptions } from '../../core/types.js';
import { separation, type Layout } from './layout.js';
import type { Row, Table } from './rows.js';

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

/** What the header or the name says. Else the pattern decides, but it gives away only small dielectrics, so that gets a warning. */
export function polarizationOf(
  { header, rows }: Table,
  layout: Layout,
  subject: string,
  options: { name?: string } & Pick<TaskOptions, 'onWarning'>,
): Polarization {
  const stated = fromHeader(header) ?? fromName(options.name ?? '');
  if (stated) return stated;
  const [assumed, other] = hasDipoleNull(rows, layout)
    ? (['TE', 'TM'] as const)
    : (['TM', 'TE'] as const);
  const evidence = assumed === 'TE' ? ', by the null in its scattering at right angles' : '';
  const message = `${subject} does not state its polarization, so ${assumed} was assumed${evidence}. ${other} data would give a plausible but wrong picture. To confirm ${assumed}, add the header line "Polarization: ${assumed}".`;
  warn(options, { code: 'polarization-assumed', message });
  return assumed;
}
