import { shareProcesses, stopProcesses } from './processes.js';

// Every start of Node would read this file of certificates, which takes longer than the start itself.
delete process.env.NODE_EXTRA_CA_CERTS;

shareProcesses();
afterAll(stopProcesses);
