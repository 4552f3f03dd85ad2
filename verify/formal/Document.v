(** What a proof file says: its claim, ε, instance, and range and answer or front, read from JSON.

    The main theorem is about [content_in], so this file belongs to the specification. *)

From Coq Require Import QArith_base.
From Refpk Require Import Specification Lists Sorting Tables Results.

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

Definition with_default {A} (holder : json) (key : string) (read : reader A) (default : A) :=
  if has_key holder key then get holder key read else Ok default.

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

Definition a_vector (length : Z) : reader (list Z) := fun key value =>
  entries <- a_list an_integer key value ;;
  if (size entries =? length)%Z then Ok entries else Failed (BadKey key "has the wrong length").

(** * The head of the file *)

Inductive version :=
  Version1 | Version2 | Version3 | Version4 (several : bool) | Version5 (several : bool).
Inductive claim := Certified | Refuted.

Definition version_in (proof : json) : result version :=
  name <- get proof "format" a_text ;;
  let several := match member proof "from" with Some (Array _) => true | _ => false end in
  if String.eqb name "refpk-proof/1" then Ok Version1
  else if String.eqb name "refpk-proof/2" then Ok Version2
  else if String.eqb name "refpk-proof/3" then Ok Version3
  else if String.eqb name "refpk-proof/4" then Ok (Version4 several)
  else if String.eqb name "refpk-proof/5" then Ok (Version5 several)
  else Failed (Unreadable "the format is not refpk-proof/1 to /5").

Definition from_fourth (v : version) : bool :=
  match v with Version4 _ | Version5 _ => true | _ => false end.

Definition is_fifth (v : version) : bool := match v with Version5 _ => true | _ => false end.

Definition has_several (v : version) : bool :=
  match v with Version3 | Version4 true | Version5 true => true | _ => false end.

(** Earlier versions ignore the keys of version 4. *)
Definition has_new_key (v : version) (holder : json) (key : string) : bool :=
  from_fourth v && has_key holder key.

Definition claim_in (proof : json) : result claim :=
  name <- get proof "claim" a_text ;;
  if String.eqb name "certified" then Ok Certified
  else if String.eqb name "refuted" then Ok Refuted
  else Failed (Unreadable "the claim is unknown").

Definition an_interval : reader interval := fun _ holder =>
  lo <- get holder "from" a_place ;; hi <- get holder "to" a_place ;; Ok {| from := lo; to := hi |}.

Definition is_several {A} (l : list A) : bool := (2 <=? size l)%Z && (size l <=? 5)%Z.

Definition range_in (v : version) (proof : json) : result (list interval) :=
  if has_several v then
    los <- get proof "from" (a_list a_place) ;;
    his <- get proof "to" (a_list a_place) ;;
    EXPECT (size los =? size his)%Z && is_several los
      OR """from"" and ""to"" must hold equally many places, 2 to 5" ;;
    Ok (map (fun ends => {| from := fst ends; to := snd ends |}) (combine los his))
  else ends <- an_interval "range"%string proof ;; Ok [ends].

(** * The instance *)

Definition an_item (parameters : Z) : reader item := fun _ holder =>
  w <- get holder "weight" a_number ;;
  a <- get holder "intercept" a_number ;;
  if (parameters =? 1)%Z then b <- get holder "slope" a_number ;; Ok (Build_item w a [b])
  else b <- get holder "slopes" (a_list a_number) ;;
       EXPECT (size b =? parameters)%Z OR "an item has the wrong number of slopes" ;;
       Ok (Build_item w a b).

Definition has_only (keys : list string) (holder : json) : bool :=
  match holder with
  | Object members => forallb (fun pair => existsb (String.eqb (fst pair)) keys) members
  | _ => false
  end.

(** By default a constraint is on all items, and its coefficients are 1. *)
Definition a_constraint (all : list item) : reader constraint := fun _ holder =>
  EXPECT has_only ["name"; "items"; "coefficients"; "at_most"; "at_least"]%string holder
    OR "a constraint is no object, or has an unknown key" ;;
  named <- optional holder "items" (a_list an_integer) ;;
  let numbers := match named with Some some => some | None => mapped fst (numbered all) end in
  let count := size all in
  EXPECT forallb (fun i => (0 <=? i) && (i <? count))%Z numbers && distinct numbers
    OR "a constraint has an unknown item, or repeats one" ;;
  factors <- with_default holder "coefficients" (a_list a_number) (mapped (fun _ => 1%Q) numbers) ;;
  EXPECT (size factors =? size numbers)%Z OR "a constraint has the wrong number of coefficients" ;;
  EXPECT has_key holder "at_most" || has_key holder "at_least" OR "a constraint has no limit" ;;
  lower <- optional holder "at_least" a_number ;;
  upper <- optional holder "at_most" a_number ;;
  Ok {| terms := paired numbers factors []; lower_limit := lower; upper_limit := upper |}.

Definition an_instance (parameters : Z) : reader instance := fun _ holder =>
  room <- get holder "capacity" a_number ;;
  all <- get holder "items" (a_list (an_item parameters)) ;;
  further <- with_default holder "constraints" (a_list (a_constraint all)) [] ;;
  Ok {| capacity := room; items := all; constraints := further |}.

(** Where there is no range, an instance has as many parameters as its first item. *)
Definition its_parameters : reader Z := fun _ holder =>
  entries <- get holder "items" (a_list anything) ;;
  let first := hd Other entries in
  if has_key first "slope" || negb (has_key first "slopes") then Ok 1%Z
  else b <- get first "slopes" (a_list anything) ;;
       EXPECT is_several b OR """slopes"" must hold 2 to 5 numbers" ;;
       Ok (size b).

