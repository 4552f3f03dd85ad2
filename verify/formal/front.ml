(* The front of the proved checker. It reads the files, calls [Proved.check], and puts the result
   into words. Its lines and exit statuses are those of verify/checker.py. *)

let max_bytes = 1 lsl 28

(* The exit status and the line to print *)
exception Stop of int * string

let unreadable why = raise (Stop (2, "unreadable: " ^ why))

let parse name data =
  try Json.parse data
  with Json.Bad why -> unreadable (name ^ ": cannot read the file as JSON: " ^ why)

let load path =
  let buffer = Buffer.create 65536 in
  let channel () = if path = "-" then stdin else open_in_bin path in
  (try Buffer.add_channel buffer (channel ()) (max_bytes + 1) with
  | End_of_file -> ()
  | Sys_error why -> unreadable (path ^ ": " ^ why));
  if Buffer.length buffer > max_bytes then unreadable (path ^ ": the file is too large");
  parse path (Buffer.contents buffer)

(* The statement in words *)

let spell (q : Proved.q) = Q.to_string (Q.make q.qnum q.qden)

let show : Proved.place -> string = function
  | MinusInfinity -> "-inf"
  | At x -> spell x
  | PlusInfinity -> "inf"

let digest (problem : Proved.instance) =
  let text = Buffer.create 65536 in
  let line numbers = Buffer.add_string text (String.concat " " (List.map spell numbers) ^ "\n") in
  line [ problem.capacity ];
  List.iter (fun (it : Proved.item) -> line (it.weight :: it.intercept :: it.slopes)) problem.items;
  let inequality terms sign limit =
    let signed (q : Proved.q) = spell { q with qnum = Z.mul sign q.qnum } in
    List.iter (fun (i, a) -> Printf.bprintf text "%s:%s " (Z.to_string i) (signed a)) terms;
    Printf.bprintf text "<= %s\n" (signed limit)
  in
  let both_limits (c : Proved.constraint0) =
    let terms = List.filter (fun (_, (a : Proved.q)) -> Z.sign a.qnum <> 0) c.terms in
    let terms = List.sort (fun (i, _) (k, _) -> Z.compare i k) terms in
    Option.iter (inequality terms Z.one) c.upper_limit;
    Option.iter (inequality terms Z.minus_one) c.lower_limit
  in
  List.iter both_limits problem.constraints;
  Sha256.hex (Buffer.contents text)

let in_brackets numbers = "(" ^ String.concat ", " (List.map spell numbers) ^ ")"

let corner = function
  | [ u; v ] when Z.sign u = 0 -> if Z.sign v > 0 then "lambda = inf" else "lambda = -inf"
  | [ u; v ] -> "lambda = " ^ Q.to_string (Q.make v u)
  | entries -> "the corner (" ^ String.concat ", " (List.map Z.to_string entries) ^ ")"

let reason : Proved.failure -> string = function
  | Unreadable why | Invalid why -> why
  | BadKey (key, why) -> Printf.sprintf "\"%s\" %s" key why
  | NoBound place -> "no bound is given at lambda = " ^ show place
  | BadBound (x, why) -> why ^ ", at " ^ corner x

let verdict : Proved.finding -> string = function
  | Within -> "within 1 - eps of the optimum on the whole range"
  | NotSound defect -> "REFUTED: " ^ reason defect
  | PieceFallsShort (i, x) ->
      Printf.sprintf "REFUTED: piece %s falls short at lambda = %s" (Z.to_string i) (spell x)
  | AllFallShort point -> "REFUTED: every piece falls short at lambda = " ^ in_brackets point
  | Uncovered values ->
      "INCOMPLETE: no point covers the packing with the values " ^ in_brackets values

let about problem eps = Printf.sprintf "instance sha256:%s, eps = %s" (digest problem) (spell eps)

let pieces : Proved.answer -> int = function
  | WithEnds listed -> List.length listed
  | BareSet listed -> List.length listed
  | WrongKind -> 0

let of_few count : Proved.few option -> string = function
  | None -> ""
  | Some few ->
      Printf.sprintf "; it has %d piece%s, and no answer of %s or fewer pieces keeps an eps below %s"
        count (if count = 1 then "" else "s")
        (Z.to_string few.max_pieces) (spell few.eps_at_least)

