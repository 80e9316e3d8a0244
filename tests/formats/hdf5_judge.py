"""Has h5py write HDF5 files in random layouts, and say what any file holds.

hdf5_judge.py random SEED COUNT   writes 0.h5, 1.h5... and describes them
hdf5_judge.py describe FILE...    describes files

The last line is JSON: for each file, a line for each group, dataset and attribute, as Hdf5Listing.cs makes them.
"""

import ctypes
import hashlib
import json
import sys

import h5py
import numpy

NUMBERS = ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"]

# For the settings that h5py does not offer.
LIBRARY = ctypes.CDLL(h5py.h5p.__file__)


def summary(identifier, read):
    shape, dtype = identifier.shape, identifier.dtype
    if shape is None:
        return "empty"
    shape, base = shape + dtype.shape, dtype.base
    if base.kind in "iufb" and base.str[1:] in [*NUMBERS, "b1"]:
        kind = base.str[1:].replace("b", "i")
    elif h5py.check_string_dtype(base):
        kind = "text"
    else:
        return "other"
    if 0 in shape:
        return "empty"
    values = numpy.asarray(read())
    if kind == "text":
        texts = [text if isinstance(text, bytes) else text.encode() for text in values.ravel().tolist()]
        content = b"\n".join(text.split(b"\0")[0] for text in texts)
    else:
        content = values.astype("<" + kind).tobytes()
    return f"{kind} {'x'.join(map(str, shape))} {hashlib.sha256(content).hexdigest()[:16]}"


def describe(item, path=""):
    lines = [f"{path} {summary(item.id, lambda: item[()])}" if isinstance(item, h5py.Dataset) else f"{path}/"]
    for name in sorted(item.attrs):
        lines.append(f"{path}@{name} {summary(item.attrs.get_id(name), lambda name=name: item.attrs[name])}")
    for name in sorted(item) if isinstance(item, h5py.Group) else []:
        lines += describe(item[name], f"{path}/{name}")
    return lines


def pick(random, *choices):
    return choices[random.integers(len(choices))]


def numbers(random, shape, dtype):
    # Few different values, so that some chunks compress and others do not.
    top = pick(random, 3, 2**62)
    return (random.integers(-top, top, shape) / 7 if dtype.kind == "f" else random.integers(-top, top, shape)).astype(dtype)


def any_values(random, shape):
    """Values, and the type to store them as."""
    kind = random.integers(12)
    dtype = numpy.dtype(pick(random, "<", ">") + pick(random, *NUMBERS))
    if kind < 2:
        words = [pick(random, "", "wall", "entrée", "x" * 40).encode() for _ in range(int(numpy.prod(shape)))]
        dtype = h5py.string_dtype() if kind == 0 else numpy.dtype("S41")
        return numpy.array(words, dtype).reshape(shape), dtype
    if kind == 2:
        return random.integers(0, 3, shape).astype("i2"), h5py.enum_dtype({"a": 0, "b": 1, "c": 2}, ">i2")
    if kind == 3 and shape:
        return numbers(random, (*shape, 2, 3), dtype), numpy.dtype((dtype, (2, 3)))
    return numbers(random, shape, dtype), dtype


def add_attributes(random, item, modern):
    for index in range(pick(random, 0, 0, 0, 2, 12, 60)):
        values, dtype = any_values(random, pick(random, (), (3,), (2, 2), (0,)))
        item.attrs.create(f"a{index}", values, dtype=dtype)
    if random.integers(8) == 0:
        item.attrs["none"] = h5py.Empty("f4")
        item.attrs["large"] = random.random(9000 if modern else 900)


def chunk_options(random, shape, plist, dtype):
    limits = tuple(pick(random, size, size, size + int(random.integers(1, 30)), None) for size in shape)
    chunks = tuple(pick(random, 1, size, int(random.integers(1, size + 1))) for size in shape)
    if random.integers(8) == 0:
        limits = chunks = shape
    options = {"chunks": chunks, "maxshape": limits}
    if random.integers(3) > 0 and dtype.kind != "O":
        options.update(
            compression=pick(random, None, "gzip", "lzf"),
            shuffle=pick(random, False, True),
            fletcher32=pick(random, False, True),
        )
    elif random.integers(2) == 0:
        plist.set_alloc_time(h5py.h5d.ALLOC_TIME_EARLY)
    return options


