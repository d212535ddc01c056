import type { RigMeasurement } from '../../core/types.js';
import { hankel } from '../../numerics/bessel.js';
import { findLayout, isMeasured, LIGHT_SPEED, rigOf, type Layout } from './layout.js';
import { checkScatteringPattern, checkStatedPolarization } from './polarization.js';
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

/** One view's scattered field in the units of a line source and in exp(−iωt), [receiver, re/im]. */
function calibrateView(
  layout: Layout,
  rowAt: RowLookup,
  gigahertz: number,
  view: number,
): number[] {
  const { views, receivers, sourceRadius, receiverRadius } = layout;
  const opposite = ((view * receivers) / views + receivers / 2) % receivers;
  const [, , incidentRe, incidentIm] = rowAt(gigahertz, view, opposite).fields;
  const wavenumber = (2e9 * Math.PI * gigahertz) / LIGHT_SPEED;
  const { j, y } = hankel(0, wavenumber * (sourceRadius + receiverRadius));
  // (i/4) H₀ over the conjugate of the measured incident field.
  const scale = 1 / (4 * (incidentRe ** 2 + incidentIm ** 2));
  const factorRe = scale * (-y[0] * incidentRe - j[0] * incidentIm);
  const factorIm = scale * (j[0] * incidentRe - y[0] * incidentIm);
  return Array.from({ length: receivers }, (_, receiver) => {
    if (!isMeasured(layout, view, receiver)) return [0, 0];
    const { fields } = rowAt(gigahertz, view, receiver);
    const [re, im] = [fields[0] - fields[2], fields[3] - fields[1]];
    return [re * factorRe - im * factorIm, re * factorIm + im * factorRe];
  }).flat();
}

/** Reads and calibrates a TM file of the Institut Fresnel's 2001 or 2005 two-dimensional set. */
export function parseFresnel(text: string, { name }: { name?: string } = {}): RigMeasurement {
  const subject = name ?? 'The Fresnel file';
  const table = readRows(text, subject);
  const { header, rows } = table;
  const statedTM = checkStatedPolarization(header, name ?? '', subject);
  const layout = findLayout(rows, subject);
  const rowAt = indexRows(table, subject);
  const { views, receivers } = layout;
  const gigahertz = [...new Set(rows.map((row) => row.gigahertz))].sort((a, b) => a - b);
  const fields = gigahertz.flatMap((frequency) =>
    Array.from({ length: views }, (_, view) => {
      const field = calibrateView(layout, rowAt, frequency, view);
      if (field.every((value) => Number.isFinite(Math.fround(value)))) return field;
      const fault = `view ${view + 1} at ${frequency} GHz cannot be calibrated: the incident field opposite the source is zero, or a value is out of range`;
      throw corrupt(subject, fault);
    }),
  );
  if (!statedTM) checkScatteringPattern(rows, layout, subject);
  return {
    frequencies: gigahertz.map((frequency) => Math.round(frequency * 1e9)),
    rig: rigOf(layout),
    data: Float32Array.from(fields.flat()),
    measured: Uint8Array.from({ length: views * receivers }, (_, pair) =>
      Number(isMeasured(layout, Math.floor(pair / receivers), pair % receivers)),
    ),
  };
}
