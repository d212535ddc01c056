"""The uncompressed network in PyTorch, on one core.

Usage: networks.py FILE. FILE is a safetensors file with a model's weights, a batch (`data`,
`target`) and the resampling matrix (`rows`, `columns`, `values`). Prints times per sample in
milliseconds, and the first sample's output.
"""

import json
import math
import sys
import time
import warnings

import numpy as np
import torch
import torch.nn.functional as F

warnings.filterwarnings("ignore", "Sparse CSR")
torch.set_num_threads(1)
torch.set_flush_denormal(True)


def read_tensors(path):
    with open(path, "rb") as file:
        header = json.loads(file.read(int.from_bytes(file.read(8), "little")))
        body = np.frombuffer(file.read(), np.float32)
    metadata = header.pop("__metadata__")
    tensors = {}
    for name, entry in header.items():
        start, end = (offset // 4 for offset in entry["data_offsets"])
        tensors[name] = torch.tensor(body[start:end]).reshape(entry["shape"])
    return metadata, tensors


metadata, tensors = read_tensors(sys.argv[1])
config, plan = json.loads(metadata["config"]), json.loads(metadata["plan"])
n, size = config["angles"], config["size"]
data, target = tensors.pop("data"), tensors.pop("target")
positions = torch.stack([tensors.pop("rows"), tensors.pop("columns")]).long()
resampling = torch.sparse_coo_tensor(
    positions, tensors.pop("values"), (size * size, int(metadata["nodes"])), check_invariants=True
).coalesce()
by_pixel, by_node = resampling.to_sparse_csr(), resampling.t().coalesce().to_sparse_csr()
weights = {
    name: (w.permute(3, 2, 0, 1) if w.dim() == 4 and "filter" in name else w).contiguous().requires_grad_()
    for name, w in tensors.items()
}
angle = torch.arange(n)


def literal_projection(batch, f):
    """The four-term layer on all n shifts of the data: O(n⁴)."""
    names = "C S O1 O2 O3 O4 P1 P2 P3 P4".split()
    c, s, o1, o2, o3, o4, p1, p2, p3, p4 = (weights[f"projection/{f}/{name}"] for name in names)
    weight = config["settings"]["gain"] * (0.05 + torch.sin(math.pi * (angle - angle[:, None]) / n).abs())
    re, im = (
        (weight * batch[:, 2 * f + part]).repeat(1, 2, 2).as_strided((len(batch), n, n, n), (4 * n * n, 2 * n + 1, 2 * n, 1)).contiguous()
        for part in (0, 1)
    )
    terms = (o1 * c) * (re @ (p1 * c)) + (o2 * s) * (re @ (p2 * s))
    terms = terms + (o3 * c) * (im @ (p3 * s)) + (o4 * s) * (im @ (p4 * c))
    return [terms.sum(2)]


def modal_projection(batch, f):
    """The default layer: O(n³), as one complex product batched over the sum of two modes."""
    a, b = (weights[f"projection/{f}/{side}"][0] for side in ("source", "receiver"))
    a, b = torch.complex(a[:, 0], a[:, 1]), torch.complex(b[:, 0], b[:, 1])
    modes, polar_angles = len(a), config["settings"]["projection"]["grid"]["angles"]
    jacobian = torch.sin(2 * math.pi * (angle - angle[:, None]) / n).abs() + math.pi / (3 * n)
    spectrum = torch.fft.fft2(torch.complex(batch[:, 2 * f], batch[:, 2 * f + 1]) * jacobian, norm="forward")
    p, k = torch.arange(modes), torch.arange(2 * modes - 1)
    q = k[:, None] - p
    exists, q = (q >= 0) & (q < modes), q.clamp(0, modes - 1)
    skewed = spectrum[:, (p - modes // 2) % n, (q - modes // 2) % n] * exists
    sums = skewed.transpose(0, 1) @ (a * b[q])
    placed = sums.new_zeros(polar_angles, *sums.shape[1:]).index_add(0, (k - 2 * (modes // 2)) % polar_angles, sums)
    alpha = torch.fft.ifft(placed, dim=0, norm="forward").transpose(0, 1)
    return [alpha.real, alpha.imag]


class Resample(torch.autograd.Function):
    @staticmethod
    def forward(_, polar):
        return by_pixel @ polar

    @staticmethod
    def backward(_, gradient):
        return by_node @ gradient.contiguous()


def run_filter(image, layout):
    images = {0: image}
    for index, step in enumerate(plan["steps"]):
        x, kernel = images[step["from"]], weights.get(f"filter/{index}/kernel")
        appends = step["from"] == step["to"]
        if step["kind"] == "convolve":
            x = x.relu() if step["rectifyFrom"] == 0 else x
            y = F.conv2d(x.contiguous(memory_format=layout), kernel, weights[f"filter/{index}/bias"], padding=1)
        elif step["kind"] == "mix":
            y = F.conv2d(x, kernel.t()[:, :, None, None])
        elif step["kind"] == "fold":
            y = torch.cat([x[:, :, dy::2, dx::2] for dy in (0, 1) for dx in (0, 1)], 1)
        else:
            y = F.pixel_shuffle(x.unflatten(1, (4, -1)).transpose(1, 2).flatten(1, 2), 2)
        if "plus" in step:
            y = y + images[step["plus"]]
        images[step["to"]] = torch.cat([x, y.relu()], 1) if appends else y
    return y


def network(batch, layout):
    project = literal_projection if config.get("preset") else modal_projection
    polar = torch.stack([part for f in range(len(config["frequencies"])) for part in project(batch, f)], 1)
    image = Resample.apply(polar.flatten(0, 1).flatten(1).t().contiguous())
    return run_filter(image.t().reshape(len(batch), -1, size, size), layout).flatten(1)


def infer(chunk, layout):
    with torch.no_grad():
        for batch in data.split(chunk):
            network(batch, layout)


def train_step(chunk, layout):
    optimizer.zero_grad()
    for batch, truth in zip(data.split(chunk), target.split(chunk)):
        F.mse_loss(network(batch, layout), truth).backward()
    optimizer.step()


def best_milliseconds(work):
    """Tries each memory layout and splits of the batch, then repeats the best."""

    def timed(setting):
        start = time.process_time()
        work(*setting)
        return 1000 * (time.process_time() - start) / len(data)

    layouts = (torch.contiguous_format, torch.channels_last)
    times = {(chunk, layout): 0 for chunk in (1, 4, len(data)) for layout in layouts}
    times = {setting: timed(setting) for setting in times}
    best = min(times, key=times.get)
    return min(times[best], timed(best), timed(best))


with torch.no_grad():
    output = network(data[:1], torch.contiguous_format)[0].tolist()
optimizer = torch.optim.Adam(weights.values(), 3e-4)
result = {"inference": best_milliseconds(infer), "training": best_milliseconds(train_step)}
print(json.dumps({**result, "output": output, "version": torch.__version__}))
