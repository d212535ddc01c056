// Step 2: the antennas, which the user can thin out or open up.
import type { Measurement, Point } from 'equiscatter';
import { placesOf, explicitRig, type Selection } from './antennas.js';
import { byId, shortNumber, slider } from './dom.js';

const COLOURS = { source: '#d55e00', receiver: '#0072b2', domain: '#d3dae6' };
const MARGIN = 1.12;

export const selectionControls = [
  slider('every', (step) => (step === 1 ? 'all' : `1 in ${step}`)),
  slider('opening', (degrees) => `${degrees}°`),
];

export function chosenSelection(): Selection {
  const [every, opening] = selectionControls.map((input) => input.valueAsNumber);
  return { every, opening };
}

export function clearRig(): void {
  const canvas = byId<HTMLCanvasElement>('rig');
  canvas.getContext('2d')!.clearRect(0, 0, canvas.width, canvas.height);
  canvas.ariaLabel = 'No rig';
  byId('rig-summary').textContent = '';
}

function widthOf(metres: number): string {
  const [scale, unit] = metres < 1e-3 ? [1e6, 'µm'] : metres < 1 ? [1e3, 'mm'] : [1, 'm'];
  return `${shortNumber(scale * metres, 3)} ${unit} wide`;
}

export function drawRig(measurement: Measurement): void {
  const rig = explicitRig(measurement);
  const [sources, receivers] = [rig.sources, rig.receivers].map((set) => placesOf(set, rig));
  const canvas = byId<HTMLCanvasElement>('rig');
  const context = canvas.getContext('2d')!;
  const half = canvas.width / 2;
  const scale = half / (MARGIN * Math.max(0.5, ...[...sources, ...receivers].flat().map(Math.abs)));
  clearRig();
  context.fillStyle = COLOURS.domain;
  context.fillRect(half - scale / 2, half - scale / 2, scale, scale);

  function trace([x, y]: Point, radius: number): void {
    context.beginPath();
    context.arc(half + scale * x, half - scale * y, radius, 0, 2 * Math.PI);
  }
  Object.assign(context, {
    fillStyle: COLOURS.receiver,
    strokeStyle: COLOURS.source,
    lineWidth: 3,
  });
  for (const place of receivers) {
    trace(place, 4.5);
    context.fill();
  }
  for (const place of sources) {
    trace(place, 8.5);
    context.stroke();
  }
  canvas.ariaLabel = `${sources.length} sources and ${receivers.length} receivers round the domain`;
  if (rig.domain?.unit) byId('rig-summary').textContent = widthOf(rig.domain.side);
}
