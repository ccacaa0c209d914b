// Each quoting function against the program that reads its output.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { envFileValue } from '../../../src/formats/quote/env-file.js';
import { oneLine } from '../../../src/formats/quote/plain.js';
import { shellQuote, shellWords } from '../../../src/formats/quote/shell.js';
import { systemdText, systemdVariable, systemdWord } from '../../../src/formats/quote/systemd.js';
import { root } from '../../support/cli.js';
import { bootHost } from '../../support/host.js';
import { scratch } from '../../support/scratch.js';

const PRINTABLE = [...' \'"\\$`%*?[]{}()<>|&;#!~=:-_,.@an1é€😀', '$HOME', '%n', '$(id)', '\\n'];
const textOf = (pieces) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 12 });
const anyText = textOf([...PRINTABLE, '\n', '\t', '\r', '\x01', '\x7f']);
const texts = fc.sample(anyText, 500);

async function printed(shell, lines, env = {}) {
  const { stdout } = await execa(shell, [join(scratch({ script: lines.join('\n') }), 'script')], { env });
  return stdout.split('\0').slice(0, -1);
}

describe.each(['dash', 'bash'])('%s reads back', (shell) => {
  test('shellQuote', async () => {
    expect(
      await printed(
        shell,
        texts.map((text) => `printf '%s\\0' ${shellQuote(text)}`),
      ),
    ).toEqual(texts);
  });

  test('shellWords', async () => {
    expect(await printed(shell, [`printf '%s\\0' ${shellWords(texts)}`])).toEqual(texts);
  });

  test('envFileValue', async () => {
    expect(
      await printed(
        shell,
        texts.map((text) => `A=${envFileValue(text)}\nprintf '%s\\0' "$A"`),
      ),
    ).toEqual(texts);
  });

  test('oneLine as a comment', async () => {
    expect(
      await printed(
        shell,
        texts.map((text) => `# ${oneLine(text)}\nprintf '\\0'`),
      ),
    ).toEqual(texts.map(() => ''));
  });
});

test.each(['C', 'C.UTF-8'])(
  "the command's splitter gives back what the defaults file holds, in the locale %s",
  async (LC_ALL) => {
    const [splitter] = /^split_words\(\) \{.*?^\}/ms.exec(
      readFileSync(join(root, 'templates/command/settings.hbs'), 'utf8'),
    );
    const lists = fc.sample(fc.array(anyText, { maxLength: 5 }), 300);
    const lines = lists.map(
      (list) => `A=${envFileValue(shellWords(list))}; words=(); split_words "$A"; printf '%s\\0' "\${words[@]}" end`,
    );
    expect(await printed('bash', [splitter, ...lines], { LC_ALL })).toEqual(lists.flatMap((list) => [...list, 'end']));
  },
);

test('systemd reads back systemdText, systemdWord, systemdVariable and envFileValue', async () => {
  const lines = fc.sample(textOf(PRINTABLE), 60).map((text) => `a${text}`);
  const units = lines.map((text, index) => [
    `q${index}.service`,
    `[Unit]\nDescription=${systemdText(text)}\n[Service]\nExecStart=/bin/true\nReadWritePaths=-${systemdWord(`/${text}`)}\n` +
      `Environment=${systemdVariable('Q', texts[index])}\n`,
  ]);
  const env = lines.map((text, index) => `Q${index}=${envFileValue(text)}\n`).join('');
  const cwd = scratch({ ...Object.fromEntries(units), env });
  await execa('tar', ['-cf', 'all.tar', 'env', ...units.map(([name]) => name)], { cwd });
  const host = await bootHost();
  try {
    await host.sh(`tar -xf ${await host.put(join(cwd, 'all.tar'))} -C /run/systemd/system; systemctl daemon-reload`);
    const property = async (type, name) => {
      const get = `busctl --json=short get-property org.freedesktop.systemd1 /org/freedesktop/systemd1/unit/q\${i}_2eservice`;
      const output = await host.sh(`for i in {0..59}; do ${get} org.freedesktop.systemd1.${type} ${name}; done`);
      return output.split('\n').map((line) => JSON.parse(line).data);
    };
    expect(await property('Unit', 'Description')).toEqual(lines.map((text) => text.trim()));
    expect(await property('Service', 'ReadWritePaths')).toEqual(lines.map((text) => [`-/${text}`]));
    expect(await property('Service', 'Environment')).toEqual(lines.map((_, index) => [`Q=${texts[index]}`]));
    const variables = await host.sh('systemd-run -qP -p EnvironmentFile=/run/systemd/system/env printenv -0 Q{0..59}');
    expect(variables.split('\0').slice(0, -1)).toEqual(lines);
  } finally {
    await host.halt();
  }
});
