(** The checker, and the main theorem: what it accepts is true. *)

From Coq Require Import QArith.
From Refpk Require Import Specification Lists Results Document Units Places Shown Findings.
From Refpk Require Import OneParameter SeveralParameters.

(** [wanted] says whether an instance is the one that the caller asks about. *)
Definition check (wanted : instance -> bool) (proof : json) : result (statement * finding) :=
  v <- version_in proof ;;
  c <- claim_in proof ;;
  eps <- get proof "eps" a_number ;;
  range <- range_in v proof ;;
  NEED Qle_bool 0 eps && negb (Qle_bool 1 eps) OR "eps is not in [0, 1)" ;;
  NEED forallb inhabited range OR "the range is empty" ;;
  problem <- get proof "instance" (an_instance (size range)) ;;
  ks <- knapsack_of problem ;;
  NEED wanted problem OR "the proof is about another instance" ;;
  a <- get proof "answer" (an_answer v) ;;
  shown <- match range with
           | [ends] => judge_one v ks eps ends proof c a
           | _ => judge_several ks eps range proof c a
           end ;;
  Ok (Build_statement c problem eps range a, shown).

(** An instance to compare with must be readable in the same way. *)
Definition check_instance (holder : json) : result instance :=
  problem <- instance_alone holder ;; _ <- knapsack_of problem ;; Ok problem.

(** If the checker accepts a file, it returns the statement in that file, and the statement is true:
    a certified answer keeps its guarantee, and a refuted one does not. Its instance is a wanted
    one, and the answer has the fault that is shown. *)
Theorem check_sound wanted proof s shown :
  check wanted proof = Ok (s, shown) ->
  statement_in proof = Ok s /\ is_true s /\ wanted (the_instance s) = true /\ is_shown s shown.
Proof.
  unfold check, statement_in. intros H. step H as v V. step H as c C. step H as eps E.
  step H as range R. passed H as tolerance. passed H as some. step H as problem P.
  step H as ks K. passed H as W. step H as a A. step H as judged J. injection H as <- <-.
  split; [easy|]. enough (S : is_shown (Build_statement c problem eps range a) judged).
  { split; [exact (shown_is_true _ _ S) | easy]. }
  apply units_sound in K. assert (below_one : (eps < 1)%Q).
  { apply Qnot_le_lt. intros L%Qle_bool_iff. now rewrite L, andb_false_r in tolerance. }
  destruct range as [|ends [|]]; try exact (judge_several_sound _ _ _ _ K below_one some _ _ _ J).
  apply andb_true_iff in some as [some _].
  exact (judge_one_sound _ _ _ _ _ K below_one some _ _ _ J).
Qed.
