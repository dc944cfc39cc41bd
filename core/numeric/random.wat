;; Many draws at once from the stream of random.ts: xoroshiro128+ (Blackman and Vigna, 2018), in 64-bit words.
(module
  (memory (export "memory") 1)

  ;; The state is at 0. Fills the memory from 16 to `end` with the buckets that 31 random bits fall in, as integers.
  (func (export "buckets") (param $end i32) (param $limit i32) (param $scale f64)
    (local $a i64) (local $b i64) (local $bits i32) (local $at i32)
    (local.set $a (i64.load (i32.const 0)))
    (local.set $b (i64.load (i32.const 8)))
    (local.set $at (i32.const 16))
    (loop $next
      (local.set $bits (i32.shr_u (i32.wrap_i64 (i64.add (local.get $a) (local.get $b))) (i32.const 1)))
      (local.set $b (i64.xor (local.get $b) (local.get $a)))
      (local.set $a
        (i64.xor (i64.rotl (local.get $a) (i64.const 24))
          (i64.xor (local.get $b) (i64.shl (local.get $b) (i64.const 16)))))
      (local.set $b (i64.rotl (local.get $b) (i64.const 37)))
      (br_if $next (i32.ge_u (local.get $bits) (local.get $limit)))
      (i32.store (local.get $at)
        (i32.trunc_f64_s
          (f64.mul (f64.add (f64.convert_i32_s (local.get $bits)) (f64.const 0.5)) (local.get $scale))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 4))) (local.get $end))))
    (i64.store (i32.const 0) (local.get $a))
    (i64.store (i32.const 8) (local.get $b))))
