import type { RigMeasurement, TaskOptions } from '../../core/types.js';
import { calibrateByEmpty } from '../../measurement/empty.js';
import { findLayout, isMeasured, type Layout, fresnelRig } from './layout.js';
import { polarizationOf } from './polarization.js';
import { corrupt, readRows, type Row, type Table } from './rows.js';

type RowLookup = (gigahertz: number, view: number, receiver: number) => Row;

/** Looks rows up by antennas counted from 0, and refuses repeated and missing ones. */
function indexRows({ rows, doubt }: Table, subject: string): RowLookup {
  const label = (gigahertz: number, view: number, receiver: number): string =>
    `view ${view}, receiver ${receiver} at ${gigahertz} GHz`;
  const byLabel = new Map<string, Row>();
  for (const row of rows) {
    const key = label(row.gigahertz, row.view, row.receiver);
    const earlier = byLabel.get(key);
    if (earlier)
      throw corrupt(subject, `lines ${earlier.line} and ${row.line} both give ${key}`, row.line);
    byLabel.set(key, row);
  }
  return (gigahertz, view, receiver) => {
    const key = label(gigahertz, view + 1, receiver + 1);
    const row = byLabel.get(key);
    if (row) return row;
    const cause = doubt ? `, and ${doubt}` : '. The file is truncated or damaged';
    throw corrupt(subject, `no valid row gives ${key}${cause}`);
  };
}

/** Its horns light the target like line sources only roughly, so good answers leave up to this misfit. */
const TOLERANCE = 0.3;

/** One frequency's total and incident fields in exp(−iωt), each [view, receiver, re/im]. */
function fieldsAt(layout: Layout, rowAt: RowLookup, gigahertz: number): Float64Array[] {
  const { views, receivers } = layout;
  const [total, incident] = [0, 1].map(() => new Float64Array(2 * views * receivers));
  for (let pair = 0; pair < views * receivers; pair++) {
    const [view, receiver] = [Math.floor(pair / receivers), pair % receivers];
    if (!isMeasured(layout, view, receiver)) continue;
    const { fields } = rowAt(gigahertz, view, receiver);
    total.set([fields[0], -fields[1]], 2 * pair);
    incident.set([fields[2], -fields[3]], 2 * pair);
  }
  return [total, incident];
}

/** Reads and calibrates a file of the Institut Fresnel's 2001 or 2005 two-dimensional set. */
export function parseFresnel(
  text: string,
  options: { name?: string } & Pick<TaskOptions, 'onWarning'> = {},
): RigMeasurement {
  const { name } = options;
  const subject = name ?? 'The Fresnel file';
  const table = readRows(text, subject);
  const { rows } = table;
  const layout = findLayout(rows, subject);
  const rowAt = indexRows(table, subject);
  const { views, receivers } = layout;
  const gigahertz = [...new Set(rows.map((row) => row.gigahertz))].sort((a, b) => a - b);
  const byPair = (test: (view: number, receiver: number) => boolean): Uint8Array =>
    new Uint8Array(views * receivers).map((_, pair) =>
      Number(test(Math.floor(pair / receivers), pair % receivers)),
    );
  const rig = fresnelRig(layout);
  const frequencies = gigahertz.map((frequency) => Math.round(frequency * 1e9));
  const measured = byPair((view, receiver) => isMeasured(layout, view, receiver));
  const [total, empty] = [0, 1].map(() => new Float32Array(2 * gigahertz.length * measured.length));
  gigahertz.forEach((frequency, f) =>
    fieldsAt(layout, rowAt, frequency).forEach((field, i) =>
      [total, empty][i].set(field, f * field.length),
    ),
  );
  const { scattered, incident } = calibrateByEmpty(
    { frequencies, rig, measured, data: empty },
    { antennas: 'moved' },
  );
  const data = scattered(total);
  const bad = data.findIndex((value) => !Number.isFinite(value)) >> 1;
  if (bad >= 0) {
    const where = `view ${(Math.floor(bad / receivers) % views) + 1} at ${gigahertz[Math.floor(bad / measured.length)]} GHz`;
    throw corrupt(
      subject,
      `${where} cannot be calibrated: the incident field opposite the source is zero, or a value is out of range`,
    );
  }
  if (polarizationOf(table, layout, subject, options) === 'TE') rig.polarization = 'TE';
  const prepared = { empty: true, timeConvention: 'settled' } as const;
  return { frequencies, rig, data, incident, measured, tolerance: TOLERANCE, prepared };
}
