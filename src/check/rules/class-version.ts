import { javaVersionOfClass } from '../../formats/class-file.js';
import { entryOf, type Classpath, type JarEntry } from '../classpath.js';
import { errorIf, inSettings } from '../finding.js';
import { refusal } from '../java-choice.js';
import { jvmLinks } from '../link/jvm.js';
import type { Rule } from '../subject.js';

export const classVersion: Rule = {
  name: 'class-version',
  topic: 'java',
  once: true,
  *check(subject) {
    const { tree, classpath } = subject;
    const loaded = jvmLinks(subject).classes;
    const samples = classpath.remember('class versions', () =>
      sampleClasses(classpath).map((entry) => ({
        jar: entry.jar,
        name: entry.name,
        java: javaVersionOfClass(entry.read()),
      })),
    );
    const reported = new Set<number>();
    for (const entry of [...loaded, ...samples]) {
      const needs = entry.java;
      if (needs === undefined || reported.has(needs)) continue;
      reported.add(needs);
      const refused = refusal(tree.service, (version) => version < needs);
      if (!refused) continue;
      yield {
        severity: errorIf(refused.severity === 'error' && loaded.some((each) => each === entry)),
        ...inSettings(tree, 'vars.java-versions'),
        cause: `${entry.name} in ${entry.jar} needs Java ${needs}, and the service may be started with ${refused.javas}`,
        fix: `Set vars.java-versions to ${needs} or later, or use a build of that code for an older Java.`,
      };
    }
  },
};

/**
 * Inflating every class would take most of a build's time, and a library's classes share a version: so one is read for
 * each build day and top three folders. Java picks among multi-release classes by itself.
 */
function sampleClasses(classpath: Classpath): JarEntry[] {
  return classpath.jars.flatMap((jar) => {
    const samples = new Map<string, JarEntry>();
    let last = { day: -1, folders: '' };
    for (const entry of jar.zip.entries) {
      const { name } = entry;
      const day = entry.time >>> 16;
      if ((day === last.day && name.startsWith(last.folders)) || !name.endsWith('.class')) continue;
      if (name.endsWith('module-info.class') || name.startsWith('META-INF/')) continue;
      const parts = name.split('/');
      const folders = `${parts.slice(0, Math.min(3, parts.length - 1)).join('/')}/`;
      if (parts.length > 3) last = { day, folders };
      if (!samples.has(`${day} ${folders}`)) samples.set(`${day} ${folders}`, entryOf(jar, entry));
    }
    return [...samples.values()];
  });
}
