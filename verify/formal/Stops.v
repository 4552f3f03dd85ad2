(** No answer with few pieces keeps a lower ε. There are more stops than pieces, and no packing does
    well enough at two neighbours. The λ at which a packing is good enough form an interval, so each
    stop needs a piece of its own. *)

From Coq Require Import QArith Qround Lqa.
From Refpk Require Import Specification Lists Sorting Vectors Results Document.
From Refpk Require Import Units Packings Places Subproblems Listing.
Open Scope Z_scope.

(** A packing that keeps a lower ε earns [enough] at the place. *)
Record stop := { place_of : place; enough : Z; its_evidence : json }.

Notation corner s := (direction (place_of s)).

Fixpoint neighbours {A} (l : list A) (done : list (A * A)) : list (A * A) :=
  match l with
  | a :: (b :: _) as later => neighbours later ((a, b) :: done)
  | _ => reversed done
  end.

Lemma neighbours_sorted {A} (R : A -> A -> Prop) l : forall done,
  (forall a b, In (a, b) (neighbours l done) -> R a b) ->
  Sorted R l /\ forall a b, In (a, b) done -> R a b.
Proof.
  induction l as [|a [|b l] IH]; intros done H;
    [cbn [neighbours] in H; rewrite reversed_eq in H; setoid_rewrite <- in_rev in H; auto..|].
  destruct (IH _ H) as [S D]. auto 6 with datatypes.
Qed.

(** The subproblem whose two objectives are the profits at two corners. *)
Definition seen_from (x y : vector) (p : subproblem) : subproblem :=
  let row_of r := (fst r, Build_row (weight_of r) [profit_at x r; profit_at y r]) in
  Build_subproblem (mapped row_of (open p)) (spare p) [dot x (fixed p); dot y (fixed p)].

Lemma seen_from_admits x y p line :
  admits p line -> admits (seen_from x y p) [dot x line; dot y line].
Proof.
  intros (W & chosen & fits & L). unfold admits, seen_from. cbn [open spare fixed].
  rewrite mapped_eq.
  split; [intros ? (r & <- & I)%in_map_iff; exact (W r I)|].
  exists chosen. unfold over in *. split; [now rewrite sum_map|].
  assert (two : forall g a b, dot g [a; b] = nth 0 g 0 * a + nth 1 g 0 * b).
  { intros [|? [|? g]] a b; simpl; rewrite ?dot_nil; lia. }
  intros g. rewrite sum_map, !two, !L. clear fits L W.
  unfold profit_at. cbn [fst snd row_line]. induction (open p) as [|r l IH]; sums; [lia|].
  rewrite two. destruct (chosen (fst r)); lia.
Qed.

