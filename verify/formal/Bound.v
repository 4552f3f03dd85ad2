(** One bound: no packing of an ordinary knapsack earns more than a limit. The steps are numbered as
    in docs/reference/proofs.md. *)

From Coq Require Import QArith_base.
From Refpk Require Import Lists Sorting Tables Results Choices Refund States.
Open Scope Z_scope.

(** The last two need only be readable if the check comes to them. *)
Record evidence := {
  given_unit : Z;
  given_divisor : Z;
  given_toll : Z;
  given_multiplier : result Q;
  given_order : result (list Z)
}.

(** * Step 1: the useful items *)

Definition is_useful (room : Z) (e : entry) : bool := (0 <? gain e) && (load e <=? room).

Definition gcd_of (f : entry -> Z) (l : list entry) : Z :=
  fold_left (fun g e => if g =? 1 then g else Z.gcd g (f e)) l 0.

Definition usable_room (l : list entry) (room : Z) : Z := room - room mod Z.max 1 (gcd_of load l).

Lemma gcd_of_divides f l : 0 <= gcd_of f l /\ forall e, In e l -> (gcd_of f l | f e).
Proof.
  induction l as [|x l [G IH]] using rev_ind; [easy|].
  unfold gcd_of. rewrite fold_left_app. fold (gcd_of f l). simpl.
  destruct (Z.eqb_spec (gcd_of f l) 1) as [-> | _]; [split; [easy | intros; apply Z.divide_1_l]|].
  split; [apply Z.gcd_nonneg|]. intros e [I | [<- | []]]%in_app_or; [|apply Z.gcd_divide_r].
  rewrite Z.gcd_divide_l. auto.
Qed.

Lemma gcd_divides_choice l w p n : choice l w p n -> (gcd_of load l | w) /\ (gcd_of gain l | p).
Proof.
  generalize (proj2 (gcd_of_divides load l)), (proj2 (gcd_of_divides gain l)).
  generalize (gcd_of load l), (gcd_of gain l). intros g h G H C.
  induction C as [| |e l w p n _ IH]; simpl in *; auto using Z.divide_0_r.
  destruct IH; auto. split; apply Z.divide_add_r; auto.
Qed.

Lemma step1_useful_items l room target :
  weights_nonnegative l -> reachable l room target ->
  reachable (filter (is_useful room) l) room target.
