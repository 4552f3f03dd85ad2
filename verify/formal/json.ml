(* Read JSON as verify/checker.py does: strictly, with exact numbers and no repeated key. *)

exception Bad of string

let max_digits = 250_000
let max_depth = 1_000

(* Numbers *)

let is_digit c = '0' <= c && c <= '9'
let is_at text i c = i < String.length text && text.[i] = c

let rec after_digits text i =
  if i < String.length text && is_digit text.[i] then after_digits text (i + 1) else i

(* Where ".5" ends, or i if there is no such part. *)
let after_decimals text i =
  if is_at text i '.' && after_digits text (i + 1) > i + 1 then after_digits text (i + 1) else i

(* Where "e-5" ends, or i if there is no such part. *)
let after_exponent text i =
  let first = if is_at text (i + 1) '+' || is_at text (i + 1) '-' then i + 2 else i + 1 in
  let marked = is_at text i 'e' || is_at text i 'E' in
  if marked && after_digits text first > first then after_digits text first else i

(* The number that a text spells: p/q, or a decimal whose exponent has at most three digits. *)
let rational text =
  let size = String.length text and first = if is_at text 0 '-' then 1 else 0 in
  let part start stop = if start < stop then String.sub text start (stop - start) else "" in
  let point = after_digits text first in
  if point = first || size > max_digits then None
  else if is_at text point '/' then
    let bottom = part (point + 1) size in
    if String.for_all is_digit bottom && String.exists (( <> ) '0') bottom then
      Some (Q.make (Z.of_string (part 0 point)) (Z.of_string bottom))
    else None
  else
    let mark = after_decimals text point in
    let decimals = part (point + 1) mark and exponent = part (mark + 1) size in
    let signed = is_at exponent 0 '+' || is_at exponent 0 '-' in
    if after_exponent text mark < size || String.length exponent > if signed then 4 else 3 then None
    else
      let shift = (if exponent = "" then 0 else int_of_string exponent) - String.length decimals in
      let digits = Z.of_string (part 0 point ^ decimals) in
      let power = Z.pow (Z.of_int 10) (abs shift) in
      Some (if shift < 0 then Q.make digits power else Q.of_bigint (Z.mul digits power))

let of_text text =
  match rational text with
  | Some q -> Proved.Number { qnum = Q.num q; qden = Q.den q }
  | None -> Proved.Text text

(* The grammar *)

type input = { text : string; mutable at : int }

let fail input what = raise (Bad (Printf.sprintf "%s at byte %d" what input.at))
let peek input = if input.at < String.length input.text then input.text.[input.at] else '\000'
let advance input = input.at <- input.at + 1

let rec skip_space input =
  match peek input with ' ' | '\t' | '\n' | '\r' -> advance input; skip_space input | _ -> ()

let takes input c = skip_space input; peek input = c && (advance input; true)
let expect input c = if not (takes input c) then fail input (Printf.sprintf "expected %C" c)

let looks_at input word =
  let size = String.length word in
  input.at + size <= String.length input.text && String.sub input.text input.at size = word

let read_hex input =
  let digit _ =
    match peek input with
    | ('0' .. '9' | 'a' .. 'f' | 'A' .. 'F') as c -> advance input; c
    | _ -> fail input "a bad escape"
  in
  int_of_string ("0x" ^ String.init 4 digit)

(* The character after "\u", which may take a second escape. *)
let read_code input =
  let high = read_hex input in
  let start = input.at in
  let low = if looks_at input "\\u" then (input.at <- start + 2; read_hex input) else 0 in
  if Encoding.is_pair high low then Encoding.of_pair high low else (input.at <- start; high)

let read_escape input =
  let c = peek input in
  advance input;
  match c with
  | '"' | '\\' | '/' -> Char.code c
  | 'b' -> 8 | 't' -> 9 | 'n' -> 10 | 'f' -> 12 | 'r' -> 13
  | 'u' -> read_code input
  | _ -> fail input "a bad escape"

let read_string input =
  expect input '"';
  let buffer = Buffer.create 16 in
  while peek input <> '"' do
    let c = peek input in
    if c < ' ' then fail input "an unfinished string";
    advance input;
    if c = '\\' then Encoding.add_utf8 buffer (read_escape input) else Buffer.add_char buffer c
  done;
  advance input;
  Buffer.contents buffer

let read_number input =
  let { text; at = start } = input in
  let first = if is_at text start '-' then start + 1 else start in
  let point = if is_at text first '0' then first + 1 else after_digits text first in
  if point = first then fail input "expected a value";
  input.at <- after_exponent text (after_decimals text point);
  if input.at > point then of_text (String.sub text start (input.at - start))
  else if point - start > max_digits then fail input "a number has too many digits"
  else Proved.Integer (Z.of_substring text ~pos:start ~len:(point - start))

(* Python writes the last three, so they may stand where nothing reads them. *)
let words = [ "true"; "false"; "null"; "NaN"; "Infinity"; "-Infinity" ]

let read_sequence input closing read_entry =
  let rec more entries =
    let entries = read_entry () :: entries in
    if takes input ',' then more entries else (expect input closing; List.rev entries)
  in
  advance input;
  if takes input closing then [] else more []

let rec read_value input depth =
  if depth > max_depth then fail input "it is nested too deeply";
  skip_space input;
  match peek input with
  | '0' .. '9' -> read_number input
  | '"' -> of_text (read_string input)
  | '[' -> Proved.Array (read_sequence input ']' (fun () -> read_value input (depth + 1)))
  | '{' ->
      let members = read_sequence input '}' (fun () -> read_member input (depth + 1)) in
      let keys = List.sort_uniq String.compare (List.rev_map fst members) in
      if List.compare_lengths keys members <> 0 then fail input "a key appears twice in one object";
      Proved.Object members
  | _ -> (
      match List.find_opt (looks_at input) words with
      | Some word -> input.at <- input.at + String.length word; Proved.Other
      | None -> read_number input)

and read_member input depth =
  let key = read_string input in
  expect input ':';
  (key, read_value input depth)

let parse data =
  let text = try Encoding.to_utf8 data with Encoding.Bad -> raise (Bad "it is not Unicode text") in
  let input = { text; at = 0 } in
  let value = read_value input 0 in
  skip_space input;
  if input.at < String.length text then fail input "more follows the value";
  value
