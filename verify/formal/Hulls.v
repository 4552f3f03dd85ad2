(** What some items add up to in a search in two halves, and boxes around such totals. *)

From Refpk Require Import Lists Vectors.

(** The reduced profit, the sum in each row that has a multiplier, and for a front the line. *)
Record totals := { worth : Z; used : vector; gains : vector }.

Definition nothing : totals := Build_totals 0 [] [].

Definition add (s t : totals) : totals :=
  Build_totals (worth s + worth t) (plus (used s) (used t)) (plus (gains s) (gains t)).

Lemma add_comm s t : add s t = add t s.
Proof. unfold add. now rewrite Z.add_comm, (plus_comm (used s)), (plus_comm (gains s)). Qed.

Lemma add_assoc s t u : add s (add t u) = add (add s t) u.
Proof. unfold add. cbn [worth used gains]. now rewrite Z.add_assoc, !plus_assoc. Qed.

Lemma add_nothing t : add nothing t = t.
Proof. now destruct t. Qed.

Definition under (s t : totals) : Prop :=
  worth s <= worth t /\ below (used s) (used t) /\ below (gains s) (gains t).

Lemma under_refl t : under t t.
Proof. now repeat split. Qed.

Lemma under_trans s t u : under s t -> under t u -> under s u.
Proof. intros (? & ? & ?) (? & ? & ?). repeat split; eauto using below_trans, Z.le_trans. Qed.

Lemma under_add s t s' t' : under s s' -> under t t' -> under (add s t) (add s' t').
Proof.
  intros (? & ? & ?) (? & ? & ?). repeat split; cbn [add worth used gains];
    [|intros j; rewrite !nth_plus..]; now apply Z.add_le_mono.
Qed.

(** * Hulls *)

Record hull := { lowest : totals; highest : totals }.

Definition within (h : hull) (t : totals) : Prop := under (lowest h) t /\ under t (highest h).

Definition only (t : totals) : hull := Build_hull t t.

Definition widened (h g : hull) : hull :=
  Build_hull (add (lowest h) (lowest g)) (add (highest h) (highest g)).

Definition entrywise (f : Z -> Z -> Z) (s t : totals) : totals :=
  Build_totals (f (worth s) (worth t)) (pointwise f (used s) (used t))
    (pointwise f (gains s) (gains t)).

Definition stretched (h : hull) (t : totals) : hull :=
  Build_hull (entrywise Z.min (lowest h) t) (entrywise Z.max (highest h) t).

Definition hull_of (l : list totals) : hull := fold_left stretched l (only (hd nothing l)).

Lemma within_only t : within (only t) t.
Proof. split; apply under_refl. Qed.

Lemma within_widened h g s t : within h s -> within g t -> within (widened h g) (add s t).
Proof. intros [] []. split; now apply under_add. Qed.

Lemma within_hull l t : In t l -> within (hull_of l) t.
Proof.
  assert (both : forall s u, (under (entrywise Z.min s u) s /\ under (entrywise Z.min s u) u)
                             /\ under s (entrywise Z.max s u) /\ under u (entrywise Z.max s u)).
  { repeat split; cbn [entrywise worth used gains];
      try (intros j; rewrite nth_pointwise by easy); lia. }
  unfold hull_of. generalize (only (hd nothing l)). intros h.
  induction l as [|u l IH] using rev_ind; [easy|]. rewrite fold_left_app.
  cbn [fold_left]. set (g := fold_left _ l h) in *.
  destruct (both (lowest g) u) as [[? ?] _], (both (highest g) u) as [_ [? ?]]. clear both.
  intros [[L U]%IH | [<- | []]]%in_app_or; split; cbn [stretched lowest highest];
    eauto using under_trans.
Qed.

(** * Splitting a k-d tree's node. Any split is sound, so nothing is proved of this one. *)

Fixpoint entry_at (position : nat) (a : vector) : Z :=
  match position with O => hd 0 a | S position => entry_at position (tl a) end.

(** Whether some totals lie in the lower half of the hull's widest side. Each row has a weight. *)
Definition lower_half (weights : list Z) (h : hull) : (totals -> bool) * Z :=
  let side (read : totals -> Z) (weight : Z) :=
    let (low, high) := (read (lowest h), read (highest h)) in
    (fun t => read t - low <=? high - read t, (high - low) * Z.max 1 weight) in
  fold_left (fun best other => if snd best <? snd other then other else best)
    (map (fun '(j, weight) => side (fun t => entry_at j (used t)) weight)
       (combine (seq 0 (length weights)) weights))
    (side worth 1).

Definition max_depth : nat := 200.
Global Opaque max_depth.

(** Like [filtered], but in the opposite order, which saves a pass. *)
Definition sifted {A} (f : A -> bool) (l : list A) : list A :=
  fold_left (fun done x => if f x then x :: done else done) l [].

Lemma in_sifted {A} (f : A -> bool) l x : In x (sifted f l) <-> In x l /\ f x = true.
Proof. now rewrite <- filter_In, <- filtered_eq, (reversed_eq _ : filtered f l = _), <- in_rev. Qed.

(** * An index for the test whether a line is below one of some tops *)

Inductive index := Few (tops : list totals) | Many (high : vector) (one other : index).

Fixpoint index_of (depth : nat) (tops : list totals) : index :=
  match depth, tops with
  | S depth, first :: _ :: _ :: _ =>
      let h := hull_of tops in
      let (is_low, width) := lower_half (map (fun _ => 1) (used first)) h in
      if width =? 0 then Few tops
      else Many (used (highest h)) (index_of depth (sifted (fun t => negb (is_low t)) tops))
             (index_of depth (sifted is_low tops))
  | _, _ => Few tops
  end.

Fixpoint finds (i : index) (line : vector) : bool :=
  match i with
  | Few tops => existsb (fun top => is_below line (used top)) tops
  | Many high one other => is_below line high && (finds one line || finds other line)
  end.

Definition cover_index (tops : list vector) : index :=
  index_of max_depth (mapped (fun top => Build_totals 0 top []) tops).

Lemma finds_sound tops line :
  finds (cover_index tops) line = true -> exists top, In top tops /\ below line top.
Proof.
  unfold cover_index. generalize max_depth. intros most.
  enough (H : forall depth l, finds (index_of depth l) line = true -> finds (Few l) line = true).
  { intros F. apply H in F. apply existsb_exists in F as (t & I & B%is_below_sound).
    rewrite mapped_eq in I.
    apply in_map_iff in I as (top & <- & ?). eauto. }
  induction depth as [|depth IH]; [easy|]. intros l. cbn [index_of].
  destruct l as [|a [|b [|c l]]]; try easy. destruct lower_half as [is_low width].
  destruct (width =? 0); [easy|]. cbn [finds] in *.
  intros [_ [H | H]%orb_true_iff]%andb_true_iff;
    apply IH, existsb_exists in H as (t & [? _]%in_sifted & ?); apply existsb_exists; eauto.
Qed.
