import type { Measurement, Medium } from '../core/types.js';
import { lossQuantity, surroundingsOf, toQuantity, usualQuantity } from '../inverse/quantity.js';
import type { Quantity } from '../inverse/quantity.js';
import { writeFileAtomic } from '../node/files/atomic.js';
import type { PlotPanel } from '../plot/index.js';
import { formatPercent } from './format.js';

export interface Comparison {
  /** Of its sample, if that is not its place in the list. */
  index?: number;
  medium: Medium;
  errorBar?: Float32Array;
  measurement: Measurement;
  truth?: Medium;
  error?: number;
}

const UNITS: Partial<Record<Quantity, string>> = {
  conductivity: ' (S/m)',
  'sound-speed': ' (m/s)',
  attenuation: ' (dB/cm/MHz)',
};

/** Pictures each reconstruction, beside its true medium where that is known, then their losses and densities, and then the error bars of η. */
export async function writePicture(
  path: string,
  comparisons: Comparison[],
  options: { quantity?: Quantity; speed?: number; first?: number } = {},
): Promise<void> {
  const { plotMedia } = await import('../plot/index.js');
  const surroundings = surroundingsOf(comparisons[0].measurement, options.speed);
  const usual = comparisons.map((one) => usualQuantity(one.medium, surroundings));
  const quantity = options.quantity ?? (usual.includes('eta') ? 'eta' : usual[0]);
  const numberOf = (index: number): string =>
    comparisons.length > 1 ? ` ${(options.first ?? 0) + (comparisons[index].index ?? index)}` : '';
  const shown = comparisons.flatMap(({ medium, truth, error }, index) => {
    const number = numberOf(index);
    const score = error === undefined ? '' : `, error ${formatPercent(error)}`;
    const domain = medium.domain ?? truth?.domain;
    const answer = { title: `Reconstruction${number}${score}`, medium: { ...medium, domain } };
    return truth ? [{ title: `Object${number}`, medium: { ...truth, domain } }, answer] : [answer];
  });
  const loss = shown
    .map(({ medium }) => lossQuantity(medium, quantity, surroundings))
    .find(Boolean);
  const panels = [quantity, ...(loss ? [loss] : [])].flatMap((name) =>
    shown.map(({ title, medium }): PlotPanel => {
      const converted = toQuantity(medium, name, surroundings);
      const unit = (surroundings.frequency && UNITS[name]) || '';
      const label = name === 'eta' ? undefined : name.replace('-', ' ') + unit;
      return { title, label, medium: loss ? { ...converted, etaImag: undefined } : converted };
    }),
  );
  const densities = shown.flatMap(({ title, medium: { size, density, domain } }) =>
    density ? { title, label: 'relative density', medium: { size, eta: density, domain } } : [],
  );
  const bars = comparisons.flatMap(({ medium: { size, domain }, truth, errorBar }, index) => {
    const title = `90% error bar${numberOf(index)}`;
    return errorBar
      ? { title, label: '± η', medium: { size, eta: errorBar, domain: domain ?? truth?.domain } }
      : [];
  });
  const lone = comparisons.length === 1 && !loss;
  const columns = comparisons[0].truth
    ? Math.min(shown.length + (lone ? bars.length : 0), 4)
    : undefined;
  await writeFileAtomic(path, plotMedia([...panels, ...densities, ...bars], { columns }));
}
