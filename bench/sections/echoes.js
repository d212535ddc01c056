// Delay-and-sum of 64 × 64 traces on 512² nodes, beside NumPy. Both start from the traces in memory, on one core.
import { readFileSync, writeFileSync } from 'node:fs';
import { relativeDistance } from '../../src/core/metrics.js';
import { readDataset, reconstruct } from '../../src/index.js';
import { encodeNpy } from '../../src/io/write/npz.js';
import { median } from '../../src/numerics/vectors.js';
import { pulseEchoes } from '../../test/support/echoes.js';
import { withCommand } from '../command.js';
import { runPeer } from '../peer.js';

const [COUNT, SAMPLES, SIZE, ROUNDS] = [64, 1024, 512, 3];
const SHOT = { speed: 5900, sampleRate: 40e6, centre: 5e6, samples: SAMPLES };
const [SIDE, DEPTH] = [0.04, -0.025];
const AGREEMENT = 0.15;

export default () =>
  withCommand(async ({ path }) => {
    const positions = Array.from({ length: COUNT }, (_, i) => [0.0006 * (i - (COUNT - 1) / 2), 0]);
    const pairs = positions.flatMap((source) => positions.map((receiver) => [source, receiver]));
    const points = [
      [-0.01, -0.015],
      [0.002, -0.026],
      [0.012, -0.035],
    ];
    const file = encodeNpy('float32', [COUNT, COUNT, SAMPLES], pulseEchoes(pairs, points, SHOT));
    writeFileSync(path('traces.npy'), file);
    const rig = {
      sources: { kind: 'line', positions },
      receivers: 'sources',
      speed: SHOT.speed,
      domain: { side: SIDE, centre: [0, DEPTH], unit: 'm' },
    };
    const reading = { rig, axes: 'source,receiver,time', sampleRate: SHOT.sampleRate, delay: 0 };
    const settings = {
      size: SIZE,
      side: SIDE,
      depth: DEPTH,
      perLength: SHOT.sampleRate / SHOT.speed,
      positions: positions.map(([x]) => x),
    };
    const [ours, theirs] = [[], []];
    while (ours.length < ROUNDS) {
      const start = performance.now();
      const { measurement } = (await readDataset(file, reading)).read(0);
      const { echo } = await reconstruct(measurement, { size: SIZE });
      ours.push((performance.now() - start) / 1000);
      theirs.push(
        runPeer('echoes.py', [path('traces.npy'), JSON.stringify(settings), path('echo.npy')])
          .seconds,
      );
      const peer = new Float32Array(
        Uint8Array.from(readFileSync(path('echo.npy')).subarray(-4 * SIZE ** 2)).buffer,
      );
      const distance = relativeDistance(echo, peer);
      if (!(distance < AGREEMENT)) throw new Error(`NumPy's picture is ${distance} off.`);
    }
    const row = {
      'ours (s)': median(ours),
      'NumPy (s)': median(theirs),
      ratio: median(theirs) / median(ours),
    };
    return [
      {
        title: `Delay-and-sum: ${COUNT} × ${COUNT} traces of ${SAMPLES} samples, ${SIZE}² nodes`,
        rows: [row],
      },
    ];
  });
