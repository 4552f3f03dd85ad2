(** Short vectors of integers. Entries beyond the end of a list count as 0. *)

From Refpk Require Import Lists.

Definition vector : Type := list Z.

Fixpoint dot (a b : vector) : Z :=
  match a, b with
  | x :: a, y :: b => x * y + dot a b
  | _, _ => 0
  end.

Fixpoint plus (a b : vector) : vector :=
  match a, b with
  | x :: a, y :: b => x + y :: plus a b
  | [], _ => b
  | _, [] => a
  end.

Definition times (c : Z) (a : vector) : vector := map (Z.mul c) a.

Definition minus (a b : vector) : vector := plus a (map Z.opp b).

Definition vector_sum {A} (f : A -> vector) (l : list A) : vector :=
  fold_left (fun done x => plus done (f x)) l [].

(** The vector with a 1 at position j. *)
Definition axis (j : nat) : vector := repeat 0 j ++ [1].

Definition is_zero (a : vector) : bool := forallb (fun x => x =? 0) a.

Definition same (a b : vector) : bool := if list_eq_dec Z.eq_dec a b then true else false.

Lemma same_eq a b : same a b = true -> a = b.
Proof. unfold same. now destruct list_eq_dec. Qed.

Lemma dot_comm a : forall b, dot a b = dot b a.
Proof. induction a; intros []; simpl; rewrite ?IHa; lia. Qed.

Lemma dot_plus g : forall a b, dot g (plus a b) = dot g a + dot g b.
Proof. induction g; intros [] []; simpl; rewrite ?IHg; lia. Qed.

Lemma dot_times g c : forall a, dot g (times c a) = c * dot g a.
Proof. induction g; intros []; simpl; rewrite ?IHg; lia. Qed.

Lemma dot_minus g a b : dot g (minus a b) = dot g a - dot g b.
Proof.
  unfold minus. rewrite dot_plus. enough (dot g (map Z.opp b) = - dot g b) by lia.
  revert b. induction g; intros []; simpl; rewrite ?IHg; lia.
Qed.

Lemma dot_nil g : dot g [] = 0.
Proof. now destruct g. Qed.

Lemma dot_vector_sum {A} g (f : A -> vector) l :
  dot g (vector_sum f l) = sum (fun x => dot g (f x)) l.
Proof.
  unfold vector_sum. induction l as [|x l IH] using rev_ind; [apply dot_nil|].
  rewrite fold_left_app, sum_app. simpl. rewrite dot_plus. sums. lia.
Qed.

Lemma dot_axis j : forall a, dot (axis j) a = nth j a 0.
Proof. unfold axis. induction j; intros []; cbn [repeat app dot nth]; rewrite ?IHj; lia. Qed.

Lemma dot_zero g : forall a, (forall j, nth j a 0 = 0) -> dot g a = 0.
Proof.
  induction g; intros [|x b] H; simpl; [easy..|].
  rewrite (IHg b (fun j => H (S j))). specialize (H O). simpl in H. lia.
Qed.

Lemma dot_is_zero g a : is_zero a = true -> dot g a = 0.
Proof.
  unfold is_zero. rewrite forallb_forall. intros H. apply dot_zero. intros j.
  destruct (nth_in_or_default j a 0) as [?%H | ?]; lia.
Qed.

Lemma length_plus a : forall b, length (plus a b) = Nat.max (length a) (length b).
Proof. induction a; intros []; simpl; auto. Qed.

(** Without its zeros at the end, a vector can be written in one way only. *)
Fixpoint trim (a : vector) : vector :=
  match a with
  | [] => []
  | x :: a => if is_empty (trim a) && (x =? 0) then [] else x :: trim a
  end.

Lemma dot_trim g : forall a, dot g (trim a) = dot g a.
Proof.
  induction g as [|c g IH]; intros [|x a]; try easy. specialize (IH a). cbn [trim].
  destruct (trim a), (Z.eqb_spec x 0); simpl in *; rewrite ?dot_nil in *; lia.
