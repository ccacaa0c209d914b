import { readForms } from '../../formats/clojure/reader.js';
import { placeOf, type Project } from '../../project/project.js';
import type { Settings } from '../../project/schema/settings.js';
import { fileName } from '../../project/schema/values.js';
import type { Artifact, DependencySet, Resolution } from '../../resolve/resolution.js';
import { runtimeOf } from '../../service/runtimes/table.js';
import { CLOJURE_MAIN } from '../../service/runtimes/trapperkeeper.js';
import { EzbakeError, inFile } from '../../support/errors.js';
import { decodeText } from '../../support/text.js';
import { isJarFile, readDependency } from '../dependency.js';
import { manifestOf } from './manifest.js';

/** All that decides a jar's bytes. */
export interface JarPlan {
  /** In the staged tree. */
  readonly path: string;
  readonly artifacts: readonly Artifact[];
  /** The one artifact is the jar. */
  readonly untouched: boolean;
  readonly mainClass: string;
  readonly exclusions: Settings['uberjar-exclusions'];
  readonly mergeRules: Settings['uberjar-merge-with'];
  /** For entries that have no time of their own, in seconds since 1970. */
  readonly time: number;
}

const NOT_PROGRAM =
  /^((ext|puppet|META-INF\/(maven|leiningen))\/|(META-INF\/MANIFEST\.MF|project\.clj|package\.json)$)/;

/** The main jar, unless the runtime has none, and then the additional ones. */
export function planJars(project: Project, resolution: Resolution, time: number): JarPlan[] {
  const { settings } = project;
  const common = {
    untouched: false,
    mainClass: CLOJURE_MAIN,
    exclusions: settings['uberjar-exclusions'],
    mergeRules: settings['uberjar-merge-with'],
    time,
  };
  const additional = resolution.additionalUberjars.map((set) => ({
    ...common,
    path: additionalJarName(set),
    artifacts: set.artifacts,
  }));
  const { usesJava, mainClass } = runtimeOf(settings);
  if (!usesJava) return additional;
  const main = { ...common, path: settings['uberjar-name'], artifacts: resolution.artifacts };
  return [{ ...main, ...(mainClass ? { mainClass } : jarRuntimePlan(project, resolution)) }, ...additional];
}

/** The project's vars, with the main class of a jar that is merged with its libraries, which the launch must name. */
export function withMainClass(project: Project, resolution: Resolution): Settings['vars'] {
  const { vars } = project.settings;
  const { usesJava, mainClass: fixed } = runtimeOf(project.settings);
  const { mainClass } =
    usesJava && !fixed && vars['main-class'] === undefined ? jarRuntimePlan(project, resolution) : {};
  return mainClass === undefined ? vars : { ...vars, 'main-class': mainClass };
}

/** A lone executable jar ships untouched. Dependencies that bring only `ext/` files do not count against that. */
function jarRuntimePlan(project: Project, { artifacts }: Resolution): Partial<JarPlan> {
  const chosen = project.settings.vars['main-class'];
  const direct = artifacts.filter((artifact) => artifact.direct && holdsProgramFiles(artifact));
  const manifests = direct.map((artifact) => (isJarFile(artifact) ? manifestOf(artifact) : undefined));
  const at = manifests.findIndex((manifest) => manifest?.has('start-class'));
  const named = direct.filter(({ library }) => !library);
  const jar = direct[at] ?? named[0] ?? direct[0];
  const ownClass = jar && manifests[direct.indexOf(jar)]?.get('main-class');
  const place = placeOf(project, chosen === undefined ? 'runtime' : 'vars.main-class');

  // A Spring Boot jar holds the libraries that its POM lists, and its launcher needs the jar as it was built.
  if (jar && ownClass && at !== -1) {
    const other = direct.find((artifact) => artifact !== jar);
    if (!other && (chosen ?? ownClass) === ownClass) return { artifacts: [jar], untouched: true };
    const rival = other ? `be merged with ${other.id}` : `start ${chosen}`;
    throw new EzbakeError(`${jar.id} is a Spring Boot jar, which ships as it is and cannot ${rival}`, {
      ...place,
      fix: other
        ? 'Build that into the jar. Other dependencies may hold only ext/ and puppet/.'
        : 'Remove vars.main-class.',
    });
  }
  if (chosen !== undefined) return { mainClass: chosen };
  if (jar && ownClass && direct.length === 1 && artifacts.every((artifact) => artifact.direct))
    return { artifacts: [jar], untouched: true };
  // The others are its libraries: on its Class-Path, in its POM, or in a folder.
  if (jar && ownClass && jar.kind !== 'maven' && (named.length === 1 || direct.length === 1))
    return { mainClass: ownClass };
  if (jar && !ownClass && /\.war$/i.test(jar.roots[0] ?? '')) {
    throw new EzbakeError(`${jar.id} is a war with no Main-Class, so it needs a server to run in`, {
      ...place,
      fix: 'Build it as an executable war, with its server inside.',
    });
  }
  throw new EzbakeError('the jar runtime needs "vars.main-class", unless the only dependency is an executable jar', {
    ...place,
    fix: ownClass ? `Set it; ${jar?.id} names ${ownClass}.` : 'Set it to the class that has the main method.',
  });
}

function holdsProgramFiles(artifact: Artifact): boolean {
  return readDependency(artifact, (entries) =>
    entries.some(({ path, kind }) => kind !== 'directory' && !NOT_PROGRAM.test(path)),
  );
}

/** The `:uberjar-name` of the project.clj inside the jar, or Leiningen's default. */
function additionalJarName({ artifacts, tree }: DependencySet): string {
  const root = artifacts.find(({ id }) => id === tree[0]?.id) as Artifact;
  const fallback = `${[root.name, root.version].filter(Boolean).join('-')}-standalone.jar`;
  const places = [`META-INF/leiningen/${root.group}/${root.name}/project.clj`, 'project.clj'];
  const content = readDependency(root, (entries) => entries.find(({ path }) => places.includes(path))?.read());
  if (!content) return fallback;
  const file = `${root.id}!project.clj`;
  const fix = 'Give that project a plain :uberjar-name, such as "tool.jar".';
  const items = inFile(file, fix, () => readForms(decodeText(content))).flatMap((form) =>
    form.kind === 'list' && form.items[0]?.kind === 'symbol' && form.items[0].name === 'defproject' ? form.items : [],
  );
  const key = items.findIndex((item) => item.kind === 'keyword' && item.name === 'uberjar-name');
  const value = key === -1 ? undefined : items[key + 1];
  if (!value) return fallback;
  const name = value.kind === 'string' ? value.value.replace('%s', root.version ?? '') : '';
  if (fileName.safeParse(name).success && name.endsWith('.jar')) return name;
  throw new EzbakeError(":uberjar-name is not a jar's file name", { file, line: value.line, fix });
}
