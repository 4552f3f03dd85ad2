(* For the tests, which check thousands of proofs: read one from each line of standard input, and
   print the exit status and the line that refpk-formal would give. *)

let () =
  try
    while true do
      let text = read_line () in
      let status, line = Front.outcome (fun () -> Front.parse "-" text) in
      Printf.printf "%d %s\n" status line
    done
  with End_of_file -> ()
