(** Structure, for one parameter: the pieces are in order, and cover the range. A failure here
    refutes the answer, so each check is proved in both directions. *)

From Coq Require Import QArith.
From Refpk Require Import Specification Lists Results Places.

Fixpoint ordered (started : place) (pieces : list (interval * piece)) : bool :=
  match pieces with
  | [] => true
  | (ends, _) :: later =>
      place_leb started (from ends) && place_leb (from ends) (to ends) && ordered (from ends) later
  end.

Lemma ordered_iff pieces :
  forall started, ordered started pieces = true <-> in_order started pieces.
Proof.
  induction pieces as [|[ends p] later IH]; intros started; cbn [ordered in_order]; [easy|].
  rewrite !andb_true_iff, IH, <- !(reflect_iff _ _ (place_leb_spec _ _)). tauto.
Qed.

Lemma starts_later pieces ends p : forall started,
  in_order started pieces -> In (ends, p) pieces -> at_most started (from ends).
Proof.
  induction pieces as [|[first q] later IH]; [easy|].
  intros started (? & _ & O) [[= <- _] | I]; [easy|].
  specialize (IH _ O I). by_order.
Qed.

Section Cover.
  Variable range : interval.

  (** [begun] says that the range is covered up to [reached]. Until then, that is its start. *)
  Fixpoint sweep (pieces : list (interval * piece)) (begun : bool) (reached : place)
      : result unit :=
    match pieces with
    | [] =>
        NEED begun && place_leb (to range) reached OR "the pieces stop short of the range" ;;
        Ok tt
    | (ends, _) :: later =>
        let inside := cut range ends in
        if inhabited inside then
          NEED place_leb (from inside) reached OR "the pieces leave a gap" ;;
          sweep later true (later_of reached (to inside))
        else sweep later begun reached
    end.

  Definition covers (pieces : list (interval * piece)) (begun : bool) (reached : place) : Prop :=
    forall x, holds range x -> (begun = true -> ~ at_most (At x) reached) ->
      exists ends p, In (ends, p) pieces /\ holds ends x.

  Lemma sweep_sound pieces : forall begun reached, (begun = false -> reached = from range) ->
    sweep pieces begun reached = Ok tt -> covers pieces begun reached.
  Proof.
    induction pieces as [|[ends p] later IH]; cbn [sweep]; intros begun reached start H x R beyond.
    - passed H as E. apply andb_true_iff in E as [->  E].
      destruct (place_leb_spec (to range) reached), R, beyond; try easy. by_order.
    - assert (further : forall b r, covers later b r -> (b = true -> ~ at_most (At x) r) ->
        exists e q, In (e, q) ((ends, p) :: later) /\ holds e x).
      { intros b r C B. destruct (C x R B) as (e & q & ? & ?). exists e, q. auto with datatypes. }
      destruct inhabited eqn:I; [|eauto]. apply inhabited_iff in I as (y & Y).
      destruct (proj1 (holds_cut _ _ _) Y) as [[? _] _], Y as [_ ?].
      set (inside := cut range ends) in *.
      destruct (place_leb_spec (from inside) reached); [|easy].
      assert (at_most reached (At x)).
      { destruct begun; [specialize (beyond eq_refl); by_order | rewrite start; [apply R | easy]]. }
      destruct (place_leb_spec (At x) (to inside)).
      + exists ends, p. split; [now left|]. apply (holds_cut range). fold inside. split; by_order.
      + apply IH in H; [|easy]. apply (further _ _ H). intros _. unfold later_of.
        destruct (place_leb_spec reached (to inside)); [easy|].
        destruct begun; [auto|]. rewrite start in * by easy. by_order.
  Qed.

  Lemma sweep_complete pieces : inhabited range = true -> forall started begun reached,
    in_order started pieces -> at_most (from range) reached -> covers pieces begun reached ->
    sweep pieces begun reached = Ok tt.
  Proof.
    intros (y & Y)%inhabited_iff.
    induction pieces as [|[ends p] later IH]; cbn [sweep]; intros started begun reached O R C.
    - destruct begun; [|now destruct (C y Y) as (? & ? & [] & _)].
      destruct (place_leb_spec (to range) reached) as [|(x & ? & ?)%number_between]; [easy|].
      destruct (C x) as (? & ? & [] & _); [split; by_order | easy].
    - destruct O as (_ & _ & O). destruct (inhabited (cut range ends)) eqn:I.
      + apply inhabited_iff in I as (z & Z). apply holds_cut in Z as [[? ?] [? ?]].
        destruct (place_leb_spec (from (cut range ends)) reached) as [|gap].
        * apply (IH _ _ _ O).
          { unfold later_of. destruct (place_leb_spec reached (to (cut range ends))); by_order. }
          intros x X beyond. specialize (beyond eq_refl). unfold later_of in beyond.
          assert (~ at_most (At x) reached /\ ~ at_most (At x) (to (cut range ends))) as [? out].
          { destruct (place_leb_spec reached (to (cut range ends))); split; by_order. }
          destruct (C x X) as (e & q & [[= <- _] | ?] & E); [easy | | eauto].
          now destruct out; apply holds_cut.
        * (* A number in the gap lies before this piece, and so before all later ones. *)
          cbn [cut from] in gap. rewrite later_of_iff in gap.
          destruct (number_between reached (from ends)) as (x & ? & ?); [tauto|].
          destruct (C x) as (e & q & [[= <- _] | J] & ? & _); [split; by_order | easy | easy |].
          apply (starts_later _ _ _ _ O) in J. exfalso. by_order.
      + apply (IH _ _ _ O R). intros x X beyond.
        destruct (C x X beyond) as (e & q & [[= <- _] | ?] & E); [|eauto].
        rewrite (proj2 (inhabited_iff _)) in I; [easy|]. exists x. now apply holds_cut.
  Qed.

  Definition check_structure (pieces : list (interval * piece)) : result unit :=
    NEED ordered MinusInfinity pieces OR "the pieces are not in order" ;;
    sweep pieces false (from range).

  Theorem structure_decides pieces : inhabited range = true ->
    check_structure pieces = Ok tt
    <-> in_order MinusInfinity pieces
        /\ forall x, holds range x -> exists ends p, In (ends, p) pieces /\ holds ends x.
  Proof.
    intros I. unfold check_structure. split.
    - intros H. passed H as O. split; [now apply ordered_iff|].
      intros x X. now apply (sweep_sound _ false (from range)).
    - intros [O C]. rewrite (proj2 (ordered_iff _ _) O).
      apply (sweep_complete _ I _ _ _ O); [by_order | intros x X _; auto].
  Qed.
End Cover.
