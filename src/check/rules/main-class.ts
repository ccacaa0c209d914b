import { classHoldsText } from '../../formats/class-file.js';
import { classPath } from '../classpath.js';
import { errorIf, inSettings, type Problem } from '../finding.js';
import { misplacedSource, nearestName } from '../guesses.js';
import { lookUp } from '../service-lookup.js';
import type { Rule, Subject } from '../subject.js';

export const mainClass: Rule = {
  name: 'main-class',
  topic: 'java',
  once: true,
  *check(subject) {
    const { tree, classpath, settings, runtime } = subject;
    const name = subject.mainClass;
    const at = inSettings(tree, !runtime.mainClass && settings.vars['main-class'] ? 'vars.main-class' : 'dependencies');
    if (name === undefined) {
      return yield { severity: 'error', ...at, cause: 'the jar names no Main-Class', fix: 'Set vars.main-class.' };
    }
    const path = classPath(name);
    const entry = classpath.find(path);
    if (entry) {
      yield* runtime.bootstraps ? checkNamespace(subject) : checkJavaMain(subject, name, entry.read());
    } else if (!classpath.isVersioned(path)) {
      const classes = classpath.filter((each) => each.endsWith('.class') && !each.includes('$'));
      const guess = nearestName(
        name,
        classes.map((each) => each.name.slice(0, -'.class'.length).replaceAll('/', '.')),
      );
      const otherwise = guess ? `Did you mean "${guess}"?` : 'Add the dependency that holds it, compiled.';
      yield {
        severity: errorIf(subject.classesKnown),
        ...at,
        cause: `the main class ${name} is not in the jar`,
        fix: runtime.bootstraps ? 'Add org.clojure:clojure to the dependencies, or set "runtime".' : otherwise,
      };
    }
  },
};

function* checkNamespace({ tree, classpath, launch, settings }: Subject): Generator<Problem> {
  const namespace = settings.vars['main-namespace'];
  const at = inSettings(tree, launch.standardMain ? 'dependencies' : 'vars.main-namespace');
  const { found } = lookUp(classpath, namespace, '-main');
  if (found.state === 'no-namespace') {
    const near = launch.standardMain ? undefined : nearestName(namespace, classpath.namespaces());
    const guess = near && lookUp(classpath, near, '-main').found.state !== 'no-name' ? near : undefined;
    const holder = launch.standardMain
      ? 'puppetlabs:trapperkeeper to the dependencies'
      : 'the dependency that holds it';
    yield {
      severity: errorIf(launch.listedCodeKnown),
      ...at,
      cause: `the main namespace ${namespace} is not in the jar`,
      fix: misplacedSource(classpath, namespace) ?? (guess ? `Did you mean "${guess}"?` : `Add ${holder}.`),
    };
  } else if (found.state === 'no-name') {
    const fix = 'Name a namespace that defines -main.';
    yield { severity: errorIf(found.sure), ...at, cause: `the main namespace ${namespace} has no -main`, fix };
  }
}

function* checkJavaMain({ tree, classpath }: Subject, name: string, bytes: Buffer): Generator<Problem> {
  if (!classHoldsText(bytes, 'main')) {
    // It may inherit one.
    const cause = `the main class ${name} declares no main method`;
    yield { severity: 'warning', ...inSettings(tree, 'vars.main-class'), cause, fix: 'Name the class that has it.' };
  }
  const start = name.startsWith('org.springframework.boot.') && classpath.attribute('start-class');
  if (start && classpath.filter((each) => each.endsWith(classPath(start))).length === 0) {
    // It may be in one of the nested jars.
    const cause = `Spring Boot's Start-Class ${start} is not among the jar's own classes`;
    yield { severity: 'warning', ...inSettings(tree, 'dependencies'), cause, fix: 'Build the jar again.' };
  }
}
