import { classFile, expectFindings } from './trees.js';

const java = (args, versions, more) => ({ vars: { 'java-args': args, 'java-versions': versions, ...more } });
const jar = (entries, vars) => ({
  settings: { runtime: 'jar' },
  vars: { 'main-class': 'app.Main', ...vars },
  jar: entries,
});
const executable = (manifest, entries) =>
  jar({ 'META-INF/MANIFEST.MF': manifest, ...entries }, { 'main-class': undefined });
const exec = (command, files) => ({ settings: { runtime: 'exec' }, vars: { command }, files });
const scripted = (text) => ({ ...java('-Xms2g -Xmx1g'), files: { 'ext/cli_defaults/cli-defaults.sh': text } });
const MAIN = { 'app/Main.class': classFile(17, 'main') };
const KEY = `note\n-----BEGIN RSA PRIVATE KEY-----\n${'A'.repeat(64)}\n`;
const projectFile = (mode) => ({
  files: { 'ext/project-files/k': KEY },
  manifest: { extras: [{ path: 'ext/project-files/k', install: { path: '/srv', mode } }] },
});

expectFindings([
  ['no Clojure', { jar: { 'clojure/main.class': null } }, 'error main-class*org.clojure:clojure'],
  [
    'no Trapperkeeper',
    { jar: { 'puppetlabs/trapperkeeper/main.clj': null } },
    'error main-class*puppetlabs:trapperkeeper',
  ],
  [
    'a mistyped main namespace',
    { vars: { 'main-namespace': 'app.man' }, jar: { 'app/main.clj': '(defn -main [])' } },
    'error main-class*Did you mean "app.main"',
  ],
  [
    'one near a namespace without -main',
    { vars: { 'main-namespace': 'app.cor' } },
    'error main-class*Add the dependency',
  ],
  ['a namespace without -main', { vars: { 'main-namespace': 'app.core' } }, 'error main-class*no -main'],
  [
    'a compiled main namespace',
    { vars: { 'main-namespace': 'app.m' }, jar: { 'app/m__init.class': classFile(8, '-main') } },
  ],
  ['a main class', jar(MAIN)],
  ['a mistyped one', jar(MAIN, { 'main-class': 'app.main' }), 'error main-class*Did you mean "app.Main"'],
  ['one that is only multi-release', jar({ 'META-INF/versions/17/app/Main.class': classFile(17, 'main') })],
  ['one without a main method', jar({ 'app/Main.class': classFile(8) }), 'warning main-class'],
  ['an executable jar', executable('Main-Class: app.\r\n Main\r\n', MAIN)],
  ['a jar that is not executable', executable('Manifest-Version: 1.0\n'), 'error main-class*no Main-Class'],
  [
    'a main class that Class-Path may supply',
    executable('Main-Class: far.Away\nClass-Path: /opt/x.jar\n'),
    'warning main-class',
  ],

  [
    'a main class too new for every Java',
    jar(MAIN, { 'java-versions': [11, 8] }),
    'error class-version*needs Java 17*Java 8 and 11',
  ],
  ['one too new for some', jar(MAIN, { 'java-versions': [17, 11] }), 'warning class-version*Java 11'],
  ['one too new for the preferred Java', jar({ 'app/Main.class': classFile(21, 'main') }), 'warning class-version'],
  [
    "one for a Java that is the project's own choice",
    jar({ 'app/Main.class': classFile(30, 'main') }, { 'java-bin': '/opt/java' }),
    'warning class-version',
  ],
  [
    "Spring Boot's start class",
    executable('Main-Class: app.Main\nStart-Class: a.B\n', { ...MAIN, 'BOOT-INF/classes/a/B.class': classFile(30) }),
    'error class-version*a/B.class',
  ],
  [
    'a library that may never be loaded',
    { jar: { 'org/a/b/C.class': classFile(8), 'org/a/c/C.class': classFile(30) } },
    'warning class-version*org/a/c/C.class',
  ],
  [
    'classes that Java itself passes over',
    { jar: { 'META-INF/versions/30/A.class': classFile(30), 'a/module-info.class': classFile(30) } },
  ],

  ['an option that every Java refuses', java('-XX:MaxPermSize=1g', [17, 21]), 'error java-option*Java 17 and 21'],
  ['one that some refuse', java('-XX:MaxPermSize=1g'), 'warning java-option'],
  ['one that none refuses', java('-XX:+UseConcMarkSweepGC', [11])],
  ['one that Java is told to ignore', java('-XX:+IgnoreUnrecognizedVMOptions -XX:MaxPermSize=1g', [17])],
  ['a removed property', java('-Djava.ext.dirs=/x', [17]), 'error java-option'],
  ['a module option', java('--add-opens java.base/java.io=ALL-UNNAMED')],
  ['a module option for Java 8', java('--add-opens=a/b=c', [17, 8]), 'warning java-option*Java 8'],
  ['a stray word', java('-Dname=two words'), 'error java-option*"words"'],
  ["subcommands' options", java('', [17], { 'java-args-cli': '-d64' }), 'warning java-option*java-args-cli'],

  ['-Xms above -Xmx', java('-Xms2G -XX:MaxHeapSize=2047m'), 'error heap-size*-Xms2G'],
  ['a later -Xmx that counts', java('-Xmx1g -Xms2g -Xmx2048m')],
  ['sizes that Java refuses', java('-Xms1.5g -Xmx512'), 'error heap-size*-Xms1.5g', 'error heap-size*-Xmx512'],
  ['options that cli-defaults.sh adds to', scripted('JAVA_ARGS="$JAVA_ARGS -Da"'), 'error heap-size'],
  ['options that it replaces', scripted('JAVA_ARGS=-Da'), 'warning heap-size'],
  ['options that a file it reads may replace', scripted('. /srv/more.sh'), 'warning heap-size'],

  ['known tk-args', { vars: { 'tk-args': '-dp/plugins --restart-file=/x word -- --other' } }],
  [
    'several words in one item',
    { vars: { 'java-args': ['--add-opens a/b=c', '-Xms1g -Xmx1g', '-Da=1 -Db=2', '-Dc=d e', '-XX:OnError=kill -9'] } },
    'error java-option*"--add-opens a/b=c"*one argument',
    'error java-option*"-Xms1g -Xmx1g"',
    'warning java-option*"-Da=1 -Db=2"',
  ],
  ['a typographic dash', { vars: { 'java-args': '\u2013Xmx1g' } }, 'error java-option*Retype'],
  ['a mistyped option', { vars: { 'tk-args': '--debgu' } }, 'error tk-args*Did you mean "--debug"'],
  ['an option without its value', { vars: { 'tk-args': '-r' } }, 'error tk-args*--restart-file has no value'],
  [
    'config from the host',
    { vars: { 'tk-args': '--config /etc/puppetlabs/demo/conf.d,/srv/conf.d' } },
    'warning tk-args*/srv/conf.d',
  ],

  ['a program', exec('./lib/a/run lib/a', { 'lib/a/run': '#!/bin/sh' })],
  ['a mistyped program', exec('lib/a/rum', { 'lib/a/run': '#!/bin/sh' }), 'error command*Did you mean "lib/a/run"'],
  ['one that is not executable', exec('lib/a/run', { 'lib/a/run': 'echo' }), 'error command*not executable'],
  ['a mistyped argument', exec('ruby lib/a/serve.js', { 'lib/a/server.js': '' }), 'warning command'],

  ['a key in config', { files: { 'ext/config/ssl/k': KEY } }, 'warning private-key ext/config/ssl/k:2'],
  [
    'a key in JSON',
    { files: { 'ext/system-config/k.json': JSON.stringify(KEY) } },
    'warning private-key*installed world-readable',
  ],
  ['a key with a private mode', projectFile('0640')],
  ['a key with a public mode', projectFile('0644'), 'warning private-key'],
  [
    'what is no secret',
    {
      files: {
        'ext/docs/a/b.md': 'Starts with -----BEGIN PRIVATE KEY----- and',
        'ext/config/k': KEY.replace('RSA', 'ENCRYPTED'),
        'lib/a/test/k.pem': KEY,
      },
    },
  ],
]);
