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