Qed.

Lemma trim_unique a : forall b, (forall g, dot g a = dot g b) -> trim a = trim b.
Proof.
  assert (step : forall b, trim b = trim (hd 0 b :: tl b)) by now intros [].
  assert (parts : forall b c g, dot (c :: g) b = c * hd 0 b + dot g (tl b)).
  { intros [] c g; simpl; rewrite ?dot_nil; lia. }
  induction a as [|x a IH]; intros b H.
  - induction b as [|y b IH]; [easy|]. cbn [trim]. rewrite <- IH.
    + specialize (H [1]). cbn [dot] in H. now replace y with 0 by lia.
    + intros g. rewrite dot_nil. exact (H (0 :: g)).
  - rewrite (step b). cbn [trim]. rewrite (IH (tl b)).
    + specialize (H [1]). rewrite !parts in H. cbn [dot hd] in H.
      now replace x with (hd 0 b) by lia.
    + intros g. specialize (H (0 :: g)). now rewrite !parts in H.
Qed.

(** * Comparing in every entry *)

Definition below (a b : vector) : Prop := forall j, nth j a 0 <= nth j b 0.

Fixpoint is_below (a b : vector) : bool :=
  match a with
  | [] => forallb (fun y => 0 <=? y) b
  | x :: a => (x <=? hd 0 b) && is_below a (tl b)
  end.

Lemma below_parts a b : below a b <-> hd 0 a <= hd 0 b /\ below (tl a) (tl b).
Proof.
  assert (first : forall c, hd 0 c = nth 0 c 0) by now intros [].
  assert (later : forall c j, nth j (tl c) 0 = nth (S j) c 0) by now intros [] [].
  unfold below. rewrite !first. setoid_rewrite later. split; [auto | now intros [] []].
Qed.

Lemma is_below_sound a : forall b, is_below a b = true -> below a b.
Proof.
  induction a as [|x a IH]; intros b; cbn [is_below].
  - rewrite forallb_forall. intros H j. replace (nth j [] 0) with 0 by now destruct j.
    destruct (nth_in_or_default j b 0) as [?%H | ?]; lia.
  - intros [? ?%IH]%andb_true_iff. apply below_parts. split; [simpl; lia | easy].
Qed.

Lemma below_trans a b c : below a b -> below b c -> below a c.
Proof. intros H G j. now rewrite (H j). Qed.

Lemma dot_below g : forall a b, below [] g -> below a b -> dot g a <= dot g b.
Proof.
  induction g as [|c g IH]; [easy|]. intros a b [sign G]%below_parts [first H]%below_parts.
  specialize (IH _ _ G H). destruct a, b; simpl in *; rewrite ?dot_nil in *; nia.
Qed.

(** * Entry by entry *)

Lemma nth_plus j a b : nth j (plus a b) 0 = nth j a 0 + nth j b 0.
Proof. now rewrite <- !dot_axis, dot_plus. Qed.

Lemma plus_comm a : forall b, plus a b = plus b a.
Proof. induction a; intros []; simpl; try easy. now rewrite IHa, Z.add_comm. Qed.

Lemma plus_assoc a : forall b c, plus a (plus b c) = plus (plus a b) c.
Proof. induction a; intros [] []; simpl; try easy. now rewrite IHa, Z.add_assoc. Qed.

Fixpoint pointwise (f : Z -> Z -> Z) (a b : vector) : vector :=
  match a with
  | [] => map (f 0) b
  | x :: a => f x (hd 0 b) :: pointwise f a (tl b)
  end.

Lemma nth_pointwise f a : f 0 0 = 0 ->
  forall b j, nth j (pointwise f a b) 0 = f (nth j a 0) (nth j b 0).
Proof.
  intros zero. induction a as [|x a IH]; intros b j; cbn [pointwise].
  - rewrite <- zero at 2. rewrite map_nth. now destruct j.
  - destruct j; cbn [nth]; [now destruct b|]. rewrite IH. destruct b; [now destruct j | easy].
Qed.
