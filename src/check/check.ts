import { HOSTS } from '../service/hosts.js';
import type { StagedTree } from '../stage/staged-tree.js';
import { suggestion } from '../support/suggest.js';
import { Classpath } from './classpath.js';
import { hostsOf } from './deployment.js';
import { inSettings, type Finding } from './finding.js';
import { RULES } from './rules.js';
import { Subject } from './subject.js';

export type { Finding };

/** What would stop the staged service from starting, or is probably a mistake. Errors come first. */
export function checkTree(tree: StagedTree, targets: readonly string[] = tree.service.settings.targets): Finding[] {
  const { runtime, settings } = tree.service;
  const rules = RULES.filter(
    ({ name, topic }) => runtime.checks.includes(topic) && !settings.check.ignore.includes(name),
  );
  const findings = unknownRules(tree);
  const classpath = new Classpath(tree);
  try {
    for (const host of hostsOf(tree, targets)) {
      const subject = new Subject(tree, classpath, host, targets);
      const onOtherHosts = new Set(findings.map(identity));
      for (const rule of rules.filter(({ once }) => !once || host === HOSTS.debian)) {
        for (const { severity, file, line, staged, cause, fix } of rule.check(subject)) {
          const finding = { rule: rule.name, severity, file, line, staged, cause: host.where + cause, fix };
          if (!onOtherHosts.has(identity(finding))) findings.push(finding);
        }
      }
    }
  } finally {
    classpath.close();
  }
  return findings.sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
}

function identity({ rule, severity, file, line }: Finding): string {
  return JSON.stringify([rule, severity, file, line]);
}

function unknownRules(tree: StagedTree): Finding[] {
  const names = RULES.map(({ name }) => name);
  return tree.service.settings.check.ignore.flatMap((name, index) => {
    if (names.includes(name)) return [];
    return {
      rule: 'unknown-rule',
      severity: 'warning',
      ...inSettings(tree, `check.ignore.${index}`),
      cause: `check.ignore names "${name}", which is not a rule`,
      fix: suggestion(name, names),
    };
  });
}
