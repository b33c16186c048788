// Keeps the colours of the beats that wait in the depth cache, which has no use for them. Its two
// queues are as long as the cache's, and a colour may pass them up to two cycles behind its beat,
// which gives rop_source the time to convert it. What is pushed can be popped two cycles later.
module rop_color_queue #(
    parameter int InboxBeats = 8,
    parameter int QueueBeats = 128
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic         push_i,
    input  logic [127:0] color_i,
    input  logic         pop_i,
    output logic [127:0] color_o
);

  logic [127:0] color;
  logic inbox_empty, queue_full, advance, unused_full, unused_empty;

  assign advance = !inbox_empty && !queue_full;

  logic clk;
  rop_clock_gate u_gate (.clk_i, .enable_i(!rst_ni || push_i || advance || pop_i), .clk_o(clk));

  rop_fifo #(.Width(128), .Depth(InboxBeats)) u_inbox (
      .clk_i(clk), .rst_ni, .push_i, .data_i(color_i), .full_o(unused_full),
      .pop_i(advance), .data_o(color), .empty_o(inbox_empty)
  );

  rop_fifo #(.Width(128), .Depth(QueueBeats)) u_queue (
      .clk_i(clk), .rst_ni, .push_i(advance), .data_i(color), .full_o(queue_full),
      .pop_i, .data_o(color_o), .empty_o(unused_empty)
  );

endmodule
