#!/usr/bin/env python3
"""Synthesizes the pipe and the depth codec for the OSU 0.18 um library: area and clock rate."""
import argparse
import os
import sys

import mapping
import timing
from design import Failure
from flow import CODEC_ROW, Flow, argument_parser, run_step

CONFIGS = ["default", "rtl-small", "rtl-large", "rtl-lean"]
# The value of each parameter that leaves its feature out.
FEATURES = {"HasFloat16": "1'b0", "HasSrgb": "1'b0", "HasSeparateAlpha": "1'b0",
            "HasStencil": "1'b0", "MaxSamples": "1", "MaxTargets": "1",
            "HasAlphaToCoverage": "1'b0", "HasDualSource": "1'b0", "HasDepthBounds": "1'b0"}


def parse_arguments() -> argparse.Namespace:
    parser = argument_parser(__doc__)
    parser.add_argument("configs", nargs="*", default=CONFIGS, metavar="CONFIG",
                        help="presets or TOML files; features are costed on the first")
    parser.add_argument("--paths", type=int, default=1, metavar="N",
                        help="list the N slowest registers of each configuration")
    parser.add_argument("--no-features", action="store_true", help="skip the cost of features")
    parser.add_argument("--read-only", action="store_true",
                        help="only check that Yosys reads the RTL with no warning and no latch")
    return parser.parse_args()


def list_variants(flow: Flow) -> dict[str, list[str]]:
    """The parameters of each configuration, and of the first without each of its features."""
    arguments = flow.arguments
    variants = {config: flow.parameters(config) for config in arguments.configs}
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


def synthesize(flow: Flow) -> str:
    arguments = flow.arguments
    if arguments.read_only:
        designs = flow.elaborate(list_variants(flow))
        return f"Yosys reads {', '.join(designs)} with no warning and no latch"

    variants = flow.split(list_variants(flow))
    flow.map_whole(variants.values())
    sizes = {name: variant.size for name, variant in variants.items()}
    rows = [*arguments.configs, CODEC_ROW]
    timings = dict(zip(rows, flow.pool.map(
        lambda name: timing.analyse(variants[name].design, variants[name].blocks, flow.liberty,
                                    flow.work), rows)))

    print_configs(sizes, timings, arguments.paths)
    print_features(sizes, arguments.configs[0])
    print()
    return "no latches; " + ", ".join(
        f"{name} {sizes[name].area_um2 / 1e6:.2f} mm2 {1000 / max(timed.periods.values()):.0f} MHz"
        for name, timed in timings.items())


if __name__ == "__main__":
    sys.exit(run_step("synthesis", parse_arguments(), synthesize))
