import { expectRebuildsEqualFirstBuilds } from '../../support/random-edits.js';

const REBUILDS = Number(process.env.EZBAKE_TEST_REBUILDS || 40);

test.each(['exec', 'jar'])(
  `after each of ${REBUILDS} rounds of random edits, a rebuild equals a first build: %s`,
  (runtime) => expectRebuildsEqualFirstBuilds(runtime, REBUILDS),
  REBUILDS * 30_000,
);
