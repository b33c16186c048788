"""What is proved, on which parameters, and a fault that each proof must catch."""
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Edit:
    """A change to the copy of rtl/ that a proof reads."""
    file: str
    old: str
    new: str


@dataclass(frozen=True)
class Proof:
    name: str
    harness: str
    parameters: dict[str, int]
    faults: list[Edit] = field(default_factory=list)
    induction_cycles: int = 0  # The k of k-induction. 0 leaves the proof to PDR.
    bound_cycles: int = 0      # If not 0, only this many cycles from reset are searched.
    sizes: list[Edit] = field(default_factory=list)  # Local parameters to make smaller.
    is_quick: bool = False


ROUNDS_EARLY = Edit("rop_blend_lane.sv", "(Wide'(1) << (Bits - 1))", "(Wide'(1) << Bits)")
NEVER_CLAMPS = Edit("rop_blend_lane.sv", "total > {1'b0, Full} ? Full", "1'b0 ? Full")
DIVIDES_SHORT = Edit("rop_narrow.sv", "(value >> Bits) + 1'b1)", "(value >> Bits))")
FULL_TOO_LATE = Edit("rop_fifo.sv", "== {1'b1, {IndexBits{1'b0}}}", "== {1'b1, IndexBits'(1)}")
HEAD_GOES_STALE = Edit("rop_fifo.sv", "? {!push_i, data_i}", "? {!push_i, entry}")
REPEATS_ADDRESS = Edit("rop_axi_master.sv", "writing && !address_sent_q", "writing")
SWITCHES_READER = Edit("rop_axi_master.sv", "read_held_q ? reader_q : color_i.read_valid",
                       "color_i.read_valid")
FORGETS_OLDEST = Edit("rop_hazard.sv", "(conflicts & writes_q) != '0",
                      "(conflicts & writes_q) << 1 != Depth'(0)")
NEEDS_SAME_BYTES = Edit("rop_hazard.sv", "(place_q[15:0] & bytes_i) != '0",
                        "place_q[15:0] == bytes_i")
IGNORES_HAZARD = Edit("rop_cache.sv", " && !waits_for_write && ", " && ")
STAYS_CLEAN = Edit("rop_cache_tags.sv", " && finish_wrote_i) dirty_q",
                   " && finish_wrote_i && !lookup_i) dirty_q")
FILL_OVERTAKES = Edit("rop_cache_misses.sv", " && overlaps == '0", "")
SKIPS_WRITE_BACK = Edit("rop_cache_misses.sv", "(!evict_writes || write_last_o",
                        "(!evict_writes || writing_q[newest_write_q] || write_last_o")
FLUSH_DROPS = Edit("rop_cache.sv", "flush_writes_o = invalidate && slot_dirty",
                   "flush_writes_o = 1'b0")
CROSSES_PAGE = Edit("rop_axi_master.sv", "? color_i.read_address", "? color_i.read_address - 1'b1")
ERROR_LINGERS = Edit("rop_regs.sv", "pslverr_o = access_q && ", "pslverr_o = ")
TAKES_ANY_WRITE = Edit("rop_regs.sv", "write_o = psel_i && penable_i", "write_o = penable_i")
SKIPS_TARGETS = Edit("rop_spread.sv", "beat_o.last = ends_sample && ", "beat_o.last = ")
SKIPS_WORDS = Edit("rop_spread.sv", "!is_factor && is_last_word && ", "!is_factor && ")
RESOLVES_ONE_WORD = Edit("rop_spread.sv", "samples == '0 && is_last_word", "samples == '0")
SWAPS_SOURCES = Edit("rop_spread.sv", "is_factor ? 2'd1 : target", "target")
TAKES_QUAD_EARLY = Edit("rop_alpha_stage.sv", "can_start && !spreading_o && ", "can_start && ")
REUSES_CONTEXT = Edit("rop_contexts.sv", "if (retire_i) oldest_q <= retire_context_i",
                      "if (retire_i) oldest_q <= newest_o")

# Two sets, and twice as many lines of memory as the cache holds.
TINY_CACHE = [
    Edit("rop_cache.sv", "Slots = Kib * 1024 / LineBytes", "Slots = 2 * Ways"),
    Edit("rop_cache.sv", "LineAddressBits = 32 - OffsetBits", "LineAddressBits = SlotBits + 1"),
]

PROOFS = [
    Proof("lane-4", "lane", {"Bits": 4, "Whole": 1}, [NEVER_CLAMPS], induction_cycles=4),
    Proof("rounding-8", "lane", {"Bits": 8}, [ROUNDS_EARLY], induction_cycles=4, is_quick=True),
    Proof("rounding-16", "lane", {"Bits": 16}, [ROUNDS_EARLY], induction_cycles=4),
    *(Proof(f"narrow-{width}", "narrow", {"Width": width}, [DIVIDES_SHORT], induction_cycles=4)
      for width in (2, 8, 10)),
    Proof("fifo-2", "fifo", {"Depth": 2}, [FULL_TOO_LATE], is_quick=True),
    Proof("fifo-8", "fifo", {"Depth": 8, "Width": 1}, [FULL_TOO_LATE]),
    Proof("fifo-4-registered", "fifo", {"Depth": 4, "HeadRegister": 1}, [HEAD_GOES_STALE]),
    Proof("axi", "axi", {"DepthTransfers": 1, "ColorTransfers": 4},
          [REPEATS_ADDRESS, SWITCHES_READER, CROSSES_PAGE], is_quick=True),
    Proof("apb", "apb", {"ViolationBits": 17}, [ERROR_LINGERS, TAKES_ANY_WRITE], is_quick=True),
    Proof("spread", "spread", {"MaxSamples": 8, "Outputs": 4}, [SKIPS_TARGETS, SWAPS_SOURCES],
          induction_cycles=34),
    Proof("spread-words", "spread", {"MaxSamples": 2, "Outputs": 2, "Words": 1},
          [SKIPS_WORDS, RESOLVES_ONE_WORD], induction_cycles=18),
    Proof("contexts", "contexts", {"Contexts": 2}, [TAKES_QUAD_EARLY, REUSES_CONTEXT]),
    Proof("hazard-bytes", "hazard", {"Depth": 11, "WholeWords": 0}, [NEEDS_SAME_BYTES]),
    Proof("hazard-words", "hazard", {"Depth": 3, "WholeWords": 1}, [FORGETS_OLDEST], is_quick=True),
    Proof("tags-1-way", "tags", {"Ways": 1}, [STAYS_CLEAN], is_quick=True),
    Proof("tags-2-ways", "tags", {"Ways": 2}, [STAYS_CLEAN]),
    Proof("misses", "misses", {"Misses": 2}, [SKIPS_WRITE_BACK, FILL_OVERTAKES]),
    Proof("cache", "cache", {"Ways": 1, "Transfers": 1}, [IGNORES_HAZARD, FLUSH_DROPS],
          bound_cycles=18, sizes=TINY_CACHE),
]
