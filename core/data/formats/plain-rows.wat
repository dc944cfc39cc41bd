;; Reads plain rows of delimited text, 16 bytes at a time. plain-rows.ts says what is plain, and lays out the memory.
;;
;; At 0 stand the powers of ten. A column of the file is six integers: where its values go (0 if it is not wanted), where
;; its kinds go, its decimal mark (0 if it is not numeric), whether it keeps zeros, its traits, and its place in the plan.
;; A spelling is four: that place, its first row, and its start and end. The text is read up to 32 bytes past its end.
(module
  (import "host" "longDecimal" (func $longDecimal (param i32 i32 i32) (result f64)))
  (memory (export "memory") 1)

  ;; The hash table of spellings, how many more it takes, and the first and the next spelling.
  (global $table (mut i32) (i32.const 0))
  (global $mask (mut i32) (i32.const 0))
  (global $vacancies (mut i32) (i32.const 0))
  (global $spellings (mut i32) (i32.const 0))
  (global $fresh (mut i32) (i32.const 0))

  ;; Reads lines from `at` to `to`, or to the first that is not plain. `extra` is a column for fields past the header's.
  ;; Returns the count of rows, the start and end of the last, and the count of spellings.
  (func (export "scan") (param $at i32) (param $to i32) (param $delimiter i32) (param $columns i32) (param $extra i32)
    (param $table i32) (param $places i32) (param $spellings i32) (result i32 i32 i32 i32)
    (local $row i32) (local $lastStart i32) (local $line i32) (local $column i32) (local $filled i32) (local $padding i32)
    (local $opening i32) (local $start i32) (local $quoted i32) (local $code i32) (local $initial i32) (local $found i32)
    (local $closer v128) (local $stopper v128) (local $bytes v128)
    (global.set $table (local.get $table))
    (global.set $mask (i32.shl (i32.sub (local.get $places) (i32.const 1)) (i32.const 2)))
    (global.set $vacancies (i32.shr_u (local.get $places) (i32.const 1)))
    (global.set $spellings (local.get $spellings))
    (global.set $fresh (local.get $spellings))
    (memory.fill (local.get $table) (i32.const 0) (i32.shl (local.get $places) (i32.const 2)))
    (local.set $padding (select (i32.const -1) (i32.const 32) (i32.eq (local.get $delimiter) (i32.const 32))))
    (local.set $lastStart (local.tee $line (local.get $at)))
    (block $done
      (loop $nextLine
        (br_if $done (i32.ge_u (local.get $at) (local.get $to)))
        (local.set $column (local.get $columns))
        (local.set $filled (i32.const 0))
        (loop $nextField
          (if (i32.eq (i32.load8_u (local.get $at)) (local.get $padding))
            (then (local.set $at (call $pastSpaces (local.get $at)))))
          (local.set $quoted (i32.eq (i32.load8_u (local.tee $opening (local.get $at))) (i32.const 34)))
          (local.set $initial (i32.load8_u (local.tee $start (i32.add (local.get $at) (local.get $quoted)))))

          ;; The field ends at its closer or a control character. Beyond ASCII there are spaces too, and a quote after
          ;; one opens a value, so there a quote stops it as well.
          (local.set $closer (i8x16.splat (select (i32.const 34) (local.get $delimiter) (local.get $quoted))))
          (local.set $stopper (i8x16.splat (select (i32.const 34) (i32.const 0) (i32.gt_u (local.get $initial) (i32.const 127)))))
          (local.set $at (i32.sub (local.get $start) (i32.const 16)))
          (loop $search
            (local.set $bytes (v128.load (local.tee $at (i32.add (local.get $at) (i32.const 16)))))
            (br_if $search
              (i32.eqz
                (local.tee $found
                  (i8x16.bitmask
                    (v128.or (i8x16.le_u (local.get $bytes) (i8x16.splat (i32.const 13)))
                      (v128.or (i8x16.eq (local.get $bytes) (local.get $closer)) (i8x16.eq (local.get $bytes) (local.get $stopper)))))))))
          (local.set $at (i32.add (local.get $at) (i32.ctz (local.get $found))))

          (block $stored
            (br_if $stored (i32.eqz (i32.load (local.get $column))))
            (if (i32.load offset=8 (local.get $column))
              (then (br_if $stored (call $number (local.get $column) (local.get $row) (local.get $start) (local.get $at)))))
            (call $spelling (local.get $column) (local.get $row) (local.get $opening) (local.get $at)))

          ;; A comment, or a value past the header's width, is not plain. Nor is a line of blanks.
          (if (i32.gt_u (local.get $at) (local.get $start))
            (then
              (br_if $done (i32.eq (local.get $column) (local.get $extra)))
              (br_if $done (i32.and (i32.eq (local.get $initial) (i32.const 35)) (i32.eq (local.get $column) (local.get $columns))))
              (local.set $filled (i32.or (local.get $filled) (i32.lt_u (i32.sub (local.get $initial) (i32.const 33)) (i32.const 94))))))
          (if (local.get $quoted)
            (then
              (br_if $done (i32.ne (i32.load8_u (local.get $at)) (i32.const 34)))
              (if (i32.eq (i32.load8_u (local.tee $at (i32.add (local.get $at) (i32.const 1)))) (local.get $padding))
                (then (local.set $at (call $pastSpaces (local.get $at)))))))
          (local.set $code (i32.load8_u (local.get $at)))
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (local.set $column
            (select (local.get $extra) (i32.add (local.get $column) (i32.const 24)) (i32.eq (local.get $column) (local.get $extra))))
          (br_if $nextField (i32.eq (local.get $code) (local.get $delimiter))))

        (if (i32.eq (local.get $code) (i32.const 13))
          (then
            (local.set $code (i32.load8_u (local.get $at)))
            (local.set $at (i32.add (local.get $at) (i32.const 1)))))
        (br_if $done (i32.ne (local.get $code) (i32.const 10)))
        (br_if $done (i32.or (i32.eqz (local.get $filled)) (i32.ne (local.get $column) (local.get $extra))))
        (local.set $lastStart (local.get $line))
        (local.set $line (local.get $at))
        (local.set $row (i32.add (local.get $row) (i32.const 1)))
        (br $nextLine)))
    (local.get $row)
    (local.get $lastStart)
    (local.get $line)
    (i32.shr_u (i32.sub (global.get $fresh) (global.get $spellings)) (i32.const 4)))

  (func $pastSpaces (param $at i32) (result i32)
    (loop $next
      (br_if $next (i32.eq (i32.load8_u (local.tee $at (i32.add (local.get $at) (i32.const 1)))) (i32.const 32))))
    (local.get $at))

  ;; Stores a cell that is a minus, digits and at most one mark, without a leading zero. Returns whether it was.
  (func $number (param $column i32) (param $row i32) (param $start i32) (param $end i32) (result i32)
    (local $negative i32) (local $first i32) (local $length i32) (local $others i32) (local $marked i32) (local $whole i32)
    (local $decimals i32) (local $zeroFirst i32) (local $zeros i32) (local $low v128) (local $high v128) (local $mantissa i64)
    (local $value f64)
    (local.set $negative (i32.eq (i32.load8_u (local.get $start)) (i32.const 45)))
    (local.set $length (i32.sub (local.get $end) (local.tee $first (i32.add (local.get $start) (local.get $negative)))))
    (local.set $low (i8x16.sub (v128.load (local.get $first)) (i8x16.splat (i32.const 48))))
    (local.set $high (i8x16.sub (v128.load offset=16 (local.get $first)) (i8x16.splat (i32.const 48))))
    ;; A bit for each byte that is no digit.
    (local.set $others
      (i32.and (i32.sub (i32.shl (i32.const 1) (local.get $length)) (i32.const 1))
        (i32.or (i8x16.bitmask (i8x16.add_sat_u (local.get $low) (i8x16.splat (i32.const 118))))
          (i32.shl (i8x16.bitmask (i8x16.add_sat_u (local.get $high) (i8x16.splat (i32.const 118)))) (i32.const 16)))))
    (local.set $marked (i32.popcnt (local.get $others)))
    (local.set $whole (select (i32.ctz (local.get $others)) (local.get $length) (local.get $marked)))
    (local.set $decimals (i32.sub (i32.sub (local.get $length) (local.get $whole)) (local.get $marked)))
    (local.set $zeroFirst (i32.eq (i32.load8_u (local.get $first)) (i32.const 48)))
    (if
      (i32.or
        (i32.or
          (i32.or (i32.gt_u (local.get $length) (i32.const 31)) (i32.gt_u (local.get $decimals) (i32.const 22)))
          (i32.or (i32.gt_u (local.get $marked) (i32.const 1)) (i32.eq (local.get $length) (local.get $marked))))
        (i32.or
          (i32.and (local.get $zeroFirst) (i32.gt_u (local.get $whole) (i32.const 1)))
          (i32.and (local.get $marked)
            (i32.ne (i32.load8_u (i32.add (local.get $first) (local.get $whole))) (i32.load offset=8 (local.get $column))))))
      (then (return (i32.const 0))))

    ;; The zeros at the end of the decimals. Where they are all of them, only some columns care.
    (local.set $zeros
      (i32.clz
        (i32.shl
          (i32.or (i8x16.bitmask (i8x16.add_sat_u (local.get $low) (i8x16.splat (i32.const 127))))
            (i32.shl (i8x16.bitmask (i8x16.add_sat_u (local.get $high) (i8x16.splat (i32.const 127)))) (i32.const 16)))
          (i32.sub (i32.const 32) (local.get $length)))))
    (local.set $zeros
      (select (local.get $zeros) (i32.mul (local.get $decimals) (i32.load offset=12 (local.get $column)))
        (i32.lt_u (local.get $zeros) (local.get $decimals))))

    (if (i32.le_u (local.get $length) (i32.const 16))
      (then
        ;; Moves the digits to the right end, closing the mark's gap, and joins them by twos, fours and eights.
        (local.set $low
          (i8x16.swizzle (local.get $low)
            (i8x16.add
              (i8x16.add (v128.const i8x16 -16 -15 -14 -13 -12 -11 -10 -9 -8 -7 -6 -5 -4 -3 -2 -1) (i8x16.splat (local.get $length)))
              (i8x16.gt_s (v128.const i8x16 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1)
                (i8x16.splat (select (local.get $decimals) (i32.const 16) (local.get $marked)))))))
        (local.set $low (i16x8.shr_u (i16x8.mul (local.get $low) (i16x8.splat (i32.const 2561))) (i32.const 8)))
        (local.set $low (i32x4.dot_i16x8_s (local.get $low) (v128.const i16x8 100 1 100 1 100 1 100 1)))
        (local.set $low
          (i32x4.dot_i16x8_s (i16x8.narrow_i32x4_u (local.get $low) (local.get $low)) (v128.const i16x8 10000 1 10000 1 0 0 0 0)))
        (local.set $mantissa
          (i64.add (i64.mul (i64.extend_i32_u (i32x4.extract_lane 0 (local.get $low))) (i64.const 100000000))
            (i64.extend_i32_u (i32x4.extract_lane 1 (local.get $low)))))
        ;; Below 2^53 one division is correctly rounded.
        (if (i64.ge_u (local.get $mantissa) (i64.const 0x20000000000000)) (then (return (i32.const 0))))
        (local.set $value
          (f64.div (f64.convert_i64_s (local.get $mantissa)) (f64.load (i32.shl (local.get $decimals) (i32.const 3))))))
      (else
        (if (i32.eqz (local.get $marked)) (then (return (i32.const 0))))
        (local.set $value (call $longDecimal (local.get $first) (local.get $end) (local.get $decimals)))
        (if (f64.ne (local.get $value) (local.get $value)) (then (return (i32.const 0))))))

    (i64.store (i32.add (i32.load (local.get $column)) (i32.shl (local.get $row) (i32.const 3)))
      (i64.or (i64.reinterpret_f64 (local.get $value)) (i64.shl (i64.extend_i32_u (local.get $negative)) (i64.const 63))))
    (i32.store (i32.add (i32.load offset=4 (local.get $column)) (i32.shl (local.get $row) (i32.const 2)))
      (i32.sub (i32.const 0) (local.get $zeros)))
    ;; The mark is surely decimal unless it could part the thousands, as in 1.500.
    (i32.store offset=16 (local.get $column)
      (i32.or
        (i32.or (i32.load offset=16 (local.get $column)) (i32.shl (i32.const 1) (local.get $decimals)))
        (i32.or
          (i32.shl (i32.ne (local.get $zeros) (i32.const 0)) (i32.const 25))
          (i32.shl
            (i32.and (local.get $marked)
              (i32.or (i32.or (i32.ne (local.get $decimals) (i32.const 3)) (local.get $zeroFirst))
                (i32.gt_u (i32.sub (local.get $whole) (i32.const 1)) (i32.const 2))))
            (i32.const 24)))))
    (i32.const 1))

  ;; Stores the number of a cell's spelling. Once the table is half full, a new spelling gets a number each time.
  (func $spelling (param $column i32) (param $row i32) (param $start i32) (param $end i32)
    (local $slot i32) (local $length i32) (local $at i32) (local $hash i64) (local $tail i64) (local $place i32)
    (local $known i32) (local $other i32)
    (local.set $slot (i32.load offset=20 (local.get $column)))
    (local.set $length (i32.sub (local.get $end) (local.get $start)))
    ;; The bytes go by words of eight, and then a part of one, which this masks.
    (local.set $tail (i64.sub (i64.shl (i64.const 1) (i64.extend_i32_u (i32.shl (local.get $length) (i32.const 3)))) (i64.const 1)))
    (local.set $hash (i64.extend_i32_u (local.get $slot)))
    (local.set $at (local.get $start))
    (loop $next
      (local.set $hash
        (i64.mul (i64.const 0x9e3779b97f4a7c15)
          (i64.xor (i64.rotl (local.get $hash) (i64.const 29))
            (i64.and (i64.load (local.get $at))
              (select (i64.const -1) (local.get $tail)
                (i32.le_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $end)))))))
      (br_if $next (i32.lt_u (local.get $at) (local.get $end))))
    (local.set $place (i32.wrap_i64 (i64.shr_u (i64.mul (local.get $hash) (i64.const 0x9e3779b97f4a7c15)) (i64.const 44))))

    (block $found
      (loop $probe
        (local.set $place (i32.and (i32.add (local.get $place) (i32.const 4)) (global.get $mask)))
        (if (local.tee $known (i32.load (i32.add (global.get $table) (local.get $place))))
          (then
            (local.set $other (i32.load offset=8 (local.get $known)))
            (br_if $probe
              (i32.or (i32.ne (i32.load (local.get $known)) (local.get $slot))
                (i32.ne (i32.sub (i32.load offset=12 (local.get $known)) (local.get $other)) (local.get $length))))
            (local.set $at (i32.const 0))
            (loop $compare
              (br_if $probe
                (i64.ne (i64.const 0)
                  (i64.and
                    (i64.xor (i64.load (i32.add (local.get $start) (local.get $at))) (i64.load (i32.add (local.get $other) (local.get $at))))
                    (select (i64.const -1) (local.get $tail)
                      (i32.le_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $length))))))
              (br_if $compare (i32.lt_u (local.get $at) (local.get $length))))
            (br $found))))
      (local.set $known (global.get $fresh))
      (global.set $fresh (i32.add (local.get $known) (i32.const 16)))
      (i32.store (local.get $known) (local.get $slot))
      (i32.store offset=4 (local.get $known) (local.get $row))
      (i32.store offset=8 (local.get $known) (local.get $start))
      (i32.store offset=12 (local.get $known) (local.get $end))
      (i32.store offset=16 (local.get $column) (i32.or (i32.load offset=16 (local.get $column)) (i32.const 0x2000000)))
      (br_if $found (i32.eqz (global.get $vacancies)))
      (global.set $vacancies (i32.sub (global.get $vacancies) (i32.const 1)))
      (i32.store (i32.add (global.get $table) (local.get $place)) (local.get $known)))
    (i32.store (i32.add (i32.load offset=4 (local.get $column)) (i32.shl (local.get $row) (i32.const 2)))
      (i32.add (i32.shr_u (i32.sub (local.get $known) (global.get $spellings)) (i32.const 4)) (i32.const 1)))))
