(** The lines of packings in a row, each from its changes alone. This only saves time: where it
    finds no line, as with further constraints, the packing is added up in full. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Tables Vectors Results Document Units Packings.
Open Scope Z_scope.

Record tally := { held : table bool; load_so_far : Z; line_so_far : vector }.

Definition is_held (t : tally) (i : Z) : bool :=
  match lookup i (held t) with Some true => true | _ => false end.

Lemma without_permutes is_gone l : forall some kept passed, Permutation l (some ++ kept) ->
  (forall i, In i some -> is_gone i = true) -> (forall i, In i kept -> is_gone i = false) ->
  exists m, without is_gone (size some) l passed = Some m /\ Permutation (passed ++ kept) m.
Proof.
  induction l as [|i l IH]; intros some kept passed P G K; cbn [without];
    (destruct (Z.eqb_spec (size some) 0) as [E | E]; rewrite size_eq in E;
     [destruct some; [|easy]; eexists; split; [easy|];
      now rewrite rev_append_rev, <- Permutation_rev, P|]).
  - apply Permutation_nil in P. now destruct some.
  - destruct (in_app_or _ _ _ (Permutation_in i P (or_introl eq_refl))) as [I | I].
    + rewrite (G i I). apply in_split in I as (a & b & ->).
      replace (size _ - 1) with (size (a ++ b)) by (unfold size; rewrite !sum_app; sums; lia).
      rewrite <- Permutation_middle in P. apply Permutation_cons_inv in P. apply IH; auto.
      intros k J. apply G. rewrite <- Permutation_middle. now right.
    + rewrite (K i I). apply in_split in I as (a & b & ->).
      rewrite <- !Permutation_middle in P. apply Permutation_cons_inv in P.
      destruct (IH _ _ (i :: passed) P G) as (m & ? & Q).
      * intros k J. apply K. rewrite <- Permutation_middle. now right.
      * exists m. split; [easy|]. now rewrite <- Q, <- !Permutation_middle.
Qed.

Lemma without_all_permutes drops kept l : NoDup l -> Permutation l (drops ++ kept) ->
  exists m, without_all drops l = Some m /\ Permutation kept m.
Proof.
  intros N P. unfold without_all, has. rewrite mapped_eq. rewrite P in N.
  specialize (lookup_table_of (map (fun i => (i, tt)) drops)) as T.
  apply (without_permutes _ _ _ _ [] P); intros i I; specialize (T i); destruct lookup; try easy.
  - destruct (T tt). apply in_map_iff. now exists i.
  - apply in_map_iff in T as (k & [= ->] & (a & b & ->)%in_split).
    rewrite <- Permutation_middle in N. inversion_clear N. exfalso. auto using in_or_app.
Qed.

Section Tallies.
  Variable ks : knapsack.

  (** Put in each of the items, or else take out each. *)
  Fixpoint change (put : bool) (items : list Z) (t : tally) : option tally :=
    match items with
    | [] => Some t
    | i :: items =>
        let (sign, r) := (if put then 1 else -1, row_at ks i) in
        if (0 <=? i) && (i <? item_count ks) && xorb put (is_held t i)
        then change put items {| held := store i put (held t);
                                 load_so_far := load_so_far t + sign * row_weight r;
                                 line_so_far := plus (line_so_far t) (times sign (row_line r)) |}
        else None
    end.

  Definition tally_at (tallies : table (option tally)) (position : Z) : option tally :=
    match lookup position tallies with Some t => t | None => None end.

  Definition tally_of (earlier : table (option tally)) (r : recipe) : option tally :=
    match r with
    | Listed chosen => change true chosen (Build_tally empty_table 0 [])
    | Changed base adds drops =>
        match option_map (change false drops) (tally_at earlier base) with
        | Some (Some t) => change true adds t
        | _ => None
        end
    end.

  Definition tallies_of (recipes : list recipe) : table (option tally) :=
    fold_left (fun t entry => store (fst entry) (tally_of t (snd entry)) t) (numbered recipes)
      empty_table.

  Definition line_at (tallies : table (option tally)) (position : Z) : option vector :=
    match tally_at tallies position with
    | Some t => if is_empty (further ks) && (load_so_far t <=? space ks)
                then Some (trim (line_so_far t)) else None
    | None => None
    end.

  (** The tallies of an answer's pieces. Before version 4 they would save nothing. *)
  Definition answer_tallies (v : version) : reader (table (option tally)) := fun _ holder =>
    if from_fourth v then
      entries <- get holder "pieces" (a_list anything) ;;
      recipes <- each (a_recipe v) (numbered entries) ;;
      Ok (tallies_of recipes)
    else Ok empty_table.

  Context {problem : instance} (M : models problem ks).

  Definition describes (t : tally) (l : list Z) : Prop :=
    NoDup l /\ (forall i, In i l -> known problem i) /\ (forall i, is_held t i = true <-> In i l)
    /\ load_so_far t = sum (fun i => row_weight (row_at ks i)) l
    /\ forall x, dot x (line_so_far t) = sum (fun i => dot x (row_line (row_at ks i))) l.

  Lemma describes_permutes t l m : Permutation l m -> describes t l -> describes t m.
  Proof.
    intros P (N & K & H & W & L). rewrite P in N. rewrite (sum_permutes _ _ _ P) in W.
    split; [easy|]. split; [intros i; rewrite <- P; auto|]. split; [intros i; now rewrite <- P|].
    split; [easy|]. intros x. now rewrite <- (sum_permutes _ _ _ P).
  Qed.

  Lemma putting_in adds : forall t l u,
    describes t l -> change true adds t = Some u -> describes u (rev_append adds l).
  Proof.
    induction adds as [|i adds IH]; cbn [change rev_append]; intros t l u D E; [congruence|].
    destruct (_ && _) eqn:T; [|easy]. revert E. apply IH. destruct D as (N & K & H & W & L).
    apply andb_true_iff in T as [T absent]. rewrite (counts_items _ _ M) in T.
    split; [constructor; [intros I%H; now rewrite I in absent | easy]|].
    split; [intros k [<- | ?]; [unfold known; lia | auto]|]. split; [|split].
    - intros k. specialize (H k). unfold is_held in *. cbn [held In]. rewrite lookup_store.
      destruct (Z.eqb_spec i k); tauto.
    - cbn [load_so_far]. sums. lia.
    - intros x. cbn [line_so_far]. rewrite dot_plus, dot_times, L. sums. lia.
  Qed.

  Lemma taking_out drops : forall t l u, describes t l -> change false drops t = Some u ->
    exists m, Permutation l (drops ++ m) /\ describes u m.
  Proof.
    induction drops as [|i drops IH]; cbn [change]; intros t l u D E.
    { injection E as <-. now exists l. }
    destruct (_ && _) eqn:T; [|easy]. apply andb_true_iff in T as [_ T]. rewrite xorb_false_l in T.
    apply D, in_split in T as (a & b & ->).
    specialize (Permutation_sym (Permutation_middle a b i)) as P.
    apply (IH _ (a ++ b)) in E as (m & Q & ?); [exists m; now rewrite P, Q|].
    destruct (describes_permutes _ _ _ P D) as ([absent N]%NoDup_cons_iff & K & H & W & L).
    split; [easy|]. split; [auto with datatypes|]. split; [|split].
    - intros k. specialize (H k). unfold is_held in *. cbn [held In] in *. rewrite lookup_store.
      destruct (Z.eqb_spec i k) as [<- | ?]; [easy | tauto].
    - cbn [load_so_far]. sums. lia.
    - intros x. cbn [line_so_far]. rewrite dot_plus, dot_times, L. sums. lia.
  Qed.

  Lemma tallies_describe recipes : forall i t,
    tally_at (tallies_of recipes) i = Some t -> describes t (packing_at (packings_of recipes) i).
  Proof.
    unfold tallies_of, packings_of. induction (numbered recipes) as [|[k r] l IH] using rev_ind.
    { intros i t. unfold tally_at. cbn [fold_left]. now rewrite lookup_empty. }
    intros i t. rewrite !fold_left_app. cbn [fold_left fst snd].
    unfold tally_at at 1, packing_at at 1. rewrite !lookup_store. destruct (k =? i); [|apply IH].
    destruct r as [chosen | base adds drops]; cbn [tally_of follow]; intros E.
    - apply putting_in with (l := []) in E.
      + revert E. apply describes_permutes. now rewrite <- rev_alt, <- Permutation_rev.
      + unfold describes, is_held. cbn [held]. setoid_rewrite lookup_empty.
        repeat split; try easy; [constructor | intros; apply dot_nil].
    - destruct tally_at as [old|] eqn:B; [apply IH in B | easy]. cbn [option_map] in E.
      destruct (change false) as [less|] eqn:L; [|easy].
      destruct (taking_out _ _ _ _ B L) as (kept & P & D).
      destruct (without_all_permutes _ _ _ (proj1 B) P) as (m & -> & Q).
      exact (putting_in _ _ _ _ (describes_permutes _ _ _ Q D) E).
  Qed.

  Lemma line_at_true recipes i :
    let chosen := packing_at (packings_of recipes) i in
    known_line ks (line_at (tallies_of recipes) i) chosen = packing_line ks chosen.
  Proof.
    intros chosen. unfold line_at. destruct tally_at as [t|] eqn:T; [|easy].
    apply tallies_describe in T as (N & K & _ & W & L). fold chosen in N, K, W, L.
    specialize (proj1 (keeps_iff _ _ M chosen)) as kept.
    destruct (further ks); [specialize (kept eq_refl); cbn [is_empty andb] | easy].
    destruct (Z.leb_spec (load_so_far t) (space ks)) as [fits|]; [|easy].
    rewrite W, (fits_iff _ _ M _ K) in fits. generalize (packing_line_decides M chosen).
    destruct packing_line; [intros [_ ->] | now intros []]. cbn [known_line]. f_equal.
    apply trim_unique. intros x. now rewrite L, dot_vector_sum, sum_map.
  Qed.

  (** Where the tallies have the line of a piece, it is the true one. *)
  Definition foresees {A} tallies (part : A -> piece) (l : list A) : Prop :=
    forall i x, In (i, x) (numbered l) ->
      known_line ks (line_at tallies i) (packed (part x)) = packing_line ks (packed (part x)).

  Lemma foresees_map {A B} tallies (f : A -> B) part l :
    foresees tallies part (map f l) <-> foresees tallies (fun x => part (f x)) l.
  Proof.
    unfold foresees. setoid_rewrite in_numbered. setoid_rewrite nth_error_map. split.
    - intros H i x [? E]. apply H. now rewrite E.
    - intros H i y [? E]. destruct nth_error eqn:F; [injection E as <-; auto | easy].
  Qed.

  Theorem answer_tallies_foresee v proof a tallies :
    get proof "answer" (an_answer v) = Ok a -> get proof "answer" (answer_tallies v) = Ok tallies ->
    foresees tallies (fun p => p) (pieces_of a).
  Proof.
    unfold get. destruct member as [holder|]; [|easy]. unfold an_answer, answer_tallies. intros A T.
    destruct (from_fourth v).
    2: { injection T as <-. intros i x _. unfold line_at, tally_at. now rewrite lookup_empty. }
    step A as entries E. step A as recipes R. injection T as <-.
    assert (read : forall i x p, a_piece v (packings_of recipes) (i, x) = Ok p ->
      known_line ks (line_at (tallies_of recipes) i) (packed p) = packing_line ks (packed p)).
    { unfold a_piece. intros i x p H. step H as b B. step H as c C. injection H as <-.
      apply line_at_true. }
    destruct (_ && negb _); step A as pieces P; injection A as <-.
    - apply foresees_map. intros i x (y & H)%(each_numbered_at _ _ P). unfold with_ends in H.
      step H as p Q. step H as ends F. injection H as <-. eauto.
    - destruct (_ && _); [easy|]. intros i x (y & H)%(each_numbered_at _ _ P). eauto.
  Qed.
End Tallies.
