import { createHash } from 'node:crypto';
import { closeSync, copyFileSync, chmodSync, openSync, writeFileSync } from 'node:fs';
import { ZipWriter } from '../../formats/zip/writer.js';
import type { Artifact } from '../../resolve/resolution.js';
import type { Reporter } from '../../support/reporter.js';
import type { JarSummary } from '../composition.js';
import { warnOfBackup } from '../editor-backups.js';
import { readDependency } from '../dependency.js';
import type { JarPlan } from './plan.js';
import { spliceJar } from './splice.js';

const CONFLICTS_SHOWN = 5;

export function writeJar(plan: JarPlan, destination: string): JarSummary {
  const { path, untouched } = plan;
  if (untouched)
    return {
      path,
      untouched,
      ...copyJar(plan.artifacts[0] as Artifact, destination),
      runs: [],
      merged: {},
      conflicts: [],
      unmerged: [],
      backups: [],
    };
  const descriptor = openSync(destination, 'wx');
  try {
    const hash = createHash('sha256');
    let size = 0;
    const zip = new ZipWriter((block) => {
      writeFileSync(descriptor, block);
      hash.update(block);
      size += block.length;
    });
    const notes = spliceJar(plan, zip);
    zip.finish();
    return { path, untouched, sha256: hash.digest('hex'), size, entries: zip.count, ...notes };
  } finally {
    closeSync(descriptor);
  }
}

function copyJar(artifact: Artifact, destination: string): Pick<JarSummary, 'sha256' | 'size' | 'entries'> {
  copyFileSync(artifact.roots[0] ?? '', destination);
  chmodSync(destination, 0o644);
  return {
    sha256: artifact.sha256,
    size: artifact.size,
    entries: readDependency(artifact, (entries) => entries.length),
  };
}

export function reportOnJar({ path, conflicts, unmerged, backups }: JarSummary, reporter: Reporter): void {
  for (const backup of backups) warnOfBackup(backup, reporter);
  for (const name of unmerged) {
    reporter.warn(
      `${path}: several dependencies have ${name}, which cannot be merged, so only the first is kept. Ship the other jar under "classpath-jars", or accept it with the strategy "first" under "uberjar-merge-with".`,
    );
  }
  if (conflicts.length === 0) return;
  const lines = conflicts.slice(0, CONFLICTS_SHOWN).map(({ kept, dropped, classes }) => {
    const more = classes.length > 1 ? ` and ${classes.length - 1} more` : '';
    return `${kept} wins over ${dropped} for ${classes[0]}${more}`;
  });
  if (conflicts.length > lines.length)
    lines.push(`and ${conflicts.length - lines.length} more pairs; "ezbake inspect --dependencies" lists them`);
  reporter.warn(
    [`${path}: classes differ between dependencies. To choose, exclude one or name the other first.`, ...lines].join(
      '\n  ',
    ),
  );
}
