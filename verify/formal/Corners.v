(** The corners that a certificate must settle. Each gets one bound, for its least limit. *)

From Coq Require Import QArith Qabs Lqa.
From Refpk Require Import Specification Lists Tables Vectors Results Document Units Packings.
From Refpk Require Import Reductions.
Open Scope Z_scope.

(** No packing may earn more than the limit at the corner. The key only finds equal corners quickly,
    and the evidence is read when it is needed. *)
Record demand := { key : Z; corner : vector; limit : Z; backing : unit -> result json }.

(** ⌊value / (1 - ε)⌋ *)
Definition limit_of (eps : Q) (x line : vector) : Z :=
  Zpos (Qden eps) * dot x line / (Zpos (Qden eps) - Qnum eps).

(** The guarantee is kept where ℓ ≥ (1 - ε)·p*, and where ℓ ≥ (1 + ε)·p*. The second is the weaker
    demand where ℓ is not positive, and is the first with -ε. *)
Definition signed (eps : Q) (spanning : list vector) (line : vector) : Q :=
  if forallb (fun x => dot x line <=? 0) spanning then (- eps)%Q else eps.

Lemma signed_below_one eps spanning line : (0 <= eps < 1)%Q -> (signed eps spanning line < 1)%Q.
Proof. unfold signed. destruct forallb; lra. Qed.

Definition least (limits : table Z) (d : demand) : Z :=
  match lookup (key d) limits with Some other => Z.min other (limit d) | None => limit d end.

Definition is_settled (proved : table (vector * Z)) (d : demand) : bool :=
  match lookup (key d) proved with
  | Some (x, most) => same x (corner d) && (most <=? limit d)
  | None => false
  end.

Fixpoint settle (prove : vector -> Z -> json -> result unit) (limits : table Z)
    (proved : table (vector * Z)) (demands : list demand) : result unit :=
  match demands with
  | [] => Ok tt
  | d :: demands =>
      if is_settled proved d then settle prove limits proved demands
      else bound <- backing d tt ;;
           _ <- at_corner (corner d) (prove (corner d) (least limits d) bound) ;;
           settle prove limits (store (key d) (corner d, least limits d) proved) demands
  end.

Definition check_demands (v : version) (ks : knapsack) (reductions : table reduction)
    (demands : list demand) : result unit :=
  let limits := fold_left (fun t d => store (key d) (least t d) t) demands empty_table in
  settle (check_bound v ks reductions) limits empty_table demands.

Section Corners.
  Context {problem : instance} {ks : knapsack} (M : models problem ks).
  Context {v : version} {reductions : table reduction} (valid : @all_valid ks problem reductions).

  Notation bounded := (@bounded ks problem).

  Lemma settle_sound limits demands : forall proved,
    (forall k x most, lookup k proved = Some (x, most) -> bounded x most) ->
    settle (check_bound v ks reductions) limits proved demands = Ok tt ->
    forall d, In d demands -> bounded (corner d) (limit d).
  Proof.
    induction demands as [|d demands IH]; cbn [settle]; intros proved P H; [easy|].
    destruct (is_settled proved d) eqn:S.
    - intros ? [<- | I]; [|eauto]. unfold is_settled in S.
      destruct lookup as [[x most]|] eqn:L; [|easy]. apply andb_true_iff in S as [<-%same_eq ?].
      intros other O. specialize (P _ _ _ L _ O). lia.
    - step H as bound E. step H as [] B. apply at_corner_ok in B.
      apply (check_bound_sound _ _ M _ _ _ _ valid) in B.
      intros ? [<- | I].
      + intros other ?%B. unfold least in *. destruct (lookup _ limits); lia.
      + eapply IH; [|exact H | easy]. intros k x most. rewrite lookup_store.
        destruct (_ =? _); [now intros [= <- <-] | apply P].
  Qed.

  (** The line keeps the guarantee at the corner, against every packing. *)
  Definition good_at (eps : Q) (x line : vector) : Prop :=
    forall other, is_packing problem other -> 0 <= dot x (margin eps line (line_of ks other)).

  Theorem demands_sound eps demands d line : (eps < 1)%Q ->
    check_demands v ks reductions demands = Ok tt -> In d demands ->
    limit d = limit_of eps (corner d) line -> good_at eps (corner d) line.
  Proof.
    intros E H I L other O. apply settle_sound with (d := d) in H; [| |easy].
    - specialize (H _ O). rewrite L in H. unfold margin. rewrite dot_minus, !dot_times.
      unfold limit_of, Qlt in *. cbn [Qnum Qden] in E.
      set (d0 := Zpos (Qden eps)) in *.
      generalize (Z.mul_div_le (d0 * dot (corner d) line) (d0 - Qnum eps)). nia.
    - intros k. now rewrite lookup_empty.
  Qed.

  Lemma good_at_enough eps spanning x lambda p : (0 <= eps < 1)%Q -> stands_for x lambda ->
    is_packing problem (packed p) ->
    good_at (signed eps spanning (line_of ks (packed p))) x (line_of ks (packed p)) ->
    good_enough problem eps lambda p.
  Proof.
    intros E X P G other O. specialize (proj1 (margin_sign M _ _ _ _ _ X P O) (G _ O)) as L.
    cbv zeta.
    unfold signed in L. destruct (Qlt_le_dec (profit problem lambda other) 0);
      [rewrite Qabs_neg by lra | rewrite Qabs_pos by lra]; destruct forallb; nra.
  Qed.
End Corners.
