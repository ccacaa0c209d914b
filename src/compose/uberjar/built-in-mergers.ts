// Files that a library reads from every jar on the classpath. One jar can hold only one, so each is merged by its format.
import { mergeLog4jPlugins, readLog4jPlugins } from '../../formats/log4j-plugins.js';
import { propertyEntries } from '../../formats/properties.js';
import { decodeText } from '../../support/text.js';
import { each, STRATEGIES, type Merger } from './strategies.js';

/** Of two values for a key the later counts, in one file as in several. A blank line ends any open continuation. */
const joinProperties: Merger = (copies) =>
  Buffer.from(copies.map(({ content }) => content.toString('latin1')).join('\n\n'), 'latin1');

/** Properties whose values are lists with commas. Any other key keeps its first value. */
function uniteProperties(isList: RegExp): Merger {
  return (copies) => {
    const merged = new Map<string, { readonly rawKey: string; readonly values: string[] }>();
    // Within one file the last line of a key counts.
    const entries = each(copies, (content) => [
      ...new Map(propertyEntries(content.toString('latin1')).map((one) => [one.key, one])),
    ]);
    for (const [key, { rawKey, rawValue }] of entries.flat()) {
      const earlier = merged.get(key);
      const values = isList.test(key) ? rawValue.split(/\s*,\s*/).filter((value) => value.trim()) : [rawValue];
      if (!earlier) merged.set(key, { rawKey, values });
      else if (isList.test(key)) earlier.values.push(...values);
    }
    const lines = [...merged.values()].map(({ rawKey, values }) => `${rawKey}=${values.join(',')}\n`);
    return Buffer.from(lines.join(''), 'latin1');
  };
}

const HOCON_PIECE = /(?<comment>(?:#|\/\/)[^\n]*)|"""[^]*?"""(?!")|"(?:[^"\\\n]|\\.)*"|\S/g;

/** A document may stand in braces, and two such cannot follow each other. */
function withoutRootBraces(text: string): string {
  let [first, last] = [-1, -1];
  for (const { index, groups } of text.matchAll(HOCON_PIECE)) {
    if (groups?.comment) continue;
    if (first === -1 && text[index] !== '{') return text;
    if (first === -1) first = index;
    last = index;
  }
  return text[last] === '}' ? text.slice(0, first) + text.slice(first + 1, last) + text.slice(last + 1) : text;
}

/** On the classpath the first jar's value wins, and in one file the last. */
const joinHocon: Merger = (copies) =>
  Buffer.from(
    copies
      .map(({ content }) => `${withoutRootBraces(content.toString())}\n`)
      .reverse()
      .join(''),
  );

const joinPlexusComponents: Merger = (copies) => {
  const bodies = each(
    copies,
    (content) => /<components>(.*)<\/components>/s.exec(decodeText(content).replace(/<!--.*?-->/gs, ''))?.[1] ?? '',
  );
  return Buffer.from(
    `<?xml version="1.0" encoding="UTF-8"?>\n<component-set><components>${bodies.join('')}</components></component-set>\n`,
  );
};

const AT_THE_ROOT: ReadonlyMap<string, Merger> = new Map([
  ['data_readers.clj', STRATEGIES['edn-map']],
  ['data_readers.cljc', STRATEGIES['edn-map']],
  ['locales.clj', STRATEGIES['edn-vector']],
  ['reference.conf', joinHocon],
  ['reference-overrides.conf', joinHocon],
  ['application.conf', joinHocon],
]);

/** By the path below META-INF. The first match counts. */
const IN_META_INF: readonly (readonly [RegExp, Merger])[] = [
  [/^(groovy|services)\/org\.codehaus\.groovy\.runtime\.ExtensionModule$/, uniteProperties(/xtensionClasses$/)],
  [/^(services|sisu|dubbo|hk2-locator)\/|^spring\/[^/]+\.imports$/, STRATEGIES.lines],
  [
    /^(jolokia\/services(-default)?|cxf\/bus-extensions\.txt|extensions\.idx|javamail\.providers|mailcap)$/,
    STRATEGIES.lines,
  ],
  [/^(spring\.(factories|components)|spring\/aot\.factories)$/, uniteProperties(/./)],
  [
    /^spring\.(handlers|schemas|tooling)$|^(spring-autoconfigure-metadata|io\.netty\.versions)\.properties$/,
    joinProperties,
  ],
  [/^plexus\/components\.xml$/, joinPlexusComponents],
  [
    /^org\/apache\/logging\/log4j\/core\/config\/plugins\/Log4j2Plugins\.dat$/,
    (copies) => mergeLog4jPlugins(each(copies, readLog4jPlugins)),
  ],
];

/** Read from every jar too, but no one file can stand for two. */
export const UNMERGEABLE =
  /^(META-INF\/((aop|beans|faces-config|kmodule|persistence|web-fragment)\.xml|log4j-provider\.properties)|reference\.(json|properties))$/;

export function builtInMerger(name: string): Merger | undefined {
  if (!name.startsWith('META-INF/')) return AT_THE_ROOT.get(name);
  const below = name.slice('META-INF/'.length);
  return IN_META_INF.find(([pattern]) => pattern.test(below))?.[1];
}
