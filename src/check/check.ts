import { HOSTS } from '../service/hosts.js';
import { treesByCpu } from '../stage/cpus.js';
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
  const findings = unknownRules(tree);
  // What all CPUs and hosts share is said once, for the first.
  for (const ofCpu of treesByCpu(tree)) {
    const cpu = ofCpu === tree ? '' : `for ${String(ofCpu.service.settings.architecture)}, `;
    const classpath = new Classpath(ofCpu);
    try {
      for (const host of hostsOf(ofCpu, targets)) {
        const known = new Set(findings.map(identity));
        for (const finding of applyRules(new Subject(ofCpu, classpath, host, targets))) {
          if (!known.has(identity(finding))) findings.push({ ...finding, cause: cpu + host.where + finding.cause });
        }
      }
    } finally {
      classpath.close();
    }
  }
  return findings.sort((a, b) => Number(b.severity === 'error') - Number(a.severity === 'error'));
}

function* applyRules(subject: Subject): Generator<Finding> {
  const { runtime, settings, deployment } = subject;
  for (const rule of RULES) {
    if (!runtime.checks.includes(rule.topic) || settings.check.ignore.includes(rule.name)) continue;
    if (rule.once && deployment.host !== HOSTS.debian) continue;
    for (const { severity, file, line, staged, cause, fix } of rule.check(subject))
      yield { rule: rule.name, severity, file, line, staged, cause, fix };
  }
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
