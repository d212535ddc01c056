// What a file says that an inversion should know, besides the geometry.
import type { Conditions } from '../../core/types.js';
import { sampleReader } from '../arrays/samples.js';
import { formatVersion } from '../formats/open.js';
import { mediaReader } from './media.js';
import type { Neighbours } from './neighbours.js';
import type { Reading } from './options.js';
import { unclear } from './select.js';
import { checkAllPositive } from './values.js';

export function readConditions(near: Neighbours, { onWarning }: Reading): Conditions {
  const { catalog } = near;
  const tolerance = near.scalar(['misfit_tolerance']);
  if (tolerance !== undefined) checkAllPositive(`${catalog.name}: "misfit_tolerance"`, [tolerance]);
  const calibrate = near.text('unknown_factors')?.trim();
  if (calibrate !== undefined && calibrate !== 'source' && calibrate !== 'antennas')
    throw unclear(
      catalog,
      '"unknown_factors" must be "source" or "antennas"',
      undefined,
      'bad-value',
    );
  const known = near.array(['known_eta']);
  const ours = formatVersion(catalog) !== undefined;
  const phaseless = ours && near.scalar(['phaseless']);
  return {
    ...(phaseless ? { phaseless: true } : {}),
    ...(ours && near.scalar(['from_empty']) ? { prepared: { empty: true } } : {}),
    ...(tolerance && { tolerance }),
    ...(calibrate && { calibrate }),
    ...(calibrate && near.scalar(['from_total']) ? { fromTotal: true } : {}),
    ...(known && {
      known: mediaReader(catalog, known, { onWarning }, { count: 1, reversed: false }).read(0),
    }),
  };
}

/** Gives a sample's incident field, with the drift that it may mark. */
export function incidentReader(
  near: Neighbours,
  count: number,
  { phaseless, calibrate }: Conditions,
): (sample: number) => Conditions {
  const { catalog } = near;
  const array = near.array([phaseless ? 'phaseless_incident' : 'drift_incident']);
  if (!array) return () => ({});
  const axes = ['frequency', 'source', 'receiver', 'part'];
  // Up to format 3, all samples share one real array.
  const reader = sampleReader(catalog, array, array.complex ? ['sample', ...axes] : axes, axes);
  if (array.complex && reader.count !== count)
    throw unclear(catalog, `"${array.name}" must be shaped like the data`, undefined, 'bad-shape');
  return (sample) => ({
    incident: reader.read(array.complex ? sample : 0),
    ...(!phaseless && !calibrate && { calibrate: 'source', fromTotal: true }),
  });
}
