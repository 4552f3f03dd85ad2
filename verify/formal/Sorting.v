(** A merge sort that needs little stack, and a test for repeats. *)

From Coq Require Export Sorted.
From Refpk Require Import Lists.

Section Sort.
  Context {A : Type} (before : A -> A -> bool).

  Fixpoint merge_onto (l : list A) : list A -> list A -> list A :=
    fix with_l m done :=
      match l, m with
      | [], _ => rev_append done m
      | _, [] => rev_append done l
      | a :: l', b :: m' =>
          if before a b then merge_onto l' m (a :: done) else with_l m' (b :: done)
      end.

  Definition merge (l m : list A) : list A := merge_onto l m [].

  (** Entry j of [runs] is empty, or a sorted list of 2^j entries. *)
  Fixpoint carry (run : list A) (runs : list (list A)) : list (list A) :=
    match runs with
    | [] => [run]
    | [] :: longer => run :: longer
    | other :: longer => [] :: carry (merge other run) longer
    end.

  Definition sort (l : list A) : list A :=
    fold_right merge [] (fold_left (fun runs x => carry [x] runs) l []).

  Lemma merge_onto_eq l : forall m done, merge_onto l m done = rev_append done (merge l m).
  Proof.
    unfold merge. induction l as [|a l IHl]; [now intros []|].
    induction m as [|b m IHm]; intros done; [easy|]. simpl in *. destruct (before a b).
    - now rewrite IHl, (IHl _ [a]).
    - now rewrite IHm, (IHm [b]).
  Qed.

  Lemma merge_cons a l b m :
    merge (a :: l) (b :: m) = if before a b then a :: merge l (b :: m) else b :: merge (a :: l) m.
  Proof.
    change (merge (a :: l) (b :: m))
      with (if before a b then merge_onto l (b :: m) [a] else merge_onto (a :: l) m [b]).
    now rewrite !merge_onto_eq.
  Qed.

  Lemma merge_permutes l : forall m, Permutation (l ++ m) (merge l m).
  Proof.
    induction l as [|a l IHl]; [now intros []|].
    induction m as [|b m IHm]; [now rewrite app_nil_r|].
    rewrite merge_cons. destruct (before a b).
    - now rewrite <- IHl.
    - now rewrite <- IHm, Permutation_middle.
  Qed.

  Lemma carry_permutes runs :
    forall run, Permutation (run ++ concat runs) (concat (carry run runs)).
  Proof.
    induction runs as [|[|a other] longer IH]; intros run; [easy..|].
    cbn [carry concat]. rewrite app_nil_l, <- IH, <- merge_permutes, app_assoc.
    apply Permutation_app_tail, Permutation_app_comm.
  Qed.

  Lemma sort_permutes l : Permutation l (sort l).
  Proof.
    unfold sort. transitivity (concat (fold_left (fun runs x => carry [x] runs) l [])).
    - induction l as [|x l IH] using rev_ind; [easy|].
      rewrite fold_left_app. simpl. rewrite <- carry_permutes, <- IH. apply Permutation_app_comm.
    - induction (fold_left _ l []) as [|run runs IH]; simpl; [easy|].
      now rewrite <- merge_permutes, IH.
  Qed.

  Variable R : A -> A -> Prop.
  Hypothesis before_decides : forall a b, if before a b then R a b else R b a.

  Lemma merge_sorts l : forall m, Sorted R l -> Sorted R m -> Sorted R (merge l m).
  Proof.
    assert (head : forall x l m, HdRel R x l -> HdRel R x m -> HdRel R x (merge l m)).
    { intros x ? ? [|a ?] [|b ?]; rewrite ?merge_cons; try destruct (before a b);
        now constructor. }
    induction l as [|a l IHl]; [now intros []|].
    induction m as [|b m IHm]; [easy|]. intros Sl Sm. rewrite merge_cons.
    destruct (Sorted_inv Sl), (Sorted_inv Sm). specialize (before_decides a b).
    destruct (before a b); auto.
  Qed.

  Lemma carry_sorts runs : forall run,
    Sorted R run -> Forall (Sorted R) runs -> Forall (Sorted R) (carry run runs).
  Proof.
    induction runs as [|[|a other] longer IH]; intros run S H; inversion_clear H; cbn [carry];
      auto using merge_sorts.
  Qed.

  (** R need only be transitive among the entries of the list. *)
  Lemma sort_sorts l :
    (forall a b c, In a l -> In b l -> In c l -> R a b -> R b c -> R a c) ->
    StronglySorted R (sort l).
  Proof.
    intros transitive. assert (S : Sorted R (sort l)).
    { unfold sort. assert (H : Forall (Sorted R) (fold_left (fun runs x => carry [x] runs) l [])).
      { clear transitive. induction l using rev_ind; [constructor|].
        rewrite fold_left_app. apply carry_sorts; auto. }
      induction H; simpl; auto using merge_sorts. }
    assert (I : incl (sort l) l) by (intros x; now rewrite <- sort_permutes).
    induction S as [|a m S IH H]; [constructor|].
    apply incl_cons_inv in I as [Ia I]. specialize (IH I). constructor; [easy|].
    destruct H as [|b m]; constructor; [easy|]. apply StronglySorted_inv in IH as [_ F].
    rewrite Forall_forall in *. intros c Ic. apply (transitive a b c); auto with datatypes.
  Qed.
End Sort.

Lemma sorted_around {A} (R : A -> A -> Prop) l x m :
  StronglySorted R (l ++ x :: m) ->
  Forall (fun a => R a x) l /\ Forall (R x) m /\ StronglySorted R (l ++ m).
Proof.
  induction l as [|a l IH]; simpl; intros [S F]%StronglySorted_inv; [auto|].
  destruct (IH S) as (? & ? & ?). apply Forall_app in F as [? F]. inversion_clear F.
  repeat constructor; auto. now apply Forall_app.
Qed.

Fixpoint rising (l : list Z) : bool :=
  match l with
  | a :: (b :: _) as rest => (a <? b) && rising rest
  | _ => true
  end.

(** Most lists are in order already. *)
Definition distinct (l : list Z) : bool := rising l || rising (sort Z.leb l).

Lemma rising_distinct l : rising l = true -> NoDup l.
Proof.
  intros H. assert (S : StronglySorted Z.lt l).
  { apply Sorted_StronglySorted; [exact Z.lt_trans|].
    induction l as [|a [|b l] IH]; auto. apply andb_true_iff in H as [?%Z.ltb_lt ?]. auto. }
  clear H. induction S as [|a l _ IH F]; constructor; [|easy].
  rewrite Forall_forall in F. intros ?%F. lia.
Qed.

Lemma distinct_iff l : distinct l = true <-> NoDup l.
Proof.
  unfold distinct. rewrite orb_true_iff. split.
  - intros [H%rising_distinct | H%rising_distinct]; [easy|]. now rewrite <- sort_permutes in H.
  - intros N. right. rewrite (sort_permutes Z.leb) in N.
    assert (S : StronglySorted Z.le (sort Z.leb l)).
    { apply sort_sorts; [intros a b; destruct (Z.leb_spec a b) | intros]; lia. }
    induction S as [|a [|b m] _ IH F]; [easy..|]. inversion_clear F.
    apply NoDup_cons_iff in N as [N N']. apply andb_true_iff. split; [|auto].
    simpl in N. lia.
Qed.
