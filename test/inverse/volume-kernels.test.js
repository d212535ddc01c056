// The volume's kernels against naive sums.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Camera } from '../../src/inverse/volume/camera.js';
import { exposuresOf, toFrames } from '../../src/inverse/volume/frames.js';
import { layoutOf } from '../../src/inverse/volume/layout.js';
import { withEngine } from '../../src/inverse/volume/records.js';
import { Spectrum } from '../../src/inverse/volume/spectrum.js';
import { assertClose } from '../support/numerics.js';
import { rowsOf, scanningRig, turningRig, WATER } from '../support/volumes.js';

const K = (2 * Math.PI * WATER) / 0.55;
const dot = (a, b) => a.reduce((sum, part, i) => sum + part * b[i], 0);
const mode = (index, count) => (2 * index < count ? index : index - count);

const framesFrom = (values, rig) => toFrames(rowsOf(values, rig).map((row) => row.measurement));

/** The camera's columns, rows and axis, and the beam, written out from the manual's words. */
function geometryOf({ sources, receivers }, view) {
  if (sources.tilts) {
    const [x, y] = sources.tilts[view];
    return [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
      [x, y, Math.sqrt(1 - x * x - y * y)],
    ];
  }
  const [angle, lean] = [(2 * view) / sources.count, (receivers.axisTiltDegrees ?? 0) / 180].map(
    (half) => Math.PI * half,
  );
  const beam = [Math.cos(angle) * Math.cos(lean), Math.sin(angle) * Math.cos(lean), Math.sin(lean)];
  const right = [Math.sin(angle), -Math.cos(angle), 0];
  const up = [0, 1, 2].map(
    (i) => right[(i + 1) % 3] * beam[(i + 2) % 3] - right[(i + 2) % 3] * beam[(i + 1) % 3],
  );
  return [right, up, beam, beam];
}

/** The frames of one faint point at `place`, as a sum of the plane waves that they hold. `strength` is η times its volume. */
function framesOfPoint(rig, rows, place, strength) {
  const { count, pitch, distance, axisOffset = 0 } = rig.receivers;
  const views = rig.sources.count ?? rig.sources.tilts.length;
  const frames = new Float32Array(2 * views * rows * count).map((_, i) => 1 - (i % 2));
  for (let view = 0; view < views; view++) {
    const [right, up, axis, beam] = geometryOf(rig, view);
    for (let wave = 0; wave < rows * count; wave++) {
      const u = (2 * Math.PI * mode(wave % count, count)) / (count * pitch);
      const v = (2 * Math.PI * mode(Math.floor(wave / count), rows)) / (rows * pitch);
      const w = Math.sqrt(K ** 2 - (u + K * dot(beam, right)) ** 2 - (v + K * dot(beam, up)) ** 2);
      if (!(w > 0.1 * K)) continue;
      const size = (strength * K ** 2) / (2 * w * rows * count * pitch ** 2);
      for (let pixel = 0; pixel < rows * count; pixel++) {
        const across = pitch * ((pixel % count) - (count - 1) / 2) - axisOffset - dot(place, right);
        const above = pitch * (Math.floor(pixel / count) - (rows - 1) / 2) - dot(place, up);
        const phase =
          u * across + v * above + (w - K * dot(beam, axis)) * (distance - dot(place, axis));
        frames[2 * (view * rows * count + pixel)] -= size * Math.sin(phase);
        frames[2 * (view * rows * count + pixel) + 1] += size * Math.cos(phase);
      }
    }
  }
  return frames;
}

describe("a volume's model", () => {
  const RIGS = {
    'a turning object': [turningRig({ pixels: 16, views: 3, distance: 0.4, axisOffset: 0.13 }), 12],
    'a leaning axis': [turningRig({ pixels: 16, views: 3, axisTiltDegrees: 25 }), 16],
    'a scanned beam': [scanningRig({ pixels: 16, views: 3, distance: -0.3 }), 16],
    'a single row': [turningRig({ pixels: 16, views: 5, distance: 0.4 }), 1],
  };
  for (const [name, [rig, rows]] of Object.entries(RIGS))
    it(`predicts the frames of any node, for ${name}`, async () => {
      const index = (count) => fc.integer({ min: count >> 2, max: (3 * count) >> 2 });
      async function check(x, y, z) {
        const place = [x - 7.5, y - 7.5, z - (rows - 1) / 2].map((steps) => 0.2 * steps);
        const frames = framesFrom(framesOfPoint(rig, rows, place, 0.002 * 0.2 ** 3), rig);
        await withEngine(async (engine) => {
          const spectrum = new Spectrum(new Camera(engine, frames, layoutOf(frames)));
          await spectrum.sample({ centre: [0, 0, 0], width: 0 }, {});
          const volume = engine.arena.zeros(256 * rows);
          engine.arena.f32(volume, 256 * rows)[256 * z + 16 * y + x] = 0.002;
          const { whole, rest } = spectrum.compare(volume);
          assert.ok(Math.sqrt(rest / whole) < 0.015, `${Math.sqrt(rest / whole)}`);
        });
      }
      await fc.assert(fc.asyncProperty(index(16), index(16), index(rows), check), {
        seed: 1,
        numRuns: 3,
      });
    });
});

describe("a frame's phase", () => {
  // Pixels this coarse keep every wave of the frame inside the pupil, so it is unwrapped as it was given.
  const [PIXELS, HEIGHT] = [40, 20];
  const rig = turningRig({ pixels: PIXELS, views: 1, pitch: 1 });

  function shadowOf(fieldAt) {
    const values = Float32Array.from(
      [...Array(PIXELS ** 2).keys()].flatMap((at) => fieldAt(at % PIXELS, Math.floor(at / PIXELS))),
    );
    const frames = framesFrom(values, rig);
    return withEngine(async (engine) => {
      const camera = new Camera(engine, frames, layoutOf(frames));
      const [view] = exposuresOf(frames);
      camera.load([view]);
      camera.aim(0, view, 0);
      engine.threads.run('measureShadow', 1, camera.record, camera.views);
      return camera.findings(0);
    });
  }
  const hill = (x, y) => HEIGHT * Math.exp(-((x - 22) ** 2 + (y - 17) ** 2) / 60);
  const weights = [...Array(PIXELS ** 2).keys()].map((at) => {
    const phase = hill(at % PIXELS, Math.floor(at / PIXELS));
    return [phase, Math.max(phase - 0.15 * HEIGHT, 0)];
  });
  const delay =
    weights.reduce((sum, [a, b]) => sum + a * b, 0) / weights.reduce((sum, [, b]) => sum + b, 0);

  it('is unwrapped over several turns', async () => {
    const found = await shadowOf((x, y) => [Math.cos(hill(x, y)), Math.sin(hill(x, y))]);
    assertClose([found.delay, found.column, found.row], [delay, 22, 17], 1e-4);
    assert.equal(found.jumps, 0);
  });

  it('is unwrapped round a pair of vortices, which would spoil the rest of their rows', async () => {
    const found = await shadowOf((x, y) => {
      const phase = hill(x, y) + Math.atan2(y - 30.5, x - 5.5) - Math.atan2(y - 32.5, x - 5.5);
      return [Math.cos(phase), Math.sin(phase)];
    });
    assertClose([found.column, found.row], [22, 17], 5e-3);
    assert.ok(found.jumps >= 2 && found.jumps <= 4, `${found.jumps}`);
  });
});
