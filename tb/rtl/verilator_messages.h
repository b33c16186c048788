#pragma once

// Verilator prints a failed assertion and then aborts. The run-time library is built to call these
// instead, so that the text becomes a SimulationError.
__attribute__((format(printf, 1, 2))) void ropsim_verilator_print(const char* format, ...);
void vl_stop(const char* file, int line, const char* scope);
void vl_fatal(const char* file, int line, const char* scope, const char* message);
