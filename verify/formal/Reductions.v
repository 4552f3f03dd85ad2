(** Reductions, which fix items for a whole cone of corners, and a bound within one. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Tables Vectors Results Document Evidence.
From Refpk Require Import Units Packings Subproblems Searches.
Open Scope Z_scope.

Record reduction := { inner : subproblem; spanning : list vector; lines : list vector }.

(** The corner is a sum of the reduction's corners, each times its share. *)
Definition check_within (outer : reduction) (x : vector) (given : json) : result unit :=
  shares <- get given "shares" (a_list an_integer) ;;
  whole <- get given "over" an_integer ;;
  let sums := vector_sum (uncurry times) (combine shares (spanning outer)) in
  NEED (0 <? whole) && forallb (fun s => 0 <=? s) shares && is_zero (minus sums (times whole x))
    OR "a corner lies outside its reduction" ;;
  Ok tt.

Definition outdoes (corners : list vector) (line other : vector) : Prop :=
  forall x, In x corners -> dot x other <= dot x line.

Lemma within_sound outer x given line other : check_within outer x given = Ok tt ->
  outdoes (spanning outer) line other -> dot x other <= dot x line.
Proof.
  unfold check_within. intros H O. step H as shares S. step H as whole W. passed H as T.
  apply andb_true_iff in T as [[positive signs]%andb_true_iff E]. rewrite forallb_forall in signs.
  apply (dot_is_zero (minus line other)) in E. rewrite dot_minus, dot_times, dot_vector_sum in E.
  set (total := sum _ _) in E. assert (0 <= total).
  { apply sum_nonnegative. intros [s c] I. cbn [uncurry]. rewrite dot_times, dot_comm, dot_minus.
    specialize (signs _ (in_combine_l _ _ _ _ I)). specialize (O _ (in_combine_r _ _ _ _ I)). nia. }
  rewrite dot_comm, dot_minus in E. nia.
Qed.

Definition outer_of (earlier : table reduction) (entry : json) : result (option reduction) :=
  optional entry "within" (fun key value =>
    position <- an_integer key value ;;
    found (lookup position earlier) (Invalid "a reduction is unknown")).

Section Reductions.
  Variables (v : version) (ks : knapsack) (dimension : Z).

  Definition pricing_in (p : subproblem) (outer : option reduction) (line : vector) given :=
    x <- get given "corner" (a_vector dimension) ;;
    _ <- match outer with Some r => check_within r x given | None => Ok tt end ;;
    priced p x (dot x line + 1) given.

  Definition reduce (root : subproblem) (outer : option reduction) (entry : json) :=
    let start := match outer with Some r => r | None => Build_reduction root [] [] end in
    line <- get entry "line" (a_vector dimension) ;;
    listed <- get entry "corners" (a_list anything) ;;
    cs <- each (pricing_in (inner start) outer line) listed ;;
    Ok (Build_reduction (narrowed (inner start) cs) (mapped priced_at cs) (line :: lines start)).

  Fixpoint reduce_all (root : subproblem) (entries : list (Z * json)) (done : table reduction) :=
    match entries with
    | [] => Ok done
    | (position, entry) :: entries =>
        outer <- outer_of done entry ;;
        r <- reduce root outer entry ;;
        reduce_all root entries (store position r done)
    end.

  Definition reductions_in (proof : json) : result (table reduction) :=
    if has_new_key v proof "reductions" then
      entries <- get proof "reductions" (a_list anything) ;;
      reduce_all (fitting (whole_of ks)) (numbered entries) empty_table
    else Ok empty_table.

  Definition check_steps (reductions : table reduction) (x : vector) (most : Z) (bound : json) :=
    outer <- (if from_fourth v then outer_of reductions bound else Ok None) ;;
    p <- match outer with
         | Some r =>
             _ <- check_within r x bound ;;
             NEED forallb (fun line => dot x line <=? most) (lines r)
               OR "a reduction's line passes a limit" ;;
             Ok (inner r)
         | None => Ok (whole_of ks)
         end ;;
    given <- evidence_in v bound ;;
    bound_on p x most given.

  (** No packing earns more than [most] at the corner. *)
  Definition check_bound (reductions : table reduction) (x : vector) (most : Z) (bound : json) :=
    if is_fifth v && has_key bound "cases" then
      EXPECT short_enough (whole_of ks) x OR "a lambda has too many digits" ;;
      check_cases (system_of ks []) (profit_of ks x) most bound
    else check_steps reductions x most bound.

  Context {problem : instance} (M : models problem ks).

  (** A packing outside the subproblem earns at most what one of the lines does, at all corners. *)
  Definition is_valid (r : reduction) : Prop :=
    forall chosen, is_packing problem chosen ->
      admits (inner r) (line_of ks chosen)
      \/ exists line, In line (lines r) /\ outdoes (spanning r) line (line_of ks chosen).

  Definition all_valid (t : table reduction) : Prop :=
    forall i r, lookup i t = Some r -> is_valid r.

  Lemma outer_is_valid t entry r : all_valid t -> outer_of t entry = Ok (Some r) -> is_valid r.
  Proof.
    unfold outer_of, optional. intros V H. destruct member; [|easy]. step H as s E.
    step E as i I. injection H as ->. apply found_ok in E. eauto.
  Qed.

  Lemma reduce_sound outer entry r : (forall s, outer = Some s -> is_valid s) ->
    reduce (fitting (whole_of ks)) outer entry = Ok r -> is_valid r.
  Proof.
    unfold reduce. intros V H chosen P. step H as line L. step H as listed E. step H as cs C.
    injection H as <-. set (start := match outer with Some r => r | None => _ end) in *.
    cbn [inner lines spanning]. rewrite mapped_eq. destruct (each_ok C) as [_ made].
    assert (admits (inner start) (line_of ks chosen)
            \/ exists s old, outer = Some s /\ In old (lines start)
                 /\ outdoes (spanning s) old (line_of ks chosen)) as [A | (s & old & -> & I & O)].
    - destruct outer as [s|]; [|left; now apply fitting_admits, (whole_admits M)].
      destruct (V s eq_refl _ P) as [|(old & ? & ?)]; eauto 6.
    - assert (S : forall c, In c cs ->
        is_pricing (inner start) c /\ aim c = dot (priced_at c) line + 1).
      { intros c (given & _ & H)%made. unfold pricing_in in H. step H as x X. step H as [] W.
        now apply priced_sound in H as (? & -> & ?). }
      destruct (narrowed_admits _ cs _ (fun c I => proj1 (S c I)) A) as [|misses]; [now left|].
      right. exists line. split; [now left|]. intros ? (c & <- & I)%in_map_iff.
      specialize (misses c I). destruct (S c I). lia.
    - right. exists old. split; [now right|]. intros ? (c & <- & (given & _ & H)%made)%in_map_iff.
      unfold pricing_in in H. step H as x X. step H as [] W.
      apply priced_sound in H as (_ & -> & _). exact (within_sound _ _ _ _ _ W O).
  Qed.

  Theorem reductions_valid proof t : reductions_in proof = Ok t -> all_valid t.
  Proof.
    assert (V : all_valid empty_table) by (intros i r; now rewrite lookup_empty).
    unfold reductions_in. destruct has_new_key; [|now intros [= <-]]. intros H. step H as entries E.
    revert V H. generalize (@empty_table reduction).
    induction (numbered entries) as [|[i entry] l IH]; cbn [reduce_all]; intros done V H;
      [now injection H as <-|].
    step H as outer O. step H as r R. revert H. apply IH. intros k s. rewrite lookup_store.
    destruct (i =? k); [intros [= <-] | apply V].
    revert R. apply reduce_sound. intros ? ->. exact (outer_is_valid _ _ _ V O).
  Qed.

  Definition bounded (x : vector) (most : Z) : Prop :=
    forall other, is_packing problem other -> dot x (line_of ks other) <= most.

  Theorem check_bound_sound t x most bound :
    all_valid t -> check_bound t x most bound = Ok tt -> bounded x most.
  Proof.
    unfold check_bound, check_steps. intros V H other P. destruct (_ && _).
    { passed H as short. rewrite dot_line_of.
      now apply (check_cases_sound _ _ _ _ _ H), (packing_solves M). }
    step H as outer O. step H as p S. step H as given G.
    destruct outer as [r|].
    2: { injection S as <-. apply (bound_on_sound _ _ _ _ _ H), (whole_admits M), P. }
    destruct (from_fourth v); [|easy]. step S as [] W. passed S as low. injection S as <-.
    destruct (outer_is_valid _ _ _ V O _ P) as [A | (line & I & D)].
    - exact (bound_on_sound _ _ _ _ _ H A).
    - rewrite forallb_forall in low. apply low in I. apply (within_sound _ _ _ _ _ W) in D. lia.
  Qed.
End Reductions.
