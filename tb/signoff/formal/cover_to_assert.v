// For Yosys's techmap: a counterexample to this assertion is a witness of the cover.
module \$cover (input A, input EN);
  \$assert _TECHMAP_REPLACE_ (.A(!A), .EN(EN));
endmodule
