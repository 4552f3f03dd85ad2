(** What the checker may print beside a statement: the fault that it has found, or none.

    The main theorem is about [is_all_shown], so this file belongs to the specification. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Results Document.

Inductive finding :=
  | Within
  | NotSound (defect : failure)
  | PieceFallsShort (piece : Z) (lambda : Q)
  | AllFallShort (lambda : list Q)
  | Uncovered (values : list Q).

Definition claim_of (shown : finding) : claim :=
  match shown with Within => Certified | _ => Refuted end.

(** The list has x at position i, counted from 0. *)
Definition has_at {A} (l : list A) (i : Z) (x : A) : Prop :=
  (0 <= i)%Z /\ nth_error l (Z.to_nat i) = Some x.

(** This is [keeps_guarantee] without its demands on the profit. *)
Definition is_sound (problem : instance) (range : list interval) (a : answer) : Prop :=
  match a with
  | WithEnds pieces =>
      (forall ends p, In (ends, p) pieces -> truthful problem (length range) p)
      /\ in_order MinusInfinity pieces
      /\ (forall x, in_range range [x] -> exists ends p, In (ends, p) pieces /\ holds ends x)
  | BareSet pieces =>
      (forall p, In p pieces -> truthful problem (length range) p)
      /\ (forall lambda, in_range range lambda -> exists p, In p pieces)
  | WrongKind => False
  end.

Definition finding_holds (problem : instance) (eps : Q) (range : list interval) (a : answer)
    (shown : finding) : Prop :=
  match shown, a with
  | Within, _ => keeps_guarantee problem eps range a
  | NotSound _, _ => ~ is_sound problem range a
  | PieceFallsShort i x, WithEnds pieces =>
      in_range range [x]
      /\ exists ends p, has_at pieces i (ends, p) /\ holds ends x /\ ~ good_enough problem eps [x] p
  | PieceFallsShort i x, BareSet pieces =>
      in_range range [x]
      /\ (exists p, has_at pieces i p)
      /\ (forall p, In p pieces -> ~ good_enough problem eps [x] p)
  | AllFallShort lambda, BareSet pieces =>
      in_range range lambda /\ (forall p, In p pieces -> ~ good_enough problem eps lambda p)
  | _, _ => False
  end.

Definition is_shown (s : statement) (shown : finding) : Prop :=
  the_claim s = claim_of shown
  /\ finding_holds (the_instance s) (the_eps s) (the_range s) (the_answer s) shown.

Definition is_all_shown (stated : content) (shown : finding) : Prop :=
  match stated, shown with
  | OfAnswer s _, _ => is_shown s shown
  | OfFront c _ _ _, Within => c = Certified
  | OfFront c problem eps f, Uncovered values =>
      c = Refuted
      /\ exists chosen, is_attained problem values chosen
           /\ forall point, In point (points f) -> ~ is_covered problem eps point chosen
  | _, _ => False
  end.
