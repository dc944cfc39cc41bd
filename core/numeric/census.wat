;; Counts over the bytes of a text, 16 at a time.
(module
  (memory (export "memory") 1)

  ;; Over the first `length` bytes, a multiple of 16: the line feeds, and whether any byte is zero, beyond ASCII, or a
  ;; carriage return that no line feed follows. It reads one byte past the end.
  (func (export "census") (param $length i32) (result i32 i32)
    (local $at i32) (local $lines i32) (local $bytes v128) (local $odd v128)
    (loop $next
      (local.set $bytes (v128.load (local.get $at)))
      (local.set $lines
        (i32.add (local.get $lines)
          (i32.popcnt (i8x16.bitmask (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 10)))))))
      (local.set $odd
        (v128.or (local.get $odd)
          (v128.or
            (i8x16.le_s (local.get $bytes) (i8x16.splat (i32.const 0)))
            (v128.andnot
              (i8x16.eq (local.get $bytes) (i8x16.splat (i32.const 13)))
              (i8x16.eq (v128.load offset=1 (local.get $at)) (i8x16.splat (i32.const 10)))))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $length))))
    (local.get $lines)
    (v128.any_true (local.get $odd))))
