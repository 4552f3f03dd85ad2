(** Checking that a proof's cones meet the conditions of Walk.v. *)

From Refpk Require Import Lists Sorting Tables Vectors Results Walk Walls Normals.

Section Cones.
  Variables (dimension : nat) (walls : list vector).
  Notation inside := (inside dimension walls).

  (** * Each cone is simplicial *)

  Definition height (f : facet) : Z := dot (normal f) (apex f).

  Definition is_dual (K : cone) (f : facet) : bool :=
    (0 <? height f)
    && forallb (fun h =>
         if position f =? position h then same (apex f) (apex h) && same (normal f) (normal h)
         else dot (normal f) (apex h) =? 0) K.

  (** Coordinate j of D·y - Σ (normal·y)·apex, as a linear function of y. *)
  Definition residual (K : cone) (D : Z) (j : nat) : vector :=
    minus (times D (axis j)) (vector_sum (fun f => times (nth j (apex f) 0) (normal f)) K).

  Definition is_simplicial (K : cone) : bool :=
    let D := hd 0 (map height K) in
    (0 <? D) && forallb (is_dual K) K
    && forallb (fun j => vanishes walls (residual K D j)) (seq 0 dimension).

  Lemma same_position K f h : is_simplicial K = true -> In f K -> In h K ->
    if position f =? position h then f = h else dot (normal f) (apex h) = 0.
  Proof.
    intros [[_ H]%andb_true_iff _]%andb_true_iff If Ih. rewrite forallb_forall in H.
    apply H, andb_true_iff in If as [_ F]. rewrite forallb_forall in F. apply F in Ih.
    destruct (Z.eqb_spec (position f) (position h)); [|lia].
    apply andb_true_iff in Ih as [?%same_eq ?%same_eq]. destruct f, h. simpl in *. congruence.
  Qed.

  Lemma is_simplicial_sound K :
    is_simplicial K = true -> (forall f, In f K -> inside (apex f)) -> simplicial inside K.
  Proof.
    intros H within. specialize (fun f h => same_position K f h H) as pairs.
    apply andb_true_iff in H as [[D0%Z.ltb_lt dual]%andb_true_iff spans].
    rewrite forallb_forall in dual, spans. set (D := hd 0 _) in *. split.
    - easy.
    - now intros f [?%Z.ltb_lt _]%dual%andb_true_iff.
    - intros f h If Ih N. specialize (pairs f h If Ih). now destruct (_ =? _).
    - exists D. split; [easy|]. intros g y Y.
      set (z := minus (times D y) (vector_sum (fun f => times (dot (normal f) y) (apex f)) K)).
      assert (at_z : forall g,
        dot g z = D * dot g y - sum (fun f => dot (normal f) y * dot g (apex f)) K).
      { intros e. unfold z. rewrite dot_minus, dot_times, dot_vector_sum. f_equal.
        apply sum_ext. intros. apply dot_times. }
      enough (dot g z = 0) by (rewrite at_z in *; lia).
      apply dot_zero. intros j. rewrite <- dot_axis, at_z, dot_axis.
      destruct (Nat.lt_ge_cases j dimension) as [L | L].
      + assert (I : In j (seq 0 dimension)) by (apply in_seq; lia).
        apply spans, (vanishes_sound dimension _ _ y) in I; [|easy].
        etransitivity; [|exact I].
        unfold residual. rewrite dot_minus, dot_times, dot_vector_sum, dot_comm, dot_axis. f_equal.
        apply sum_ext. intros f _. rewrite dot_times, dot_axis, dot_comm. lia.
      + rewrite nth_overflow, sum_zero; [lia | | destruct Y; lia].
        intros f [? _]%within. rewrite dot_axis, nth_overflow; lia.
  Qed.

  (** Look up a cone's corners, and give it its normals. *)
  Definition cone_of (free : list nat) (points : table vector) (listed : list Z) : result cone :=
    NEED size listed =? size free OR "a cone has the wrong number of corners" ;;
    let positions := sort Z.leb listed in
    spanning <- each (fun i => found (lookup i points) (Invalid "a cone has an unknown corner"))
                  positions ;;
    inwards <- found (normals free spanning) (Invalid "a cone is flat") ;;
    let K :=
      map (fun '(i, x, n) => Build_facet i x n) (combine (combine positions spanning) inwards) in
    NEED is_simplicial K OR "the normals of a cone are wrong" ;;
    Ok K.

  Lemma cone_of_sound free points listed K : (forall x, In x points -> inside x) ->
    cone_of free (indexed points) listed = Ok K -> is_simplicial K = true /\ simplicial inside K.
  Proof.
    unfold cone_of. intros within H. passed H as how_many. step H as spanning E.
    step H as inwards N. passed H as S. injection H as <-. split; [easy|].
    apply is_simplicial_sound; [easy|].
    intros ? ([[i x] n] & <- & I%in_combine_l%in_combine_r)%in_map_iff.
    apply (each_ok E) in I as (? & _ & ?%found_ok%found_in_list). auto.
  Qed.

  (** * Each facet is closed *)

  Definition others (K : cone) (f : facet) : cone :=
    filter (fun h => negb (position h =? position f)) K.

  Lemma in_others K f h :
    is_simplicial K = true -> In f K -> In h (others K f) <-> In h K /\ h <> f.
  Proof.
    intros S If. unfold others. rewrite filter_In, negb_true_iff. split; intros [Ih H]; split; auto.
    - intros ->. lia.
    - generalize (same_position K h f S Ih If). now destruct (_ =? _).
  Qed.

  Definition lies_in_wall (K : cone) (f : facet) : bool :=
    existsb (fun wall =>
      (0 <? dot wall (apex f)) && forallb (fun h => dot wall (apex h) =? 0) (others K f)) walls.

  Definition is_across (K : cone) (f : facet) (K' : cone) (f' : facet) : bool :=
    (dot (normal f') (apex f) <? 0)
    && if list_eq_dec (list_eq_dec Z.eq_dec) (map apex (others K f)) (map apex (others K' f'))
       then true else false.

  (** One number for the positions of a facet's corners, each of which is below [base]. Its sign is
      that of the normal's first entry, so the cone on the other side has the opposite one. *)
  Definition facet_key (base : Z) (K : cone) (f : facet) : Z :=
    let number := fold_left (fun number h => number * base + position h) (others K f) 1 in
    if hd 0 (filter (fun x => negb (x =? 0)) (normal f)) <? 0 then - number else number.

  Definition all_closed (base : Z) (cones : list cone) : bool :=
    let facets :=
      table_of (flat_mapped (fun K => map (fun f => (facet_key base K f, (K, f))) K) cones) in
    let is_closed K f :=
      match lookup (- facet_key base K f) facets with
      | Some (K', f') => is_across K f K' f'
      | None => lies_in_wall K f
      end in
    forallb (fun K => forallb (is_closed K) K) cones.

  Theorem closed_cones_cover base cones x :
    (forall K, In K cones -> is_simplicial K = true /\ simplicial inside K) ->
    all_closed base cones = true -> cones <> [] -> inside x ->
    exists K, In K cones /\ contains K x.
  Proof.
    intros S H. apply (cones_cover inside); [apply inside_origin | apply inside_mix | apply S |].
    intros K f IK If. unfold all_closed in H. rewrite forallb_forall in H.
    specialize (H K IK). rewrite forallb_forall in H. specialize (H f If).
    destruct lookup as [[K' f']|] eqn:L.
    - right. apply found_in_table in L. rewrite flat_mapped_eq in L.
      apply in_flat_map in L as (? & IK' & (? & [= _ -> ->] & If')%in_map_iff).
      apply andb_true_iff in H as [?%Z.ltb_lt H]. destruct list_eq_dec as [E|]; [|easy].
      assert (sharing : forall K f K' f', In K cones -> In f K -> In K' cones -> In f' K' ->
        map apex (others K f) = map apex (others K' f') -> shares K f K' f').
      { clear - S. intros K f K' f' [SK _]%S If [SK' _]%S If' E h Ih N.
        assert (I : In (apex h) (map apex (others K f))) by now apply in_map, in_others.
        rewrite E in I. apply in_map_iff in I as (h' & ? & [? ?]%in_others); eauto. }
      exists K', f'. repeat split; auto.
    - left. apply existsb_exists in H as (wall & I & [?%Z.ltb_lt H]%andb_true_iff).
      rewrite forallb_forall in H. exists wall.
      repeat split; [now intros y [_ Y]; apply Y | easy |].
      intros h Ih N. apply Z.eqb_eq, H, in_others; auto. now apply S.
  Qed.
End Cones.
