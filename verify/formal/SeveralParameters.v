(** Certificates and refutations for several parameters. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Tables Vectors Results Document Units Tallies.
From Refpk Require Import Packings Reductions Corners Places Walk Walls Normals Cones.
From Refpk Require Import Shown Findings.
Open Scope Z_scope.

Definition a_cone : reader (Z * list Z) := fun _ holder =>
  i <- get holder "piece" an_integer ;;
  listed <- get holder "corners" (a_list an_integer) ;;
  Ok (i, listed).

Fixpoint in_rangeb (range : list interval) (lambda : list Q) : bool :=
  match range, lambda with
  | [], [] => true
  | ends :: range, x :: lambda => holdsb ends x && in_rangeb range lambda
  | _, _ => false
  end.

Lemma in_rangeb_sound range : forall lambda, in_rangeb range lambda = true -> in_range range lambda.
Proof.
  induction range; intros []; cbn [in_rangeb]; try easy; [constructor|].
  intros [?%holdsb_iff ?%IHrange]%andb_true_iff. now constructor.
Qed.

Lemma some_point range : forallb inhabited range = true -> exists lambda, in_range range lambda.
Proof.
  induction range; [exists []; constructor|].
  intros [(x & ?)%inhabited_iff (lambda & ?)%IHrange]%andb_true_iff.
  exists (x :: lambda). now constructor.
Qed.

Section SeveralParameters.
  Variables (v : version) (ks : knapsack) (eps : Q) (range : list interval) (proof : json).
  Variable tallies : table (option tally).

  Notation dimension := (S (length range)).

  (** Return cones that cover the range, each with the number of its piece. *)
  Definition check_cover (points : list vector) (listed : list (Z * list Z)) :=
    let walls := walls_of range in
    NEED forallb (insideb dimension walls) points OR "a corner lies outside the range" ;;
    let free := free_coordinates range in
    let by_position := indexed points in
    cones <- each (fun x => K <- cone_of dimension walls free by_position (snd x) ;; Ok (fst x, K))
               listed ;;
    NEED negb (is_empty cones) OR "there is no cone" ;;
    NEED all_closed walls (size points) (mapped snd cones)
      OR "the cones leave part of the range uncovered" ;;
    Ok cones.

  Definition demand_of (bounds : table json) (line : vector) (own : Q) (f : facet) : demand :=
    {| key := position f;
       corner := apex f;
       limit := limit_of own (apex f) line;
       backing _ := found (lookup (position f) bounds) (Invalid "a cone has an unknown corner") |}.

  Definition demands_of_cone (bounds : table json) (pieces : table (piece * vector))
      (x : Z * cone) : result (list demand) :=
    lined <- found (lookup (fst x) pieces) (Invalid "a cone names an unknown piece") ;;
    Ok (map (demand_of bounds (snd lined) (signed eps (map apex (snd x)) (snd lined))) (snd x)).

  Definition certify_cones (pieces : list (piece * vector)) : result finding :=
    reductions <- reductions_in v ks (1 + size range) proof ;;
    bounds <- get proof "bounds" (a_list anything) ;;
    points <- each (fun bound => get bound "corner" (a_list an_integer)) bounds ;;
    EXPECT forallb (fun x => size x =? 1 + size range) points OR "a corner has the wrong length" ;;
    listed <- get proof "cones" (a_list a_cone) ;;
    cones <- check_cover points listed ;;
    demands <- each (demands_of_cone (indexed bounds) (indexed pieces)) cones ;;
    _ <- check_demands v ks reductions (flat_mapped (fun some => some) demands) ;;
    Ok Within.

  Definition refute_at_point (pieces : list (piece * vector)) : result finding :=
    witness <- get proof "witness" anything ;;
    lambda <- get witness "lambda" (a_list a_number) ;;
    EXPECT size lambda =? size range OR "the witness's lambda has the wrong length" ;;
    NEED in_rangeb range lambda OR "the witness lies outside the range" ;;
    better <- get witness "better_items" (a_list an_integer) ;;
    _ <- all_fall_short ks eps lambda (mapped snd pieces) better ;;
    Ok (AllFallShort lambda).

  Definition judge_several (c : claim) (a : answer) : result finding :=
    match a with
    | BareSet [] => not_sound c (Invalid "the answer has no pieces")
    | BareSet pieces =>
        match with_lines ks tallies (length range) (fun p => p) pieces, c with
        | Failed defect, _ => not_sound c defect
        | Ok lined, Certified => certify_cones lined
        | Ok lined, Refuted => refute_at_point lined
        end
    | WrongKind => not_sound c (Invalid "a piece is for one parameter")
    | WithEnds _ => Failed (Invalid "a piece is for one parameter") (* No file is read as this. *)
    end.

  Notation inside := (inside dimension (walls_of range)).

  Lemma check_cover_sound points listed cones x :
    check_cover points listed = Ok cones -> inside x ->
    exists i K, In (i, K) cones /\ simplicial inside K /\ contains K x.
  Proof.
    unfold check_cover. intros H X. passed H as within. step H as built E. passed H as some.
    passed H as closed. injection H as ->. rewrite mapped_eq in closed.
    assert (S : forall K, In K (map snd cones) ->
      is_simplicial dimension (walls_of range) K = true /\ simplicial inside K).
    { intros ? (y & <- & (z & _ & H)%(each_ok E))%in_map_iff. step H as K B. injection H as <-.
      revert B. apply cone_of_sound. rewrite forallb_forall in within. auto using insideb_sound. }
    destruct (closed_cones_cover _ _ _ _ x S closed) as (K & I & C); [now destruct cones | easy |].
    destruct (S K I). apply in_map_iff in I as ([i ?] & <- & ?). eauto.
  Qed.

  Context {problem : instance} (M : models problem ks).
  Hypothesis eps_in_range : (0 <= eps < 1)%Q.
  Hypothesis range_inhabited : forallb inhabited range = true.

  Notation lined := (map (fun p => (p, line_of ks (packed p)))).

  Lemma certify_cones_shows pieces shown : certify_cones pieces = Ok shown -> shown = Within.
  Proof.
    unfold certify_cones. intros H. step H as shared V.
    step H as bounds B. step H as points E. passed H as lengths.
    step H as listed L. step H as cones cover. step H as demands D. step H as [] met. congruence.
  Qed.

  Lemma certified_on_cones pieces shown lambda : certify_cones (lined pieces) = Ok shown ->
    (forall p, In p pieces -> is_packing problem (packed p)) -> in_range range lambda ->
    exists p, In p pieces /\ good_enough problem eps lambda p.
  Proof.
    unfold certify_cones. intros H P R. step H as shared V.
    apply (reductions_valid _ _ _ M) in V. step H as bounds B. step H as points E.
    passed H as lengths.
    step H as listed L. step H as cones cover. step H as demands D. step H as [] met.
    specialize (corner_of_stands lambda) as X. specialize (range_inside _ _ _ R X) as within.
    destruct (check_cover_sound _ _ _ _ cover within) as (i & K & I & S & C).
    apply (each_ok D) in I as (own & I & F). unfold demands_of_cone in F. step F as y Y.
    injection F as <-. apply found_ok, found_in_list, in_map_iff in Y as (p & <- & J).
    exists p. split; [easy|].
    apply (good_at_enough M _ (map apex K) _ _ _ eps_in_range X (P p J)). intros other O.
    rewrite dot_comm. apply (sign_by_corners inside K _ _ S within). intros f If.
    apply Z.mul_nonneg_nonneg; [auto|]. rewrite dot_comm. rewrite flat_mapped_eq in met.
    set (e := signed _ _ _).
    apply (demands_sound M V e _ (demand_of (indexed bounds) (line_of ks (packed p)) e f) _
             (signed_below_one _ _ _ eps_in_range) met); [|easy..].
    apply in_flat_map. eexists. split; [exact I | now apply in_map].
  Qed.

  Lemma refuted_at_point pieces shown : refute_at_point (lined pieces) = Ok shown ->
    (forall p, In p pieces -> is_packing problem (packed p)) ->
    is_shown (Build_statement Refuted problem eps range (BareSet pieces)) shown.
  Proof.
    unfold refute_at_point. intros H T. step H as witness W. step H as lambda L.
    passed H as lengths. passed H as within. step H as better B. step H as [] F.
    injection H as <-. split; [easy|]. split; [now apply in_rangeb_sound|]. intros p I.
    apply (witness_sound M _ _ _ _ _ (proj2 eps_in_range) F); [now apply T|].
    rewrite mapped_eq, map_map. apply in_map_iff. now exists p.
  Qed.

  Theorem judge_several_sound c a shown : foresees ks tallies (fun p => p) (pieces_of a) ->
    judge_several c a = Ok shown -> is_shown (Build_statement c problem eps range a) shown.
  Proof.
    destruct a as [|[|first others]|]; cbn [judge_several]; intros known H; [easy|..].
    - apply (not_sound_true _ _ _ _ _ _ _ H). intros (_ & G).
      now destruct (some_point _ range_inhabited) as (? & (? & [])%G).
    - generalize (with_lines_decides M _ (length range) (fun p => p) (first :: others) known).
      destruct with_lines; [intros [T ->]; destruct c | intros (p & I & N)].
      + rewrite (certify_cones_shows _ _ H). do 2 (split; [easy|]).
        intros lambda. apply (certified_on_cones _ _ _ H), T.
      + apply (refuted_at_point _ _ H), T.
      + apply (not_sound_true _ _ _ _ _ _ _ H). intros (T & _). auto.
    - now apply (not_sound_true _ _ _ _ _ _ _ H).
  Qed.
End SeveralParameters.
