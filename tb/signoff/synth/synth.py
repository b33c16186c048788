#!/usr/bin/env python3
"""Synthesizes the pipe and the depth codec for the OSU 0.18 um library: area and clock rate."""
import argparse
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mapping
import timing
from design import CODEC, PIPE, Failure, elaborate, run, share_modules, top_of

ROOT = Path(__file__).resolve().parents[3]
CONFIGS = ["default", "rtl-small", "rtl-large", "rtl-lean"]
CODEC_ROW = "depth-codec"
# The value of each parameter that leaves its feature out.
FEATURES = {"HasFloat16": "1'b0", "HasSrgb": "1'b0", "HasSeparateAlpha": "1'b0",
            "HasStencil": "1'b0", "MaxSamples": "1", "MaxTargets": "1",
            "HasAlphaToCoverage": "1'b0", "HasDualSource": "1'b0", "HasDepthBounds": "1'b0"}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("configs", nargs="*", default=CONFIGS, metavar="CONFIG",
                        help="presets or TOML files; features are costed on the first")
    parser.add_argument("-j", "--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="the CMake build folder")
    parser.add_argument("--rtl", type=Path, default=ROOT / "rtl", help="the folder of rop.f")
    parser.add_argument("--liberty", type=Path,
                        default=Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib"))
    parser.add_argument("--paths", type=int, default=1, metavar="N",
                        help="list the N slowest registers of each configuration")
    parser.add_argument("--no-features", action="store_true", help="skip the cost of features")
    parser.add_argument("--read-only", action="store_true",
                        help="only check that Yosys reads the RTL with no warning and no latch")
    return parser.parse_args()


def list_variants(arguments: argparse.Namespace) -> dict[str, list[str]]:
    """The parameters of each configuration, and of the first without each of its features."""
    tool = arguments.build / "tb/rtl/ropsim_rtl_parameters"
    variants = {config: run([str(tool), config]).split() for config in arguments.configs}
    first = variants[arguments.configs[0]]
    for feature, absent in FEATURES.items():
        without = [f"{feature}={absent}" if line.startswith(f"{feature}=") else line
                   for line in first]
        if without != first and not (arguments.no_features or arguments.read_only):
            variants[feature] = without
    return variants | {CODEC_ROW: []}


def print_configs(sizes: dict[str, mapping.Size], timings: dict[str, timing.Timing],
                  paths: int) -> None:
    print("configuration  logic mm2     cells  flip-flops  macro bits  period ns    MHz")
    for config, timed in timings.items():
        size, period = sizes[config], max(timed.periods.values())
        print(f"{config:13} {size.area_um2 / 1e6:10.3f} {size.cells:9} {size.flip_flops:11} "
              f"{size.macro_bits:11} {period:10.2f} {1000 / period:6.0f}")
    for config, timed in timings.items():
        print(f"\n{config}: {os.path.relpath(timed.critical_path)}")
        for register, period in list(timed.periods.items())[:paths]:
            print(f"  {period:5.2f} ns to {register}")


def print_features(sizes: dict[str, mapping.Size], config: str) -> None:
    """Fails if a feature's parameter removes nothing."""
    whole = sizes[config]
    features = [feature for feature in FEATURES if feature in sizes]
    if features:
        print(f"\n{'cost in ' + config:18} logic mm2   share     cells  flip-flops")
    for feature in features:
        rest = sizes[feature]
        area = whole.area_um2 - rest.area_um2
        print(f"{feature:18} {area / 1e6:9.3f} {area / whole.area_um2:7.2%} "
              f"{whole.cells - rest.cells:9} {whole.flip_flops - rest.flip_flops:11}")
        if area <= 0:
            raise Failure(f"leaving out {feature} removes no logic")


def synthesize(arguments: argparse.Namespace, pool: ThreadPoolExecutor) -> str:
    work = (arguments.build / "synth").resolve()
    liberty = arguments.liberty.resolve()
    variants = list_variants(arguments)
    work.mkdir(exist_ok=True)
    designs = dict(zip(variants, pool.map(
        lambda name: elaborate(arguments.rtl, variants[name], work,
                               CODEC if name == CODEC_ROW else PIPE), variants)))
    if arguments.read_only:
        return f"Yosys reads {', '.join(designs)} with no warning and no latch"

    share_modules(list(designs.values()))
    designs = {name: mapping.tie_constants(design) for name, design in designs.items()}
    blocks = {name: mapping.split(design, liberty, work) for name, design in designs.items()}
    distinct = {block for of_design in blocks.values() for block in of_design.values()}
    list(pool.map(mapping.Block.map, sorted(distinct, key=lambda block: -len(block.rtlil))))
    sizes = {name: mapping.measure(design, blocks[name], top_of(design))
             for name, design in designs.items()}
    rows = [*arguments.configs, CODEC_ROW]
    timings = dict(zip(rows, pool.map(
        lambda name: timing.analyse(designs[name], blocks[name], liberty, work), rows)))

    print_configs(sizes, timings, arguments.paths)
    print_features(sizes, arguments.configs[0])
    print()
    return "no latches; " + ", ".join(
        f"{name} {sizes[name].area_um2 / 1e6:.2f} mm2 {1000 / max(timed.periods.values()):.0f} MHz"
        for name, timed in timings.items())


def main() -> int:
    arguments = parse_arguments()
    try:
        with ThreadPoolExecutor(max(1, arguments.jobs)) as pool:
            print(f"synthesis: passed, {synthesize(arguments, pool)}")
    except (Failure, OSError) as error:
        print(f"{error}\nsynthesis: FAILED")
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