(** * Packings in a row *)

(** A packing lists its items, or says how it differs from an earlier one. *)
Inductive recipe := Listed (chosen : list Z) | Changed (base : Z) (adds drops : list Z).

Definition a_recipe (v : version) (entry : Z * json) : result recipe :=
  let (position, holder) := entry in
  if has_new_key v holder "adds" || has_new_key v holder "drops" then
    EXPECT negb (has_key holder "items") OR "an entry has items beside adds or drops" ;;
    base <- with_default holder "base" an_integer (position - 1)%Z ;;
    EXPECT (0 <=? base)%Z && (base <? position)%Z OR "a base is no earlier entry" ;;
    adds <- with_default holder "adds" (a_list an_integer) [] ;;
    drops <- with_default holder "drops" (a_list an_integer) [] ;;
    Ok (Changed base adds drops)
  else chosen <- get holder "items" (a_list an_integer) ;; Ok (Listed chosen).

(** The list without so many entries that are gone, after those that were passed. *)
Fixpoint without (is_gone : Z -> bool) (count : Z) (l passed : list Z) : option (list Z) :=
  if (count =? 0)%Z then Some (rev_append passed l)
  else match l with
       | [] => None
       | i :: l => if is_gone i then without is_gone (count - 1) l passed
                   else without is_gone count l (i :: passed)
       end.

Definition without_all (drops l : list Z) : option (list Z) :=
  let gone := table_of (mapped (fun i => (i, tt)) drops) in without (has gone) (size drops) l [].

Definition packing_at (packings : table (list Z)) (position : Z) : list Z :=
  match lookup position packings with Some chosen => chosen | None => [] end.

(** To drop an item that is not there gives the unknown item -1, and so no packing. *)
Definition follow (earlier : table (list Z)) (r : recipe) : list Z :=
  match r with
  | Listed chosen => chosen
  | Changed base adds drops =>
      match without_all drops (packing_at earlier base) with
      | Some kept => rev_append adds kept
      | None => [(-1)%Z]
      end
  end.

Definition packings_of (recipes : list recipe) : table (list Z) :=
  fold_left (fun t entry => store (fst entry) (follow t (snd entry)) t) (numbered recipes)
    empty_table.

(** * The answer *)

Definition a_piece (v : version) (packings : table (list Z)) (entry : Z * json) : result piece :=
  let (position, holder) := entry in
  a <- optional holder "intercept" a_number ;;
  b <- (if has_several v then optional holder "slopes" (a_list a_number)
        else optional holder "slope" (fun key value => b <- a_number key value ;; Ok [b])) ;;
  Ok {| packed := packing_at packings position; stated_intercept := a; stated_slopes := b |}.

Definition with_ends (read : Z * json -> result piece) (entry : Z * json) :=
  p <- read entry ;; ends <- an_interval "pieces"%string (snd entry) ;; Ok (ends, p).

