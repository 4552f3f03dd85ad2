(** Step 2 of a bound: the most that a packing which reaches the target pays in tolls. *)

From Refpk Require Import Lists Sorting Choices.

(** The most items that fit, if the lightest come first. *)
Fixpoint most_that_fit (l : list entry) (room count : Z) : Z :=
  match l with
  | [] => count
  | e :: l => if load e <=? room then most_that_fit l (room - load e) (count + 1) else count
  end.

(** The fewest items that earn what is lacking, if the most profitable come first. *)
Fixpoint fewest_that_reach (l : list entry) (lacking count : Z) : Z :=
  if lacking <=? 0 then count
  else match l with
       | [] => count + 1
       | e :: l => fewest_that_reach l (lacking - gain e) (count + 1)
       end.

Definition refund_of (toll : Z) (l : list entry) (room target : Z) : Z :=
  if toll =? 0 then 0
  else if 0 <? toll then toll * most_that_fit (sort (fun a b => load a <=? load b) l) room 0
  else toll * fewest_that_reach (sort (fun a b => gain b <=? gain a) l) target 0.

(** Less its first item, a choice is one that leaves out the head of the list. *)
Lemma without_first l : forall h w p n, choice (h :: l) w p n ->
  (w = 0 /\ p = 0 /\ n = 0)
  \/ exists e, In e (h :: l) /\ choice l (w - load e) (p - gain e) (n - 1).
Proof.
  assert (head : forall h l w p n, choice l w p n ->
    exists e, In e (h :: l) /\ choice l (w + load h - load e) (p + gain h - gain e) (n + 1 - 1)).
  { intros h ? w p n C. exists h. split; [now left | same_choice C]. }
  induction l as [|x l IH]; intros h w p n C;
    inversion C as [|? ? ? ? ? D|? ? ? ? ? D]; subst; auto.
  - inversion D; auto.
  - destruct (IH _ _ _ _ D) as [|(e & ? & ?)]; [auto|]. right. exists e. split; now constructor.
Qed.

Lemma no_more_fit l : StronglySorted (fun a b => load a <= load b) l -> weights_nonnegative l ->
  forall w p n room count, choice l w p n -> w <= room -> count + n <= most_that_fit l room count.
Proof.
  assert (grows : forall l room count, count <= most_that_fit l room count).
  { clear l. induction l as [|e l IH]; intros room count; simpl; [lia|].
    specialize (IH (room - load e) (count + 1)). destruct (_ <=? _); lia. }
  induction 1 as [|h l _ IH F]; intros W w p n room count C fits; [inversion C; simpl; lia|].
  apply without_first in C as [(-> & -> & ->) | (e & I & C)]; [now rewrite Z.add_0_r|].
  assert (W' : weights_nonnegative l) by (intros ? ?; apply W; now right).
  assert (load h <= load e) by (rewrite Forall_forall in F; destruct I; subst; auto with zarith).
  destruct (choice_nonnegative _ _ _ _ C W'). simpl.
  destruct (Z.leb_spec (load h) room); [|lia].
  specialize (IH W' _ _ _ (room - load h) (count + 1) C). lia.
Qed.

Lemma no_fewer_reach l : StronglySorted (fun a b => gain b <= gain a) l ->
  forall w p n lacking count,
    choice l w p n -> lacking <= p -> fewest_that_reach l lacking count <= count + n.
Proof.
  assert (counts : forall l w p n, choice l w p n -> 0 <= n) by (induction 1; lia).
  induction 1 as [|h l _ IH F]; intros w p n lacking count C reaches; simpl;
    specialize (counts _ _ _ _ C); (destruct (Z.leb_spec lacking 0); [lia|]).
  - inversion C. lia.
  - apply without_first in C as [|(e & I & C)]; [lia|].
    assert (gain e <= gain h) by (rewrite Forall_forall in F; destruct I; subst; auto with zarith).
    specialize (IH _ _ _ (lacking - gain h) (count + 1) C). lia.
Qed.

Lemma step2_refund toll l room target w p n :
  weights_nonnegative l -> choice l w p n -> w <= room -> target <= p ->
  toll * n <= refund_of toll l room target.
Proof.
  intros W C fits reaches. unfold refund_of.
  destruct (Z.eqb_spec toll 0); [lia|]. destruct (Z.ltb_spec 0 toll).
  - apply Z.mul_le_mono_nonneg_l; [lia|]. apply (no_more_fit) with (w := w) (p := p) (count := 0).
    + apply sort_sorts; [intros a b; destruct (Z.leb_spec (load a) (load b)) | intros]; lia.
    + intros e. rewrite <- sort_permutes. apply W.
    + exact (choice_permutes _ _ (sort_permutes _ l) _ _ _ C).
    + easy.
  - apply Z.mul_le_mono_nonpos_l; [lia|]. apply no_fewer_reach with (w := w) (p := p) (count := 0).
    + apply sort_sorts; [intros a b; destruct (Z.leb_spec (gain b) (gain a)) | intros]; lia.
    + exact (choice_permutes _ _ (sort_permutes _ l) _ _ _ C).
    + easy.
Qed.
