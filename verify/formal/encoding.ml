(* A JSON file may be in UTF-8, UTF-16 or UTF-32, with a byte order mark or without. As in Python,
   half of a surrogate pair may stand alone. *)

exception Bad

(* Buffer.add_utf_8_uchar refuses surrogates. *)
let add_utf8 buffer code =
  let add byte = Buffer.add_char buffer (Char.chr byte) in
  let follow shift = add (0x80 lor ((code lsr shift) land 0x3F)) in
  if code < 0x80 then add code
  else if code < 0x800 then (add (0xC0 lor (code lsr 6)); follow 0)
  else if code < 0x10000 then (add (0xE0 lor (code lsr 12)); follow 6; follow 0)
  else if code < 0x110000 then (add (0xF0 lor (code lsr 18)); follow 12; follow 6; follow 0)
  else raise Bad

let is_pair high low = high land 0xFC00 = 0xD800 && low land 0xFC00 = 0xDC00
let of_pair high low = 0x10000 + ((high land 0x3FF) lsl 10) + (low land 0x3FF)

let check_utf8 text =
  let byte i = if i < String.length text then Char.code text.[i] else raise Bad in
  let rec from i =
    if i < String.length text then
      let first = byte i in
      if first < 0x80 then from (i + 1)
      else if first < 0xC0 || first >= 0xF8 then raise Bad
      else begin
        let size, least =
          if first < 0xE0 then (2, 0x80) else if first < 0xF0 then (3, 0x800) else (4, 0x10000) in
        let code = ref (first land (0x7F lsr size)) in
        for k = i + 1 to i + size - 1 do
          if byte k land 0xC0 <> 0x80 then raise Bad;
          code := (!code lsl 6) lor (byte k land 0x3F)
        done;
        if !code < least || !code >= 0x110000 then raise Bad;
        from (i + size)
      end
  in
  from 0

let from_units ~width ~big_endian data =
  if String.length data mod width <> 0 then raise Bad;
  let count = String.length data / width and buffer = Buffer.create (String.length data) in
  let code_unit k =
    let byte j = Char.code data.[(k * width) + if big_endian then j else width - 1 - j] in
    List.fold_left (fun code j -> (code * 256) + byte j) 0 (List.init width Fun.id)
  in
  let rec from k =
    if width = 2 && k + 1 < count && is_pair (code_unit k) (code_unit (k + 1)) then begin
      add_utf8 buffer (of_pair (code_unit k) (code_unit (k + 1)));
      from (k + 2)
    end
    else if k < count then (add_utf8 buffer (code_unit k); from (k + 1))
  in
  from 0;
  Buffer.contents buffer

(* Return the text in UTF-8, with no mark. Without one, its zero bytes tell the encoding. *)
let to_utf8 data =
  let starts prefix = String.starts_with ~prefix data in
  let zero i = String.length data >= 4 && data.[i] = '\000' in
  let text =
    if starts "\000\000" then from_units ~width:4 ~big_endian:true data
    else if zero 2 && zero 3 then from_units ~width:4 ~big_endian:false data
    else if starts "\xFE\xFF" || zero 0 then from_units ~width:2 ~big_endian:true data
    else if starts "\xFF\xFE" || zero 1 then from_units ~width:2 ~big_endian:false data
    else (check_utf8 data; data)
  in
  if String.starts_with ~prefix:"\xEF\xBB\xBF" text then String.sub text 3 (String.length text - 3)
  else text
