#!/usr/bin/env python3
"""Synthesizes variants of the default pipe, and writes what they show into the cost table.

The model says how many of each coefficient a pipe has. Each variant changes one thing, so that the
change in the area of a section of the table leaves just one coefficient unknown. What is left of
the default pipe's area at the end is the section's base.
"""
import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import mapping
from design import Design, Failure, Module, top_of
from flow import CODEC_ROW, COST_TABLE, Flow, Variant, argument_parser, run_step

REFERENCE = "default"
ONE_TARGET = "caps.render_targets=1"
LONG_QUEUE = "color_cache.queue_quads=1024"  # Tells the two caches' queues apart.

# A block belongs to the section of the nearest of these around it, and otherwise to "control".
SECTIONS = {"rop_depth_stage": "depth_test", "rop_blend_stage": "blender",
            "rop_blend_unorm8": "unorm8", "rop_blend_unorm16": "unorm16",
            "rop_blend_half": "float16", "rop_resolve": "resolve", "rop_cache": "cache",
            "rop_color_queue": "cache"}

# Each variant, with the coefficients that it gives. Later ones rest on earlier ones.
VARIANTS: dict[str, list[str]] = {
    "state_contexts=4": ["control.context_bit_um2"],
    "caps.alpha_to_coverage=false": ["control.alpha_to_coverage_um2"],
    "caps.max_samples=1": ["control.further_sample_um2", "resolve.means_um2"],
    ONE_TARGET: ["control.further_output_um2"],
    "caps.separate_alpha_blend=false": ["control.separate_alpha_um2"],
    "caps.stencil=none": ["control.stencil_um2", "depth_test.stencil_um2"],
    "caps.depth_bounds=false": ["control.depth_bounds_um2", "depth_test.depth_bounds_um2"],
    "caps.dual_source_blend=false": ["blender.dual_source_um2", "unorm8.dual_source_um2",
                                     "unorm16.dual_source_um2", "float16.dual_source_um2"],
    "caps.srgb_write=false caps.post_blend_srgb_convert=false": ["control.srgb_um2",
                                                                 "unorm16.srgb_um2"],
    "stage_queue_quads=2": ["cache.array_bit_um2"],
    "hazard=word": ["cache.pixel_hazard_um2"],
    "color_cache.outstanding_misses=32": ["cache.miss_um2"],
    "color_cache.kib=64": ["cache.line_um2"],
    "color_cache.kib=32 color_cache.ways=8": ["cache.way_um2"],
    "port_bytes=64": ["control.port_byte_um2", "cache.port_byte_um2"],
    "alpha_test.latency_cycles=6": ["control.alpha_cycle_um2"],
    "depth.latency_cycles=6": ["depth_test.cycle_um2"],
    "blend.latency_cycles=20": ["control.blend_cycle_um2", "blender.cycle_um2", "cache.hazard_um2"],
    LONG_QUEUE: [],
}


def section_of(coefficient: str) -> str:
    return coefficient.partition(".")[0]


def instances(design: Design, name: str = "", section: str = "control"
              ) -> Iterator[tuple[str, Module]]:
    """Every instance in the design, with its section."""
    module = design[name or top_of(design)]
    section = SECTIONS.get(module.source, section)
    yield section, module
    for child in module.children:
        yield from instances(design, child, section)


def blocks_in(variant: Variant, section: str) -> list[mapping.Block]:
    """A block is listed once for each of its instances."""
    return [variant.blocks[module.name] for owner, module in instances(variant.design)
            if owner == section and module.name in variant.blocks]


def area_of(variant: Variant, section: str) -> float:
    return sum(block.area_um2 for block in blocks_in(variant, section))


def register_files(variant: Variant, section: str) -> list[tuple[int, int]]:
    return [module.array for owner, module in instances(variant.design)
            if owner == section and module.source == "rop_regfile"]


