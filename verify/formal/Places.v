(** Places on the λ-axis, their order, and the corners of an interval. *)

From Coq Require Import QArith Lqa.
From Refpk Require Import Specification Lists Vectors Units.

Definition place_leb (a b : place) : bool :=
  match a, b with
  | MinusInfinity, _ | _, PlusInfinity => true
  | At x, At y => Qle_bool x y
  | _, _ => false
  end.

Definition later_of (a b : place) : place := if place_leb a b then b else a.
Definition earlier_of (a b : place) : place := if place_leb a b then a else b.

Definition cut (range ends : interval) : interval :=
  {| from := later_of (from ends) (from range); to := earlier_of (to ends) (to range) |}.

Definition holdsb (ends : interval) (x : Q) : bool :=
  place_leb (from ends) (At x) && place_leb (At x) (to ends).

(** The places that decide the guarantee. There are none if the interval holds no number. *)
Definition corners (ends : interval) : list place :=
  match from ends, to ends with
  | PlusInfinity, _ | _, MinusInfinity => []
  | MinusInfinity, PlusInfinity => [MinusInfinity; At 0; PlusInfinity]
  | lo, hi => if place_leb lo hi then [lo; hi] else []
  end.

Definition inhabited (ends : interval) : bool := negb (is_empty (corners ends)).

Definition direction (a : place) : vector :=
  match a with
  | MinusInfinity => [0; -1]%Z
  | At x => [Zpos (Qden x); Qnum x]
  | PlusInfinity => [0; 1]%Z
  end.

Open Scope Q_scope.

Lemma place_leb_spec a b : reflect (at_most a b) (place_leb a b).
Proof. apply iff_reflect. destruct a, b; simpl; rewrite ?Qle_bool_iff; easy. Qed.

Lemma at_most_refl a : at_most a a.
Proof. destruct a; simpl; auto using Qle_refl. Qed.

Lemma at_most_trans a b c : at_most a b -> at_most b c -> at_most a c.
Proof. destruct a, b, c; simpl; try tauto. lra. Qed.

Lemma at_most_total a b : ~ at_most a b -> at_most b a.
Proof. destruct a, b; simpl; try tauto. lra. Qed.

Lemma by_contradiction a b : ~ ~ at_most a b -> at_most a b.
Proof. now destruct (place_leb_spec a b). Qed.

Ltac by_chain :=
  match goal with
  | |- at_most ?a ?a => apply at_most_refl
  | H : at_most ?a ?b |- at_most ?a _ => apply (at_most_trans a b _ H); clear H; by_chain
  | H : ~ at_most ?b ?a |- at_most ?a _ =>
      apply (at_most_trans a b _ (at_most_total b a H)); clear H; by_chain
  end.

(** Prove a goal from the order of places alone. *)
Ltac by_order :=
  try apply by_contradiction; try intro; exfalso;
  match goal with H : ~ at_most _ _ |- _ => apply H; by_chain end.

Lemma holdsb_iff ends x : holdsb ends x = true <-> holds ends x.
Proof.
  unfold holdsb, holds. now rewrite andb_true_iff, <- !(reflect_iff _ _ (place_leb_spec _ _)).
Qed.

Lemma later_of_iff a b c : at_most (later_of a b) c <-> at_most a c /\ at_most b c.
Proof. unfold later_of. destruct (place_leb_spec a b); (split; [split | intros []]); by_order. Qed.

Lemma earlier_of_iff a b c : at_most c (earlier_of a b) <-> at_most c a /\ at_most c b.
Proof.
  unfold earlier_of. destruct (place_leb_spec a b); (split; [split | intros []]); by_order.
Qed.

Lemma holds_cut range ends x : holds (cut range ends) x <-> holds range x /\ holds ends x.
Proof. unfold holds, cut. cbn [from to]. rewrite later_of_iff, earlier_of_iff. tauto. Qed.

Lemma number_between a b : ~ at_most b a -> exists x, ~ at_most (At x) a /\ ~ at_most b (At x).
Proof.
  destruct a as [|x|], b as [|y|]; simpl; try tauto; intros H;
    [exists (y - 1) | exists 0 | exists ((x + y) * (1 # 2)) | exists (x + 1)]; split; try tauto;
      lra.
Qed.

Lemma inhabited_iff ends : inhabited ends = true <-> exists x, holds ends x.
Proof.
  unfold inhabited, corners, holds. destruct ends as [[|a|] [|b|]]; simpl;
    try (split; [easy | now intros (? & ? & ?)]).
  - split; [exists b; split; [easy | lra] | easy].
  - split; [now exists 0 | easy].
  - specialize (Qle_bool_iff a b). destruct Qle_bool; simpl; intros H; split; try easy.
    + exists a. split; [lra | now apply H].
    + intros (x & ? & ?). apply H. lra.
  - split; [exists a; split; [lra | easy] | easy].
Qed.

Open Scope Z_scope.

Lemma direction_stands x : stands_for (direction (At x)) [x].
Proof.
  exists (Zpos (Qden x)). split; [easy|].
  repeat apply Forall2_cons; [unfold Qeq; cbn [Qnum Qden Qmult inject_Z]; lia.. | constructor].
Qed.

(** A linear function that is at least 0 at the corners of an interval is so on all of it. *)
Lemma corners_decide ends x g : holds ends x ->
  (forall a, In a (corners ends) -> 0 <= dot (direction a) g) -> 0 <= dot (direction (At x)) g.
Proof.
  assert (two : forall u v, dot [u; v] g = u * nth 0 g 0 + v * nth 1 g 0).
  { destruct g as [|? [|]]; simpl; lia. }
  intros [L H]. rewrite <- Forall_forall. unfold corners.
  destruct ends as [[|a|] [|b|]]; cbn [from to at_most place_leb] in *; try easy;
    [| |rewrite (proj2 (Qle_bool_iff a b) (Qle_trans _ _ _ L H))|];
    rewrite !Forall_cons_iff; cbn [direction]; rewrite !two; unfold Qle in *; cbn [Qnum Qden];
    generalize (nth 0 g 0), (nth 1 g 0); intros A B (first & second & third).
  - apply (Z.mul_le_mono_pos_l _ _ (Zpos (Qden b))); nia.
  - assert (B = 0) by lia. nia.
  - destruct (Z.le_ge_cases 0 B).
    + apply (Z.mul_le_mono_pos_l _ _ (Zpos (Qden a))); [easy|]. clear H second. nia.
    + apply (Z.mul_le_mono_pos_l _ _ (Zpos (Qden b))); [easy|]. clear L first. nia.
  - apply (Z.mul_le_mono_pos_l _ _ (Zpos (Qden a))); nia.
Qed.
