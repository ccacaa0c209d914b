// Debian's Puppet Server and PuppetDB jars, in our packages, serve a real agent on one host with PostgreSQL.
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { ezbakeOk } from '../support/cli.js';
import { bootHost } from '../support/host.js';
import { DEBIAN_REPOSITORY } from '../support/leiningen.js';
import { eventually, processesOf } from '../support/linux-hosts.js';
import { fetchPuppetService } from '../support/puppet.js';
import { scratch, writeFiles } from '../support/scratch.js';

const LONG = 30 * 60_000;
const SSL = '/etc/puppetlabs/puppet/ssl';
const DB_SSL = '/etc/puppetlabs/puppetdb/ssl';
const TERMINI = '/opt/puppetlabs/puppet/lib/ruby/vendor_ruby';
const QUICK_BOOT = '-XX:TieredStopAtLevel=1';
const JRUBY = [
  QUICK_BOOT,
  '-Djruby.lib=/usr/share/jruby/lib',
  ...['sun.nio.ch', 'java.io'].map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
];

/** `edits` adapt Debian's config, and `config` adds to it. Neither service may look for updates. */
const SERVICES = {
  puppetserver: {
    debianConfig: '/etc/puppet/puppetserver',
    vars: {
      user: 'puppet',
      group: 'puppet',
      'bootstrap-source': 'services-d',
      'create-dirs': ['jars', 'yaml'].map((name) => `/opt/puppetlabs/server/data/puppetserver/${name}`),
      'java-args': ['-Xmx1g', ...JRUBY, '-Djruby.logger.class=com.puppetlabs.jruby_utils.jruby.Slf4jLogger'],
      'java-args-cli': JRUBY,
    },
    edits: { 'ruby-load-path: [': `ruby-load-path: [${TERMINI}, `, '#max-active-instances': 'max-active-instances' },
    config: { 'conf.d/offline.conf': 'product { check-for-updates: false }\ndropsonde { enabled: false }\n' },
  },
  puppetdb: {
    debianConfig: '/etc/puppetdb',
    vars: { 'main-namespace': 'puppetlabs.puppetdb.cli.services', 'java-args': ['-Xmx256m', QUICK_BOOT] },
    edits: {},
    config: {
      'conf.d/offline.ini': '[puppetdb]\ndisable-update-checking = true\n',
      'conf.d/database.ini': '[database]\nsubname = //localhost:5432/nodes\nusername = nodes\npassword = nodes\n',
    },
  },
};

/** Debian's agent reads these. */
const AGENT_FILES = {
  'puppet.conf': `[main]
    certname = puppet
    keylength = 2048
    ssldir = ${SSL}
    cadir = /etc/puppetlabs/puppetserver/ca
    [server]
    reports = puppetdb
    storeconfigs = true
    storeconfigs_backend = puppetdb`.replace(/^ +/gm, ''),
  'puppetdb.conf': '[main]\nserver_urls = https://puppet:8081\n',
  'routes.yaml': 'server: {facts: {terminus: puppetdb, cache: json}}\n',
  'code/environments/production/manifests/site.pp': `
    $known = puppetdb_query('facts[value] { name = "kernel" }')
    @@file { '/srv/collected': content => "the kernel is \${known[0]['value']}" }
    File <<| title == '/srv/collected' |>>`,
};

