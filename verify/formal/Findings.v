(** What a valid proof shows about its answer. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Results Document Shown Units Packings Tallies.

Lemma kept_is_sound problem eps range a :
  keeps_guarantee problem eps range a -> is_sound problem range a.
Proof.
  destruct a; [now intros (? & ? & ? & _) | | easy].
  intros [T G]. split; [easy|]. intros lambda (p & I & _)%G. eauto.
Qed.

(** A statement follows from its finding. *)
Lemma shown_is_true s shown : is_shown s shown -> is_true s.
Proof.
  destruct s as [c problem eps range a]. intros [C H]. cbn in C. subst c.
  destruct shown as [|defect|i x|lambda|]; cbn in *.
  - exact H.
  - now intros ?%kept_is_sound.
  - destruct a; [| |easy].
    + destruct H as (R & ends & p & [_ I%nth_error_In] & E & short). intros (_ & _ & _ & G). eauto.
    + destruct H as (R & _ & short). intros (_ & G). destruct (G _ R) as (p & I & good).
      exact (short p I good).
  - destruct a; [easy| |easy]. destruct H as (R & short). intros (_ & G).
    destruct (G _ R) as (p & I & good). exact (short p I good).
  - now destruct a.
Qed.

(** An answer that is not sound proves a refutation, and spoils a certificate. *)
Definition not_sound (c : claim) (defect : failure) : result finding :=
  match c with
  | Refuted => Ok (NotSound defect)
  | Certified => Failed defect
  end.

Lemma not_sound_true c defect shown problem eps range a : not_sound c defect = Ok shown ->
  ~ is_sound problem range a -> is_shown (Build_statement c problem eps range a) shown.
Proof. destruct c; [easy|]. now intros [= <-]. Qed.

(** Each piece with its true line. [part] gives the piece in an entry of the list. *)
Definition with_lines {A} ks tallies (parameters : nat) (part : A -> piece) (l : list A) :=
  each (fun '(i, x) => line <- true_line ks (line_at ks tallies i) parameters (part x) ;;
                       Ok (x, line))
    (numbered l).

Lemma with_lines_decides {A problem ks} (M : models problem ks) tallies k (part : A -> piece) l :
  foresees ks tallies part l ->
  match with_lines ks tallies k part l with
  | Ok lined => (forall x, In x l -> truthful problem k (part x))
                /\ lined = map (fun x => (x, line_of ks (packed (part x)))) l
  | Failed _ => exists x, In x l /\ ~ truthful problem k (part x)
  end.
Proof.
  intros known. unfold with_lines.
  set (f := fun x => line <- true_line ks None k (part x) ;; Ok (x, line)).
  rewrite (each_numbered_eq _ f) by (intros i x E%known; unfold true_line; now rewrite E).
  clear known. generalize (each_cases f l). destruct each.
  - induction 1 as [|y ? l ? E _ [T ->]]; [easy|]. unfold f in E.
    generalize (true_line_decides M k (part y)). step E as line L. intros [? ->].
    injection E as <-. split; [intros ? [<- | ?]; auto | easy].
  - intros (y & I & E). exists y. unfold f in E.
    generalize (true_line_decides M k (part y)). now destruct true_line.
Qed.
