(** What a proof file says: its claim, ε, range, instance and answer, read from JSON.

    The main theorem is about [statement_in], so this file belongs to the specification. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Results.

(** A [Number] is a decimal, or a string that spells a number. [Other] is true, false or null. *)
Inductive json :=
  | Integer (z : Z)
  | Number (q : Q)
  | Text (s : string)
  | Array (entries : list json)
  | Object (members : list (string * json))
  | Other.

Definition member (holder : json) (key : string) : option json :=
  match holder with
  | Object members => option_map snd (find (fun pair => String.eqb (fst pair) key) members)
  | _ => None
  end.

Definition has_key (holder : json) (key : string) : bool :=
  if member holder key then true else false.

(** A reader is given the key, to name it in a failure, and the value. *)
Definition reader (A : Type) : Type := string -> json -> result A.

Definition wrong_type {A} (key : string) : result A :=
  Failed (BadKey key "is missing or of the wrong type").

Definition get {A} (holder : json) (key : string) (read : reader A) : result A :=
  match member holder key with
  | Some value => read key value
  | None => wrong_type key
  end.

Definition optional {A} (holder : json) (key : string) (read : reader A) : result (option A) :=
  match member holder key with
  | Some value => x <- read key value ;; Ok (Some x)
  | None => Ok None
  end.

Definition anything : reader json := fun _ value => Ok value.

Definition a_text : reader string := fun key value =>
  match value with Text s => Ok s | _ => wrong_type key end.

Definition an_integer : reader Z := fun key value =>
  match value with Integer z => Ok z | _ => wrong_type key end.

Definition a_number : reader Q := fun key value =>
  match value with
  | Integer z => Ok (inject_Z z)
  | Number q => Ok q
  | Text _ => Failed (BadKey key "is not a number")
  | _ => wrong_type key
  end.

Definition a_place : reader place := fun key value =>
  let spells word := match value with Text s => String.eqb s word | _ => false end in
  if spells "-inf"%string then Ok MinusInfinity
  else if spells "inf"%string then Ok PlusInfinity
  else x <- a_number key value ;; Ok (At x).

Definition a_list {A} (read : reader A) : reader (list A) := fun key value =>
  match value with Array entries => each (read key) entries | _ => wrong_type key end.

(** * The head of the file *)

Inductive version := Version1 | Version2 | Version3.
Inductive claim := Certified | Refuted.

Definition version_in (proof : json) : result version :=
  name <- get proof "format" a_text ;;
  if String.eqb name "refpk-proof/1" then Ok Version1
  else if String.eqb name "refpk-proof/2" then Ok Version2
  else if String.eqb name "refpk-proof/3" then Ok Version3
  else Failed (Unreadable "the format is not refpk-proof/1, /2 or /3").

Definition claim_in (proof : json) : result claim :=
  name <- get proof "claim" a_text ;;
  if String.eqb name "certified" then Ok Certified
  else if String.eqb name "refuted" then Ok Refuted
  else Failed (Unreadable "the claim is unknown").

Definition an_interval : reader interval := fun _ holder =>
  lo <- get holder "from" a_place ;; hi <- get holder "to" a_place ;; Ok {| from := lo; to := hi |}.

Definition is_several {A} (l : list A) : bool := (2 <=? size l)%Z && (size l <=? 5)%Z.

Definition range_in (v : version) (proof : json) : result (list interval) :=
  match v with
  | Version3 =>
      los <- get proof "from" (a_list a_place) ;;
      his <- get proof "to" (a_list a_place) ;;
      EXPECT (size los =? size his)%Z && is_several los
        OR """from"" and ""to"" must hold equally many places, 2 to 5" ;;
      Ok (map (fun ends => {| from := fst ends; to := snd ends |}) (combine los his))
  | _ => ends <- an_interval "range"%string proof ;; Ok [ends]
  end.

(** * The instance *)

Definition an_item (parameters : Z) : reader item := fun _ holder =>
  w <- get holder "weight" a_number ;;
  a <- get holder "intercept" a_number ;;
  if (parameters =? 1)%Z then b <- get holder "slope" a_number ;; Ok (Build_item w a [b])
  else b <- get holder "slopes" (a_list a_number) ;;
       EXPECT (size b =? parameters)%Z OR "an item has the wrong number of slopes" ;;
       Ok (Build_item w a b).

Definition an_instance (parameters : Z) : reader instance := fun _ holder =>
  room <- get holder "capacity" a_number ;;
  all <- get holder "items" (a_list (an_item parameters)) ;;
  Ok {| capacity := room; items := all |}.

(** An instance in a file of its own has as many parameters as its first item. *)
Definition instance_alone (holder : json) : result instance :=
  entries <- get holder "items" (a_list anything) ;;
  let first := hd Other entries in
  if has_key first "slope" || negb (has_key first "slopes")
  then an_instance 1 "instance"%string holder
  else b <- get first "slopes" (a_list anything) ;;
       EXPECT is_several b OR """slopes"" must hold 2 to 5 numbers" ;;
       an_instance (size b) "instance"%string holder.

(** * The answer *)

Definition a_piece (v : version) : reader piece := fun _ holder =>
  chosen <- get holder "items" (a_list an_integer) ;;
  a <- optional holder "intercept" a_number ;;
  b <- match v with
       | Version3 => optional holder "slopes" (a_list a_number)
       | _ => optional holder "slope" (fun key value => b <- a_number key value ;; Ok [b])
       end ;;
  Ok {| packed := chosen; stated_intercept := a; stated_slopes := b |}.

Definition a_piece_with_ends (v : version) : reader (interval * piece) := fun key holder =>
  p <- a_piece v key holder ;; ends <- an_interval key holder ;; Ok (ends, p).

Definition an_answer (v : version) : reader answer := fun _ holder =>
  entries <- get holder "pieces" (a_list anything) ;;
  let some_piece_has key := existsb (fun entry => has_key entry key) entries in
  let has_ends := some_piece_has "from"%string || some_piece_has "to"%string in
  match v with
  | Version3 =>
      pieces <- get holder "pieces" (a_list (a_piece v)) ;;
      Ok (if has_ends || some_piece_has "slope"%string then WrongKind else BareSet pieces)
  | _ =>
      if has_ends
      then pieces <- get holder "pieces" (a_list (a_piece_with_ends v)) ;; Ok (WithEnds pieces)
      else pieces <- get holder "pieces" (a_list (a_piece v)) ;; Ok (BareSet pieces)
  end.

(** * The statement *)

Record statement := {
  the_claim : claim;
  the_instance : instance;
  the_eps : Q;
  the_range : list interval;
  the_answer : answer
}.

Definition statement_in (proof : json) : result statement :=
  v <- version_in proof ;;
  c <- claim_in proof ;;
  eps <- get proof "eps" a_number ;;
  range <- range_in v proof ;;
  problem <- get proof "instance" (an_instance (size range)) ;;
  a <- get proof "answer" (an_answer v) ;;
  Ok (Build_statement c problem eps range a).

Definition is_true (s : statement) : Prop :=
  let kept := keeps_guarantee (the_instance s) (the_eps s) (the_range s) (the_answer s) in
  match the_claim s with
  | Certified => kept
  | Refuted => ~ kept
  end.
