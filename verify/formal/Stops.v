(** No answer with few pieces keeps a lower ε. There are more stops than pieces, and no packing does
    well enough at two of them. Among the λ where p* ≥ 0, a packing that is good enough at two is so
    between them. So if all stops are of that kind, only neighbours have to be kept apart. *)

From Coq Require Import QArith Qabs Qround Lqa.
From Refpk Require Import Specification Lists Sorting Vectors Results Document.
From Refpk Require Import Units Packings Places Subproblems Listing Searches.
Open Scope Z_scope.

(** A stop has a packing, and that packing's line. *)
Record stop := { place_of : place; its_items : list Z; its_line : vector; its_evidence : json }.

Notation corner s := (direction (place_of s)).

(** The stop's packing earns at least 0 at its place, or far enough towards it. *)
Definition is_nonnegative (s : stop) : bool :=
  let best := dot (corner s) (its_line s) in
  (0 <? best) || (best =? 0) &&
    match place_of s with At _ => true | _ => 0 <=? hd 0 (its_line s) end.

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
    if best =? 0 then 0
    else (best * Zpos (Qden least) - Z.abs best * Qnum least) / Zpos (Qden least) + 1.

  Definition check_apart (p : subproblem) (s t : stop) (given : json) : result unit :=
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

  (** Keep t apart from the earlier stops, of which the nearest comes first. *)
  Definition check_stop (p : subproblem) (only_neighbours : bool) (earlier : list stop) (t :
    stop) :=
    match earlier with
    | [] => Ok []
    | s :: before =>
        NEED place_leb (place_of s) (place_of t) OR "the stops are not in order" ;;
        more <- (if only_neighbours || is_empty before then Ok []
                 else get (its_evidence t) "further" (a_list anything)) ;;
        NEED only_neighbours || (size more =? size before) OR "two stops are not kept apart" ;;
        each (fun '(s, given) => check_apart p s t given)
          ((s, its_evidence t) :: combine before more)
    end.

  Fixpoint check_each (p : subproblem) (only_neighbours : bool) (earlier later : list stop) :=
    match later with
    | [] => Ok tt
    | t :: later =>
        _ <- check_stop p only_neighbours earlier t ;;
        check_each p only_neighbours (t :: earlier) later
    end.

  Definition check_stops (most : Z) (entries : list json) : result unit :=
    NEED most <? size entries OR "there are too few stops" ;;
    NEED Qle_bool least 1 OR "eps_at_least is above 1" ;;
    stops <- each a_stop entries ;;
    check_each (fitting (whole_of ks)) (forallb is_nonnegative stops) [] stops.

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

  Lemma near_stays_nonnegative s : is_nonnegative s = true ->
    eventually (fun far => 0 <= dot (direction (At (near far (place_of s)))) (its_line s)).
  Proof.
    unfold is_nonnegative. generalize (its_line s). intros g H.
    exists (Z.abs (nth 0 g 0) + 1). intros far L.
    destruct (place_of s); [|cbn [near]; lia|]; destruct g as [|? [|? ?]];
      cbn [near direction inject_Z Qnum Qden dot nth hd] in *; nia.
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

  Definition serves (s : stop) (p : piece) : Prop :=
    is_packing problem (packed p) /\ enough s <= dot (corner s) (line_of ks (packed p)).

  (** At x, the piece keeps the guarantee against the stop's packing. *)
  Definition rivals (s : stop) (x : Q) (p : piece) : Prop :=
    let y := profit problem [x] (its_items s) in
    is_packing problem (packed p) /\ (y - eps * Qabs y <= profit problem [x] (packed p))%Q.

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

  Lemma rival_serves s p :
    is_stop s -> eventually (fun far => rivals s (near far (place_of s)) p -> serves s p).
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
    intros [A1 A2] [B1 B2] [P G]. split; [easy|].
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
    clear - K eps_is_lower. destruct (Z.eqb_spec best 0) as [E|]; [rewrite E in K; nia|].
    apply Z.le_succ_l, Z.div_lt_upper_bound, (Z.mul_lt_mono_pos_l (Zpos (Qden eps))); [easy..|].
    apply (Z.mul_lt_mono_pos_l (Z.abs best)) in eps_is_lower; [|lia].
    apply (Z.mul_le_mono_pos_l _ _ (Zpos (Qden least))) in K; [lia | easy].
  Qed.

  Definition apart (s t : stop) : Prop := forall p, serves s p -> serves t p -> False.

  Lemma check_apart_sound s t given :
    check_apart (fitting (whole_of ks)) s t given = Ok tt -> apart s t.
  Proof.
    unfold check_apart, weighting_in. intros H p [P S] [_ T]. passed H as short.
    destruct (is_fifth v && _).
    - rewrite dot_line_of in S, T. apply check_cases_sound with (chosen := packed p) in H;
        [unfold profit_of in H; lia|].
      apply (packing_solves M _ _ P). intros ? [<- | []]. cbn [factor allowed]. revert S.
      unfold profit_of. generalize (enough s). clear.
      induction (packed p) as [|i l IH]; intros e S; sums;
        [lia|].
      specialize (IH (e - dot (corner s) (row_line (row_at ks i)))). lia.
    - step H as x X. step X as y Y. passed X as signs. injection X as ->.
      step H as listed L. passed H as none. rewrite forallb_forall in none.
      apply (whole_admits M), fitting_admits in P.
      destruct (listing_sound _ _ _ _ _ _ L (seen_from_admits _ _ _ _ P)) as (line & I%none & B).
      + apply dot_below; [now apply is_below_sound | now intros [|[|]]].
      + generalize (B 0%nat), (B 1%nat). cbn [nth]. lia.
  Qed.

  Definition follows (t s : stop) : Prop := at_most (place_of s) (place_of t) /\ apart s t.

  Lemma neighbours_follow only later : forall earlier,
    check_each (fitting (whole_of ks)) only earlier later = Ok tt ->
    Sorted follows earlier -> Sorted follows (rev_append later earlier).
  Proof.
    induction later as [|t later IH]; cbn [check_each]; intros earlier H S; [easy|].
    step H as done C. apply (IH _ H). constructor; [easy|].
    destruct earlier as [|s before]; constructor.
    cbn [check_stop] in C. passed C as order. step C as more E. passed C as count.
    split; [now apply (reflect_iff _ _ (place_leb_spec _ _))|].
    destruct (proj1 (each_ok C) _ (or_introl eq_refl)) as ([] & _ & A).
    now apply check_apart_sound in A.
  Qed.

  Lemma all_are_apart later : forall earlier,
    check_each (fitting (whole_of ks)) false earlier later = Ok tt ->
    StronglySorted (fun t s => apart s t) earlier ->
    StronglySorted (fun t s => apart s t) (rev_append later earlier).
  Proof.
    induction later as [|t later IH]; cbn [check_each]; intros earlier H S; [easy|].
    step H as done C. apply (IH _ H). constructor; [easy|].
    destruct earlier as [|s before]; [easy|].
    cbn [check_stop] in C. passed C as order. step C as more E. passed C as count.
    apply Z.eqb_eq in count. rewrite !size_eq in count. apply Forall_forall. intros u I.
    apply (In_nth _ _ s) in I as (k & K & <-).
    destruct (proj1 (each_ok C) (nth k (combine (s :: before) (its_evidence t :: more)) (s, Other)))
      as ([] & _ & A).
    - apply nth_In. simpl in *. rewrite combine_length. lia.
    - rewrite combine_nth in A by (simpl; lia). now apply check_apart_sound in A.
  Qed.

  Lemma each_needs_a_piece (suits : stop -> piece -> Prop) stops :
    StronglySorted (fun t s => forall p, In p pieces -> suits s p -> suits t p -> False) stops ->
    forall some, incl some pieces -> (forall s, In s stops -> exists p, In p some /\ suits s p) ->
    (length stops <= length some)%nat.
  Proof.
    induction 1 as [|t stops _ IH F]; intros some I served; [simpl; lia|].
    rewrite Forall_forall in F.
    destruct (served t (or_introl eq_refl)) as (p & J & G).
    destruct (in_split _ _ J) as (a & b & ->).
    rewrite <- Permutation_middle. apply le_n_S, IH.
    - intros q K. apply I. rewrite <- Permutation_middle. now right.
    - intros s S. destruct (served s (or_intror S)) as (q & [-> | K]%in_elt_inv & H); [|eauto].
      now destruct (F s S p (I p J) H).
  Qed.

  (** The guarantee where p* ≥ 0. *)
  Definition is_good (p : piece) (x : Q) : Prop :=
    is_packing problem (packed p) /\ forall other, is_packing problem other ->
      ((1 - eps) * profit problem [x] other <= profit problem [x] (packed p))%Q.

  Lemma good_between p a b c : (a <= b <= c)%Q -> is_good p a -> is_good p c -> is_good p b.
  Proof.
    intros order [P A] [_ C]. split; [easy|]. intros other O.
    specialize (fun x => margin_sign M eps _ _ _ _ (direction_stands x) P O) as sign.
    apply sign, (corners_decide (Build_interval (At a) (At c))); [easy|].
    unfold corners. cbn [from to]. destruct place_leb; [|easy].
    intros ? [<- | [<- | []]]; apply sign; auto.
  Qed.

  (** One number is far enough for all the stops. *)
  Definition stands_well (stops : list stop) (x : stop -> Q) (s : stop) : Prop :=
    holds range (x s) /\ (forall p, In p pieces -> rivals s (x s) p -> serves s p)
    /\ (is_nonnegative s = true -> (0 <= profit problem [x s] (its_items s))%Q)
    /\ forall t, In t stops -> at_most (place_of s) (place_of t) -> (x s <= x t)%Q.

  Lemma far_enough stops : inhabited range = true -> (forall s, In s stops -> is_stop s) ->
    exists x, forall s, In s stops -> stands_well stops x s.
  Proof.
    intros some valid. enough (eventually (fun far =>
      forall s, In s stops -> stands_well stops (fun s => near far (place_of s)) s)) as [far H].
    { eexists. now apply (H far). }
    assert (both :
      forall P Q, eventually P -> eventually Q -> eventually (fun far => P far /\ Q far)).
    { intros P Q A B. now apply (eventually_both _ _ _ A B). }
    apply eventually_all. intros s S%valid. destruct (S) as (? & ? & O & L).
    apply both; [now apply near_in_range|].
    apply both; [apply eventually_all; intros p _; now apply rival_serves|]. apply both.
    - destruct (is_nonnegative s) eqn:N; [|now exists 0].
      destruct (near_stays_nonnegative _ N) as [start F]. exists start. intros far G%F _.
      rewrite L, <- (Z.mul_1_l (dot _ _)) in G. apply (profit_sign _ _ _ O) in G.
      now rewrite Qmult_1_l in G.
    - apply eventually_all. intros t _.
      destruct (place_leb_spec (place_of s) (place_of t)) as [[start F]%near_in_order|];
        [exists start; auto | now exists 0].
  Qed.

  Theorem check_stops_sound most entries : check_stops most entries = Ok tt ->
    inhabited range = true ->
    (forall x, holds range x ->
       exists p, In p pieces /\ is_packing problem (packed p) /\ good_enough problem eps [x] p) ->
    most < size pieces.
  Proof.
    unfold check_stops. intros H some served. passed H as many. passed H as low. step H as stops E.
    assert (small : (eps <= 1)%Q) by (apply Qle_bool_iff in low; lra).
    assert (count : length (rev stops) = length entries).
    { generalize (each_cases a_stop entries). rewrite E, rev_length. clear.
      induction 1; simpl; lia. }
    assert (valid : forall s, In s (rev stops) -> is_stop s).
    { intros s (e & _ & S)%in_rev%(each_ok E). now apply a_stop_sound in S. }
    destruct (far_enough _ some valid) as [x W].
    enough (length (rev stops) <= length pieces)%nat by (rewrite !size_eq in *; lia).
    destruct (forallb is_nonnegative stops) eqn:signs.
    - rewrite forallb_forall in signs. setoid_rewrite in_rev in signs.
      apply neighbours_follow in H; [|easy]. rewrite <- rev_alt in H.
      apply (each_needs_a_piece (fun s p => is_good p (x s))); [|easy|].
      + assert (good :
          forall s p, In s (rev stops) -> In p pieces -> is_good p (x s) -> serves s p).
        { intros s p S I [P G]. destruct (W s S) as (_ & R & N & _). apply (R p I). split; [easy|].
          rewrite Qabs_pos by auto. specialize (G _ (proj1 (proj2 (proj2 (valid s S))))). lra. }
        pose (R t s := (x s <= x t)%Q
          /\ forall p, In p pieces -> is_good p (x s) -> is_good p (x t) -> False).
        assert (S : StronglySorted R (rev stops)).
        { apply Sorted_StronglySorted.
          { intros u t s [? _] [? A]. split; [lra|]. intros p I X Z. eauto using good_between. }
          generalize (incl_refl (rev stops)). revert H. generalize (rev stops) at 1 2 4.
          induction 1 as [|t l _ IH first]; [constructor|]. intros [T I]%incl_cons_inv.
          constructor; [auto|]. destruct first as [|s l [order A]]; constructor.
          specialize (I s (or_introl eq_refl)). split; [now apply W|]. intros p J ? ?. eauto. }
        clear - S. induction S as [|t l _ IH F]; constructor; [easy|].
        revert F. apply Forall_impl. now intros s [_ A].
      + intros s S. destruct (W s S) as ((p & I & P & G)%served & _ & N & _). exists p.
        do 2 (split; [easy|]). intros other.
        apply (good_is_linear _ _ _ (its_items s) _ small G); [apply (valid s S) | auto].
    - apply all_are_apart in H; [|constructor]. rewrite <- rev_alt in H.
      apply (each_needs_a_piece serves); [|easy|].
      + clear - H. induction H as [|t l _ IH F]; constructor; [easy|].
        revert F. apply Forall_impl. intros s A p _. apply A.
      + intros s S. destruct (W s S) as ((p & I & P & G)%served & R & _). exists p.
        split; [easy|]. apply (R p I). split; [easy | apply G, (valid s S)].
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
