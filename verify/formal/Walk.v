(** The covering argument for several parameters: simplicial cones cover the range if each of their
    facets lies in a wall, or has a cone on its other side.

    Suppose that no cone holds the point x. Walk along p + t·x, for t ≥ 0, from a point p of the
    first cone. Every cone that the walk meets is left again. For a p in general position it is left
    through one facet alone, and the cone beyond that facet is left later still. So no cone is left
    last, although there are only finitely many. *)

From Refpk Require Import Lists Vectors.

(** A cone is a list of facets. Each comes with the one corner that it lacks, its apex, and with a
    normal that points inwards. The position is the apex's in the proof's list of bounds. *)
Record facet := { position : Z; apex : vector; normal : vector }.
Definition cone : Type := list facet.

Definition facet_eq_dec (f h : facet) : {f = h} + {f <> h}.
Proof. decide equality; try apply list_eq_dec; apply Z.eq_dec. Defined.

Definition mix (a : Z) (y : vector) (b : Z) (z : vector) : vector := plus (times a y) (times b z).

Lemma dot_mix g a y b z : dot g (mix a y b z) = a * dot g y + b * dot g z.
Proof. unfold mix. now rewrite dot_plus, !dot_times. Qed.

Definition contains (K : cone) (y : vector) : Prop := forall f, In f K -> 0 <= dot (normal f) y.

(** Among finitely many things, not each of a kind can have a later one of that kind. *)
Lemma no_endless_rise {A} (later : A -> A -> Prop) :
  (forall a, ~ later a a) -> (forall a b c, later a b -> later b c -> later a c) ->
  forall l (P : A -> Prop),
  (forall a, P a -> In a l) -> (forall a, P a -> exists b, P b /\ later a b) ->
  forall a, ~ P a.
Proof.
  intros irreflexive transitive. induction l as [|h l IH]; intros P listed rises; [exact listed|].
  assert (~ P h).
  { intros (b & B)%rises. apply (IH (fun b => P b /\ later h b)) with (a := b); [| |easy].
    - intros a [[<- | ?]%listed L]; [now apply irreflexive in L | easy].
    - intros a [(c & ? & ?)%rises ?]. eauto. }
  apply IH; [|easy]. intros a Pa. now destruct (listed a Pa) as [<- | ?].
Qed.

