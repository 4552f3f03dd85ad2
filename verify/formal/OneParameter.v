(** Certificates and refutations for one parameter. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Tables Vectors Results Document Units Tallies.
From Refpk Require Import Packings Reductions Corners Places Structure Shown Findings.
Open Scope Z_scope.

(** A number for each place in lowest terms, and no two the same. *)
Definition place_key (a : place) : Z :=
  let u := nth 0 (direction a) 0 in
  let v := nth 1 (direction a) 0 in
  let n := if v <? 0 then -2 * v - 1 else 2 * v in
  (u + n) * (u + n) + u.

Definition a_bound : reader (Z * json) := fun _ bound =>
  a <- get bound "lambda" a_place ;; Ok (place_key a, bound).

(** A piece is cut in two where its guarantee changes, at the zero of its line. *)
Definition parts_of (eps : Q) (ends : interval) (line : vector) : list interval :=
  let earned := map (fun a => dot (direction a) line) (corners ends) in
  if (0 <? Qnum eps) && existsb (fun y => y <? 0) earned && existsb (fun y => 0 <? y) earned then
    let (a, b) := (nth 0 line 0, nth 1 line 0) in
    let common := if b <? 0 then - Z.gcd a b else Z.gcd a b in
    let zero := At (- a / common # Z.to_pos (b / common)) in
    [{| from := from ends; to := zero |}; {| from := zero; to := to ends |}]
  else [ends].

Lemma parts_cover eps ends line x :
  holds ends x -> exists part, In part (parts_of eps ends line) /\ holds part x.
Proof.
  intros [? ?]. unfold parts_of. destruct (_ && _); [|exists ends; now split; [left|]].
  set (zero := At (_ # _)). destruct (place_leb_spec (At x) zero) as [|?%at_most_total]; eexists.
  - now split; [left|].
  - now split; [right; left|].
Qed.

Section OneParameter.
  Variables (v : version) (ks : knapsack) (eps : Q) (range : interval) (proof : json).
  Variable tallies : table (option tally).

  Definition lined_piece : Type := interval * piece * vector.

  Definition demand_at (bounds : table json) (line : vector) (own : Q) (a : place) : demand :=
    {| key := place_key a;
       corner := direction a;
       limit := limit_of own (direction a) line;
       backing _ := found (lookup (place_key a) bounds) (NoBound a) |}.

  Definition demands_of (bounds : table json) (x : lined_piece) : list demand :=
    let '(ends, _, line) := x in
    flat_map (fun part =>
        map (demand_at bounds line (signed eps (map direction (corners part)) line)) (corners part))
      (parts_of eps (cut range ends) line).

  Definition certify (pieces : list lined_piece) : result finding :=
    reductions <- reductions_in v ks 2 proof ;;
    bounds <- get proof "bounds" (a_list a_bound) ;;
    _ <- check_demands v ks reductions (flat_mapped (demands_of (table_of bounds)) pieces) ;;
    Ok Within.

  Definition refute (bare : bool) (pieces : list lined_piece) : result finding :=
    witness <- get proof "witness" anything ;;
    x <- get witness "lambda" a_number ;;
    i <- get witness "piece" an_integer ;;
    accused <- found (lookup i (indexed pieces)) (Invalid "the witness names an unknown piece") ;;
    NEED holdsb (cut range (fst (fst accused))) x OR "the witness lies outside its piece" ;;
    better <- get witness "better_items" (a_list an_integer) ;;
    _ <- all_fall_short ks eps [x] (if bare then mapped snd pieces else [snd accused]) better ;;
    Ok (PieceFallsShort i x).

  Definition judge_pieces (c : claim) (bare : bool) (pieces : list (interval * piece)) :=
    match with_lines ks tallies 1 snd pieces, check_structure range pieces with
    | Failed defect, _ | _, Failed defect => not_sound c defect
    | Ok lined, Ok _ => match c with Certified => certify lined | Refuted => refute bare lined end
    end.

  (** A piece without ends counts as the whole range. *)
  Definition judge_one (c : claim) (a : answer) : result finding :=
    match a with
    | WithEnds pieces => judge_pieces c false pieces
    | BareSet pieces => judge_pieces c true (mapped (pair range) pieces)
    | WrongKind => not_sound c (Invalid "a piece is for one parameter")
    end.

  Context {problem : instance} (M : models problem ks).
  Hypothesis eps_in_range : (0 <= eps < 1)%Q.
  Hypothesis range_inhabited : inhabited range = true.

  Notation lined := (map (fun x : interval * piece => (x, line_of ks (packed (snd x))))).

  Lemma in_range_one lambda : in_range [range] lambda <-> exists x, lambda = [x] /\ holds range x.
  Proof.
    split; [|intros (x & -> & ?); now constructor].
    inversion 1 as [|? ? ? ? ? N]. inversion N. eauto.
  Qed.

  Lemma certify_shows pieces shown : certify pieces = Ok shown -> shown = Within.
  Proof.
    unfold certify. intros H. step H as shared V. step H as bounds B. step H as [] D. congruence.
  Qed.

  Lemma certified_at_corners pieces shown ends p x : certify (lined pieces) = Ok shown ->
    In (ends, p) pieces -> is_packing problem (packed p) -> holds range x -> holds ends x ->
    good_enough problem eps [x] p.
  Proof.
    unfold certify. intros H I P R E. step H as shared V. apply (reductions_valid _ _ _ M) in V.
    step H as bounds B. step H as [] D.
    destruct (parts_cover eps (cut range ends) (line_of ks (packed p)) x) as (part & J & X);
      [now apply holds_cut|].
    apply (good_at_enough M _ (map direction (corners part)) _ _ _ eps_in_range
             (direction_stands x) P).
    intros other O. apply (corners_decide _ _ _ X). intros a A. rewrite flat_mapped_eq in D.
    set (own := signed _ _ _).
    apply (demands_sound M V own _ (demand_at (table_of bounds) (line_of ks (packed p)) own a) _
             (signed_below_one _ _ _ eps_in_range) D); [|easy..].
    apply in_flat_map. eexists. split; [apply in_map, I|].
    apply in_flat_map. exists part. split; [easy | now apply in_map].
  Qed.

  Lemma refuted_by_witness bare pieces shown : refute bare (lined pieces) = Ok shown ->
    exists i x ends p, shown = PieceFallsShort i x /\ has_at pieces i (ends, p)
      /\ holds range x /\ holds ends x
      /\ forall e q, (if bare then In (e, q) pieces else q = p) -> is_packing problem (packed q) ->
           ~ good_enough problem eps [x] q.
  Proof.
    unfold refute. intros H. step H as witness W. step H as x X. step H as i N.
    step H as accused A. passed H as within. step H as better B. step H as [] F.
    apply found_ok, lookup_indexed in A as [known A]. rewrite nth_error_map in A.
    destruct (nth_error pieces _) as [[ends p]|] eqn:I; [injection A as <-|easy].
    apply holdsb_iff, holds_cut in within as [? ?]. injection H as <-.
    exists i, x, ends, p. do 4 (split; [easy|]).
    intros e q J P. apply (witness_sound M _ _ _ _ _ (proj2 eps_in_range) F P).
    destruct bare; [|subst; now left].
    rewrite mapped_eq, map_map. apply in_map_iff. now exists (e, q).
  Qed.

  Lemma with_ends_sound c pieces shown : foresees ks tallies snd pieces ->
    judge_pieces c false pieces = Ok shown ->
    is_shown (Build_statement c problem eps [range] (WithEnds pieces)) shown.
  Proof.
    intros known. unfold judge_pieces. generalize (with_lines_decides M _ 1 snd pieces known).
    specialize (structure_decides range pieces range_inhabited) as S.
    assert (one : forall x, in_range [range] [x] <-> holds range x).
    { intros x. rewrite in_range_one. split; [now intros (? & [= <-] & ?) | eauto]. }
    destruct with_lines; [intros [T ->] H | intros ([ends p] & I & N) H].
    2: { apply (not_sound_true _ _ _ _ _ _ _ H). intros (T & _). eauto. }
    destruct check_structure as [[]|].
    2: { apply (not_sound_true _ _ _ _ _ _ _ H). intros (_ & O & C).
         discriminate (proj2 S (conj O (fun x X => C x (proj2 (one x) X)))). }
    destruct (proj1 S eq_refl) as [O C], c.
    - rewrite (certify_shows _ _ H). split; [easy|].
      split; [now intros ends p ?%T|]. split; [easy|]. split; [intros x ?%one; auto|].
      intros x ends p R%one I E. apply (certified_at_corners _ _ _ _ _ H I); auto. apply (T _ I).
    - apply refuted_by_witness in H as (i & x & ends & p & -> & I & R%one & E & short).
      do 2 (split; [easy|]). exists ends, p. do 2 (split; [easy|]).
      apply (short ends p eq_refl), (T (ends, p)), (nth_error_In _ _ (proj2 I)).
  Qed.

  Lemma bare_structure pieces :
    pieces <> [] -> check_structure range (map (pair range) pieces) = Ok tt.
  Proof.
    intros some. apply structure_decides; [easy|]. split.
    - destruct (proj1 (inhabited_iff _) range_inhabited) as (x & ? & ?).
      assert (start : at_most MinusInfinity (from range)) by easy. revert start. clear some.
      generalize MinusInfinity. induction pieces; intros started ?; cbn [map in_order]; [easy|].
      repeat split; [easy | by_order | apply IHpieces; by_order].
    - destruct pieces as [|p]; [easy|]. intros x X. exists range, p. split; [now left | easy].
  Qed.

  Lemma bare_set_sound c pieces shown : foresees ks tallies (fun p => p) pieces ->
    judge_pieces c true (map (pair range) pieces) = Ok shown ->
    is_shown (Build_statement c problem eps [range] (BareSet pieces)) shown.
  Proof.
    intros known. apply (foresees_map _ _ (pair range) snd) in known.
    unfold judge_pieces. generalize (with_lines_decides M _ 1 snd _ known). clear known.
    destruct with_lines; [intros [T ->] H | intros (? & (p & <- & I)%in_map_iff & N) H].
    2: { apply (not_sound_true _ _ _ _ _ _ _ H). intros (T & _). auto. }
    specialize (fun p I => T _ (in_map (pair range) _ p I)) as T'.
    destruct pieces as [|first others]; [|rewrite bare_structure in H by easy; destruct c].
    - apply (not_sound_true _ _ _ _ _ _ _ H). intros (_ & G).
      destruct (proj1 (inhabited_iff _) range_inhabited) as (x & X).
      destruct (G [x]) as (? & []). now constructor.
    - rewrite (certify_shows _ _ H). split; [easy|].
      split; [exact T'|]. intros ? (x & -> & X)%in_range_one. exists first. split; [now left|].
      apply (certified_at_corners _ _ range _ _ H); [now left | apply T'; now left | easy..].
    - apply refuted_by_witness in H as (i & x & e & q & -> & [known I] & X & _ & short).
      split; [easy|]. split; [now constructor|]. split.
      + rewrite nth_error_map in I. destruct (nth_error _ _) as [p|] eqn:P; [now exists p | easy].
      + intros p J. exact (short range p (in_map _ _ _ J) (proj1 (T' p J))).
  Qed.

  Theorem judge_one_sound c a shown : foresees ks tallies (fun p => p) (pieces_of a) ->
    judge_one c a = Ok shown -> is_shown (Build_statement c problem eps [range] a) shown.
  Proof.
    destruct a; cbn [judge_one pieces_of]; intros known.
    - apply with_ends_sound. now apply foresees_map in known.
    - rewrite mapped_eq. now apply bare_set_sound.
    - intros H. now apply (not_sound_true _ _ _ _ _ _ _ H).
  Qed.
End OneParameter.
