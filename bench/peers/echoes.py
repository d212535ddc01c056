"""Delay-and-sum in NumPy: each pair's analytic trace at every node's time of flight. Arguments: traces.npy, JSON settings, the file to write."""
import json
import sys
import time

import numpy as np
from scipy import fft

traces, given = np.load(sys.argv[1]), json.loads(sys.argv[2])
start = time.perf_counter()
count, _, samples = traces.shape
nodes = np.linspace(-0.5, 0.5, given["size"], dtype=np.float32) * given["side"]
x, y = np.meshgrid(nodes, nodes + np.float32(given["depth"]))
# The nearest of four times as many samples is quicker than interpolation, and the two ways between two antennas are summed first.
FINER = 4
legs = [(np.hypot(x - np.float32(at), y) * np.float32(FINER * given["perLength"]) + np.float32(0.25)).ravel() for at in given["positions"]]
ramp = np.arange(samples // 2 + 1, dtype=np.float32)
image = np.zeros(x.size, np.complex64)
for source in range(count):
    both = traces[source, : source + 1] + traces[: source + 1, source]
    both[source] /= 2
    analytic = fft.ifft(fft.rfft(both) * ramp, FINER * samples)
    for receiver, trace in enumerate(analytic):
        image += trace.take((legs[source] + legs[receiver]).astype(np.intp), mode="clip")
echo = np.abs(image)
np.save(sys.argv[3], echo / echo.max())
print(json.dumps({"seconds": time.perf_counter() - start}))
