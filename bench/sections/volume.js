// A volume from 180 frames of a turning bead: the whole command beside SciPy, and how it grows.
import { readFileSync, writeFileSync } from 'node:fs';
import { unzipSync } from 'fflate';
import { encodeNpy } from '../../src/io/write/npz.js';
import { bead, framesOf, scoreVolume, turningRig } from '../../test/support/volumes.js';
import { withCommand } from '../command.js';
import { runPeer } from '../peer.js';

const [VIEWS, PITCH, REPEATS] = [180, 0.2, 3];
const COMMAND = 'reconstruct frames.npy --rig rig.json --axes angle,slice,pixel --out volume.npz';

/** Larger beads are fainter, so that all delay the wave alike. */
function beadsFor(pixels) {
  const [scale, index] = [pixels / 48, (contrast) => 1.333 + (contrast * 48) / pixels];
  const centre = [-0.6, 0.7, -0.4].map((place) => scale * place);
  return [bead(centre, [1.4 * scale, index(0.055)], [2.7 * scale, index(0.033)])];
}

const fastest = (measure) =>
  Array.from({ length: REPEATS }, measure).reduce((a, b) => (b.seconds < a.seconds ? b : a));

export default () =>
  withCommand(async ({ run, path }) => {
    function prepare(pixels) {
      const rig = turningRig({ pixels, views: VIEWS, pitch: PITCH });
      const frames = framesOf(beadsFor(pixels), rig, { margin: 1.25 });
      writeFileSync(path('frames.npy'), encodeNpy('complex64', [VIEWS, pixels, pixels], frames));
      writeFileSync(path('rig.json'), JSON.stringify(rig));
    }
    function errorOf(size) {
      const bytes = unzipSync(readFileSync(path('volume.npz')))['eta.npy'];
      const eta = new Float32Array(bytes.slice(-4 * size ** 3).buffer);
      const domain = { side: 1e-6 * PITCH * (size - 1) };
      const volume = { size, slices: size, slicePitch: 1e-6 * PITCH, eta, domain };
      return 100 * scoreVolume(volume, beadsFor(size)).error;
    }
    function scipy() {
      const start = performance.now();
      const found = runPeer('volume.py', ['frames.npy', 'rig.json', 'volume.npz'].map(path));
      return { ...found, seconds: (performance.now() - start) / 1000 };
    }

    prepare(96);
    const beside = Object.entries({
      equiscatter: () => run(`${COMMAND} --workers 1`),
      SciPy: scipy,
    }).map(([program, measure]) => {
      const { seconds, coreSeconds } = fastest(measure);
      return { program, seconds, 'processor seconds': coreSeconds, 'error (%)': errorOf(96) };
    });
    const growth = [64, 128, 256].flatMap((pixels) => {
      prepare(pixels);
      return ['1', 'all'].map((workers) => {
        const { seconds, coreSeconds, megabytes } = run(
          workers === 'all' ? COMMAND : `${COMMAND} --workers 1`,
        );
        return {
          ...{ pixels, workers, seconds, 'processor seconds': coreSeconds },
          'ns / n³ log₂ n': (1e9 * seconds) / (pixels ** 3 * Math.log2(pixels)),
          'peak MB': megabytes,
          'error (%)': errorOf(pixels),
        };
      });
    });
    return [
      {
        title: `${VIEWS} frames of 96², on one core`,
        rows: beside.map((row) => ({ ...row, 'times ours': row.seconds / beside[0].seconds })),
      },
      { title: `${VIEWS} frames of n²`, rows: growth },
    ];
  });
