import * as z from 'zod';
import { docker } from './docker.js';
import {
  absolutePath,
  accountName,
  flag,
  line,
  list,
  packageName,
  text,
  textWithPaths,
  wholeNumber,
  windowsWords,
  words,
} from './values.js';
import { windows } from './windows.js';

const OWN_VARIABLE =
  /^((INSTALL|CONFIG|DATA|LOG|RUN|TMP)_DIR|JAVA_(BIN|ARGS|ARGS_CLI)|(TK|SERVICE)_ARGS|USER|GROUP|(START|RELOAD)_TIMEOUT|SERVICE_(STOP_RETRIES|PATH|LIMITS)|OPEN_FILE_LIMIT|SETTINGS_FROM|MAINPID)$/;
const BASH_VARIABLE = /^(E?UID|PPID|GROUPS|IFS|RANDOM|SECONDS|LINENO|PWD|SHELLOPTS|BASH\w*|_)$/;
const variableName = z
  .string()
  .regex(/^[A-Za-z_]\w*$/, "must be a variable's name")
  .refine((name) => !OWN_VARIABLE.test(name), 'follows from other settings, and cannot be set here')
  .refine((name) => !BASH_VARIABLE.test(name), "is bash's own, and would not reach the service");

const CAPABILITIES = `audit_control audit_read audit_write block_suspend bpf checkpoint_restore chown dac_override
  dac_read_search fowner fsetid ipc_lock ipc_owner kill lease linux_immutable mac_admin mac_override mknod net_admin
  net_bind_service net_broadcast net_raw perfmon setfcap setgid setpcap setuid sys_admin sys_boot sys_chroot sys_module
  sys_nice sys_pacct sys_ptrace sys_rawio sys_resource sys_time sys_tty_config syslog wake_alarm`.split(/\s+/);
const capability = z.preprocess(
  (name) => (typeof name === 'string' ? name.toLowerCase().replace(/^cap_/, '') : name),
  z.string().refine((name) => CAPABILITIES.includes(name), 'must be a Linux capability, such as net_bind_service'),
);

// A backslash at the end would join the unit's next line to this one.
const unitValue = textWithPaths.regex(/^[^\x00-\x1f\x7f]*(?<!\\ *)$/, 'must be one line, and not end in a backslash');
const unitSection = z
  .record(
    z.string().regex(/^[A-Z][\w-]*$/, "must be a unit's key, such as TasksMax"),
    z.union([unitValue, z.array(unitValue)]),
  )
  .optional()
  .describe('The keys of this section.');

