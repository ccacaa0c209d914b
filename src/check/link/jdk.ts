// Which classes come with Java itself. The lists are generous: what some maker's JDK may hold is never called missing.
const below = (packages: string): RegExp => new RegExp(`^(${packages.replaceAll('.', '\\.').replaceAll(' ', '|')})\\.`);

const IN_SOME_JDK = below(
  'java jdk sun com.sun org.w3c.dom org.xml.sax org.ietf.jgss org.jcp netscape.javascript javafx org.graalvm ' +
    'com.oracle oracle.jrockit com.ibm openj9 com.azul org.openjsse org.crac apple com.apple ' +
    'javax.(accessibility annotation.processing crypto imageio lang management naming net print rmi script security ' +
    'smartcardio sound sql swing tools transaction.xa xml)',
);

const LIBRARIES_AMONG_THEM = below('com.sun.(jna jersey mail) com.ibm.icu');

const UNTIL_JAVA_10 = below(
  'org.omg javax.(activation activity jws rmi.CORBA xml.bind xml.soap xml.ws annotation(?!.processing) transaction(?!.xa))',
);

/** The newest Java that may hold the class: 0 if none does. */
export function lastJavaWith(name: string): number {
  if (UNTIL_JAVA_10.test(name)) return 10;
  return IN_SOME_JDK.test(name) && !LIBRARIES_AMONG_THEM.test(name) ? Infinity : 0;
}
