(** Proofs that a front is complete, and that it is not. *)

From Coq Require Import QArith Qabs Qround Lqa.
From Refpk Require Import Specification Lists Tables Vectors Results Document Shown.
From Refpk Require Import Units Packings Tallies Subproblems Listing Hulls Searches.
Open Scope Z_scope.

(** * What a point covers *)

(** The greatest whole y with y - ε·|y| ≤ x. *)
Definition reach (eps x : Q) : Z := Qfloor (x / (if Qle_bool 0 x then 1 - eps else 1 + eps)).

Lemma reach_iff eps s x y z : (0 <= eps < 1)%Q -> (0 < s)%Q -> (inject_Z z == s * y)%Q ->
  z <= reach eps (s * x) <-> (y - eps * Qabs y <= x)%Q.
Proof.
  intros E S Y. unfold reach. rewrite at_most_floor, Y. set (k := if Qle_bool _ _ then _ else _).
  assert (K : (0 <= x /\ k == 1 - eps \/ x < 0 /\ k == 1 + eps)%Q).
  { unfold k. generalize (Qle_bool_iff 0 (s * x)). destruct Qle_bool; intros H; [left | right].
    - split; [|easy]. specialize (proj1 H eq_refl). nra.
    - split; [|easy]. apply Qnot_le_lt. intros ?. enough (false = true) by easy. apply H. nra. }
  assert (positive : (0 < k)%Q) by lra. rewrite <- (Qmult_le_r _ _ k positive).
  setoid_replace (s * x / k * k)%Q with (s * x)%Q by (field; lra).
  rewrite <- Qmult_assoc, (Qmult_le_l _ _ _ S).
  destruct (Qlt_le_dec y 0); [rewrite Qabs_neg by lra | rewrite Qabs_pos by lra];
    destruct K as [[? ->] | [? ->]]; split; nra.
Qed.

Definition top_of (ks : knapsack) (eps : Q) (point : list Q) : vector :=
  map (fun x => reach eps (inject_Z (scale ks) * x)) point.

Definition is_within (line top : vector) : bool :=
  forallb (fun j => nth j line 0 <=? nth j top 0) (seq 0 (length top)).

(** * The tree *)

(** A box has its lowest and its highest vector. *)
Definition box : Type := vector * vector.
Definition inside (b : box) (line : vector) : Prop := below (fst b) line /\ below line (snd b).

(** What is not below the top: a box for each objective that can be the first to pass it. *)
Fixpoint beyond (top low high : vector) : list box :=
  match top with
  | [] => if is_below high [] then [] else [(low, high)]
  | x :: top =>
      let later := map (fun b => (hd 0 low :: fst b, Z.min x (hd 0 high) :: snd b))
                     (beyond top (tl low) (tl high)) in
      if x <? hd 0 high then (Z.max (hd 0 low) (x + 1) :: tl low, high) :: later else later
  end.

Lemma beyond_sound top : forall low high line, inside (low, high) line ->
  below line top \/ exists b, In b (beyond top low high) /\ inside b line.
Proof.
  induction top as [|x top IH]; intros low high line [L H]; cbn [beyond fst snd] in *.
  - destruct is_below eqn:E; [left | right; exists (low, high); now split; [left|]].
    exact (below_trans _ _ _ H (is_below_sound _ _ E)).
  - destruct (proj1 (below_parts _ _) L) as [? L'], (proj1 (below_parts _ _) H) as [? H'].
    destruct (Z.lt_ge_cases x (hd 0 line)).
    + right. replace (x <? hd 0 high) with true by lia. eexists. split; [now left|].
      split; [apply below_parts; cbn [fst hd tl]; split; [lia | easy] | easy].
    + destruct (IH _ _ _ (conj L' H')) as [? | (b & I & ? & ?)]; [left; now apply below_parts|].
      right. exists (hd 0 low :: fst b, Z.min x (hd 0 high) :: snd b). split.
      * destruct (x <? _); [right|]; apply in_map_iff; eauto.
      * split; apply below_parts; cbn [fst snd hd tl]; (split; [lia | easy]).
Qed.

Record search := { weighting : vector; threshold : Z; assumed : fixings; its_evidence : json }.

Fixpoint fix_all (count : Z) (b : bool) (some : list Z) (fixed : fixings) : result fixings :=
  match some with
  | [] => Ok fixed
  | i :: some => _ <- may_fix count fixed i ;; fix_all count b some ((i, b) :: fixed)
  end.

Definition a_search (v : version) (count dimension : Z) : reader search := fun _ holder =>
  x <- weighting_in dimension holder ;;
  least <- get holder "threshold" an_integer ;;
  let fixing key b fixed :=
    some <- (if is_fifth v then with_default holder key (a_list an_integer) [] else Ok []) ;;
    fix_all count b some fixed in
  packed <- fixing "with"%string true [] ;;
  fixed <- fixing "without"%string false packed ;;
  Ok (Build_search x least fixed holder).