let interval (ends : Proved.interval) = Printf.sprintf "[%s, %s]" (show ends.from) (show ends.to0)

let only_vectors (front : Proved.front) = front.points <> [] && not front.has_packings

let sentence (stated : Proved.content) (finding : Proved.finding) =
  match stated with
  | OfAnswer (s, few) ->
      Printf.sprintf "the answer is %s%s; %s, range %s" (verdict finding)
        (of_few (pieces s.the_answer) few)
        (about s.the_instance s.the_eps)
        (String.concat " x " (List.map interval s.the_range))
  | OfFront (_, problem, eps, front) ->
      Printf.sprintf "the front is %s; points: %d, %s; %s"
        (match finding with
        | Within -> "complete: every packing is covered within eps by one of its points"
        | fault -> verdict fault)
        (List.length front.points)
        (if only_vectors front then "ONLY VECTORS that no packing need reach"
         else "each that of a packing")
        (about problem eps)

(* The check *)

let or_stop : 'a Proved.result -> 'a = function
  | Ok x -> x
  | Failed ((Unreadable _ | BadKey _) as failure) -> unreadable (reason failure)
  | Failed ((Invalid _ | NoBound _ | BadBound _) as failure) ->
      raise (Stop (1, "invalid: " ^ reason failure))

let members : Proved.json -> (string * Proved.json) list = function Object all -> all | _ -> []

(* Refuse an instance that may say more than is read. Before version 5, an unknown key is ignored
   unless it speaks of constraints. *)
let check_keys proof instance =
  let strict = Proved.member proof "format" = Some (Text "refpk-proof/5") in
  let rec speaks_of_constraints key i =
    i + 10 <= String.length key
    && (String.lowercase_ascii (String.sub key i 10) = "constraint"
       || speaks_of_constraints key (i + 1))
  in
  let only known holder =
    members holder |> List.iter (fun (key, _) ->
        if (not (List.mem key known)) && (strict || speaks_of_constraints key 0) then
          unreadable (Printf.sprintf "the instance or an item has the unknown key %S" key))
  in
  let check_item item =
    only [ "name"; "weight"; "intercept"; "slope"; "slopes" ] item;
    if strict && Proved.has_key item "slope" && Proved.has_key item "slopes" then
      unreadable "an item has both \"slope\" and \"slopes\""
  in
  (match Proved.member instance "format" with
  | None | Some (Text ("refpk-instance/1" | "refpk-instance/2" | "refpk-instance/3")) -> ()
  | Some _ -> unreadable "the instance's format is not refpk-instance/1 to /3");
  (match Proved.member instance "constraints" with
  | None | Some (Array _) -> ()
  | Some _ -> unreadable "\"constraints\" must be a list");
  only [ "format"; "note"; "capacity"; "items"; "constraints"; "table" ] instance;
  match Proved.member instance "items" with
  | Some (Array items) -> List.iter check_item items
  | _ -> ()

let same_instance_as proof file =
  let document = load file in
  check_keys proof document;
  let theirs = digest (or_stop (Proved.check_instance document)) in
  fun problem -> digest problem = theirs

let outcome ?instance ?claim read_proof =
  try
    let proof = read_proof () in
    Option.iter (check_keys proof) (Proved.member proof "instance");
    let wanted = Option.fold instance ~none:(fun _ -> true) ~some:(same_instance_as proof) in
    let stated, finding = or_stop (Proved.check wanted proof) in
    let proved = match finding with Within -> "certified" | _ -> "refuted" in
    let words = sentence stated finding in
    match (claim, stated) with
    | Some asked, _ when asked <> proved ->
        (1, Printf.sprintf "insufficient: the claim is not %s; it proves that %s" asked words)
    | Some "certified", OfFront (_, _, _, front) when only_vectors front ->
        (1, "insufficient: the points have no packings; it proves that " ^ words)
    | _ -> (0, "valid: " ^ words)
  with
  | Stop (status, line) -> (status, line)
  | Out_of_memory -> (2, "unreadable: the memory ran out")
