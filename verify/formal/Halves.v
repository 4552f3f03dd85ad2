(** The heart of a search in two halves: whatever takes one option from each block, and meets the
    goal, has a covered line. For a bound no line is covered, so nothing meets the goal. *)

From Refpk Require Import Lists Sorting Vectors Results Hulls.

(** The totals are the sum of one option from each block. *)
Inductive picks : list (list totals) -> totals -> Prop :=
  | no_block : picks [] nothing
  | one_more options blocks o t :
    In o options -> picks blocks t -> picks (options :: blocks) (add o t).

Definition max_states : Z := 8388608.

(** Each row has its multiplier and its limit. The sums s, with something between low and high, may
    keep the limits, and leave so little slack that the hope stays at least 0. *)
Fixpoint may_reach (rows : list (Z * Z)) (s low high : vector) (hope : Z) : bool :=
  match rows with
  | [] => 0 <=? hope
  | (mu, limit) :: rows =>
      let room := limit - hd 0 s in
      let slack := room - hd 0 high in
      (hd 0 low <=? room)
      && may_reach rows (tl s) (tl low) (tl high) (if 0 <? slack then hope - mu * slack else hope)
  end.

Definition no_negative_multiplier (rows : list (Z * Z)) : Prop := Forall (fun r => 0 <= fst r) rows.

Lemma may_reach_widens rows : no_negative_multiplier rows -> forall s r low high hope more,
  below low r -> below r high -> hope <= more ->
  may_reach rows (plus s r) [] [] hope = true -> may_reach rows s low high more = true.
Proof.
  induction 1 as [|[mu limit] rows sign _ IH]; intros s r low high hope more; cbn [may_reach];
    [lia|].
  intros [first L]%below_parts [last H]%below_parts less.
  replace (hd 0 (plus s r)) with (hd 0 s + hd 0 r) by (destruct s, r; simpl; lia).
  replace (tl (plus s r)) with (plus (tl s) (tl r)) by now destruct s as [|? []], r.
  cbn [hd tl fst] in *. rewrite !andb_true_iff. intros [? R]. split; [lia|].
  revert R. apply IH; [easy..|]. destruct (0 <? _) eqn:?, (0 <? limit - _ - hd 0 high) eqn:?; nia.
Qed.

Lemma may_reach_hope rows : no_negative_multiplier rows ->
  forall s hope, may_reach rows s [] [] hope = true -> 0 <= hope.
Proof.
  induction 1 as [|[mu limit] rows sign _ IH]; intros s hope; cbn [may_reach hd tl]; [lia|].
  intros [_ R%IH]%andb_true_iff. cbn [fst] in sign. destruct (0 <? _) eqn:?; nia.
Qed.

(** * Lists are kept in order, so that totals which differ only in their worth are neighbours *)

Fixpoint order_of (a b : vector) : comparison :=
  match a with
  | [] => Eq
  | x :: a => if x <? hd 0 b then Lt else if hd 0 b <? x then Gt else order_of a (tl b)
  end.

Definition precedes (s t : totals) : bool :=
  match order_of (used s) (used t) with
  | Lt => true
  | Gt => false
  | Eq => match order_of (gains s) (gains t) with Gt => false | _ => true end
  end.

Definition serves_for (s t : totals) : Prop :=
  worth t <= worth s /\ used s = used t /\ gains s = gains t.

Definition push (done : list totals) (t : totals) : list totals :=
  match done with
  | s :: earlier =>
      if same (used s) (used t) && same (gains s) (gains t)
      then if worth s <? worth t then t :: earlier else done
      else t :: done
  | [] => [t]
  end.

Definition united (l m : list totals) : list totals :=
  reversed (fold_left push (merge precedes l m) []).

Definition stands_in (l : list totals) (t : totals) : Prop := exists s, In s l /\ serves_for s t.

Lemma stands_in_trans l s t : stands_in l s -> serves_for s t -> stands_in l t.
Proof. intros (u & ? & ? & ? & ?) (? & ? & ?). exists u. repeat split; congruence || lia. Qed.

Lemma stands_for_itself l t : In t l -> stands_in l t.
Proof. now exists t. Qed.

Lemma push_keeps done u t : In t (u :: done) -> stands_in (push done u) t.
Proof.
  destruct done as [|s earlier]; cbn [push]; [apply stands_for_itself|].
  destruct (_ && _) eqn:E; [|apply stands_for_itself].
  apply andb_true_iff in E as [?%same_eq ?%same_eq].
  destruct (Z.ltb_spec (worth s) (worth u)); intros [<- | [<- | ?]];
    auto using stands_for_itself with datatypes; eexists; (split; [now left|]); repeat split;
    congruence || lia.
Qed.

