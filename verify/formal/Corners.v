(** The corners that a certificate must settle. Each gets one bound, for its least limit. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Tables Vectors Results Choices Bound Units Packings.
Open Scope Z_scope.

(** No packing may earn more than the limit at the corner. The key only finds equal corners quickly,
    and the evidence is read when it is needed. *)
Record demand := { key : Z; corner : vector; limit : Z; backing : unit -> result evidence }.

(** ⌊value / (1 - ε)⌋ *)
Definition limit_of (eps : Q) (x line : vector) : Z :=
  Zpos (Qden eps) * dot x line / (Zpos (Qden eps) - Qnum eps).

Definition entry_at (x : vector) (r : Z * row) : entry :=
  Build_entry (fst r) (row_weight (snd r)) (dot x (row_line (snd r))).

Definition check_bound (ks : knapsack) (d : demand) (most : Z) : result unit :=
  given <- backing d tt ;;
  EXPECT item_count ks * bits (sum Z.abs (corner d)) <=? max_bits
    OR "a lambda has too many digits" ;;
  replay (mapped (entry_at (corner d)) (rows ks)) (space ks) most given.

Definition least (limits : table Z) (d : demand) : Z :=
  match lookup (key d) limits with Some other => Z.min other (limit d) | None => limit d end.

Definition is_settled (proved : table (vector * Z)) (d : demand) : bool :=
  match lookup (key d) proved with
  | Some (x, most) => same x (corner d) && (most <=? limit d)
  | None => false
  end.

Fixpoint settle (ks : knapsack) (limits : table Z) (proved : table (vector * Z))
    (demands : list demand) : result unit :=
  match demands with
  | [] => Ok tt
  | d :: demands =>
      if is_settled proved d then settle ks limits proved demands
      else _ <- check_bound ks d (least limits d) ;;
           settle ks limits (store (key d) (corner d, least limits d) proved) demands
  end.

Definition check_demands (ks : knapsack) (demands : list demand) : result unit :=
  let limits := fold_left (fun t d => store (key d) (least t d) t) demands empty_table in
  settle ks limits empty_table demands.

Section Corners.
  Context {problem : instance} {ks : knapsack} (M : models problem ks).

  Definition bounded (x : vector) (most : Z) : Prop :=
    forall other, is_packing problem other -> dot x (line_of ks other) <= most.

  Lemma check_bound_sound d most : check_bound ks d most = Ok tt -> bounded (corner d) most.
  Proof.
    unfold check_bound. rewrite mapped_eq. intros H other (K & N & fits).
    step H as given E. passed H as short. apply Z.nlt_ge. intros above.
    apply replay_sound in H; [apply H|].
    - do 3 eexists. split.
      1: apply distinct_members_choice with (some := map (fun i => (i, row_at ks i)) other).
      + apply (NoDup_map_inv fst). rewrite map_map. simpl. now rewrite map_id.
      + intros ? (i & <- & I)%in_map_iff. apply (rows_complete _ _ M), K, I.
      + unfold line_of in above. rewrite dot_vector_sum in above. rewrite !sum_map in *. simpl.
        split; [now apply (fits_iff _ _ M) | lia].
    - intros ? ([i r] & <- & I)%in_map_iff. exact (rows_nonnegative _ _ M _ _ I).
  Qed.

  Lemma settle_sound limits demands : forall proved,
    (forall k x most, lookup k proved = Some (x, most) -> bounded x most) ->
    settle ks limits proved demands = Ok tt ->
    forall d, In d demands -> bounded (corner d) (limit d).
  Proof.
    induction demands as [|d demands IH]; cbn [settle]; intros proved P H; [easy|].
    destruct (is_settled proved d) eqn:S.
    - intros ? [<- | I]; [|eauto]. unfold is_settled in S.
      destruct lookup as [[x most]|] eqn:L; [|easy]. apply andb_true_iff in S as [<-%same_eq ?].
      intros other O. specialize (P _ _ _ L _ O). lia.
    - step H as [] B. apply check_bound_sound in B. intros ? [<- | I].
      + intros other ?%B. unfold least in *. destruct (lookup _ limits); lia.
      + eapply IH; [|exact H | easy]. intros k x most. rewrite lookup_store.
        destruct (_ =? _); [now intros [= <- <-] | apply P].
  Qed.

  (** The line keeps the guarantee at the corner, against every packing. *)
  Definition good_at (eps : Q) (x line : vector) : Prop :=
    forall other, is_packing problem other -> 0 <= dot x (margin eps line (line_of ks other)).

  Theorem demands_sound eps demands d line : (eps < 1)%Q ->
    check_demands ks demands = Ok tt -> In d demands -> limit d = limit_of eps (corner d) line ->
    good_at eps (corner d) line.
  Proof.
    intros E H I L other O. apply settle_sound with (d := d) in H; [| |easy].
    - specialize (H _ O). rewrite L in H. unfold margin. rewrite dot_minus, !dot_times.
      unfold limit_of, Qlt in *. cbn [Qnum Qden] in E.
      set (d0 := Zpos (Qden eps)) in *.
      generalize (Z.mul_div_le (d0 * dot (corner d) line) (d0 - Qnum eps)). nia.
    - intros k. now rewrite lookup_empty.
  Qed.

  Lemma good_at_enough eps x lambda p : stands_for x lambda -> is_packing problem (packed p) ->
    good_at eps x (line_of ks (packed p)) -> good_enough problem eps lambda p.
  Proof. intros X P G other O. apply (margin_sign M _ _ _ _ _ X P O), G, O. Qed.
End Corners.
