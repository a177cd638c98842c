"""Writes synthetic MATLAB files: dicts are structs, lists are cells, tuples are struct arrays."""

import h5py
import numpy as np
import scipy.io

V73_HEADER = b"MATLAB 7.3 MAT-file, synthetic".ljust(124) + b"\x00\x02IM"


def save_mat(path, variables, version):
    if version == "7.3":
        with h5py.File(path, "w", userblock_size=512) as file:
            for name, value in variables.items():
                _write(file, name, value)
        with path.open("r+b") as file:
            file.write(V73_HEADER)
    else:
        scipy.io.savemat(
            path,
            {name: _for_scipy(value) for name, value in variables.items()},
            appendmat=False,
            format="4" if version == "4" else "5",
            do_compression=version == "7",
            long_field_names=version != "4",
        )
    return path


def signals(channels=3, samples=200):
    """Every value differs, so that a wrong place cannot go unseen."""
    return np.arange(channels * samples, dtype=float).reshape(channels, samples) - 50


def stored_samples(recording):
    """All of them, with gaps left out."""
    indices = range(len(recording.channels))
    return np.hstack([s.samples for s in recording.stretches(indices, 0, recording.duration)])


def labels_of(recording):
    return [channel.label for channel in recording.channels]


def _for_scipy(value):
    if isinstance(value, dict):
        return {name: _for_scipy(item) for name, item in value.items()}
    if isinstance(value, list):
        cell = np.empty((1, len(value)), object)
        for index, item in enumerate(value):
            cell[0, index] = _for_scipy(item)
        return cell
    if isinstance(value, tuple):
        table = np.empty((1, len(value)), [(name, object) for name in value[0]])
        for index, row in enumerate(value):
            table[0, index] = tuple(map(_for_scipy, row.values()))
        return table
    return value


def _write(group, name, value):
    if isinstance(value, dict | tuple):
        item, kind = group.create_group(name), "struct"
        fields = list(value if isinstance(value, dict) else value[0])
        listed = np.empty(len(fields), h5py.vlen_dtype("S1"))
        for index, field in enumerate(fields):
            listed[index] = np.frombuffer(field.encode(), "S1")
            if isinstance(value, dict):
                _write(item, field, value[field])
            else:
                _references(item, field, [row[field] for row in value])
        item.attrs["MATLAB_fields"] = listed
    elif isinstance(value, list):
        item, kind = _references(group, name, value), "cell"
    else:
        if isinstance(value, str):
            array, kind = np.frombuffer(value.encode("utf-16-le"), "<u2"), "char"
        else:
            array = np.asarray(value)
            kind = {"float64": "double", "float32": "single"}.get(
                array.dtype.name, array.dtype.name
            )
        if array.size:
            packing = "gzip" if array.size > 100 else None
            item = group.create_dataset(name, data=np.atleast_2d(array).T, compression=packing)
        else:
            item = group.create_dataset(name, data=np.zeros(2, "u8"))
            item.attrs["MATLAB_empty"] = np.uint8(1)
    item.attrs["MATLAB_class"] = np.bytes_(kind)
    return item


def _references(group, name, values):
    store = group.file.require_group("#refs#")
    references = [[_write(store, str(len(store)), value).ref] for value in values]
    return group.create_dataset(name, data=references, dtype=h5py.ref_dtype)
