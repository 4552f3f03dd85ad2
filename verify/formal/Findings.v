(** What a valid proof shows about its answer. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Results Document Units Packings.

Inductive finding :=
  | Within
  | NotSound (defect : failure)
  | PieceFallsShort (piece : Z) (lambda : Q)
  | AllFallShort (lambda : list Q).

(** An answer that is not sound proves a refutation, and spoils a certificate. *)
Definition not_sound (c : claim) (defect : failure) : result finding :=
  match c with
  | Refuted => Ok (NotSound defect)
  | Certified => Failed defect
  end.

Lemma not_sound_true c defect shown problem eps range a : not_sound c defect = Ok shown ->
  ~ keeps_guarantee problem eps range a -> is_true (Build_statement c problem eps range a).
Proof. now destruct c. Qed.

(** Each piece with its true line. [part] gives the piece in an entry of the list. *)
Definition with_lines {A} (ks : knapsack) (parameters : nat) (part : A -> piece) (l : list A) :=
  each (fun x => line <- true_line ks parameters (part x) ;; Ok (x, line)) l.

Lemma with_lines_decides {A problem ks} (M : models problem ks) k (part : A -> piece) l :
  match with_lines ks k part l with
  | Ok lined => (forall x, In x l -> truthful problem k (part x))
                /\ lined = map (fun x => (x, line_of ks (packed (part x)))) l
  | Failed _ => exists x, In x l /\ ~ truthful problem k (part x)
  end.
Proof.
  unfold with_lines. set (f := fun x => _). generalize (each_cases f l). destruct each.
  - induction 1 as [|y ? l ? E _ [T ->]]; [easy|]. unfold f in E.
    generalize (true_line_decides M k (part y)). step E as line L. intros [? ->].
    injection E as <-. split; [intros ? [<- | ?]; auto | easy].
  - intros (y & I & E). exists y. unfold f in E.
    generalize (true_line_decides M k (part y)). now destruct true_line.
Qed.
