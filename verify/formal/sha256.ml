(* SHA-256, as FIPS 180-4 defines it. Words are the low 32 bits of OCaml's 63-bit integers. *)

let () = assert (Sys.int_size >= 63)
let word x = x land 0xFFFF_FFFF
let rotate x n = word ((x lsr n) lor (x lsl (32 - n)))

(* The first 32 bits after the point, in the roots of the first primes. *)
let roots degree count =
  let prime = ref Z.one in
  Array.init count (fun _ ->
      prime := Z.nextprime !prime;
      word (Z.to_int (Z.root (Z.shift_left !prime (32 * degree)) degree)))

let constants = roots 3 64

let padded text =
  let size = String.length text in
  let blocks = Bytes.make ((size + 72) / 64 * 64) '\000' in
  Bytes.blit_string text 0 blocks 0 size;
  Bytes.set blocks size '\x80';
  Bytes.set_int64_be blocks (Bytes.length blocks - 8) (Int64.of_int (8 * size));
  blocks

let schedule blocks start =
  let w = Array.make 64 0 in
  for t = 0 to 15 do
    w.(t) <- word (Int32.to_int (Bytes.get_int32_be blocks (start + (4 * t))))
  done;
  for t = 16 to 63 do
    let x = w.(t - 15) and y = w.(t - 2) in
    let sigma0 = rotate x 7 lxor rotate x 18 lxor (x lsr 3) in
    let sigma1 = rotate y 17 lxor rotate y 19 lxor (y lsr 10) in
    w.(t) <- word (w.(t - 16) + sigma0 + w.(t - 7) + sigma1)
  done;
  w

let compress hash w =
  let rec round t a b c d e f g h =
    if t = 64 then [| a; b; c; d; e; f; g; h |]
    else
      let sum1 = rotate e 6 lxor rotate e 11 lxor rotate e 25 in
      let sum0 = rotate a 2 lxor rotate a 13 lxor rotate a 22 in
      let t1 = h + sum1 + ((e land f) lxor (lnot e land g)) + constants.(t) + w.(t) in
      let t2 = sum0 + ((a land b) lxor (a land c) lxor (b land c)) in
      round (t + 1) (word (t1 + t2)) a b c (word (d + t1)) e f g
  in
  let h = Array.get hash in
  let mixed = round 0 (h 0) (h 1) (h 2) (h 3) (h 4) (h 5) (h 6) (h 7) in
  Array.map2 (fun x y -> word (x + y)) hash mixed

let hex text =
  let blocks = padded text and hash = ref (roots 2 8) in
  for k = 0 to (Bytes.length blocks / 64) - 1 do
    hash := compress !hash (schedule blocks (64 * k))
  done;
  String.concat "" (List.map (Printf.sprintf "%08x") (Array.to_list !hash))
