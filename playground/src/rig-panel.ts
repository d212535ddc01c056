// Step 2: the antennas, which the user can thin out or open up.
import type { Measurement, Point, Rig } from 'equiscatter';
import { placesOf, explicitRig, type Selection } from './antennas.js';
import { byId, slider } from './dom.js';
import { lengthIn } from './units.js';

const COLOURS = { source: '#d55e00', receiver: '#0072b2', domain: '#d3dae6', wall: '#566175' };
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
  byId('rig-tank').hidden = true;
}

/** The tank's centre and its inner and outer radius, in the measure of `placesOf`. */
function tankOf(rig: Rig): { centre: Point; inner: number; outer: number } | undefined {
  const { wall, domain: { side = 1 } = {} } = rig;
  if (!wall) return undefined;
  const [centre] = placesOf({ kind: 'point', positions: [[0, 0]] }, rig);
  const outer = (wall.layers ?? []).reduce((sum, { thickness }) => sum + thickness, wall.radius);
  return { centre, inner: wall.radius / side, outer: outer / side };
}

/** One that moves is drawn at each of its places. */
function receiversOf({ sources, receivers, receiverMoves }: Rig): Rig['receivers'] {
  if (!receiverMoves || !('positions' in sources && 'positions' in receivers)) return receivers;
  const [[dx, dy]] = receivers.positions;
  return { ...receivers, positions: sources.positions.map(([x, y]) => [x + dx, y + dy]) };
}

export function drawRig(measurement: Measurement): void {
  const rig = explicitRig(measurement);
  const [sources, receivers] = [rig.sources, receiversOf(rig)].map((set) => placesOf(set, rig));
  const [tank, { domain }] = [tankOf(rig), rig];
  const canvas = byId<HTMLCanvasElement>('rig');
  const context = canvas.getContext('2d')!;
  const half = canvas.width / 2;
  const rim = tank ? tank.centre.map((offset) => Math.abs(offset) + tank.outer) : [];
  const reach = Math.max(0.5, ...rim, ...[...sources, ...receivers].flat().map(Math.abs));
  const scale = half / (MARGIN * reach);

  function trace([x, y]: Point, radius: number): void {
    context.beginPath();
    context.arc(half + scale * x, half - scale * y, radius, 0, 2 * Math.PI);
  }
  clearRig();
  context.fillStyle = COLOURS.domain;
  if (domain?.radius) {
    trace([0, 0], (scale * domain.radius) / domain.side);
    context.fill();
  } else context.fillRect(half - scale / 2, half - scale / 2, scale, scale);
  if (tank) {
    const { centre, inner, outer } = tank;
    const lineWidth = Math.max(4, scale * (outer - inner));
    trace(centre, scale * inner + lineWidth / 2);
    Object.assign(context, { strokeStyle: COLOURS.wall, lineWidth }).stroke();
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
  canvas.ariaLabel = `${sources.length} sources and ${receivers.length} receivers${tank ? ' in a tank' : ''}`;
  byId('rig-tank').hidden = !tank;
  if (domain?.unit) byId('rig-summary').textContent = `${lengthIn(domain)} wide`;
}