Section Walk.
  (** All that matters of the range is that it is a convex cone. *)
  Variable inside : vector -> Prop.
  Hypothesis inside_origin : inside [].
  Hypothesis inside_mix :
    forall a y b z, 0 <= a -> 0 <= b -> inside y -> inside z -> inside (mix a y b z).

  (** The normals give, up to a factor D, the coordinates of any point in terms of the corners. *)
  Record simplicial (K : cone) : Prop := {
    apex_inside : forall f, In f K -> inside (apex f);
    apex_beyond : forall f, In f K -> 0 < dot (normal f) (apex f);
    others_on : forall f h, In f K -> In h K -> f <> h -> dot (normal f) (apex h) = 0;
    expansion : exists D, 0 < D /\ forall g y, inside y ->
      D * dot g y = sum (fun f => dot (normal f) y * dot g (apex f)) K
  }.

  Definition in_wall (K : cone) (f : facet) : Prop :=
    exists wall, (forall y, inside y -> 0 <= dot wall y) /\ 0 < dot wall (apex f)
                 /\ forall h, In h K -> h <> f -> dot wall (apex h) = 0.

  Definition shares (K : cone) (f : facet) (K' : cone) (f' : facet) : Prop :=
    forall h, In h K -> h <> f -> exists h', In h' K' /\ h' <> f' /\ apex h' = apex h.

  Definition across (K : cone) (f : facet) (K' : cone) (f' : facet) : Prop :=
    In f' K' /\ dot (normal f') (apex f) < 0 /\ shares K f K' f' /\ shares K' f' K f.

  Lemma sign_by_corners K g y : simplicial K -> inside y ->
    (forall h, In h K -> 0 <= dot (normal h) y * dot g (apex h)) ->
    0 <= dot g y /\ forall f, In f K -> 0 < dot (normal f) y * dot g (apex f) -> 0 < dot g y.
  Proof.
    intros (D & ? & E)%expansion Y terms. specialize (E g y Y). split.
    - apply sum_nonnegative in terms. nia.
    - intros f I. apply term_at_most_sum with (x := f) in terms; [|easy].
      generalize dependent (dot (normal f) y * dot g (apex f)). nia.
  Qed.

  (** If g is 0 on a facet and negative at its apex, it is positive beyond the facet. *)
  Lemma sign_beyond K f g y : simplicial K -> In f K -> inside y ->
    (forall h, In h K -> h <> f -> dot g (apex h) = 0) -> dot g (apex f) < 0 ->
    dot (normal f) y <= 0 -> 0 <= dot g y /\ (dot (normal f) y < 0 -> 0 < dot g y).
  Proof.
    intros S I Y zero ? ?. destruct (sign_by_corners K g y S Y) as [? strict].
    - intros h J. destruct (facet_eq_dec h f) as [-> | N]; [nia | rewrite zero by easy; lia].
    - split; [easy|]. intros ?. apply (strict f I). nia.
  Qed.

  Lemma contains_corners K f : simplicial K -> In f K -> contains K (apex f).
  Proof.
    intros S I h J. destruct (facet_eq_dec h f) as [-> | N].
    - now apply Z.lt_le_incl, (apex_beyond K).
    - now rewrite (others_on K).
  Qed.

  (** A cone has a point at which each of finitely many linear functions is 0 only if it must be. *)
  Lemma general_position K gs : simplicial K -> exists p, inside p /\ contains K p
    /\ forall g z, In g gs -> inside z -> dot g p = 0 -> dot g z = 0.
  Proof.
    intros S. assert (H : forall some, incl some K -> exists p, inside p /\ contains K p
      /\ forall g f, In g gs -> In f some -> dot g p = 0 -> dot g (apex f) = 0).
    { induction some as [|f some IH]; [|intros [I (p & P & C & G)%IH]%incl_cons_inv].
      - exists []. repeat split; [easy | intros ? _; now rewrite dot_nil | easy].
      - (* So small a step towards the corner makes no function 0 that was not. *)
        set (reach := fun g => Z.abs (dot g (apex f))). set (large := 1 + sum reach gs).
        assert (reach0 : forall g, In g gs -> 0 <= reach g) by (intros; apply Z.abs_nonneg).
        assert (0 < large) by (apply sum_nonnegative in reach0; lia).
        exists (mix large p 1 (apex f)). repeat split.
        + apply inside_mix; [lia | lia | easy | now apply (apex_inside K)].
        + intros h J. rewrite dot_mix. generalize (C h J), (contains_corners K f S I h J). nia.
        + intros g h J listed. rewrite dot_mix. intros zero.
          assert (reach g < large)
            by (apply term_at_most_sum with (x := g) in reach0; [lia | easy]).
          assert (dot g p = 0) by (unfold reach in *; clearbody large; nia).
          destruct listed as [<- | ?]; [lia | auto]. }
    destruct (H K (incl_refl K)) as (p & P & C & G). exists p. repeat split; auto.
    intros g z I Z zero. destruct (expansion K S) as (D & ? & E). specialize (E g z Z).
    rewrite sum_zero in E; [lia|]. intros f J. rewrite (G g f); auto with zarith.
  Qed.

  Variable cones : list cone.
  Hypothesis all_simplicial : forall K, In K cones -> simplicial K.
  Hypothesis all_closed : forall K f, In K cones -> In f K ->
    in_wall K f \/ exists K' f', In K' cones /\ across K f K' f'.

  Section Uncovered.
    Variables p x : vector.
    Hypothesis p_inside : inside p.
    Hypothesis x_inside : inside x.
    Hypothesis uncovered : forall K, In K cones -> exists f, In f K /\ dot (normal f) x < 0.

    (** Where the walk crosses a facet's plane. *)
    Definition crossing (f : facet) : vector := mix (- dot (normal f) x) p (dot (normal f) p) x.

    Hypothesis one_facet_at_a_time : forall K f h, In K cones -> In f K -> In h K -> h <> f ->
      dot (normal f) x < 0 -> dot (normal h) (crossing f) <> 0.

    Definition leaves (K : cone) (f : facet) : Prop :=
      In f K /\ dot (normal f) x < 0 /\ 0 <= dot (normal f) p /\ contains K (crossing f).

    Definition later (f h : facet) : Prop :=
      dot (normal f) x < 0 /\ dot (normal h) x < 0 /\ 0 < dot (normal h) (crossing f).

    Lemma first_crossing (K : cone) :
      (forall h, In h K -> 0 <= dot (normal h) x)
      \/ exists f, In f K /\ dot (normal f) x < 0
           /\ forall h, In h K -> dot (normal h) x < 0 -> 0 <= dot (normal h) (crossing f).
    Proof.
      unfold crossing. induction K as [|k K [none | (f & I & F & first)]]; [now left|..];
        destruct (Z.le_gt_cases 0 (dot (normal k) x)).
      - left. intros h [<- | ?]; auto.
      - right. exists k. repeat split; [now left | easy |].
        intros h [<- | ?%none]; rewrite dot_mix; lia.
      - right. exists f. repeat split; [now right | easy |]. intros h [<- | ?]; [lia | auto].
      - right. destruct (Z.le_gt_cases 0 (dot (normal k) (crossing f))) as [L | L].
        + exists f. repeat split; [now right | easy |]. intros h [<- | ?]; auto.
        + exists k. repeat split; [now left | easy |].
          intros h [<- | J] Hx; [rewrite dot_mix; lia|].
          specialize (first h J Hx). unfold crossing in L. rewrite dot_mix in *.
          apply (Z.mul_le_mono_pos_l _ _ (- dot (normal f) x)); nia.
    Qed.

    (** A cone that the walk meets is left again. *)
    Lemma walk_leaves K a b : In K cones -> 0 < a -> 0 <= b -> contains K (mix a p b x) ->
      exists f, leaves K f.
    Proof.
      intros I A B C. destruct (first_crossing K) as [none | (f & J & F & first)].
      - destruct (uncovered K I) as (f & ?%none & ?). lia.
      - specialize (C f J) as Cf. rewrite dot_mix in Cf. exists f. repeat split; [easy..| nia |].
        intros h Ih. destruct (Z.le_gt_cases 0 (dot (normal h) x)); [|auto].
        specialize (C h Ih). unfold crossing. rewrite dot_mix in *.
        apply (Z.mul_le_mono_pos_l _ _ a); nia.
    Qed.

    Lemma leaves_no_wall K f : In K cones -> leaves K f -> ~ in_wall K f.
    Proof.
      intros S%all_simplicial (I & F & _) (wall & W & ? & zero). specialize (W x x_inside).
      assert (opposite : forall y, dot (times (-1) wall) y = - dot wall y).
      { intros y. rewrite dot_comm, dot_times, dot_comm. lia. }
      destruct (sign_beyond K f (times (-1) wall) x S I x_inside) as [_ beyond].
      - intros h ? ?. now rewrite opposite, zero.
      - rewrite opposite. lia.
      - lia.
      - rewrite opposite in beyond. lia.
    Qed.

    Lemma neighbour_leaves_later K f K' f' :
      In K cones -> In K' cones -> leaves K f -> across K f K' f' ->
      exists h, leaves K' h /\ later f h.
    Proof.
      intros IK IK' (I & F & P & C) (I' & opposite & forth & back).
      specialize (all_simplicial K IK) as S. specialize (all_simplicial K' IK') as S'.
      assert (Q : inside (crossing f)) by (apply inside_mix; auto; lia).
      assert (on : dot (normal f) (crossing f) = 0) by (unfold crossing; rewrite dot_mix; lia).
      assert (shared : forall h, In h K -> h <> f -> dot (normal f') (apex h) = 0).
      { intros h J N. destruct (forth h J N) as (h' & ? & ? & <-). apply (others_on K'); auto. }
      (* The crossing is strictly inside the neighbour's other facets. *)
      assert (strictly : forall m, In m K' -> m <> f' -> 0 < dot (normal m) (crossing f)).
      { intros m Im Nm. destruct (back m Im Nm) as (h & Ih & Nh & E).
        apply (sign_by_corners K (normal m) _ S Q) with (f := h); [|easy|].
        - intros k Ik. destruct (facet_eq_dec k f) as [-> | N]; [lia|].
          destruct (forth k Ik N) as (k' & ? & _ & <-).
          apply Z.mul_nonneg_nonneg; [auto | now apply (contains_corners K')].
        - rewrite E. apply Z.mul_pos_pos; [|now apply (apex_beyond K')].
          generalize (C h Ih), (one_facet_at_a_time K f h IK I Ih Nh F). lia. }
      destruct (walk_leaves K' (- dot (normal f) x) (dot (normal f) p) IK') as (h & L);
        [lia | easy |..].
      - intros m Im. destruct (facet_eq_dec m f') as [-> | N]; [|now apply Z.lt_le_incl, strictly].
        apply (sign_beyond K f _ (crossing f)); auto. lia.
      - exists h. split; [easy|]. destruct L as (Ih & H & _). repeat split; auto.
        apply strictly; [easy|]. intros ->.
        destruct (sign_beyond K f (normal f') x); auto; lia.
    Qed.

    Lemma walk_never_ends K : In K cones -> ~ contains K p.
    Proof.
      intros I C. destruct (walk_leaves K 1 0 I) as (f & L); [lia..| |].
      { intros h ?%C. rewrite dot_mix. lia. }
      apply (no_endless_rise later) with (l := concat cones) (a := f)
        (P := fun f => exists K, In K cones /\ leaves K f); [| | | |eauto]; clear f L K I C.
      - intros f (_ & _ & L). unfold crossing in L. rewrite dot_mix in L. lia.
      - intros f h k (F & H & FH) (_ & K & HK). repeat split; auto. unfold crossing in *.
        rewrite dot_mix in *. apply (Z.mul_lt_mono_pos_l (- dot (normal h) x)); nia.
      - intros f (K & ? & ? & _). apply in_concat. eauto.
      - intros f (K & I & L). destruct (all_closed K f I (proj1 L)) as [W | (K' & f' & I' & A)].
        + now apply leaves_no_wall in W.
        + destruct (neighbour_leaves_later K f K' f') as (h & ? & ?); eauto.
    Qed.
  End Uncovered.

  Theorem cones_cover x : cones <> [] -> inside x -> exists K, In K cones /\ contains K x.
  Proof.
    intros some X. set (misses := existsb (fun f => dot (normal f) x <? 0)).
    destruct (find (fun K => negb (misses K)) cones) as [K|] eqn:search.
    { apply find_some in search as [I H]. exists K. split; [easy|]. intros f J.
      apply Z.nlt_ge. intros L. unfold misses in H.
      rewrite (proj2 (existsb_exists _ _)) in H; [easy|]. exists f. split; [easy | lia]. }
    assert (exists first, In first cones) as (first & I)
      by (destruct cones; [easy | eexists; now left]).
    (* This function of p is 0 if the walk crosses two facets at once. *)
    set (tie := fun f h => mix (- dot (normal f) x) (normal h) (dot (normal h) x) (normal f)).
    assert (tie_at : forall f h y, dot (tie f h) y = dot (normal h) (crossing y x f)).
    { intros f h y. unfold tie, crossing. rewrite dot_comm, !dot_mix, !(dot_comm y). lia. }
    set (facets := concat cones).
    destruct (general_position first (flat_map (fun f => map (tie f) facets) facets))
      as (p & P & C & general); [auto|].
    destruct (walk_never_ends p x P X) with (K := first); auto.
    - intros K IK. specialize (find_none _ _ search K IK) as H.
      apply negb_false_iff, existsb_exists in H as (f & ? & ?%Z.ltb_lt). eauto.
    - intros K f h IK If Ih N F. rewrite <- tie_at. specialize (all_simplicial K IK) as S.
      intros zero. apply general with (z := apex h) in zero; [| |now apply (apex_inside K)].
      + rewrite tie_at in zero. unfold crossing in zero. rewrite dot_mix in zero.
        rewrite (others_on K S f h) in zero by auto. generalize (apex_beyond K S h Ih). nia.
      + apply in_flat_map. exists f. split; [|apply in_map]; apply in_concat; eauto.
  Qed.
End Walk.
