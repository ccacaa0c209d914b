import type { JarSummary } from '../compose/composition.js';
import { isJarFile, readDependency } from '../compose/dependency.js';
import type { JarPlan } from '../compose/uberjar/plan.js';
import { writeJar } from '../compose/uberjar/write.js';
import { wholeFile } from '../formats/pieces.js';
import { secondsOf } from '../formats/zip/entry.js';
import { sha256 } from '../support/hash.js';
import type { Draft, DraftFile } from './draft.js';

export type StagedJar = DraftFile & { readonly summary: JarSummary };

/** A host reads an entry's time in its own zone. */
const LEAD_SECONDS = 2 * 24 * 60 * 60;
const YEAR_2000 = Date.UTC(2000, 0) / 1000;
const YEAR_2100 = Date.UTC(2100, 0) / 1000;

/** Keeps the last stage's jar if all that went into it is the same, and else writes it. `path` is in the whole tree. */
export function stageJar(draft: Draft, path: string, plan: JarPlan, sourceTime?: number): StagedJar {
  const artifacts = plan.artifacts.map((artifact) => ({ ...artifact, roots: undefined }));
  const from = sha256(JSON.stringify([process.versions.zlib, { ...plan, artifacts, time: sourceTime }]));
  const kept = draft.keep(path, 'file', from);
  if (kept?.summary) return { ...kept, summary: kept.summary };
  const location = draft.place(path);
  const summary = writeJar({ ...plan, time: sourceTime ?? timeAfterJars(plan) }, location);
  return { path, kind: 'file', from, summary, content: () => wholeFile(location) };
}

/**
 * A time for entries from folders that owes nothing to the clock or the last commit, so that the jar changes only with
 * its inputs. It is the newest, or Clojure would prefer a dependency's class to the project's source of that name.
 */
function timeAfterJars({ artifacts }: JarPlan): number {
  let newest = YEAR_2000;
  for (const artifact of artifacts.every(isJarFile) ? [] : artifacts) {
    readDependency(artifact, (entries) => {
      for (const { zipped } of entries) if (zipped) newest = Math.max(newest, secondsOf(zipped.entry));
    });
  }
  return Math.min(newest, YEAR_2100) + LEAD_SECONDS;
}
