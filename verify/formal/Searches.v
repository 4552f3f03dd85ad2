(** A search in two halves as a proof gives it: its multipliers and blocks, and each block's
    options. A bound's cases are such searches, on the sides of its branches. *)

From Refpk Require Import Specification Lists Sorting Tables Vectors Results Document Units.
From Refpk Require Import Hulls Halves.
Open Scope Z_scope.

(** * Rows *)

(** All items' numbers, and the rows that a packing keeps. *)
Record system := { numbers : list Z; all_rows : list inequality }.

Definition solves (sys : system) (chosen : list Z) : Prop :=
  NoDup (numbers sys) /\ NoDup chosen /\ incl chosen (numbers sys)
  /\ forall r, In r (all_rows sys) -> sum (factor r) chosen <= allowed r.

(** Divide a row by its factors' greatest common divisor, and round its limit down. *)
Definition in_lowest_terms (all : list Z) (r : inequality) : inequality :=
  let common := fold_left (fun g i => Z.gcd g (factor r i)) all 0 in
  if 1 <? common then Build_inequality (fun i => factor r i / common) (allowed r / common) else r.

Lemma lowest_terms_kept all r chosen : sum (factor r) chosen <= allowed r ->
  sum (factor (in_lowest_terms all r)) chosen <= allowed (in_lowest_terms all r).
Proof.
  unfold in_lowest_terms. generalize (fold_left (fun g i => Z.gcd g (factor r i)) all 0). intros g.
  destruct (Z.ltb_spec 1 g); [|easy]. cbn [factor allowed]. intros K.
  apply Z.div_le_lower_bound; [lia|]. rewrite <- K. clear K.
  induction chosen as [|i chosen IH]; sums; [lia|]. generalize (Z.mul_div_le (factor r i) g). lia.
Qed.

(** Row 0 is the capacity. *)
Definition system_of (ks : knapsack) (more : list inequality) : system :=
  let all := mapped fst (rows ks) in
  let room := Build_inequality (fun i => row_weight (row_at ks i)) (space ks) in
  Build_system all (mapped (in_lowest_terms all) (room :: rev_append (reversed (further ks)) more)).

Lemma packing_solves {problem ks} (M : models problem ks) more chosen : is_packing problem chosen ->
  (forall r, In r more -> sum (factor r) chosen <= allowed r) -> solves (system_of ks more) chosen.
Proof.
  intros (K & N & fits & kept) extra. unfold solves, system_of. cbn [numbers all_rows].
  rewrite !mapped_eq, reversed_eq, rev_append_rev, rev_involutive.
  split; [apply (rows_distinct _ _ M)|]. split; [easy|]. split.
  - intros i I%K%(rows_complete _ _ M). exact (in_map fst _ _ I).
  - intros ? (r & <- & I)%in_map_iff. apply lowest_terms_kept.
    destruct I as [<- | [I | I]%in_app_or].
    + now apply (fits_iff _ _ M).
    + apply Z.leb_le. revert r I. now apply forallb_forall, (keeps_iff _ _ M).
    + auto.
Qed.

(** * Fixings say of some items whether they are packed *)

Definition fixings : Type := list (Z * bool).

Definition packs (chosen : list Z) (i : Z) : bool :=
  if in_dec Z.eq_dec i chosen then true else false.

Definition obeys (chosen : list Z) (fixed : fixings) : Prop :=
  forall i b, In (i, b) fixed -> packs chosen i = b.

Definition may_fix (count : Z) (fixed : fixings) (i : Z) : result unit :=
  NEED (0 <=? i) && (i <? count) && forallb (fun other => negb (fst other =? i)) fixed
    OR "an item is unknown, or is fixed twice" ;;
  Ok tt.

Lemma obeys_a_side chosen fixed i : obeys chosen fixed ->
  obeys chosen ((i, false) :: fixed) \/ obeys chosen ((i, true) :: fixed).
Proof. intros O. destruct (packs chosen i) eqn:E; [right | left]; intros ? ? [[= <- <-] | ?]; auto.
Qed.

(** * A block's options *)

Section Options.
  Variables (sys : system) (fixed : table bool) (alone : Z -> totals).

  Definition may_be (i : Z) (b : bool) : bool :=
    match lookup i fixed with Some given => eqb b given | None => true end.

  (** The least that the item can add to the row. *)
  Definition least_part (r : inequality) (i : Z) : Z :=
    match lookup i fixed with
    | Some b => if b then factor r i else 0
    | None => Z.min 0 (factor r i)
    end.

  Definition use (r : inequality) (i : Z) (b : bool) : Z :=
    (if b then factor r i else 0) - least_part r i.

  (** A row with its position, and what it has to spare. *)
  Definition spare_row : Type := Z * (inequality * Z).

  (** How much of each row's spare is used, by position, and the totals of the packed items. *)
  Definition choice : Type := table Z * totals.

  Definition use_after (i : Z) (b : bool) (c : choice) (s : spare_row) : Z :=
    factor_in (fst c) (fst s) + use (fst (snd s)) i b.

  Definition uses_after (touched : list spare_row) (i : Z) (b : bool) (c : choice) : table Z :=
    fold_left (fun t s => store (fst s) (use_after i b c s) t) touched (fst c).

  Definition decided (touched : list spare_row) (i : Z) (b : bool) (c : choice) : list choice :=
    if may_be i b && forallb (fun s => use_after i b c s <=? snd (snd s)) touched
    then [(uses_after touched i b c, if b then add (snd c) (alone i) else snd c)] else [].

  Fixpoint decide_all (spares : list spare_row) (block : list Z) (choices : list choice) :=
    match block with
    | [] => Ok (mapped snd choices)
    | i :: block =>
        let touched := sifted (fun s => negb (factor (fst (snd s)) i =? 0)) spares in
        let both c := decided touched i false c ++ decided touched i true c in
        let longer := flat_mapped both choices in
        EXPECT size longer <=? 1048576 OR "a block has too many options" ;;
        decide_all spares block longer
    end.

  Definition spares_of : list (inequality * Z) :=
    mapped (fun r => (r, allowed r - sum (least_part r) (numbers sys))) (all_rows sys).

  Definition options_of (spares : list spare_row) (block : list Z) : result (list totals) :=
    decide_all spares block [(empty_table, nothing)].

  Definition totals_of (some : list Z) : totals := fold_right (fun i => add (alone i)) nothing some.

  Lemma totals_of_app l m : totals_of (l ++ m) = add (totals_of l) (totals_of m).
  Proof. induction l; simpl; now rewrite ?add_nothing, ?IHl, ?add_assoc. Qed.

  Lemma totals_of_permutes l m : Permutation l m -> totals_of l = totals_of m.
  Proof. induction 1; simpl; try congruence. now rewrite !add_assoc, (add_comm (alone x)). Qed.

  Variable x : Z -> bool.
  Hypothesis x_obeys : forall i b, lookup i fixed = Some b -> x i = b.

  Definition used_by (r : inequality) (some : list Z) : Z := sum (fun i => use r i (x i)) some.

  Lemma used_nonnegative r some : 0 <= used_by r some.
  Proof.
    apply sum_nonnegative. intros i _. unfold use, least_part. specialize (x_obeys i).
    destruct lookup as [b|]; [rewrite (x_obeys b) by easy | destruct (x i)]; lia.
  Qed.

  Lemma uses_after_at_most spares touched i c s : incl touched (numbered spares) ->
    In s (numbered spares) ->
    factor_in (uses_after touched i (x i) c) (fst s) <= use_after i (x i) c s.
  Proof.
    unfold uses_after. intros T S. induction touched as [|[k r] touched IH] using rev_ind.
    - generalize (used_nonnegative (fst (snd s)) [i]). unfold used_by, use_after. sums. simpl. lia.
    - apply incl_app_inv in T as [T [K _]%incl_cons_inv]. rewrite fold_left_app.
      cbn [fold_left fst]. unfold factor_in at 1. rewrite lookup_store.
      destruct (Z.eqb_spec k (fst s)) as [->|]; [|exact (IH T)]. destruct s as [k own].
      apply in_numbered in K as [_ K], S as [_ S]. simpl in K. now replace r with own by congruence.
  Qed.

  Lemma decide_all_keeps spares block : forall choices options c,
    decide_all (numbered spares) block choices = Ok options -> In c choices ->
    (forall s, In s (numbered spares) ->
       factor_in (fst c) (fst s) + used_by (fst (snd s)) block <= snd (snd s)) ->
    In (add (snd c) (totals_of (filter x block))) options.
  Proof.
    induction block as [|i block IH]; cbn [decide_all]; intros choices options c H I S.
    { injection H as <-. rewrite mapped_eq, add_comm, add_nothing. now apply in_map. }
    set (touched := sifted _ _) in H. passed H as short. clear short.
    assert (T : incl touched (numbered spares)) by now intros s ?%in_sifted.
    assert (S' : forall s, In s (numbered spares) ->
      use_after i (x i) c s + used_by (fst (snd s)) block <= snd (snd s)).
    { intros s J%S. unfold used_by, use_after in *. sums. lia. }
    pose (t := if x i then add (snd c) (alone i) else snd c).
    assert (D : In (uses_after touched i (x i) c, t) (decided touched i (x i) c)).
    { unfold decided. replace (_ && _) with true; [now left|]. symmetry. apply andb_true_iff. split.
      - unfold may_be. destruct lookup eqn:E; [now apply eqb_true_iff, x_obeys | easy].
      - apply forallb_forall. intros s J%T%S'. generalize (used_nonnegative (fst (snd s)) block).
        lia. }
    replace (add (snd c) _) with (add t (totals_of (filter x block)))
      by (unfold t; cbn [filter]; destruct (x i); simpl; now rewrite ?add_assoc).
    apply (IH _ _ (uses_after touched i (x i) c, t) H).
    - rewrite flat_mapped_eq. apply in_flat_map. exists c. split; [easy|]. apply in_or_app.
      clearbody t. destruct (x i); auto.
    - intros s J. generalize (S' s J), (uses_after_at_most _ _ i c s T J). cbn [fst]. lia.
  Qed.

  Hypothesis x_fits :
    forall r, In r (all_rows sys) -> sum (factor r) (filter x (numbers sys)) <= allowed r.

  Lemma spares_suffice s : In s spares_of -> used_by (fst s) (numbers sys) <= snd s.
  Proof.
    unfold spares_of. rewrite mapped_eq. intros (r & <- & I%x_fits)%in_map_iff. cbn [fst snd].
    rewrite sum_filter in I. enough (used_by r (numbers sys) + sum (least_part r) (numbers sys)
      = sum (fun i => if x i then factor r i else 0) (numbers sys)) by lia.
    unfold used_by. rewrite <- sum_plus. apply sum_ext. intros i _. unfold use. lia.
  Qed.

  Lemma options_picked blocks options :
    each (options_of (numbered spares_of)) blocks = Ok options ->
    forall others, Permutation (numbers sys) (concat blocks ++ others) ->
    picks options (totals_of (filter x (concat blocks))).
  Proof.
    intros E. generalize (each_cases (options_of (numbered spares_of)) blocks).
    rewrite E. clear E.
    induction 1 as [|block own blocks options E _ IH]; intros others P; [constructor|].
    cbn [concat] in *. rewrite filter_app, totals_of_app. rewrite <- app_assoc in P. constructor.
    - rewrite <- (add_nothing (totals_of _)).
      apply (decide_all_keeps _ _ _ _ _ E (or_introl eq_refl)).
      intros [k s] [_ I%nth_error_In%spares_suffice]%in_numbered. unfold factor_in. cbn [fst snd].
      rewrite lookup_empty. unfold used_by in I.
      rewrite (sum_permutes _ _ _ P), sum_app in I.
      generalize (used_nonnegative (fst s) (concat blocks ++ others)). unfold used_by. lia.
    - apply (IH (block ++ others)). now rewrite P, Permutation_app_swap_app.
  Qed.
End Options.

(** * One search *)

Record plan := {
  priced_rows : list (Z * inequality);
  (* In each half, the block that is decided last comes first. *)
  first_half : list (list Z);
  second_half : list (list Z)
}.

Definition a_pair : reader (Z * Z) := fun key value =>
  both <- a_vector 2 key value ;; Ok (nth 0 both 0, nth 1 both 0).

(** An item that is in no block gets one of its own, at the start of the second half. *)
Definition plan_in (sys : system) (given : json) : result plan :=
  pairs <- get given "multipliers" (a_list a_pair) ;;
  blocks <- get given "blocks" (a_list (a_list an_integer)) ;;
  half <- get given "half" an_integer ;;
  let by_position := indexed (all_rows sys) in
  priced <- each (fun '(j, mu) =>
    r <- found (lookup j by_position) (Invalid "a multiplier is for an unknown row") ;; Ok (mu, r))
    pairs ;;
  let named := table_of (flat_mapped (mapped (fun i => (i, tt))) blocks) in
  let loose := mapped (fun i => [i]) (sifted (fun i => negb (has named i)) (numbers sys)) in
  let part (is_in : Z -> bool) :=
    mapped snd (filtered (fun b => is_in (fst b)) (numbered blocks)) in
  Ok {| priced_rows := priced;
        first_half := reversed (part (fun k => k <? half));
        second_half := rev_append (part (fun k => half <=? k)) loose |}.

Definition items_in (p : plan) : list Z :=
  flat_mapped (flat_mapped (fun block => block)) [first_half p; second_half p].

Section Search.
  Variables (sys : system) (fixed : fixings) (profit : Z -> Z) (threshold : Z).
  Variables (line : Z -> vector) (covered : vector -> bool).

  Definition alone (priced : list (Z * inequality)) (i : Z) : totals :=
    {| worth := profit i - sum (fun d => fst d * factor (snd d) i) priced;
       used := map (fun d => factor (snd d) i) priced;
       gains := line i |}.

  Definition limits_of (priced : list (Z * inequality)) : list (Z * Z) :=
    map (fun d => (fst d, allowed (snd d))) priced.

  Definition least_of (priced : list (Z * inequality)) : Z :=
    threshold - sum (fun d => fst d * allowed (snd d)) priced.

  (** Whether every packing that keeps the fixings, and earns the threshold, has a covered line. *)
  Definition search_halves (given : json) : result bool :=
    p <- plan_in sys given ;;
    let priced := priced_rows p in
    NEED forallb (fun d => 0 <=? fst d) priced OR "a row's multiplier is negative" ;;
    NEED same (sort Z.leb (items_in p)) (numbers sys)
      OR "the blocks have an unknown item, or repeat one" ;;
    let by_item := table_of fixed in
    let spares := spares_of sys by_item in
    if existsb (fun s => snd s <? 0) spares then Ok true
    else let options := options_of by_item (alone priced) (numbered spares) in
         first <- each options (first_half p) ;;
         second <- each options (second_half p) ;;
         all_covered (limits_of priced) (least_of priced) covered first second.

  Lemma plan_has_rows given p d :
    plan_in sys given = Ok p -> In d (priced_rows p) -> In (snd d) (all_rows sys).
  Proof.
    unfold plan_in. intros H. step H as pairs A. step H as blocks B. step H as half C.
    step H as priced E. injection H as <-. intros ([j mu] & _ & F)%(each_ok E). step F as r R.
    injection F as <-. now apply found_ok, found_in_list in R.
  Qed.

  Lemma worth_of priced chosen : worth (totals_of (alone priced) chosen)
    = sum profit chosen - sum (fun d => fst d * sum (factor (snd d)) chosen) priced.
  Proof.
    induction chosen as [|i chosen IH]; cbn [totals_of fold_right add worth nothing].
    - rewrite (sum_zero _ priced); [easy | intros; sums; lia].
    - fold (totals_of (alone priced) chosen). rewrite IH. cbn [alone worth]. clear IH.
      induction priced; sums; lia.
  Qed.

  Lemma used_of priced chosen : forall j, nth j (used (totals_of (alone priced) chosen)) 0
    = nth j (map (fun d => sum (factor (snd d)) chosen) priced) 0.
  Proof.
    induction chosen as [|i chosen IH]; intros j; cbn [totals_of fold_right add used nothing].
    - revert j. induction priced; intros [|j]; try easy. cbn [map nth]. rewrite <- IHpriced.
      now destruct j.
    - rewrite nth_plus, IH. cbn [alone used]. clear IH. revert j.
      induction priced; intros [|j]; cbn [map nth]; sums; auto.
  Qed.

  Lemma gains_of priced chosen j :
    nth j (gains (totals_of (alone priced) chosen)) 0 = sum (fun i => nth j (line i) 0) chosen.
  Proof.
    induction chosen as [|i chosen IH]; [now destruct j|]. sums. rewrite <- IH. apply nth_plus.
  Qed.

  (** A packing earns its reduced profit, plus its sum in each row times that row's multiplier. *)
  Lemma packing_meets priced chosen :
    (forall d, In d priced -> sum (factor (snd d)) chosen <= allowed (snd d)) ->
    threshold <= sum profit chosen ->
    meets (limits_of priced) (least_of priced) (totals_of (alone priced) chosen).
  Proof.
    intros kept enough. unfold meets, least_of. rewrite worth_of. set (hope := _ - _ - _).
    assert (H : sum (fun d => fst d * allowed (snd d)) priced
                - sum (fun d => fst d * sum (factor (snd d)) chosen) priced <= hope)
      by (unfold hope; lia).
    generalize (used_of priced chosen). generalize (used (totals_of (alone priced) chosen)).
    clearbody hope. revert hope H. induction priced as [|d priced IH]; intros hope H s S; sums.
    { apply Z.leb_le. lia. }
    cbn [limits_of map may_reach hd tl]. specialize (kept d (or_introl eq_refl)) as K.
    replace (hd 0 s) with (sum (factor (snd d)) chosen) by (specialize (S O); now destruct s).
    apply andb_true_iff. split; [lia|]. apply IH; [auto with datatypes | |].
    - destruct (0 <? _) eqn:slack; [lia|].
      replace (allowed (snd d)) with (sum (factor (snd d)) chosen) in H; lia.
    - intros j. specialize (S (Datatypes.S j)). cbn [map nth] in S. rewrite <- S.
      destruct s; [now destruct j | easy].
  Qed.

  Theorem search_halves_sound given chosen : search_halves given = Ok true ->
    solves sys chosen -> obeys chosen fixed -> threshold <= sum profit chosen ->
    exists listed, covered listed = true
      /\ forall j, nth j listed 0 = sum (fun i => nth j (line i) 0) chosen.
  Proof.
    unfold search_halves. intros H (distinct & N & known & kept) O enough.
    step H as p E. passed H as signs. passed H as whole. apply same_eq in whole.
    assert (P : Permutation (numbers sys) (concat (first_half p) ++ concat (second_half p))).
    { rewrite <- whole, <- sort_permutes. unfold items_in. rewrite flat_mapped_eq. cbn [flat_map].
      now rewrite !flat_mapped_eq, !flat_map_concat_map, !map_id, app_nil_r. }
    assert (C : forall l, Permutation (numbers sys) l ->
    Permutation (filter (packs chosen) l) chosen).
    { intros l Q. apply NoDup_Permutation; [apply NoDup_filter; now rewrite <- Q | easy |].
      intros i. rewrite filter_In, <- Q. unfold packs. destruct in_dec; now intuition. }
    assert (X : forall i b, lookup i (table_of fixed) = Some b -> packs chosen i = b).
    { now intros i b ?%found_in_table%O. }
    assert (F : forall r, In r (all_rows sys) ->
      sum (factor r) (filter (packs chosen) (numbers sys)) <= allowed r).
    { intros r. rewrite (sum_permutes _ _ chosen); auto. }
    destruct existsb eqn:negative.
    { apply existsb_exists in negative as (s & I%(spares_suffice _ _ _ F) & ?).
      generalize (used_nonnegative _ _ X (fst s) (numbers sys)). lia. }
    step H as first A. step H as second B.
    apply (options_picked _ _ _ _ X F) with (others := concat (second_half p)) in A; [|easy].
    apply (options_picked _ _ _ _ X F) with (others := concat (first_half p)) in B;
      [|now rewrite Permutation_app_comm].
    exists (gains (totals_of (alone (priced_rows p)) chosen)). split; [|apply gains_of].
    assert (R : meets (limits_of (priced_rows p)) (least_of (priced_rows p))
                  (totals_of (alone (priced_rows p)) chosen)).
    { apply packing_meets; eauto using plan_has_rows. }
    rewrite <- (totals_of_permutes _ _ _ (C _ P)), filter_app, totals_of_app in *.
    refine (all_covered_sound _ _ _ _ _ _ _ _ H A B R).
    apply Forall_map, Forall_forall. rewrite forallb_forall in signs. intros d ?%signs. simpl. lia.
  Qed.
End Search.

(** * A bound's cases *)

Section Cases.
  Variables (sys : system) (profit : Z -> Z) (most : Z).

  Fixpoint check_sides (cases : list json) (sides : list fixings) : result unit :=
    match cases, sides with
    | [], [] => Ok tt
    | [], _ => Failed (Invalid "the cases leave a side open")
    | _, [] => Failed (Invalid "there is a case too many")
    | case :: cases, fixed :: sides =>
        if has_key case "branch" then
          i <- get case "branch" an_integer ;;
          _ <- may_fix (size (numbers sys)) fixed i ;;
          check_sides cases (((i, false) :: fixed) :: ((i, true) :: fixed) :: sides)
        else
          s <- get case "scale" an_integer ;;
          NEED 0 <=? s OR "a scale is negative" ;;
          EXPECT size (numbers sys) * bits s <=? max_bits OR "a scale is too long" ;;
          none <- search_halves sys fixed (fun i => s * profit i) (s * (most + 1))
                    (fun _ => []) (fun _ => false) case ;;
          NEED none OR "a search finds a packing above the limit" ;;
          check_sides cases sides
    end.

  Definition check_cases (bound : json) : result unit :=
    cases <- get bound "cases" (a_list anything) ;; check_sides cases [[]].

  Theorem check_cases_sound bound chosen :
    check_cases bound = Ok tt -> solves sys chosen -> sum profit chosen <= most.
  Proof.
    unfold check_cases. intros H S. step H as cases E. clear E.
    assert (O : Exists (obeys chosen) [[]]) by now left. revert H O. generalize [@nil (Z * bool)].
    induction cases as [|case cases IH]; intros [|fixed sides] H O; try easy.
    cbn [check_sides] in H. apply Exists_cons in O. destruct has_key.
    - step H as i I. step H as [] F. apply (IH _ H). rewrite !Exists_cons.
      generalize (obeys_a_side chosen fixed i). tauto.
    - step H as s E. passed H as sign. passed H as short. step H as none L. destruct none; [|easy].
      destruct O as [O | O]; [|eauto]. apply Z.nlt_ge. intros above.
      destruct (search_halves_sound _ _ _ _ _ _ _ _ L S O) as (? & ? & _); [|easy].
      replace (sum _ chosen) with (s * sum profit chosen) at 1; [nia|].
      clear. induction chosen; sums; lia.
  Qed.
End Cases.
