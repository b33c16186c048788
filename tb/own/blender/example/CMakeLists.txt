ropsim_add_blend_bench(tiny_blend TOP tiny_blend SOURCES tiny_blend.sv CAPS caps.toml
                       FORMATS A8R8G8B8 X8R8G8B8)

# The same unit with a classic mistake, to show what a failure looks like.
ropsim_add_blend_bench(tiny_blend_faulty TOP tiny_blend SOURCES tiny_blend.sv CAPS caps.toml
                       FORMATS A8R8G8B8 X8R8G8B8 ARGUMENTS -GDivisor=256)