Section Stops.
  Variables (ks : knapsack) (range : interval) (least : Q).

  Definition a_stop (entry : json) : result stop :=
    a <- get entry "lambda" a_place ;;
    chosen <- get entry "items" (a_list an_integer) ;;
    line <- packing_line ks chosen ;;
    let best := dot (direction a) line in
    let share := best * (Zpos (Qden least) - Qnum least) / Zpos (Qden least) in
    Ok (Build_stop a (if 0 <? best then share + 1 else 0) entry).

  Definition check_pair (p : subproblem) (pair : stop * stop) : result unit :=
    let (s, t) := pair in
    EXPECT short_enough p (corner s) && short_enough p (corner t)
      OR "a lambda has too many digits" ;;
    x <- weighting_in 2 (its_evidence t) ;;
    let both := [enough s; enough t] in
    listed <- listing (seen_from (corner s) (corner t) p) x (dot x both) (its_evidence t) ;;
    NEED forallb (fun line => (nth 0 line 0 <? enough s) || (nth 1 line 0 <? enough t)) listed
      OR "a packing serves two stops" ;;
    Ok tt.

  Definition check_stops (most : Z) (entries : list json) : result (list unit) :=
    NEED most <? size entries OR "there are too few stops" ;;
    places <- each (fun entry => get entry "lambda" a_place) entries ;;
    NEED forallb (fun pair => place_leb (fst pair) (snd pair)) (neighbours places [])
      OR "the stops are not in order" ;;
    NEED forallb (fun a => place_leb (from range) a && place_leb a (to range)) places
      OR "a stop lies outside the range" ;;
    stops <- each a_stop entries ;;
    each (check_pair (fitting (whole_of ks))) (neighbours stops []).

  (** * Far numbers stand for the infinite places *)

  Definition near (far : Z) (a : place) : Q :=
    match a with MinusInfinity => inject_Z (- far) | At x => x | PlusInfinity => inject_Z far end.

  Definition eventually (P : Z -> Prop) : Prop := exists start, forall far, start <= far -> P far.

  Lemma eventually_both (P Q R : Z -> Prop) :
    eventually P -> eventually Q -> (forall far, P far -> Q far -> R far) -> eventually R.
  Proof.
    intros [a A] [b B] H. exists (Z.max a b). intros far ?. apply H; [apply A | apply B]; lia.
  Qed.

  Lemma eventually_all {A} (P : A -> Z -> Prop) l : (forall x, In x l -> eventually (P x)) ->
    eventually (fun far => forall x, In x l -> P x far).
  Proof.
    induction l as [|x l IH]; intros H; [now exists 0|].
    apply (eventually_both _ _ _ (H x (or_introl eq_refl)) (IH (fun y I => H y (or_intror I)))).
    intros far ? ? y [<- | ?]; auto.
  Qed.

  Lemma near_in_order a b : at_most a b -> eventually (fun far => near far a <= near far b)%Q.
  Proof.
    destruct a as [|x|], b as [|y|]; try easy; intros H;
      [exists 0 | exists (Z.abs (Qnum y)) | exists 0 | now exists 0 | exists (Z.abs (Qnum x)) |
       exists 0];
      intros far L; unfold Qle; cbn [near inject_Z Qnum Qden]; nia.
  Qed.

  Lemma near_in_range a : inhabited range = true ->
    at_most (from range) a -> at_most a (to range) ->
    eventually (fun far => holds range (near far a)).
  Proof.
    intros (x & ? & ?)%inhabited_iff L%near_in_order U%near_in_order.
    apply (eventually_both _ _ _ L U). unfold holds. now destruct (from range), (to range).
  Qed.

  Lemma near_keeps_sign a g :
    eventually (fun far => 0 <= dot (direction (At (near far a))) g -> 0 <= dot (direction a) g).
  Proof.
    exists (Z.abs (nth 0 g 0) + 1). intros far L.
    destruct a; [|easy|]; destruct g as [|? [|? ?]];
      cbn [near direction inject_Z Qnum Qden dot nth] in *; nia.
  Qed.

  (** * The argument *)

  Context {problem : instance} (M : models problem ks).
  Variables (eps : Q) (pieces : list piece).
  Hypothesis eps_is_lower : (eps < least)%Q.

  Definition is_good (p : piece) (x : Q) : Prop :=
    is_packing problem (packed p) /\ good_enough problem eps [x] p.

  Lemma good_between p a b c : (a <= b <= c)%Q -> is_good p a -> is_good p c -> is_good p b.
  Proof.
    intros order [P A] [_ C]. split; [easy|]. intros other O.
    specialize (fun x => margin_sign M eps _ _ _ _ (direction_stands x) P O) as sign.
    apply sign, (corners_decide (Build_interval (At a) (At c))); [easy|].
    unfold corners. cbn [from to]. destruct place_leb; [|easy].
    intros ? [<- | [<- | []]]; apply sign; auto.
  Qed.

  Definition serves (s : stop) (p : piece) : Prop :=
    enough s <= dot (corner s) (line_of ks (packed p)).

  Lemma good_serves entry s p : a_stop entry = Ok s ->
    eventually (fun far => is_good p (near far (place_of s)) -> serves s p).
  Proof.
    unfold a_stop, serves. intros H. step H as a A. step H as chosen I.
    generalize (packing_line_decides M chosen). step H as line L. intros [O ->]. injection H as <-.
    cbn [place_of enough].
    set (other := if 0 <? dot (direction a) (line_of ks chosen) then chosen else []).
    assert (O' : is_packing problem other).
    { unfold other. destruct (0 <? _); [easy|]. destruct O as (K & _ & fits).
      split; [easy|]. split; [constructor|]. apply (fits_iff _ _ M []); [easy|].
      apply (fits_iff _ _ M _ K) in fits. rewrite <- fits. apply sum_nonnegative.
      intros i J%K%(rows_complete _ _ M). exact (rows_nonnegative _ _ M _ _ J). }
    destruct (near_keeps_sign a (margin eps (line_of ks (packed p)) (line_of ks other)))
      as [start S].
    exists start. intros far F [P G]. specialize (G _ O').
    apply (margin_sign M eps _ _ _ _ (direction_stands _) P O'), (S _ F) in G.
    unfold margin, other in G. rewrite dot_minus, !dot_times in G. clear S O' other.
    set (own := dot _ (line_of ks (packed p))) in *.
    destruct (Z.ltb_spec 0 (dot (direction a) (line_of ks chosen))) as [positive|].
    - set (best := dot _ (line_of ks chosen)) in *. unfold Qlt in eps_is_lower.
      apply Z.le_succ_l.
      change (best * (Zpos (Qden least) - Qnum least) / Zpos (Qden least) < own).
      apply Z.div_lt_upper_bound, (Z.mul_lt_mono_pos_l (Zpos (Qden eps))); [easy..|].
      apply (Z.mul_lt_mono_pos_l best) in eps_is_lower; [nia | easy].
    - rewrite dot_line_of, sum_nil in G. nia.
  Qed.

  Lemma check_pair_sound s t p : check_pair (fitting (whole_of ks)) (s, t) = Ok tt ->
    is_packing problem (packed p) -> serves s p -> serves t p -> False.
  Proof.
    unfold check_pair, weighting_in, serves. intros H P%(whole_admits M)%fitting_admits S T.
    passed H as short. step H as x X. step X as y Y. passed X as signs. injection X as ->.
    step H as listed L. passed H as apart. rewrite forallb_forall in apart.
    destruct (listing_sound _ _ _ _ _ _ L (seen_from_admits _ _ _ _ P)) as (line & I%apart & B).
    - apply dot_below; [now apply is_below_sound | now intros [|[|]]].
    - generalize (B 0%nat), (B 1%nat). cbn [nth]. lia.
  Qed.

  Definition apart (x y : Q) : Prop :=
    (x <= y)%Q /\ forall p, In p pieces -> is_good p x -> is_good p y -> False.

  Lemma each_needs_a_piece xs : Sorted apart xs -> forall some, incl some pieces ->
    (forall x, In x xs -> exists p, In p some /\ is_good p x) -> (length xs <= length some)%nat.
  Proof.
    intros S. apply Sorted_StronglySorted in S.
    2: { intros x y z [? A] [? _]. split; [lra|]. intros p I X Z. eauto using good_between. }
    induction S as [|x xs _ IH F]; intros some I served; [simpl; lia|]. rewrite Forall_forall in F.
    destruct (served x (or_introl eq_refl)) as (p & J & G).
    destruct (in_split _ _ J) as (a & b & ->).
    rewrite <- Permutation_middle. apply le_n_S, IH.
    - intros q K. apply I. rewrite <- Permutation_middle. now right.
    - intros y Y. destruct (served y (or_intror Y)) as (q & [-> | K]%in_elt_inv & H); [|eauto].
      now destruct (proj2 (F y Y) p (I p J) G).
  Qed.

  Lemma eventually_apart stops :
    Sorted (fun s t =>
      eventually (fun far => apart (near far (place_of s)) (near far (place_of t)))) stops ->
    eventually (fun far => Sorted apart (map (fun s => near far (place_of s)) stops)).
  Proof.
    induction 1 as [|s stops _ IH first]; [exists 0; constructor|].
    destruct first as [|t later E]; [exists 0; simpl; auto|].
    apply (eventually_both _ _ _ IH E). intros far ? ?. constructor; [assumption | now constructor].
  Qed.

  Theorem check_stops_sound most entries done : check_stops most entries = Ok done ->
    inhabited range = true -> (forall x, holds range x -> exists p, In p pieces /\ is_good p x) ->
    most < size pieces.
  Proof.
    unfold check_stops. intros H some served. passed H as many. step H as places P.
    passed H as order. passed H as within. step H as stops S.
    rewrite forallb_forall in order, within.
    assert (places = map place_of stops /\ length stops = length entries) as [-> count].
    { generalize (each_cases a_stop entries),
        (each_cases (fun e => get e "lambda" a_place) entries).
      rewrite P, S. clear. intros F. revert places.
      induction F as [|e s ? ? E _ IH]; intros places G; inversion_clear G as [|? a ? ? A G'];
        [easy|].
      destruct (IH _ G') as [-> L]. unfold a_stop in E. rewrite A in E. step E as chosen C.
      step E as line B. injection E as <-. simpl. now rewrite L. }
    assert (serving : forall s, In s stops -> eventually (fun far =>
      forall p, In p pieces -> is_good p (near far (place_of s)) -> serves s p)).
    { intros s (e & _ & E)%(each_ok S). apply eventually_all. eauto using good_serves. }
    assert (A : eventually (fun far => Sorted apart (map (fun s => near far (place_of s)) stops))).
    { apply eventually_apart.
      destruct (neighbours_sorted (fun a b => place_leb a b = true) _ [] (fun a b => order (a, b)))
        as [O _].
      destruct (neighbours_sorted (fun s t => check_pair (fitting (whole_of ks)) (s, t) = Ok tt)
                  stops []) as [C _]; [now intros s t ([] & _ & ?)%(each_ok H)|].
      clear - M O C serving. induction C as [|s stops _ IH first]; [constructor|].
      apply Sorted_inv in O as [O next]. constructor; [auto with datatypes|].
      destruct first as [|t later C]; constructor. apply HdRel_inv in next.
      destruct (place_leb_spec (place_of s) (place_of t)) as [L%near_in_order|]; [|easy].
      destruct L as [a L], (serving s) as [b B], (serving t) as [c D]; auto with datatypes.
      exists (Z.max a (Z.max b c)). intros far F. split; [apply L; lia|]. intros p I X Y.
      apply (check_pair_sound _ _ p C (proj1 X)); [apply (B far) | apply (D far)]; auto; lia. }
    assert (B : eventually (fun far => forall s, In s stops ->
      holds range (near far (place_of s)))).
    { apply eventually_all. intros s [L U]%(in_map place_of)%within%andb_true_iff.
      apply near_in_range; [easy | now apply (reflect_iff _ _ (place_leb_spec _ _))..]. }
    destruct A as [a A], B as [b B]. specialize (A _ (Z.le_max_l a b)).
    specialize (B _ (Z.le_max_r a b)).
    apply each_needs_a_piece with (some := pieces) in A; [|easy|].
    - rewrite map_length in A. rewrite !size_eq in *. lia.
    - intros ? (s & <- & I)%in_map_iff. auto.
  Qed.
End Stops.

Definition judge_few (ks : knapsack) (range : list interval) (f : few) (proof : json) :=
  holder <- get proof "few" anything ;;
  entries <- get holder "stops" (a_list anything) ;;
  match range with
  | [ends] => check_stops ks ends (eps_at_least f) (max_pieces f) entries
  | _ => Failed (Unreadable "few is for one parameter")
  end.

Theorem judge_few_sound {problem ks} (M : models problem ks) range f proof done :
  forallb inhabited range = true -> judge_few ks range f proof = Ok done ->
  none_is_better problem range f.
Proof.
  unfold judge_few. intros some H a eps few lower G. step H as holder F. step H as entries E.
  destruct range as [|ends [|]]; try easy. apply andb_true_iff in some as [some _].
  apply (check_stops_sound _ _ _ M eps (pieces_of a) lower) in H; [lia | easy |].
  intros x X. assert (R : in_range [ends] [x]) by now constructor.
  destruct a as [pieces | pieces |]; [| |easy].
  - destruct G as (T & _ & C & G). destruct (C x R) as (e & p & I & within). exists p.
    split; [exact (in_map snd _ _ I)|]. split; [apply (T _ _ I) | eauto].
  - destruct G as (T & G). destruct (G _ R) as (p & I & good). exists p. split; [easy|].
    split; [apply (T _ I) | easy].
Qed.
