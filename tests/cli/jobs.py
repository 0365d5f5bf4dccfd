"""Starting studies on several ranks, stopping them, and comparing what they leave."""

import contextlib
import json
import os
import struct
import subprocess
import time
import zlib

import h5py

# Ranks talk through shared memory, and their launcher over loopback.
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
MPIRUN += ["--mca", "oob_tcp_if_include", "lo", "--mca", "odls_base_sigkill_timeout", "0"]

# For the demo's two maps. The first of the tiled ones has four tiles.
SMALL_MAPS = ["--set", "map.0.cell_arcsec=60", "--set", "map.1.cell_arcsec=240"]
TILED_MAPS = ["--set", "map.0.radius_km=10", "--set", "map.0.cell_arcsec=2.4", "--set", "map.1.cell_arcsec=240"]

HOW_IT_WAS_RUN = ("seconds", "threads", "ranks", "stats@device_", "stats@bytes_")


def on_ranks(ranks, *command):
    return [*([*MPIRUN, "-n", str(ranks)] if ranks else []), *map(str, command)]


def finish(command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, timeout=300, **options)
    assert done.returncode == status, done.stderr
    return done


def work_of(command):
    return json.loads(finish([*command, "--json"]).stdout)["work"]


def bits_of(path):
    """Every dataset and attribute of a result, but for what tells how it was run."""
    found = {}

    def add(name, value):
        if not any(word in name for word in (*HOW_IT_WAS_RUN, "DIMENSION_LIST", "REFERENCE_LIST")):
            found[name] = value.tobytes() if getattr(value, "dtype", "O") != "O" else repr(list(map(str, value)))

    def visit(name, item):
        for key in item.attrs:
            add(f"{name}@{key}", item.attrs[key])
        if isinstance(item, h5py.Dataset):
            add(name, item[()])

    with h5py.File(path) as result:
        result.visititems(visit)
        found["summary"] = result.attrs.get("summary")
    return found


def differences(path, expected):
    found = bits_of(path)
    return sorted(name for name in found | expected if found.get(name) != expected.get(name))


def checkpoint_of(output):
    return output.with_name(output.name + ".checkpoint")


def saved_keys(output):
    """The stage and block of each sound record, read as docs/clusters.md describes them."""
    data = checkpoint_of(output).read_bytes() if checkpoint_of(output).exists() else b""
    keys, at = [], len(b"rikaku checkpoint 2\n")
    while at + 20 <= len(data):
        stage, block, size, checksum = struct.unpack_from("<iiQI", data, at)
        if at + 20 + size > len(data) or zlib.crc32(data[at : at + 16] + data[at + 20 : at + 20 + size]) != checksum:
            break
        keys.append((stage, block))
        at += 20 + size
    return keys


def saved_blocks(output):
    """Of `run` and `whatif`, whose first stage only cuts the blocks."""
    return sum(stage > 1 for stage, _ in saved_keys(output))


def size_of(path):
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0


@contextlib.contextmanager
def running_until(command, condition):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        try:
            while process.poll() is None and not condition():
                time.sleep(0.0003)
            yield process
        finally:
            process.kill()


def children_of(process):
    with open(f"/proc/{process.pid}/task/{process.pid}/children") as listed:
        return [int(pid) for pid in listed.read().split()]


def names_in(folder):
    return sorted(os.listdir(folder))
