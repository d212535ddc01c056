// The rows of a text table as parts of a measurement.
import type { Table } from '../formats/table.js';
import type { Parts } from './assemble.js';
import { axesOf, type Labels } from './pattern.js';

/** `labels` are those of the file, and `unit` is that of the frequency among them. A row's own come first. */
export function tableParts(
  { rows, complex }: Table,
  file: string,
  labels: Labels,
  unit?: number,
): Parts {
  const ofRows = axesOf(rows[0].labels).includes('frequency');
  const given = { ...labels, ...(unit && { frequency: unit * labels.frequency! }) };
  const prefix = axesOf(labels).length > 0 ? `${file}, ` : '';
  const pieces = rows.map(({ line, labels: own, value }) => ({
    name: `${prefix}line ${line}`,
    labels: { ...given, ...own },
    read: value && (() => value),
  }));
  return { pieces, axes: [], shape: [], complex, inHertz: ofRows || !!unit };
}
