import { authorization } from './rules/authorization.js';
import { bootstrapEmpty } from './rules/bootstrap-empty.js';
import { bootstrapRepeat } from './rules/bootstrap-repeat.js';
import { bootstrapSyntax } from './rules/bootstrap-syntax.js';
import { classVersion } from './rules/class-version.js';
import { command } from './rules/command.js';
import { configDuplicate } from './rules/config-duplicate.js';
import { configEncoding } from './rules/config-encoding.js';
import { configIgnored } from './rules/config-ignored.js';
import { configSubstitution } from './rules/config-substitution.js';
import { configSyntax } from './rules/config-syntax.js';
import { duplicateProtocol } from './rules/duplicate-protocol.js';
import { heapSize } from './rules/heap-size.js';
import { interpreter } from './rules/interpreter.js';
import { javaOption } from './rules/java-option.js';
import { loggingConfig } from './rules/logging-config.js';
import { mainClass } from './rules/main-class.js';
import { metricsSettings } from './rules/metrics-settings.js';
import { missingClass } from './rules/missing-class.js';
import { missingModule } from './rules/missing-module.js';
import { missingNamespace } from './rules/missing-namespace.js';
import { missingProtocol } from './rules/missing-protocol.js';
import { portConflict } from './rules/port-conflict.js';
import { portPrivileged } from './rules/port-privileged.js';
import { privateKey } from './rules/private-key.js';
import { routeConflict } from './rules/route-conflict.js';
import { routeInvalid } from './rules/route-invalid.js';
import { routeMissing } from './rules/route-missing.js';
import { routeUnused } from './rules/route-unused.js';
import { secretVariable } from './rules/secret-variable.js';
import { serviceCycle } from './rules/service-cycle.js';
import { serviceSource } from './rules/service-source.js';
import { tkArgs } from './rules/tk-args.js';
import { unexpandedVariable } from './rules/unexpanded-variable.js';
import { unknownService } from './rules/unknown-service.js';
import { webserverSettings } from './rules/webserver-settings.js';
import type { Rule } from './subject.js';

/** In the order of docs/checks.md. */
export const RULES: readonly Rule[] = [
  bootstrapSyntax,
  bootstrapEmpty,
  bootstrapRepeat,
  unknownService,
  serviceSource,
  missingNamespace,
  duplicateProtocol,
  missingProtocol,
  serviceCycle,
  configSyntax,
  configEncoding,
  configSubstitution,
  configDuplicate,
  configIgnored,
  routeMissing,
  routeInvalid,
  routeUnused,
  routeConflict,
  portConflict,
  webserverSettings,
  metricsSettings,
  authorization,
  loggingConfig,
  tkArgs,
  mainClass,
  missingClass,
  classVersion,
  javaOption,
  heapSize,
  command,
  interpreter,
  missingModule,
  portPrivileged,
  unexpandedVariable,
  secretVariable,
  privateKey,
];
