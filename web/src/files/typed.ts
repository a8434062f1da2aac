// The statements typed at the prompt, as far as a session needs them to be made again.

export type Effect = "none" | "defines" | "undefines" | "evaluates" | "imports" | "loads" | "resets";

export interface Typed {
  text: string;
  syntax: string;
  effect: Effect;
  /** Those that it defines or undefines. */
  names: string[];
}

/** Whether a statement may use an earlier meaning of a name. Outside the let notation, a name need not be a word. */
function mayUse({ text, syntax, effect, names }: Typed, name: string): boolean {
  if (effect === "imports" || effect === "loads") return name !== "it";
  const bare = name.replaceAll("`", "");
  if (!text.includes(bare)) return false;
  const isWord = syntax === "let" && /^\w+$/.test(bare);
  const mentions = text.split(isWord ? new RegExp(`(?<![a-zA-Z_])${bare}\\b`) : bare).length - 1;
  return mentions > (names.includes(name) ? 1 : 0);
}

/** An expression defines `it`. */
function namesSetBy({ effect, names }: Typed): string[] {
  return effect === "evaluates" ? ["it"] : names;
}

/** Adds a statement, and leaves out each definition that it replaces before anything has used that. */
function appended(statements: Typed[], next: Typed): Typed[] {
  let replaced = namesSetBy(next).filter((name) => !mayUse(next, name));
  const isUsed = (one: Typed): boolean => {
    const names = one.effect === "undefines" ? [] : namesSetBy(one);
    if (names.length > 0 && names.every((name) => replaced.includes(name))) return false;
    replaced = replaced.filter((name) => !mayUse(one, name));
    return true;
  };
  const used = [...statements.toReversed().filter(isUsed).reverse(), next];
  // With its definition gone, an `:undef` would fail, or take the name from the editor's file.
  const mayDefine = (one: Typed, name: string): boolean =>
    one.effect === "defines" ? one.names.includes(name) : one.effect === "imports" || one.effect === "loads";
  return used.filter(
    ({ effect, names: [name = ""] }, at) =>
      effect !== "undefines" || used.slice(0, at).some((one) => mayDefine(one, name)),
  );
}

/** `hidden` are the names of the editor's file that typed definitions hide. */
export function recorded(statements: Typed[], next: Typed, hidden: string[]): Typed[] {
  const [name = ""] = next.names;
  if (next.effect === "none") return statements;
  if (next.effect === "resets") return [];
  if (next.effect === "undefines" && hidden.includes(name)) {
    return statements.filter((one) => !(one.effect === "defines" && one.names.includes(name)));
  }
  const last = statements.at(-1);
  const isRepeated = next.effect === "loads" && last?.effect === "loads" && last.text === next.text;
  return isRepeated ? statements : appended(statements, next);
}

/** Without the expressions that only stand for `it`. */
export function lasting(statements: Typed[]): Typed[] {
  return statements.slice(0, statements.findLastIndex(({ effect }) => effect !== "evaluates") + 1);
}
