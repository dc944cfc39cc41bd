;; Sums over the rows of dense double-precision matrices, two numbers at a time. Arguments are byte offsets and lengths.
;; A tile may read past the end of a row. The caller leaves room for the sums that this makes, and ignores them.
(module
  (memory (export "memory") 1)

  ;; out[0..8) += weight * a[0..8), for each row
  (func (export "addRows") (param $a i32) (param $aStride i32) (param $weights i32) (param $end i32) (param $out i32)
    (local $weight v128) (local $s0 v128) (local $s1 v128) (local $s2 v128) (local $s3 v128)
    (loop $next
      (local.set $weight (v128.load64_splat (local.get $weights)))
      (local.set $s0 (f64x2.add (local.get $s0) (f64x2.mul (local.get $weight) (v128.load (local.get $a)))))
      (local.set $s1 (f64x2.add (local.get $s1) (f64x2.mul (local.get $weight) (v128.load offset=16 (local.get $a)))))
      (local.set $s2 (f64x2.add (local.get $s2) (f64x2.mul (local.get $weight) (v128.load offset=32 (local.get $a)))))
      (local.set $s3 (f64x2.add (local.get $s3) (f64x2.mul (local.get $weight) (v128.load offset=48 (local.get $a)))))
      (local.set $a (i32.add (local.get $a) (local.get $aStride)))
      (br_if $next (i32.lt_u (local.tee $weights (i32.add (local.get $weights) (i32.const 8))) (local.get $end))))
    (call $addFour (local.get $out) (local.get $s0) (local.get $s1))
    (call $addFour (i32.add (local.get $out) (i32.const 32)) (local.get $s2) (local.get $s3)))

  ;; out[0..2)[0..4) += weight * a[0..2) * b[0..4)', for each row
  (func (export "addOuters") (param $a i32) (param $aStride i32) (param $b i32) (param $bStride i32)
    (param $weights i32) (param $end i32) (param $out i32) (param $outStride i32)
    (local $weight v128) (local $factor v128) (local $low v128) (local $high v128)
    (local $s0 v128) (local $s1 v128) (local $s2 v128) (local $s3 v128)
    (loop $next
      (local.set $weight (v128.load64_splat (local.get $weights)))
      (local.set $low (v128.load (local.get $b)))
      (local.set $high (v128.load offset=16 (local.get $b)))
      (local.set $factor (f64x2.mul (local.get $weight) (v128.load64_splat (local.get $a))))
      (local.set $s0 (f64x2.add (local.get $s0) (f64x2.mul (local.get $factor) (local.get $low))))
      (local.set $s1 (f64x2.add (local.get $s1) (f64x2.mul (local.get $factor) (local.get $high))))
      (local.set $factor (f64x2.mul (local.get $weight) (v128.load64_splat offset=8 (local.get $a))))
      (local.set $s2 (f64x2.add (local.get $s2) (f64x2.mul (local.get $factor) (local.get $low))))
      (local.set $s3 (f64x2.add (local.get $s3) (f64x2.mul (local.get $factor) (local.get $high))))
      (local.set $a (i32.add (local.get $a) (local.get $aStride)))
      (local.set $b (i32.add (local.get $b) (local.get $bStride)))
      (br_if $next (i32.lt_u (local.tee $weights (i32.add (local.get $weights) (i32.const 8))) (local.get $end))))
    (call $addFour (local.get $out) (local.get $s0) (local.get $s1))
    (call $addFour (i32.add (local.get $out) (local.get $outStride)) (local.get $s2) (local.get $s3)))

  ;; out[row] = a[row] . factors, for four rows at a time
  (func (export "dots") (param $a i32) (param $stride i32) (param $factors i32) (param $out i32) (param $end i32)
    (local $at i32) (local $cell i32) (local $twice i32) (local $factor v128) (local $low v128) (local $high v128)
    (local.set $twice (i32.shl (local.get $stride) (i32.const 1)))
    (loop $nextRows
      (local.set $low (local.tee $high (v128.const i64x2 0 0)))
      (local.set $at (i32.const 0))
      (loop $nextColumn
        (local.set $factor (v128.load64_splat (i32.add (local.get $factors) (local.get $at))))
        (local.set $cell (i32.add (local.get $a) (local.get $at)))
        (local.set $low
          (f64x2.add (local.get $low)
            (f64x2.mul (local.get $factor)
              (v128.load64_lane 1 (i32.add (local.get $cell) (local.get $stride)) (v128.load64_zero (local.get $cell))))))
        (local.set $cell (i32.add (local.get $cell) (local.get $twice)))
        (local.set $high
          (f64x2.add (local.get $high)
            (f64x2.mul (local.get $factor)
              (v128.load64_lane 1 (i32.add (local.get $cell) (local.get $stride)) (v128.load64_zero (local.get $cell))))))
        (br_if $nextColumn (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 8))) (local.get $stride))))
      (v128.store (local.get $out) (local.get $low))
      (v128.store offset=16 (local.get $out) (local.get $high))
      (local.set $a (i32.add (local.get $a) (i32.shl (local.get $stride) (i32.const 2))))
      (br_if $nextRows (i32.lt_u (local.tee $out (i32.add (local.get $out) (i32.const 32))) (local.get $end)))))

  (func $addFour (param $out i32) (param $low v128) (param $high v128)
    (v128.store (local.get $out) (f64x2.add (v128.load (local.get $out)) (local.get $low)))
    (v128.store offset=16 (local.get $out) (f64x2.add (v128.load offset=16 (local.get $out)) (local.get $high)))))
