import fc from 'fast-check';

// Property tests are seeded, so a failure can be repeated. CENSTAT_TEST_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.CENSTAT_TEST_SEED ?? 1) });
