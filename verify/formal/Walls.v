(** The range as a convex cone: the corners x with wall·x ≥ 0 for each of its walls. *)

From Coq Require Import QArith.
From Refpk Require Import Specification Lists Vectors Units Walk.
Open Scope Z_scope.

Definition own_walls (ends : interval) : list vector :=
  match from ends with At lo => [[- Qnum lo; Zpos (Qden lo)]] | _ => [] end
  ++ match to ends with At hi => [[Qnum hi; - Zpos (Qden hi)]] | _ => [] end.

(** Make room for one more parameter, in front of the others. *)
Definition shifted (wall : vector) : vector := hd 0 wall :: 0 :: tl wall.

(** A fixed parameter has two opposite walls. *)
Fixpoint walls_of (range : list interval) : list vector :=
  match range with
  | [] => [[1]]
  | ends :: later => own_walls ends ++ map shifted (walls_of later)
  end.

Section Inside.
  Variables (dimension : nat) (walls : list vector).

  Definition inside (y : vector) : Prop :=
    (length y <= dimension)%nat /\ forall wall, In wall walls -> 0 <= dot wall y.

  Definition insideb (y : vector) : bool :=
    (length y <=? dimension)%nat && forallb (fun wall => 0 <=? dot wall y) walls.

  Lemma insideb_sound y : insideb y = true -> inside y.
  Proof.
    intros [?%Nat.leb_le H]%andb_true_iff. rewrite forallb_forall in H.
    split; [easy | intros wall ?%H; lia].
  Qed.

  Lemma inside_origin : inside [].
  Proof. split; [simpl; lia | intros; now rewrite dot_nil]. Qed.

  Lemma inside_mix a y b z : 0 <= a -> 0 <= b -> inside y -> inside z -> inside (mix a y b z).
  Proof.
    intros ? ? [? Y] [? Z]. split.
    - unfold mix, times. rewrite length_plus, !map_length. lia.
    - intros wall I. rewrite dot_mix. generalize (Y _ I), (Z _ I). nia.
  Qed.

  (** g is a multiple of a wall, and points the same way. *)
  Definition along_a_wall (g : vector) : bool :=
    existsb (fun wall =>
      (0 <? sum Z.abs wall)
      && is_zero (minus (times (sum Z.abs wall) g) (times (sum Z.abs g) wall)))
      walls.

  Definition vanishes (g : vector) : bool :=
    is_zero g || (along_a_wall g && along_a_wall (times (-1) g)).

  Lemma vanishes_sound g y : vanishes g = true -> inside y -> dot y g = 0.
  Proof.
    intros H [_ Y]. assert (along : forall g, along_a_wall g = true -> 0 <= dot y g).
    { intros h (wall & I%Y & [?%Z.ltb_lt E%(dot_is_zero y)]%andb_true_iff)%existsb_exists.
      rewrite dot_minus, !dot_times, (dot_comm y wall) in E.
      assert (0 <= sum Z.abs h) by (apply sum_nonnegative; lia). nia. }
    apply orb_true_iff in H as [H | [A%along B%along]%andb_true_iff]; [now apply dot_is_zero|].
    rewrite dot_times in B. lia.
  Qed.
End Inside.

Lemma range_inside range lambda x : in_range range lambda -> stands_for x lambda ->
  inside (S (length range)) (walls_of range) x.
Proof.
  intros R (u & U & X). inversion X as [|u' ? vs ? E V]; subst. clear X.
  assert (u' = u) as -> by (unfold Qeq in E; simpl in E; lia). clear E. revert vs V.
  induction R as [|ends l range lambda [lo hi] _ IH]; intros ? V; inversion V as [|v ? vs' ? E V'];
    subst.
  - split; [easy|]. intros ? [<- | []]. cbn [dot]. lia.
  - destruct (IH _ V') as [L W]. split; [simpl in *; lia|]. cbn [walls_of]. unfold own_walls.
    unfold Qeq in E. cbn [Qnum Qden Qmult inject_Z Pos.mul] in E.
    intros wall [[I | I]%in_app_or | (w & <- & I%W)%in_map_iff]%in_app_or.
    + destruct (from ends) as [|a|]; try easy. destruct I as [<- | []]. simpl in lo.
      unfold Qle in lo. cbn [dot]. apply (Z.mul_le_mono_pos_l _ _ (Zpos (Qden l))); nia.
    + destruct (to ends) as [|b|]; try easy. destruct I as [<- | []]. simpl in hi.
      unfold Qle in hi. cbn [dot]. apply (Z.mul_le_mono_pos_l _ _ (Zpos (Qden l))); nia.
    + unfold shifted. destruct w; cbn [dot hd tl] in *; lia.
Qed.
