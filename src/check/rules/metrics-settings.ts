import { valueAt } from '../../formats/config-value.js';
import { inSource } from '../finding.js';
import type { Rule } from '../subject.js';

export const metricsSettings: Rule = {
  name: 'metrics-settings',
  topic: 'trapperkeeper',
  *check(subject) {
    const service = subject.stockService(/^metrics\.metrics-service\/metrics-service$/);
    if (!service || !subject.configIsWhole) return;
    const id = valueAt(subject.config.root, 'metrics', 'server-id');
    if (id?.kind === 'string') return;
    yield {
      severity: 'error',
      ...(id ? inSource(subject.tree, id) : subject.locate(service)),
      cause: `the metrics service needs metrics.server-id, and it is ${id ? 'not text' : 'not set'}`,
      fix: 'Add metrics: { server-id: "localhost" } to a file in conf.d.',
    };
  },
};
