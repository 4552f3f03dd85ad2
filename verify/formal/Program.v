(** The checker as OCaml, with Zarith's integers and OCaml's strings. This file is trusted. *)

From Coq Require Import ZArith Extraction ExtrOcamlBasic ExtrOcamlNativeString ExtrOcamlZBigInt.
From Refpk Require Checker.

(** Coq's library maps the arithmetic to Zarith. These are left over, and would go bit by bit. *)
Extract Inlined Constant Z.leb => "Big_int_Z.le_big_int".
Extract Inlined Constant Z.ltb => "Big_int_Z.lt_big_int".
Extract Inlined Constant Z.gcd => "Big_int_Z.gcd_big_int".
Extract Constant Z.log2 =>
  "fun x -> Big_int_Z.big_int_of_int (if Big_int_Z.sign_big_int x > 0 then Z.log2 x else 0)".

Extraction "proved.ml" Checker.check Checker.check_instance.
