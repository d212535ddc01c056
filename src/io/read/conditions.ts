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
  const incident = near.array([phaseless ? 'phaseless_incident' : 'drift_incident']);
  const axes = ['frequency', 'source', 'receiver', 'part'];
  return {
    ...(phaseless ? { phaseless: true } : {}),
    ...(incident ? { incident: sampleReader(catalog, incident, axes, axes).read(0) } : {}),
    ...(ours && near.scalar(['from_empty']) ? { prepared: { empty: true } } : {}),
    ...(tolerance && { tolerance }),
    ...(calibrate && { calibrate }),
    ...(calibrate && near.scalar(['from_total']) ? { fromTotal: true } : {}),
    ...(known && {
      known: mediaReader(catalog, known, { onWarning }, { count: 1, reversed: false }).read(0),
    }),
  };
}
