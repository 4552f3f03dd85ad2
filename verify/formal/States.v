(** Steps 4 and 5 of a bound: the list of states.

    If some state can be completed to a packing that reaches the target, then after each step some
    state still can. So if no state is left, there was no such packing. *)

From Refpk Require Import Lists Sorting Results Choices.

Record state := { room : Z; earned : Z; count : Z }.

(** The undecided items are kept with the most profit for their weight first. *)
Definition more_efficient (a b : entry) : bool := load a * gain b <=? load b * gain a.

Definition by_efficiency (rest : list entry) : Prop :=
  weights_nonnegative rest /\ profits_positive rest
  /\ StronglySorted (fun a b => load a * gain b <= load b * gain a) rest.

Lemma sorted_by_efficiency l :
  weights_nonnegative l -> profits_positive l -> by_efficiency (sort more_efficient l).
Proof.
  intros W P. repeat split; try (intros e; rewrite <- sort_permutes; auto).
  apply sort_sorts.
  - intros a b. unfold more_efficient.
    destruct (Z.leb_spec (load a * gain b) (load b * gain a)); lia.
  - intros a b c ?%P ?%P ?%P ? ?. apply (Z.mul_le_mono_pos_r _ _ (gain b)); nia.
Qed.

Section States.
  Variables (c : prices) (target : Z).

  Definition can_reach (rest : list entry) (s : state) : Prop :=
    reachable rest (room s) (target - earned s).

  (** The refund covers the tolls of every completion that reaches the target. This holds for each
      state on its own, so dominance may ignore the counts. *)
  Definition refunded (rest : list entry) (s : state) : Prop :=
    forall w p n, choice rest w p n -> w <= room s -> target - earned s <= p ->
      toll c * (count s + n) <= refund c.

  Definition alive (rest : list entry) (states : list state) : Prop :=
    (forall s, In s states -> refunded rest s) /\ exists s, In s states /\ can_reach rest s.

  (** * Step 4: dominance *)

  Definition beaten (s : state) (kept : list state) : bool :=
    match kept with
    | best :: _ => (earned s <=? earned best) && (room s <=? room best)
    | [] => false
    end.

  (** The states come with the most room first, and leave in the opposite order. *)
  Fixpoint undominated (states kept : list state) : list state :=
    match states with
    | [] => kept
    | s :: states => undominated states (if (room s <? 0) || beaten s kept then kept else s :: kept)
    end.

  Lemma step4_dominance rest states : weights_nonnegative rest ->
    forall kept, alive rest (states ++ kept) -> alive rest (undominated states kept).
  Proof.
    intros W. induction states as [|s states IH]; [easy|]. intros kept [R (t & I & reach)].
    apply IH. destruct (_ || _) eqn:dropped.
    - split; [intros; apply R; now right|]. destruct I as [-> | I]; [|eauto].
      destruct reach as (w & p & n & C & ? & ?). destruct (choice_nonnegative _ _ _ _ C W).
      destruct kept as [|best kept]; simpl in dropped; [lia|].
      exists best. split; [auto with datatypes|]. exists w, p, n. split; [easy | lia].
    - split; [intros u | exists t]; rewrite <- Permutation_middle; auto.
  Qed.

  (** * Step 4: the bound with tolls *)

  Definition within_toll_bound (rest : list entry) (states : list state) : list state :=
    let base := hope c rest + (refund c - target) * per c in
    filtered (fun s => 0 <=? (earned s - toll c * count s) * per c + room s * price c + base)
      states.

  Hypothesis price_nonnegative : 0 <= price c.
  Hypothesis per_positive : 0 < per c.

  Lemma step4_toll_bound rest states :
    alive rest states -> alive rest (within_toll_bound rest states).
  Proof.
    intros [R (s & I & reach)]. unfold within_toll_bound. rewrite filtered_eq. split.
    - intros t [? _]%filter_In. auto.
    - exists s. rewrite filter_In. repeat split; auto.
      destruct reach as (w & p & n & C & fits & enough).
      specialize (R s I w p n C fits enough). apply (net_at_most_hope c) in C. unfold net in C.
      apply Z.leb_le. nia.
  Qed.

  (** * Step 4: the LP bound *)

  (** The first undecided items, packed whole, and those that come after them. *)
  Record prefix := { loaded : Z; gained : Z; after : list entry }.

  Definition is_prefix (rest : list entry) (x : prefix) : Prop :=
    exists first, rest = first ++ after x /\ loaded x = sum load first /\ gained x = sum gain first.

  Fixpoint fill (room : Z) (l : list entry) (w p : Z) : prefix :=
    match l with
    | [] => Build_prefix w p l
    | e :: later =>
        let more := w + load e in
        if more <=? room then fill room later more (p + gain e) else Build_prefix w p l
    end.

  Definition lp_reaches (x : prefix) (s : state) : bool :=
    let surplus := earned s + gained x - target in
    match after x with
    | [] => 0 <=? surplus
    | split :: _ => 0 <=? surplus * load split + (room s - loaded x) * gain split
    end.

  (** The states come with the least room first, so that one pass fills them all. *)
  Fixpoint within_lp_bound (x : prefix) (states kept : list state) : list state :=
    match states with
    | [] => kept
    | s :: states =>
        let x := fill (room s) (after x) (loaded x) (gained x) in
        within_lp_bound x states (if lp_reaches x s then s :: kept else kept)
    end.

  Lemma fill_is_prefix rest r l : forall w p,
    is_prefix rest (Build_prefix w p l) -> is_prefix rest (fill r l w p).
  Proof.
    induction l as [|e l IH]; intros w p H; simpl; [easy|]. destruct (_ <=? _); [|easy].
    apply IH. destruct H as (first & ? & ? & ?). exists (first ++ [e]). simpl in *.
    rewrite <- app_assoc, !sum_app. sums. repeat split; [easy | lia..].
  Qed.

  (** The LP bound is the bound of step 2, with the split item's efficiency as the multiplier. *)
  Lemma lp_bound_holds rest x s :
    by_efficiency rest -> is_prefix rest x -> can_reach rest s -> lp_reaches x s = true.
  Proof.
    intros (W & P & S) (first & -> & L & G) (w & p & n & C & fits & enough).
    unfold lp_reaches. rewrite L, G. destruct (after x) as [|e later].
    - rewrite app_nil_r in *. apply choice_at_most_all in C; [lia | easy].
    - apply sorted_around in S as (better & worse & _). rewrite Forall_forall in *.
      apply (net_at_most_hope (Build_prices (gain e) (load e) 0 0)) in C.
      unfold hope, net, reduced in C. cbn [price per toll] in C.
      rewrite sum_app, (sum_zero _ (e :: later)) in C by (intros a [<- | ?%worse]; lia).
      rewrite (sum_ext _ (fun a => load e * gain a - gain e * load a)), sum_linear in C
        by (intros a ?%better; lia).
      assert (0 <= load e /\ 0 < gain e) by auto with datatypes. apply Z.leb_le. nia.
  Qed.

  Lemma step4_lp_bound rest states : by_efficiency rest -> forall x kept,
    is_prefix rest x -> alive rest (states ++ kept) -> alive rest (within_lp_bound x states kept).
  Proof.
    intros E. induction states as [|s states IH]; [easy|].
    intros [w p l] kept X [R (t & I & reach)].
    simpl. apply (fill_is_prefix _ (room s)) in X. apply IH; [easy|].
    destruct lp_reaches eqn:stays.
    - split; [intros u | exists t]; rewrite <- Permutation_middle; auto.
    - split; [intros; apply R; now right|]. destruct I as [-> | I]; [|eauto].
      now rewrite (lp_bound_holds rest) in stays.
  Qed.

  Definition prune (rest : list entry) (states : list state) : list state :=
    let states := undominated states [] in
    let states := if toll c =? 0 then states else within_toll_bound rest states in
    within_lp_bound (Build_prefix 0 0 rest) states [].

  Lemma step4_prune rest states :
    by_efficiency rest -> alive rest states -> alive rest (prune rest states).
  Proof.
    intros E A. apply step4_lp_bound; [easy | now exists [] |]. rewrite app_nil_r.
    assert (alive rest (undominated states [])).
    { apply step4_dominance; [apply E | now rewrite app_nil_r]. }
    destruct (_ =? _); auto using step4_toll_bound.
  Qed.

  (** * Step 5: deciding an item *)

  Definition ahead (a b : state) : bool :=
    if room a =? room b then
      if earned a =? earned b then count b <=? count a else earned b <? earned a
    else room b <? room a.

  Definition with_item (e : entry) (s : state) : state :=
    {| room := room s - load e; earned := earned s + gain e; count := count s + 1 |}.

  Definition decide (e : entry) (states : list state) : list state :=
    merge ahead states (mapped (with_item e) states).

  Lemma step5_decide rest e others states :
    Permutation rest (e :: others) -> alive rest states -> alive others (decide e states).
  Proof.
    intros P [R (s & I & w & p & n & C & fits & enough)]. unfold decide. rewrite mapped_eq. split.
    - symmetry in P. intros t. rewrite <- merge_permutes, in_app_iff, in_map_iff.
      intros [J | (u & <- & J)] w' p' n' D; apply R in J.
      + apply J, (choice_permutes _ _ P), left_out, D.
      + specialize (J _ _ _ (choice_permutes _ _ P _ _ _ (taken e _ _ _ _ D))). simpl. lia.
    - apply (choice_permutes _ _ P) in C.
      inversion C as [|? ? ? ? ? D|? ? w' p' n' D]; subst; [exists s | exists (with_item e s)];
        rewrite <- merge_permutes; (split; [auto using in_map with datatypes|]).
      + now exists w, p, n.
      + exists w', p', n'. simpl. split; [easy | lia].
  Qed.

  Fixpoint take_out (i : Z) (l passed : list entry) : option (entry * list entry) :=
    match l with
    | [] => None
    | e :: l => if number e =? i then Some (e, rev_append passed l) else take_out i l (e :: passed)
    end.

  Lemma take_out_splits i e others l : forall passed, take_out i l passed = Some (e, others) ->
    exists a b, rev passed ++ l = a ++ e :: b /\ others = a ++ b.
  Proof.
    induction l as [|x l IH]; simpl; intros passed H; [easy|]. destruct (_ =? _).
    - injection H as -> <-. exists (rev passed), l. now rewrite rev_append_rev.
    - apply IH in H. simpl in H. now rewrite <- app_assoc in H.
  Qed.

  (** * Step 5: no state may be left *)

  Variable state_bits : Z.

  Fixpoint search (order : list Z) (rest : list entry) (states : list state) : result unit :=
    match states, order with
    | [], _ => Ok tt
    | _, [] => Failed (Invalid "a bound does not follow from its evidence")
    | _, i :: order =>
        match take_out i rest [] with
        | None => search order rest states
        | Some (e, others) =>
            let states := prune others (decide e states) in
            EXPECT size states * state_bits <=? max_bits OR "a state list is too long" ;;
            search order others states
        end
    end.

  Lemma step5_no_state_left order : forall rest states,
    search order rest states = Ok tt -> by_efficiency rest -> ~ alive rest states.
  Proof.
    induction order as [|i order IH]; intros rest [|s states] H E A;
      try (now destruct A as (_ & ? & ? & _)).
    cbn [search] in H. destruct take_out as [[e others]|] eqn:T; [|exact (IH _ _ H E A)].
    passed H as short. apply take_out_splits in T as (a & b & T & ->). simpl in T. subst rest.
    assert (E' : by_efficiency (a ++ b)).
    { destruct E as (W & P & S). repeat split; [intros x ?; apply W | intros x ?; apply P |];
        try (rewrite <- Permutation_middle; now right). apply (sorted_around _ _ _ _ S). }
    apply (IH _ _ H E'), step4_prune; [easy|].
    apply (step5_decide (a ++ e :: b)); [now rewrite Permutation_middle | easy].
  Qed.
End States.
