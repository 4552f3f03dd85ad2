(** A subproblem has some items fixed in, and some still open. Prices at some corners narrow it. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Vectors Results Document Choices Bound Units Packings.
Open Scope Z_scope.

Record subproblem := { open : list (Z * row); spare : Z; fixed : vector }.

Definition whole_of (ks : knapsack) : subproblem := Build_subproblem (rows ks) (space ks) [].

Definition weight_of (r : Z * row) : Z := row_weight (snd r).
Definition profit_at (x : vector) (r : Z * row) : Z := dot x (row_line (snd r)).

(** The sum of f over the rows whose numbers are chosen. *)
Definition over (chosen : Z -> bool) (f : Z * row -> Z) (l : list (Z * row)) : Z :=
  sum (fun r => if chosen (fst r) then f r else 0) l.

Definition no_negative_weight (l : list (Z * row)) : Prop := forall r, In r l -> 0 <= weight_of r.

(** One of the subproblem's packings has this line. *)
Definition admits (p : subproblem) (line : vector) : Prop :=
  no_negative_weight (open p)
  /\ exists chosen, over chosen weight_of (open p) <= spare p
       /\ forall x, dot x line = dot x (fixed p) + over chosen (profit_at x) (open p).

Lemma over_members (row_at : Z -> row) f l : NoDup (map fst l) -> forall some,
  NoDup some -> (forall i, In i some -> In (i, row_at i) l) ->
  over (fun k => if in_dec Z.eq_dec k some then true else false) f l
  = sum (fun i => f (i, row_at i)) some.
Proof.
  intros distinct some N I. rewrite <- (sum_map f). unfold over. rewrite <- sum_filter.
  apply sum_permutes, NoDup_Permutation.
  - apply NoDup_filter, (NoDup_map_inv _ _ distinct).
  - apply (NoDup_map_inv fst). rewrite map_map. simpl. now rewrite map_id.
  - intros [k r]. rewrite filter_In, in_map_iff. cbn [fst]. split.
    + intros [(a & b & ->)%in_split S]. destruct in_dec as [J|]; [|easy]. exists k. split; [|easy].
      rewrite map_app in distinct. apply NoDup_remove_2 in distinct. rewrite <- map_app in distinct.
      apply I, in_elt_inv in J as [|J%(in_map fst)]; easy.
    + intros (i & [= -> <-] & J). destruct in_dec; auto.
Qed.

Lemma whole_admits {problem ks} (M : models problem ks) chosen :
  is_packing problem chosen -> admits (whole_of ks) (line_of ks chosen).
Proof.
  intros (K & N & fits & _). split; [intros [i r]; apply (rows_nonnegative _ _ M)|].
  specialize (fun f => over_members (row_at ks) f _ (rows_distinct _ _ M) _ N
                         (fun i I => rows_complete _ _ M i (K i I))) as E.
  eexists. cbn [whole_of open spare fixed]. split; [rewrite E; now apply (fits_iff _ _ M)|].
  intros x. now rewrite E, dot_nil, dot_line_of.
Qed.

(** * As an ordinary knapsack *)

Definition entry_at (x : vector) (position : Z) (r : Z * row) : entry :=
  Build_entry position (weight_of r) (profit_at x r).

(** Each entry has its position among the open items as its number. *)
Definition entries_at (x : vector) (l : list (Z * row)) : list entry :=
  mapped (fun r => entry_at x (fst r) (snd r)) (numbered l).

Lemma entries_nonnegative x l : no_negative_weight l -> weights_nonnegative (entries_at x l).
Proof.
  unfold entries_at. rewrite mapped_eq.
  intros W e ([i r] & <- & [_ I%nth_error_In]%in_numbered)%in_map_iff. exact (W r I).
Qed.

Lemma chosen_is_choice chosen x l :
  exists n, choice (entries_at x l) (over chosen weight_of l) (over chosen (profit_at x) l) n.
Proof.
  unfold entries_at, over. rewrite mapped_eq, numbered_eq. generalize 0 at 1.
  induction l as [|r l IH]; intros next; [exists 0; constructor|].
  destruct (IH (next + 1)) as [n C]. sums. destruct (chosen (fst r)); [exists (n + 1) | exists n].
  - eapply choice_eq; [apply taken, C | simpl; lia..].
  - now apply left_out.
Qed.

Definition short_enough (p : subproblem) (x : vector) : bool :=
  size (open p) * bits (sum Z.abs x) <=? max_bits.

(** Steps 1 to 5. *)
Definition bound_on (p : subproblem) (x : vector) (most : Z) (given : evidence) : result unit :=
  EXPECT short_enough p x OR "a lambda has too many digits" ;;
  replay (entries_at x (open p)) (spare p) (most - dot x (fixed p)) given.

Lemma bound_on_sound p x most given line :
  bound_on p x most given = Ok tt -> admits p line -> dot x line <= most.
Proof.
  unfold bound_on. intros H (W & chosen & fits & E). passed H as short. apply Z.nlt_ge.
  intros above.
  apply replay_sound in H; [apply H | now apply entries_nonnegative].
  destruct (chosen_is_choice chosen x (open p)) as [n C]. rewrite E in above.
  do 3 eexists. split; [exact C | lia].
Qed.

(** * Only what fits *)

Definition fitting (p : subproblem) : subproblem :=
  let kept := filtered (fun r => weight_of r <=? spare p) (open p) in
  Build_subproblem kept (usable_room (entries_at [] kept) (spare p)) (fixed p).

Lemma fitting_admits p line : admits p line -> admits (fitting p) line.
Proof.
  intros (W & chosen & fits & E). unfold admits, fitting. cbn [open spare fixed].
  rewrite filtered_eq. set (kept := filter _ _).
  assert (same : forall f, over chosen f kept = over chosen f (open p)).
  { intros f. unfold over, kept. rewrite sum_filter. apply sum_ext. intros r I.
    apply (term_at_most_sum (fun r => if chosen (fst r) then weight_of r else 0)) in I.
    - destruct (chosen (fst r)), (Z.leb_spec (weight_of r) (spare p)); unfold over in fits; lia.
    - intros s ?%W. now destruct (chosen (fst s)). }
  split; [intros r [? _]%filter_In; auto|]. exists chosen. split; [|intros x; now rewrite same].
  destruct (chosen_is_choice chosen [] kept) as [n C].
  apply (step1_usable_room _ _ _ _ _ C). now rewrite same.
Qed.

(** * Steps 2 and 3 at several corners *)

Record pricing := { priced_at : vector; aim : Z; multiplier : Q; slack : Z }.

Definition reduced_at (x : vector) (mu : Q) (r : Z * row) : Z :=
  profit_at x r * Zpos (Qden mu) - weight_of r * Qnum mu.

Definition slack_of (p : subproblem) (x : vector) (target : Z) (mu : Q) : Z :=
  spare p * Qnum mu + (dot x (fixed p) - target) * Zpos (Qden mu)
  + sum (fun r => Z.max 0 (reduced_at x mu r)) (open p).

Definition priced (p : subproblem) (x : vector) (target : Z) (given : json) : result pricing :=
  mu <- get given "multiplier" a_number ;;
  EXPECT short_enough p x OR "a lambda has too many digits" ;;
  NEED 0 <=? Qnum mu OR "a multiplier is negative" ;;
  EXPECT size (open p) * bits (Qnum mu + Zpos (Qden mu)) <=? max_bits
    OR "a multiplier is too long" ;;
  Ok (Build_pricing x target mu (slack_of p x target mu)).

Definition is_pricing (p : subproblem) (c : pricing) : Prop :=
  0 <= Qnum (multiplier c) /\ slack c = slack_of p (priced_at c) (aim c) (multiplier c).

Lemma priced_sound p x target given c :
  priced p x target given = Ok c -> is_pricing p c /\ priced_at c = x /\ aim c = target.
Proof.
  unfold priced. intros H. step H as mu E. passed H as A. passed H as B. passed H as C.
  injection H as <-. now apply Z.leb_le in B.
Qed.

Definition reduced_by (c : pricing) : Z * row -> Z := reduced_at (priced_at c) (multiplier c).

(** A packing that reaches the aim loses at most the slack by any one item. *)
Lemma loss_within_slack p c chosen r : is_pricing p c -> In r (open p) ->
  over chosen weight_of (open p) <= spare p ->
  aim c <= dot (priced_at c) (fixed p) + over chosen (profit_at (priced_at c)) (open p) ->
  (if chosen (fst r) then - reduced_by c r else reduced_by c r) <= slack c.
Proof.
  intros [price ->] I fits enough.
  set (loss := fun r => Z.max 0 (reduced_by c r) - if chosen (fst r) then reduced_by c r else 0).
  apply (term_at_most_sum loss) in I; [|intros s _; unfold loss; destruct (chosen (fst s)); lia].
  assert (E : forall l, sum loss l = sum (fun r => Z.max 0 (reduced_by c r)) l
    - over chosen (profit_at (priced_at c)) l * Zpos (Qden (multiplier c))
    + over chosen weight_of l * Qnum (multiplier c)).
  { unfold over. induction l as [|s l IH]; sums; [easy|]. rewrite IH.
    unfold loss, reduced_by, reduced_at. destruct (chosen (fst s)); lia. }
  rewrite E in I. unfold loss, slack_of, reduced_by in *. destruct (chosen (fst r)); nia.
Qed.

Definition all_fix_in (cs : list pricing) r := forallb (fun c => slack c <? reduced_by c r) cs.
Definition all_fix_out (cs : list pricing) r := forallb (fun c => reduced_by c r <? - slack c) cs.

Definition narrowed (p : subproblem) (cs : list pricing) : subproblem :=
  let inside := filtered (all_fix_in cs) (open p) in
  {| open := filtered (fun r => negb (all_fix_in cs r || all_fix_out cs r)) (open p);
     spare := spare p - sum weight_of inside;
     fixed := plus (fixed p) (vector_sum (fun r => row_line (snd r)) inside) |}.

(** A packing that goes against a fixed item misses the aim at every corner. *)
Theorem narrowed_admits p cs line : (forall c, In c cs -> is_pricing p c) -> admits p line ->
  admits (narrowed p cs) line \/ forall c, In c cs -> dot (priced_at c) line < aim c.
Proof.
  intros P (W & chosen & fits & E).
  set (against := fun r => if chosen (fst r) then all_fix_out cs r else all_fix_in cs r).
  destruct (find against (open p)) as [r|] eqn:F; [right | left].
  - apply find_some in F as [I A]. intros c C. apply Z.nle_gt. rewrite E. intros enough.
    apply (loss_within_slack _ _ _ _ (P c C) I fits) in enough.
    unfold against, all_fix_in, all_fix_out in A.
    destruct (chosen (fst r)); rewrite forallb_forall in A; specialize (A c C); lia.
  - unfold admits, narrowed. cbn [open spare fixed]. rewrite !filtered_eq.
    set (kept := filter (fun r => negb _) _). set (inside := filter (all_fix_in cs) _).
    assert (parts : forall f, over chosen f (open p) = sum f inside + over chosen f kept).
    { intros f. unfold over, inside, kept. rewrite !sum_filter, <- sum_plus. apply sum_ext.
      intros r A%(find_none _ _ F). unfold against in A.
      destruct (chosen (fst r)), (all_fix_in cs r), (all_fix_out cs r); simpl; lia. }
    split; [intros r [? _]%filter_In; auto|]. exists chosen. split; [rewrite parts in fits; lia|].
    intros x. rewrite E, parts, dot_plus, dot_vector_sum. unfold profit_at. lia.
Qed.
