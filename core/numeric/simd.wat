;; Operations on bit sets and on vectors of single-precision numbers, 128 bits at a time.
;; Integer arguments are byte offsets and lengths, in multiples of 16.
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
      (i32.add (i32x4.extract_lane 2 (local.get $total)) (i32x4.extract_lane 3 (local.get $total)))))

  ;; total += factor * row
  (func (export "addScaled") (param $total i32) (param $row i32) (param $length i32) (param $factor f32)
    (local $at i32) (local $factors v128)
    (local.set $factors (f32x4.splat (local.get $factor)))
    (loop $next
      (v128.store (i32.add (local.get $total) (local.get $at))
        (f32x4.add
          (v128.load (i32.add (local.get $total) (local.get $at)))
          (f32x4.mul (local.get $factors) (v128.load (i32.add (local.get $row) (local.get $at))))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $length)))))

  ;; total += factor * row * row, for four rows at once
  (func (export "addSquares") (param $total i32) (param $length i32)
    (param $a i32) (param $b i32) (param $c i32) (param $d i32)
    (param $aFactor f32) (param $bFactor f32) (param $cFactor f32) (param $dFactor f32)
    (local $at i32) (local $sum v128) (local $values v128)
    (local $aFactors v128) (local $bFactors v128) (local $cFactors v128) (local $dFactors v128)
    (local.set $aFactors (f32x4.splat (local.get $aFactor)))
    (local.set $bFactors (f32x4.splat (local.get $bFactor)))
    (local.set $cFactors (f32x4.splat (local.get $cFactor)))
    (local.set $dFactors (f32x4.splat (local.get $dFactor)))
    (loop $next
      (local.set $sum (v128.load (i32.add (local.get $total) (local.get $at))))
      (local.set $values (v128.load (i32.add (local.get $a) (local.get $at))))
      (local.set $sum (f32x4.add (local.get $sum) (f32x4.mul (local.get $aFactors) (f32x4.mul (local.get $values) (local.get $values)))))
      (local.set $values (v128.load (i32.add (local.get $b) (local.get $at))))
      (local.set $sum (f32x4.add (local.get $sum) (f32x4.mul (local.get $bFactors) (f32x4.mul (local.get $values) (local.get $values)))))
      (local.set $values (v128.load (i32.add (local.get $c) (local.get $at))))
      (local.set $sum (f32x4.add (local.get $sum) (f32x4.mul (local.get $cFactors) (f32x4.mul (local.get $values) (local.get $values)))))
      (local.set $values (v128.load (i32.add (local.get $d) (local.get $at))))
      (local.set $sum (f32x4.add (local.get $sum) (f32x4.mul (local.get $dFactors) (f32x4.mul (local.get $values) (local.get $values)))))
      (v128.store (i32.add (local.get $total) (local.get $at)) (local.get $sum))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $length)))))

  ;; Stores three vectors at $out: lane by lane, the count of values >= threshold, their sum and their sum of squares.
  (func (export "tally") (param $row i32) (param $length i32) (param $threshold f32) (param $out i32)
    (local $at i32) (local $values v128) (local $thresholds v128) (local $count v128) (local $sum v128) (local $squares v128)
    (local.set $thresholds (f32x4.splat (local.get $threshold)))
    (loop $next
      (local.set $values (v128.load (i32.add (local.get $row) (local.get $at))))
      (local.set $count (i32x4.sub (local.get $count) (f32x4.ge (local.get $values) (local.get $thresholds))))
      (local.set $sum (f32x4.add (local.get $sum) (local.get $values)))
      (local.set $squares (f32x4.add (local.get $squares) (f32x4.mul (local.get $values) (local.get $values))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $length))))
    (v128.store (local.get $out) (f32x4.convert_i32x4_s (local.get $count)))
    (v128.store offset=16 (local.get $out) (local.get $sum))
    (v128.store offset=32 (local.get $out) (local.get $squares)))

  ;; change = weight * (row - mean);  cdf = carry * cdf + byRisk * risk + byEvent * change;  risk -= change
  (func (export "advance") (param $cdf i32) (param $risk i32) (param $mean i32) (param $row i32) (param $length i32)
    (param $weight f32) (param $carry f32) (param $byRisk f32) (param $byEvent f32)
    (local $at i32) (local $change v128) (local $atRisk v128)
    (local $weights v128) (local $carries v128) (local $byRisks v128) (local $byEvents v128)
    (local.set $weights (f32x4.splat (local.get $weight)))
    (local.set $carries (f32x4.splat (local.get $carry)))
    (local.set $byRisks (f32x4.splat (local.get $byRisk)))
    (local.set $byEvents (f32x4.splat (local.get $byEvent)))
    (loop $next
      (local.set $change
        (f32x4.mul (local.get $weights)
          (f32x4.sub
            (v128.load (i32.add (local.get $row) (local.get $at)))
            (v128.load (i32.add (local.get $mean) (local.get $at))))))
      (local.set $atRisk (v128.load (i32.add (local.get $risk) (local.get $at))))
      (v128.store (i32.add (local.get $cdf) (local.get $at))
        (f32x4.add
          (f32x4.mul (local.get $carries) (v128.load (i32.add (local.get $cdf) (local.get $at))))
          (f32x4.add
            (f32x4.mul (local.get $byRisks) (local.get $atRisk))
            (f32x4.mul (local.get $byEvents) (local.get $change)))))
      (v128.store (i32.add (local.get $risk) (local.get $at)) (f32x4.sub (local.get $atRisk) (local.get $change)))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $length))))))
