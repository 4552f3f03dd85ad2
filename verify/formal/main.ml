(* The command refpk-formal. Its arguments are those of verify/checker.py. *)

let usage = "usage: refpk-formal PROOF [--instance INSTANCE.json] [--claim certified|refuted]"

let run () =
  let paths = ref [] and instance = ref None and claim = ref None in
  let add path = paths := path :: !paths in
  let set option value = option := Some value in
  let help () = print_endline usage; exit 0 in
  Arg.parse
    [
      ("--instance", String (set instance), "A JSON instance that the proof must be about");
      ("--claim", Symbol ([ "certified"; "refuted" ], set claim), " What the proof must claim");
      ("-", Unit (fun () -> add "-"), "Read the proof from standard input");
      ("--", Rest add, "");
      ("-h", Unit help, "");
    ]
    add usage;
  match !paths with
  | [ path ] -> Front.outcome ?instance:!instance ?claim:!claim (fun () -> Front.load path)
  | _ -> (2, usage)

let () =
  Sys.set_signal Sys.sigpipe Signal_ignore;
  (* Each bound builds lists as long as the instance, which are cheap while they stay young. *)
  Gc.set { (Gc.get ()) with minor_heap_size = 1 lsl 20; space_overhead = 200 };
  let status, line = run () in
  (* An exception that is not caught, as from a full disk, also exits with 2. *)
  if status = 2 then prerr_endline line else print_endline line;
  exit status
