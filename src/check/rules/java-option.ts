import { errorIf } from '../finding.js';
import { javaArguments } from '../java-arguments.js';
import { refusal } from '../java-choice.js';
import type { Rule } from '../subject.js';

const GC_LOGGING =
  'PrintGCDateStamps PrintGCTimeStamps PrintGCCause PrintGCApplicationStoppedTime PrintGCApplicationConcurrentTime ' +
  'PrintHeapAtGC PrintTenuringDistribution PrintAdaptiveSizePolicy PrintReferenceGC UseGCLogFileRotation ' +
  'NumberOfGCLogFiles GCLogFileSize';
const CMS =
  'UseConcMarkSweepGC CMSInitiatingOccupancyFraction UseCMSInitiatingOccupancyOnly CMSClassUnloadingEnabled ' +
  'CMSParallelRemarkEnabled CMSScavengeBeforeRemark';
const DEFAULT_COLLECTOR = 'Remove it; G1 is the default collector.';

/** Options, each with the first Java that refuses to start with it, rather than ignoring it. */
export const REMOVED_OPTIONS: readonly (readonly [names: string, since: number, fix: string])[] = [
  [GC_LOGGING, 9, 'Use -Xlog:gc*.'],
  ['CMSIncrementalMode -Xincgc', 9, DEFAULT_COLLECTOR],
  ['-Xbootclasspath/p -Djava.ext.dirs -Djava.endorsed.dirs', 9, 'Put those jars on the classpath.'],
  ['-d64 -d32', 10, 'Remove it.'],
  ['UseParNewGC', 11, DEFAULT_COLLECTOR],
  ['UseCGroupMemoryLimitForHeap', 11, 'Remove it; Java heeds container limits by itself.'],
  ['AggressiveOpts', 13, 'Remove it.'],
  [CMS, 15, DEFAULT_COLLECTOR],
  ['UseParallelOldGC', 16, 'Use -XX:+UseParallelGC.'],
  ['PermSize MaxPermSize', 17, 'Remove it; -XX:MaxMetaspaceSize limits the memory for classes.'],
  ['TraceClassLoading TraceClassUnloading', 17, 'Use -Xlog:class+load.'],
  ['UseBiasedLocking', 19, 'Remove it.'],
  ['MaxRAMFraction MinRAMFraction InitialRAMFraction', 24, 'Use -XX:MaxRAMPercentage and its like.'],
];

const SINCE_JAVA_9 = /^(--(add-opens|add-exports|add-modules|add-reads)\b|-Xlog(:|$))/;
/** These take their value in the next word. */
const TAKES_VALUE = /^(-cp|-classpath|-p|--[a-z-]+)$/;
const SPACE_IN_NAME = /^-(?!D)(XX:)?[^\s=:]*\s/;
const OPTION_IN_PROPERTY = /^-D\S*\s+-[DX]/;
const TYPOGRAPHIC = /^[\u2010-\u201f]/;

export const javaOption: Rule = {
  name: 'java-option',
  topic: 'java',
  once: true,
  *check(subject) {
    const { service } = subject.tree;
    for (const { setting, words, decisive } of javaArguments(subject)) {
      const tolerant = words.some(({ word }) => word === '-XX:+IgnoreUnrecognizedVMOptions');
      for (const [index, { word, at }] of words.entries()) {
        if (!/^[-@]/.test(word) && !TAKES_VALUE.test(words[index - 1]?.word ?? '')) {
          const cause = `"${word}" in ${setting} is not an option, so Java takes it for the main class`;
          yield {
            severity: errorIf(decisive),
            ...at,
            cause,
            fix: TYPOGRAPHIC.test(word)
              ? 'Retype its quote or dash as a plain one.'
              : 'Start it with "-", or quote it with the word before.',
          };
        }
        if (SPACE_IN_NAME.test(word) || OPTION_IN_PROPERTY.test(word)) {
          yield {
            severity: errorIf(decisive && !tolerant && SPACE_IN_NAME.test(word)),
            ...at,
            cause: `"${word}" in ${setting} reaches Java as one argument`,
            fix: 'Give each word a list item of its own; in a string, leave out the quotes.',
          };
        }
        if (tolerant && /^-(X|-)/.test(word)) continue;
        const name = /^(?:-XX:[+-]?(\w+)|(-[^=:]+))/.exec(word)?.slice(1).join('') ?? '';
        const [, since = Infinity, fix = 'Remove it, or take 8 out of vars.java-versions.'] =
          REMOVED_OPTIONS.find(([names]) => names.split(' ').includes(name)) ?? [];
        const refused = refusal(service, (version) => version >= since || (version < 9 && SINCE_JAVA_9.test(word)));
        if (!refused) continue;
        const cause = `${refused.javas} will not start with ${word}, which is in ${setting}`;
        yield { severity: errorIf(decisive && refused.severity === 'error'), ...at, cause, fix };
      }
    }
  },
};
