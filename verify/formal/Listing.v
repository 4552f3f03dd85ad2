(** Listing the packings whose weighted sum reaches a threshold, up to dominance.

    Pass 1 decides the open items in turn, with the states of a bound. These are the best
    completions. Pass 2 comes back through the items, and keeps the starts that can be completed. *)

From Coq Require Import QArith_base.
From Refpk Require Import Lists Sorting Vectors Results Document Choices States Units Subproblems.
Open Scope Z_scope.

(** * Pass 1 *)

Definition has_state (states : list state) (r e : Z) : Prop :=
  exists s, In s states /\ r <= room s /\ e <= earned s.

Lemma undominated_keeps r e states : 0 <= r ->
  forall kept, has_state (states ++ kept) r e -> has_state (undominated states kept) r e.
Proof.
  intros fits. induction states as [|s states IH]; [easy|]. intros kept (t & I & ? & ?). apply IH.
  destruct (_ || _) eqn:dropped; [|exists t; now rewrite <- Permutation_middle].
  destruct I as [-> | I]; [|now exists t].
  destruct kept as [|best kept]; simpl in dropped; [lia|].
  exists best. split; [auto with datatypes | lia].
Qed.

Lemma lp_bound_keeps target rest t states : by_efficiency rest -> can_reach target rest t ->
  forall x kept, is_prefix rest x -> In t (states ++ kept) ->
  In t (within_lp_bound target x states kept).
Proof.
  intros E reach. induction states as [|s states IH]; [easy|]. intros [w p l] kept X I.
  simpl. apply (fill_is_prefix _ (room s)) in X. apply IH; [easy|].
  destruct lp_reaches eqn:stays; [now rewrite <- Permutation_middle|].
  destruct I as [-> | I]; [|easy]. now rewrite (lp_bound_holds target rest) in stays.
Qed.

Definition earning (l : list entry) : list entry := filtered (fun e => 0 <? gain e) l.

Lemma earning_choice l w p n : choice l w p n -> weights_nonnegative l ->
  exists w' p' n', choice (earning l) w' p' n' /\ w' <= w /\ p <= p'.
