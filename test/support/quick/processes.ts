// Starting ezbake takes far longer than most commands, so in the unit tests one process runs many of them.
import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const RESIDENT = fileURLToPath(new URL('resident.js', import.meta.url));
const idle = [];
let sharing = false;

export function shareProcesses() {
  sharing = true;
}

export function stopProcesses() {
  for (const child of idle.splice(0)) child.kill();
}

/** A command needs a process of its own if it is to be signalled, or has any other options or environment. */
export function canShare(args, options) {
  const isPlain = Object.keys({ ...options, ...options.env }).every((name) =>
    ['reject', 'env', 'SOURCE_DATE_EPOCH'].includes(name),
  );
  return sharing && isPlain && !args.includes('run');
}

function readAnswer(stream) {
  return new Promise((resolve, reject) => {
    let text = '';
    stream.setEncoding('utf8').removeAllListeners('data').removeAllListeners('close');
    stream.on('close', () => reject(new Error(`ezbake ended before its command did: ${text}`)));
    stream.on('data', (more) => {
      const end = /\n?\0(\d+)\0$/.exec((text += more));
      if (end) resolve({ text: text.slice(0, end.index), exitCode: Number(end[1]) });
    });
  });
}

/** Resolves to `exitCode`, `stdout` and `stderr`, as execa would. */
export async function runShared(cwd, args, { env, reject }) {
  const child = idle.pop() ?? fork(RESIDENT, { execArgv: [], env: process.env, silent: true });
  child.send({ cwd, args, env: { ...process.env, ...env } });
  const [{ text: stdout, exitCode }, { text: stderr }] = await Promise.all(
    [child.stdout, child.stderr].map(readAnswer),
  );
  idle.push(child);
  const result = { exitCode, stdout, stderr };
  if (reject && exitCode !== 0)
    throw Object.assign(new Error(`ezbake ${args.join(' ')} exited with ${exitCode}\n${stderr}\n${stdout}`), result);
  return result;
}
