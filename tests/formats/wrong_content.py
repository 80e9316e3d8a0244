"""Damages what HDF5 files hold. Changing bytes mostly breaks a checksum, and so never reaches the reader of the mesh."""
import os
import random
import shutil

import h5py
import numpy as np

VALUES = [-2**31, -7, -1, 0, 1, 2, 3, 4, 5, 9, 20, 22, 23, 40000000, 2**31 - 1]


def damage(file, rng):
    paths = []
    file.visit(paths.append)
    arrays = [path for path in paths if isinstance(file[path], h5py.Dataset) and file[path].dtype.kind in "if"]
    numbers = [(path, key) for path in paths for key, value in file[path].attrs.items() if isinstance(value, np.integer)]
    way = rng.randrange(8)
    if way == 0:
        del file[rng.choice(paths)]
    elif way < 3 and numbers:
        path, key = rng.choice(numbers)
        file[path].attrs[key] = rng.choice(VALUES)
    else:
        path = rng.choice(arrays)
        values = file[path][()].ravel()
        if way == 3:
            values = np.resize(values, rng.choice([0, 1, len(values) - 1, len(values) + 1]))
        else:
            values[rng.randrange(len(values))] = np.array(rng.choice(VALUES)).astype(values.dtype)
            values = values.reshape(file[path].shape)
        attributes = dict(file[path].attrs)
        del file[path]
        file.create_dataset(path, data=values).attrs.update(attributes)


def write_variants(*names):
    rng = random.Random(1)
    for name in names:
        for i in range(15 * int(os.environ.get("MESHHUB_TEST_SCALE", 1))):
            with h5py.File(shutil.copy(name, f"wrong-{i}-{name}"), "r+") as file:
                damage(file, rng)
