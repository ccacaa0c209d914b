import { inSettings } from '../finding.js';
import type { Rule } from '../subject.js';

const SECRET_NAME = /(PASSWORD|PASSWD|SECRET|TOKEN|(API|PRIVATE|SECRET|ACCESS)_KEY)$/i;
/** Nothing, a switch, or the path of a file that holds the secret. */
const NO_SECRET = /^(|true|false|0|1|(\/|\{\{).*)$/;

export const secretVariable: Rule = {
  name: 'secret-variable',
  topic: 'any',
  once: true,
  *check({ tree, settings }) {
    for (const [name, value] of Object.entries(settings.vars.env ?? {})) {
      if (!SECRET_NAME.test(name) || NO_SECRET.test(value)) continue;
      yield {
        severity: 'warning',
        ...inSettings(tree, `vars.env.${name}`),
        cause: `vars.env.${name} looks like a secret, and anyone who has the package can read it`,
        fix: `Put it in /etc/default/${tree.service.name}.secrets on the host; see docs/service.md.`,
      };
    }
  },
};
