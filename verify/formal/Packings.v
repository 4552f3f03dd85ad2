(** Packings in integers: whether they fit, their lines, and how two of them compare at a λ. *)

From Coq Require Import QArith Qabs Lqa.
From Refpk Require Import Specification Lists Sorting Vectors Results Units.
Open Scope Z_scope.

Definition line_of (ks : knapsack) (chosen : list Z) : vector :=
  trim (vector_sum row_line (map (row_at ks) chosen)).

Definition profit_of (ks : knapsack) (x : vector) (i : Z) : Z := dot x (row_line (row_at ks i)).

Lemma dot_line_of ks x chosen :
  dot x (line_of ks chosen) = sum (fun i => dot x (row_line (row_at ks i))) chosen.
Proof. unfold line_of. now rewrite dot_trim, dot_vector_sum, sum_map. Qed.

Definition packing_line (ks : knapsack) (chosen : list Z) : result vector :=
  NEED forallb (fun i => (0 <=? i) && (i <? item_count ks)) chosen
    OR "a packing has an unknown item" ;;
  NEED distinct chosen OR "a packing repeats an item" ;;
  let taken := mapped (row_at ks) chosen in
  NEED sum row_weight taken <=? space ks OR "a packing is overweight" ;;
  NEED forallb (is_kept chosen) (further ks) OR "a packing breaks a constraint" ;;
  Ok (trim (vector_sum row_line taken)).

Definition is_entry (ks : knapsack) (line : vector) (j : nat) (q : Q) : bool :=
  Qeq_bool (inject_Z (nth j line 0)) (inject_Z (scale ks) * q).

Definition states_truly (ks : knapsack) (parameters : nat) (line : vector) (p : piece) : bool :=
  match stated_intercept p with
  | Some a => is_entry ks line 0 a
  | None => true
  end
  && match stated_slopes p with
     | Some b => (length b =? parameters)%nat
                 && forallb (fun j => is_entry ks line (S j) (nth j b 0%Q)) (seq 0 parameters)
     | None => true
     end.

