// Lets the FIFO's properties see one word, which the solver picks.

(* anyconst *) reg [$bits(write_address)-1:0] f_address;
(* keep *) wire [$bits(write_data)-1:0] f_word = words[f_address];
