// Echoes of points, made in time from their travel times alone.
const distance = ([x, y], [u, v]) => Math.hypot(x - u, y - v);

/** [pair, time], for `pairs` of [source, receiver]. A pulse of about two cycles peaks `delay` after the first sample. */
export function pulseEchoes(pairs, points, { speed, sampleRate, samples, centre, delay = 0 }) {
  const traces = new Float32Array(pairs.length * samples);
  pairs.forEach(([source, receiver], pair) => {
    for (const point of points) {
      const arrival = delay + (distance(source, point) + distance(receiver, point)) / speed;
      for (let t = 0; t < samples; t++) {
        const cycles = centre * (t / sampleRate - arrival);
        if (Math.abs(cycles) < 4)
          traces[pair * samples + t] +=
            Math.exp(-((cycles / 0.9) ** 2)) * Math.cos(2 * Math.PI * cycles);
      }
    }
  });
  return traces;
}

/** For each point, the distance to the highest node within `reach` of it, and the highest level beyond all reaches, in dB. */
export function peaksAndClutter(echo, { x, y }, points, reach) {
  const nodes = Array.from(echo, (level, node) => ({
    level,
    at: [x[node % x.length], y[Math.floor(node / x.length)]],
  }));
  const highest = (some) => some.reduce((a, b) => (b.level > a.level ? b : a));
  const isNear =
    (point) =>
    ({ at }) =>
      distance(at, point) <= reach;
  const far = nodes.filter((node) => !points.some((point) => isNear(point)(node)));
  return {
    offsets: points.map((point) => distance(highest(nodes.filter(isNear(point))).at, point)),
    clutter: 20 * Math.log10(highest(far).level),
  };
}
