// Step 3: one plane wave, animated as Re(u exp(−iωt)).
import type { Medium } from 'equiscatter';
import { byId, create, messageOf, pointerPosition, shortNumber, slider } from './dom.js';
import { paint, peakOf, showLegend, SIGNED } from './heatmap.js';
import { resample } from './resample.js';
import { SIZE } from './scene.js';
import { latestOnly, lazyThread } from './threads.js';
import { inLabels } from './wording.js';

/** Finer than the object's grid, so that the shortest waves look smooth. */
const FIELD_SIZE = 2 * SIZE - 1;
const PERIOD_MS = 1200;

interface Wave {
  /** [y, x, re/im] */
  total: Float32Array;
  scattered: Float32Array;
  angle: number;
  /** The object, as a shadow to lay over the wave. */
  shadow: HTMLCanvasElement;
}

function shadowOf({ size, eta }: Medium): HTMLCanvasElement {
  const canvas = create('canvas', { width: size, height: size });
  const image = new ImageData(size, size);
  const peak = peakOf(eta) || 1;
  eta.forEach((value, node) => {
    const pixel = (size - 1 - Math.floor(node / size)) * size + (node % size);
    image.data[4 * pixel + 3] = 140 * Math.abs(value / peak);
  });
  canvas.getContext('2d')!.putImageData(image, 0, 0);
  return canvas;
}

/** An arrow on the side that the wave comes from. */
function drawArrow(context: CanvasRenderingContext2D, angle: number): void {
  const half = context.canvas.width / 2;
  const arrow = new Path2D('M-96 -2 h16 v-4.5 l11 6.5 l-11 6.5 v-4.5 h-16 z');
  context.save();
  context.translate(half, half);
  context.rotate(-angle);
  context.scale(half / 100, half / 100);
  Object.assign(context, {
    lineWidth: 2.5,
    lineJoin: 'round',
    strokeStyle: 'white',
    fillStyle: '#18202e',
  });
  context.stroke(arrow);
  context.fill(arrow);
  context.restore();
}

/** Gives the function that sets the object. */
export function startWavePanel(): (medium: Medium | undefined) => void {
  const canvas = byId<HTMLCanvasElement>('wave');
  const context = canvas.getContext('2d')!;
  const frame = create('canvas');
  const direction = slider('direction', (degrees) => `${degrees}°`);
  const frequency = slider('frequency', String);
  const part = byId<HTMLSelectElement>('wave-part');
  const thread = lazyThread();
  let medium: Medium | undefined;
  let wave: Wave | undefined;
  let [phase, peak, animation] = [0, 1, 0];

  const shownField = (): Float32Array | undefined => wave?.[part.value as 'total' | 'scattered'];

  function draw(): void {
    const field = shownField();
    if (!wave || !field) return;
    const [cos, sin] = [Math.cos(phase) / peak, Math.sin(phase) / peak];
    const valueAt = (i: number): number => field[2 * i] * cos + field[2 * i + 1] * sin;
    paint(frame, { width: FIELD_SIZE, height: FIELD_SIZE, palette: SIGNED, valueAt });
    for (const layer of [frame, wave.shadow])
      context.drawImage(layer, 0, 0, canvas.width, canvas.height);
    drawArrow(context, wave.angle);
  }

  function rescale(): void {
    peak = part.value === 'total' ? 2 : peakOf(shownField() ?? new Float32Array()) || 1;
    showLegend(byId('wave-legend'), SIGNED, -1, [`u = ${shortNumber(-peak)}`, shortNumber(peak)]);
    draw();
  }

  function tick(now: number): void {
    phase = (2 * Math.PI * now) / PERIOD_MS;
    draw();
    animation = requestAnimationFrame(tick);
  }

  function setPlaying(playing: boolean): void {
    cancelAnimationFrame(animation);
    animation = playing ? requestAnimationFrame(tick) : 0;
    byId('pause').textContent = playing ? 'Pause' : 'Play';
  }

  const solve = latestOnly(async () => {
    const [object, degrees] = [medium, direction.valueAsNumber];
    const options = {
      frequency: frequency.valueAsNumber,
      angle: (degrees * Math.PI) / 180,
      onWarning() {},
    };
    try {
      if (!object) throw new Error('The object is unknown, and so is its wave.');
      const field = await thread((worker) => worker.waveField(object, options));
      wave = { ...field, angle: options.angle, shadow: shadowOf(object) };
      canvas.ariaLabel = `A wave of frequency ${options.frequency} travelling towards ${degrees}°`;
      byId('wave-note').textContent = '';
      rescale();
    } catch (error) {
      wave = undefined;
      byId('wave-note').textContent = inLabels(messageOf(error));
    }
  });

  function aim(event: PointerEvent | MouseEvent): void {
    const [x, y] = pointerPosition(event, canvas);
    const degrees = (Math.atan2(0.5 - y, 0.5 - x) * 180) / Math.PI;
    direction.valueAsNumber = (5 * Math.round(degrees / 5) + 360) % 360;
    direction.dispatchEvent(new Event('input'));
  }

  canvas.addEventListener('click', aim);
  canvas.addEventListener('pointermove', (event) => {
    if (event.pointerType === 'mouse' && event.buttons === 1) aim(event);
  });
  for (const input of [direction, frequency]) input.addEventListener('input', solve);
  part.addEventListener('change', rescale);
  byId('pause').addEventListener('click', () => setPlaying(animation === 0));
  setPlaying(!matchMedia('(prefers-reduced-motion: reduce)').matches);

  return (next) => {
    medium = next && resample(next, FIELD_SIZE);
    solve();
  };
}
