// Runs the built command once for each message, and ends what it printed with a NUL and the exit code.
import { createRequire } from 'node:module';

const { main } = createRequire(import.meta.url)('../../../dist/ezbake.cjs');

process.on('message', async ({ cwd, args, env }) => {
  process.chdir(cwd);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, env);
  process.exitCode = 0;
  await main(args);
  for (const stream of [process.stdout, process.stderr])
    stream.removeAllListeners('error').write(`\0${process.exitCode}\0`);
});
