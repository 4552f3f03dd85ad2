(** One ordinary knapsack in integers, and what can be chosen from its items. *)

From Refpk Require Import Lists.

Record entry := { number : Z; load : Z; gain : Z }.

(** [choice l w p n]: some n of the entries of l have the weight w and the profit p. *)
Inductive choice : list entry -> Z -> Z -> Z -> Prop :=
  | nothing_left : choice [] 0 0 0
  | left_out e l w p n : choice l w p n -> choice (e :: l) w p n
  | taken e l w p n : choice l w p n -> choice (e :: l) (w + load e) (p + gain e) (n + 1).

(** A packing that fits and reaches the target. A bound shows that there is none. *)
Definition reachable (l : list entry) (room target : Z) : Prop :=
  exists w p n, choice l w p n /\ w <= room /\ target <= p.

Definition weights_nonnegative (l : list entry) : Prop := forall e, In e l -> 0 <= load e.
Definition profits_positive (l : list entry) : Prop := forall e, In e l -> 0 < gain e.

Lemma choice_eq l w p n w' p' n' :
  choice l w p n -> w = w' -> p = p' -> n = n' -> choice l w' p' n'.
Proof. congruence. Qed.

Ltac same_choice H := eapply choice_eq; [exact H | lia..].

Lemma choice_permutes l m : Permutation l m -> forall w p n, choice l w p n -> choice m w p n.
Proof.
  induction 1 as [|e l m _ IH|a b l|]; auto; intros w p n C.
  - inversion_clear C; auto using left_out, taken.
  - inversion C as [|? ? ? ? ? D|? ? ? ? ? D]; inversion D as [|? ? ? ? ? E|? ? ? ? ? E]; subst.
    + now do 2 apply left_out.
    + now apply taken, left_out.
    + now apply left_out, taken.
    + same_choice (taken a _ _ _ _ (taken b _ _ _ _ E)).
Qed.

Lemma choice_nonnegative l w p n : choice l w p n -> weights_nonnegative l -> 0 <= w /\ 0 <= n.
Proof.
  unfold weights_nonnegative. induction 1 as [| |e l w p n _ IH]; simpl; intros W; auto with zarith.
  specialize (W e (or_introl eq_refl)) as We. destruct IH; [auto | lia].
Qed.

Lemma choice_at_most_all l w p n : choice l w p n -> profits_positive l -> p <= sum gain l.
Proof.
  unfold profits_positive.
  induction 1 as [|e l w p n _ IH|e l w p n _ IH]; simpl; intros P; sums; [easy|..];
    specialize (P e) as Pe; specialize (IH (fun x H => P x (or_intror H))); intuition lia.
Qed.

(** Distinct members of a list are a choice from it. *)
Lemma distinct_members_choice {A} (f : A -> entry) some : forall l,
  NoDup some -> incl some l ->
  choice (map f l) (sum (fun x => load (f x)) some) (sum (fun x => gain (f x)) some) (size some).
Proof.
  induction some as [|x some IH]; intros l N I.
  - sums. clear. induction l; now constructor.
  - apply NoDup_cons_iff in N as [Nx N]. apply incl_cons_inv in I as [(a & b & ->)%in_split I].
    apply (choice_permutes (map f (x :: a ++ b))); [apply Permutation_map, Permutation_middle|].
    assert (I' : incl some (a ++ b)).
    { intros y Hy. specialize (I y Hy). rewrite in_app_iff in *. simpl in I. intuition congruence. }
    specialize (IH _ N I'). sums. same_choice (taken (f x) _ _ _ _ IH).
Qed.

(** A bound charges μ = price/per for each unit of weight, and a toll for each item. The refund is
    the most that a packing which reaches the target pays in tolls. *)
Record prices := { price : Z; per : Z; toll : Z; refund : Z }.

(** What is left of the profit p of n items with the weight w after the charges, times [per]. *)
Definition net (c : prices) (w p n : Z) : Z := (p - toll c * n) * per c - w * price c.

Definition reduced (c : prices) (e : entry) : Z := (gain e - toll c) * per c - load e * price c.

Definition hope (c : prices) (l : list entry) : Z := sum (fun e => Z.max 0 (reduced c e)) l.

Lemma net_at_most_hope c l w p n : choice l w p n -> net c w p n <= hope c l.
Proof. unfold hope, net. induction 1; sums; unfold reduced in *; lia. Qed.
