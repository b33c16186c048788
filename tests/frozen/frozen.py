"""Holds a build to the frozen pixels, and to the frozen counters of every draw.

  frozen.py ROPSIM [--update]

A change that is meant to move no pixel and no cycle must pass, with any compiler. One that is meant
to rewrites frozen.json with --update, and says why in its commit.
"""
import argparse
import hashlib
import json
import os
import struct
import subprocess
import sys
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FROZEN = Path(__file__).with_name("frozen.json")
CROWDED = ("--set pipes=3 --set tile_pixels=4 --set color_cache.kib=1 --set color_cache.ways=2 "
           "--set depth_cache.kib=1 --set depth_cache.ways=1 --set depth_cache.line_bytes=64 "
           "--set state_contexts=2 --set stage_queue_quads=2 --set hazard=word "
           "--set bus.byte_enables=false --set bus.max_transfer_bytes=32 "
           "--set alpha_test.cycles_per_quad=2 --set color_cache.replacement=fifo")
WIDE = ("--config r420 --set pipes=16 --set samples_per_cycle=4 --set memory.scheduler=in-order "
        "--set compression.depth=offset --set compression.color=fragments")
PRESETS = ("default", "rtl-small", "rtl-large", "r300", "r520", "nv43", "g70")
DESIGNS = {name: f"--config {name}" for name in PRESETS} | {"crowded": CROWDED, "wide": WIDE}


def cases():
    """Text traces on every design. A capture takes longer, so the designs take turns."""
    designs = list(DESIGNS)
    for text in sorted([*ROOT.glob("traces/**/*.rop"), *ROOT.glob("tests/check/cases/*.rop")]):
        yield from ((text, design) for design in designs)
    for index, capture in enumerate(sorted(ROOT.glob("traces/**/*.trace"))):
        yield from ((capture, design) for design in {"r520", designs[index % len(designs)]})


def pixels_of(png):
    """Releases of zlib compress differently."""
    data, at, packed = png.read_bytes(), 8, b""
    while at < len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        packed += data[at + 8:at + 8 + length] if kind == b"IDAT" else b""
        at += 12 + length
    return zlib.decompress(packed)


def digest(data):
    return hashlib.sha256(data).hexdigest()[:12]


def measure(ropsim, counters, source, design):
    with tempfile.TemporaryDirectory() as scratch:
        frames = ["--frames", "0"] if source.suffix == ".trace" else []
        command = [ropsim, "replay", source, "--out", scratch, "--detail", "draws", "-j", "1"]
        run = subprocess.run([*command, *frames, *DESIGNS[design].split()],
                             capture_output=True, timeout=600)
        if run.returncode not in (0, 3):
            return f"status {run.returncode}"
        stats = json.loads(Path(scratch, "stats.json").read_text())
        rows = [row for frame in stats["frames"]
                for row in (frame, *frame["draws"], *frame["clears"], *frame["flushes"])]
        counts = [[row.get(name, 0) for name in counters] for row in rows]
        pixels = b"".join(pixels_of(png) for png in sorted(Path(scratch).glob("frame-*.png")))
    return (f"{stats['totals']['cycles']} cycles, counters {digest(str(counts).encode())}, "
            f"pixels {digest(pixels)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("ropsim")
    parser.add_argument("--update", action="store_true")
    args = parser.parse_args()
    frozen = json.loads(FROZEN.read_text())
    named = {f"{source.name} on {design}": (source, design) for source, design in cases()}
    # An input that is added later joins with the next update.
    names = sorted(named if args.update else frozen["runs"])
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = pool.map(lambda one: measure(args.ropsim, frozen["counters"], *named[one]), names)
        runs = dict(zip(names, results))
    changed = [name for name in names if runs[name] != frozen["runs"].get(name)]
    for name in changed:
        print(f"{name}: {runs[name]}, but {frozen['runs'].get(name)} is frozen")
    print(f"{len(names) - len(changed)} of {len(names)} runs are as frozen")
    if args.update:
        FROZEN.write_text(json.dumps(frozen | {"runs": runs}, indent=0) + "\n")
    return 1 if changed and not args.update else 0


if __name__ == "__main__":
    sys.exit(main())