Definition an_answer (v : version) : reader answer := fun _ holder =>
  entries <- get holder "pieces" (a_list anything) ;;
  recipes <- each (a_recipe v) (numbered entries) ;;
  let read := a_piece v (packings_of recipes) in
  let some_piece_has key := existsb (fun entry => has_key entry key) entries in
  let has_ends := some_piece_has "from"%string || some_piece_has "to"%string in
  if has_ends && negb (has_several v)
  then pieces <- each (with_ends read) (numbered entries) ;; Ok (WithEnds pieces)
  else pieces <- each read (numbered entries) ;;
       Ok (if has_several v && (has_ends || some_piece_has "slope"%string) then WrongKind
           else BareSet pieces).

Definition pieces_of (a : answer) : list piece :=
  match a with WithEnds pieces => map snd pieces | BareSet pieces => pieces | WrongKind => [] end.

(** * A statement about an answer *)

Record statement := {
  the_claim : claim;
  the_instance : instance;
  the_eps : Q;
  the_range : list interval;
  the_answer : answer
}.

Definition is_true (s : statement) : Prop :=
  let kept := keeps_guarantee (the_instance s) (the_eps s) (the_range s) (the_answer s) in
  match the_claim s with
  | Certified => kept
  | Refuted => ~ kept
  end.

(** * A statement about all answers with few pieces *)

Record few := { max_pieces : Z; eps_at_least : Q }.

Definition a_few : reader few := fun _ holder =>
  most <- get holder "max_pieces" an_integer ;;
  least <- get holder "eps_at_least" a_number ;;
  Ok (Build_few most least).

Definition few_in (v : version) (proof : json) : result (option few) :=
  if from_fourth v then optional proof "few" a_few else Ok None.

Definition none_is_better (problem : instance) (range : list interval) (f : few) : Prop :=
  forall a eps, (size (pieces_of a) <= max_pieces f)%Z -> (eps < eps_at_least f)%Q ->
    ~ keeps_guarantee problem eps range a.

(** * A statement about a front *)

Record front := { points : list (list Q); has_packings : bool }.

Definition a_front (parameters : Z) : reader front := fun _ holder =>
  entries <- get holder "points" (a_list anything) ;;
  all <- each (fun entry => get entry "values" (a_list a_number)) entries ;;
  EXPECT forallb (fun point => (size point =? 1 + parameters)%Z) all
    OR "a point has the wrong number of values" ;;
  let gives_one entry := has_key entry "items" || has_key entry "adds" || has_key entry "drops" in
  Ok (Build_front all (existsb gives_one entries)).

Definition is_true_of_front (c : claim) (problem : instance) (eps : Q) (f : front) : Prop :=
  (has_packings f = true ->
     forall point, In point (points f) -> exists chosen, is_attained problem point chosen)
  /\ match c with
     | Certified => is_complete problem eps (points f)
     | Refuted => ~ is_complete problem eps (points f)
     end.

(** * All that a file states *)

Inductive content :=
  | OfAnswer (s : statement) (f : option few)
  | OfFront (c : claim) (problem : instance) (eps : Q) (f : front).

Definition content_in (proof : json) : result content :=
  v <- version_in proof ;;
  c <- claim_in proof ;;
  eps <- get proof "eps" a_number ;;
  if has_new_key v proof "front" then
    parameters <- get proof "instance" its_parameters ;;
    problem <- get proof "instance" (an_instance parameters) ;;
    f <- get proof "front" (a_front parameters) ;;
    Ok (OfFront c problem eps f)
  else
    range <- range_in v proof ;;
    problem <- get proof "instance" (an_instance (size range)) ;;
    a <- get proof "answer" (an_answer v) ;;
    f <- few_in v proof ;;
    Ok (OfAnswer (Build_statement c problem eps range a) f).

Definition instance_of (stated : content) : instance :=
  match stated with OfAnswer s _ => the_instance s | OfFront _ problem _ _ => problem end.

Definition is_all_true (stated : content) : Prop :=
  match stated with
  | OfAnswer s None => is_true s
  | OfAnswer s (Some f) => is_true s /\ none_is_better (the_instance s) (the_range s) f
  | OfFront c problem eps f => is_true_of_front c problem eps f
  end.
