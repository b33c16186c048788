#!/usr/bin/env python3
"""Holds the cost model's logic area against the synthesis of pipes that its table has not seen."""
import sys
from pathlib import Path

from design import Failure
from flow import COST_TABLE, ROOT, Flow, argument_parser, run_step

DOCUMENT = ROOT / "docs/design/cost.md"
MARKER = "<!-- cost_check.py -->"
TOLERANCE = 0.10
CONFIGS = [
    "rtl-small", "rtl-large", "rtl-lean",
    "default state_contexts=32 stage_queue_quads=2 port_bytes=16 caps.float16_blend=false "
    "caps.max_samples=4 caps.render_targets=2 depth_cache.kib=4 depth_cache.ways=8 "
    "color_cache.kib=128 color_cache.ways=2 color_cache.outstanding_misses=16",
    "r520",
    "rtl-small state_contexts=16 stage_queue_quads=32 blend.latency_cycles=16 "
    "caps.dual_source_blend=false caps.max_samples=2 caps.stencil=none depth_cache.kib=16 "
    "color_cache.queue_quads=4 color_cache.outstanding_misses=64",
]
HEADING = ["Configuration", "Synthesis, mm²", "Model, mm²", "Error", "Macro bits",
           "Model's macro bits"]


def compare(flow: Flow) -> str:
    configs = flow.arguments.configs
    variants = flow.split({name: flow.parameters(*name.split()) for name in ["default", *configs]})
    flow.map_whole(variants[name] for name in configs)
    rows, errors = [HEADING, ["---"] * len(HEADING)], []
    for name in configs:
        real, model = variants[name].size, flow.cost_terms(flow.arguments.table, *name.split())
        errors.append(model["logic_um2"] / real.area_um2 - 1)
        rows.append([f"`{name}`", f"{real.area_um2 / 1e6:.2f}", f"{model['logic_um2'] / 1e6:.2f}",
                     f"{errors[-1]:+.1%}", f"{real.macro_bits:,}", f"{model['macro_bits']:,.0f}"])
    table = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    print(table, end="\n\n")
    if flow.arguments.update_docs:
        before, _, after = DOCUMENT.read_text().split(MARKER)
        DOCUMENT.write_text(f"{before}{MARKER}\n{table}\n{MARKER}{after}")
    worst = max(abs(error) for error in errors)
    if worst > TOLERANCE:
        raise Failure(f"the model is out by {worst:.1%}, and may be by {TOLERANCE:.0%}; "
                      "if the RTL has changed, run cost_table.py")
    return f"logic area within {worst:.1%} on {len(configs)} configurations"


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("configs", nargs="*", default=CONFIGS, metavar="'CONFIG [KEY=VALUE...]'",
                        help="a preset or TOML file, with changes to it in the same argument")
    parser.add_argument("--table", type=Path, default=COST_TABLE, help="the cost table to check")
    parser.add_argument("--update-docs", action="store_true",
                        help=f"put the comparison into {DOCUMENT.relative_to(ROOT)}")
    return run_step("cost model", parser.parse_args(), compare)


if __name__ == "__main__":
    sys.exit(main())