Proof.
  unfold earning. rewrite filtered_eq.
  induction 1 as [|e l w p n _ IH|e l w p n _ IH]; intros W;
    [exists 0, 0, 0; now repeat constructor|..];
    destruct (IH (fun x I => W x (or_intror I))) as (w' & p' & n' & C & ? & ?); simpl;
    specialize (W e (or_introl eq_refl)); destruct (Z.ltb_spec 0 (gain e)).
  - exists w', p', n'. auto using left_out.
  - now exists w', p', n'.
  - do 3 eexists. split; [apply taken, C | lia].
  - exists w', p', n'. split; [easy | lia].
Qed.

Definition pruned (x : vector) (target : Z) (rest : list (Z * row)) (states : list state) :=
  let sorted := sort more_efficient (earning (entries_at x rest)) in
  within_lp_bound target (Build_prefix 0 0 sorted) (undominated states []) [].

Lemma pruned_keeps x target rest states chosen r e : no_negative_weight rest ->
  over chosen weight_of rest <= r -> target <= e + over chosen (profit_at x) rest ->
  has_state states r e -> has_state (pruned x target rest states) r e.
Proof.
  intros W%(entries_nonnegative x) fits enough H.
  destruct (chosen_is_choice chosen x rest) as [n C].
  destruct (choice_nonnegative _ _ _ _ C W).
  destruct (undominated_keeps r e states) with (kept := @nil state) as (s & I & ? & ?);
    [lia | now rewrite app_nil_r |].
  exists s. split; [|easy]. eapply lp_bound_keeps; [| |now exists [] | now rewrite app_nil_r].
  - cbn [app after]. unfold earning. rewrite filtered_eq.
    apply sorted_by_efficiency; intros a [? ?]%filter_In; [auto | lia].
  - destruct (earning_choice _ _ _ _ C W) as (w' & p' & n' & D & ? & ?). exists w', p', n'.
    split; [exact (choice_permutes _ _ (sort_permutes _ _) _ _ _ D) | lia].
Qed.

(** * Pass 2 *)

(** A partial packing's weight, what it lacks to the threshold, and its line. *)
Record start := { weighs : Z; lacks : Z; values : vector }.

Definition has_start (starts : list start) (w lack : Z) (line : vector) : Prop :=
  exists s, In s starts /\ weighs s <= w /\ lacks s <= lack /\ below line (values s).

(** Pass the states that have room for w. [best] is the most that a passed state earns. *)
Fixpoint pass (w : Z) (states : list state) (best : option Z) : list state * option Z :=
  match states with
  | s :: tighter =>
      if w <=? room s
      then let most := match best with Some e => Z.max e (earned s) | None => earned s end in
           pass w tighter (Some most)
      else (states, best)
  | [] => (states, best)
  end.

Definition earns (best : option Z) (lack : Z) : bool :=
  match best with Some e => lack <=? e | None => false end.

(** The starts come with the most weight first, and leave in the opposite order. *)
Fixpoint completed_onto (starts : list start) states best (kept : list start) : list start :=
  match starts with
  | [] => kept
  | s :: starts =>
      let (states, best) := pass (weighs s) states best in
      completed_onto starts states best (if earns best (lacks s) then s :: kept else kept)
  end.

Definition completed (starts : list start) (states : list state) : list start :=
  completed_onto starts (sort (fun a b => room b <=? room a) states) None [].

Notation by_room := (StronglySorted (fun a b => room b <= room a)).

Lemma pass_keeps w states : by_room states -> forall best,
  let (left, best') := pass w states best in
  by_room left /\ (forall s, In s left -> room s < w)
  /\ forall r e, has_state states r e \/ earns best e = true ->
       has_state left r e \/ earns best' e = true.
Proof.
  induction 1 as [|s states S IH F]; intros best; cbn [pass];
    [repeat split; [constructor | easy..]|].
  destruct (Z.leb_spec w (room s)).
  - set (more := Some _). specialize (IH more). destruct pass. destruct IH as (? & ? & K).
    do 2 (split; [easy|]). intros r e [(t & [<- | I] & ? & ?) | B]; apply K.
    + right. destruct best; simpl; lia.
    + left. now exists t.
    + right. destruct best; simpl in *; lia.
  - split; [now constructor|]. split; [|easy]. rewrite Forall_forall in F. intros t [<- | ?%F]; lia.
Qed.

Lemma completed_keeps t starts states :
  In t starts -> has_state states (weighs t) (lacks t) -> In t (completed starts states).
Proof.
  enough (H : forall left best kept, by_room left ->
    has_state left (weighs t) (lacks t) \/ earns best (lacks t) = true ->
    In t (starts ++ kept) -> In t (completed_onto starts left best kept)).
  { intros I (s & J & ?). apply H; [| |now rewrite app_nil_r].
    - apply sort_sorts; [intros a b; destruct (Z.leb_spec (room b) (room a)) | intros]; lia.
    - left. exists s. now rewrite <- sort_permutes. }
  induction starts as [|s starts IH]; [easy|]. intros left best kept S H I. cbn [completed_onto].
  generalize (pass_keeps (weighs s) _ S best). destruct pass as [left' best'].
  intros (S' & tight & K). apply K in H. apply IH; [easy..|].
  destruct (earns best' (lacks s)) eqn:E; [now rewrite <- Permutation_middle|].
  destruct I as [-> | I]; [|easy]. destruct H as [(u & ?%tight & ? & _) | ?]; [lia | congruence].
Qed.

Definition beats (a b : start) : bool :=
  (lacks a <=? lacks b) && is_below (values b) (values a) && (weighs a <=? weighs b).

(** The starts come with the least weight first, and leave in the opposite order. The rivals are
    those that were kept, less some that a later one outdoes in every objective. *)
Fixpoint unbeaten (starts rivals kept : list start) : list start :=
  match starts with
  | [] => kept
  | s :: starts =>
      if existsb (fun rival => beats rival s) rivals then unbeaten starts rivals kept
      else let stays rival :=
             (lacks rival <? lacks s) || negb (is_below (values rival) (values s)) in
           unbeaten starts (s :: filtered stays rivals) (s :: kept)
  end.

Lemma unbeaten_keeps w lack line starts : forall rivals kept, incl rivals kept ->
  has_start (starts ++ kept) w lack line -> has_start (unbeaten starts rivals kept) w lack line.
Proof.
  induction starts as [|s starts IH]; [easy|]. intros rivals kept R (t & I & ? & ? & B).
  cbn [unbeaten]. destruct existsb eqn:E; apply IH; [easy|..].
  - destruct I as [-> | I]; [|now exists t]. apply existsb_exists in E as (u & J & E).
    apply andb_true_iff in E as [[? C%is_below_sound]%andb_true_iff ?].
    exists u. split; [auto with datatypes|]. do 2 (split; [lia|]). exact (below_trans _ _ _ B C).
  - rewrite filtered_eq. intros u [<- | [? _]%filter_In]; auto with datatypes.
  - exists t. now rewrite <- Permutation_middle.
Qed.

(** * The two passes *)

Definition heavier (a b : start) : bool :=
  if negb (weighs a =? weighs b) then weighs b <? weighs a
  else if negb (lacks a =? lacks b) then lacks b <? lacks a
  else sum id (values a) <=? sum id (values b).

Section Passes.
  Variables (x : vector) (target : Z) (first : vector).

  Definition with_row (r : Z * row) (s : start) : start :=
    Build_start (weighs s + weight_of r) (lacks s - profit_at x r)
      (plus (values s) (row_line (snd r))).

  (** Return the starts on the rest of the items. The states are those on the items before. *)
  Fixpoint passes (rest : list (Z * row)) (states : list state) : result (list start) :=
    let states := pruned x target rest states in
    match states, rest with
    | [], _ => Ok []
    | _, [] => Ok (completed [Build_start 0 target first] states)
    | _, r :: later =>
        EXPECT size states * (1024 + bits (Z.abs target)) <=? max_bits
          OR "a state list is too long" ;;
        starts <- passes later (decide (entry_at x 0 r) states) ;;
        let both := merge heavier starts (mapped (with_row r) starts) in
        let starts := unbeaten (completed both states) [] [] in
        EXPECT size starts * (1024 + bits (Z.abs target)) <=? max_bits
          OR "a state list is too long" ;;
        Ok starts
    end.

  Lemma passes_sound chosen rest : forall states starts r e line,
    passes rest states = Ok starts -> no_negative_weight rest ->
    over chosen weight_of rest <= r -> target <= e + over chosen (profit_at x) rest ->
    has_state states r e ->
    (forall g, dot g line = dot g first + over chosen (profit_at g) rest) ->
    has_start starts (over chosen weight_of rest) (target - over chosen (profit_at x) rest) line.
  Proof.
    induction rest as [|item later IH]; intros states starts r e line H W fits enough S L;
      apply (pruned_keeps x target _ _ chosen _ _ W fits enough) in S; cbn [passes] in H;
      destruct (pruned x target _ states) as [|one more]; try (now destruct S as (? & [] & _));
      destruct S as (s & I & roomy & rich); unfold over in *; sums.
    - injection H as <-. exists (Build_start 0 target first). split.
      + apply completed_keeps; [now left|]. exists s. cbn [weighs lacks]. split; [easy | lia].
      + cbn [weighs lacks values]. do 2 (split; [lia|]). intros j.
        rewrite <- !dot_axis, L. sums. lia.
    - passed H as short. step H as inner E. passed H as shorter. injection H as <-.
      set (both := merge _ _ _). set (w := _ + sum _ later) in *.
      set (p := _ + sum _ later) in enough |- *.
      assert (has_start both w (target - p) line) as (t & J & ? & ? & ?).
      { assert (W' : no_negative_weight later) by (intros ? ?; apply W; now right).
        assert (D : In s (decide (entry_at x 0 item) (one :: more))
                    /\ In (with_item (entry_at x 0 item) s)
                         (decide (entry_at x 0 item) (one :: more))).
        { unfold decide. rewrite <- merge_permutes, mapped_eq. auto using in_map, in_or_app. }
        unfold has_start, both. setoid_rewrite <- merge_permutes. rewrite mapped_eq.
        subst w p. destruct (chosen (fst item)) eqn:C.
        - apply (IH _ _ (r - weight_of item) (e + profit_at x item)
                   (minus line (row_line (snd item))))
            in E as (t & J & ? & ? & B); [|easy | lia | lia | |].
          + exists (with_row item t). split; [auto using in_map, in_or_app|].
            cbn [with_row weighs lacks values]. do 2 (split; [lia|]). intros j. specialize (B j).
            rewrite <- !dot_axis, ?dot_plus, ?dot_minus in *. lia.
          + eexists. split; [apply D | simpl; lia].
          + intros g. rewrite dot_minus, L. sums. rewrite C. unfold profit_at. lia.
        - apply (IH _ _ r e line) in E as (t & J & ? & ? & B); [|easy | lia | lia | |].
          + exists t. auto using in_or_app.
          + now exists s.
          + intros g. rewrite L. sums. now rewrite C. }
      apply unbeaten_keeps; [easy|]. rewrite app_nil_r. exists t. split; [|easy].
      apply completed_keeps; [easy|]. exists s. split; [easy | lia].
  Qed.
End Passes.

Definition weighting_in (dimension : Z) (given : json) : result vector :=
  x <- get given "weighting" (a_vector dimension) ;;
  NEED is_below [] x OR "a weighting is negative" ;;
  Ok x.

Definition listing (p : subproblem) (x : vector) (threshold : Z) (given : json) :=
  c <- priced p x threshold given ;;
  let p := narrowed p [c] in
  let cheaper a b := Z.abs (reduced_by c a) <=? Z.abs (reduced_by c b) in
  starts <- passes x (threshold - dot x (fixed p)) (fixed p) (sort cheaper (open p))
              [Build_state (spare p) 0 0] ;;
  Ok (mapped values starts).

(** Each packing that reaches the threshold is below a listed line. *)
Theorem listing_sound p x threshold given listed line :
  listing p x threshold given = Ok listed -> admits p line -> threshold <= dot x line ->
  exists other, In other listed /\ below line other.
Proof.
  unfold listing. intros H A enough. step H as c C. apply priced_sound in C as (P & <- & <-).
  step H as starts E. injection H as <-.
  destruct (narrowed_admits p [c] line) as [(W & chosen & fits & L) | misses];
    [now intros ? [<- | []] | easy | | specialize (misses c (or_introl eq_refl)); lia].
  set (q := narrowed p [c]) in *. set (rest := sort _ _) in E.
  assert (same : forall f, over chosen f rest = over chosen f (open q))
    by (intros; symmetry; apply sum_permutes, sort_permutes).
  rewrite L in enough.
  apply (passes_sound _ _ _ chosen _ _ _ (spare q) 0 line) in E as (s & I & _ & _ & B);
    rewrite ?same; try lia.
  - exists (values s). rewrite mapped_eq. auto using in_map.
  - intros r. unfold rest. rewrite <- sort_permutes. apply W.
  - eexists. split; [now left | simpl; lia].
  - intros g. now rewrite same.
Qed.
