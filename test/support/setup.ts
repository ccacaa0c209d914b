import fc from 'fast-check';
import { removeScratchFolders } from './scratch.js';

const seed = Number(process.env.EZBAKE_TEST_SEED || 20261220);
if (!Number.isInteger(seed)) throw new Error('EZBAKE_TEST_SEED must be a whole number');
fc.configureGlobal({ seed });

afterAll(removeScratchFolders);
