(** The checker, and the main theorem: what it accepts is true. *)

From Coq Require Import QArith.
From Refpk Require Import Specification Lists Results Document Units Places Tallies Shown Findings.
From Refpk Require Import OneParameter SeveralParameters Stops Fronts.

Section Checker.
  (** [wanted] says whether an instance is the one that the caller asks about. *)
  Variables (wanted : instance -> bool) (proof : json).

  Definition is_tolerance (eps : Q) : bool := Qle_bool 0 eps && negb (Qle_bool 1 eps).

  Definition in_integers (v : version) (problem : instance) : result knapsack :=
    ks <- knapsack_of problem ;;
    NEED is_fifth v || is_empty (constraints problem)
      OR "a proof before version 5 says nothing of constraints" ;;
    Ok ks.

  Lemma in_integers_sound v problem ks : in_integers v problem = Ok ks -> models problem ks.
  Proof.
    unfold in_integers. intros H. step H as found K. passed H as new. injection H as <-.
    now apply units_sound.
  Qed.

  Definition check_answer (v : version) (c : claim) (eps : Q) : result (content * finding) :=
    range <- range_in v proof ;;
    NEED is_tolerance eps OR "eps is not in [0, 1)" ;;
    NEED forallb inhabited range OR "the range is empty" ;;
    problem <- get proof "instance" (an_instance (size range)) ;;
    ks <- in_integers v problem ;;
    NEED wanted problem OR "the proof is about another instance" ;;
    a <- get proof "answer" (an_answer v) ;;
    tallies <- get proof "answer" (answer_tallies ks v) ;;
    shown <- match range with
             | [ends] => judge_one v ks eps ends proof tallies c a
             | _ => judge_several v ks eps range proof tallies c a
             end ;;
    f <- few_in v proof ;;
    _ <- match f with Some f => judge_few v ks range f proof | None => Ok tt end ;;
    Ok (OfAnswer (Build_statement c problem eps range a) f, shown).

  Definition check_front (v : version) (c : claim) (eps : Q) : result (content * finding) :=
    NEED is_tolerance eps OR "eps is not in [0, 1)" ;;
    parameters <- get proof "instance" its_parameters ;;
    problem <- get proof "instance" (an_instance parameters) ;;
    ks <- in_integers v problem ;;
    NEED wanted problem OR "the proof is about another instance" ;;
    f <- get proof "front" (a_front parameters) ;;
    shown <- judge_front v ks parameters eps proof c f ;;
    Ok (OfFront c problem eps f, shown).

  Definition check : result (content * finding) :=
    v <- version_in proof ;;
    c <- claim_in proof ;;
    eps <- get proof "eps" a_number ;;
    if has_new_key v proof "front" then check_front v c eps else check_answer v c eps.

  Lemma tolerance_sound eps : is_tolerance eps = true -> (0 <= eps < 1)%Q.
  Proof.
    intros [?%Qle_bool_iff below]%andb_true_iff. split; [easy|].
    apply Qnot_le_lt. intros L%Qle_bool_iff. now rewrite L in below.
  Qed.

  (** If the checker accepts a file, it returns what that file states, and all of that is true. Its
      instance is a wanted one, and the answer or the front has the fault that is shown. *)
  Theorem check_sound stated shown : check = Ok (stated, shown) ->
    content_in proof = Ok stated /\ is_all_true stated /\ wanted (instance_of stated) = true
    /\ is_all_shown stated shown.
  Proof.
    unfold check, content_in, check_front, check_answer. intros H.
    step H as v V. step H as c C. step H as eps E. destruct has_new_key.
    - passed H as tolerance. apply tolerance_sound in tolerance. step H as parameters N.
      step H as problem P. step H as ks K. apply in_integers_sound in K. passed H as W.
      step H as f F. step H as judged J. injection H as <- <-.
      now destruct (judge_front_sound _ _ _ _ _ K tolerance _ _ _ J).
    - step H as range R. passed H as tolerance. apply tolerance_sound in tolerance.
      passed H as some. step H as problem P. step H as ks K. apply in_integers_sound in K.
      passed H as W. step H as a A. step H as tallies T.
      apply (answer_tallies_foresee _ K _ _ _ _ A) in T.
      step H as judged J. step H as f F. step H as [] D. injection H as <- <-.
      assert (S : is_shown (Build_statement c problem eps range a) judged).
      { destruct range as [|ends [|]]; try now apply (judge_several_sound _ _ _ _ _ _ K) in J.
        apply andb_true_iff in some as [some _]. now apply (judge_one_sound _ _ _ _ _ _ K) in J. }
      split; [easy|]. split; [|easy]. apply shown_is_true in S.
      destruct f; [split; [easy | exact (judge_few_sound K _ _ _ _ some D)] | easy].
  Qed.
End Checker.

(** An instance to compare with must be readable in the same way. *)
Definition check_instance (holder : json) : result instance :=
  parameters <- its_parameters "instance"%string holder ;;
  problem <- an_instance parameters "instance"%string holder ;;
  _ <- knapsack_of problem ;;
  Ok problem.
