export const TYPE = { int16: 3, int32: 4, int64: 5, string: 6, binary: 7, strings: 8, localised: 9 } as const;
export type TagType = keyof typeof TYPE;

/** The tags that one kind of header may hold, and the tag that frames them. */
export interface HeaderLayout {
  readonly region: number;
  readonly tags: Readonly<Record<string, readonly [number, TagType]>>;
}

export const SIGNATURE_HEADER = {
  region: 62,
  tags: {
    dsaHeader: [267, 'binary'],
    rsaHeader: [268, 'binary'],
    sha1: [269, 'string'],
    sha256: [273, 'string'],
    size: [1000, 'int32'],
    rsaPackage: [1002, 'binary'],
    md5: [1004, 'binary'],
    dsaPackage: [1005, 'binary'],
    payloadSize: [1007, 'int32'],
  },
} as const satisfies HeaderLayout;

export const MAIN_HEADER = {
  region: 63,
  tags: {
    locales: [100, 'strings'],
    name: [1000, 'string'],
    version: [1001, 'string'],
    release: [1002, 'string'],
    epoch: [1003, 'int32'],
    summary: [1004, 'localised'],
    description: [1005, 'localised'],
    buildTime: [1006, 'int32'],
    buildHost: [1007, 'string'],
    size: [1009, 'int32'],
    distribution: [1010, 'string'],
    vendor: [1011, 'string'],
    license: [1014, 'string'],
    packager: [1015, 'string'],
    group: [1016, 'localised'],
    url: [1020, 'string'],
    os: [1021, 'string'],
    arch: [1022, 'string'],
    pre: [1023, 'string'],
    post: [1024, 'string'],
    preun: [1025, 'string'],
    postun: [1026, 'string'],
    fileSizes: [1028, 'int32'],
    fileModes: [1030, 'int16'],
    fileRdevs: [1033, 'int16'],
    fileTimes: [1034, 'int32'],
    fileDigests: [1035, 'strings'],
    fileTargets: [1036, 'strings'],
    fileFlags: [1037, 'int32'],
    fileOwners: [1039, 'strings'],
    fileGroups: [1040, 'strings'],
    sourceRpm: [1044, 'string'],
    fileVerifyFlags: [1045, 'int32'],
    providesNames: [1047, 'strings'],
    requiresFlags: [1048, 'int32'],
    requiresNames: [1049, 'strings'],
    requiresVersions: [1050, 'strings'],
    conflictsFlags: [1053, 'int32'],
    conflictsNames: [1054, 'strings'],
    conflictsVersions: [1055, 'strings'],
    rpmVersion: [1064, 'string'],
    triggerScripts: [1065, 'strings'],
    triggerNames: [1066, 'strings'],
    triggerVersions: [1067, 'strings'],
    triggerFlags: [1068, 'int32'],
    triggerIndexes: [1069, 'int32'],
    changelogTimes: [1080, 'int32'],
    changelogNames: [1081, 'strings'],
    changelogTexts: [1082, 'strings'],
    preProgram: [1085, 'string'],
    postProgram: [1086, 'string'],
    preunProgram: [1087, 'string'],
    postunProgram: [1088, 'string'],
    obsoletesNames: [1090, 'strings'],
    triggerPrograms: [1092, 'strings'],
    fileDevices: [1095, 'int32'],
    fileInodes: [1096, 'int32'],
    fileLanguages: [1097, 'strings'],
    providesFlags: [1112, 'int32'],
    providesVersions: [1113, 'strings'],
    obsoletesFlags: [1114, 'int32'],
    obsoletesVersions: [1115, 'strings'],
    folderIndexes: [1116, 'int32'],
    baseNames: [1117, 'strings'],
    folderNames: [1118, 'strings'],
    payloadFormat: [1124, 'string'],
    payloadCompressor: [1125, 'string'],
    payloadFlags: [1126, 'string'],
    pretrans: [1151, 'string'],
    posttrans: [1152, 'string'],
    pretransProgram: [1153, 'string'],
    posttransProgram: [1154, 'string'],
    longFileSizes: [5008, 'int64'],
    fileDigestAlgorithm: [5011, 'int32'],
    recommendsNames: [5046, 'strings'],
    recommendsVersions: [5047, 'strings'],
    recommendsFlags: [5048, 'int32'],
    suggestsNames: [5049, 'strings'],
    suggestsVersions: [5050, 'strings'],
    suggestsFlags: [5051, 'int32'],
    encoding: [5062, 'string'],
    payloadDigest: [5092, 'strings'],
    payloadDigestAlgorithm: [5093, 'int32'],
  },
} as const satisfies HeaderLayout;

interface ValueOf {
  int16: readonly number[];
  int32: readonly number[];
  int64: readonly number[];
  string: string;
  localised: string;
  strings: readonly string[];
  binary: Buffer;
}

export type TagValue = ValueOf[TagType];
export type HeaderValues<Layout extends HeaderLayout> = {
  readonly [Name in keyof Layout['tags']]?: ValueOf[Layout['tags'][Name][1]];
};
export type MainValues = HeaderValues<typeof MAIN_HEADER>;

export const LEAD_MAGIC = Buffer.from([0xed, 0xab, 0xee, 0xdb]);
export const LEAD_LENGTH = 96;

export const FILE_FLAG = { config: 1, doc: 2, noReplace: 16, ghost: 64 } as const;

/** A dependency's flags: how versions compare, and when it is needed. */
export const SENSE = {
  less: 2,
  greater: 4,
  equal: 8,
  posttrans: 1 << 5,
  pretrans: 1 << 7,
  interpreter: 1 << 8,
  pre: 1 << 9,
  post: 1 << 10,
  preun: 1 << 11,
  postun: 1 << 12,
  triggerin: 1 << 16,
  triggerun: 1 << 17,
  triggerpostun: 1 << 18,
  rpmlib: 1 << 24,
  triggerprein: 1 << 25,
} as const;

export const RELATIONS = ['requires', 'recommends', 'suggests', 'provides', 'conflicts', 'obsoletes'] as const;
export type Relation = (typeof RELATIONS)[number];

export const SCRIPTLETS = ['pretrans', 'pre', 'post', 'preun', 'postun', 'posttrans'] as const;
export type Scriptlet = (typeof SCRIPTLETS)[number];
