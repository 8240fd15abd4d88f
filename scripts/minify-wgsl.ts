// Shrinks WGSL for the bundle. Shaders are fragments that are joined at run time, so only what is local to a
// function is renamed. Every line stays where it is, so that compiler messages point into the file.

const SHORT_NAMES: string[] = [...'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ'];
/** A function, from `fn` to the brace that closes it in the first column. */
const FUNCTION: RegExp = /^fn .*\{\n[\s\S]*?^\}|^fn \w+\(\n[\s\S]*?^\}/gm;
/** A name that is neither a member, an attribute, a built-in value nor the tail of a number. */
const NAME: RegExp = /(?<![.@\w]|@builtin\()[A-Za-z]\w*/g;

function withoutComments(source: string): string {
  return source.replace(/[ \t]*\/\/.*$/gm, '');
}

/** The names that `sources` declare outside functions. */
export function globalNames(sources: string[]): Set<string> {
  const declarations = withoutComments(sources.join('\n')).matchAll(
    /(?:^(?:const|struct|fn|alias) |var<.*?> )(\w+)/gm,
  );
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
  return source.replace(/[ \t]+/g, (spaces, at: number) => {
    const neighbours = `${source[at - 1]}${source[at + spaces.length]}`;
    return /^(\w\w|[-+*/&|<>=!^%]{2})$/.test(neighbours) ? ' ' : '';
  });
}

/** `globals` are the names that any fragment joined to `source` may declare. */
export function minifyWgsl(source: string, globals: Set<string>): string {
  return withoutSpaces(withoutComments(source).replace(FUNCTION, (each) => renameLocals(each, globals)));
}
