(** No answer with few pieces keeps a lower ε. There are more stops than pieces, and no packing does
    well enough at two neighbours. A stop's own packing does well there, and so not at the others.
    One that did well on both sides would beat it at both, and so do well between them too. Hence
    each stop needs a piece of its own. *)

From Coq Require Import QArith Qabs Qround Lqa.
From Refpk Require Import Specification Lists Sorting Vectors Results Document.
From Refpk Require Import Units Packings Places Subproblems Listing Searches.
Open Scope Z_scope.

(** A stop has a packing, and that packing's line. *)
Record stop := { place_of : place; its_items : list Z; its_line : vector; its_evidence : json }.

Notation corner s := (direction (place_of s)).

(** A line that beats another at two places is not below it between them. *)
Lemma beats_between a b c g : at_most a b -> at_most b c ->
  0 < dot (direction a) g -> 0 < dot (direction c) g -> 0 <= dot (direction b) g.
Proof.
  intros L H A C. destruct b as [|x|]; [destruct a; lia || easy | | destruct c; lia || easy].
  apply (corners_decide (Build_interval a c)); [easy|]. unfold corners. cbn [from to].
  destruct a, c; try easy; cbn [place_leb]; try destruct Qle_bool; try easy;
    try (intros ? [<- | [<- | []]]; lia).
  all: exfalso; destruct g as [|? [|? ?]]; cbn [direction dot at_most] in *; lia.
Qed.

(** The subproblem whose two objectives are the profits at two corners. *)
Definition seen_from (x y : vector) (p : subproblem) : subproblem :=
  let row_of r := (fst r, Build_row (weight_of r) [profit_at x r; profit_at y r]) in
  Build_subproblem (mapped row_of (open p)) (spare p) [dot x (fixed p); dot y (fixed p)].

Lemma seen_from_admits x y p line :
  admits p line -> admits (seen_from x y p) [dot x line; dot y line].
Proof.
  intros (W & chosen & fits & L). unfold admits, seen_from. cbn [open spare fixed].
  rewrite mapped_eq.
  split; [intros ? (r & <- & I)%in_map_iff; exact (W r I)|].
  exists chosen. unfold over in *. split; [now rewrite sum_map|].
  assert (two : forall g a b, dot g [a; b] = nth 0 g 0 * a + nth 1 g 0 * b).
  { intros [|? [|? g]] a b; simpl; rewrite ?dot_nil; lia. }
  intros g. rewrite sum_map, !two, !L. clear fits L W.
  unfold profit_at. cbn [fst snd row_line]. induction (open p) as [|r l IH]; sums; [lia|].
  rewrite two. destruct (chosen (fst r)); lia.
Qed.

Section Stops.
  Variables (v : version) (ks : knapsack) (range : interval) (least : Q).

  (** Without constraints, the empty packing stands in for one that earns nothing. *)
  Definition a_stop (entry : json) : result stop :=
    a <- get entry "lambda" a_place ;;
    NEED place_leb (from range) a && place_leb a (to range) OR "a stop lies outside the range" ;;
    chosen <- get entry "items" (a_list an_integer) ;;
    line <- packing_line ks chosen ;;
    Ok (if is_empty (further ks) && (dot (direction a) line <=? 0) then Build_stop a [] [] entry
        else Build_stop a chosen line entry).

  (** A packing that keeps a lower ε earns this much at the stop. *)
  Definition enough (s : stop) : Z :=
    let best := dot (corner s) (its_line s) in
    Z.min best ((best * Zpos (Qden least) - Z.abs best * Qnum least) / Zpos (Qden least) + 1).

  Definition check_apart (p : subproblem) (s t : stop) : result unit :=
    let given := its_evidence t in
    NEED place_leb (place_of s) (place_of t) OR "the stops are not in order" ;;
    EXPECT short_enough p (corner s) && short_enough p (corner t)
      OR "a lambda has too many digits" ;;
    if is_fifth v && has_key given "cases" then
      let serving := Build_inequality (fun i => - profit_of ks (corner s) i) (- enough s) in
      check_cases (system_of ks [serving]) (profit_of ks (corner t)) (enough t - 1) given
    else
      x <- weighting_in 2 given ;;
      let (first, second) := (enough s, enough t) in
      listed <- listing (seen_from (corner s) (corner t) p) x (dot x [first; second]) given ;;
      NEED forallb (fun line => (nth 0 line 0 <? first) || (nth 1 line 0 <? second)) listed
        OR "a packing serves two stops" ;;
      Ok tt.

  Fixpoint check_neighbours (p : subproblem) (stops : list stop) : result unit :=
    match stops with
    | s :: (t :: _) as later => _ <- check_apart p s t ;; check_neighbours p later
    | _ => Ok tt
    end.

  Definition check_stops (most : Z) (entries : list json) : result unit :=
    NEED most <? size entries OR "there are too few stops" ;;
    stops <- each a_stop entries ;;
    check_neighbours (fitting (whole_of ks)) stops.

  (** * Far numbers stand for the infinite places *)

  Definition near (far : Z) (a : place) : Q :=
    match a with MinusInfinity => inject_Z (- far) | At x => x | PlusInfinity => inject_Z far end.

  Definition eventually (P : Z -> Prop) : Prop := exists start, forall far, start <= far -> P far.

  Lemma eventually_both (P Q R : Z -> Prop) :
    eventually P -> eventually Q -> (forall far, P far -> Q far -> R far) -> eventually R.
  Proof.
    intros [a A] [b B] H. exists (Z.max a b). intros far ?. apply H; [apply A | apply B]; lia.
  Qed.

  Lemma eventually_all {A} (P : A -> Z -> Prop) l : (forall x, In x l -> eventually (P x)) ->
    eventually (fun far => forall x, In x l -> P x far).
  Proof.
    induction l as [|x l IH]; intros H; [now exists 0|].
    apply (eventually_both _ _ _ (H x (or_introl eq_refl)) (IH (fun y I => H y (or_intror I)))).
    intros far ? ? y [<- | ?]; auto.
  Qed.

  Lemma near_in_order a b : at_most a b -> eventually (fun far => near far a <= near far b)%Q.
  Proof.
    destruct a as [|x|], b as [|y|]; try easy; intros H;
      [exists 0 | exists (Z.abs (Qnum y)) | exists 0 | now exists 0 | exists (Z.abs (Qnum x)) |
       exists 0];
      intros far L; unfold Qle; cbn [near inject_Z Qnum Qden]; nia.
  Qed.

  Lemma near_in_range a : inhabited range = true ->
    at_most (from range) a -> at_most a (to range) ->
    eventually (fun far => holds range (near far a)).
  Proof.
    intros (x & ? & ?)%inhabited_iff L%near_in_order U%near_in_order.
    apply (eventually_both _ _ _ L U). unfold holds. now destruct (from range), (to range).
  Qed.

  Lemma near_keeps_sign a g :
    eventually (fun far => 0 <= dot (direction (At (near far a))) g -> 0 <= dot (direction a) g).
  Proof.
    exists (Z.abs (nth 0 g 0) + 1). intros far L.
    destruct a; [|easy|]; destruct g as [|? [|? ?]];
      cbn [near direction inject_Z Qnum Qden dot nth] in *; nia.
  Qed.

  (** * The argument *)

  Context {problem : instance} (M : models problem ks).
  Variables (eps : Q) (pieces : list piece).
  Hypothesis eps_is_lower : (eps < least)%Q.

  Definition is_stop (s : stop) : Prop :=
    at_most (from range) (place_of s) /\ at_most (place_of s) (to range)
    /\ is_packing problem (its_items s) /\ its_line s = line_of ks (its_items s).

  Lemma a_stop_sound entry s : a_stop entry = Ok s -> is_stop s.
  Proof.
    unfold a_stop. intros H. step H as a A. passed H as within. step H as chosen I.
    generalize (packing_line_decides M chosen). step H as line L. intros [P ->].
    apply andb_true_iff in within as [?%(reflect_iff _ _ (place_leb_spec _ _))
                                      ?%(reflect_iff _ _ (place_leb_spec _ _))].
    destruct (is_empty _) eqn:none; [destruct (_ <=? _)|]; injection H as <-;
      do 2 (split; [easy|]); split; try easy. exact (empty_is_packing M _ none P).
  Qed.

  Definition serves (s : stop) (chosen : list Z) : Prop :=
    is_packing problem chosen /\ enough s <= dot (corner s) (line_of ks chosen).

  Lemma profit_sign c x chosen : is_packing problem chosen ->
    0 <= c * dot (direction (At x)) (line_of ks chosen)
    <-> (0 <= inject_Z c * profit problem [x] chosen)%Q.
  Proof.
    intros P. destruct (direction_stands x) as (u & U & X). generalize (scale_positive _ _ M).
    intros S. assert (positive : (0 < inject_Z (u * scale ks))%Q) by (unfold Qlt; simpl; nia).
    rewrite Zle_Qle, inject_Z_mult, (value_scaled M _ _ _ _ X P). change (inject_Z 0) with 0%Q.
    rewrite Qmult_assoc, (Qmult_comm (inject_Z c)), <- Qmult_assoc.
    generalize (inject_Z c * profit problem [x] chosen)%Q. split; nra.
  Qed.

  Definition is_good (p : piece) (x : Q) : Prop :=
    is_packing problem (packed p) /\ good_enough problem eps [x] p.

  Lemma good_serves s p :
    is_stop s -> eventually (fun far => is_good p (near far (place_of s)) -> serves s (packed p)).
  Proof.
    intros (_ & _ & O & L).
    pose (both e c far := let x := direction (At (near far (place_of s))) in
      (0 <= dot x (margin e (line_of ks (packed p)) (its_line s))
       -> 0 <= dot (corner s) (margin e (line_of ks (packed p)) (its_line s)))
      /\ (0 <= dot x (times c (its_line s)) -> 0 <= dot (corner s) (times c (its_line s)))).
    assert (B : forall e c, eventually (both e c)).
    { intros e c. eapply eventually_both; [apply near_keeps_sign.. | intros far; apply conj]. }
    apply (eventually_both _ _ _ (B eps 1) (B (- eps)%Q (-1))). unfold both, serves, enough.
    clear B.
    intros far. set (x := near far _). rewrite L, !dot_times, !(profit_sign _ _ _ O).
    intros [A1 A2] [B1 B2] [P G]. split; [easy|]. specialize (G _ O). cbv zeta in G.
    rewrite (margin_sign M _ _ _ _ _ (direction_stands x) P O) in A1.
    rewrite (margin_sign M _ _ _ _ _ (direction_stands x) P O) in B1.
    unfold margin in A1, B1. rewrite dot_minus, !dot_times in A1, B1. cbn [Qopp Qnum Qden] in B1.
    set (best := dot _ (line_of ks (its_items s))) in *.
    set (own := dot _ (line_of ks (packed p))) in *.
    assert (K : best * Zpos (Qden eps) - Z.abs best * Qnum eps <= own * Zpos (Qden eps)).
    { change (inject_Z 1) with 1%Q in A2. change (inject_Z (-1)) with (- (1))%Q in B2.
      destruct (Qlt_le_dec (profit problem [x] (its_items s)) 0).
      - rewrite Qabs_neg in G by lra. specialize (B1 ltac:(lra)). specialize (B2 ltac:(lra)).
        rewrite Z.abs_neq; lia.
      - rewrite Qabs_pos in G by lra. specialize (A1 ltac:(lra)). specialize (A2 ltac:(lra)).
        rewrite Z.abs_eq; lia. }
    clear - K eps_is_lower. destruct (Z.eqb_spec best 0) as [E|]; [rewrite E in *; nia|].
    apply Z.min_le_iff. right.
    apply Z.le_succ_l, Z.div_lt_upper_bound, (Z.mul_lt_mono_pos_l (Zpos (Qden eps))); [easy..|].
    apply (Z.mul_lt_mono_pos_l (Z.abs best)) in eps_is_lower; [|lia].
    apply (Z.mul_le_mono_pos_l _ _ (Zpos (Qden least))) in K; [lia | easy].
  Qed.

  Definition apart (s t : stop) : Prop :=
    at_most (place_of s) (place_of t) /\ forall chosen, serves s chosen -> serves t chosen -> False.

  Lemma check_apart_sound s t : check_apart (fitting (whole_of ks)) s t = Ok tt -> apart s t.
  Proof.
    unfold check_apart, weighting_in. intros H. passed H as order. passed H as short.
    split; [now apply (reflect_iff _ _ (place_leb_spec _ _))|]. intros chosen [P S] [_ T].
    destruct (is_fifth v && _).
    - rewrite dot_line_of in S, T. apply check_cases_sound with (chosen := chosen) in H;
        [unfold profit_of in H; lia|].
      apply (packing_solves M _ _ P). intros ? [<- | []]. cbn [factor allowed]. revert S.
      unfold profit_of. generalize (enough s). clear.
      induction chosen as [|i l IH]; intros e S; sums;
        [lia|].
      specialize (IH (e - dot (corner s) (row_line (row_at ks i)))). lia.
    - step H as x X. step X as y Y. passed X as signs. injection X as ->.
      step H as listed L. passed H as none. rewrite forallb_forall in none.
      apply (whole_admits M), fitting_admits in P.
      destruct (listing_sound _ _ _ _ _ _ L (seen_from_admits _ _ _ _ P)) as (line & I%none & B).
      + apply dot_below; [now apply is_below_sound | now intros [|[|]]].
      + generalize (B 0%nat), (B 1%nat). cbn [nth]. lia.
  Qed.

  Lemma apart_further s t u : is_stop t -> apart s t -> apart t u -> apart s u.
  Proof.
    intros (_ & _ & O & L) [before A] [after B]. split; [by_order|]. intros chosen [P S] [_ U].
    assert (own : serves t (its_items t)) by (split; [easy | rewrite <- L; apply Z.le_min_l]).
    specialize (fun H => A _ (conj O H) own) as left.
    specialize (fun H => B _ own (conj O H)) as right.
    pose (lead := minus (line_of ks chosen) (line_of ks (its_items t))).
    generalize (beats_between _ _ _ lead before after). unfold lead. rewrite !dot_minus.
    intros between. apply (A chosen); split; try easy. destruct own. lia.
  Qed.

  Lemma all_apart stops : check_neighbours (fitting (whole_of ks)) stops = Ok tt ->
    Forall is_stop stops -> StronglySorted apart stops.
  Proof.
    induction stops as [|s [|t later] IH]; intros H V; [now repeat constructor..|].
    cbn [check_neighbours] in H. step H as [] A. apply check_apart_sound in A.
    apply Forall_inv_tail in V. specialize (IH H V). constructor; [easy|]. constructor; [easy|].
    apply StronglySorted_inv in IH as [_ F]. revert F. apply Forall_impl. intros u.
    exact (apart_further _ _ _ (Forall_inv V) A).
  Qed.

  Lemma each_needs_a_piece stops : StronglySorted apart stops -> forall some : list piece,
    (forall s, In s stops -> exists p, In p some /\ serves s (packed p)) ->
    (length stops <= length some)%nat.
  Proof.
    induction 1 as [|s stops _ IH F]; intros some served; [simpl; lia|]. rewrite Forall_forall in F.
    destruct (served s (or_introl eq_refl)) as (p & (a & b & ->)%in_split & G).
    rewrite <- Permutation_middle. apply le_n_S, IH. intros t T.
    destruct (served t (or_intror T)) as (q & [-> | K]%in_elt_inv & H); [|eauto].
    now destruct (proj2 (F t T) _ G).
  Qed.

  Theorem check_stops_sound most entries : check_stops most entries = Ok tt ->
    inhabited range = true -> (forall x, holds range x -> exists p, In p pieces /\ is_good p x) ->
    most < size pieces.
  Proof.
    unfold check_stops. intros H some served. passed H as many. step H as stops E.
    assert (count : length stops = length entries).
    { generalize (each_cases a_stop entries). rewrite E. clear. induction 1; simpl; lia. }
    assert (valid : forall s, In s stops -> is_stop s).
    { intros s (e & _ & S)%(each_ok E). now apply a_stop_sound in S. }
    enough (length stops <= length pieces)%nat by (rewrite !size_eq in *; lia).
    apply each_needs_a_piece; [now apply all_apart, Forall_forall|]. intros s S%valid.
    destruct (eventually_all _ pieces (fun p _ => good_serves s p S)) as [a A].
    destruct (near_in_range (place_of s) some) as [b B]; [apply S..|].
    destruct (served _ (B _ (Z.le_max_r a b))) as (p & I & G). exists p. split; [easy|].
    exact (A _ (Z.le_max_l a b) p I G).
  Qed.
End Stops.

Definition judge_few v (ks : knapsack) (range : list interval) (f : few) (proof : json) :=
  holder <- get proof "few" anything ;;
  entries <- get holder "stops" (a_list anything) ;;
  match range with
  | [ends] => check_stops v ks ends (eps_at_least f) (max_pieces f) entries
  | _ => Failed (Unreadable "few is for one parameter")
  end.

Theorem judge_few_sound {problem ks} (M : models problem ks) v range f proof :
  forallb inhabited range = true -> judge_few v ks range f proof = Ok tt ->
  none_is_better problem range f.
Proof.
  unfold judge_few. intros some H a eps few lower G. step H as holder F. step H as entries E.
  destruct range as [|ends [|]]; try easy. apply andb_true_iff in some as [some _].
  apply (check_stops_sound _ _ _ _ M eps (pieces_of a) lower) in H; [lia | easy |].
  intros x X. assert (R : in_range [ends] [x]) by now constructor.
  destruct a as [pieces | pieces |]; [| |easy].
  - destruct G as (T & _ & C & G). destruct (C x R) as (e & p & I & within). exists p.
    split; [exact (in_map snd _ _ I)|]. split; [apply (T _ _ I) | eauto].
  - destruct G as (T & G). destruct (G _ R) as (p & I & good). exists p. split; [easy|].
    split; [apply (T _ I) | easy].
Qed.
