# Errors, diagnostics and text files. It knows no graphics.
ropsim_model_library(base PUBLIC fmt::fmt PRIVATE $<BUILD_INTERFACE:ropsim_utf8>)
