(** Print the main theorem, and whatever it assumes. *)

From Refpk Require Import Specification Results Document Findings Checker.

Check check_sound.
Print Assumptions check_sound.
