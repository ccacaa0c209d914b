import { digestBundle } from '../formats/bundle/bundle.js';
import { placeOf, type Project } from '../project/project.js';
import { describePlace, inFile } from '../support/errors.js';
import type { Environment, Reporter } from '../support/reporter.js';
import { findBuiltJar, isCompiledClojure } from './own-code/built-jar.js';
import { runPrebuild } from './own-code/prebuild.js';
import { listOwnFiles, rootsOf } from './own-code/sources.js';
import type { Artifact } from './resolution.js';

/** Runs `prebuild`, and gives the project's own code, if it has any: a built jar that is up to date, or else its folders. */
export async function resolveOwnCode(
  project: Project,
  options: { readonly env: Environment; readonly reporter: Reporter },
): Promise<Artifact | undefined> {
  await runPrebuild(project, options.env, options.reporter);
  const { 'own-code': own, version, license } = project.settings;
  if (!own) return undefined;
  const warn = (message: string): void =>
    options.reporter.warn(`${describePlace(placeOf(project, 'own-code'))}: ${message}`);

  const sources = listOwnFiles(project, own);
  const { jar, refusals } = findBuiltJar(project, own, sources.files, options.env);
  if (jar) options.reporter.info(`Taking ${own.artifact} from ${jar.name}`);
  for (const doubt of jar?.doubts ?? []) warn(`${jar?.name} ${doubt}; it may be out of date`);
  const paths = jar?.paths ?? sources.files.map(({ path }) => path);
  const java = jar ? undefined : paths.find((path) => path.endsWith('.java'));
  if (java) warn(`${java} is packaged without being compiled; set own-code.compiled to use a built jar`);
  if (own.aot && paths.some((path) => /\.cljc?$/.test(path)) && !paths.some(isCompiledClojure)) {
    const advice = project.settings.prebuild ? 'Make prebuild run' : 'Before building, run';
    warn(
      [
        `${own.artifact} is packaged as Clojure source, which starts more slowly than :aot and has no gen-class. ` +
          `${advice} "lein with-profile uberjar install": a plain "lein install" ignores the :uberjar profile. ` +
          'To accept source, set own-code.aot to false.',
        ...(jar ? [`${jar.name}: it holds no compiled Clojure`] : []),
        ...refusals,
      ].join('\n  '),
    );
  }

  const roots = jar ? [jar.file] : rootsOf(project, sources);
  if (roots.length === 0) return undefined;
  const [group, name = ''] = own.artifact.split(':');
  const digest = inFile(project.file, 'Correct the folders of own-code.', () => digestBundle(roots));
  const licenses = license === undefined ? [] : [{ name: license }];
  return { id: own.artifact, kind: 'own', name, group, version, direct: true, ...digest, licenses, roots };
}
