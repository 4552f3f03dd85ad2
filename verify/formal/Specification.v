(** What it means that an answer keeps its guarantee. Nothing here is about how that is checked.

    Q is the rational numbers, with == for equality, and Z is the integers. A Prop is a statement.
    [f x y] is f(x, y), [/\] is "and", [->] is "implies", and [In x l] says that the list l has x.
    [nth j l d] is entry j of l, counted from 0, or d if there is none. *)

From Coq Require Import List QArith Qabs.
Import ListNotations.
Open Scope Q_scope.

(** * An instance and its packings *)

Record item := { weight : Q; intercept : Q; slopes : list Q }.

(** A further constraint has a coefficient for the items with some numbers, and its limits. *)
Record constraint := { terms : list (Z * Q); lower_limit : option Q; upper_limit : option Q }.

Record instance := { capacity : Q; items : list item; constraints : list constraint }.

Definition item_at (problem : instance) (i : Z) : item :=
  nth (Z.to_nat i) (items problem) {| weight := 0; intercept := 0; slopes := [] |}.

(** The sum of f over the items with the chosen numbers. *)
Fixpoint total (problem : instance) (f : item -> Q) (chosen : list Z) : Q :=
  match chosen with
  | [] => 0
  | i :: others => f (item_at problem i) + total problem f others
  end.

Fixpoint coefficient (terms : list (Z * Q)) (i : Z) : Q :=
  match terms with
  | [] => 0
  | (k, a) :: others => if (k =? i)%Z then a else coefficient others i
  end.

Fixpoint usage (c : constraint) (chosen : list Z) : Q :=
  match chosen with
  | [] => 0
  | i :: others => coefficient (terms c) i + usage c others
  end.

Definition keeps (chosen : list Z) (c : constraint) : Prop :=
  (forall limit, lower_limit c = Some limit -> limit <= usage c chosen)
  /\ (forall limit, upper_limit c = Some limit -> usage c chosen <= limit).

(** A packing's items exist, are distinct, fit, and keep every further constraint. *)
Definition is_packing (problem : instance) (chosen : list Z) : Prop :=
  (forall i, In i chosen -> (0 <= i < Z.of_nat (length (items problem)))%Z)
  /\ NoDup chosen
  /\ total problem weight chosen <= capacity problem
  /\ (forall c, In c (constraints problem) -> keeps chosen c).

Fixpoint sum_of_products (xs ys : list Q) : Q :=
  match xs, ys with
  | x :: xs, y :: ys => x * y + sum_of_products xs ys
  | _, _ => 0
  end.

(** λ is a list, with one number for each parameter. *)
Definition profit (problem : instance) (lambda : list Q) (chosen : list Z) : Q :=
  total problem (fun it => intercept it + sum_of_products lambda (slopes it)) chosen.

(** * A range *)

Inductive place := MinusInfinity | At (x : Q) | PlusInfinity.
Record interval := { from : place; to : place }.

Definition at_most (a b : place) : Prop :=
  match a, b with
  | MinusInfinity, _ | _, PlusInfinity => True
  | At x, At y => x <= y
  | _, _ => False
  end.

Definition holds (ends : interval) (x : Q) : Prop :=
  at_most (from ends) (At x) /\ at_most (At x) (to ends).

(** Each parameter lies in its own interval. *)
Definition in_range (range : list interval) (lambda : list Q) : Prop := Forall2 holds range lambda.

(** * An answer *)

(** A piece may state its packing's intercept and slopes. *)
Record piece := { packed : list Z; stated_intercept : option Q; stated_slopes : option (list Q) }.

Inductive answer :=
  | WithEnds (pieces : list (interval * piece))
  | BareSet (pieces : list piece)
  | WrongKind. (* It is written for one parameter, and the range has several. *)

(** A piece is a packing, and whatever it states is true. *)
Definition truthful (problem : instance) (parameters : nat) (p : piece) : Prop :=
  is_packing problem (packed p)
  /\ (forall a, stated_intercept p = Some a -> a == total problem intercept (packed p))
  /\ (forall b, stated_slopes p = Some b ->
        length b = parameters
        /\ forall j, (j < parameters)%nat ->
             nth j b 0 == total problem (fun it => nth j (slopes it) 0) (packed p)).

(** No piece ends before it starts, or starts before the one before it. *)
Fixpoint in_order (started : place) (pieces : list (interval * piece)) : Prop :=
  match pieces with
  | [] => True
  | (ends, _) :: later =>
      at_most started (from ends) /\ at_most (from ends) (to ends) /\ in_order (from ends) later
  end.

(** * The guarantee *)

(** Against a profit y that is not negative, this asks for (1 - ε)·y. *)
Definition good_enough (problem : instance) (eps : Q) (lambda : list Q) (p : piece) : Prop :=
  forall other, is_packing problem other ->
    let y := profit problem lambda other in y - eps * Qabs y <= profit problem lambda (packed p).

Definition keeps_guarantee (problem : instance) (eps : Q) (range : list interval) (a : answer) :=
  match a with
  | WithEnds pieces =>
      (forall ends p, In (ends, p) pieces -> truthful problem (length range) p)
      /\ in_order MinusInfinity pieces
      /\ (forall x, in_range range [x] -> exists ends p, In (ends, p) pieces /\ holds ends x)
      /\ (forall x ends p, in_range range [x] -> In (ends, p) pieces -> holds ends x ->
            good_enough problem eps [x] p)
  | BareSet pieces =>
      (forall p, In p pieces -> truthful problem (length range) p)
      /\ (forall lambda, in_range range lambda ->
            exists p, In p pieces /\ good_enough problem eps lambda p)
  | WrongKind => False
  end.

(** * A Pareto front *)

(** Objective 0 is the intercept, and the others are the slopes. A point has a value for each. *)
Definition objective (problem : instance) (j : nat) (chosen : list Z) : Q :=
  total problem (fun it => nth j (intercept it :: slopes it) 0) chosen.

Definition is_attained (problem : instance) (point : list Q) (chosen : list Z) : Prop :=
  is_packing problem chosen
  /\ forall j, (j < length point)%nat -> nth j point 0 == objective problem j chosen.

Definition is_covered (problem : instance) (eps : Q) (point : list Q) (chosen : list Z) : Prop :=
  forall j, (j < length point)%nat ->
    objective problem j chosen - eps * Qabs (objective problem j chosen) <= nth j point 0.

Definition is_complete (problem : instance) (eps : Q) (points : list (list Q)) : Prop :=
  forall chosen, is_packing problem chosen ->
    exists point, In point points /\ is_covered problem eps point chosen.