Lemma united_keeps l m t : In t (l ++ m) -> stands_in (united l m) t.
Proof.
  rewrite (merge_permutes precedes). unfold united, stands_in. rewrite reversed_eq.
  setoid_rewrite <- in_rev. induction (merge _ _ _) as [|u k IH] using rev_ind; [easy|].
  rewrite fold_left_app. intros [(s & I & S)%IH | [<- | []]]%in_app_or.
  - exact (stands_in_trans _ _ _ (push_keeps _ u s (or_intror I)) S).
  - apply push_keeps. now left.
Qed.

Section Halves.
  (** [least] is the threshold, less each limit times its multiplier. *)
  Variables (rows : list (Z * Z)) (least : Z) (covered : vector -> bool).

  Definition meets (t : totals) : Prop := may_reach rows (used t) [] [] (worth t - least) = true.

  (** Something in the hull might complete the totals. *)
  Definition hopeful (h : hull) (s : totals) : bool :=
    may_reach rows (used s) (used (lowest h)) (used (highest h))
      (worth s + worth (highest h) - least).

  Definition best_of (options : list totals) : Z := worth (highest (hull_of options)).

  Definition open_options (gap : Z) (options : list totals) : list totals :=
    let best := best_of options in filtered (fun o => best - worth o <=? gap) options.

  Fixpoint extended (options states : list totals) (outside : hull) (done : list totals) :=
    match options with
    | [] => Ok done
    | o :: options =>
        let longer := mapped (add o) (filtered (hopeful (widened (only o) outside)) states) in
        let done := if is_empty done then longer else united done longer in
        EXPECT size done <=? max_states OR "a half has too many states" ;;
        extended options states outside done
    end.

  (** Hand the list of a half to [next]. Its first block is the one that is decided last. *)
  Fixpoint combined (blocks : list (list totals)) (outside : hull)
      (next : list totals -> result bool) : result bool :=
    match blocks with
    | [] => next [nothing]
    | options :: blocks =>
        combined blocks (widened (hull_of options) outside)
          (fun states => longer <- extended options states outside [] ;; next longer)
    end.

  Definition is_harmless (h : hull) (s : totals) : bool :=
    negb (hopeful h s) || covered (plus (gains s) (gains (highest h))).

  Definition one_by_one (asking held : list totals) : bool :=
    forallb (fun t => forallb (is_harmless (only t)) asking) held.

  (** This walks a k-d tree of the second list, with all of the first that can reach each node. *)
  Fixpoint matched (depth : nat) (asking held : list totals) : bool :=
    match depth, held with
    | S depth, _ :: _ :: _ :: _ :: _ =>
        let h := hull_of held in
        let asking := sifted (hopeful h) asking in
        is_empty asking
        || let (is_low, width) := lower_half (map fst rows) h in
           if width =? 0 then one_by_one asking held
           else matched depth asking (sifted is_low held)
                && matched depth asking (sifted (fun t => negb (is_low t)) held)
    | _, _ => one_by_one asking held
    end.

  Definition hull_of_all (blocks : list (list totals)) : hull :=
    fold_left (fun h options => widened h (hull_of options)) blocks (only nothing).

  Definition all_covered (first second : list (list totals)) : result bool :=
    let gap := sum best_of first + sum best_of second - least in
    let second := mapped (open_options gap) second in
    combined (mapped (open_options gap) first) (hull_of_all second) (fun held =>
      if is_empty held then Ok true
      else combined second (hull_of held) (fun asking => Ok (matched max_depth asking held))).

  Hypothesis signs : no_negative_multiplier rows.

  Lemma meets_hopeful h s r : within h r -> meets (add s r) -> hopeful h s = true.
  Proof.
    intros [(_ & L & _) (? & H & _)]. apply (may_reach_widens _ signs _ _ _ _ _ _ L H). simpl. lia.
  Qed.

  Lemma meets_served s t r : serves_for s t -> meets (add t r) -> meets (add s r).
  Proof.
    intros (? & E & _) R. unfold meets in *. cbn [add used worth] in *. rewrite E.
    apply (may_reach_widens _ signs _ [] _ _ (worth t + worth r - least)); [easy.. | lia|].
    now rewrite plus_comm.
  Qed.

  Lemma picks_at_most blocks t : picks blocks t -> worth t <= sum best_of blocks.
  Proof.
    induction 1 as [|options blocks o t [_ [? _]]%within_hull]; sums; unfold best_of in *; simpl;
      lia.
  Qed.

  Lemma picks_open gap blocks t : picks blocks t -> sum best_of blocks - worth t <= gap ->
    picks (mapped (open_options gap) blocks) t.
  Proof.
    rewrite mapped_eq. induction 1 as [|options blocks o t I P IH]; [constructor|].
    sums. cbn [add worth map]. apply picks_at_most in P. destruct (within_hull _ _ I) as [_ [B _]].
    fold (best_of options) in B. intros G. constructor; [|apply IH; lia].
    unfold open_options. rewrite filtered_eq. apply filter_In. split; [easy | lia].
  Qed.

  Lemma picks_within blocks t : picks blocks t -> within (hull_of_all blocks) t.
  Proof.
    intros P. rewrite <- (add_nothing t). unfold hull_of_all. generalize (within_only nothing).
    generalize (only nothing). generalize nothing.
    induction P as [|options blocks o t I _ IH]; intros s h W.
    - now rewrite add_comm, add_nothing.
    - rewrite add_assoc. now apply IH, within_widened, within_hull.
  Qed.

  Lemma extended_keeps states outside s o r options : forall done longer,
    extended options states outside done = Ok longer ->
    In s states -> within outside r -> meets (add s (add o r)) ->
    In o options \/ stands_in done (add o s) -> stands_in longer (add o s).
  Proof.
    induction options as [|p options IH]; cbn [extended]; intros done longer H I W R C.
    { injection H as <-. now destruct C. }
    passed H as short. clear short. apply (IH _ _ H I W R). clear H IH.
    set (new := mapped _ _). assert (U : forall t, In t (done ++ new) ->
      stands_in (if is_empty done then new else united done new) t).
    { destruct done; [apply stands_for_itself | apply united_keeps]. }
    destruct C as [[-> | ?] | (u & J & S)]; [right | now left | right].
    - apply U, in_or_app. right. unfold new. rewrite mapped_eq, filtered_eq.
      apply in_map, filter_In.
      split; [easy|]. revert R. apply meets_hopeful, within_widened; [apply within_only | easy].
    - apply (stands_in_trans _ u); auto using in_or_app.
  Qed.

  Lemma combined_keeps blocks t : picks blocks t -> forall outside next r verdict,
    combined blocks outside next = Ok verdict -> within outside r -> meets (add t r) ->
    exists states, next states = Ok verdict /\ stands_in states t.
  Proof.
    induction 1 as [|options blocks o t I _ IH]; cbn [combined];
      intros outside next r verdict H W R.
    { exists [nothing]. auto using stands_for_itself with datatypes. }
    rewrite (add_comm o), <- add_assoc in R.
    destruct (IH _ _ _ _ H (within_widened _ _ _ _ (within_hull _ _ I) W) R)
      as (states & N & s & J & S).
    step N as longer E. exists longer. split; [easy|]. apply (stands_in_trans _ (add o s)).
    - apply (extended_keeps _ _ _ _ _ _ _ _ E J W (meets_served _ _ _ S R)). now left.
    - destruct S as (? & U & G). unfold serves_for. cbn [add worth used gains]. rewrite U, G.
      split; [lia | easy].
  Qed.

  Lemma matched_sound s t depth : meets (add s t) -> forall asking held,
    matched depth asking held = true -> In s asking -> In t held ->
    covered (gains (add s t)) = true.
  Proof.
    intros R. assert (singly : forall asking held, one_by_one asking held = true ->
      In s asking -> In t held -> covered (gains (add s t)) = true).
    { unfold one_by_one. intros asking held H I J. rewrite forallb_forall in H. apply H in J.
      rewrite forallb_forall in J. apply J in I. unfold is_harmless in I.
      now rewrite (meets_hopeful _ _ _ (within_only t) R) in I. }
    induction depth as [|depth IH]; [exact singly|]. intros asking held. cbn [matched].
    destruct held as [|a [|b [|c [|d l]]]]; try apply singly. generalize (a :: b :: c :: d :: l).
    intros held H I J. assert (K : In s (sifted (hopeful (hull_of held)) asking)).
    { apply in_sifted. eauto using meets_hopeful, within_hull. }
    apply orb_true_iff in H as [H | H]; [now destruct sifted|].
    destruct lower_half as [is_low width].
    destruct (width =? 0); [eauto|]. apply andb_true_iff in H as [low high].
    destruct (is_low t) eqn:E; [apply (IH _ _ low K) | apply (IH _ _ high K)];
      apply in_sifted; now rewrite E.
  Qed.

  Theorem all_covered_sound first second s t : all_covered first second = Ok true ->
    picks first s -> picks second t -> meets (add s t) -> covered (gains (add s t)) = true.
  Proof.
    unfold all_covered. set (gap := _ - least). intros H F S R.
    generalize (may_reach_hope _ signs _ _ R), (picks_at_most _ _ F), (picks_at_most _ _ S).
    cbn [add worth]. intros ? ? ?. apply (picks_open gap) in F, S; [|unfold gap; lia..].
    destruct (combined_keeps _ _ F _ _ _ _ H (picks_within _ _ S) R) as (held & N & s' & I & A).
    destruct (is_empty held) eqn:E; [now destruct held|].
    apply (meets_served _ _ _ A) in R. rewrite add_comm in R.
    destruct (combined_keeps _ _ S _ _ _ _ N (within_hull _ _ I) R) as (asking & K & t' & J & B).
    assert (L : matched max_depth asking held = true) by congruence.
    rewrite <- (matched_sound _ _ _ (meets_served _ _ _ B R) _ _ L J I), add_comm.
    destruct A as (_ & _ & A), B as (_ & _ & B). cbn [add gains]. now rewrite A, B.
  Qed.
End Halves.
