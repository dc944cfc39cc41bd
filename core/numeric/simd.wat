;; Operations on bit sets, 128 bits at a time. Arguments are byte offsets and lengths, in multiples of 16.
(module
  (memory (export "memory") 1)

  ;; row &= set
  (func (export "intersect") (param $row i32) (param $set i32) (param $length i32)
    (local $at i32)
    (loop $next
      (v128.store (i32.add (local.get $row) (local.get $at))
        (v128.and
          (v128.load (i32.add (local.get $row) (local.get $at)))
          (v128.load (i32.add (local.get $set) (local.get $at)))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $length)))))

  ;; |row & plus| - |row & minus|
  (func (export "balance") (param $row i32) (param $plus i32) (param $minus i32) (param $length i32) (result i32)
    (local $at i32) (local $bits v128) (local $total v128)
    (loop $next
      (local.set $bits (v128.load (i32.add (local.get $row) (local.get $at))))
      (local.set $total
        (i32x4.add (local.get $total)
          (i32x4.extadd_pairwise_i16x8_s
            (i16x8.extadd_pairwise_i8x16_s
              (i8x16.sub
                (i8x16.popcnt (v128.and (local.get $bits) (v128.load (i32.add (local.get $plus) (local.get $at)))))
                (i8x16.popcnt (v128.and (local.get $bits) (v128.load (i32.add (local.get $minus) (local.get $at))))))))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $length))))
    (i32.add
      (i32.add (i32x4.extract_lane 0 (local.get $total)) (i32x4.extract_lane 1 (local.get $total)))
      (i32.add (i32x4.extract_lane 2 (local.get $total)) (i32x4.extract_lane 3 (local.get $total))))))
