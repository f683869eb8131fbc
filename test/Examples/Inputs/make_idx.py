"""Writes small data sets under a folder: one good, the others faulty."""

import gzip
import struct
import sys
from pathlib import Path


def idx(shape, data):
    return struct.pack(f">{len(shape) + 1}I", 0x800 + len(shape),
                       *shape) + bytes(data)


IMAGES = idx([2, 28, 28], [i * i % 251 for i in range(2 * 28 * 28)])
LABELS = idx([2], [3, 7])
GOOD = {"train-images-idx3-ubyte": IMAGES,
        "train-labels-idx1-ubyte": LABELS,
        "t10k-images-idx3-ubyte.gz": gzip.compress(IMAGES),
        "t10k-labels-idx1-ubyte.gz": gzip.compress(LABELS)}
ZIPPED = GOOD["t10k-images-idx3-ubyte.gz"]
CHANGES = {
    "good": {},
    "missing": {"t10k-labels-idx1-ubyte.gz": None},
    "short": {"train-images-idx3-ubyte": IMAGES[:-1]},
    "long": {"train-labels-idx1-ubyte": LABELS + b"\0"},
    "headless": {"train-images-idx3-ubyte": IMAGES[:6]},
    "cut": {"t10k-images-idx3-ubyte.gz": ZIPPED[:-4]},
    "corrupt": {"t10k-images-idx3-ubyte.gz": ZIPPED[:-8] + bytes(8)},
    "boastful": {"train-images-idx3-ubyte": idx([2**32 - 1, 28, 28], [])},
    "swapped": {"train-images-idx3-ubyte": LABELS},
    "small": {"train-images-idx3-ubyte": idx([2, 28, 1], bytes(56))},
    "empty": {"train-images-idx3-ubyte": idx([0, 28, 28], [])},
    "unequal": {"train-labels-idx1-ubyte": idx([1], [3])},
    "eleventh": {"train-labels-idx1-ubyte": idx([2], [3, 10])},
}

for case, changes in CHANGES.items():
    folder = Path(sys.argv[1], case)
    folder.mkdir(parents=True, exist_ok=True)
    for name, contents in {**GOOD, **changes}.items():
        if contents is not None:
            (folder / name).write_bytes(contents)
