(** The normals of a cone's facets, by fraction-free elimination. Nothing is proved here: Cones.v
    checks the result. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Vectors Places.
Open Scope Z_scope.

(** The coordinates of the geometry: u, and the parameters that are not fixed. *)
Fixpoint free_from (j : nat) (range : list interval) : list nat :=
  match range with
  | [] => []
  | ends :: later => (if place_leb (to ends) (from ends) then [] else [j]) ++ free_from (S j) later
  end.

Definition free_coordinates (range : list interval) : list nat := O :: free_from 1 range.

Fixpoint find_pivot (rows passed : list vector) : option (vector * list vector) :=
  match rows with
  | [] => None
  | row :: rows =>
      if hd 0 row =? 0 then find_pivot rows (row :: passed) else Some (row, rev_append passed rows)
  end.

(** Each round clears the first column, and drops it. *)
Fixpoint eliminate (rounds : nat) (previous : Z) (done todo : list vector) : option (list vector) :=
  match rounds with
  | O => Some (if previous <? 0 then map (map Z.opp) done else done)
  | S rounds =>
      match find_pivot todo [] with
      | None => None
      | Some (top, others) =>
          let pivot := hd 0 top in
          let cleared row :=
            let mixed := minus (times pivot (tl row)) (times (hd 0 row) (tl top)) in
            map (fun x => x / previous) mixed in
          eliminate rounds pivot (map cleared done ++ [tl top]) (map cleared others)
      end
  end.

(** For each corner, the normal of the facet that lacks it. There are none if the cone is flat. *)
Definition normals (free : list nat) (points : list vector) : option (list vector) :=
  eliminate (length free) 1 [] (map (fun j => map (fun x => nth j x 0) points ++ axis j) free).