def add_dataset(random, group, name):
    shape = pick(random, (), (1,), (700,), (2300,), (50, 3), (70, 33), (3, 200), (5, 7, 6), (3, 2, 4, 5))
    values, dtype = any_values(random, shape)
    plist, options = h5py.h5p.create(h5py.h5p.DATASET_CREATE), {}
    if shape and random.integers(5) > 0:
        options = chunk_options(random, shape, plist, dtype)
    elif values.size < 300 and random.integers(2) == 0:
        plist.set_layout(h5py.h5d.COMPACT)
    if dtype.kind in "iuf" and random.integers(2) == 0:
        options["fillvalue"] = 2
    if random.integers(10) == 0:
        group[name + " type"] = dtype
        dtype = group[name + " type"]
    dataset = group.create_dataset(name, shape, dtype, dcpl=plist, track_order=pick(random, False, True), **options)

    # Some are written in part or not at all, and some shrink afterwards.
    if random.integers(12) > 0:
        part = tuple(slice(pick(random, 0, 0, 0, size // 2), None) for size in shape)
        dataset[part] = values[part]
    if options.get("chunks") and random.integers(6) == 0:
        dataset.resize([int(random.integers(size // 2, size + 1)) for size in shape])
    return dataset


def add_rarities(random, file):
    """Indexes with pages and several levels, a heap of several tables, and chunks at the edge that skip the filters."""
    for name, limits in ("growing", (None, 2)), ("fixed", (200_000, 2)), ("free", (None, None)):
        dataset = file.create_dataset(name, (150_000, 2), "i2", chunks=(1, 1), maxshape=limits, fletcher32=name == "free")
        for start in 0, 70_000, 148_000:
            dataset[start:start + 1000] = random.integers(1, 999, (1000, 2))
    crowd = file.create_group("crowd")
    crowd["first"] = [1]
    for index in range(2500):
        crowd[f"{index:0250}"] = crowd["first"]
    plist = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
    plist.set_chunk((4, 4))
    plist.set_deflate(1)
    LIBRARY.H5Pset_chunk_opts(ctypes.c_int64(plist.id), 2)
    edges = h5py.h5d.create(file.id, b"edges", h5py.h5t.STD_I32LE, h5py.h5s.create_simple((10, 9)), plist)
    h5py.Dataset(edges)[...] = random.integers(0, 99, (10, 9))
    file.create_dataset("long", data=numpy.arange(2_400_000).reshape(-1, 3) % 1000, compression="lzf")
    file["records"] = numpy.zeros(2, "i4,f8")


def create(random, name, version):
    creation, access = h5py.h5p.create(h5py.h5p.FILE_CREATE), h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    creation.set_userblock(pick(random, 0, 0, 512, 2048))

    # The library cannot read its own unlimited sizes back from lengths of four bytes.
    creation.set_sizes(*pick(random, (8, 8), (8, 8), (4, 8), *([(8, 4), (4, 4)] if version == h5py.h5f.LIBVER_EARLIEST else [])))
    if random.integers(4) == 0:
        LIBRARY.H5Pset_istore_k(ctypes.c_int64(creation.id), 3)
    access.set_libver_bounds(version, h5py.h5f.LIBVER_LATEST)
    return h5py.File(h5py.h5f.create(name.encode(), h5py.h5f.ACC_TRUNC, creation, access))


def write(random, index):
    version = (h5py.h5f.LIBVER_LATEST, h5py.h5f.LIBVER_EARLIEST, h5py.h5f.LIBVER_LATEST, h5py.h5f.LIBVER_V18)[index % 4]
    with create(random, f"{index}.h5", version) as file:
        groups = [file]
        for number in range(3):
            groups.append(pick(random, *groups).create_group(f"g{number}", track_order=pick(random, False, True)))
        datasets = [add_dataset(random, pick(random, *groups), f"d{number} é") for number in range(14)]
        for item in groups + datasets[:2]:
            add_attributes(random, item, version != h5py.h5f.LIBVER_EARLIEST)
        for number in range(pick(random, 2, 40, 300)):
            groups[1][f"link{number}"] = pick(random, datasets[0], h5py.SoftLink(datasets[1].name))
        for number in range(0, len(groups[1]) // 2, 3):
            groups[1].pop(f"link{number}", None)
        file["near"] = h5py.SoftLink(datasets[2].name[1:])
        if index > 0:
            file["far"] = h5py.ExternalLink(f"{index - 1}.h5", "/near")
        else:
            add_rarities(random, file)
    return f"{index}.h5"


def main(command, *arguments):
    names = arguments
    if command == "random":
        names = [write(numpy.random.default_rng([int(arguments[0]), index]), index) for index in range(int(arguments[1]))]
    found = {}
    for name in names:
        with h5py.File(name) as file:
            found[name] = describe(file)
    print(json.dumps(found))


if __name__ == "__main__":
    main(*sys.argv[1:])