Proof.
  intros W (w & p & n & C & fits & enough).
  assert (exists w' p' n', choice (filter (is_useful room) l) w' p' n' /\ w' <= w /\ p <= p')
    as (w' & p' & n' & ? & ?); [clear enough | exists w', p', n'; split; [easy | lia]].
  induction C as [|e l w p n C IH|e l w p n C IH]; [exists 0, 0, 0; now repeat constructor|..];
    assert (W' : weights_nonnegative l) by (intros ? ?; apply W; now right);
    specialize (W e (or_introl eq_refl)); destruct (choice_nonnegative _ _ _ _ C W');
    (destruct (IH W') as (w' & p' & n' & D & ? & ?); [lia|]); simpl.
  - exists w', p', n'. destruct is_useful; auto using left_out.
  - destruct (is_useful room e) eqn:U.
    + do 3 eexists. split; [apply taken, D | lia].
    + exists w', p', n'. unfold is_useful in U. split; [easy | lia].
Qed.

Lemma step1_usable_room l room w p n : choice l w p n -> w <= room -> w <= usable_room l room.
Proof.
  intros C fits. unfold usable_room.
  destruct (Z.max_spec 1 (gcd_of load l)) as [[G ->] | [_ ->]]; [|rewrite Z.mod_1_r; lia].
  destruct (proj1 (gcd_divides_choice _ _ _ _ C)) as [k ->]. set (g := gcd_of load l) in *.
  assert (k <= room / g) by (apply Z.div_le_lower_bound; lia). rewrite Z.mod_eq; nia.
Qed.

Lemma step1_reachable l room target :
  reachable l room target -> reachable l (usable_room l room) target.
Proof. intros (w & p & n & C & ? & ?). exists w, p, n. eauto using step1_usable_room. Qed.

(** * Step 2: the target *)

Definition divides_profits (divisor : Z) (l : list entry) : bool :=
  (divisor =? 1) || ((1 <? divisor) && (gcd_of gain l mod divisor =? 0)).

Definition target_above (limit divisor : Z) : Z := (limit / divisor + 1) * divisor.

Lemma step2_target l room limit divisor : divides_profits divisor l = true ->
  reachable l room (limit + 1) -> reachable l room (target_above limit divisor).
Proof.
  intros D (w & p & n & C & fits & enough). exists w, p, n. repeat split; auto.
  unfold divides_profits, target_above in *.
  destruct (Z.eqb_spec divisor 1) as [one | _]; [rewrite one, Z.div_1_r; lia|].
  apply andb_true_iff in D as [?%Z.ltb_lt D%Z.eqb_eq]. apply Z.mod_divide in D; [|lia].
  destruct (Z.divide_trans _ _ _ D (proj2 (gcd_divides_choice _ _ _ _ C))) as [k ->].
  assert (limit / divisor < k) by (apply Z.div_lt_upper_bound; lia). nia.
Qed.

(** * Step 2: the gap *)

Definition gap_of (c : prices) (l : list entry) (room target : Z) : Z :=
  room * price c + (refund c - target) * per c + hope c l.

(** A packing that reaches the target loses at most the gap against the hope. *)
Lemma step2_gap c l room target w p n :
  0 <= price c -> 0 < per c -> w <= room -> target <= p -> toll c * n <= refund c ->
  hope c l - net c w p n <= gap_of c l room target.
Proof. unfold gap_of, net. nia. Qed.

(** * Step 3: fixing items *)

Definition fixed_in (c : prices) (gap : Z) (e : entry) : bool := gap <? reduced c e.
Definition undecided (c : prices) (gap : Z) (e : entry) : bool := Z.abs (reduced c e) <=? gap.

Lemma step3_fixing c gap l w p n : choice l w p n -> hope c l - net c w p n <= gap ->
  let fixed := filter (fixed_in c gap) l in
  choice (filter (undecided c gap) l) (w - sum load fixed) (p - sum gain fixed) (n - size fixed).
Proof.
  induction 1 as [|e l w p n C IH|e l w p n C IH]; intros loss; [constructor|..];
    apply (net_at_most_hope c) in C; unfold hope in loss; rewrite sum_cons in loss;
    fold (hope c l) in loss; cbv zeta in *; cbn [filter].
  - replace (fixed_in c gap e) with false by (unfold fixed_in; lia).
    destruct (undecided c gap e); [apply left_out|]; apply IH; lia.
  - replace (net c _ _ _) with (net c w p n + reduced c e) in loss by (unfold net, reduced; lia).
    specialize (IH ltac:(lia)). destruct (fixed_in c gap e) eqn:F; unfold fixed_in in F.
    + replace (undecided c gap e) with false by (unfold undecided; lia). sums. same_choice IH.
    + replace (undecided c gap e) with true by (unfold undecided; lia).
      same_choice (taken e _ _ _ _ IH).
Qed.

(** The other way round, each completion of the first state is a packing. *)
Lemma step3_completion c gap l : forall w p n, choice (filter (undecided c gap) l) w p n ->
  let fixed := filter (fixed_in c gap) l in
  choice l (w + sum load fixed) (p + sum gain fixed) (n + size fixed).
Proof.
  induction l as [|e l IH]; cbv zeta in *; cbn [filter]; intros w p n C; [sums; same_choice C|].
  destruct (undecided c gap e) eqn:U.
  - replace (fixed_in c gap e) with false by (unfold fixed_in, undecided in *; lia).
    inversion C as [|? ? ? ? ? D|? ? ? ? ? D]; subst; apply IH in D; [now apply left_out|].
    same_choice (taken e _ _ _ _ D).
  - apply IH in C. destruct (fixed_in c gap e); [|now apply left_out].
    sums. same_choice (taken e _ _ _ _ C).
Qed.

(** * Step 3: rounding *)

Definition set_of {A} (key : A -> Z) (l : list A) : table unit :=
  table_of (mapped (fun x => (key x, tt)) l).

Definition round_up (unit : Z) (listed : Z -> bool) (e : entry) : entry :=
  {| number := number e;
     load := load e;
     gain := if listed (number e) then gain e + (- gain e) mod unit else gain e |}.

Definition rounded (unit : Z) (order : list Z) (l : list entry) : list entry :=
  if unit =? 1 then l
  else let listed := set_of (fun i => i) order in mapped (round_up unit (has listed)) l.

Lemma step3_rounding unit order l :
  1 <= unit -> weights_nonnegative l -> profits_positive l ->
  let m := rounded unit order l in
  weights_nonnegative m /\ profits_positive m
  /\ forall w p n, choice l w p n -> exists p', choice m w p' n /\ p <= p'.
Proof.
  intros U W P. unfold rounded. destruct (unit =? 1); [eauto 6 with zarith|].
  cbv zeta. rewrite mapped_eq. set (f := round_up _ _).
  assert (up : forall e, gain e <= gain (f e)).
  { intros e. simpl. generalize (Z.mod_pos_bound (- gain e) unit). destruct has; lia. }
  repeat split.
  - intros ? (e & <- & I)%in_map_iff. apply (W e I).
  - intros ? (e & <- & ?%P)%in_map_iff. specialize (up e). lia.
  - clear W P. induction 1 as [|e l w p n _ (p' & C & ?)|e l w p n _ (p' & C & ?)].
    + exists 0. now repeat constructor.
    + exists p'. split; [now apply left_out | easy].
    + exists (p' + gain (f e)). specialize (up e). split; [exact (taken (f e) _ _ _ _ C) | lia].
Qed.

(** * The steps together *)

Definition state_overhead : Z := 1024.

(** Steps 3 to 5. *)
Definition follow_order (c : prices) (l : list entry) (room target unit : Z) (order : list Z)
    (gap : Z) : result Datatypes.unit :=
  let fixed := filtered (fixed_in c gap) l in
  let start := Build_state (room - sum load fixed) (sum gain fixed) (size fixed) in
  let open := filtered (undecided c gap) l in
  let numbers := set_of number open in
  let order := filtered (has numbers) order in
  let rest := sort more_efficient (rounded unit order open) in
  let state_bits := state_overhead + bits room + bits (sum gain l + unit) in
  search c target state_bits order rest (prune c target rest [start]).

Definition replay (l : list entry) (room limit : Z) (given : evidence) : result unit :=
  let (unit, divisor, toll, multiplier, order) := given in
  NEED 1 <=? unit OR "a unit is not positive" ;;
  let l := filtered (is_useful room) l in
  let room := usable_room l room in
  NEED divides_profits divisor l OR "a divisor does not divide" ;;
  let target := target_above limit divisor in
  NEED (unit =? 1) || (toll =? 0) OR "a toll cannot go with a unit" ;;
  mu <- multiplier ;;
  let c := Build_prices (Qnum mu) (Zpos (Qden mu)) toll (refund_of toll l room target) in
  NEED 0 <=? price c OR "a multiplier is negative" ;;
  EXPECT size l * bits (price c + per c + Z.abs toll) <=? max_bits OR "a multiplier is too long" ;;
  let gap := gap_of c l room target in
  if gap <? 0 then Ok tt
  else order <- order ;; follow_order c l room target unit order gap.

Lemma follow_order_sound c l room target unit order :
  weights_nonnegative l -> profits_positive l -> 0 <= price c -> 0 < per c ->
  1 <= unit -> unit = 1 \/ toll c = 0 ->
  (forall w p n, choice l w p n -> w <= room -> target <= p -> toll c * n <= refund c) ->
  follow_order c l room target unit order (gap_of c l room target) = Ok tt ->
  ~ reachable l room target.
Proof.
  intros W P price0 per0 unit1 either tolls H (w & p & n & C & fits & enough).
  specialize (tolls w p n C fits enough) as paid.
  specialize (step2_gap c l _ _ _ _ _ price0 per0 fits enough paid) as loss.
  unfold follow_order in H. set (gap := gap_of _ _ _ _) in *. rewrite !filtered_eq in H.
  set (open := filter (undecided c gap) l) in *. set (listed := filter (has _) order) in *.
  destruct (step3_rounding unit listed open unit1) as (W' & P' & rounding);
    [intros e [? _]%filter_In; auto..|].
  specialize (sorted_by_efficiency _ W' P') as E.
  apply (step5_no_state_left _ _ price0 per0 _ _ _ _ H E), step4_prune; auto. split.
  - intros ? [<- | []] w' p' n' D. simpl. intros fits' enough'.
    destruct either as [-> | free]; [|rewrite free in *; lia].
    apply (choice_permutes _ _ (Permutation_sym (sort_permutes _ _))), step3_completion in D.
    apply tolls in D; lia.
  - eexists. split; [now left|].
    destruct (rounding _ _ _ (step3_fixing _ _ _ _ _ _ C loss)) as (p' & D & ?).
    do 3 eexists. split; [exact (choice_permutes _ _ (sort_permutes _ _) _ _ _ D) | simpl; lia].
Qed.

Theorem replay_sound l room limit given :
  weights_nonnegative l -> replay l room limit given = Ok tt -> ~ reachable l room (limit + 1).
Proof.
  destruct given as [unit divisor toll multiplier order]. unfold replay. rewrite filtered_eq.
  intros W H R. passed H as unit1. passed H as divides. passed H as either.
  step H as mu read_mu. passed H as price0. passed H as short.
  apply step1_useful_items, step1_reachable, (step2_target _ _ _ _ divides) in R; [|easy].
  set (useful := filter _ l) in *. set (space := usable_room _ _) in *.
  set (target := target_above _ _) in *. set (c := Build_prices _ _ _ _) in *.
  assert (W' : weights_nonnegative useful) by (intros e [? _]%filter_In; auto).
  assert (P : profits_positive useful) by (intros e [_ U]%filter_In; unfold is_useful in U; lia).
  specialize (fun w p n => step2_refund toll useful space target w p n W') as tolls.
  apply Z.leb_le in price0. destruct (Z.ltb_spec (gap_of c useful space target) 0).
  - destruct R as (w & p & n & C & fits & enough).
    specialize (tolls w p n C fits enough).
    specialize (step2_gap c useful _ _ _ _ _ price0 eq_refl fits enough tolls).
    apply (net_at_most_hope c) in C. lia.
  - step H as listed read_order. revert H R. apply follow_order_sound; auto; simpl; lia.
Qed.
