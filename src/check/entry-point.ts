import type { Classpath } from './classpath.js';
import type { Subject } from './subject.js';

/** An attribute of the main jar's manifest. */
export function manifestAttribute(classpath: Classpath, name: string): string | undefined {
  const text = classpath
    .find('META-INF/MANIFEST.MF')
    ?.read()
    .toString()
    .replace(/\r?\n /g, '');
  return new RegExp(`^${name}: *(\\S+)`, 'im').exec(text ?? '')?.[1];
}

/** The class that the launcher hands to Java. */
export function mainClassOf({ runtime, settings, classpath }: Subject): string | undefined {
  return runtime.mainClass ?? settings.vars['main-class'] ?? manifestAttribute(classpath, 'Main-Class');
}

export function classPath(name: string): string {
  return `${name.replaceAll('.', '/')}.class`;
}
