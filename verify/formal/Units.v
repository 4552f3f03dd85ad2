(** Units: the instance in integers, with weights on one scale and profits on another. *)

From Coq Require Import QArith Qround Lqa.
From Refpk Require Import Specification Lists Tables Vectors Results.
Open Scope Z_scope.

(** A line is an intercept followed by the slopes. *)
Record row := { row_weight : Z; row_line : vector }.

(** One limit of a constraint: the factors of a packing's items add up to at most [allowed]. *)
Record inequality := { factor : Z -> Z; allowed : Z }.

Definition is_kept (chosen : list Z) (r : inequality) : bool := sum (factor r) chosen <=? allowed r.

Record knapsack := {
  rows : list (Z * row);
  by_number : table row;
  item_count : Z;
  space : Z;
  scale : Z;
  further : list inequality
}.

Definition coefficients (it : item) : list Q := intercept it :: slopes it.

(** s·q, where q's denominator divides s. *)
Definition whole (s : Z) (q : Q) : Z := Qnum q * (s / Zpos (Qden q)).

Fixpoint common_denominator (how_many : Z) (l : list Q) (s : Z) : result Z :=
  match l with
  | [] => Ok s
  | q :: l =>
      let s := Z.lcm s (Zpos (Qden q)) in
      EXPECT how_many * bits s <=? max_bits OR "the denominators are too large" ;;
      common_denominator how_many l s
  end.

Definition scale_of (l : list Q) : result Z := common_denominator (size l) l 1.

Definition row_of (weight_scale profit_scale : Z) (it : item) : row :=
  Build_row (whole weight_scale (weight it)) (map (whole profit_scale) (coefficients it)).

Definition factors_of (s : Z) (c : constraint) : table Z :=
  table_of (reversed (mapped (fun term => (fst term, whole s (snd term))) (terms c))).

Definition factor_in (factors : table Z) (i : Z) : Z :=
  match lookup i factors with Some a => a | None => 0 end.

(** The upper limit, and then the lower one with all signs changed. *)
Definition inequalities_of (c : constraint) : result (list inequality) :=
  s <- scale_of (mapped snd (terms c)) ;;
  let factors := factors_of s c in
  Ok (match upper_limit c with
      | Some b => [Build_inequality (factor_in factors) (Qfloor (inject_Z s * b))]
      | None => []
      end
      ++ match lower_limit c with
         | Some b => [Build_inequality (fun i => - factor_in factors i) (Qfloor (inject_Z s * - b))]
         | None => []
         end).

Definition knapsack_of (problem : instance) : result knapsack :=
  let weights := mapped weight (items problem) in
  EXPECT forallb (Qle_bool 0) (capacity problem :: weights)
    OR "a weight or the capacity is negative" ;;
  weight_scale <- scale_of weights ;;
  profit_scale <- scale_of (flat_mapped coefficients (items problem)) ;;
  limits <- each inequalities_of (constraints problem) ;;
  let all := numbered (mapped (row_of weight_scale profit_scale) (items problem)) in
  Ok {| rows := all;
        by_number := table_of all;
        item_count := size (items problem);
        space := Qfloor (inject_Z weight_scale * capacity problem);
        scale := profit_scale;
        further := flat_mapped (fun some => some) limits |}.

Definition row_at (ks : knapsack) (i : Z) : row :=
  match lookup i (by_number ks) with Some r => r | None => Build_row 0 [] end.

(** * What the integers have to do with the instance *)

(** The integers zs are s times the rationals qs. *)
Definition multiple (s : Z) (zs : vector) (qs : list Q) : Prop :=
  Forall2 (fun z q => inject_Z z == inject_Z s * q)%Q zs qs.

Definition known (problem : instance) (i : Z) : Prop := 0 <= i < Z.of_nat (length (items problem)).

Record models (problem : instance) (ks : knapsack) : Prop := {
  scale_positive : 0 < scale ks;
  counts_items : item_count ks = Z.of_nat (length (items problem));
  rows_nonnegative : forall i r, In (i, r) (rows ks) -> 0 <= row_weight r;
  rows_distinct : NoDup (map fst (rows ks));
  rows_complete : forall i, known problem i -> In (i, row_at ks i) (rows ks);
  lines_scaled : forall i, known problem i ->
    multiple (scale ks) (row_line (row_at ks i)) (coefficients (item_at problem i));
  fits_iff : forall chosen, (forall i, In i chosen -> known problem i) ->
    sum (fun i => row_weight (row_at ks i)) chosen <= space ks
    <-> (total problem weight chosen <= capacity problem)%Q;
  keeps_iff : forall chosen, forallb (is_kept chosen) (further ks) = true
    <-> forall c, In c (constraints problem) -> keeps chosen c
}.

Definition clears (s : Z) (l : list Q) : Prop := forall q, In q l -> (Zpos (Qden q) | s).

Lemma whole_eq s q : (Zpos (Qden q) | s) -> (inject_Z (whole s q) == inject_Z s * q)%Q.
Proof. intros [k ->]. unfold whole, Qeq. rewrite Z.div_mul by easy. simpl. lia. Qed.

Lemma wholes_multiple s l : clears s l -> multiple s (map (whole s) l) l.
Proof.
  induction l; intros H; constructor; [apply whole_eq, H; now left|].
  apply IHl. intros ? ?. apply H. now right.
Qed.

Lemma scale_of_clears l s : scale_of l = Ok s -> 0 < s /\ clears s l.
Proof.
  enough (H : forall n t,
    0 < t -> common_denominator n l t = Ok s -> 0 < s /\ (t | s) /\ clears s l).
  { now intros ?%H. }
  induction l as [|q l IH]; cbn [common_denominator]; intros n t T H; [now injection H as <-|].
  passed H as short. apply IH in H as (? & D & ?).
  - repeat split; [easy | now rewrite <- D, <- Z.divide_lcm_l |].
    intros ? [<- | ?]; [now rewrite <- D, <- Z.divide_lcm_r | auto].
  - generalize (Z.lcm_nonneg t (Zpos (Qden q))), (Z.lcm_eq_0 t (Zpos (Qden q))). lia.
Qed.

Lemma total_scaled problem s (f : Z -> Z) (g : item -> Q) chosen :
  (forall i, In i chosen -> inject_Z (f i) == s * g (item_at problem i))%Q ->
  (inject_Z (sum f chosen) == s * total problem g chosen)%Q.
Proof.
  induction chosen as [|i chosen IH]; intros H; sums; cbn [total]; [ring|].
  rewrite inject_Z_plus, H, IH; auto with datatypes. ring.
Qed.

Lemma at_most_floor z q : z <= Qfloor q <-> (inject_Z z <= q)%Q.
Proof.
  split; intros H.
  - rewrite Zle_Qle in H. exact (Qle_trans _ _ _ H (Qfloor_le q)).
  - rewrite <- (Qfloor_Z z). now apply Qfloor_resp_le.
Qed.

Lemma usage_scaled s c chosen : clears s (map snd (terms c)) ->
  (inject_Z (sum (factor_in (factors_of s c)) chosen) == inject_Z s * usage c chosen)%Q.
Proof.
  intros C. induction chosen as [|i chosen IH]; sums; cbn [usage]; [ring|].
  rewrite inject_Z_plus, IH, Qmult_plus_distr_r. apply Qplus_inj_r. clear IH.
  unfold factor_in, factors_of, table_of. rewrite reversed_eq, mapped_eq.
  induction (terms c) as [|[k a] l IH]; cbn [map rev coefficient].
  - cbn [fold_left]. rewrite lookup_empty. ring.
  - rewrite fold_left_app. cbn [fold_left fst snd]. rewrite lookup_store.
    destruct (k =? i); [apply whole_eq, C; now left | apply IH; intros q ?; apply C; now right].
Qed.

Lemma inequalities_iff c some chosen : inequalities_of c = Ok some ->
  forallb (is_kept chosen) some = true <-> keeps chosen c.
Proof.
  unfold inequalities_of, keeps. intros H. step H as s S.
  apply (f_equal (fun r => match r with Ok l => l | _ => [] end)) in H. subst some.
  rewrite mapped_eq in S.
  apply scale_of_clears in S as [positive U%(usage_scaled _ _ chosen)]. rewrite Zlt_Qlt in positive.
  change (inject_Z 0) with 0%Q in positive.
  assert (negated : forall f, sum (fun i => - f i) chosen = - sum f chosen).
  { clear. induction chosen; intros; sums; rewrite ?IHchosen; lia. }
  rewrite forallb_app, andb_true_iff, and_comm. apply Morphisms_Prop.and_iff_morphism;
    [destruct (lower_limit c) as [b|] | destruct (upper_limit c) as [b|]]; try easy;
    unfold is_kept; cbn [forallb factor allowed];
    rewrite andb_true_r, Z.leb_le, at_most_floor, ?negated, ?inject_Z_opp, U;
    (split; [intros ? ? [= <-] | intros H; specialize (H b eq_refl)]); nra.
Qed.

Theorem units_sound problem ks : knapsack_of problem = Ok ks -> models problem ks.
Proof.
  unfold knapsack_of. intros H. passed H as signs. step H as ws Ew. step H as ps Ep.
  step H as limits El.
  rewrite ?mapped_eq, ?flat_mapped_eq in *. rewrite forallb_forall in signs.
  apply scale_of_clears in Ew as [ws0 Cw], Ep as [ps0 Cp]. injection H as H.
  assert (entry : forall i, known problem i ->
    nth_error (items problem) (Z.to_nat i) = Some (item_at problem i)).
  { intros i K. apply nth_error_nth'. unfold known in K. lia. }
  assert (member : forall i, known problem i -> In (item_at problem i) (items problem)).
  { now intros i ?%entry%nth_error_In. }
  assert (row_eq : forall i, known problem i -> row_at ks i = row_of ws ps (item_at problem i)).
  { intros i K. subst ks. unfold row_at. cbn [by_number].
    fold (indexed (map (row_of ws ps) (items problem))).
    erewrite (proj2 (lookup_indexed _ _ _)); [easy|]. split; [apply K | auto using map_nth_error]. }
  split.
  - now subst.
  - subst. apply size_eq.
  - subst. intros i r [_ (it & <- & I)%nth_error_In%in_map_iff]%in_numbered.
    specialize (signs _ (or_intror (in_map weight _ _ I))). apply Qle_bool_iff in signs.
    unfold Qle in signs. simpl in *. apply Z.mul_nonneg_nonneg; [lia | apply Z.div_pos; lia].
  - subst. apply numbered_distinct.
  - intros i K. rewrite row_eq by easy. subst. apply in_numbered.
    split; [apply K | auto using map_nth_error].
  - intros i K. rewrite row_eq by easy. subst. apply wholes_multiple.
    intros q I. apply Cp, in_flat_map. eauto.
  - intros chosen K. replace (space ks) with (Qfloor (inject_Z ws * capacity problem)) by now subst.
    rewrite at_most_floor, (total_scaled problem (inject_Z ws) _ weight).
    + apply Qmult_le_l. now rewrite Zlt_Qlt in ws0.
    + intros i I. rewrite row_eq by auto. apply whole_eq, Cw, in_map. auto.
  - intros chosen. subst ks. cbn [further]. rewrite forallb_forall. split.
    + intros H c (some & I & E)%(each_ok El). apply (inequalities_iff _ _ _ E), forallb_forall.
      intros r J. apply H, in_flat_map. eauto.
    + intros H r (some & (c & I%H & E)%(each_ok El) & J)%in_flat_map.
      apply (inequalities_iff _ _ _ E) in I. rewrite forallb_forall in I. auto.
Qed.

(** * λ in integers *)

(** The corner x = (u, v₁, …, vₖ) stands for λ = v/u. *)
Definition stands_for (x : vector) (lambda : list Q) : Prop :=
  exists u, 0 < u /\ multiple u x (1%Q :: lambda).

Definition corner_of (lambda : list Q) : vector :=
  let u := fold_right (fun q u => Zpos (Qden q) * u) 1 lambda in map (whole u) (1%Q :: lambda).

Lemma corner_of_stands lambda : stands_for (corner_of lambda) lambda.
Proof.
  exists (fold_right (fun q u => Zpos (Qden q) * u) 1 lambda). split.
  - induction lambda; cbn [fold_right]; lia.
  - apply wholes_multiple. intros q [<- | I]; [apply Z.divide_1_l|].
    induction lambda; [easy|]. cbn [fold_right].
    destruct I as [-> | I]; auto using Z.divide_factor_l, Z.divide_mul_r.
Qed.

Lemma dot_multiple a b x xs : multiple a x xs -> forall y ys, multiple b y ys ->
  (inject_Z (dot x y) == inject_Z (a * b) * sum_of_products xs ys)%Q.
Proof.
  induction 1 as [|? ? ? ? E _ IH]; intros ? ? [|? ? ? ? F M]; cbn [dot sum_of_products]; try ring.
  rewrite inject_Z_plus, (IH _ _ M), !inject_Z_mult, E, F. ring.
Qed.

Lemma nth_multiple s x xs : multiple s x xs ->
  forall j, (inject_Z (nth j x 0%Z) == inject_Z s * nth j xs 0)%Q.
Proof. induction 1; intros [|j]; cbn [nth]; auto; ring. Qed.
