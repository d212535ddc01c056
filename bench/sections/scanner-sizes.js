// The cost of a simulation and of a gradient for ultrasound scanners of several sizes.
import { withCommand } from '../command.js';
import { gradientProblem } from '../scanner.js';

export default () =>
  withCommand(async ({ path }) => {
    const rows = [];
    for (const [size, antennas] of [
      [320, 128],
      [512, 256],
      [1024, 512],
    ]) {
      const { simulation, time } = await gradientProblem(path('problem'), {
        size,
        antennas,
        iterations: size > 512 ? 2 : 3,
      });
      const { seconds, megabytes } = time({ workers: 2 });
      rows.push({
        size,
        antennas,
        'simulation, one core (s)': simulation,
        'gradient, two workers (s)': seconds,
        'peak memory (MB)': megabytes,
      });
    }
    return [{ title: 'Ultrasound scanners, at 6.8 nodes a wavelength', rows }];
  });
