import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { ezbakeOk } from '../../support/cli.js';
import { bootHost } from '../../support/host.js';
import { DEBIAN_REPOSITORY } from '../../support/leiningen.js';
import { fetchPuppetService } from '../../support/puppet.js';
import { scratch } from '../../support/scratch.js';

/** A project.clj around Debian's jar, with Debian's config. */
async function projectAround(name, configFolder, vars) {
  const { root, repository, version } = await fetchPuppetService(name);
  const folder = scratch({
    'project.clj': `(def service-version "${version}")
      (defproject org.example/packaging service-version
        :description "Debian's jar, packaged anew"
        :local-repo "${repository}"
        :repositories ^:replace [["debian" "file://${DEBIAN_REPOSITORY}"]]
        ;; A slip in Debian's POM for honeysql.
        :exclusions [["org.clojure/1.9.0"]]
        :uberjar-name "${name}-release.jar"
        :lein-ezbake {:vars {${vars}} :config-dir "ezbake/config"}
        :profiles {:ezbake {:name "${name}"
                            :dependencies ^:replace [[org.clojure/clojure "1.x"]
                                                     ;; The web server needs it, though no POM says so.
                                                     [org.bouncycastle/bcpkix "debian"]
                                                     [puppetlabs/${name} ~service-version]]}})`,
  });
  cpSync(join(root, configFolder), join(folder, 'ezbake/config'), { recursive: true });
  return folder;
}

const run = (folder, ...args) => ezbakeOk(folder, ['with-profile', 'ezbake', ...args]);

function packagesIn(folder, target) {
  const output = join(folder, 'output', target);
  return readdirSync(output)
    .filter((name) => name.endsWith(`.${target}`))
    .sort()
    .map((name) => join(output, name));
}

async function errorsFound(folder) {
  const { findings } = JSON.parse((await run(folder, 'check', '--json')).stdout);
  // Debian's config has a route for a service that its list leaves out.
  return findings.filter(({ severity, rule }) => severity !== 'warning' || /^route-(?!unused)/.test(rule));
}

describe('Puppet Server', () => {
  const JRUBY_OPTIONS =
    '-XX:TieredStopAtLevel=1 -Djruby.lib=/usr/share/jruby/lib --add-opens java.base/sun.nio.ch=ALL-UNNAMED --add-opens java.base/java.io=ALL-UNNAMED';
  let folder, host;

  beforeAll(async () => {
    const vars = `:user "puppet" :group "puppet" :bootstrap-source :services-d :java-args-cli "${JRUBY_OPTIONS}"`;
    folder = await projectAround('puppetserver', 'etc/puppet/puppetserver', vars);
    // Its install hook downloads gems.
    await run(folder, 'build', '-t', 'deb,rpm', '--no-install-hooks');
  });
  afterAll(() => host?.halt());

  test('stages its config, subcommands and cli-defaults', () => {
    const ext = join(folder, 'target/staging/ext');
    expect(readdirSync(join(ext, 'cli'))).toEqual(expect.arrayContaining(['ca', 'dropsonde', 'gem', 'irb', 'ruby']));
    expect(readdirSync(join(ext, 'config/conf.d'))).toEqual(expect.arrayContaining(['auth.conf', 'puppetserver.conf']));
    expect(readFileSync(join(ext, 'cli_defaults/cli-defaults.sh'), 'utf8')).toContain('/data/puppetserver/jars/*');
  });

  test('check finds no error, and no missing route', async () => expect(await errorsFound(folder)).toEqual([]));

  test("the rpm has the subcommands and the hooks' dependency", async () => {
    const { stdout } = await execa('rpm', ['-qp', '--list', '--requires', ...packagesIn(folder, 'rpm')]);
    expect(stdout.split('\n')).toEqual(
      expect.arrayContaining(['/opt/puppetlabs/server/apps/puppetserver/cli/apps/ruby', 'puppet-agent >= 6.16.0']),
    );
  });

  test('the installed deb lists its subcommands and runs Ruby', async () => {
    const tools = scratch({
      'agent/DEBIAN/control':
        'Package: puppet-agent\nVersion: 7.0.0\nArchitecture: all\nMaintainer: Tests\nDescription: A stand-in\n',
      'agent/opt/puppetlabs/puppet/bin/puppet': '#!/bin/sh\necho "$*" >> /root/puppet-calls\n',
    });
    await execa('dpkg-deb', ['--build', 'agent'], { cwd: tools });
    // JRuby's home has links to other packages' files, and some to files for other CPUs.
    const pack = `cd / && find -L usr/share/jruby -type f -print0 | tar --null -T - -chf ${tools}/jruby.tar`;
    await execa('bash', ['-c', pack]);
    host = await bootHost();
    const [agent, jruby, deb] = await Promise.all(
      [join(tools, 'agent.deb'), join(tools, 'jruby.tar'), ...packagesIn(folder, 'deb')].map((file) => host.put(file)),
    );
    await host.sh(`tar -C / -xf ${jruby}; dpkg -i ${agent}; dpkg -i ${deb}`);
    expect(await host.sh('cat /root/puppet-calls')).toContain('config set --section master vardir');

    const help = await host.sh('/opt/puppetlabs/bin/puppetserver --help');
    for (const name of ['ca', 'gem', 'irb', 'ruby', 'start', 'foreground'])
      expect(help).toMatch(new RegExp(`^\\s+${name}\\b`, 'm'));
    expect(await host.sh(`/opt/puppetlabs/bin/puppetserver ruby -e 'puts "#{RUBY_ENGINE} #{6 * 7}"'`)).toBe('jruby 42');
  });
});

describe('PuppetDB', () => {
  let folder;

  beforeAll(async () => {
    folder = await projectAround('puppetdb', 'etc/puppetdb', ':main-namespace "puppetlabs.puppetdb.cli.services"');
    await run(folder, 'build', '-t', 'deb');
  });

  test('yields a termini package', async () => {
    const termini = packagesIn(folder, 'deb').find((file) => file.includes('puppetdb-termini'));
    expect((await execa('dpkg-deb', ['-f', termini, 'Depends'])).stdout).toContain('puppet-agent');
    expect((await execa('dpkg-deb', ['-c', termini])).stdout).toContain(
      './opt/puppetlabs/puppet/lib/ruby/vendor_ruby/puppet/indirector/catalog/puppetdb.rb',
    );
  });

  test('check finds no error', async () => expect(await errorsFound(folder)).toEqual([]));
});