Definition is_among (some all : fixings) : bool :=
  forallb (fun '(i, b) => existsb (fun '(k, c) => (i =? k) && eqb b c) all) some.

Lemma among_obeyed chosen some all :
  is_among some all = true -> obeys chosen all -> obeys chosen some.
Proof.
  unfold is_among. rewrite forallb_forall. intros H O i b ([k c] & I & E)%H%existsb_exists.
  apply andb_true_iff in E as [->%Z.eqb_eq ->%eqb_prop]. auto.
Qed.

Section Tree.
  Variables (v : version) (count : Z) (tops : table vector) (searches : table search).

  Fixpoint walk (tree : list json) (boxes : list (box * fixings)) : result unit :=
    match tree, boxes with
    | [], [] => Ok tt
    | [], _ => Failed (Invalid "the tree leaves a box open")
    | _, [] => Failed (Invalid "the tree has a node too many")
    | Integer node :: tree, (low, high, fixed) :: boxes =>
        if 0 <=? node then
          top <- found (lookup node tops) (Invalid "the tree names an unknown point") ;;
          walk tree (map (fun b => (b, fixed)) (beyond top low high) ++ boxes)
        else
          s <- found (lookup (-1 - node) searches) (Invalid "a search is unknown") ;;
          NEED threshold s <=? dot (weighting s) low OR "a box reaches below its search" ;;
          NEED is_among (assumed s) fixed OR "a search fixes an item that its box does not" ;;
          walk tree boxes
    | node :: tree, (b, fixed) :: boxes =>
        EXPECT is_fifth v OR """tree"" must hold integers" ;;
        i <- get node "branch" an_integer ;;
        _ <- may_fix count fixed i ;;
        walk tree ((b, (i, false) :: fixed) :: (b, (i, true) :: fixed) :: boxes)
    end.
End Tree.

Lemma walk_sound v count tops searches chosen line tree :
  (forall s, In s searches -> below [] (weighting s)) ->
  forall boxes, walk v count (indexed tops) (indexed searches) tree boxes = Ok tt ->
  Exists (fun b => inside (fst b) line /\ obeys chosen (snd b)) boxes ->
  (exists top, In top tops /\ below line top)
  \/ exists s, In s searches /\ threshold s <= dot (weighting s) line /\ obeys chosen (assumed s).
Proof.
  intros signs. induction tree as [|node tree IH]; intros [|[[low high] fixed] boxes] H I; try easy;
    try now destruct node.
  apply Exists_cons in I. cbn [fst snd] in I. destruct node as [node| | | | |]; cbn [walk] in H.
  2-6: passed H as fifth; step H as i B; step H as [] F; apply (IH _ H); rewrite !Exists_cons;
    generalize (obeys_a_side chosen fixed i); cbn [fst snd]; tauto.
  destruct (0 <=? node).
  - step H as top T. apply found_ok, found_in_list in T. specialize (IH _ H).
    rewrite Exists_app, Exists_map in IH. destruct I as [[B O] | I]; [|auto].
    destruct (beyond_sound top _ _ _ B) as [|(c & ? & ?)]; [eauto|].
    apply IH. left. apply Exists_exists. eauto.
  - step H as s S. apply found_ok, found_in_list in S. passed H as deep. passed H as among.
    destruct I as [[B O] | I]; [|eauto]. right. exists s. split; [easy|].
    split; [|exact (among_obeyed _ _ _ among O)].
    generalize (dot_below _ _ _ (signs s S) (proj1 B)). cbn [fst]. lia.
Qed.

Definition extreme (side : Z -> Z -> Z) (p : subproblem) : vector :=
  plus (fixed p) (vector_sum (fun r => map (side 0) (row_line (snd r))) (open p)).

Lemma between_extremes p line : admits p line -> inside (extreme Z.min p, extreme Z.max p) line.
Proof.
  intros (_ & chosen & _ & L).
  split; intros j; cbn [fst snd]; unfold extreme;
    rewrite <- !dot_axis, L, dot_plus, dot_vector_sum; apply Z.add_le_mono_l, sum_at_most;
    intros r _; unfold profit_at; rewrite !dot_axis.
  - rewrite (map_nth (Z.min 0) _ 0 j : nth j _ 0 = _). destruct (chosen (fst r)); lia.
  - rewrite (map_nth (Z.max 0) _ 0 j : nth j _ 0 = _). destruct (chosen (fst r)); lia.
Qed.

Section Complete.
  Variables (v : version) (ks : knapsack) (dimension : Z) (tops : list vector).

  Definition check_search (p : subproblem) (sys : system) (s : search) : result unit :=
    let x := weighting s in
    let near := cover_index (filtered (fun top => threshold s <=? dot x top) tops) in
    covered <- (if is_fifth v && has_key (its_evidence s) "blocks" then
                  EXPECT short_enough (whole_of ks) x OR "a lambda has too many digits" ;;
                  search_halves sys (assumed s) (profit_of ks x) (threshold s)
                    (fun i => row_line (row_at ks i)) (finds near) (its_evidence s)
                else listed <- listing p x (threshold s) (its_evidence s) ;;
                     Ok (forallb (finds near) listed)) ;;
    NEED covered OR "a search finds a packing that is not covered" ;;
    Ok tt.

  Definition check_complete (proof : json) : result (list unit) :=
    let p := fitting (whole_of ks) in
    let all := if is_empty (further ks) then p else whole_of ks in
    searches <- get proof "searches" (a_list (a_search v (item_count ks) dimension)) ;;
    tree <- get proof "tree" (a_list anything) ;;
    _ <- walk v (item_count ks) (indexed tops) (indexed searches) tree
           [(extreme Z.min all, extreme Z.max all, [])] ;;
    each (check_search p (system_of ks [])) searches.

  Context {problem : instance} (M : models problem ks).

  Lemma check_search_sound s chosen :
    check_search (fitting (whole_of ks)) (system_of ks []) s = Ok tt -> is_packing problem chosen ->
    threshold s <= dot (weighting s) (line_of ks chosen) -> obeys chosen (assumed s) ->
    exists top, In top tops /\ below (line_of ks chosen) top.
  Proof.
    unfold check_search. intros H P enough O. step H as covered C. destruct covered; [|easy].
    set (near := filtered _ tops) in C. enough (exists listed,
      finds (cover_index near) listed = true /\ below (line_of ks chosen) listed)
      as (listed & (top & I & ?)%finds_sound & ?).
    { unfold near in I. rewrite filtered_eq in I. apply filter_In in I as [? _].
      eauto using below_trans. }
    destruct (_ && _).
    - passed C as short. rewrite dot_line_of in enough.
      apply search_halves_sound with (chosen := chosen) in C as (listed & ? & L);
        [|now apply (packing_solves M) | easy..].
      exists listed. split; [easy|]. intros j. rewrite L, <- dot_axis, dot_line_of.
      apply sum_at_most. intros i _. now rewrite dot_axis.
    - step C as listed L. injection C as C. rewrite forallb_forall in C.
      destruct (listing_sound _ _ _ _ _ _ L (fitting_admits _ _ (whole_admits M _ P)) enough)
        as (other & ? & ?). eauto.
  Qed.

  Lemma check_complete_sound proof done chosen :
    check_complete proof = Ok done -> is_packing problem chosen ->
    exists top, In top tops /\ below (line_of ks chosen) top.
  Proof.
    unfold check_complete. intros H P. step H as searches S. step H as tree T. step H as [] W.
    apply (walk_sound _ _ _ _ chosen (line_of ks chosen)) in W as [|(s & I & enough & O)];
      [easy|..].
    - apply (each_ok H) in I as ([] & _ & C). now apply (check_search_sound s).
    - unfold get, a_list in S. destruct member as [[]|]; try easy.
      intros s (holder & _ & E)%(each_ok S). unfold a_search, weighting_in in E. step E as x X.
      step E as least L. step E as packed A. step E as fixed B. injection E as <-.
      step X as y Y. passed X as signs. injection X as <-. now apply is_below_sound.
    - left. split; [|easy]. apply between_extremes.
      destruct is_empty; [apply fitting_admits|]; now apply (whole_admits M).
  Qed.
End Complete.

(** * The front *)

Section Fronts.
  Variables (v : version) (ks : knapsack) (parameters : Z) (eps : Q) (proof : json).

  Definition check_point tallies packings (entry : Z * list Q) : result unit :=
    let (i, point) := entry in
    line <- known_line ks (line_at ks tallies i) (packing_at packings i) ;;
    NEED forallb (fun j => is_entry ks line j (nth j point 0%Q)) (seq 0 (length point))
      OR "a point misstates its values" ;;
    Ok tt.

  Definition check_points (f : front) : result (list unit) :=
    holder <- get proof "front" anything ;;
    entries <- get holder "points" (a_list anything) ;;
    recipes <- each (a_recipe (Version4 false)) (numbered entries) ;;
    each (check_point (tallies_of ks recipes) (packings_of recipes)) (numbered (points f)).

  Definition values_of (line : vector) : list Q :=
    map (fun j => inject_Z (nth j line 0%Z) / inject_Z (scale ks))%Q
      (seq 0 (Z.to_nat (1 + parameters))).

  Definition judge_front (c : claim) (f : front) : result finding :=
    _ <- (if has_packings f then check_points f else Ok []) ;;
    let tops := mapped (top_of ks eps) (points f) in
    match c with
    | Certified =>
        _ <- check_complete v ks (1 + parameters) tops proof ;; Ok Within
    | Refuted =>
        witness <- get proof "witness" anything ;;
        chosen <- get witness "items" (a_list an_integer) ;;
        line <- packing_line ks chosen ;;
        NEED negb (existsb (is_within line) tops) OR "the witness is covered" ;;
        Ok (Uncovered (values_of line))
    end.

  Context {problem : instance} (M : models problem ks).
  Hypothesis eps_in_range : (0 <= eps < 1)%Q.

  Lemma scale_above_zero : (0 < inject_Z (scale ks))%Q.
  Proof. generalize (scale_positive _ _ M). unfold Qlt. simpl. lia. Qed.

  Lemma is_within_iff point chosen : is_packing problem chosen ->
    is_within (line_of ks chosen) (top_of ks eps point) = true
    <-> is_covered problem eps point chosen.
  Proof.
    intros P. unfold is_within, is_covered, top_of. rewrite forallb_forall, map_length.
    set (f := fun x => reach _ _).
    assert (E : forall j, (j < length point)%nat -> nth j (map f point) 0 = f (nth j point 0%Q)).
    { intros j L. rewrite <- (map_nth f). apply nth_indep. now rewrite map_length. }
    specialize (fun j => reach_iff _ _ (nth j point 0%Q) _ _ eps_in_range scale_above_zero
                           (objective_scaled M chosen j P)) as R.
    split; intros H j J.
    - apply R, Z.leb_le. specialize (H j). rewrite E, in_seq in H by easy. apply H. lia.
    - apply in_seq in J. rewrite E by lia. apply Z.leb_le, R, H. lia.
  Qed.

  Lemma check_points_sound f done point : check_points f = Ok done -> In point (points f) ->
    exists chosen, is_attained problem point chosen.
  Proof.
    unfold check_points. intros H I. step H as holder F. step H as entries E. step H as recipes R.
    rewrite <- (numbered_entries (points f)) in I. apply in_map_iff in I as ([i ?] & <- & I).
    apply (each_ok H) in I as ([] & _ & C). unfold check_point in C.
    rewrite (line_at_true _ M) in C. exists (packing_at (packings_of recipes) i).
    generalize (packing_line_decides M (packing_at (packings_of recipes) i)).
    step C as line L. intros [P ->]. passed C as same. rewrite forallb_forall in same.
    split; [easy|]. intros j J. apply (is_entry_iff M _ _ _ P), same, in_seq. simpl in J. lia.
  Qed.

  Lemma values_attained chosen :
    is_packing problem chosen -> is_attained problem (values_of (line_of ks chosen)) chosen.
  Proof.
    intros P. split; [easy|]. unfold values_of. set (f := fun j => _). intros j J.
    rewrite (nth_indep _ _ (f O) J), map_nth. rewrite map_length, seq_length in J.
    rewrite seq_nth by easy. unfold f. cbn [Nat.add]. rewrite (objective_scaled M _ _ P).
    field. generalize scale_above_zero. lra.
  Qed.

  Theorem judge_front_sound c f shown : judge_front c f = Ok shown ->
    is_true_of_front c problem eps f /\ is_all_shown (OfFront c problem eps f) shown.
  Proof.
    unfold judge_front. rewrite mapped_eq. intros H. step H as done D.
    assert (has_packings f = true ->
      forall point, In point (points f) -> exists chosen, is_attained problem point chosen).
    { intros E point. rewrite E in D. exact (check_points_sound _ _ _ D). }
    destruct c.
    - step H as each_search C. injection H as <-. split; [|easy]. split; [easy|].
      intros chosen P.
      destruct (check_complete_sound _ _ _ _ M _ _ _ C P) as (? & (point & <- & I)%in_map_iff & B).
      exists point. split; [easy|]. apply (is_within_iff _ _ P), forallb_forall.
      intros j _. apply Z.leb_le, B.
    - step H as witness W. step H as chosen I. generalize (packing_line_decides M chosen).
      step H as line L. intros [P ->]. passed H as open. injection H as <-.
      assert (N : forall point, In point (points f) -> ~ is_covered problem eps point chosen).
      { intros point J C%(is_within_iff _ _ P).
        rewrite (proj2 (existsb_exists _ _)) in open; [easy | eauto using in_map]. }
      split; (split; [easy|]); [|eauto using values_attained].
      intros complete. destruct (complete _ P) as (point & J & C). exact (N _ J C).
  Qed.
End Fronts.
