(** Loops over long lists. Coq's own would overflow the stack on a million entries, so these carry
    their result along. Each is proved equal to the plain one. *)

From Coq Require Export Bool List ZArith Lia Permutation.
Export ListNotations.
Open Scope Z_scope.

Definition reversed {A} (l : list A) : list A := rev_append l [].

Definition mapped {A B} (f : A -> B) (l : list A) : list B :=
  reversed (fold_left (fun done x => f x :: done) l []).

Definition filtered {A} (f : A -> bool) (l : list A) : list A :=
  reversed (fold_left (fun done x => if f x then x :: done else done) l []).

Definition flat_mapped {A B} (f : A -> list B) (l : list A) : list B :=
  reversed (fold_left (fun done x => rev_append (f x) done) l []).

Definition sum {A} (f : A -> Z) (l : list A) : Z := fold_left (fun done x => done + f x) l 0.

Definition size {A} (l : list A) : Z := sum (fun _ => 1) l.

Definition is_empty {A} (l : list A) : bool := match l with [] => true | _ => false end.

(** The entries of two lists side by side, after the pairs that are done. *)
Fixpoint paired {A B} (l : list A) (m : list B) (done : list (A * B)) : list (A * B) :=
  match l, m with
  | x :: l, y :: m => paired l m ((x, y) :: done)
  | _, _ => reversed done
  end.

Lemma reversed_eq {A} (l : list A) : reversed l = rev l.
Proof. symmetry. apply rev_alt. Qed.

Lemma mapped_eq {A B} (f : A -> B) l : mapped f l = map f l.
Proof.
  unfold mapped. rewrite reversed_eq. induction l as [|x l IH] using rev_ind; [easy|].
  rewrite fold_left_app, map_app. simpl. now rewrite IH.
Qed.

Lemma filtered_eq {A} (f : A -> bool) l : filtered f l = filter f l.
Proof.
  unfold filtered. rewrite reversed_eq. induction l as [|x l IH] using rev_ind; [easy|].
  rewrite fold_left_app, filter_app. simpl. destruct (f x); simpl; now rewrite IH, ?app_nil_r.
Qed.

Lemma flat_mapped_eq {A B} (f : A -> list B) l : flat_mapped f l = flat_map f l.
Proof.
  unfold flat_mapped. rewrite reversed_eq. induction l as [|x l IH] using rev_ind; [easy|].
  rewrite fold_left_app, flat_map_app. simpl.
  now rewrite rev_append_rev, rev_app_distr, rev_involutive, IH, app_nil_r.
Qed.

Lemma sum_nil {A} (f : A -> Z) : sum f [] = 0.
Proof. easy. Qed.

Lemma sum_cons {A} (f : A -> Z) x l : sum f (x :: l) = f x + sum f l.
Proof.
  unfold sum. simpl. induction l as [|y l IH] using rev_ind; [simpl; lia|].
  rewrite !fold_left_app. simpl. lia.
Qed.

Arguments sum : simpl never.
Ltac sums := unfold size in *; rewrite ?sum_cons, ?sum_nil in *.

Lemma sum_app {A} (f : A -> Z) l m : sum f (l ++ m) = sum f l + sum f m.
Proof. induction l; simpl; sums; lia. Qed.

Lemma sum_map {A B} (f : B -> Z) (g : A -> B) l : sum f (map g l) = sum (fun x => f (g x)) l.
Proof. induction l; simpl; sums; lia. Qed.

Lemma sum_ext {A} (f g : A -> Z) l : (forall x, In x l -> f x = g x) -> sum f l = sum g l.
Proof. induction l; simpl; intros H; sums; [easy|]. rewrite H, IHl; auto. Qed.

Lemma sum_linear {A} (f g : A -> Z) a b l :
  sum (fun x => a * f x - b * g x) l = a * sum f l - b * sum g l.
Proof. induction l; sums; lia. Qed.

Lemma sum_zero {A} (f : A -> Z) l : (forall x, In x l -> f x = 0) -> sum f l = 0.
Proof. induction l; simpl; intros H; sums; [easy|]. rewrite H, IHl; auto. Qed.

Lemma sum_nonnegative {A} (f : A -> Z) l : (forall x, In x l -> 0 <= f x) -> 0 <= sum f l.
Proof. induction l; simpl; intros H; sums; [easy|]. apply Z.add_nonneg_nonneg; auto. Qed.

