(** Reading a bound's evidence. A mistake here could only reject a proof that is valid. *)

From Coq Require Import QArith_base.
From Refpk Require Import Lists Results Document Bound.
Open Scope Z_scope.

Definition evidence_in (v : version) (bound : json) : result evidence :=
  let newer_rule key default :=
    match v with
    | Version1 => Ok default (* It has no such rules, and ignores unknown keys. *)
    | _ => with_default bound key an_integer default
    end in
  unit <- with_default bound "unit" an_integer 1 ;;
  divisor <- newer_rule "divisor"%string 1 ;;
  toll <- newer_rule "toll"%string 0 ;;
  Ok {| given_unit := unit;
        given_divisor := divisor;
        given_toll := toll;
        given_multiplier := get bound "multiplier" a_number;
        given_order := with_default bound "order" (a_list an_integer) [] |}.
