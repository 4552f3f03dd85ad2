(** Tables whose keys are integers. *)

From Coq Require Import FMapAVL FMapFacts OrderedTypeEx.
From Refpk Require Import Lists.

Module Tree := FMapAVL.Make Z_as_OT.
Module Facts := WFacts_fun Z_as_OT Tree.

Definition table (A : Type) : Type := Tree.t A.
Definition empty_table {A} : table A := Tree.empty A.
Definition lookup {A} (key : Z) (t : table A) : option A := Tree.find key t.
Definition store {A} (key : Z) (x : A) (t : table A) : table A := Tree.add key x t.

Definition has {A} (t : table A) (key : Z) : bool := if lookup key t then true else false.

(** Of several entries with one key, the last counts. *)
Definition table_of {A} (entries : list (Z * A)) : table A :=
  fold_left (fun t entry => store (fst entry) (snd entry) t) entries empty_table.

(** A list's entries by position. *)
Definition indexed {A} (l : list A) : table A := table_of (numbered l).

Lemma lookup_empty {A} key : lookup key (@empty_table A) = None.
Proof. apply Facts.empty_o. Qed.

Lemma lookup_store {A} key other (x : A) t :
  lookup key (store other x t) = if other =? key then Some x else lookup key t.
Proof. destruct (Z.eqb_spec other key); [now apply Facts.add_eq_o | now apply Facts.add_neq_o]. Qed.

Lemma lookup_table_of {A} (entries : list (Z * A)) key :
  match lookup key (table_of entries) with
  | Some x => In (key, x) entries
  | None => forall x, ~ In (key, x) entries
  end.
Proof.
  unfold table_of. induction entries as [|[other y] entries IH] using rev_ind.
  - cbn [fold_left]. rewrite lookup_empty. auto.
  - rewrite fold_left_app. cbn [fold_left fst snd]. rewrite lookup_store.
    destruct (Z.eqb_spec other key) as [-> | N]; [auto with datatypes|].
    destruct (lookup key _); [auto with datatypes|].
    intros x [H | [H | []]]%in_app_or; [exact (IH x H) | congruence].
Qed.

Lemma found_in_table {A} (entries : list (Z * A)) key x :
  lookup key (table_of entries) = Some x -> In (key, x) entries.
Proof. intros E. generalize (lookup_table_of entries key). now rewrite E. Qed.

Lemma lookup_indexed {A} (l : list A) i x :
  lookup i (indexed l) = Some x <-> 0 <= i /\ nth_error l (Z.to_nat i) = Some x.
Proof.
  split; [now intros ?%found_in_table%in_numbered|]. intros H. unfold indexed.
  generalize (lookup_table_of (numbered l) i). destruct (lookup i _) as [y|].
  - intros ?%in_numbered. intuition congruence.
  - intros N. now apply in_numbered, N in H.
Qed.

Lemma found_in_list {A} (l : list A) i x : lookup i (indexed l) = Some x -> In x l.
Proof. now intros [_ ?%nth_error_In]%lookup_indexed. Qed.

Global Opaque lookup store empty_table.
