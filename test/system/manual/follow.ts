// Follows a page of the manual as a reader would.
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { execa } from 'execa';
import { bin, root } from '../../support/cli.js';
import { scratch, writeFiles } from '../../support/scratch.js';

const PROMPT = /^(\$|root@server:~#) (.*)\n/m;
const loose = (text) => text.replace(/[\d.,]+ (B|KiB|MiB|entries|files)/g, 'SIZE').replace(/ +/g, ' ');

/** A block is a file if the sentence before it ends in a path, and a `console` block is commands and their output. */
function stepsOf(page) {
  const text = readFileSync(join(root, page), 'utf8');
  return [...text.matchAll(/([^\n]*)\n\n```(\w+)\n([^]*?)^```$/gm)].flatMap(([, lead, language, body]) => {
    const file = /`([^`]+)`:$/.exec(lead)?.[1];
    if (language !== 'console') return file ? { file, body, appends: lead.includes('Add this to') } : [];
    const [, ...parts] = body.split(PROMPT);
    return Array.from({ length: parts.length / 3 }, (_, index) => {
      const [prompt, command, output] = parts.slice(3 * index);
      const shown = output.split('\n').filter((line) => line && !line.endsWith('...'));
      return { onServer: prompt !== '$', command, shown: shown.map(loose) };
    });
  });
}

/** Runs the page's steps in an empty folder, with loopback as the only network. Gives how many there were. */
export async function follow(page, server) {
  const folder = scratch();
  const programs = scratch({ ezbake: `#!/bin/sh\nexec node "${bin}" "$@"\n` });
  const network = execa('unshare', ['-n', 'sh', '-c', 'ip link set lo up && echo && exec cat'], { reject: false });
  await new Promise((resolve) => network.stdout.once('data', resolve));
  const here = (command) =>
    execa('nsenter', ['-t', network.pid, '-n', 'bash', '-c', command], {
      cwd: folder,
      env: { PATH: `${programs}:${process.env.PATH}`, HOME: programs },
      stdin: 'ignore',
      all: true,
      reject: false,
    });
  const steps = stepsOf(page);
  let running;
  try {
    for (const { file, body, appends, onServer, command, shown } of steps) {
      if (appends) appendFileSync(join(folder, file), body);
      else if (file) writeFiles(folder, { [file]: body });
      else if (command.startsWith('scp ')) await server.put(join(folder, command.split(' ')[1]));
      else if (command.endsWith('# Ctrl-C stops it')) running = here(`exec ${command}`);
      else {
        let result = await (onServer ? server.attempt(`cd; ${command}`) : here(command));
        // The command after one that keeps running is for another terminal, once that one is up.
        while (running?.exitCode === null && result.failed) result = await sleep(1000).then(() => here(command));
        running?.kill('SIGINT');
        const log = (await running)?.all;
        running = undefined;
        const { exitCode, all } = result;
        expect({ command, exitCode, all, log, missing: shown.filter((line) => !loose(all).includes(line)) }).toEqual({
          ...{ command, all, log, missing: [] },
          exitCode: command.endsWith('# exits 1') ? 1 : 0,
        });
      }
    }
  } finally {
    running?.kill('SIGINT');
    network.stdin.end();
    await Promise.all([running, network]);
  }
  return steps.length;
}