def measure_widths(flow: Flow, variants: dict[str, Variant]) -> dict[str, float]:
    lines = flow.parameters(REFERENCE, LONG_QUEUE)
    setting = {name: int(value) for name, _, value in (line.partition("=") for line in lines)
               if value.isdigit()}

    def beat_bits(cache: str) -> int:
        entry = sum(width for width, words in register_files(variants[LONG_QUEUE], "cache")
                    if words == setting[f"{cache}QueueQuads"])
        counts = setting["Contexts"], setting[f"{cache}Kib"] * 1024 // 16
        return entry - sum((count - 1).bit_length() for count in counts)

    most, one = (sum(width for width, _ in register_files(variants[name], "control"))
                 for name in (REFERENCE, ONE_TARGET))
    target_bits = (most - one) / (setting["MaxTargets"] - 1)
    return {"width.context_bits": one - target_bits, "width.context_target_bits": target_bits,
            "width.depth_beat_bits": beat_bits("Depth"),
            "width.color_beat_bits": beat_bits("Color")}


def solve(unknown: str, area: float, counts: Counter[str], known: dict[str, float]) -> float:
    """The value that makes the counts of the coefficient's section add up to the area."""
    others = [name for name, count in counts.items()
              if count and name != unknown and section_of(name) == section_of(unknown)]
    if not counts[unknown] or any(name not in known for name in others):
        raise Failure(f"{unknown} does not follow from its variant, which changes {others}")
    value = (area - sum(known[name] * counts[name] for name in others)) / counts[unknown]
    if value <= 0:
        raise Failure(f"{unknown} comes out as {value:.0f}: the model no longer fits the RTL")
    return value


def measure_areas(flow: Flow, variants: dict[str, Variant], table: Path) -> dict[str, float]:
    def counts_of(assignments: str) -> Counter[str]:
        terms = flow.cost_terms(table, REFERENCE, *assignments.split())
        return Counter({name: round(count) for name, count in terms.items()})

    reference, reference_counts = variants[REFERENCE], counts_of("")
    sections = {"control", *SECTIONS.values()}
    if sum(area_of(reference, section) for section in sections) != reference.size.area_um2:
        raise Failure("the sections do not add up to the pipe")
    known = {"codec.plane_um2": variants[CODEC_ROW].size.area_um2}
    for assignments, unknowns in VARIANTS.items():
        change = counts_of(assignments)
        change.subtract(reference_counts)
        for unknown in unknowns:
            before, after = (area_of(variant, section_of(unknown))
                             for variant in (reference, variants[assignments]))
            known[unknown] = solve(unknown, after - before, change, known)
    for section in sections:
        base = f"{section}.base_um2"
        known[base] = solve(base, area_of(reference, section), reference_counts, known)
    return known


def with_values(table: str, values: dict[str, float]) -> str:
    """Keeps the table's layout and comments."""
    for coefficient, value in values.items():
        section, _, name = coefficient.partition(".")
        entry = rf"(^\[{section}\].*\n(?:[^\[\n].*\n|\n)*?{name} = {{ value = )[^,]+"
        number = f"{value:.1f}".removesuffix(".0") if value < 1000 else f"{value:.0f}"
        table, found = re.subn(entry, rf"\g<1>{number}", table, flags=re.M)
        if found != 1:
            raise Failure(f"the cost table has no line for {coefficient}")
    return table


def write_table(flow: Flow) -> str:
    pipes = {name: flow.parameters(REFERENCE, *name.split()) for name in VARIANTS}
    variants = flow.split({REFERENCE: flow.parameters(REFERENCE), **pipes, CODEC_ROW: []})
    flow.map_whole([variants[REFERENCE], variants[CODEC_ROW]])
    flow.map(block for name, unknowns in VARIANTS.items() for unknown in unknowns
             for block in blocks_in(variants[name], section_of(unknown)))

    # The model's counts depend on the widths.
    widths = measure_widths(flow, variants)
    draft = flow.work / "coefficients.toml"
    draft.write_text(with_values(COST_TABLE.read_text(), widths))
    areas = measure_areas(flow, variants, draft)
    flow.arguments.out.write_text(with_values(draft.read_text(), areas))
    return f"wrote {len(widths) + len(areas)} coefficients to {flow.arguments.out}"


def main() -> int:
    parser = argument_parser(__doc__)
    parser.add_argument("--out", type=Path, default=COST_TABLE,
                        help="the table to write, in place of the built-in one")
    return run_step("cost table", parser.parse_args(), write_table)


if __name__ == "__main__":
    sys.exit(main())
