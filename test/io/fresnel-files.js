// Writes synthetic files in the format of the Institut Fresnel's two sets.
import { besselJ, hankel } from '../../src/numerics/bessel.js';

export const LIGHT_SPEED = 299792458;
export const SET_2001 = { views: 36, receivers: 72, sourceRadius: 0.72, receiverRadius: 0.76 };
export const SET_2005 = { views: 8, receivers: 360, sourceRadius: 1.67, receiverRadius: 1.67 };

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const over = (z, [c, d]) => times(z, [c, -d]).map((part) => part / (c * c + d * d));
const wavenumber = (gigahertz) => (2e9 * Math.PI * gigahertz) / LIGHT_SPEED;

export function antennas(count, radius) {
  return Array.from({ length: count }, (_, i) =>
    [Math.cos, Math.sin].map((wave) => radius * wave((2 * Math.PI * i) / count)),
  );
}

/** The series solution for one cylinder lit by a line source: (GHz, view, receiver) → [re, im]. */
export function cylinderField(set, { centre, radius, permittivity }, polarization = 'TM') {
  const orders = 12;
  const index = Math.sqrt(permittivity);
  const jump = polarization === 'TM' ? index : 1 / index;
  const slope = (values, m) => (m ? (values[m - 1] - values[m + 1]) / 2 : -values[1]);
  const sources = antennas(set.views, set.sourceRadius);
  const receivers = antennas(set.receivers, set.receiverRadius);
  return (gigahertz, view, receiver) => {
    const k = wavenumber(gigahertz);
    const inside = besselJ(orders + 1, k * index * radius);
    const rim = hankel(orders + 1, k * radius);
    const [from, to] = [sources[view], receivers[receiver]].map(([x, y]) => ({
      angle: Math.atan2(y - centre[1], x - centre[0]),
      ...hankel(orders, k * Math.hypot(x - centre[0], y - centre[1])),
    }));
    const sum = [0, 0];
    for (let m = 0; m <= orders; m++) {
      const match = (values) => slope(values, m) * inside[m] - jump * slope(inside, m) * values[m];
      const response = over([-match(rim.j), 0], [match(rim.j), match(rim.y)]);
      const term = times(times(response, [from.j[m], from.y[m]]), [to.j[m], to.y[m]]);
      const weight = (m ? 2 : 1) * Math.cos(m * (to.angle - from.angle));
      term.forEach((part, i) => (sum[i] += weight * part));
    }
    return times([0, 0.25], sum);
  };
}

/** Rows of text cells, in exp(+iωt) and with another complex gain for each view and frequency. */
export function fresnelRows(set, frequencies, scattered) {
  const sources = antennas(set.views, set.sourceRadius);
  const receivers = antennas(set.receivers, set.receiverRadius);
  const rows = [];
  for (const [view, source] of sources.entries()) {
    for (let step = set.receivers / 6; step <= (5 * set.receivers) / 6; step++) {
      const receiver = ((view * set.receivers) / set.views + step) % set.receivers;
      const distance = Math.hypot(...source.map((value, i) => value - receivers[receiver][i]));
      for (const gigahertz of frequencies) {
        const { j, y } = hankel(0, wavenumber(gigahertz) * distance);
        const incident = [-y[0] / 4, j[0] / 4];
        const total = scattered(gigahertz, view, receiver).map((part, i) => part + incident[i]);
        const gain = [20 * Math.cos(view + gigahertz), 30 * Math.sin(view + gigahertz)];
        const fields = [total, incident].flatMap((field) => {
          const [re, im] = times(gain, field);
          return [re, -im].map((part) => part.toExponential(6).replace(/e([+-])/, 'E$100'));
        });
        rows.push([`${view + 1}`, `${receiver + 1}`, gigahertz.toFixed(1), ...fields]);
      }
    }
  }
  return rows;
}

export function toText(rows, { header = [], separator = '  ', lineEnd = '\n' } = {}) {
  return [...header, ...rows.map((row) => row.join(separator)), ''].join(lineEnd);
}