const serviceName = z.string().regex(/^\$?[\w@:][\w@:.+-]*$/, "must be a service's name");
const className = z.string().regex(/^[\p{L}_$][\p{L}\p{N}_$.*+!?-]*$/u, 'must be a class or namespace name');
const triggerName = z.string().regex(/^[!"$-~]+$/, 'must be printable ASCII without spaces or "#"');
const scripts = z.array(text).describe('Lines of bash.');
const rpmTriggers = list(z.strictObject({ package: packageName.describe('The package to watch.'), scripts }));
const debianTriggers = list(
  z.strictObject({ 'interest-name': triggerName.describe('The trigger to watch.'), scripts }),
);

const SYSTEM_FOLDER =
  /^(\/(bin|boot|dev|etc|home|lib|lib64|media|mnt|opt|proc|root|run|sbin|srv|sys|tmp|usr|var)|\/usr(\/local)?\/(bin|lib|lib64|local|sbin|share)|\/var\/(cache|lib|lock|log|opt|run|spool|tmp))\/?$/;
const ownFolder = absolutePath.refine(
  (path) => !SYSTEM_FOLDER.test(path),
  "must be a folder of the service's own, and not one of the system's",
);

const replacedPackage = z.strictObject({
  package: packageName.describe('Its name.'),
  version: z
    .string()
    .regex(/^[\w.+~:-]*$/, 'must be a version')
    .default('')
    .describe('The last version replaced; empty for any.'),
});

export const vars = z.strictObject({
  user: accountName.optional().describe('The account that the service runs as. Default: the project name.'),
  group: accountName.optional().describe("That account's group. Default: the project name."),
  'numeric-uid-gid': wholeNumber(1).optional().describe('A fixed id for the user and the group.'),
  'build-type': z
    .enum(['foss', 'pe'])
    .default('foss')
    .describe('Chooses the hooks, and for `pe` the Java and dependencies.'),
  'package-name': packageName.optional().describe("The package's name, where it differs from the service's."),

  'java-args': words.default('-Xmx192m').describe("The service's JVM options."),
  'java-args-cli': words.default('').describe("Subcommands' JVM options."),
  'tk-args': words.default('').describe("Arguments for the service's main function."),
  'java-bin': absolutePath
    .optional()
    .describe('The JVM to launch. Default: the first one found that fits `java-versions`.'),
  'java-versions': z
    .array(wholeNumber(8, 99))
    .min(1, 'must name a version')
    .optional()
    .describe('The Java versions that the service runs on, best first. Default: 17, 21, 25, 11, 8.'),
  'puppet-platform-version': wholeNumber(7, 9)
    .optional()
    .describe('Chooses `java-versions` as that Puppet platform does.'),
  'main-namespace': className
    .default('puppetlabs.trapperkeeper.main')
    .describe('What the `trapperkeeper` runtime starts.'),
  'main-class': className
    .optional()
    .describe('What the `jar` runtime starts. Without it, the one dependency must be an executable jar.'),
  command: words.optional().describe('What the `exec` runtime starts, in the app folder.'),
  'windows-command': windowsWords.optional().describe('The same for Windows.'),
  env: z
    .record(variableName, textWithPaths)
    .optional()
    .describe("Variables for the service's environment. Not for secrets."),
  'working-dir': textWithPaths
    .regex(
      /^(\/|\{\{ *paths\.)[^\x00-\x1f\x7f]*$/,
      'must be an absolute path, or start with a folder such as {{paths.data}}',
    )
    .optional()
    .describe('The folder that the service starts in. Default: the app folder.'),
  capabilities: z
    .array(capability)
    .optional()
    .describe('Linux capabilities for the service, such as `net_bind_service` for ports below 1024.'),
  'reload-command': words
    .refine((value) => !/^\s*$/.test(String(value)), 'must name a program, or be "restart"')
    .optional()
    .describe('What reloads the service, or `restart`. It runs as the service user, with `MAINPID` set.'),
  'restart-limit': wholeNumber(1)
    .optional()
    .describe('Failed starts in a row after which systemd leaves the service failed. Default: no limit.'),
  systemd: z
    .strictObject({ Unit: unitSection, Service: unitSection, Install: unitSection })
    .optional()
    .describe("More keys for the unit, by section, in systemd's own syntax. A list repeats its key."),
  'health-url': line
    .refine((url) => /^https?:\/\/\S+$/.test(url) && URL.canParse(url), 'must be an http(s) URL')
    .optional()
    .describe('For `jar` and `exec`: the service is up once this answers.'),
  'bootstrap-source': z
    .enum(['bootstrap-cfg', 'services-d'])
    .default('bootstrap-cfg')
    .describe('One `bootstrap.cfg`, or two `services.d` folders.'),

  'start-timeout': wholeNumber(1).default(300).describe('Seconds to wait for a start.'),
  'stop-timeout': wholeNumber(1).default(60).describe('Seconds to wait for a stop before killing.'),
  'reload-timeout': wholeNumber(1).default(120).describe('Seconds to wait for a reload.'),
  'start-after': list(serviceName).describe('Services that start first; they are wanted too.'),
  'start-before': list(serviceName).describe('Services that start later.'),
  'auto-start': flag.default(false).describe('Enable and start the service on the first install.'),
  hardening: z.enum(['none', 'strict']).default('none').describe("`strict` turns on systemd's sandboxing."),
  'open-file-limit': wholeNumber(1).optional().describe('The limit on open files.'),
  'tmp-dir': absolutePath
    .optional()
    .describe('The temporary folder for the service and its subcommands, for hosts that mount /tmp noexec.'),
  'create-dirs': list(ownFolder).describe('More folders, owned by the service user with mode 700.'),
  'logrotate-enabled': flag.default(true).describe('Ship a logrotate file: weekly, 12 kept, compressed, copytruncate.'),

  'replaces-pkgs': list(replacedPackage).describe('Packages that this one replaces and conflicts with.'),
  'redhat-postinst-install-triggers': rpmTriggers.describe('Scripts to run when another rpm is installed.'),
  'redhat-postinst-upgrade-triggers': rpmTriggers.describe('Scripts to run when another rpm is upgraded.'),
  'debian-interested-install-triggers': debianTriggers.describe(
    'Scripts to run when the install of a package fires a dpkg trigger.',
  ),
  'debian-interested-upgrade-triggers': debianTriggers.describe(
    'Scripts to run when the upgrade of a package fires a dpkg trigger.',
  ),
  'debian-activated-triggers': list(triggerName).describe('dpkg triggers that this package fires.'),
  'repo-target': text.optional().describe('A package repository name, recorded as metadata.'),
  'nonfinal-repo-target': text.optional().describe('The same for builds that are not final.'),

  docker: docker.prefault({}).describe('The container image.'),
  windows: windows.prefault({}).describe('The Windows service.'),
});
