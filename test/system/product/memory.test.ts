import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { bin } from '../../support/cli.js';
import { makeProject } from '../../support/project.js';

test('field fault, "running out of memory is unexpected": the error names the input, the cause and the limit', async () => {
  const folder = makeProject({ paths: ['big'] }, { 'big/data.bin': '' });
  truncateSync(join(folder, 'big/data.bin'), 900 * 2 ** 20);
  const limited = [`--data=${600 * 2 ** 20}`, process.execPath, bin, 'stage'];
  expect(await execa('prlimit', limited, { cwd: folder, reject: false })).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/error: big.*: there is not enough memory; the limit is 600 MiB \(ulimit -d\)/),
  });
});
