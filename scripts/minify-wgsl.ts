// Shrinks WGSL for the bundle. Shaders are fragments that are joined at run time, to each other and to what the
// host writes, so all are renamed alike, and what the host knows by name is left alone.

const SHORT_NAMES: string[] = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'];
/** A function, from `fn` to the brace that closes it in the first column. */
const FUNCTION: RegExp = /^fn .*\{\n[\s\S]*?^\}|^fn \w+\(\n[\s\S]*?^\}/gm;
/** A name that is neither a member, an attribute, a built-in value nor the tail of a number. */
const NAME: RegExp = /(?<![.@\w]|@builtin\()[A-Za-z]\w*/g;
const NAME_OR_MEMBER: RegExp = /(?<![@\w]|@builtin\()[A-Za-z]\w*/g;

export function withoutComments(source: string): string {
  return source.replace(/[ \t]*\/\/.*$/gm, '');
}

/** The names that `sources` declare outside functions. */
function globalNames(sources: string[]): Set<string> {
  const declarations = sources.join('\n').matchAll(/(?:^(?:const|struct|fn|alias) |var<.*?> )(\w+)/gm);
  return new Set(Array.from(declarations, ([, name]) => name));
}

/** A local that shares its name with a global or a called function is left alone, since both may be meant. */
function renameLocals(source: string, globals: Set<string>): string {
  const declared = Array.from(
    source.matchAll(/\b(?:let|var) (\w+)|(\w+):/g),
    (match) => match[1] ?? match[2],
  );
  const isLocal = (name: string): boolean =>
    /^[a-z]/.test(name) && !globals.has(name) && !new RegExp(`\\b${name}\\(`).test(source);
  const locals = [...new Set(declared)].filter(
    (name) => isLocal(name) && !['default', 'true', 'false'].includes(name),
  );
  const kept = new Set((source.match(NAME) ?? []).filter((name) => !locals.includes(name)));
  const free = SHORT_NAMES.filter((name) => !kept.has(name));
  if (locals.length > free.length) return source;
  return source.replace(NAME, (name) => free[locals.indexOf(name)] ?? name);
}

/** Spaces stay between two words, and between two operators, which could merge into a third. */
function withoutSpaces(source: string): string {
  return source.replace(/\s+/g, (spaces, at: number) => {
    const neighbours = source.charAt(at - 1) + source.charAt(at + spaces.length);
    return /^(\w\w|[-+*/&|<>=!^%]{2})$/.test(neighbours) ? ' ' : '';
  });
}

/** The buffers, and the fields of the uniform ones, which the host passes by name. */
export function boundNames(text: string): string[] {
  const fieldsOf = (struct: string): string[] =>
    text
      .match(new RegExp(`struct ${struct} \\{[^}]*`, 'g'))
      ?.join()
      .match(/\w+(?=:)/g) ?? [];
  return Array.from(text.matchAll(/var<(uniform|storage).*?> (\w+): (\w+)/g)).flatMap(
    ([, space, name, type]) => (space === 'uniform' ? [name, ...fieldsOf(type)] : [name]),
  );
}

/** The names of two letters that are neither `used` nor keywords. */
export function freeNames(used: string[]): string[] {
  const taken = new Set([...used, 'as', 'do', 'fn', 'if', 'of']);
  const names = SHORT_NAMES.flatMap((second) => SHORT_NAMES.slice(0, 26).map((first) => first + second));
  return names.filter((name) => !taken.has(name));
}

/** Gives names of two letters, the same in all `sources`, to the globals and the members of structs. */
function renameGlobals(sources: string[], hostWords: Set<string>): string[] {
  const text = sources.join('\n');
  const globals = globalNames(sources);
  // A member may share its name with a built-in function or with a swizzle.
  const members = (
    text
      .match(/^struct [^}]*/gm)
      ?.join()
      .match(/\w+(?=:)/g) ?? []
  ).filter((name) => !text.includes(`${name}(`) && !/^([xyzw]+|[rgba]+)$/.test(name));
  const kept = new Set([...hostWords, ...boundNames(text), 'main']);
  const renamed = [...new Set([...globals, ...members])].filter((name) => name.length > 2 && !kept.has(name));
  const free = freeNames([...kept, ...(text.match(/\w+/g) ?? [])]);
  return sources.map((source) =>
    source.replace(NAME_OR_MEMBER, (name) => free[renamed.indexOf(name)] ?? name),
  );
}

/** `hostWords` are the names that code outside `sources` may use. */
export function minifyWgsl(sources: string[], hostWords: Set<string>): string[] {
  const renamed = renameGlobals(sources.map(withoutComments), hostWords);
  const globals = globalNames(renamed);
  return renamed.map((source) =>
    withoutSpaces(source.replace(FUNCTION, (each) => renameLocals(each, globals)))
      .replaceAll(',read>', '>')
      .replace(/,(?=[})])/g, ''),
  );
}
