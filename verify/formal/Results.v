(** A step of the checker gives a result, or stops the check with a reason. *)

From Coq Require String.
From Refpk Require Import Specification Lists.
Export String.StringSyntax.
Notation string := String.string.
Delimit Scope string_scope with string.
Bind Scope string_scope with String.string.

Inductive failure :=
  | Unreadable (why : string)
  | BadKey (key why : string) (* Unreadable too. *)
  | Invalid (why : string)
  | NoBound (at_lambda : place) (* Invalid too. *)
  | BadBound (corner : list Z) (why : string). (* Invalid too. *)

Inductive result (A : Type) := Ok (x : A) | Failed (reason : failure).
Arguments Ok {A}.
Arguments Failed {A}.

Notation "x <- a ;; b" := (match a with Ok x => b | Failed reason => Failed reason end)
  (at level 61, a at next level, right associativity).
Notation "'NEED' test 'OR' why ;; b" := (if test then b else Failed (Invalid why))
  (at level 61, test at level 70, why at next level, right associativity).
Notation "'EXPECT' test 'OR' why ;; b" := (if test then b else Failed (Unreadable why))
  (at level 61, test at level 70, why at next level, right associativity).

Definition found {A} (x : option A) (reason : failure) : result A :=
  match x with Some x => Ok x | None => Failed reason end.

Lemma found_ok {A} (x : option A) reason y : found x reason = Ok y -> x = Some y.
Proof. destruct x; simpl; congruence. Qed.

(** Name the corner whose bound a step checks, in case it fails. *)
Definition at_corner {A} (x : list Z) (r : result A) : result A :=
  match r with Failed (Invalid why) => Failed (BadBound x why) | _ => r end.

Lemma at_corner_ok {A} x (r : result A) y : at_corner x r = Ok y -> r = Ok y.
Proof. now destruct r as [|[]]. Qed.

(** From a hypothesis that a sequence of steps succeeded, derive that its first step did. *)
Tactic Notation "step" hyp(H) "as" simple_intropattern(x) ident(E) :=
  cbv zeta in H;
  match type of H with
  | match ?a with Ok _ => _ | Failed _ => _ end = _ => destruct a as [x|] eqn:E; [|discriminate H]
  end.
Tactic Notation "passed" hyp(H) "as" ident(E) :=
  cbv zeta in H;
  match type of H with
  | (if ?test then _ else _) = _ => destruct test eqn:E; [|discriminate H]
  end.

Fixpoint each_onto {A B} (f : A -> result B) (l : list A) (done : list B) : result (list B) :=
  match l with
  | [] => Ok (reversed done)
  | x :: l => y <- f x ;; each_onto f l (y :: done)
  end.

(** Apply a step to each entry in turn. *)
Definition each {A B} (f : A -> result B) (l : list A) : result (list B) := each_onto f l [].

Lemma each_cases {A B} (f : A -> result B) l :
  match each f l with
  | Ok m => Forall2 (fun x y => f x = Ok y) l m
  | Failed reason => exists x, In x l /\ f x = Failed reason
  end.
Proof.
  enough (H : forall done,
    match each_onto f l done with
    | Ok m => exists new, m = rev done ++ new /\ Forall2 (fun x y => f x = Ok y) l new
    | Failed reason => exists x, In x l /\ f x = Failed reason
    end).
  { specialize (H []). unfold each. destruct each_onto; [|easy]. now destruct H as (? & -> & ?). }
  induction l as [|x l IH]; intros done; simpl.
  - exists []. now rewrite reversed_eq, app_nil_r.
  - destruct (f x) as [y|] eqn:E; [|eauto]. specialize (IH (y :: done)). destruct each_onto.
    + destruct IH as (new & -> & ?). exists (y :: new). simpl. rewrite <- app_assoc. auto.
    + destruct IH as (? & ? & ?). eauto.
Qed.

Lemma each_ok {A B} {f : A -> result B} {l m} : each f l = Ok m ->
  (forall x, In x l -> exists y, In y m /\ f x = Ok y)
  /\ (forall y, In y m -> exists x, In x l /\ f x = Ok y).
Proof.
  intros E. generalize (each_cases f l). rewrite E. clear E.
  induction 1 as [|x y l m E _ [IH1 IH2]]; [easy|]. simpl. split.
  - intros ? [<- | (? & ? & ?)%IH1]; eauto.
  - intros ? [<- | (? & ? & ?)%IH2]; eauto.
Qed.

Lemma each_numbered_eq {A B} (f : Z * A -> result B) g l :
  (forall i x, In (i, x) (numbered l) -> f (i, x) = g x) -> each f (numbered l) = each g l.
Proof.
  replace (each g l) with (each g (map snd (numbered l))) by now rewrite numbered_entries.
  unfold each. generalize (@nil B).
  induction (numbered l) as [|[i x] m IH]; intros done H; simpl; [easy|].
  rewrite H by now left. destruct (g x); auto with datatypes.
Qed.

Lemma each_numbered_at {A B} {f : Z * A -> result B} {l m} i y :
  each f (numbered l) = Ok m -> In (i, y) (numbered m) -> exists x, f (i, x) = Ok y.
Proof.
  intros E. generalize (each_cases f (numbered l)). rewrite E, !numbered_eq. clear E.
  generalize 0. revert m. induction l as [|x l IH]; intros m next H; inversion_clear H; [easy|].
  intros [[= <- <-] | I]; eauto.
Qed.

(** The limit on the bits in one list of numbers, which keeps a check within a machine's memory. *)
Definition max_bits : Z := 2147483648.

Definition bits (x : Z) : Z := if x =? 0 then 0 else Z.log2 x + 1.