(** [known] is the packing's line, if that has been found already. *)
Definition known_line (ks : knapsack) (known : option vector) (chosen : list Z) : result vector :=
  match known with Some line => Ok line | None => packing_line ks chosen end.

Definition true_line (ks : knapsack) (known : option vector) (parameters : nat) (p : piece) :=
  line <- known_line ks known (packed p) ;;
  NEED states_truly ks parameters line p OR "a piece misstates its line" ;;
  Ok line.

(** At a corner, this has the sign of [line - (1 - ε)·other]. *)
Definition margin (eps : Q) (line other : vector) : vector :=
  minus (times (Zpos (Qden eps)) line) (times (Zpos (Qden eps) - Qnum eps) other).

(** Refuted: each of the lines falls short of the witness's packing at λ. Without constraints the
    empty packing fits, so no negative profit keeps the guarantee. *)
Definition all_fall_short (ks : knapsack) (eps : Q) (lambda : list Q) (lines : list vector)
    (better : list Z) : result unit :=
  other <- packing_line ks better ;;
  let x := corner_of lambda in
  let misses eps line := dot x (margin eps line other) <? 0 in
  NEED forallb (fun line => misses eps line && (is_empty (further ks) || misses (- eps)%Q line))
         lines
    OR "the witness is not better by enough" ;;
  Ok tt.

Section Packings.
  Context {problem : instance} {ks : knapsack} (M : models problem ks).

  Lemma packing_line_decides chosen :
    match packing_line ks chosen with
    | Ok line => is_packing problem chosen /\ line = line_of ks chosen
    | Failed _ => ~ is_packing problem chosen
    end.
  Proof.
    unfold packing_line, is_packing. rewrite mapped_eq, sum_map.
    destruct forallb eqn:K; [rewrite forallb_forall in K | rewrite <- not_true_iff_false in K];
      rewrite (counts_items _ _ M) in K.
    - assert (K' : forall i, In i chosen -> known problem i) by (intros i ?%K; unfold known; lia).
      specialize (fits_iff _ _ M _ K'). specialize (distinct_iff chosen).
      destruct distinct; [|intuition easy].
      destruct (Z.leb_spec (sum (fun i => row_weight (row_at ks i)) chosen) (space ks));
        [|intuition lia]. intros N F. specialize (keeps_iff _ _ M chosen).
      destruct (forallb (is_kept _) _); intros C.
      + split; [|easy]. split; [exact K' | tauto].
      + now intros (_ & _ & _ & ?%C).
    - intros (H & _). apply K, forallb_forall. intros i ?%H. lia.
  Qed.

  Lemma objective_scaled chosen j : is_packing problem chosen ->
    (inject_Z (nth j (line_of ks chosen) 0%Z)
     == inject_Z (scale ks) * objective problem j chosen)%Q.
  Proof.
    intros (K & _). rewrite <- dot_axis, dot_line_of. apply total_scaled.
    intros i I. rewrite dot_axis. apply nth_multiple, (lines_scaled _ _ M), K, I.
  Qed.

  Lemma is_entry_iff chosen j q : is_packing problem chosen ->
    is_entry ks (line_of ks chosen) j q = true
    <-> (q == total problem (fun it => nth j (coefficients it) 0) chosen)%Q.
  Proof.
    intros P. unfold is_entry. rewrite Qeq_bool_iff, objective_scaled, Qmult_inj_l; try easy.
    generalize (scale_positive _ _ M). unfold Qeq. simpl. lia.
  Qed.

  Lemma states_truly_iff k p : is_packing problem (packed p) ->
    states_truly ks k (line_of ks (packed p)) p = true <-> truthful problem k p.
  Proof.
    intros P. unfold states_truly, truthful. rewrite andb_true_iff. split.
    - intros [A B]. split; [easy|]. split.
      + intros a E. rewrite E in A. now apply is_entry_iff in A.
      + intros b E. rewrite E, andb_true_iff, Nat.eqb_eq, forallb_forall in B. split; [easy|].
        intros j L. apply (is_entry_iff _ (S j)), B, in_seq; [easy | lia].
    - intros (_ & A & B). split.
      + destruct stated_intercept; [|easy]. now apply is_entry_iff, A.
      + destruct stated_slopes as [b|]; [|easy]. destruct (B b eq_refl) as [L E].
        rewrite andb_true_iff, Nat.eqb_eq, forallb_forall. split; [easy|].
        intros j ?%in_seq. apply is_entry_iff, E; [easy | lia].
  Qed.

  Lemma true_line_decides k p :
    match true_line ks None k p with
    | Ok line => truthful problem k p /\ line = line_of ks (packed p)
    | Failed _ => ~ truthful problem k p
    end.
  Proof.
    unfold true_line, known_line. generalize (packing_line_decides (packed p)).
    destruct packing_line; [intros [P ->] | now intros ? []].
    specialize (states_truly_iff k p P). destruct states_truly; intuition easy.
  Qed.

  Lemma value_scaled u x lambda chosen :
    multiple u x (1%Q :: lambda) -> is_packing problem chosen ->
    (inject_Z (dot x (line_of ks chosen))
     == inject_Z (u * scale ks) * profit problem lambda chosen)%Q.
  Proof.
    intros X (K & _). rewrite dot_line_of. apply total_scaled.
    intros i I. rewrite (dot_multiple _ _ _ _ X _ _ (lines_scaled _ _ M i (K i I))).
    cbn [coefficients sum_of_products]. ring.
  Qed.

  Lemma margin_sign eps x lambda chosen other :
    stands_for x lambda -> is_packing problem chosen -> is_packing problem other ->
    0 <= dot x (margin eps (line_of ks chosen) (line_of ks other))
    <-> ((1 - eps) * profit problem lambda other <= profit problem lambda chosen)%Q.
  Proof.
    intros (u & U & X) P O. generalize (scale_positive _ _ M). intros S.
    assert (positive : (0 < inject_Z (u * scale ks))%Q) by (unfold Qlt; simpl; nia).
    rewrite <- (Qmult_le_l _ _ _ positive), Qmult_assoc, (Qmult_comm _ (1 - eps)), <- Qmult_assoc.
    rewrite <- !(value_scaled _ _ _ _ X) by easy. unfold margin. rewrite dot_minus, !dot_times.
    unfold Qle, Qminus, Qplus, Qmult, Qopp, inject_Z. cbn [Qnum Qden]. lia.
  Qed.

  Lemma empty_is_packing chosen :
    is_empty (further ks) = true -> is_packing problem chosen -> is_packing problem [].
  Proof.
    intros none (K & _ & fits & _). split; [easy|]. split; [constructor|]. split.
    - apply (fits_iff _ _ M []); [easy|].
      apply (fits_iff _ _ M _ K) in fits. rewrite <- fits. apply sum_nonnegative.
      intros i J%K%(rows_complete _ _ M). exact (rows_nonnegative _ _ M _ _ J).
    - apply (keeps_iff _ _ M). now destruct (further ks).
  Qed.

  (** Where some packing earns at least 0, the guarantee is linear. *)
  Lemma good_is_linear eps lambda p some other : (eps <= 1)%Q -> good_enough problem eps lambda p ->
    is_packing problem some -> (0 <= profit problem lambda some)%Q -> is_packing problem other ->
    ((1 - eps) * profit problem lambda other <= profit problem lambda (packed p))%Q.
  Proof.
    intros E G S%G sign O%G. cbv zeta in S, O. rewrite Qabs_pos in S by easy.
    destruct (Qlt_le_dec (profit problem lambda other) 0); [|rewrite Qabs_pos in O by easy]; nra.
  Qed.

  Lemma witness_sound eps lambda lines better p : (eps < 1)%Q ->
    all_fall_short ks eps lambda lines better = Ok tt ->
    is_packing problem (packed p) -> In (line_of ks (packed p)) lines ->
    ~ good_enough problem eps lambda p.
  Proof.
    unfold all_fall_short. intros E%Qlt_le_weak H P I G. generalize (packing_line_decides better).
    step H as other L. intros [B ->]. passed H as short. rewrite forallb_forall in short.
    apply short, andb_true_iff in I as [first second]. clear short.
    specialize (fun e => proj2 (margin_sign e _ _ _ _ (corner_of_stands lambda) P B)) as sign.
    apply Z.ltb_lt, Z.lt_nge in first. apply orb_true_iff in second as [none | second%Z.ltb_lt].
    - apply first, sign, (good_is_linear _ _ _ [] _ E G (empty_is_packing _ none B)); easy.
    - apply Z.lt_nge in second. specialize (G _ B). cbv zeta in G.
      destruct (Qlt_le_dec (profit problem lambda better) 0).
      + apply second, sign. rewrite Qabs_neg in G; lra.
      + apply first, sign. rewrite Qabs_pos in G; lra.
  Qed.
End Packings.
