(** Small examples: the checker accepts something, and the specification can fail. *)

From Coq Require Import QArith Lqa.
From Refpk Require Import Specification Lists Results Document Shown Checker.
Open Scope string_scope.
Open Scope Z_scope.

(** One of two items fits. They earn 3 and λ, so the optimum is max(3, λ). *)
Definition two_items : instance :=
  {| capacity := 1; items := [Build_item 1 3 [0%Q]; Build_item 1 0 [1%Q]]; constraints := [] |}.

Definition everywhere : interval := {| from := MinusInfinity; to := PlusInfinity |}.

Definition only (i : Z) : piece := Build_piece [i] None None.

(** The answer that changes from the first item to the second at λ = x. *)
Definition changing_at (x : Z) : answer :=
  WithEnds [({| from := MinusInfinity; to := At (inject_Z x) |}, only 0);
            ({| from := At (inject_Z x); to := PlusInfinity |}, only 1)].

(** * The specification can fail, as can be seen without the checker *)

Example changing_late_is_wrong : ~ keeps_guarantee two_items 0 [everywhere] (changing_at 5).
Proof.
  intros (_ & _ & _ & G). assert (good : good_enough two_items 0 [4%Q] (only 0)).
  { eapply G; [now repeat constructor | now left | easy]. }
  apply (good [1]); [|reflexivity].
  split; [intros ? [<- | []]; easy | split; [now repeat constructor | easy]].
Qed.

(** * The checker at work *)

Definition integers (l : list Z) : json := Array (map Integer l).

Definition file (format claim : string) (lo hi : json) (items pieces : list json) evidence : json :=
  Object ([("format", Text format); ("claim", Text claim); ("eps", Integer 0);
           ("from", lo); ("to", hi);
           ("instance", Object [("capacity", Integer 1); ("items", Array items)]);
           ("answer", Object [("pieces", Array pieces)])] ++ evidence).

Definition about_changing_at (x : Z) (claim : string) : json :=
  let item a b := Object [("weight", Integer 1); ("intercept", Integer a); ("slope", Integer b)] in
  let piece lo hi i := Object [("from", lo); ("to", hi); ("items", integers [i])] in
  let bound a mu := Object [("lambda", a); ("multiplier", Integer mu)] in
  file "refpk-proof/1" claim (Text "-inf") (Text "inf") [item 3 0; item 0 1]
    [piece (Text "-inf") (Integer x) 0; piece (Integer x) (Text "inf") 1]
    [("bounds", Array [bound (Text "-inf") 0; bound (Integer x) x; bound (Text "inf") 1]);
     ("witness",
      Object [("lambda", Integer 4); ("piece", Integer 0); ("better_items", integers [1])])].

Definition shows (proof : json) : result finding := x <- check (fun _ => true) proof ;; Ok (snd x).

Example changing_at_three_is_right : keeps_guarantee two_items 0 [everywhere] (changing_at 3).
Proof.
  apply (check_sound (fun _ => true) (about_changing_at 3 "certified")
           (OfAnswer (Build_statement Certified two_items 0 [everywhere] (changing_at 3)) None)
           Within).
  now vm_compute.
Qed.

Example a_false_certificate_is_refused :
  shows (about_changing_at 5 "certified")
  = Failed (BadBound [1; 5]%Z "a bound does not follow from its evidence").
Proof. now vm_compute. Qed.

Example a_refutation_is_accepted : shows (about_changing_at 5 "refuted") = Ok (PieceFallsShort 0 4).
Proof. now vm_compute. Qed.

(** One item earns 1 + λ₁ + λ₂. Two cones cover the unit square, and one does not. *)
Definition on_the_square (cones : list (list Z)) : json :=
  let bound x := Object [("corner", integers x); ("multiplier", Integer 0)] in
  let cone corners := Object [("piece", Integer 0); ("corners", integers corners)] in
  file "refpk-proof/3" "certified" (integers [0; 0]) (integers [1; 1])
    [Object [("weight", Integer 1); ("intercept", Integer 1); ("slopes", integers [1; 1])]]
    [Object [("items", integers [0])]]
    [("bounds", Array (map bound [[1; 0; 0]; [1; 1; 0]; [1; 0; 1]; [1; 1; 1]]));
     ("cones", Array (map cone cones))].

Example a_cover_is_accepted : shows (on_the_square [[0; 1; 2]; [1; 2; 3]]) = Ok Within.
Proof. now vm_compute. Qed.

Example half_a_cover_is_refused :
  shows (on_the_square [[0; 1; 2]])
  = Failed (Invalid "the cones leave part of the range uncovered").
Proof. now vm_compute. Qed.

(** The front of the two items is (0, 1) and (3, 0). One search lists all packings. *)
Definition about_front (all : list (list Z)) : json :=
  let item a b := Object [("weight", Integer 1); ("intercept", Integer a); ("slope", Integer b)] in
  let point values := Object [("values", integers values)] in
  let search := [("weighting", integers [1; 1]); ("threshold", Integer 0);
    ("multiplier", Integer 1)] in
  Object [("format", Text "refpk-proof/4"); ("claim", Text "certified"); ("eps", Integer 0);
          ("instance", Object [("capacity", Integer 1); ("items", Array [item 3 0; item 0 1])]);
          ("front", Object [("points", Array (map point all))]);
          ("searches", Array [Object search]); ("tree", integers [-1])].

Example a_complete_front_is_accepted : shows (about_front [[0; 1]; [3; 0]]) = Ok Within.
Proof. now vm_compute. Qed.

Example half_a_front_is_refused :
  shows (about_front [[3; 0]]) = Failed (Invalid "a search finds a packing that is not covered").
Proof. now vm_compute. Qed.

(** With the constraint that item 0 is packed, that half is the whole front. *)
Definition with_item_0 (format : string) : json :=
  let item a b := Object [("weight", Integer 1); ("intercept", Integer a); ("slope", Integer b)] in
  let required := Object [("items", integers [0]); ("at_least", Integer 1)] in
  let search := [("weighting", integers [1; 1]); ("threshold", Integer 0);
    ("multipliers", Array [integers [0; 1]]); ("blocks", Array [integers [1]]);
      ("half", Integer 1)] in
  Object [("format", Text format); ("claim", Text "certified"); ("eps", Integer 0);
          ("instance", Object [("capacity", Integer 1); ("items", Array [item 3 0; item 0 1]);
                               ("constraints", Array [required])]);
          ("front", Object [("points", Array [Object [("values", integers [3; 0])]])]);
          ("searches", Array [Object search]); ("tree", integers [-1])].

Example a_constraint_counts : shows (with_item_0 "refpk-proof/5") = Ok Within.
Proof. now vm_compute. Qed.

Example an_older_version_is_refused : shows (with_item_0 "refpk-proof/4")
  = Failed (Invalid "a proof before version 5 says nothing of constraints").
Proof. now vm_compute. Qed.