Lemma term_at_most_sum {A} (f : A -> Z) l x :
  (forall y, In y l -> 0 <= f y) -> In x l -> f x <= sum f l.
Proof.
  intros H (a & b & ->)%in_split. rewrite sum_app, sum_cons.
  assert (0 <= sum f a /\ 0 <= sum f b); [|lia].
  split; apply sum_nonnegative; auto with datatypes.
Qed.

Lemma size_eq {A} (l : list A) : size l = Z.of_nat (length l).
Proof. induction l; sums; simpl length; lia. Qed.

(** Each entry with its position, from 0. *)
Fixpoint number_onto {A} (l : list A) (next : Z) (done : list (Z * A)) : list (Z * A) :=
  match l with
  | [] => reversed done
  | x :: l => number_onto l (next + 1) ((next, x) :: done)
  end.

Definition numbered {A} (l : list A) : list (Z * A) := number_onto l 0 [].

Lemma in_number_onto {A} (l : list A) i x : forall next done,
  In (i, x) (number_onto l next done)
  <-> In (i, x) done \/ next <= i /\ nth_error l (Z.to_nat (i - next)) = Some x.
Proof.
  induction l as [|y l IH]; intros next done; simpl.
  - rewrite reversed_eq, <- in_rev. destruct (Z.to_nat _); simpl; intuition easy.
  - rewrite IH. simpl. rewrite pair_equal_spec.
    destruct (Z.lt_trichotomy i next) as [L | [-> | L]]; [intuition lia | |].
    + rewrite Z.sub_diag. simpl. intuition (try lia; subst; auto with zarith).
      left. left. split; congruence.
    + replace (Z.to_nat (i - next)) with (S (Z.to_nat (i - (next + 1)))) by lia.
      simpl. intuition (try lia); right; (split; [lia | easy]).
Qed.

Lemma in_numbered {A} (l : list A) i x :
  In (i, x) (numbered l) <-> 0 <= i /\ nth_error l (Z.to_nat i) = Some x.
Proof. unfold numbered. rewrite in_number_onto, Z.sub_0_r. simpl. tauto. Qed.

Fixpoint counted_from {A} (next : Z) (l : list A) : list (Z * A) :=
  match l with [] => [] | x :: l => (next, x) :: counted_from (next + 1) l end.

Lemma numbered_eq {A} (l : list A) : numbered l = counted_from 0 l.
Proof.
  enough (H : forall next done, number_onto l next done = rev done ++ counted_from next l)
    by apply H.
  induction l; intros; simpl; [now rewrite reversed_eq, app_nil_r|].
  rewrite IHl. simpl. now rewrite <- app_assoc.
Qed.

Lemma numbered_entries {A} (l : list A) : map snd (numbered l) = l.
Proof. rewrite numbered_eq. generalize 0. induction l; intros; simpl; now rewrite ?IHl. Qed.

Lemma numbered_distinct {A} (l : list A) : NoDup (map fst (numbered l)).
Proof.
  rewrite numbered_eq. generalize 0.
  enough (H : forall next,
    NoDup (map fst (counted_from next l))
    /\ forall i, In i (map fst (counted_from next l)) -> next <= i) by apply H.
  induction l as [|x l IH]; intros next; simpl; [now repeat constructor|].
  destruct (IH (next + 1)) as [N L]. split; [constructor; [intros ?%L; lia | easy]|].
  intros i [<- | ?%L]; lia.
Qed.

Lemma sum_filter {A} (f : A -> Z) p l :
  sum f (filter p l) = sum (fun x => if p x then f x else 0) l.
Proof. induction l as [|x l IH]; simpl; sums; [easy|]. destruct (p x); sums; lia. Qed.

Lemma sum_plus {A} (f g : A -> Z) l : sum (fun x => f x + g x) l = sum f l + sum g l.
Proof. induction l; sums; lia. Qed.

Lemma sum_at_most {A} (f g : A -> Z) l : (forall x, In x l -> f x <= g x) -> sum f l <= sum g l.
Proof. induction l; simpl; intros H; sums; [easy|]. apply Z.add_le_mono; auto. Qed.

Lemma sum_permutes {A} (f : A -> Z) l m : Permutation l m -> sum f l = sum f m.
Proof. induction 1; sums; lia. Qed.
