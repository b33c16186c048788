// An array with one write port and one read port of no latency. A chip puts a macro here.
module rop_regfile #(
    parameter int Width = 1,
    parameter int Depth = 2
) (
    input  logic                     clk_i,
    input  logic                     write_i,
    input  logic [$clog2(Depth)-1:0] write_index_i,
    input  logic [Width-1:0]         data_i,
    input  logic [$clog2(Depth)-1:0] read_index_i,
    output logic [Width-1:0]         data_o
);

  logic [Width-1:0] entries_q[Depth];

  always_ff @(posedge clk_i) if (write_i) entries_q[write_index_i] <= data_i;

  assign data_o = entries_q[read_index_i];

endmodule