/** Resolves to the service's debs, and to Debian's unpacked package. */
async function build(name, { debianConfig, vars, edits, config }) {
  const { root, repository, version } = await fetchPuppetService(name);
  const folder = scratch({
    'ezbake.json': JSON.stringify({
      name,
      version,
      repositories: [repository, DEBIAN_REPOSITORY],
      // The web server needs bcpkix, though no POM says so, and Debian's POM for honeysql has a slip.
      dependencies: ['org.clojure:clojure:1.x', 'org.bouncycastle:bcpkix:debian', `puppetlabs:${name}:${version}`],
      exclusions: ['org.clojure:1.9.0'],
      vars: { 'start-timeout': 900, 'reload-timeout': 600, ...vars },
    }),
  });
  const replacements = Object.entries({
    [debianConfig]: `/etc/puppetlabs/${name}`,
    [`/var/log/${name}`]: `/var/log/puppetlabs/${name}`,
    [`/var/lib/${name}`]: `/opt/puppetlabs/server/data/${name}`,
    [` /run/${name}`]: ` /run/puppetlabs/${name}`,
    ...edits,
  });
  cpSync(join(root, debianConfig), join(folder, 'config'), { recursive: true });
  for (const entry of readdirSync(join(folder, 'config'), { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const file = join(entry.parentPath, entry.name);
    const text = replacements.reduce((all, [from, to]) => all.replaceAll(from, to), readFileSync(file, 'utf8'));
    writeFileSync(file, text);
  }
  writeFiles(join(folder, 'config'), config);
  // Puppet Server's install hook would download gems.
  const { stdout } = await ezbakeOk(folder, ['build', '--json', '--offline', '--no-install-hooks', '-t', 'debian-12']);
  return { root, debs: JSON.parse(stdout).packages.map(({ path }) => path) };
}

let host;

beforeAll(async () => {
  const server = await build('puppetserver', SERVICES.puppetserver);
  const database = await build('puppetdb', SERVICES.puppetdb);
  host = await bootHost();
  for (const deb of [...server.debs, ...database.debs]) await host.put(deb);

  const files = scratch(AGENT_FILES);
  for (const path of Object.keys(AGENT_FILES)) await host.put(join(files, path), `/etc/puppet/${path}`);
  // Debian's package has the gems that the install hook would have fetched.
  await execa('tar', ['-C', server.root, '-cf', join(files, 'gems.tar'), 'usr/lib/puppetserver']);
  await host.sh(`tar -C / -xf ${await host.put(join(files, 'gems.tar'))}
    chmod -R go+rX /etc/puppet
    echo 127.0.0.1 puppet >>/etc/hosts
    mkdir -p /opt/puppetlabs/puppet/bin
    for program in puppet ruby; do ln -s /usr/bin/$program /opt/puppetlabs/puppet/bin/; done
    ln -s ${TERMINI}/puppet/functions/puppetdb_query.rb /usr/lib/ruby/vendor_ruby/puppet/functions/

    systemctl start postgresql
    sql() { runuser -u postgres -- psql --quiet "$@"; }
    cd /
    sql -c "create role nodes login password 'nodes'"
    sql -c "create database nodes with owner nodes template template0 encoding 'UTF8'"
    sql -d nodes -c 'create extension pg_trgm'`);
}, LONG);
afterAll(() => host?.halt());

const ask = (query) => `curl -fsS --get --data-urlencode 'query=${query}' http://localhost:8080/pdb/query/v4`;
const jvms = async () => [await processesOf(host, 'puppet'), await processesOf(host, 'puppetdb')];

/** The agent can make the file only from what the server has stored in PuppetDB, and asked it for. */
async function expectAgentToWork() {
  await host.sh('rm -f /srv/collected');
  const { exitCode, all } = await host.attempt('puppet agent --test');
  expect({ exitCode, all }).toMatchObject({ exitCode: 2 });
  expect(await host.sh('cat /srv/collected')).toBe('the kernel is Linux');
}

const step = (title, body) => test(title, body, LONG);

step('the packages install, and Puppet Server starts and makes its CA', async () => {
  await host.sh('dpkg -i /root/*.deb; systemctl start puppetserver');
  expect(await host.sh('/opt/puppetlabs/bin/puppetserver ca list --all')).toMatch(/Signed Certificates:\s+puppet /);
});

step('PuppetDB starts with a certificate from that CA', async () => {
  const pems = { 'ca-cert': 'certs/ca.pem', cert: 'certs/puppet.pem', key: 'private_keys/puppet.pem' };
  const copies = Object.entries(pems).map(
    ([key, pem]) => `install -D -m 400 -o puppetdb ${SSL}/${pem} ${DB_SSL}/${key}; echo ssl-${key} = ${DB_SSL}/${key}`,
  );
  await host.sh(`{ echo; echo ssl-host = 127.0.0.1; echo ssl-port = 8081; ${copies.join('; ')}; } \\
    >>/etc/puppetlabs/puppetdb/conf.d/jetty.ini
    systemctl start puppetdb`);
  expect(JSON.parse(await host.sh(ask('nodes {}')))).toEqual([]);
});

step("an agent's facts, exported resources and report pass through the termini", async () => {
  // PuppetDB stores facts in its own time, so the first catalog may be compiled without them.
  await host.attempt('puppet agent --test');
  await eventually(host, `${ask('facts { name = "kernel" }')} | grep -q Linux`);
  await expectAgentToWork();
  await eventually(host, `${ask('reports[status] {}')} | grep -q changed`);
});

step('a reload keeps both processes, and they serve again', async () => {
  const before = await jvms();
  await host.sh('systemctl reload puppetdb puppetserver');
  await expectAgentToWork();
  expect(await jvms()).toEqual(before);
});

step('an upgrade replaces both processes, and they serve again', async () => {
  const before = await jvms();
  await host.sh('dpkg -i /root/*.deb');
  await expectAgentToWork();
  expect(await jvms()).toEqual(before.map((pid) => expect.stringMatching(`^(?!${pid}$)\\d+$`)));
});

step('a removal stops both', async () => {
  await host.sh('dpkg -r puppetserver puppetdb puppetdb-termini');
  expect(await jvms()).toEqual(['', '']);
});
