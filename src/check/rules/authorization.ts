import { valueAt, type ConfigValue } from '../../formats/config-value.js';
import { objectionsTo, textAt, type Objection } from '../authorization-rule.js';
import { errorIf, inSource } from '../finding.js';
import type { Rule } from '../subject.js';

export const authorization: Rule = {
  name: 'authorization',
  topic: 'trapperkeeper',
  *check(subject) {
    const service = subject.stockService(/^authorization\.authorization-service\/authorization-service$/);
    if (!service) return;
    const section = valueAt(subject.config.root, 'authorization');
    if (!section && subject.configIsWhole) {
      yield {
        severity: 'error',
        ...subject.locate(service),
        cause: 'the authorization service needs an authorization section, and the config has none',
        fix: 'Add authorization: { version: 1, rules: [] } to a file in conf.d.',
      };
    }
    const final = subject.launch.standardMain && !subject.config.files.some(({ partial }) => partial);
    for (const { at, cause, fix, unsure } of section ? objections(section, subject.configIsWhole) : []) {
      if (at.kind === 'string' && subject.dependsOnHost(at)) continue;
      yield { severity: errorIf(final && !unsure), ...inSource(subject.tree, at), cause, fix };
    }
  },
};

function* objections(section: ConfigValue, whole: boolean): Generator<Objection> {
  const [version, rules, headers] = ['version', 'rules', 'allow-header-cert-info'].map((key) => valueAt(section, key));
  if (version ? version.kind !== 'number' || version.value !== 1 : whole) {
    yield { at: version ?? section, cause: 'authorization.version is not 1', fix: 'Set version: 1.' };
  }
  if (headers && headers.kind !== 'boolean' && headers.kind !== 'null') {
    yield { at: headers, cause: 'allow-header-cert-info is not true or false', fix: 'Write it without quotes.' };
  }
  if (rules ? rules.kind !== 'list' : whole) {
    yield { at: rules ?? section, cause: 'authorization.rules is not a list', fix: 'Write rules: [ { ... } ].' };
  }
  const names = new Set<string>();
  for (const [index, rule] of (rules?.kind === 'list' ? rules.items : []).entries()) {
    const name = textAt(rule, 'name');
    const label = `authorization rule ${name === undefined ? index + 1 : `"${name}"`}`;
    for (const objection of objectionsTo(rule)) yield { ...objection, cause: `${label} ${objection.cause}` };
    if (name === undefined) continue;
    if (names.has(name)) yield { at: rule, cause: `${label} is there twice`, fix: 'Give each rule its own name.' };
    names.add(name);
  }
}
