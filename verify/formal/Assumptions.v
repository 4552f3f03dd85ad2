(** Print the main theorem, and whatever it assumes. *)

From Refpk Require Import Specification Results Document Shown Checker.

Check check_sound.
Print Assumptions check_sound.
